"""Exercises of chapter 10: Poisson and binomial distributions."""

from __future__ import annotations

import bisect
import functools
import math
from collections.abc import Callable

import numpy as np

from coursekit import variates
from coursekit._types import Floats
from coursekit.exercises._frame import (
    ONLY_RNG,
    ONLY_UNIFORMS,
    STANDARD_ERRORS,
    Exercise,
    ExerciseRng,
    Mistakes,
    Rule,
    Version,
    Wrong,
    as_integer,
    as_number,
    call,
    follows,
    generator,
    require_cases,
    require_draws,
    scaled,
)


def _by_products(function: Callable[..., object]) -> str:
    mistakes = {
        "Your result is never 0. Do not count the uniform that takes the product below the "
        "limit.": lambda x: x.min() == 1,
        "Some of your results are negative, so your count is too small by 1.": lambda x: (
            x.min() == -1
        ),
    }
    for mean, count in [(0.3, 50_000), (2.0, 150_000), (20.0, 20_000)]:
        require_draws(function, (mean, generator()), variates.Poisson(mean), mistakes, count=count)
    return "This method calls exp once per draw, instead of calling log once per event."


def _table_size(answer: object) -> str:
    size, poisson = as_integer(answer), variates.Poisson(4)
    if not 1 <= size <= 1000:
        raise Wrong("Give the number of entries, which is a positive integer below 100.")
    misses, with_one_less = 1 - poisson.cdf([size - 1, size - 2])
    if misses >= 1e-6:
        message = (
            f"A table of {size} entries ends at F({size - 1}), so the probability of a miss is "
            f"{misses:.2g}."
        )
        if 1 - poisson.cdf(size) < 1e-6:
            message += " Remember that the first entry is F(0)."
        raise Wrong(message)
    if with_one_less < 1e-6:
        raise Wrong(f"{size} entries are enough, but {size - 1} entries are also enough.")
    return "The right tail is long: 18 is seven standard deviations above the mean."


def _guide(function: Callable[..., object]) -> str:
    def starts(offset: float, ties: Callable[[list[float], float], int]) -> Version:
        return lambda table, cells: [ties(table, (j + offset) / cells) for j in range(cells)]

    cases = [
        ([1.0], 2),
        ([0.4, 0.65, 1.0], 4),
        ([0.25, 0.5, 0.75, 1.0], 4),
        ([0, 0.15, 0.25, 1.0], 8),
    ]
    cases += [(variates.Poisson(60).cdf([*range(120), np.inf]).tolist(), n) for n in (2, 64)]
    mistakes: dict[str, Version] = {
        "You use the right end of each cell. A search that starts there would never find the "
        "outcomes at the left end of the cell.": starts(1, bisect.bisect_left),
        "You use the middle of each cell. A search that starts there would never find the "
        "outcomes at the left end of the cell.": starts(0.5, bisect.bisect_right),
        "Starting at 0 is safe, but a search can start later. Use the outcome for the smallest "
        "uniform in the cell.": lambda _, cells: [0] * cells,
        "If an entry is equal to the left end of a cell, every search in that cell passes it. "
        "Start after that entry.": starts(0, bisect.bisect_left),
    }
    require_cases(function, cases, starts(0, bisect.bisect_right), mistakes)
    return "The guide stores the result of inversion for the left end of each cell."


def _large_mean(function: Callable[..., object]) -> str:
    # At 740 exp(-mean) has only two digits left, and a single part would lose the top of its tail.
    for mean, count in [
        (3.5, 20_000),
        (745.0, 300),
        (740.0, 20_000),
        (2345.0, 200),
        (20_000.0, 20),
    ]:
        _require_poisson(function, mean, count)
    found = as_number(call(function, 1e6, generator()), "The result")
    if abs(found - 1e6) > STANDARD_ERRORS * 1e3:
        raise Wrong(f"For a mean of a million, your draw is {found:,.0f}, which is too far away.")
    return "The cost of this method grows with the mean, unlike the cost of a guide table."


def _require_poisson(function: Callable[..., object], mean: float, count: int) -> None:
    poisson = variates.Poisson(mean)

    def top_is_cut(x: Floats) -> bool:
        return bool(x.mean() > 700 and x.max() < poisson.inverse(1 - 10 / len(x)))

    def has_another_mean(x: Floats) -> bool:
        return bool(0 < x.mean() < 1e7 and follows(x, variates.Poisson(x.mean())))

    mistakes: Mistakes = {
        "When you split the mean into parts, do you leave out a remainder?": lambda x: (
            mean < 700 and not x.any()
        ),
        "This happens if exp(-mean) has underflowed. Keep the mean of each part at most 700.": (
            lambda x: not x.any() or (top_is_cut(x) and x.mean() < 750)
        ),
        "Your draws are Poisson, but the means of your parts do not add up to the given mean.": (
            has_another_mean
        ),
        "Your variance is too large. The parts must be independent draws, because a multiple of "
        "one draw is not Poisson.": (lambda x: x.var() > 1.5 * mean),
    }
    require_draws(function, (mean, generator()), poisson, mistakes, count=count)


def _has_value_above(limit: int, x: Floats) -> bool:
    return bool(x.max() > limit)


def _rare_successes(function: Callable[..., object]) -> str:
    for n, p, count in [
        (3, 0.4, 30_000),
        (10, 0.6, 50_000),
        (10**6, 4e-6, 80_000),
        (200, 0.9, 100),
    ]:
        advice = (
            f"For n = {n:,} and p = {p:g}, your function uses too many uniforms. It should use "
            "one uniform for each success, and one more at the end."
        )
        rng = ExerciseRng(most=math.ceil(scaled(count) * (2 * n * p + 5)), advice=advice)
        mistakes: Mistakes = {
            "Your result is never 0. Do not count a success that comes after trial n.": lambda x: (
                x.min() == 1
            ),
            "A success on trial n itself must be counted.": variates.Binomial(n - 1, p),
            "Some of your results are above n. Each success needs at least one new trial.": (
                functools.partial(_has_value_above, n)
            ),
        }
        require_draws(function, (n, p, rng), variates.Binomial(n, p), mistakes, count=count)
    return "For the million bits, your function needs only five uniforms on average."


