"""Exercises of chapter 27: choosing the best."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import queues
from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Wrong,
    as_number,
    explained,
    generator,
    require_cases,
)


def _flattery(answer: object) -> str:
    if not math.isclose(given := abs(as_number(answer)), 2 / math.sqrt(math.pi), abs_tol=0.02):
        mistakes = {
            "That is their mean gap. The lesser is half of it below their mean.": 2.257,
            "The difference of two independent estimates has √2 times their error.": 0.798,
            "That is for a standard error of 1. Here it is 2.": 0.564,
        }
        advice = explained(given, mistakes, rel_tol=0.02)
        raise Wrong(advice or "The lesser of a and b is (a + b)/2 − |a − b|/2.")
    return "With only two candidates, the curse is already over half of a standard error."


def _honest_cost(function: Callable[..., object]) -> str:
    rng = generator()
    cases = [(np.array([[1.0, 3.0], [4.0, 2.0]]), np.array([[5.0, 7.0], [2.0, 4.0]]))]
    cases += [(rng.normal(size=(k, 3)), rng.normal(size=(k, 5))) for k in range(3, 15)]
    mistakes = {
        "That lets the fresh runs choose, so they are cursed too.": lambda _, y: y.mean(1).min(),
        "That reports the very runs that made the choice.": lambda x, _: x.mean(1).min(),
    }
    require_cases(function, cases, lambda x, y: float(y[x.mean(1).argmin()].mean()), mistakes)
    return "The fresh runs had no say in the choice, so their mean has no bias."


def _reach(sd: float, delta: float, first: int) -> float:
    return (first - 1) * (0.1 ** (-2 / (first - 1)) - 1) * (sd / delta) ** 2


def _longest_race(function: Callable[..., object]) -> str:
    cases = [(3.0, 1.0, 10), (5.0, 0.5, 20), (8.0, 3.1, 3), (20.0, 0.7, 100)]
    mistakes = {
        "Square the standard deviation.": lambda s, d, n: math.ceil(_reach(s, d, n) / s),
        "Round up, to the first run with no margin.": lambda s, d, n: int(_reach(s, d, n)),
    }
    require_cases(function, cases, lambda s, d, n: math.ceil(_reach(s, d, n)), mistakes)
    return "Half the delta takes four times the runs, and so does twice the standard deviation."


def _nudged(gaps: Floats, services: Floats) -> float:
    """Find the slope without the recursion that is asked for: by a tiny change of speed."""
    arrivals = np.cumsum(np.append(0, gaps))
    fast, slow = (queues.replay(arrivals, services * x).mean_wait for x in (1 - 1e-7, 1 + 1e-7))
    return (slow - fast) / 2e-7


def _wait_slope(function: Callable[..., object]) -> str:
    rng = generator()
    cases = [(np.array([1.0, 9.0, 1.0]), np.array([3.0, 2.0, 5.0, 4.0]))]
    cases += [(rng.exponential(size=n - 1), 0.8 * rng.exponential(size=n)) for n in (8, 30, 100)]
    mistakes = {
        "When the server has been idle, the slope starts again from 0.": lambda _, services: float(
            np.mean(services.cumsum() - services)
        ),
        "That is for the sojourn: leave out the customer's own service.": lambda gaps, services: (
            _nudged(gaps, services) + services.mean()
        ),
    }
    require_cases(function, cases, _nudged, mistakes, tolerance=1e-4)
    return "One run gives both the mean wait and its derivative."


EXERCISES = {
    "27.1": Exercise(
        "flattery",
        _flattery,
        hints=(
            "The lesser of $a$ and $b$ is $(a + b)/2 - |a - b|/2$.",
            "A normal value with mean 0 and standard deviation $s$ has $E|X| = s\\sqrt{2/\\pi}$.",
        ),
        explanation="The difference has $s = 2\\sqrt{2}$, so half of its mean size is "
        "$2/\\sqrt{\\pi} = 1.13$.",
        code="""
        import math

        flattery = 2 / math.sqrt(math.pi)
        """,
    ),
    "27.2": Exercise(
        "honest_cost",
        _honest_cost,
        hints=(
            "Which table decides the winner, in the faulty function?",
            "Take `argmin` of the pilot's row means, and use it as a row of `fresh`.",
        ),
        explanation="Any runs that take part in a choice flatter what is chosen.",
        code="""
        def honest_cost(pilot, fresh):
            return fresh[pilot.mean(axis=1).argmin()].mean()
        """,
    ),
    "27.3": Exercise(
        "longest_race",
        _longest_race,
        hints=(
            "Set the margin to 0, and solve for $r$.",
            "With two systems at 95%, $2\\alpha/(k - 1)$ is 0.1.",
        ),
        explanation="The margin is gone once $r \\ge h^2 S^2/\\delta^2$.",
        code="""
        import math

        def longest_race(sd, delta, first):
            h_squared = (first - 1) * (0.1 ** (-2 / (first - 1)) - 1)
            return math.ceil(h_squared * sd**2 / delta**2)
        """,
    ),
    "27.4": Exercise(
        "wait_slope",
        _wait_slope,
        hints=(
            "Carry two numbers from each customer to the next: the wait, and its slope.",
            "If the next customer waits, their slope is this one's plus this service. "
            "If not, it is 0.",
        ),
        explanation="A customer is delayed by the stretching of all the earlier services in their "
        "own busy period.",
        code="""
        def wait_slope(gaps, services):
            wait = slope = total = 0
            for gap, service in zip(gaps, services):
                wait = max(0, wait + service - gap)
                slope = slope + service if wait > 0 else 0
                total += slope
            return total / len(services)
        """,
    ),
}
