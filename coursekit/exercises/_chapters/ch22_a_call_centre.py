"""Exercises of chapter 22: a call centre."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit import estimation, queues
from coursekit._types import Booleans, Floats
from coursekit.exercises._frame import (
    Exercise,
    Rule,
    Wrong,
    as_integers,
    as_limits,
    as_numbers,
    explained,
    generator,
    require_cases,
)


def _lost(load: float, agents: int) -> float:
    return queues.theory.erlang_b(load, 1, agents)


def _must_wait(function: Callable[..., object]) -> str:
    cases = [(0.5, 1), (1.0, 2), (2.5, 4), (8.0, 12), (48.0, 50), (180.0, 200), (950.0, 1000)]
    mistakes = {
        "That is Erlang B, the fraction who would be lost if nobody could wait. Use it in the "
        "formula for C.": _lost,
        "That is the utilisation, which equals C only when there is one agent.": lambda a, c: a / c,
    }
    require_cases(function, cases, lambda a, c: queues.theory.erlang_c(a, 1, c), mistakes)
    return "With a thousand agents, the powers and factorials are too large for a float."


def _mean_patience(function: Callable[..., object]) -> str:
    rng = generator()
    cases = [(np.array([0.0, 1.0, 2.0]), np.array([False, True, False]))]
    cases += [(rng.exponential(size=n), np.arange(n) % 3 == 1) for n in (5, 20, 300)]
    # In this case, the first caller and the last caller both abandon.
    cases += [(rng.exponential(size=8), np.arange(8) != 2)]

    mistakes: dict[str, Callable[[Floats, Booleans], float]] = {
        "That is the mean wait of the callers who abandoned. The answered callers also waited "
        "without hanging up, so add their waits to the total.": (
            lambda waits, gave_up: float(waits[gave_up].mean())
        ),
        "Your total has only the waits of the answered callers. Add up the waits of all the "
        "callers.": lambda waits, gave_up: float(waits[~gave_up].sum() / gave_up.sum()),
        "Divide the total wait by the number who abandoned, and not by the number of callers.": (
            lambda waits, _: float(waits.mean())
        ),
        "That is the rate θ. The mean patience is 1/θ.": (
            lambda waits, gave_up: float(gave_up.sum() / waits.sum())
        ),
    }
    require_cases(function, cases, lambda w, gave_up: float(w.sum() / gave_up.sum()), mistakes)
    return "This is the standard estimate of an exponential mean from censored data."


def _fewest_agents(answer: object) -> str:
    def fewest(load: int) -> int:
        counts = range(load + 1, 2 * load + 9)
        return next(c for c in counts if queues.theory.erlang_c(load, 1, c) <= 0.2)

    loads, counts = (25, 100, 400), as_integers(answer, 3)
    if counts == [fewest(load) - load for load in loads]:
        raise Wrong("Those are the numbers of spare agents. Give the total numbers of agents.")
    for load, given in zip(loads, counts, strict=True):
        if given != fewest(load):
            raise Wrong(
                f"For a load of {load}, {given} agents are "
                f"{'too few' if given < fewest(load) else 'more than are needed'}."
            )
    return "A load that is four times as large needs about twice as many spare agents."


def _who_goes_first(answer: object) -> str:
    gold, plain, overall = as_numbers(answer, 3)
    mistakes = {
        "Those are the waits when gold customers go first. Here the plain customers go first, "
        "and their rate is 0.5.": (8 / 7, 40 / 7),
        "You have swapped the two waits of the chapter's example. But the classes have different "
        "loads, so the waits change. Use Cobham's formula with σ₁ = 0.5.": (40 / 7, 8 / 7),
        "The two values are right, but they are in the wrong order. Gold customers are now "
        "served last, so they have the longer wait.": (1.6, 8),
        "Those times include the service. Give only the waits in the queue.": (9, 2.6),
    }
    for advice, waits in mistakes.items():
        if np.allclose([gold, plain], waits, atol=0.05):
            raise Wrong(advice)
    for kind, given, right in [("plain", plain, 1.6), ("gold", gold, 8)]:
        if abs(given - right) > 0.01:
            raise Wrong(f"The mean wait of the {kind} customers is not {given:g}.")
    if abs(overall - 4) > 0.01:
        wrong_means = {
            "The classes differ in size. Weight each wait by its fraction of the customers.": 4.8,
            "The rates 0.3 and 0.5 add up to 0.8, so divide your weighted sum by 0.8.": 3.2,
            "Your weights are swapped: 3/8 of the customers are gold.": 5.6,
        }
        raise Wrong(
            f"The first two waits are right, but the mean over all customers is not {overall:g}. "
            f"{explained(overall, wrong_means)}"
        )
    return (
        "The mean over all customers is 4 again, as it is with no priorities. The priority only "
        "moves waiting from one class to the other."
    )


def _ratio(prompt: Floats, calls: Floats) -> list[float]:
    ratio = prompt.sum() / calls.sum()
    reach = estimation.mean_interval(prompt - ratio * calls).half_width / calls.mean()
    return [ratio - reach, ratio + reach]


def _daily(prompt: Floats, calls: Floats) -> list[float]:
    found = estimation.mean_interval(prompt / calls)
    return [found.low, found.high]


def _undivided(prompt: Floats, calls: Floats) -> list[float]:
    ratio = prompt.sum() / calls.sum()
    reach = estimation.mean_interval(prompt - ratio * calls).half_width
    return [ratio - reach, ratio + reach]


def _level_interval(function: Callable[..., object]) -> str:
    rng, cases = generator(), []
    for days in (4, 10, 30, 200):
        calls = rng.integers(500, 1500, days)
        cases.append((rng.binomial(calls, 1.2 - calls / 2000), calls))
    mistakes = {
        "You have averaged the daily fractions, which gives a quiet day the same weight as a "
        "busy day.": _daily,
        "Your half-width is for the mean of the residuals. Divide it by the mean number of calls "
        "in a day.": _undivided,
    }
    require_cases(
        function, cases, _ratio, mistakes, read=lambda x: as_limits(x).tolist(), tolerance=1e-5
    )
    return "This interval needs independent days. The calls within a day may be dependent."


EXERCISES = {
    "22.1": Exercise(
        "must_wait",
        _must_wait,
        hints=(
            "Calculate $B$ by the recursion for Erlang B, and then use the formula for $C$.",
            "Start from $B(0) = 1$, because every call is lost when there are no agents.",
        ),
        explanation="The recursion keeps $B$ between 0 and 1, so nothing can overflow.",
        code='''
        def must_wait(load, agents):
            """Return Erlang C for the offered load `load` and the number of agents `agents`."""
            # Erlang B, adding one agent at a time.
            lost = 1
            for c in range(1, agents + 1):
                lost = load * lost / (c + load * lost)
            # Erlang C, from Erlang B.
            return agents * lost / (agents - load * (1 - lost))
        ''',
        rules=(Rule("nothing from `coursekit`", without=("coursekit",)),),
    ),
    "22.2": Exercise(
        "mean_patience",
        _mean_patience,
        hints=(
            "Every waiting caller could have abandoned, so use the waits of all the callers.",
            "The rate $\\theta$ is about (number who abandoned) / (total wait of all callers). "
            "The mean patience is $1/\\theta$.",
        ),
        explanation="Mean patience = (total wait of all callers) / (number who abandoned).",
        code='''
        def mean_patience(waits, gave_up):
            """Estimate the mean patience from all the `waits`. `gave_up` says who abandoned."""
            # The sum of an array of True and False is the number of True values.
            return waits.sum() / gave_up.sum()
        ''',
    ),
    "22.3": Exercise(
        "fewest_agents",
        _fewest_agents,
        hints=(
            "Start with `load + 1` agents. Add one agent at a time, until the fraction who wait "
            "is at most 0.2.",
            "`queues.theory.erlang_c(load, 1, agents)` is the fraction of callers who wait.",
        ),
        explanation="The numbers of spare agents are 6, 11 and 22. Each is a little more than the "
        "square root of its load.",
        code="fewest_agents = [31, 111, 422]",
    ),
    "22.4": Exercise(
        "waits_reversed",
        _who_goes_first,
        hints=(
            "The plain customers are now class 1, so $\\sigma_1 = 0.5$. Both $\\sigma_2$ and $R$ "
            "are still 0.8.",
            "For the mean over all customers, note that $0.3/0.8 = 3/8$ of them are gold.",
        ),
        explanation="Plain customers wait $0.8/0.5 = 1.6$, and gold customers wait "
        "$0.8/(0.5 \\times 0.2) = 8$. The mean over all customers gives these waits the weights "
        "$5/8$ and $3/8$.",
        code="waits_reversed = (8, 1.6, 3 / 8 * 8 + 5 / 8 * 1.6)",
    ),
    "22.5": Exercise(
        "level_interval",
        _level_interval,
        hints=(
            "First estimate the ratio `r`. Then find each day's residual, `prompt - r * calls`.",
            "`estimation.mean_interval(residuals).half_width` is the half-width for the mean of "
            "the residuals. Divide it by the mean number of calls in a day.",
        ),
        explanation="The residuals are nearly i.i.d., with a mean of 0, so Student's interval "
        "applies to them. The error of the ratio is (mean residual) / (mean number of calls).",
        code='''
        from coursekit import estimation

        def level_interval(prompt, calls):
            """Return a 95% interval for the service level, from the daily `prompt` and `calls`."""
            ratio = prompt.sum() / calls.sum()
            # Find the half-width for the mean residual, and divide by the mean number of calls.
            reach = estimation.mean_interval(prompt - ratio * calls).half_width / calls.mean()
            return ratio - reach, ratio + reach
        ''',
    ),
}
