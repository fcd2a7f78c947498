"""Exercises of chapter 13: processes and recursions."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, processes, variates
from coursekit._formulas import Formula
from coursekit._types import FloatOrArray, Floats
from coursekit.exercises._frame import (
    ONLY_RNG,
    Exercise,
    Rule,
    Version,
    Wrong,
    as_number,
    as_numbers,
    as_parts,
    as_shares,
    call_on_each,
    explained,
    follows,
    generator,
    plausible,
    require_cases,
    scaled,
    spelled,
)


def _two_clerks(answer: object) -> str:
    first, second = as_parts(answer, 2)
    wait, [chance] = as_number(first, "The wait"), as_shares([second], 1)
    if not math.isclose(wait, 2, abs_tol=0.01):
        mistakes = {
            "Do not average the means. In a race the rates add up, and rate = 1 / mean.": 4.5,
            "That is the mean for the faster clerk alone. The other clerk may finish first.": 3,
            "The five minutes do not matter, because an exponential time has no memory.": 1,
            "That is the total rate of the two clerks. The mean wait is 1 / rate.": 1 / 2,
            "You have added the means, but it is the rates that add up.": 9,
            "Give the wait first, and then the probability.": 2 / 3,
        }
        raise Wrong(f"The mean wait is not {wait:g} minutes. {explained(wait, mistakes)}")
    if not math.isclose(chance, 2 / 3, abs_tol=0.01):
        raise Wrong(
            "The wait is right. A clerk finishes first with probability (that clerk's rate) / "
            "(total rate), and rate = 1 / mean."
        )
    return "The five minutes do not matter, because the service times are memoryless."


def _on_and_off(t: FloatOrArray) -> FloatOrArray:
    return 0.0001 + 0.9999 * (t // 60 % 2 == 0)


def _wave(t: FloatOrArray) -> FloatOrArray:
    return 2 + 2 * np.sin(t / 10)


def _varying(function: Callable[..., object]) -> str:
    for rate, bound, horizon, runs in [
        (_on_and_off, 1.0, 1200.0, 20),
        (_wave, 5.0, 60.0, 1000),
        (_wave, 4.0, 1.0, 20_000),
    ]:
        case, runs = (rate, bound, horizon, generator()), scaled(runs)
        results = call_on_each(function, itertools.repeat(case, runs))
        arrivals = [as_numbers(result, None, "The arrival times") for result in results]
        _require_poisson_process(arrivals, rate, bound, horizon, spelled(function, case))
    return "Candidates keep coming in the quiet periods, so thinning never skips a busy period."


def _require_poisson_process(
    runs: list[Floats], rate: Formula, bound: float, horizon: float, what: str
) -> None:
    times = np.concatenate(runs)
    if times.size and not 0 <= times.min() <= times.max() <= horizon:
        raise Wrong(f"Some of the times from {what} are not between 0 and the horizon.")
    seen = np.histogram(times, 20, (0, horizon))[0]
    due = horizon / 20 * rate((np.arange(12_000) + 0.5) * horizon / 12_000).reshape(20, -1).mean(1)

    def draw(ax: Axes) -> None:
        plots.counts(seen, len(runs) * due, xlabel="window (the run is divided into 20)", ax=ax)

    # A Poisson count is a binomial one, with very many trials.
    chances = len(runs) * np.array([*due, due.sum()]) / 1e9
    if not plausible([*seen, seen.sum()], 1e9, chances):
        i = np.abs(np.sqrt(seen / len(runs)) - np.sqrt(due)).argmax()
        if rate is _on_and_off:
            advice = _busy_period_advice(seen / len(runs))
        else:
            advice = _bound_advice(seen.sum() / len(runs), rate, bound, horizon)
        raise Wrong(
            f"From time {i * horizon / 20:g} to {(i + 1) * horizon / 20:g}, {what} gives "
            f"{seen[i] / len(runs):.4g} arrivals on average, but it should give {due[i]:.4g}. "
            f"{advice}",
            draw,
        )
    if not follows(np.array([len(run) for run in runs], float), variates.Poisson(due.sum())):
        raise Wrong(
            f"The number of arrivals from {what} has the right mean, but it does not have a "
            "Poisson distribution."
        )


def _busy_period_advice(counts: Floats) -> str:
    """Explain the mean counts of a run in which busy periods and quiet periods alternate."""
    busy, quiet = counts[0::2], counts[1::2]
    if busy[0] > 50 and busy[1:].mean() < 10:
        return (
            "Your arrivals almost stop after the first busy period. In a quiet period, the "
            "candidates must keep coming at the rate bound, even though most are rejected."
        )
    if 55 < busy.mean() < 65 and 0.5 < quiet.mean() < 1.5:
        return "First move the clock, and then test the candidate with the rate at the new time."
    return ""


def _bound_advice(count: float, rate: Formula, bound: float, horizon: float) -> str:
    """Explain the mean ``count`` of a run, if a misuse of the bound would give that count."""
    rates = rate(np.linspace(0, horizon, 1000))
    if math.isclose(count, horizon * rates.mean() / bound**2, rel_tol=0.3):
        return "The mean time between candidates is 1 / bound. rng.exponential takes the mean."
    if math.isclose(count, horizon * bound * np.minimum(1, rates).mean(), rel_tol=0.05):
        return "Keep a candidate with probability rate(t) / bound. You do not divide by bound."
    return ""


def _stakes(answer: object) -> str:
    given = as_shares(answer, 2)
    right = [1 - processes.ruin_theory(n, 2 * n, 18 / 37).probability for n in (100, 2)]
    close = np.isclose(given, right, rtol=0.002) | np.isclose(given, [0.0045, 0.47])
    if close.all():
        return "Every bet is slightly unfair to you, so your best plan is to make few, large bets."
    if np.allclose(given, right[::-1], rtol=0.02):
        raise Wrong("Give the probability for bets of 1 first, and then for bets of 50.")
    if np.isclose(1 - given, right, atol=0.001).any():
        raise Wrong("Give the probabilities of reaching the goal, and not those of ruin.")
    if not close[0]:
        raise Wrong(
            "The first value is not right to three significant digits. With bets of 1, the fortune "
            "is 100, the goal is 200, and p = 18/37."
        )
    if math.isclose(given[1], right[1], abs_tol=0.003):
        raise Wrong("The first value is right, and the second is close. Round only at the end.")
    raise Wrong("The first value is right. For the second, count your money in units of 50.")


def _reservoir(function: Callable[..., object]) -> str:
    def version(
        spills_late: bool = False, enough: float = 0, lowest: float = 0, starts_full: bool = False
    ) -> Version:
        def short_days(inflows: list[int], demand: int, capacity: int) -> int:
            level: float = capacity if starts_full else 0
            short = 0
            for inflow in inflows:
                water = level + inflow if spills_late else min(capacity, level + inflow)
                short += water < demand + enough
                level = min(capacity, max(lowest, water - demand))
            return short

        return short_days

    cases = [([], 1, 5), ([0], 1, 5), ([0, 1], 1, 5), ([3, 3, 3], 3, 3), ([9, 0, 0], 2, 5)]
    cases += [([5, 0, 0, 9, 1], 3, 4), (generator().integers(9, size=200).tolist(), 4, 10)]
    mistakes = {
        "Apply the capacity after the inflow, before the town takes its water.": version(
            spills_late=True
        ),
        "If the town gets exactly its demand, the day is not short.": version(enough=0.5),
        "The amount of water in the reservoir cannot go below 0.": version(lowest=-math.inf),
        "The reservoir starts empty.": version(starts_full=True),
    }
    require_cases(function, cases, version(), mistakes)
    return (
        "Like Lindley's recursion, this one needs a maximum to keep the state from going below 0."
    )


def _euler_step(function: Callable[..., object]) -> str:
    def step(healthy: float, ill: float, dt: float) -> list[float]:
        caught = dt * (0.0004 * healthy * ill - 0.1 * ill)
        return [healthy - caught, ill + caught]

    def healthy_first(healthy: float, ill: float, dt: float) -> list[float]:
        healthy = step(healthy, ill, dt)[0]
        return [healthy, step(healthy, ill, dt)[1]]

    def ill_first(healthy: float, ill: float, dt: float) -> list[float]:
        ill = step(healthy, ill, dt)[1]
        return [step(healthy, ill, dt)[0], ill]

    remedy = "Compute each flow once, from the old stocks, and use it to update both stocks."
    mistakes: dict[str, Version] = {
        f"The total changes, because you update ill with the new value of healthy. {remedy}": (
            healthy_first
        ),
        f"The total changes, because you update healthy with the new value of ill. {remedy}": (
            ill_first
        ),
        "Multiply each flow by dt.": lambda healthy, ill, _: step(healthy, ill, 1),
        "Return healthy first, and then ill.": lambda *case: step(*case)[::-1],
    }
    cases = [(900.0, 100.0, 1.0), (500.0, 500.0, 0.5), (1490.0, 10.0, 2.0)]
    require_cases(function, cases, step, mistakes)
    return "If a total should stay constant, checking that total is an easy test of the model."


EXERCISES = {
    "13.1": Exercise(
        "wait_and_chance",
        _two_clerks,
        hints=(
            "The remaining time of each service is exponential, with the same mean as a new "
            "service.",
            "The two services are in a race. The first of them ends after an exponential time "
            "whose rate is $1/3 + 1/6$.",
        ),
        explanation="The service times are memoryless, so the five minutes do not matter. The two "
        "rates are $1/3$ and $1/6$. Their sum is $1/2$, so the mean wait is 2 minutes. The faster "
        "clerk finishes first with probability $(1/3)/(1/2) = 2/3$.",
        code="wait_and_chance = (2, 2 / 3)",
    ),
    "13.2": Exercise(
        "varying_arrivals",
        _varying,
        hints=(
            "Soon after the first busy period ends, the faulty version draws an interarrival time "
            "with the rate 0.0001. What is the mean of that time?",
            "Draw every interarrival time with the rate `bound`. Keep the candidate at time `t` "
            "with probability `rate(t) / bound`.",
        ),
        explanation="The faulty version assumes that the rate stays constant until the next "
        "arrival. An interarrival time that starts in a quiet period then has a mean of 10,000 "
        "minutes, so it usually skips all the later busy periods.",
        code='''
        import math

        def varying_arrivals(rate, bound, horizon, rng):
            """Return the arrival times up to `horizon`, using the generator `rng`.

            `rate` is a function that gives the rate at any time. The rate is never above `bound`.
            """
            arrivals, clock = [], 0.0
            while True:
                # Step 1: move the clock to the next candidate. The logarithm is negative.
                clock -= math.log(1 - rng.random()) / bound
                if clock > horizon:
                    return arrivals
                # Step 2: keep the candidate or reject it.
                if rng.random() < rate(clock) / bound:
                    arrivals.append(clock)
        ''',
        if_endless="Does the clock move forward even when a candidate is rejected?",
        rules=(
            ONLY_RNG,
            Rule("write thinning as a plain loop", without=("thinned_arrivals",)),
        ),
    ),
    "13.3": Exercise(
        "timid_and_bold",
        _stakes,
        hints=(
            "Betting 50 at a time from a fortune of 100 is the same game as betting 1 at a time "
            "from a fortune of 2.",
            "If the goal is twice the fortune $a$, the probability of reaching it simplifies to "
            "$1 - q_a = 1/(1 + r^a)$. Here $r = 19/18$.",
        ),
        explanation="Let $a$ = (starting fortune) / (size of a bet), and let $r = 19/18$. The "
        "probability of doubling the fortune is $1/(1 + r^a)$. "
        "With bets of 1 we have $a = 100$, and the probability is 0.00447. With bets "
        "of 50 we have $a = 2$, and the probability is 0.473.",
        code="timid_and_bold = (1 / (1 + (19 / 18) ** 100), 1 / (1 + (19 / 18) ** 2))",
    ),
    "13.4": Exercise(
        "short_days",
        _reservoir,
        hints=(
            "The state is the amount of water at the end of a day. Call it `level`, and write a "
            "formula for its value one day later.",
            "In the morning, the reservoir contains `min(capacity, level + inflow)`. Compare this "
            "amount with the demand.",
        ),
        explanation="Let $X$ be the amount of water at the end of a day, $A$ the inflow, $C$ the "
        "capacity and $d$ the demand. In the morning the reservoir contains $\\min(C,\\ X + A)$, "
        "and the day is short if this is below $d$. The next state is "
        "$X' = \\max(0,\\ \\min(C,\\ X + A) - d)$.",
        code='''
        def short_days(inflows, demand, capacity):
            """Return the number of days on which the town gets less than its `demand`.

            `inflows` lists the inflow for each night, and `capacity` is the size of the reservoir.
            """
            level = short = 0
            for inflow in inflows:
                # The night: water flows in, and any water above the capacity is lost.
                level = min(capacity, level + inflow)
                # The day: the town takes its water. The comparison adds 1 if it is true.
                short += level < demand
                level = max(0, level - demand)
            return short
        ''',
    ),
    "13.5": Exercise(
        "one_step",
        _euler_step,
        hints=(
            "Look at the line that updates `ill`. Does it use the old or the new value of "
            "`healthy`?",
            "Store the two flows in variables, and compute both before you change either stock.",
        ),
        explanation="The faulty version updates `healthy`, and then uses the new value to update "
        "`ill`. So the number of people who leave one stock is different from the number who enter "
        "the other. In Euler's method, compute all the flows before you change any stock.",
        code='''
        def one_step(healthy, ill, dt):
            """Return the stocks `healthy` and `ill`, in this order, after a time step `dt`."""
            # Compute both flows from the old stocks.
            infections, recoveries = 0.0004 * healthy * ill, 0.1 * ill
            # The same number of people leaves one stock and enters the other.
            net = dt * (infections - recoveries)
            return healthy - net, ill + net
        ''',
    ),
}
