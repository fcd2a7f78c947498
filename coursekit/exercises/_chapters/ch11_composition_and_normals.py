"""Exercises of chapter 11: composition and normal values."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import variates
from coursekit.exercises._frame import (
    Exercise,
    Uniforms,
    Wrong,
    as_numbers,
    call,
    draws,
    require_law,
    transformed,
)
from coursekit.variates import Sampler


def _mixture(function: Callable[..., object]) -> str:
    parts = variates.Mixture([variates.Exponential(1), variates.Exponential(1 / 20)], [9, 1])
    mistakes = {
        "The mean is right, but the spread is too small. A request is of one kind or the other: "
        "choose, and do not average.": lambda x: abs(x.mean() - 2.9) < 0.15 and x.std() < 5,
        "The mean is far too large. Is it the slow kind that has probability 0.1?": lambda x: (
            x.mean() > 12
        ),
    }
    otherwise = (
        "Use one uniform to choose the kind, and a new one for the time. The times have means of 1 "
        "and 20."
    )
    law = variates.NumericalInverse(parts.cdf, 0, 800)
    require_law(draws(function, Uniforms()), law, mistakes, otherwise=otherwise)
    return "The mean is the same as before, and the variance is fifteen times as large."


def _composition(function: Callable[..., object]) -> str:
    law = variates.NumericalInverse(lambda x: (2 * x + x**4) / 3, 0, 1)
    rng = Uniforms(most=2 * 20_000, advice="Two uniforms a draw are enough. Reject nothing.")
    areas = "The weights are the areas of the two terms, and x³ has an area of 1/4."
    mistakes = {areas: lambda x: x.mean() > 0.62}
    otherwise = "Write f as a weight times 1, plus a weight times 4x³, and invert the part chosen."
    require_law(draws(function, rng), law, mistakes, otherwise=otherwise)
    return "Inverting F directly would have meant solving an equation of the fourth degree."


def _pair(function: Callable[..., object]) -> str:
    for rho in (0.6, -0.9):
        # If the answer is linear in independent normal values, its covariances follow exactly.
        first, second, both, neither = (
            as_numbers(call(function, rho, *z), 2, "The result").clip(-1e9, 1e9)
            for z in [(1.0, 0.0), (0.0, 1.0), (-2.0, 3.0), (0.0, 0.0)]
        )
        if not np.allclose(neither, [170, 70]):
            raise Wrong("With z1 = z2 = 0 you should get the two means: (170, 70).")
        rows = np.column_stack([first - neither, second - neither])
        if not np.allclose(both, neither + rows @ [-2, 3]):
            raise Wrong("Use only z1 and z2, each times a constant: that keeps the pair normal.")
        sds = np.linalg.norm(rows, axis=1)
        if not np.allclose(sds, [10, 12], rtol=1e-3):
            raise Wrong(
                f"For ρ = {rho} your standard deviations are {sds[0]:.3g} and {sds[1]:.3g}, and "
                "not 10 and 12. It is the squares of the coefficients of z1 and z2 that add up."
            )
        if not math.isclose(found := rows[0] @ rows[1] / 120, rho, abs_tol=1e-3):
            raise Wrong(f"For ρ = {rho} your correlation is {found:.3g}.")
    return "Shifting and scaling change neither the shape of the law nor the correlation."


def _lognormal(answer: object) -> str:
    mu, sigma = as_numbers(answer, 2)
    if not (abs(mu) < 100 and 1e-9 < sigma <= 10):
        raise Wrong(
            "μ and σ describe the logarithm of the time, so both are small, and σ is above 0."
        )
    law = variates.Lognormal(mu, sigma)
    found = law.mean, law.variance**0.5
    if np.allclose(found, [10, 5], rtol=0.01):
        return "The median is exp(μ) = 8.9, below the mean, as the long tail is on the right."
    advice = "The ratio of the two depends on σ alone, so find σ first."
    if math.isclose(sigma, math.log(1.25), rel_tol=0.01):
        advice = "Your σ is σ²: take the square root."
    elif math.isclose(mu, math.log(10), rel_tol=0.005):
        advice = "exp(μ) is the median. The mean is exp(μ + σ²/2)."
    raise Wrong(f"That gives a mean of {found[0]:.3g} and a deviation of {found[1]:.3g}. {advice}")


def _maximum(function: Callable[..., object]) -> str:
    for n in (5, 10**6):
        law = variates.Inversion(lambda u, n=n: -np.log(-np.expm1(np.log(u) / n)))  # type: ignore[misc]
        mistakes: dict[str, Sampler] = {"That is the law of the smallest.": variates.Exponential(n)}
        if n < 100:
            mistakes["That is Gumbel's law, which is only the limit."] = variates.Gumbel(
                math.log(n)
            )
        otherwise = (
            "The largest is at most x when all n are. Write that probability, and invert it."
        )
        x, setting = transformed(function, n), f"Take n = {n:,}."
        require_law(x, law, mistakes, otherwise=otherwise, setting=setting, evenly=True)
    return "For large n, 1 − u^(1/n) is close to −ln(u)/n, and out comes ln n plus a Gumbel value."


EXERCISES = {
    "11.1": Exercise(
        "response_time",
        _mixture,
        hints=(
            "Under the faulty function, how many requests go to the disk? All, a tenth of the way.",
            "Draw a uniform. If it is below 0.9, draw from the first law, and if not, the second.",
        ),
        explanation="A mixture averages the densities, and not the values. Averaging values keeps "
        "the mean, and smooths away the rare long times that make queues.",
        code="""
        import math

        def response_time(rng):
            mean = 1 if rng.random() < 0.9 else 20
            return -mean * math.log(1 - rng.random())
        """,
    ),
    "11.2": Exercise(
        "composed_draw",
        _composition,
        hints=(
            "Each term is a multiple of a density. What is the area under each?",
            "$f = \\frac23 \\times 1 + \\frac13 \\times 4x^3$, and $4x^3$ has $F(x) = x^4$.",
        ),
        explanation="With probability $2/3$ return a uniform, and otherwise its fourth root.",
        code="""
        def composed_draw(rng):
            return rng.random() if rng.random() < 2 / 3 else rng.random() ** (1 / 4)
        """,
    ),
    "11.3": Exercise(
        "mu_and_sigma",
        _lognormal,
        hints=(
            "Divide the variance by the square of the mean: $\\mu$ cancels.",
            "$e^{\\sigma^2} - 1 = (5/10)^2$. Then get $\\mu$ from $e^{\\mu + \\sigma^2/2} = 10$.",
        ),
        explanation="$\\sigma^2 = \\ln 1.25$, so $\\sigma = 0.472$, and $\\mu = \\ln 10 - "
        "\\sigma^2/2 = 2.191$.",
        code="""
        import math

        mu_and_sigma = (math.log(10) - math.log(1.25) / 2, math.sqrt(math.log(1.25)))
        """,
    ),
    "11.4": Exercise(
        "height_and_weight",
        _pair,
        hints=(
            "First make two standard normal values with correlation $\\rho$.",
            "Then multiply each by its standard deviation, and add its mean.",
        ),
        explanation="Correlate first, and scale afterwards.",
        code="""
        def height_and_weight(rho, z1, z2):
            return 170 + 10 * z1, 70 + 12 * (rho * z1 + (1 - rho**2) ** 0.5 * z2)
        """,
    ),
    "11.5": Exercise(
        "slowest",
        _maximum,
        hints=(
            "The largest is at most $x$ exactly when every one of them is.",
            "So its distribution function is $(1 - e^{-x})^n$. Set that equal to $u$.",
        ),
        explanation="$(1 - e^{-x})^n = u$ gives $x = -\\ln(1 - u^{1/n})$.",
        code="""
        import math

        def slowest(n, u):
            return -math.log(1 - u ** (1 / n))
        """,
        if_endless="Do not draw the n times one by one: invert the law of the largest.",
    ),
}
