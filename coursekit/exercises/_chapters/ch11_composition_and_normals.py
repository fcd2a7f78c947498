"""Exercises of chapter 11: composition and normal values."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import variates
from coursekit._types import Floats
from coursekit.exercises._frame import (
    GENERATORS,
    ONLY_UNIFORMS,
    Exercise,
    ExerciseRng,
    Mistakes,
    Rule,
    Wrong,
    as_numbers,
    call,
    require_draws,
    require_inverse,
    scaled,
)
from coursekit.variates import Sampler


def _mixture(function: Callable[..., object]) -> str:
    def mixed(slow_share: float, slow_mean: float = 20) -> Sampler:
        parts = [variates.Exponential(1), variates.Exponential(1 / slow_mean)]
        return variates.NumericalInverse(
            variates.Mixture(parts, [1 - slow_share, slow_share]).cdf, 0, 800
        )

    mistakes: Mistakes = {
        "The mean is right, but the variance is too small. Each request goes either to the cache "
        "or to the disk. So choose one of the two times, and do not average them.": lambda x: (
            abs(x.mean() - 2.9) < 0.1 and x.std() < 3
        ),
        "The two probabilities are swapped: the disk has probability 0.1.": mixed(0.9),
        "The mean of a disk time is 20, but you have used 20 as its rate.": mixed(0.1, 1 / 20),
        "Use one uniform to choose the component, and a new one for the time.": variates.Inversion(
            lambda u: -np.log1p(-u) * np.where(u < 0.9, 1, 20)
        ),
    }
    require_draws(function, (ExerciseRng(),), mixed(0.1), mistakes, count=1_500_000)
    return "Your sampler has the same mean as the faulty one, and 15 times its variance."


def _composition(function: Callable[..., object]) -> str:
    def mixed(share: float, power: int = 4) -> Sampler:
        return variates.NumericalInverse(lambda x: (1 - share) * x + share * x**power, 0, 1)

    count = scaled(1_500_000)
    rng = ExerciseRng(
        most=2 * count, advice="Two uniforms per draw are enough. Do not use rejection."
    )
    mistakes = {
        "The weight of each term is its area, and the area under x³ is 1/4.": mixed(2 / 3),
        "The density 4x³ has the CDF x⁴, so take a fourth root.": mixed(1 / 3, power=3),
    }
    require_draws(function, (rng,), mixed(1 / 3), mistakes, count=count)
    return "Without composition, you would have to invert the CDF, a polynomial of degree 4."


def _pair(function: Callable[..., object]) -> str:
    def pair(rho: float, z1: float, z2: float) -> Floats:
        return as_numbers(call(function, rho, z1, z2), 2, "The result").clip(-1e9, 1e9)

    for rho in (0.6, -0.9, 0.0):
        # If the answer is linear in independent normal values, its covariances follow exactly.
        means = pair(rho, 0.0, 0.0)
        if np.allclose(means, [70, 170]):
            raise Wrong("Return the height first, and then the weight.")
        if not np.allclose(means, [170, 70]):
            raise Wrong("With z1 = z2 = 0 you should get the two means: (170, 70).")
        rows = np.column_stack([pair(rho, 1.0, 0.0) - means, pair(rho, 0.0, 1.0) - means])
        for z in [(-2.0, 3.0), (0.5, -1.5)]:
            if not np.allclose(pair(rho, *z), means + rows @ z):
                raise Wrong(
                    "Your pair is not normal. Each of its two values must have the form "
                    "mean + a × z1 + b × z2, for some constants a and b."
                )
        sds = np.linalg.norm(rows, axis=1)
        if not np.allclose(sds, [10, 12], rtol=1e-3):
            raise Wrong(
                f"For ρ = {rho}, your standard deviations are {sds[0]:.3g} and {sds[1]:.3g}, but "
                f"they should be 10 and 12. {_deviation_advice(rows, rho)}"
            )
        if not math.isclose(found := rows[0] @ rows[1] / 120, rho, abs_tol=1e-3):
            raise Wrong(f"Your correlation is {found:.3g}, but it should be ρ = {rho}.")
    return "Shifting and scaling keep the pair normal, and do not change its correlation."


def _deviation_advice(rows: Floats, rho: float) -> str:
    """Explain wrong standard deviations. ``rows`` has each value's coefficients of z1 and z2."""
    if np.allclose(np.linalg.norm(rows, axis=1), [100, 144]):
        return "Multiply by the standard deviations, and not by the variances."
    if np.allclose(rows[1], [12 * rho, math.sqrt(1 - rho**2)]):
        return "Check your brackets: 12 must multiply both terms of the weight."
    if np.allclose(rows[1], [12 * rho, 12 * (1 - rho)]):
        return "The variance of a × z1 + b × z2 is a² + b², so the squares must add up to 1."
    if np.allclose(rows[1], [12 * rho, 12 * (1 - rho**2)]):
        return "The coefficient of z2 needs a square root."
    return ""


def _lognormal(answer: object) -> str:
    mu, sigma = as_numbers(answer, 2)
    if not (abs(mu) < 100 and 1e-9 < sigma <= 10):
        raise Wrong(
            "μ and σ describe the logarithm of the time, so both are small. σ must be positive."
        )
    lognormal = variates.Lognormal(mu, sigma)
    mean, deviation = lognormal.mean, lognormal.variance**0.5
    if np.allclose([mean, deviation], [10, 5], rtol=0.01):
        return "The median is exp(μ) = 8.9. The long right tail makes the mean larger than this."
    if np.allclose([mu, sigma], [0.472, 2.191], rtol=0.01):
        advice = "Give μ first, and then σ."
    elif math.isclose(sigma, math.log(1.25), rel_tol=0.01):
        advice = "Your second value is σ². Take its square root."
    elif not math.isclose(deviation / mean, 0.5, rel_tol=0.01):
        advice = "The ratio (standard deviation) / mean depends on σ alone, so find σ first."
    elif math.isclose(mu, math.log(10), rel_tol=0.005):
        advice = "Your σ is right. But exp(μ) is the median, and the mean is exp(μ + σ²/2)."
    else:
        advice = "Your σ is right. To find μ, solve exp(μ + σ²/2) = 10."
    raise Wrong(
        f"These values give a mean of {mean:.3g} and a standard deviation of {deviation:.3g}. "
        f"{advice}"
    )


