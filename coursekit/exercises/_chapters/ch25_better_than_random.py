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
            "Stratifying divides the variance by 10,000. Multiply this gain by the 100 points "
            "that were used.": 10**4,
            "With 100 independent points, the variance is much larger than with 100 strata. "
            "Compute both variances.": 100,
        }
        raise Wrong(
            explained(given, mistakes)
            or "Find the variance of one stratified point, and then of the mean of 100 such "
            "points. The mean of N independent points has the variance 1/(12N)."
        )
    return "With strata the variance falls as 1/n³, and with independent points it falls as 1/n."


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
        (243, 3),  # a logarithm in floats gives these powers one digit too few
        (1000, 10),
        (1230, 10),
        (48, 7),
        (1000, 13),
        (2**20 + 5, 2),
    ]
    mistakes = {
        "The last digit of i must come first after the point.": lambda i, b: _mirrored(
            _digits(i, b)[::-1], b
        ),
        "Your function always uses base 2. Use the argument `base`.": lambda i, _: _mirrored(
            _digits(i, 2), 2
        ),
    }
    require_cases(function, cases, lambda i, b: _mirrored(_digits(i, b), b), mistakes)
    return "With the bases 2, 3, 5, 7 and so on, these are the coordinates of Halton's points."


def _limits(values: Floats) -> list[float]:
    found = estimation.mean_interval(values)
    return [found.low, found.high]


def _normal_limits(values: Floats) -> list[float]:
    half_width = 1.96 * values.std(ddof=1) / math.sqrt(len(values))
    return [values.mean() - half_width, values.mean() + half_width]


def _copies_interval(function: Callable[..., object]) -> str:
    rng = generator()
    cases = [(rng.random(shape),) for shape in [(3, 4), (5, 16), (8, 64), (40, 10)]]
    mistakes = {
        "The points of one copy are not independent, so use one mean for each copy.": lambda x: (
            _limits(x.ravel())
        ),
        "You have averaged each column. Average each row, because a row is one copy.": (
            lambda x: _limits(x.mean(axis=0))
        ),
        "There are only a few copies, so use Student's t in place of 1.96.": (
            lambda x: _normal_limits(x.mean(axis=1))
        ),
    }
    require_cases(
        function,
        cases,
        lambda x: _limits(x.mean(axis=1)),
        mistakes,
        read=lambda x: as_limits(x).tolist(),
        tolerance=1e-5,
    )
    return "Only the copies are independent, so each copy counts as one observation."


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
        "The weights ρ and 1 − ρ do not give the variance 1.": lambda u, v, r: _NORMAL.cdf(
            _mixed(u, v, r, 1 - r)
        ),
        "Your result is still a normal value. Apply the normal CDF to it.": lambda u, v, r: (
            _NORMAL.inv_cdf(_tied(u, v, r))
        ),
        "A weighted mean of two uniforms is not uniform. First turn them into normal values.": (
            lambda u, v, r: r * u + (1 - r) * v
        ),
        "You have swapped u and v. The normal value from u gets the weight ρ.": (
            lambda u, v, r: _tied(v, u, r)
        ),
    }
    require_cases(function, cases, _tied, mistakes, tolerance=1e-6)
    return "The result is uniform for every ρ, so inversion can turn it into any input."


EXERCISES = {
    "25.1": Exercise(
        "points_to_match",
        _points_to_match,
        hints=(
            "Within one stratum, the value is uniform on an interval of length $1/n$.",
            "The mean of $n$ such values has the variance $1/(12 n^3)$. "
            "The mean of $N$ independent points has the variance $1/(12 N)$.",
        ),
        explanation="The two variances are equal when $N = n^3$.",
        code="points_to_match = 100**3",
    ),
    "25.2": Exercise(
        "radical_inverse",
        _radical_inverse,
        hints=(
            "The last digit of `i` is `i % base`, and `i // base` removes that digit.",
            "Multiply the first digit that you remove by `1 / base`, the second digit by "
            "`1 / base**2`, and so on.",
        ),
        explanation="The last digit of $i$ changes at every step, and it becomes the most "
        "significant digit of the result. So successive points are far apart.",
        code='''
        def radical_inverse(i, base):
            """Return the fraction whose digits are those of `i` in this `base`, reversed."""
            result, worth = 0, 1
            while i:
                # Remove the last digit. divmod returns the quotient and the remainder.
                i, digit = divmod(i, base)
                # Put the digit in the next place after the point.
                worth /= base
                result += digit * worth
            return result
        ''',
    ),
    "25.3": Exercise(
        "copies_interval",
        _copies_interval,
        hints=(
            "Which of these numbers are independent of one another?",
            "Give `estimation.mean_interval` one number for each row.",
        ),
        explanation="The faulty function treats all the points as independent. So its interval is "
        "as wide as the interval for random points, although the real error is much smaller.",
        code='''
        from coursekit import estimation

        def copies_interval(values):
            """Return the 95% interval, from `values` with one row for each copy."""
            # The mean of each row is one independent observation.
            return estimation.mean_interval(values.mean(axis=1))
        ''',
    ),
    "25.4": Exercise(
        "partner",
        _partner,
        hints=(
            "`stats.norm.ppf` turns a uniform into a normal value, and `stats.norm.cdf` turns a "
            "normal value into a uniform.",
            "Combine the two normal values with the weights $\\rho$ and $\\sqrt{1 - \\rho^2}$.",
        ),
        explanation="The two weights are the second row of the Cholesky factor. Their squares add "
        "up to 1, so the weighted sum is standard normal.",
        code='''
        from scipy import stats

        def partner(u, v, rho):
            """Return the partner of `u`, from the uniform `v` and the correlation `rho`."""
            # Steps 1 and 2: make two normal values, and combine them.
            z = rho * stats.norm.ppf(u) + (1 - rho**2) ** 0.5 * stats.norm.ppf(v)
            # Step 3: turn the result back into a uniform.
            return stats.norm.cdf(z)
        ''',
    ),
}
