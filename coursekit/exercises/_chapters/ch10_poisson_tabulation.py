"""Exercises of chapter 10: Poisson and binomial laws."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit import variates
from coursekit.exercises._frame import (
    Exercise,
    Uniforms,
    Wrong,
    as_integer,
    as_integers,
    as_number,
    call,
    draws,
    require_law,
)


def _by_products(function: Callable[..., object]) -> str:
    for mean in (2.0, 0.3):
        mistakes = {
            "You never give 0. The uniform that goes too far is not an event.": lambda x: (
                x.min() == 1
            ),
            "Some are negative: you have taken off one too many.": lambda x: x.min() < 0,
        }
        x, setting = draws(function, mean, Uniforms()), f"Take a mean of {mean:g}."
        otherwise = "Count the factors for which the product stays above exp(-mean)."
        require_law(x, variates.Poisson(mean), mistakes, otherwise=otherwise, setting=setting)
    return "One exponential in all, in place of a logarithm for every event."


def _table_size(answer: object) -> str:
    size, law = as_integer(answer), variates.Poisson(4)
    if not 1 <= size <= 1000:
        raise Wrong("Give the number of entries: a few dozen at most.")
    misses, with_one_less = 1 - law.cdf([size - 1, size - 2])
    if misses >= 1e-6:
        last = " Remember that the first entry is F(0)." * bool(1 - law.cdf(size) < 1e-6)
        raise Wrong(
            f"{size} entries end at F({size - 1}), and miss with chance {misses:.2g}.{last}"
        )
    if with_one_less < 1e-6:
        raise Wrong(f"{size} entries are enough, but so are {size - 1}.")
    return "That is the mean plus seven standard deviations: the right tail is long."


def _guide(function: Callable[..., object]) -> str:
    cases = [([0.4, 0.65, 1.0], 4), ([0.25, 0.5, 0.75, 1.0], 4), ([0.1, 0.15, 0.25, 1.0], 8)]
    cases.append((variates.Poisson(6).cdf([*range(30), np.inf]).tolist(), 16))
    for table, cells in cases:
        given = as_integers(call(function, list(table), cells), cells, "The guide")
        right = np.searchsorted(table, np.arange(cells) / cells, "right").tolist()
        for cell, (start, best) in enumerate(zip(given, right, strict=True)):
            where = (
                f"With {np.round(table[:4], 3).tolist()}{'…' * (len(table) > 4)} and {cells} cells"
            )
            if start > best:
                raise Wrong(
                    f"{where}, cell {cell} starts at {start}. But u = {cell / cells:g} is in that "
                    f"cell and gives {best}, which a search from {start} would never find."
                )
            if start < best:
                raise Wrong(
                    f"{where}, cell {cell} starts at {start}. No u in that cell, which begins at "
                    f"{cell / cells:g}, gives less than {best}: start there."
                )
    return "It is inversion itself, done in advance for the left end of each cell."


def _large_mean(function: Callable[..., object]) -> str:
    for mean, count in [(3.5, 5000), (745.0, 600), (760.0, 1200), (2345.0, 500)]:
        if all(as_number(call(function, mean, Uniforms(first=[u]))) == 0 for u in (0.999, 0.001)):
            raise Wrong(f"For a mean of {mean:g} you give 0. Is a remainder of the mean left out?")
        mistakes = {
            "exp(-mean) has underflowed: no part may have a mean above 700.": lambda x, m=mean: (
                m > 700 and 720 < x.mean() < min(m - 8, 750)
            ),
            "The mean is off. Do the means of the parts add up to it?": lambda x, m=mean: (
                abs(x.mean() - m) > 5 * (m / len(x)) ** 0.5
            ),
            "They vary too much. Add independent draws: a multiple of one is not Poisson.": (
                lambda x, m=mean: x.var() > 1.3 * m
            ),
        }
        x, setting = draws(function, mean, Uniforms(), count=count), f"Take a mean of {mean:g}."
        require_law(x, variates.Poisson(mean), mistakes, setting=setting)
    return "It is exact, but its cost still grows with the mean. A table's does not."


def _rare_successes(function: Callable[..., object]) -> str:
    for n, p, count in [(3, 0.4, 20_000), (10, 0.6, 5000), (10**6, 4e-6, 5000)]:
        advice = f"For n = {n:,} and p = {p:g} you take too many uniforms. Jump over the failures."
        rng = Uniforms(most=count * (2 * n * p + 5), advice=advice)
        mistakes = {
            "You never give 0. The jump that lands beyond n is not a success.": lambda x: (
                x.min() == 1
            ),
        }
        otherwise = "A jump is at least 1, and a success on trial n itself still counts."
        x, setting = draws(function, n, p, rng, count=count), f"Take n = {n:,} and p = {p:g}."
        require_law(x, variates.Binomial(n, p), mistakes, otherwise=otherwise, setting=setting)
    return "A million trials for five uniforms. It is the binomial's way of counting exponentials."


EXERCISES = {
    "10.1": Exercise(
        "poisson_by_products",
        _by_products,
        hints=(
            "Can the faulty function return 0? How often should it, for a mean of 2?",
            "The last factor stands for the first event after the time is up.",
        ),
        explanation="The loop counts every uniform, including the one that takes the product "
        "below $e^{-\\lambda}$. That one is the event that comes too late.",
        code="""
        import math

        def poisson_by_products(mean, rng):
            count, product, limit = 0, rng.random(), math.exp(-mean)
            while product > limit:
                count += 1
                product *= rng.random()
            return count
        """,
    ),
    "10.2": Exercise(
        "entries_needed",
        _table_size,
        hints=(
            "A table of $s$ entries ends at $F(s - 1)$, and misses with probability $1 - F(s - "
            "1)$.",
            "Print `1 - variates.Poisson(4).cdf(k)` for `k` from 10 to 20.",
        ),
        explanation="$1 - F(16) = 1.1 \\times 10^{-6}$ is just too large, and $1 - F(17) = 2.5 "
        "\\times 10^{-7}$. From $F(0)$ to $F(17)$ there are 18 entries.",
        code="entries_needed = 18",
    ),
    "10.3": Exercise(
        "make_guide",
        _guide,
        hints=(
            "The smallest uniform in cell $j$ is $j/\\text{cells}$. Which outcome does it give?",
            "It gives the first `i` with `table[i] > j / cells`. That `i` never goes back as `j` "
            "grows, so one pass is enough.",
        ),
        explanation="No uniform in a cell gives a smaller outcome than its left end does.",
        code="""
        def make_guide(table, cells):
            guide, i = [], 0
            for j in range(cells):
                while table[i] <= j / cells:
                    i += 1
                guide.append(i)
            return guide
        """,
    ),
    "10.4": Exercise(
        "large_poisson",
        _large_mean,
        hints=(
            "The events of a long period are those of its first half, plus those of its second.",
            "Cut the mean into equal parts of at most 500, and call `poisson_by_recurrence` on "
            "each.",
        ),
        explanation="A sum of independent Poisson counts is Poisson, and the means add up.",
        code="""
        import math

        def large_poisson(mean, rng):
            parts, count = math.ceil(mean / 500), 0
            for _ in range(parts):
                u, k = rng.random(), 0
                mass = total = math.exp(-mean / parts)
                while u >= total and mass > 0:
                    k += 1
                    mass *= mean / parts / k
                    total += mass
                count += k
            return count
        """,
        if_endless="Does one of your parts have a mean above 700, so that exp(-mean) underflows?",
    ),
    "10.5": Exercise(
        "binomial_by_gaps",
        _rare_successes,
        hints=(
            "The number of trials up to the next success is geometric, and chapter 07 draws that "
            "with one uniform.",
            "Add up such gaps, and count how many of the running totals are at most $n$.",
        ),
        explanation="Each jump lands on the next success. Count those that land within the $n$ "
        "trials. It takes $np + 1$ uniforms on average.",
        code="""
        import math

        def binomial_by_gaps(n, p, rng):
            successes, trial = 0, 0
            while True:
                trial += 1 + int(math.log(1 - rng.random()) / math.log(1 - p))
                if trial > n:
                    return successes
                successes += 1
        """,
    ),
}
