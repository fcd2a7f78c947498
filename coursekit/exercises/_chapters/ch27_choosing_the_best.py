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
            "That is the mean distance between the two estimates. The smaller estimate is only "
            "half of that distance below their average.": 2.257,
            "The difference between the estimates has the standard deviation 2√2, not 2.": 0.798,
            "That is the answer for a standard error of 1, but here it is 2.": 0.564,
        }
        advice = explained(given, mistakes, rel_tol=0.02)
        raise Wrong(advice or "The smaller of two numbers a and b is (a + b)/2 − |a − b|/2.")
    return "With only two systems, the bias is already more than half of a standard error."


def _honest_cost(function: Callable[..., object]) -> str:
    rng = generator()
    cases = [(np.array([[1.0, 3.0], [4.0, 2.0]]), np.array([[5.0, 7.0], [2.0, 4.0]]))]
    cases += [(rng.normal(size=(k, 3)), rng.normal(size=(k, 5))) for k in range(3, 15)]
    mistakes = {
        "You choose the system from `fresh`, so its estimate is too low. Choose from `pilot`.": (
            lambda _, y: y.mean(1).min()
        ),
        "You report the same runs that made the choice. Report the runs in `fresh`.": (
            lambda x, _: x.mean(1).min()
        ),
        "Your mean includes the pilot runs, which are too low on average. Use only `fresh`.": (
            lambda x, y: np.hstack([x, y])[x.mean(1).argmin()].mean()
        ),
        "The best system has the lowest mean cost, but you choose the highest.": (
            lambda x, y: y[x.mean(1).argmax()].mean()
        ),
    }
    require_cases(function, cases, lambda x, y: float(y[x.mean(1).argmin()].mean()), mistakes)
    return "The fresh runs were not used for the choice, so their mean is unbiased."


def _reach(sd: float, delta: float, first: int) -> float:
    return (first - 1) * (0.1 ** (-2 / (first - 1)) - 1) * (sd / delta) ** 2


def _longest_race(function: Callable[..., object]) -> str:
    cases = [(3.0, 1.0, 10), (5.0, 0.5, 20), (8.0, 3.1, 3), (20.0, 0.7, 100)]
    mistakes = {
        "V is a variance, so square the standard deviation.": lambda s, d, n: math.ceil(
            _reach(s, d, n) / s
        ),
        "Round up, to the first run at which the margin is 0.": lambda s, d, n: int(
            _reach(s, d, n)
        ),
    }
    require_cases(function, cases, lambda s, d, n: math.ceil(_reach(s, d, n)), mistakes)
    return "If you halve delta, or double sd, the longest race becomes four times as long."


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
        "A customer who finds the server idle has the wait 0, and so the slope 0.": (
            lambda _, services: float(np.mean(services.cumsum() - services))
        ),
        "Divide by all n customers, including the first, whose wait is 0.": (
            lambda gaps, services: _nudged(gaps, services) * len(services) / len(gaps)
        ),
        "That is the slope of the sojourn time. Leave out the customer's own service.": (
            lambda gaps, services: _nudged(gaps, services) + services.mean()
        ),
    }
    require_cases(function, cases, _nudged, mistakes, tolerance=1e-4)
    return "One run gives both the mean wait and its derivative."


EXERCISES = {
    "27.1": Exercise(
        "flattery",
        _flattery,
        hints=(
            "The smaller of two numbers $a$ and $b$ is $(a + b)/2 - |a - b|/2$.",
            "If $X$ is normal with the mean 0 and the standard deviation $s$, then "
            "$E|X| = s\\sqrt{2/\\pi}$.",
        ),
        explanation="The difference $X$ between the estimates has the standard deviation "
        "$s = 2\\sqrt{2}$. So the bias is $E|X|/2 = 2/\\sqrt{\\pi} = 1.13$.",
        code="""
        import math

        flattery = 2 / math.sqrt(math.pi)
        """,
    ),
    "27.2": Exercise(
        "honest_cost",
        _honest_cost,
        hints=(
            "In the faulty function, which of the two arrays decides the winner?",
            "Use `argmin` to find the row of `pilot` with the lowest mean. Then average the same "
            "row of `fresh`.",
        ),
        explanation="Runs that are used to choose a system give too low an estimate of its cost. "
        "So one set of runs must make the choice, and another set must give the estimate.",
        code='''
        def honest_cost(pilot, fresh):
            """Choose a system from `pilot`, and estimate its cost from `fresh`."""
            # argmin gives the number of the row with the lowest mean.
            return fresh[pilot.mean(axis=1).argmin()].mean()
        ''',
    ),
    "27.3": Exercise(
        "longest_race",
        _longest_race,
        hints=(
            "Set the margin to 0, and solve for $r$.",
            "With $k = 2$ and $\\alpha = 0.05$, the ratio $2\\alpha/(k - 1)$ is 0.1.",
        ),
        explanation="The margin is 0 when $r \\ge h^2 V/\\delta^2$, where $V$ is `sd**2`.",
        code='''
        import math

        def longest_race(sd, delta, first):
            """Return the first run with a margin of 0, for `sd`, `delta` and `first`."""
            # With two systems and alpha = 0.05, 2 * alpha / (k - 1) is 0.1.
            h_squared = (first - 1) * (0.1 ** (-2 / (first - 1)) - 1)
            # Solve margin = 0 for r, and round up.
            return math.ceil(h_squared * sd**2 / delta**2)
        ''',
    ),
    "27.4": Exercise(
        "wait_slope",
        _wait_slope,
        hints=(
            "Update two numbers for each customer: the wait, and its derivative (slope).",
            "If the next customer has to wait, then next slope = slope + service. "
            "Otherwise, the next slope is 0.",
        ),
        explanation="A customer's wait grows with every earlier service in the same busy period. "
        "So the derivative of the wait is the sum of those service times.",
        code='''
        def wait_slope(gaps, services):
            """Return the derivative of the mean wait, for these `gaps` and `services`."""
            wait = slope = total = 0
            for gap, service in zip(gaps, services):
                # Find the wait of the next customer, and then its derivative.
                wait = max(0, wait + service - gap)
                slope = slope + service if wait > 0 else 0
                total += slope
            return total / len(services)
        ''',
    ),
}
