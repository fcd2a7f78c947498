"""Exercises of chapter 01: probability by experiment."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, randomness, variates
from coursekit._arrays import BELOW_ONE
from coursekit.exercises._frame import (
    ONLY_RNG,
    STANDARD_ERRORS,
    Exercise,
    Wrong,
    as_number,
    as_numbers,
    as_parts,
    call,
    follows,
    generator,
    require_cases,
    scaled,
)


def _moments(answer: object) -> str:
    mean, deviation, variation = as_numbers(answer, 3)
    if not math.isclose(mean, 400, rel_tol=0.005):
        raise Wrong("The mean is not right. It weights each size by its probability.")
    if math.isclose(deviation, 360_000, rel_tol=0.005):
        raise Wrong(
            "Your second number is the variance. The standard deviation is its square root."
        )
    if math.isclose(deviation, math.sqrt(520_000), rel_tol=0.005):
        raise Wrong("Your second number is √E[X²]. Subtract E[X]² before you take the square root.")
    if not math.isclose(deviation, 600, rel_tol=0.005):
        raise Wrong(
            "The mean is right, but the standard deviation is not. To find the variance, weight "
            "each squared distance from 400 by its probability."
        )
    if not math.isclose(variation, 1.5, rel_tol=0.005):
        raise Wrong("The coefficient of variation is (standard deviation) / (mean).")
    return "The size takes only two values, but it is more variable than an exponential."


def _variance(function: Callable[..., object]) -> str:
    noise = generator().normal(0, 0.1, size=1000)
    small = [(np.array([1.0, 3]),), (np.array([2.0, 4, 9]),), (noise,)]
    mistakes = {"Divide by n − 1, not by n.": lambda x: x.var()}
    require_cases(function, small, lambda x: x.var(ddof=1), mistakes)
    for timestamps in (1.7e9 + np.array([0.1, 0.2, 0.3]), 1.7e9 + noise):
        given, exact = as_number(call(function, timestamps.copy())), timestamps.var(ddof=1)
        if not math.isclose(given, exact, rel_tol=1e-4):
            raise Wrong(
                f"For {len(timestamps):,} values near 1.7e9, you give {given:.5g}, not "
                f"{exact:.5g}. Small values work, but here the rounding errors are too large. "
                "Square the distances from the mean, and not the values themselves."
            )
    return "A float keeps about 16 digits, but the square of a timestamp has 19 digits."


def _poll(answer: object) -> str:
    people = as_number(answer)
    # The answer is 9,604 with 1.96 standard errors, or 10,000 with 2 standard errors.
    # Rounding a float up can add 1 to either answer.
    if 9603.5 <= people <= 9605 or 10_000 <= people <= 10_001:
        return "Notice that the answer does not depend on the size of the population."
    if 9600 <= people < 9604:
        raise Wrong("That is very slightly too few. Round only at the end, and round up.")
    if 2300 <= people <= 2600:
        raise Wrong(
            "That gives about ±2 points. The half-width, 1.96 standard errors, must be 0.01."
        )
    if people < 1:
        raise Wrong("One point is 0.01 as a proportion. Solve 1.96 √(p(1 − p)/n) = 0.01 for n.")
    verdict = "is too wide" if people < 9600 else "is narrower than we need"
    raise Wrong(
        f"At p = 1/2, {people:,.0f} people give an interval of ±{98 / math.sqrt(people):.4g} "
        f"points, which {verdict}."
    )


def _uncorrelated(function: Callable[..., object]) -> str:
    size = scaled(400_000, least=20_000)
    parts = as_parts(call(function, size, generator()), 2, "The result")
    x, y = (as_numbers(part, size, "Each of x and y") for part in parts)

    def draw(ax: Axes) -> None:
        plots.darts(np.column_stack([x, y])[:2000], np.ones(2000), ax=ax)

    for name, u in (("x", x), ("y", y)):
        if u.min() < 0 or u.max() > 1:
            raise Wrong(f"{name} goes from {u.min():.3g} to {u.max():.3g}; it must stay in [0, 1].")
        if not follows(u, variates.Uniform()):
            raise Wrong(f"{name} is not uniform.", lambda ax, u=u: plots.histogram(u, ax=ax))  # type: ignore[misc]
    products = 12 * (x - 0.5) * (y - 0.5)
    if abs(products.mean()) > STANDARD_ERRORS * products.std() / math.sqrt(size):
        raise Wrong(
            f"The correlation is {products.mean():.2g}, and should be 0. One way to get 0 is to "
            "make the right half of the picture a mirror image of the left half.",
            draw,
        )
    # Dependent pairs are not uniform in the square. We test a coarse grid and a fine grid.
    pairs = np.column_stack([x, y]).ravel().clip(max=BELOW_ONE)
    if min(randomness.serial(pairs, 2, bins).pvalue for bins in (5, 61)) > 1e-8:
        raise Wrong("x and y look independent. The distribution of y must depend on x.", draw)
    return "Correlation measures only how well a straight line fits."


def _speeds(answer: object) -> str:
    given = as_numbers(answer, 2)
    mean_of_speeds, overall = (1 / 0.1 + 100 / 50) / 2, (1 + 100) / (0.1 + 50)
    if np.allclose(given, [mean_of_speeds, overall], rtol=0.005):
        return "The network spends 99.8% of its time on the slow files, so E[Q]/E[T] is near 2."
    if np.allclose(given, [overall, mean_of_speeds], rtol=0.005):
        raise Wrong("Your two numbers are the wrong way round. E[Q/T] comes first.")
    if not math.isclose(given[0], mean_of_speeds, rel_tol=0.005):
        raise Wrong("For E[Q/T], find the speed of each kind of file, and average the two speeds.")
    if math.isclose(given[1], overall, rel_tol=0.02):
        raise Wrong("E[Q]/E[T] is close, but not close enough. Give three significant digits.")
    raise Wrong("For E[Q]/E[T], divide the mean size by the mean time.")


EXERCISES = {
    "01.1": Exercise(
        "mean_sd_cv",
        _moments,
        hints=(
            "$E[X] = 0.8 \\times 100 + 0.2 \\times 1600$.",
            "The variance is $0.8 \\times 300^2 + 0.2 \\times 1200^2$.",
        ),
        explanation="The mean is $80 + 320 = 400$ bytes. The variance is $72{,}000 + 288{,}000 = "
        "360{,}000$, so the standard deviation is 600 bytes. The coefficient of variation is "
        "$600/400 = 1.5$.",
        code="mean_sd_cv = (400, 600, 1.5)",
    ),
    "01.2": Exercise(
        "variance",
        _variance,
        hints=(
            "The formula is correct, but floats are rounded. How large are the two numbers that "
            "the function subtracts?",
            "Find the mean first, and add up the squared distances from the mean.",
        ),
        explanation="The two terms are about $9 \\times 10^{18}$, and should differ by 0.02. "
        "This difference is much smaller than their rounding errors. If we subtract the mean "
        "first, the numbers that we square are small. Welford's method has the same advantage.",
        code='''
        def variance(values):
            """Return the sample variance of `values`."""
            mean = sum(values) / len(values)
            # Subtract the mean before squaring, so that the squares stay small.
            return sum((x - mean) ** 2 for x in values) / (len(values) - 1)
        ''',
    ),
    "01.3": Exercise(
        "people",
        _poll,
        hints=(
            "$p(1 - p)$ is largest at $p = 1/2$, so this value of $p$ needs the most people.",
            "Solve $1.96 \\times 0.5 / \\sqrt{n} = 0.01$.",
        ),
        explanation="The interval is widest at $p = 1/2$. So we need "
        "$\\sqrt{n} = 1.96 \\times 0.5 / 0.01 = 98$, which gives $n = 9{,}604$.",
        code="people = 98**2",
    ),
    "01.4": Exercise(
        "uncorrelated_pair",
        _uncorrelated,
        hints=(
            "Imagine the plot of $y$ against $x$. If its right half is a mirror image of its left "
            "half, the correlation is zero.",
            "If $x$ is uniform on $[0, 1]$, what is the distribution of $|2x - 1|$?",
        ),
        explanation="If $x$ is uniform, then $y = |2x - 1|$ is uniform too. The points form the "
        "letter V, so $x$ determines $y$ completely. The falling and rising halves of the V cancel "
        "in the covariance.",
        code='''
        def uncorrelated_pair(size, rng):
            """Return two uncorrelated but dependent arrays of `size` uniforms, drawn with `rng`."""
            x = rng.random(size)
            # y is twice the distance from x to 1/2.
            return x, abs(2 * x - 1)
        ''',
        rules=(ONLY_RNG,),
    ),
    "01.5": Exercise(
        "speeds",
        _speeds,
        hints=(
            "The speed of a small file is 10 MB/s. What is the speed of a large file?",
            "The mean size is 50.5 MB, and the mean time is 25.05 s.",
        ),
        explanation="The speeds are 10 and 2 MB/s, so their mean is 6 MB/s. But one file of each "
        "kind together makes 101 MB and takes 50.1 s, which gives 2.016 MB/s.",
        code="speeds = ((10 + 2) / 2, 101 / 50.1)",
    ),
}
