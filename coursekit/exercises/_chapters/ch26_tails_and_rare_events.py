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
    cases += [(0.5, 0.5), (0.5, 0.75)]  # here the confidence is reached exactly
    mistakes = {
        "Round up. If you round down, the confidence is slightly too low.": (
            lambda p, c: math.floor(math.log(1 - c) / math.log(p))
        ),
        "The probability may be exactly equal to the confidence.": (
            lambda p, c: math.floor(math.log(1 - c) / math.log(p)) + 1
        ),
        "This bound has only one side, so do not divide the risk 1 − confidence by 2.": (
            lambda p, c: _fewest(p, (1 + c) / 2)
        ),
    }
    require_cases(function, cases, _fewest, mistakes)
    return "For 95% confidence, n is about 3/(1 − p), whatever the distribution is."


def _trials_needed(answer: object) -> str:
    if not math.isclose(given := as_number(answer), 1.96**2 * 1e8, rel_tol=0.05):
        mistakes = {
            "That makes the relative error 10%. But the half-width is 1.96 standard errors.": 1e8,
            "The factor 1.96 must be squared too.": 1.96e8,
            "That is the number of events that you must see. How many trials do they need?": 384.16,
        }
        raise Wrong(explained(given, mistakes) or "Set 1.96/√(nγ) equal to 0.1, and solve for n.")
    return "For a half-width of 10%, you must see about 400 events, however rare they are."


def _weight(path: Sequence[int], p: float, q: float) -> float:
    steps = itertools.pairwise(path)
    return math.prod((p / q if b > a else (1 - p) / (1 - q) for a, b in steps), start=1.0)


def _weight_from_one(path: Sequence[int], p: float, q: float) -> float:
    """Make the mistake of counting the steps up as if the path started at 1."""
    steps = len(path) - 1
    ups = (steps + path[-1] - 1) / 2
    return float((p / q) ** ups * ((1 - p) / (1 - q)) ** (steps - ups))


def _path_weight(function: Callable[..., object]) -> str:
    paths = [[1, 2], [1, 2, 1, 2, 3], [1, 0], [3, 4], [3, 2], [1, 2, 3, 2, 3, 4, 3, 2, 3, 4, 5]]
    cases = [(path, p, q) for p, q in [(0.25, 0.5), (1 / 3, 2 / 3), (0.4, 0.9)] for path in paths]
    mistakes = {
        "Your ratio is inverted. The true probability belongs in the numerator.": lambda x, p, q: (
            _weight(x, q, p)
        ),
        "The path does not always start at 1.": _weight_from_one,
        "Return the weight even if the path ends at 0.": lambda x, p, q: (
            _weight(x, p, q) if x[-1] else 0.0
        ),
        "The steps down also change the weight.": lambda x, p, q: (
            (p / q) ** ((len(x) - 1 + x[-1] - x[0]) // 2)
        ),
    }
    require_cases(function, cases, _weight, mistakes)
    return "Try q = 1 − p. The weight then depends only on where the path starts and ends."


def _error(shares: Sequence[float], n: int) -> float:
    return math.sqrt(math.prod(1 + (1 - p) / (n * p) for p in shares) - 1)


def _relative_error(function: Callable[..., object]) -> str:
    cases = [([0.2], 10), ([0.5, 0.1], 10), ([0.25] * 15, 20), ([0.5, 0.01, 0.3], 1000)]
    mistakes = {
        "That is the square of the relative error. Take its square root.": (
            lambda shares, n: _error(shares, n) ** 2
        ),
        "That is the standard deviation of the product. Divide it by the mean.": (
            lambda shares, n: _error(shares, n) * math.prod(shares)
        ),
        "Adding the squared relative errors of the stages is accurate only if n is large. "
        "For the exact result, multiply the mean squares of the stages.": (
            lambda shares, n: math.sqrt(sum((1 - p) / (n * p) for p in shares))
        ),
    }
    require_cases(function, cases, _error, mistakes, tolerance=1e-6)
    return "One stage with few survivors can cause more error than all the others together."


EXERCISES = {
    "26.1": Exercise(
        "values_needed",
        _values_needed,
        hints=(
            "The largest value is below the quantile only if all $n$ values are below it.",
            "All $n$ values are below the quantile with the probability $p^n$. This must be at "
            "most `1 - confidence`.",
        ),
        explanation="For the confidence $c$, we need $p^n \\le 1 - c$. Taking logarithms gives "
        "$n \\ge \\ln(1 - c)/\\ln p$, and we round this up.",
        code='''
        import math

        def values_needed(p, confidence):
            """Return the smallest n that bounds the `p`-quantile with this `confidence`."""
            # Solve p**n <= 1 - confidence for n, and round up.
            return math.ceil(math.log(1 - confidence) / math.log(p))
        ''',
    ),
    "26.2": Exercise(
        "trials_needed",
        _trials_needed,
        hints=(
            "The relative error is very nearly $1/\\sqrt{n\\gamma}$.",
            "The half-width of a 95% interval is 1.96 standard errors.",
        ),
        explanation="Solving $1.96/\\sqrt{n\\gamma} = 0.1$ gives $n = (1.96/0.1)^2/\\gamma$, "
        "which is 384 million.",
        code="trials_needed = (1.96 / 0.1) ** 2 / 1e-6",
    ),
    "26.3": Exercise(
        "path_weight",
        _path_weight,
        hints=(
            "Compare each number in the path with the next, to see if the step is up or down.",
            "A step up multiplies the weight by $p/q$, and a step down by $(1 - p)/(1 - q)$.",
        ),
        explanation="The steps are independent, so the probability of a path is a product with one "
        "factor for each step. The weight is the ratio of two such products.",
        code='''
        def path_weight(path, p, q):
            """Return the weight of `path`, for the true `p` and the tilted `q`."""
            weight = 1
            # zip pairs each number with the next, so each pair is one step.
            for before, after in zip(path, path[1:]):
                weight *= p / q if after > before else (1 - p) / (1 - q)
            return weight
        ''',
    ),
    "26.4": Exercise(
        "relative_error",
        _relative_error,
        hints=(
            "Divide the estimate for a stage by its true probability $p$. This ratio has the mean "
            "1, and the mean of its square is $1 + (1 - p)/(np)$.",
            "For independent factors, the mean square of the product is the product of the mean "
            "squares.",
        ),
        explanation="The product of the ratios has the mean 1, so its variance is its mean square "
        "minus 1.",
        code='''
        def relative_error(shares, n):
            """Return the relative error for the probabilities `shares` and `n` copies."""
            mean_square = 1
            # Multiply the mean squares of (estimate / true probability) for all the stages.
            for p in shares:
                mean_square *= 1 + (1 - p) / (n * p)
            # The variance is the mean square minus the square of the mean, which is 1.
            return (mean_square - 1) ** 0.5
        ''',
    ),
}
