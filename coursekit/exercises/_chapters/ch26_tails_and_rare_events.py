"""Exercises of chapter 26: tails and rare events."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence

from coursekit.exercises._frame import Exercise, Wrong, as_number, explained, require_cases


def _fewest(p: float, confidence: float) -> int:
    return math.ceil(math.log(1 - confidence) / math.log(p))


def _values_needed(function: Callable[..., object]) -> str:
    cases = [(0.5, 0.9), (0.9, 0.95), (0.95, 0.95), (0.99, 0.95), (0.999, 0.99), (0.99, 0.5)]
    mistakes = {
        "Round up: one fewer falls just short.": lambda p, c: _fewest(p, c) - 1,
        "The bound has one side, so it gets all of the risk.": lambda p, c: _fewest(p, (1 + c) / 2),
    }
    require_cases(function, cases, _fewest, mistakes)
    return "At 95% it is about 3/(1 − p), whatever the distribution."


def _trials_needed(answer: object) -> str:
    if not math.isclose(given := as_number(answer), 1.96**2 * 1e8, rel_tol=0.05):
        mistakes = {
            "That makes one standard error 10%. A 95% interval has 1.96 of them.": 1e8,
            "The 1.96 must be squared too.": 1.96e8,
            "That is the number of events that you must see, and not of trials.": 384.16,
        }
        raise Wrong(explained(given, mistakes) or "Set 1.96/√(nγ) equal to 0.1, and solve for n.")
    return "A margin of 10% takes about 400 events, however rare they are."


def _weight(path: Sequence[int], p: float, q: float) -> float:
    steps = itertools.pairwise(path)
    return math.prod((p / q if b > a else (1 - p) / (1 - q) for a, b in steps), start=1.0)


def _path_weight(function: Callable[..., object]) -> str:
    paths = [[1, 2], [1, 2, 1, 2, 3], [1, 0], [1, 2, 3, 2, 3, 4, 3, 2, 3, 4, 5]]
    cases = [(path, p, q) for p, q in [(0.25, 0.5), (1 / 3, 2 / 3), (0.4, 0.9)] for path in paths]
    mistakes = {
        "That is upside down: the true chance goes on top.": lambda x, p, q: _weight(x, q, p),
        "The steps down have a factor too.": lambda x, p, q: (
            (p / q) ** ((len(x) - 1 + x[-1] - x[0]) // 2)
        ),
    }
    require_cases(function, cases, _weight, mistakes)
    return "Try it with q = 1 − p: the weight then depends only on where the path ends."


def _error(shares: Sequence[float], n: int) -> float:
    return math.sqrt(math.prod(1 + (1 - p) / (n * p) for p in shares) - 1)


def _relative_error(function: Callable[..., object]) -> str:
    cases = [([0.2], 10), ([0.5, 0.1], 10), ([0.25] * 15, 20), ([0.5, 0.01, 0.3], 1000)]
    mistakes = {
        "That is the variance: take its root.": lambda shares, n: _error(shares, n) ** 2,
        "Adding the stages' variances is close only if n is large. Multiply the mean squares.": (
            lambda shares, n: math.sqrt(sum((1 - p) / (n * p) for p in shares))
        ),
    }
    require_cases(function, cases, _error, mistakes, tolerance=1e-6)
    return "One stage with a tiny share can cost more than all the others together."


EXERCISES = {
    "26.1": Exercise(
        "values_needed",
        _values_needed,
        hints=(
            "The largest value is below the quantile only if all of them are.",
            "That has the probability $p^n$, which must be at most one minus the confidence.",
        ),
        explanation="Take logarithms of $p^n \\le 1 - c$, and round up.",
        code="""
        import math

        def values_needed(p, confidence):
            return math.ceil(math.log(1 - confidence) / math.log(p))
        """,
    ),
    "26.2": Exercise(
        "trials_needed",
        _trials_needed,
        hints=(
            "The standard error, as a share of $\\gamma$, is very nearly $1/\\sqrt{n\\gamma}$.",
            "The half-width is 1.96 times that.",
        ),
        explanation="$n = (1.96/0.1)^2/\\gamma$, which is 384 million.",
        code="trials_needed = (1.96 / 0.1) ** 2 / 1e-6",
    ),
    "26.3": Exercise(
        "path_weight",
        _path_weight,
        hints=(
            "Go through the path in pairs, and see whether each step is up or down.",
            "A step up multiplies the weight by $p/q$, and a step down by $(1 - p)/(1 - q)$.",
        ),
        explanation="The steps are independent, so each path's probability is a product.",
        code="""
        def path_weight(path, p, q):
            weight = 1
            for before, after in zip(path, path[1:]):
                weight *= p / q if after > before else (1 - p) / (1 - q)
            return weight
        """,
    ),
    "26.4": Exercise(
        "relative_error",
        _relative_error,
        hints=(
            "Divide each stage's estimate by its true share. The mean square of that ratio is "
            "$1 + (1 - p)/(np)$.",
            "For independent factors, the mean square of the product is the product of the mean "
            "squares.",
        ),
        explanation="The product of the ratios has the mean 1, so its variance is its mean square "
        "minus 1.",
        code="""
        def relative_error(shares, n):
            mean_square = 1
            for p in shares:
                mean_square *= 1 + (1 - p) / (n * p)
            return (mean_square - 1) ** 0.5
        """,
    ),
}
