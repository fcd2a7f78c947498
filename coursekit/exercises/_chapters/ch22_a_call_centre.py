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
    generator,
    require_cases,
)


def _lost(load: float, agents: int) -> float:
    return queues.theory.erlang_b(load, 1, agents)


def _must_wait(function: Callable[..., object]) -> str:
    cases = [(0.5, 1), (1.0, 2), (2.5, 4), (8.0, 12), (48.0, 50), (180.0, 200), (950.0, 1000)]
    mistakes = {
        "That is Erlang B, the share who would be lost if there were no line.": _lost,
        "That is the utilisation, which is the answer only for one agent.": lambda a, c: a / c,
    }
    require_cases(function, cases, lambda a, c: queues.theory.erlang_c(a, 1, c), mistakes)
    return "With a thousand agents, a power or a factorial would have overflowed."


def _mean_patience(function: Callable[..., object]) -> str:
    rng = generator()
    cases = [(np.array([0.0, 1.0, 2.0]), np.array([False, True, False]))]
    cases += [(rng.exponential(size=n), np.arange(n) % 3 == 1) for n in (5, 20, 300)]

    def of_those_who_left(waits: Floats, gave_up: Booleans) -> float:
        return float(waits[gave_up].mean())

    mistakes = {
        "Those who were answered were patient for a while: count their time.": of_those_who_left,
        "Divide by the number who gave up, not by all the callers.": lambda w, _: float(w.mean()),
    }
    require_cases(function, cases, lambda w, gave_up: float(w.sum() / gave_up.sum()), mistakes)
    return "It is the time at risk, over the number of events: the estimate for censored data."


def _fewest_agents(answer: object) -> str:
    def fewest(load: int) -> int:
        counts = range(load + 1, 2 * load + 9)
        return next(c for c in counts if queues.theory.erlang_c(load, 1, c) <= 0.2)

    for load, given in zip((25, 100, 400), as_integers(answer, 3), strict=True):
        if given != fewest(load):
            raise Wrong(
                f"For a load of {load}, {given} agents are "
                f"{'too few' if given < fewest(load) else 'more than are needed'}."
            )
    return "Four times the load needs about twice the spare agents."


def _who_goes_first(answer: object) -> str:
    given = as_numbers(answer, 3)
    if np.allclose(given[:2], [8 / 7, 40 / 7], atol=0.01):
        raise Wrong("That is with gold first. Now the class of rate 0.5 goes first.")
    if np.allclose(given[:2], [1.6, 8], atol=0.01):
        raise Wrong("Give the gold customers' wait first, and then the plain customers'.")
    if not np.allclose(given[:2], [8, 1.6], atol=0.01):
        raise Wrong("The mean work that a newcomer finds in service is still 0.8.")
    if abs(given[2] - 4) > 0.01:
        raise Wrong("The two waits are right. Weight each by its share of the customers.")
    return "It is 4 again, as it is with no priorities. A priority only moves the waiting about."


def _ratio(prompt: Floats, calls: Floats) -> list[float]:
    ratio = prompt.sum() / calls.sum()
    reach = estimation.mean_interval(prompt - ratio * calls).half_width / calls.mean()
    return [ratio - reach, ratio + reach]


def _daily(prompt: Floats, calls: Floats) -> list[float]:
    found = estimation.mean_interval(prompt / calls)
    return [found.low, found.high]


def _level_interval(function: Callable[..., object]) -> str:
    rng, cases = generator(), []
    for days in (4, 10, 30, 200):
        calls = rng.integers(500, 1500, days)
        cases.append((rng.binomial(calls, 1.2 - calls / 2000), calls))
    mistakes = {"That gives a quiet day the same weight as a busy one.": _daily}
    require_cases(
        function, cases, _ratio, mistakes, read=lambda x: as_limits(x).tolist(), tolerance=1e-5
    )
    return "The days are independent, and the calls within a day are not."


EXERCISES = {
    "22.1": Exercise(
        "must_wait",
        _must_wait,
        hints=(
            "Get $B$ by the loop above, and then use the formula for $C$.",
            "Start from $B = 1$, which is the loss with no agents at all.",
        ),
        explanation="The recursion keeps every number between 0 and 1, so nothing can overflow.",
        code="""
        def must_wait(load, agents):
            lost = 1
            for c in range(1, agents + 1):
                lost = load * lost / (c + load * lost)
            return agents * lost / (agents - load * (1 - lost))
        """,
        rules=(Rule("nothing from `coursekit`", without=("coursekit",)),),
    ),
    "22.2": Exercise(
        "mean_patience",
        _mean_patience,
        hints=(
            "Each minute that anyone spends in line is a minute in which they might give up.",
            "The rate of giving up is the number who did, over all the time spent in line.",
        ),
        explanation="The rate is the number of events over the time at risk, and the mean is one "
        "over the rate.",
        code="""
        def mean_patience(waits, gave_up):
            return waits.sum() / gave_up.sum()
        """,
    ),
    "22.3": Exercise(
        "fewest_agents",
        _fewest_agents,
        hints=(
            "Start one above the load, and add agents until Erlang C is at most 0.2.",
            "`queues.theory.erlang_c(load, 1, agents)` is the share who wait.",
        ),
        explanation="The spare agents are 6, 11 and 22: a little over the square root of the load.",
        code="fewest_agents = [31, 111, 422]",
    ),
    "22.4": Exercise(
        "waits_reversed",
        _who_goes_first,
        hints=(
            "Now $\\sigma_1 = 0.5$, and $\\sigma_2$ is still 0.8.",
            "Three customers in eight are gold.",
        ),
        explanation="Plain customers wait $0.8/0.5$, and gold ones $0.8/(0.5 \\times 0.2)$.",
        code="waits_reversed = (8, 1.6, 3 / 8 * 8 + 5 / 8 * 1.6)",
    ),
    "22.5": Exercise(
        "level_interval",
        _level_interval,
        hints=(
            "Find the ratio $r$ first, and then each day's residual, `prompt - r * calls`.",
            "`estimation.mean_interval` gives the half-width for their mean. Divide it by the mean "
            "number of calls.",
        ),
        explanation="The residuals are nearly i.i.d., with a mean of 0, so Student's interval "
        "applies to them.",
        code="""
        from coursekit import estimation

        def level_interval(prompt, calls):
            ratio = prompt.sum() / calls.sum()
            reach = estimation.mean_interval(prompt - ratio * calls).half_width / calls.mean()
            return ratio - reach, ratio + reach
        """,
    ),
}
