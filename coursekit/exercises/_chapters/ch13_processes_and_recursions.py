"""Exercises of chapter 13: processes and recursions."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import plots, processes
from coursekit._checks import is_sequence, shown
from coursekit._formulas import Formula
from coursekit._types import FloatOrArray, Floats
from coursekit.exercises._frame import Exercise, Wrong, as_number, as_numbers, call, fits_law


def _two_clerks(answer: object) -> str:
    wait, chance = as_numbers(answer, 2)
    if not math.isclose(wait, 2, abs_tol=0.01):
        advice = "The rates add up, and not the means. The rate of a mean of 3 minutes is 1/3."
        if wait < 2:
            advice = "The five minutes already spent do not count: the law has no memory."
        raise Wrong(f"The wait is not {wait:g}. {advice}")
    if not math.isclose(chance, 2 / 3, abs_tol=0.01):
        raise Wrong("The wait is right. Each clerk's chance is their share of the total rate.")
    return "The five minutes were of no use at all."


def _pulse(t: FloatOrArray) -> FloatOrArray:
    return np.where(np.asarray(t) // 60 % 2 == 0, 1.0, 0.0001)[()]


def _flicker(t: FloatOrArray) -> FloatOrArray:
    return _pulse(60 * np.asarray(t))


def _wave(t: FloatOrArray) -> FloatOrArray:
    return 2 + 2 * np.sin(t / 10)


def _varying(function: Callable[..., object]) -> str:
    for rate, bound, horizon, runs in [
        (_pulse, 1.0, 1200.0, 3),
        (_wave, 5.0, 120.0, 20),
        (_flicker, 1.0, 600.0, 5),
    ]:
        rng, dates = np.random.default_rng(1), []
        for _ in range(runs):
            result = call(function, rate, bound, horizon, rng)
            if not is_sequence(result):
                raise Wrong(f"Return a list of arrival dates; got {shown(result)}.")
            dates += as_numbers(result, len(result), "The dates").tolist()
        _judge_dates(np.array(dates), rate, horizon, runs)
    return "Candidates keep coming through the quiet spells, so the next rush is not slept through."


def _judge_dates(dates: Floats, rate: Formula, horizon: float, runs: int) -> None:
    if dates.size and not 0 <= dates.min() <= dates.max() <= horizon:
        raise Wrong("Some of your dates are not between 0 and the horizon.")
    seen = np.histogram(dates, 10, (0, horizon))[0]
    due = (
        runs
        * horizon
        / 10
        * rate((np.arange(1200) + 0.5) * horizon / 1200).reshape(10, -1).mean(axis=1)
    )
    busy = (rate(dates) > 0.01).mean() if dates.size else 0
    if (
        abs(seen.sum() - due.sum()) > 6 * due.sum() ** 0.5
        or not fits_law(seen, due / due.sum())
        or busy < 0.98
    ):
        raise Wrong(
            f"A run gives you {len(dates) / runs:.0f} arrivals, where about {due.sum() / runs:.0f} "
            "are due, and they must fall where the rate is high. Draw gaps at the rate of the "
            "bound, move the clock every time, and test the rate at the new date.",
            lambda ax: plots.counts(seen, due, xlabel="tenth of the run", ax=ax),
        )


def _stakes(answer: object) -> str:
    given = as_numbers(answer, 2)
    right = [1 - processes.ruin_theory(n, 2 * n, 18 / 37).probability for n in (100, 2)]
    if np.allclose(given, right, rtol=0.02):
        return "Against an edge, play boldly: every bet that you make is taxed."
    if np.allclose(1 - given, right, atol=0.002):
        raise Wrong("Those are the chances of ruin. Give those of reaching the goal.")
    if math.isclose(given[0], right[0], rel_tol=0.02):
        raise Wrong("The first is right. For the second, count your money in units of 50.")
    raise Wrong(
        "With stakes of 1 the fortune is 100, the goal 200, and p = 18/37. Give three digits."
    )


def _reservoir(function: Callable[..., object]) -> str:
    rng = np.random.default_rng(1)
    cases = [([5, 0, 0, 9, 1], 3, 4), ([3, 3, 3], 3, 3), ([0, 0], 1, 5), ([9, 0, 0], 2, 5)]
    for inflows, demand, capacity in [*cases, (rng.integers(9, size=200).tolist(), 4, 10)]:
        level = short = 0
        for inflow in inflows:
            level = min(capacity, level + inflow)
            short, level = short + (level < demand), max(0, level - demand)
        if (
            given := as_number(call(function, list(inflows), demand, capacity), "The result")
        ) != short:
            raise Wrong(
                f"For the inflows {shown(inflows)}, a demand of {demand} and a capacity of "
                f"{capacity}, you count {given:g} short days, and there are {short}. The order is: "
                "fill, spill, then draw. The level never goes below 0, and exactly enough is not "
                "short."
            )
    return "It is the buffer again, with water for packets and the two steps in the other order."


def _euler_step(function: Callable[..., object]) -> str:
    for healthy, ill, dt in [(900.0, 100.0, 1.0), (500.0, 500.0, 0.5), (1490.0, 10.0, 2.0)]:
        given = as_numbers(call(function, healthy, ill, dt), 2, "The result")
        caught = dt * (0.0004 * healthy * ill - 0.1 * ill)
        if abs(given.sum() - healthy - ill) > 1e-9:
            raise Wrong(
                f"{healthy + ill:g} people go in and {given.sum():.6g} come out. Work out each "
                "flow once, from the old stocks, and use that same number on both sides."
            )
        if not np.allclose(given, [healthy - caught, ill + caught]):
            raise Wrong(
                f"From {healthy:g} and {ill:g} with dt = {dt:g}, the ill should become "
                f"{ill + caught:.6g}. Is each rate multiplied by dt, and taken from the old stocks?"
            )
    return "A total that should be conserved is the cheapest test of such a model."


EXERCISES = {
    "13.1": Exercise(
        "wait_and_chance",
        _two_clerks,
        hints=(
            "What is left of each service is exponential, with the same mean as a new one.",
            "The first of two exponential times has the sum of their rates, $1/3 + 1/6$.",
        ),
        explanation="The rates are $1/3$ and $1/6$. Their sum is $1/2$, so the mean wait is 2 "
        "minutes, and the quicker clerk has $(1/3)/(1/2) = 2/3$ of the chance.",
        code="wait_and_chance = (2, 2 / 3)",
    ),
    "13.2": Exercise(
        "varying_arrivals",
        _varying,
        hints=(
            "The faulty version draws a gap just after the rush has ended. How long is that gap?",
            "Draw every gap at the rate `bound`. Keep the new date with probability "
            "`rate(date) / bound`.",
        ),
        explanation="The faulty version lets the rate at the start of a gap govern all of it. One "
        "gap drawn in a quiet spell lasts about 10,000, and skips all the later rushes.",
        code="""
        import math

        def varying_arrivals(rate, bound, horizon, rng):
            dates, clock = [], 0.0
            while True:
                clock -= math.log(1 - rng.random()) / bound
                if clock > horizon:
                    return dates
                if rng.random() < rate(clock) / bound:
                    dates.append(clock)
        """,
        if_endless="Does the clock move on even when a candidate is rejected?",
    ),
    "13.3": Exercise(
        "timid_and_bold",
        _stakes,
        hints=(
            "Betting 50 at a time from 100 is the same game as betting 1 at a time from 2.",
            "With a goal of twice the fortune $a$, the formula reduces to $1/(1 + r^a)$ for "
            "success, where $r = 19/18$.",
        ),
        explanation="The chance of doubling is $1/(1 + r^a)$ with $r = 19/18$: 0.00447 for $a = "
        "100$, and 0.473 for $a = 2$.",
        code="timid_and_bold = (1 / (1 + (19 / 18) ** 100), 1 / (1 + (19 / 18) ** 2))",
    ),
    "13.4": Exercise(
        "short_days",
        _reservoir,
        hints=(
            "The state is the level at the end of a day. Write the next level as a formula.",
            "After the night it is `min(capacity, level + inflow)`. Compare that with the demand.",
        ),
        explanation="$X' = \\max(0,\\ \\min(C,\\ X + A) - d)$, and a day is short if the inner "
        "term is below $d$.",
        code="""
        def short_days(inflows, demand, capacity):
            level = short = 0
            for inflow in inflows:
                level = min(capacity, level + inflow)
                short += level < demand
                level = max(0, level - demand)
            return short
        """,
    ),
    "13.5": Exercise(
        "one_step",
        _euler_step,
        hints=(
            "Which value of `healthy` does the second line use?",
            "Give the two flows names, and compute both before you change either stock.",
        ),
        explanation="The faulty version updates one stock, and then uses the new value in the "
        "other's flow. What leaves one is no longer what enters the other.",
        code="""
        def one_step(healthy, ill, dt):
            infections, recoveries = 0.0004 * healthy * ill, 0.1 * ill
            net = dt * (infections - recoveries)
            return healthy - net, ill + net
        """,
    ),
}