EXERCISES = {
    "10.1": Exercise(
        "poisson_by_products",
        _by_products,
        hints=(
            "Can the faulty function ever return 0? For a mean of 2, what is the correct "
            "probability of 0?",
            "The last uniform in the product stands for the first event after time $\\lambda$.",
        ),
        explanation="The faulty loop counts every uniform, including the one that takes the "
        "product below $e^{-\\lambda}$. That last uniform stands for the first event after time "
        "$\\lambda$, so it must not be counted.",
        code='''
        import math

        def poisson_by_products(mean, rng):
            """Return a Poisson draw with the given `mean`, by multiplying uniforms from `rng`."""
            # The product starts with the uniform for the first event.
            count, product, limit = 0, rng.random(), math.exp(-mean)
            while product > limit:  # the latest event is inside the time interval
                count += 1
                product *= rng.random()  # the next event
            return count
        ''',
        rules=(
            ONLY_RNG,
            Rule("multiply uniforms", without=("poisson", "Poisson")),
        ),
    ),
    "10.2": Exercise(
        "entries_needed",
        _table_size,
        hints=(
            "A table of $s$ entries ends at $F(s - 1)$, so the probability of a miss is "
            "$1 - F(s - 1)$.",
            "Print `1 - variates.Poisson(4).cdf(k)` for `k` from 10 to 20.",
        ),
        explanation="The probability $1 - F(16) = 1.1 \\times 10^{-6}$ is slightly too large, but "
        "$1 - F(17) = 2.5 \\times 10^{-7}$ is small enough. So the table must go from $F(0)$ to "
        "$F(17)$, and it has 18 entries.",
        code="entries_needed = 18",
    ),
    "10.3": Exercise(
        "make_guide",
        _guide,
        hints=(
            "The smallest uniform in cell $j$ is $j/\\text{cells}$. Which outcome does it give?",
            "That uniform gives the first index `i` for which `table[i] > j / cells`. This index "
            "never decreases as `j` grows, so you need to go through the table only once.",
        ),
        explanation="A larger uniform never gives a smaller outcome. So the smallest outcome in a "
        "cell is the outcome for the cell's left end, and the search can start there.",
        code='''
        def make_guide(table, cells):
            """Return the guide for the running sums in `table`, with this number of `cells`."""
            guide, i = [], 0
            for j in range(cells):
                while table[i] <= j / cells:  # find the first entry above the cell's left end
                    i += 1
                guide.append(i)
            return guide
        ''',
    ),
    "10.4": Exercise(
        "large_poisson",
        _large_mean,
        hints=(
            "A Poisson count with mean 1,000 is the sum of two independent Poisson counts, each "
            "with mean 500.",
            "Split the mean into equal parts of at most 500. Call `poisson_by_recurrence` for each "
            "part, with a new uniform each time, and add the results.",
        ),
        explanation="We split the mean into equal parts of at most 500, so that no part causes an "
        "underflow. Then we add one independent Poisson draw for each part. The inner loop is "
        "`poisson_by_recurrence`, with one improvement. It also stops if the running sum no longer "
        "grows, because rounding can leave the sum below `u`.",
        code='''
        import math

        def large_poisson(mean, rng):
            """Return a Poisson draw for a `mean` of any size, using the generator `rng`."""
            parts, count = math.ceil(mean / 500), 0
            for _ in range(parts):
                # Draw one part by the recurrence. mass is p_k, and total is the running sum.
                u, k = rng.random(), 0
                mass = total = math.exp(-mean / parts)
                while u >= total and total + mass > total:
                    k += 1
                    mass *= mean / parts / k
                    total += mass
                count += k  # add this part's draw to the result
            return count
        ''',
        if_endless="Does one of your parts have a mean above 700, so that exp(-mean) underflows?",
        rules=(
            ONLY_RNG,
            Rule("Use this fact, with `poisson_by_recurrence`", without=("poisson", "Poisson")),
            # At these means, a sample cannot tell a rounded normal value from a Poisson value.
            Rule("draw exactly", without=("normal", "standard_normal", "Normal", "norm", "gauss")),
        ),
    ),
    "10.5": Exercise(
        "binomial_by_gaps",
        _rare_successes,
        hints=(
            "The number of trials up to and including the next success is geometric. Exercise "
            "07.3 draws such a number from one uniform.",
            "The running sums of these geometric draws are the positions of the successes. Count "
            "how many of the positions are at most $n$.",
        ),
        explanation="Each geometric draw takes us from one success to the next. We count the "
        "successes until one comes after trial $n$. There are $np$ successes on average, so a "
        "draw uses $np + 1$ uniforms on average.",
        code='''
        import math

        def binomial_by_gaps(n, p, rng):
            """Draw the number of successes in `n` trials of probability `p`, using `rng`."""
            successes, trial = 0, 0
            while True:
                # Jump to the next success, by a geometric draw. log1p(x) computes log(1 + x).
                trial += 1 + int(math.log1p(-rng.random()) / math.log1p(-p))
                if trial > n:  # this success comes too late
                    return successes
                successes += 1
        ''',
        rules=(
            ONLY_UNIFORMS,
            Rule("with no table", without=("Binomial", "binom")),
        ),
    ),
}