def _maximum(function: Callable[..., object]) -> str:
    for n in (5, 1, 10**6):
        largest = variates.Inversion(lambda u, n=n: -np.log(-np.expm1(np.log(u) / n)))  # type: ignore[misc]
        mistakes = {
            "You draw the smallest of the n times, and not the largest.": variates.Exponential(n),
            "You draw from the Gumbel distribution, which is only the limit for a large n.": (
                variates.Gumbel(math.log(n))
            ),
        }
        require_inverse(function, (n,), largest, mistakes)
    return "For a large n, 1 − u^(1/n) ≈ −ln(u)/n. So your result is about ln n + a Gumbel value."


EXERCISES = {
    "11.1": Exercise(
        "response_time",
        _mixture,
        hints=(
            "In the faulty function, every response time contains a tenth of a disk time. What "
            "happens to a real request?",
            "Draw a uniform. If it is below 0.9, draw a cache time. Otherwise draw a disk time.",
        ),
        explanation="The density of a mixture is a weighted average of densities, but the faulty "
        "function takes a weighted average of values. This keeps the mean, but it removes the rare "
        "long times that cause long queues.",
        code='''
        import math

        def response_time(rng):
            """Return one response time in ms, using the generator `rng`."""
            # Step 1: choose the cache or the disk.
            mean = 1 if rng.random() < 0.9 else 20
            # Step 2: draw an exponential time with that mean.
            return -mean * math.log(1 - rng.random())
        ''',
        rules=(ONLY_UNIFORMS,),
    ),
    "11.2": Exercise(
        "composed_draw",
        _composition,
        hints=(
            "Each of the two terms of $f$ is a weight multiplied by a density. The weight is the "
            "area under the term.",
            "Write $f(x) = \\frac23 \\times 1 + \\frac13 \\times 4x^3$. The density $4x^3$ has the "
            "CDF $x^4$, which you can invert.",
        ),
        explanation="The density is a mixture of the uniform density, with weight $2/3$, and the "
        "density $4x^3$, with weight $1/3$. So with probability $2/3$ we return a new uniform, and "
        "otherwise we return the fourth root of a new uniform.",
        code='''
        def composed_draw(rng):
            """Return one draw from the density f, using the generator `rng`."""
            if rng.random() < 2 / 3:  # the first uniform chooses the component
                return rng.random()  # the second uniform gives the draw
            return rng.random() ** (1 / 4)
        ''',
        rules=(Rule("at most two calls of `rng.random()`", repeatable=True, without=GENERATORS),),
    ),
    "11.3": Exercise(
        "mu_and_sigma",
        _lognormal,
        hints=(
            "Divide the variance by the square of the mean. The result does not contain $\\mu$.",
            "First solve $e^{\\sigma^2} - 1 = (5/10)^2$ for $\\sigma$. Then solve "
            "$e^{\\mu + \\sigma^2/2} = 10$ for $\\mu$.",
        ),
        explanation="The variance formula gives $e^{\\sigma^2} - 1 = (5/10)^2$, so $\\sigma^2 = "
        "\\ln 1.25$ and $\\sigma = 0.472$. The formula for the mean then gives $\\mu = \\ln 10 - "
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
            "Then multiply each value by its standard deviation, and add its mean.",
        ),
        explanation="We first make two standard normal values with correlation $\\rho$. Then we "
        "scale and shift each of them, which does not change their correlation.",
        code='''
        def height_and_weight(rho, z1, z2):
            """Return a height and a weight with correlation `rho`.

            `z1` and `z2` are independent standard normal values.
            """
            # The outer brackets contain Y, which has correlation rho with z1.
            return 170 + 10 * z1, 70 + 12 * (rho * z1 + (1 - rho**2) ** 0.5 * z2)
        ''',
        rules=(Rule("Turn two independent standard normal values into a pair", repeatable=True),),
    ),
    "11.5": Exercise(
        "slowest",
        _maximum,
        hints=(
            "The longest time is at most $x$ if and only if all $n$ times are at most $x$.",
            "So the CDF of the longest time is $(1 - e^{-x})^n$. Set this equal to $u$, and solve "
            "for $x$.",
        ),
        explanation="The CDF of the longest time is $(1 - e^{-x})^n$. Setting it equal to $u$ "
        "gives $x = -\\ln(1 - u^{1/n})$. For a very large $n$, the computer can round $u^{1/n}$ "
        "to 1. So we write $u^{1/n} = e^{(\\ln u)/n}$, and use `expm1(t)`, which computes "
        "$e^t - 1$ accurately even if $t$ is tiny.",
        code='''
        import math

        def slowest(n, u):
            """Return a draw of the longest of `n` running times, made from the uniform `u`."""
            # Invert the CDF. A uniform of exactly 0 has no logarithm, and gives the time 0.
            return -math.log(-math.expm1(math.log(u) / n)) if u > 0 else 0.0
        ''',
        if_endless="Do not draw the n times one by one. Invert the CDF of the longest time.",
        rules=(Rule("from the single uniform `u`", repeatable=True),),
    ),
}
