"""Exercises of chapter 05: χ² pitfalls."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import plots, randomness
from coursekit._arrays import with_repeats
from coursekit._types import Floats
from coursekit.exercises._frame import (
    ONLY_RNG,
    Exercise,
    Wrong,
    are_flat,
    as_numbers,
    as_pvalue,
    as_shares,
    call,
    call_on_each,
    catches,
    equally_common,
    explained,
    generator,
    not_flat,
    pvalues_of,
    require_cases,
    scaled,
)


def _by_hand(answer: object) -> str:
    statistic, dof = as_numbers(answer, 2)
    counts, expected = np.array([30, 45, 25]), np.array([25, 50, 25])
    exact = randomness.chi_square(counts, expected)
    if not math.isclose(statistic, exact.statistic, rel_tol=0.005):
        squares = (counts - expected) ** 2
        mistakes = {
            "The three outcomes are not equally likely: one head can happen in two ways.": 6.5,
            "Divide by the expected count, and not by the observed count.": sum(squares / counts),
            "Divide each squared difference by the expected count.": sum(squares),
            "Use the counts, and not fractions of the 100 tosses.": exact.statistic / 100,
        }
        raise Wrong(f"D is not {statistic:g}. {explained(statistic, mistakes, rel_tol=0.01)}")
    if dof != exact.dof:
        raise Wrong("D is right. The number of degrees of freedom is (number of cells) − 1.")
    return f"The p-value is {exact.pvalue:.2f}, so these counts are not unusual for fair coins."


def _hidden(function: Callable[..., object]) -> str:
    size = 10_000
    results = call_on_each(function, ((size, generator(number)) for number in range(scaled(100))))
    samples = np.array([as_numbers(result, size, "The sample") for result in results])
    as_numbers(call(function, 1000, generator()), 1000, "The sample for size = 1000")
    if samples.min() < 0 or samples.max() >= 1:
        raise Wrong("The values must lie in [0, 1).")
    coarse, fine = (
        np.array([randomness.uniformity(u, bins).pvalue for u in samples]) for bins in (10, 100)
    )
    uneven = not equally_common((10 * samples).ravel(), 10)
    if uneven or not are_flat(coarse, slack=0.01, may_be_cautious=True):
        advice = (
            "The test with 10 bins rejects your source too often. Each value must fall in each "
            "bin with probability 1/10, independently of the other values."
        )
    elif not are_flat(coarse, slack=0.01):
        advice = (
            "Your samples fit the 10 bins too well, which is as suspicious as a bad fit. The "
            "counts must vary as they do for independent values."
        )
    elif np.median(fine) > 1e-6:
        advice = (
            f"With 100 bins, a typical p-value is {np.median(fine):.2g}, which is not below 1e-6. "
            "Make the values less uniform inside each of the 10 bins."
        )
    else:
        return "A χ² test uses only the count in each cell, so it misses any defect inside a cell."
    raise Wrong(advice, lambda ax: plots.histogram(samples[0], bins=100, ax=ax))


def _shares(function: Callable[..., object]) -> str:
    from scipy.special import chdtrc  # slow to load

    def version(from_counts: bool = True, lost: int = 1) -> Callable[[Floats, Floats], float]:
        def pvalue(counts: Floats, p: Floats) -> float:
            statistic = ((counts / counts.sum() - p) ** 2 / p).sum()
            return chdtrc(len(p) - lost, statistic * (counts.sum() if from_counts else 1))

        return pvalue

    tables = [
        ([30, 70], [0.4, 0.6]),
        ([30, 45, 25], [0.25, 0.5, 0.25]),
        ([120, 90, 95, 95], [0.25] * 4),
    ]
    shares = "Compare the counts with total × probabilities. Fractions lose the sample size."
    freedom = "The number of degrees of freedom must be (number of cells) − 1."
    mistakes = {
        shares: version(from_counts=False),
        freedom: version(lost=0),
        f"Both bugs are still there. {shares}": version(from_counts=False, lost=0),
        "You return the probability of a smaller statistic. Use the upper tail, chi2.sf.": (
            lambda counts, p: 1 - version()(counts, p)
        ),
    }
    cases = [(np.array(counts), np.array(p)) for counts, p in tables]
    require_cases(function, cases, version(), mistakes, read=as_pvalue, tolerance=1e-4)
    return "With fractions, D is divided by the sample size, so almost every sample passes."


def _many_tests(answer: object) -> str:
    chance, level = as_shares(answer, 2)
    if not math.isclose(chance, 1 - 0.99**40, abs_tol=0.002):
        mistakes = {
            "40 × 1% counts an outcome twice if two tests fail.": 0.4,
            "That is the probability that all 40 tests pass.": 0.99**40,
        }
        raise Wrong(f"The probability is not {chance:.3g}. {explained(chance, mistakes)}")
    if not 0.000249 <= level <= 0.000252:
        units = "Give both answers as fractions, or both as percentages."
        advice = (
            explained(level, {units: 0.025}, rel_tol=0.01)
            or explained(level, {units: 2.5e-6}, rel_tol=0.01)
            or explained(level, {"Give two significant digits.": 0.00025}, rel_tol=0.2)
        )
        raise Wrong(
            f"The probability is right. But at the level {level:.3g}, at least one test fails "
            f"with probability {1 - (1 - np.clip(level, 0, 1)) ** 40:.3g}, and not 0.01. {advice}"
        )
    return "Dividing the level by 40 is safe even if the tests are not independent."


def _pair_test(function: Callable[..., object]) -> str:
    rng = generator()
    p = pvalues_of(function, ((rng.random(1000),) for _ in range(scaled(20_000))))
    if not are_flat(p, slack=0.01):
        raise not_flat(p, _mistake_in(function, rng.random(1000)))
    if not catches(function, (with_repeats(rng.random(1000), 0.25, rng) for _ in range(20))):
        raise Wrong(
            "Your p-values are uniform on good samples. But your test misses a source that often "
            f"repeats its previous value. {_mistake_in(function, rng.random(1000))}"
        )
    if not catches(function, (_climbing(rng) for _ in range(20))):
        raise Wrong(
            "Your test detects repeated values. But it misses a source that moves up one bin more "
            "often than it moves down one bin. A χ² test of all 16 cells detects that source."
        )
    return "Your test accepts good sources and rejects bad ones. Every test needs both checks."


def _climbing(rng: np.random.Generator) -> Floats:
    """Return 1,000 uniform values that are dependent, but have no correlation and no repeats."""
    steps = rng.choice(4, size=1000, p=[0.25, 0.4, 0.25, 0.1])
    return (steps.cumsum() % 4 + rng.random(1000)) / 4


def _mistake_in(function: Callable[..., object], u: Floats) -> str:
    """Return the advice for a usual mistake that gives the same p-value as the answer on ``u``."""
    return explained(as_pvalue(call(function, u.copy())), _unfair_tests(u), rel_tol=1e-6)


def _unfair_tests(u: Floats) -> dict[str, float]:
    """Return the p-value that each of the usual mistakes gives on this sample."""
    from scipy.special import chdtrc  # slow to load

    def pvalue(overlap: bool, dof: int) -> float:
        counts = randomness.cell_counts(u, 2, 4, overlap=overlap)
        return chdtrc(dof, ((counts - counts.mean()) ** 2).sum() / counts.mean())

    return {
        "Your pairs overlap, so each value is used twice.": pvalue(True, 15),
        "You use the lower tail. Use the upper tail, chi2.sf.": 1 - pvalue(False, 15),
        "You pair values that are 500 places apart. Pair each value with its neighbour.": (
            randomness.serial(u.reshape(2, -1).T.ravel(), 2, 4).pvalue
        ),
        **{
            f"You use {dof} degrees of freedom, but 16 cells have 15.": pvalue(False, dof)
            for dof in (3, 9, 14, 16)
        },
    }


EXERCISES = {
    "05.1": Exercise(
        "statistic_and_dof",
        _by_hand,
        hints=(
            "Fair coins give 0, 1 and 2 heads with probabilities 1/4, 1/2 and 1/4.",
            "The first term of $D$ is $(30 - 25)^2 / 25$.",
        ),
        explanation="The expected counts are 25, 50 and 25, so $D = 25/25 + 25/50 + 0 = 1.5$. "
        "There are three cells, so there are $3 - 1 = 2$ degrees of freedom.",
        code="statistic_and_dof = (1.5, 2)",
    ),
    "05.2": Exercise(
        "p_value",
        _shares,
        hints=(
            "Would the function treat 6 heads in 10 tosses differently from 6,000 in 10,000?",
            "The expected counts are `counts.sum() * probabilities`.",
        ),
        explanation="The first bug is that the statistic uses fractions. It must use counts, "
        "because the strength of the evidence depends on the sample size. The second bug is the "
        "number of degrees of freedom, which must be $k - 1$ for $k$ cells.",
        code='''
        from scipy import stats

        def p_value(counts, probabilities):
            """Return the p-value of the χ² test of `counts` against `probabilities`."""
            expected = counts.sum() * probabilities  # counts, and not fractions
            statistic = ((counts - expected) ** 2 / expected).sum()
            return stats.chi2.sf(statistic, len(counts) - 1)  # k - 1 degrees of freedom
        ''',
    ),
    "05.3": Exercise(
        "disguised",
        _hidden,
        hints=(
            "Choose one of the 10 bins uniformly. Then choose a point in it, but not uniformly.",
            "What happens if you always choose the same point in each bin?",
        ),
        explanation="This source returns only the centres of the 10 bins. Each of those bins has "
        "probability 1/10, as it should. But with 100 bins, 90 bins are always empty.",
        code='''
        def disguised(size, rng):
            """Return the centres of `size` bins, chosen uniformly with `rng`."""
            return (rng.integers(10, size=size) + 0.5) / 10
        ''',
        rules=(ONLY_RNG,),
    ),
    "05.4": Exercise(
        "chance_and_level",
        _many_tests,
        hints=(
            "All 40 tests pass with probability $0.99^{40}$.",
            "To find the level $\\alpha$, solve $1 - (1 - \\alpha)^{40} = 0.01$. Dividing 0.01 by "
            "the number of tests gives almost the same answer.",
        ),
        explanation="The probability is $1 - 0.99^{40} = 0.33$, so a perfect generator fails one "
        "time in three. A level of $0.01/40 = 0.00025$ for each test reduces this to 1%.",
        code="chance_and_level = (1 - 0.99**40, 0.01 / 40)",
    ),
    "05.5": Exercise(
        "pair_test",
        _pair_test,
        hints=(
            "`u[0::2]` and `u[1::2]` are the first and the second values of the separate pairs.",
            "With 4 bins on each axis, a pair is in cell `4 * row + column`. There are 500 pairs.",
        ),
        explanation="Pairs that do not overlap are independent. So the ordinary χ² test applies to "
        "the counts of the 16 cells, with 15 degrees of freedom.",
        code='''
        import numpy as np
        from coursekit import randomness

        def pair_test(u):
            """Return the p-value of a χ² test of the pairs in `u`, with 4 × 4 cells."""
            bins = (4 * u).astype(int)  # the bin of each value, from 0 to 3
            # Count the separate pairs in each of the 16 cells.
            counts = np.bincount(4 * bins[0::2] + bins[1::2], minlength=16)
            return randomness.chi_square(counts, np.full(16, counts.sum() / 16)).pvalue
        ''',
    ),
}
