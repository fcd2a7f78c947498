"""Exercises of chapter 25: better than random."""

from __future__ import annotations

import math
from collections.abc import Callable
from statistics import NormalDist

from coursekit import estimation
from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Wrong,
    as_limits,
    as_number,
    explained,
    generator,
    require_cases,
)

_NORMAL = NormalDist()


def _points_to_match(answer: object) -> str:
    if not math.isclose(given := as_number(answer), 10**6, rel_tol=0.005):
        mistakes = {
            "That is the gain. Multiply it by the 100 points that were used.": 10**4,
            "That is the ratio of the standard errors, and work goes as its square.": 100,
        }
        raise Wrong(
            explained(given, mistakes)
            or "A uniform value on a stretch of length h has the variance h²/12."
        )
    return "The variance falls as 1/n³, where that of independent points falls as 1/n."


def _digits(i: int, base: int) -> list[int]:
    return [i % base, *_digits(i // base, base)] if i else []


def _mirrored(digits: list[int], base: int) -> float:
    return sum((digit / base**place for place, digit in enumerate(digits, start=1)), 0.0)


def _radical_inverse(function: Callable[..., object]) -> str:
    cases = [
        (1, 2),
        (6, 2),
        (0, 3),
        (5, 3),
        (9, 3),
        (1230, 10),
        (48, 7),
        (1000, 13),
        (2**20 + 5, 2),
    ]
    mistakes = {
        "The last digit of i must come first.": lambda i, b: _mirrored(_digits(i, b)[::-1], b),
        "That works in base 2, whatever the base.": lambda i, _: _mirrored(_digits(i, 2), 2),
    }
    require_cases(function, cases, lambda i, b: _mirrored(_digits(i, b), b), mistakes)
    return "With the bases 2, 3, 5, 7 and so on, these are the coordinates of Halton's points."


def _limits(values: Floats) -> list[float]:
    found = estimation.mean_interval(values)
    return [found.low, found.high]


def _copies_interval(function: Callable[..., object]) -> str:
    rng = generator()
    cases = [(rng.random(shape),) for shape in [(3, 4), (5, 16), (8, 64), (40, 10)]]
    mistakes = {
        "The points of one copy are not independent.": lambda x: _limits(x.ravel()),
        "Average along each row, which is one copy.": lambda x: _limits(x.mean(axis=0)),
    }
    require_cases(
        function,
        cases,
        lambda x: _limits(x.mean(axis=1)),
        mistakes,
        read=lambda x: as_limits(x).tolist(),
        tolerance=1e-5,
    )
    return "Only the copies are independent, so each counts as one observation."


def _mixed(u: float, v: float, first: float, second: float) -> float:
    return first * _NORMAL.inv_cdf(u) + second * _NORMAL.inv_cdf(v)


def _tied(u: float, v: float, rho: float) -> float:
    return _NORMAL.cdf(_mixed(u, v, rho, math.sqrt(1 - rho**2)))


def _partner(function: Callable[..., object]) -> str:
    cases = [
        (0.9, 0.2, 0.6),
        (0.5, 0.7, 0.8),
        (0.3, 0.6, 0.0),
        (0.01, 0.95, -0.5),
        (0.7, 0.1, 0.99),
    ]
    mistakes = {
        "That mixture has a variance below 1.": lambda u, v, r: _NORMAL.cdf(_mixed(u, v, r, 1 - r)),
        "That is still a normal value.": lambda u, v, r: _NORMAL.inv_cdf(_tied(u, v, r)),
        "A weighted mean of two uniforms is not uniform.": lambda u, v, r: r * u + (1 - r) * v,
    }
    require_cases(function, cases, _tied, mistakes, tolerance=1e-6)
    return "It is uniform whatever ρ is, so any inverse CDF can follow."


EXERCISES = {
    "25.1": Exercise(
        "points_to_match",
        _points_to_match,
        hints=(
            "Within one stratum, the value is uniform on a stretch of length $1/n$.",
            "The mean of $n$ such values has the variance $1/(12 n^3)$. "
            "Plain sampling has $1/(12 N)$.",
        ),
        explanation="The two variances are equal when $N = n^3$.",
        code="points_to_match = 100**3",
    ),
    "25.2": Exercise(
        "radical_inverse",
        _radical_inverse,
        hints=(
            "`divmod(i, base)` takes off the last digit.",
            "The first digit taken off is worth `1 / base`, the next `1 / base**2`, and so on.",
        ),
        explanation="The digit that changes fastest in $i$ makes the largest moves in the result.",
        code="""
        def radical_inverse(i, base):
            result, worth = 0, 1
            while i:
                i, digit = divmod(i, base)
                worth /= base
                result += digit * worth
            return result
        """,
    ),
    "25.3": Exercise(
        "copies_interval",
        _copies_interval,
        hints=(
            "Which of these numbers are independent of one another?",
            "Give `estimation.mean_interval` one number for each row.",
        ),
        explanation="The faulty interval has the width of plain sampling, and hides the gain.",
        code="""
        from coursekit import estimation

        def copies_interval(values):
            return estimation.mean_interval(values.mean(axis=1))
        """,
    ),
    "25.4": Exercise(
        "partner",
        _partner,
        hints=(
            "`stats.norm.ppf` makes a uniform normal, and `stats.norm.cdf` takes it back.",
            "In between, mix with the weights $\\rho$ and $\\sqrt{1 - \\rho^2}$.",
        ),
        explanation="Those two weights are the second row of the Cholesky factor.",
        code="""
        from scipy import stats

        def partner(u, v, rho):
            z = rho * stats.norm.ppf(u) + (1 - rho**2) ** 0.5 * stats.norm.ppf(v)
            return stats.norm.cdf(z)
        """,
    ),
}
