"""Exercises of chapter 05: χ² pitfalls."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import plots, randomness
from coursekit._arrays import with_repeats
from coursekit.exercises._frame import (
    Exercise,
    Wrong,
    as_numbers,
    call,
    catches,
    pvalue_of,
    require_fair_test,
)


def _by_hand(answer: object) -> str:
    statistic, dof = as_numbers(answer, 2)
    counts = np.array([30, 45, 25])
    exact = randomness.chi_square(counts, [25, 50, 25])
    if math.isclose(
        statistic, randomness.chi_square(counts, [100 / 3] * 3).statistic, rel_tol=0.01
    ):
        raise Wrong("The three outcomes are not equally likely: one head can happen in two ways.")
    if not math.isclose(statistic, exact.statistic, rel_tol=0.005):
        raise Wrong("Expect 25, 50 and 25. Divide each squared difference by the expected count.")
    if dof != exact.dof:
        raise Wrong("The statistic is right. The degrees of freedom are one fewer than the cells.")
    return f"That is about what chance gives: p = {exact.pvalue:.2f}."


def _hidden(function: Callable[..., object]) -> str:
    size = 10_000
    samples = [
        as_numbers(call(function, size, np.random.default_rng(seed)), size, "The sample")
        for seed in range(10)
    ]
    if np.min(samples) < 0 or np.max(samples) >= 1:
        raise Wrong("The values must lie in [0, 1).")

    def rejections(bins: int, level: float) -> int:
        return sum(randomness.uniformity(u, bins).pvalue < level for u in samples)

    # A fair sample is rejected five times out of ten at 1% with a chance of 2 in 100 million.
    if rejections(10, 0.01) >= 5:
        advice = "Ten bins catch it. Each tenth of the interval must hold a tenth of the values."
    elif rejections(10, 0.99) <= 5:
        advice = "It fits ten bins too well to be chance, which is as suspicious as a bad fit."
    elif rejections(100, 1e-6) < 6:
        advice = "A hundred bins do not catch it. Make it more uneven inside each tenth."
    else:
        return "A χ² test sees the total of each cell, and nothing of what goes on inside."
    raise Wrong(advice, lambda ax: plots.histogram(samples[0], bins=100, ax=ax))


def _shares(function: Callable[..., object]) -> str:
    for counts, law in [([30, 70], [0.4, 0.6]), ([120, 90, 95, 95], [0.25] * 4)]:
        given = pvalue_of(function, np.array(counts), np.array(law))
        exact = randomness.chi_square(counts, sum(counts) * np.array(law))
        if math.isclose(given, exact.pvalue, rel_tol=1e-4):
            continue
        advice = "Compare the counts with total × probabilities: shares forget the sample's size."
        if math.isclose(given, 1 - exact.pvalue, rel_tol=1e-4):
            advice = "That is the chance of a smaller statistic. Use the upper tail, chi2.sf."
        elif exact.pvalue < given < 0.5:
            advice = "Check the degrees of freedom: the counts must add up to the total."
        raise Wrong(
            f"For the counts {counts} you give {given:.4f}, not {exact.pvalue:.4f}. {advice}"
        )
    return "With shares the statistic is n times too small, and almost anything passes."


def _many_tests(answer: object) -> str:
    chance, level = as_numbers(answer, 2)
    if not math.isclose(chance, 1 - 0.99**40, abs_tol=0.005):
        advice = "Find the chance that all 40 pass, and take it from 1. Give it as a fraction of 1."
        raise Wrong(
            f"Adding 1% forty times counts some outcomes twice. {advice}"
            if chance == 0.4
            else advice
        )
    if not 0.00024 <= level <= 0.00026:
        raise Wrong(
            "The first is right. For the second, share the risk of 0.01 among the 40 tests."
        )
    return "Dividing by 40 is safe even if the tests are not independent."


def _pair_test(function: Callable[..., object]) -> str:
    advice = "Is any value used twice? Do the expected counts and the degrees of freedom match?"
    require_fair_test(function, size=1000, runs=3000, flat=True, advice=advice)
    if not catches(function, lambda rng: with_repeats(rng.random(1000), 0.25, rng)):
        raise Wrong(
            "Your test is fair, but blind to values that repeat. Count pairs of neighbours, and "
            "take the upper tail of the χ² law."
        )
    return "Fair to a good source, and hard on a bad one: every test needs both checks."


EXERCISES = {
    "05.1": Exercise(
        "statistic_and_dof",
        _by_hand,
        hints=(
            "Fair coins give 0, 1 and 2 heads with probabilities 1/4, 1/2 and 1/4.",
            "The first term is $(30 - 25)^2 / 25$.",
        ),
        explanation="$25/25 + 25/50 + 0 = 1.5$. Three counts with a fixed total have two degrees "
        "of freedom.",
        code="statistic_and_dof = (1.5, 2)",
    ),
    "05.2": Exercise(
        "p_value",
        _shares,
        hints=(
            "Would the function tell 6 heads in 10 from 6,000 in 10,000?",
            "The expected counts are `counts.sum() * probabilities`.",
        ),
        explanation="The statistic must be made from counts, since the evidence lies in their "
        "size. The second fault is the degrees of freedom, which are one fewer than the cells.",
        code="""
        from scipy import stats

        def p_value(counts, probabilities):
            expected = counts.sum() * probabilities
            statistic = ((counts - expected) ** 2 / expected).sum()
            return stats.chi2.sf(statistic, len(counts) - 1)
        """,
    ),
    "05.3": Exercise(
        "disguised",
        _hidden,
        hints=(
            "Pick a tenth of the interval fairly, and then misbehave inside it.",
            "What does rounding a uniform down to one decimal place do?",
        ),
        explanation="These values take only ten different values, yet each of the ten bins gets "
        "its fair share.",
        code="""
        def disguised(size, rng):
            return (rng.integers(10, size=size) + 0.5) / 10
        """,
    ),
    "05.4": Exercise(
        "chance_and_level",
        _many_tests,
        hints=(
            "All 40 pass with probability $0.99^{40}$.",
            "For the level $\\alpha$, solve $1 - (1 - \\alpha)^{40} = 0.01$, or simply divide.",
        ),
        explanation="$1 - 0.99^{40} = 0.33$: one good generator in three is accused. A level of "
        "$0.01/40$ for each test brings that down to 1%.",
        code="chance_and_level = (1 - 0.99**40, 0.01 / 40)",
    ),
    "05.5": Exercise(
        "pair_test",
        _pair_test,
        hints=(
            "`u[0::2]` and `u[1::2]` are the first and second members of separate pairs.",
            "With 4 bins on each axis, a pair is in cell `4 * row + column`. There are 500 pairs.",
        ),
        explanation="Separate pairs are independent, so the counts of the 16 cells are fit for the "
        "χ² test, with 15 degrees of freedom.",
        code="""
        import numpy as np
        from coursekit import randomness

        def pair_test(u):
            bins = (4 * u).astype(int)
            counts = np.bincount(4 * bins[0::2] + bins[1::2], minlength=16)
            return randomness.chi_square(counts, np.full(16, counts.sum() / 16)).pvalue
        """,
    ),
}
