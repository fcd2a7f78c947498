"""Exercises of chapter 07: inversion."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Iterator, Sequence
from typing import SupportsIndex

import numpy as np

from coursekit import variates
from coursekit._arrays import BELOW_ONE
from coursekit._types import FloatOrArray
from coursekit.exercises._frame import (
    Exercise,
    Mistakes,
    Rule,
    Wrong,
    as_integer,
    as_integers,
    as_number,
    call,
    generator,
    require_cases,
    require_inverse,
    scaled,
)

_UNIFORMS = [0.07, 0.25, 0.62, 0.86]


def _by_hand(answer: object) -> str:
    given, weights = as_integers(answer, 4), [2, 3, 11, 4]
    right = variates.Discrete(range(4), weights).inverse(_UNIFORMS).tolist()
    if given == right:
        return "The cuts are at 0.1, 0.25 and 0.8, and each interval includes its left end."
    if given == [0, 1, 2, 3]:
        raise Wrong(
            "Only the second value is wrong. The uniform 0.25 is on the border between two "
            "intervals. Does an interval include its left end or its right end?"
        )
    if given == [k + 1 for k in right]:
        raise Wrong("Give the number of children, which is from 0 to 3, and not from 1 to 4.")
    i = next(i for i in range(4) if given[i] != right[i])
    raise Wrong(
        f"The uniform {_UNIFORMS[i]} does not give {given[i]}. Divide each count by 20 to get a "
        "probability, and compare the uniform with the running sums of these probabilities."
    )


def _by_formula(function: Callable[..., object]) -> str:
    mistakes: Mistakes = {
        "Your claims start at 1, but they should start at 0.": variates.Pareto(3),
        "Invert the CDF, which is the integral of the density. Its power is 3, and not 4.": (
            variates.Inversion(lambda u: (1 - u) ** (-1 / 4) - 1)
        ),
        "Your function returns F(u). Instead, solve F(x) = u for x.": variates.Inversion(
            lambda u: 1 - (1 + u) ** -3.0
        ),
        "Put brackets around the exponent. Python reads y ** -1 / 3 as (y ** -1) / 3.": (
            variates.Inversion(lambda u: 1 / (1 - u) / 3 - 1)
        ),
        "Your function returns the density at u. Instead, find the CDF and invert it.": (
            variates.Inversion(lambda u: 3 / (2 - u) ** 4)
        ),
        "All your claims are negative. Check the signs in your algebra.": lambda x: x.max() < 0,
    }
    require_inverse(function, (), variates.Inversion(lambda u: (1 - u) ** (-1 / 3) - 1), mistakes)
    as_number(call(function, 0.0), "A generator can give 0, so the result for u = 0")
    return "The tail is heavy: one claim in a thousand is above 9, which is 18 times the mean."


def _attempts(function: Callable[..., object]) -> str:
    for p in (0.3, 0.05, 0.001):
        rounded = variates.Inversion(lambda u, p=p: 1 + np.rint(np.log1p(-u) / np.log1p(-p)))  # type: ignore[misc]
        mistakes: Mistakes = {
            "The count includes the attempt that succeeds, so it is never 0.": lambda x: (
                x.min() == 0
            ),
            "The number of attempts must be an integer.": lambda x: (x % 1).any(),
            "You have exchanged p and 1 - p. An attempt fails with probability 1 - p.": (
                variates.Geometric(1 - p)
            ),
            "Do not round to the nearest integer. Which integer do the inequalities give?": rounded,
        }
        require_inverse(function, (p,), variates.Geometric(p), mistakes)
    for u in (0.0, BELOW_ONE):
        if (count := as_integer(call(function, 0.3, u), f"The result for u = {u:.16g}")) < 1:
            raise Wrong(
                f"A generator can give u = {u:.16g}, and your function then returns {count} "
                "attempts. There is always at least one attempt."
            )
    return "Rounding down and adding 1 is safer than rounding up, which gives 0 for u = 0."


def _between(function: Callable[..., object]) -> str:
    for window in [(0.5, 1.0, 4.0), (3.0, 2.0, 2.5), (1.0, 0.0, 12.0)]:
        _require_window(function, *window)
    return "Each draw needs only one uniform, even if the two inspections are very close together."


def _require_window(function: Callable[..., object], rate: float, low: float, high: float) -> None:
    def truncated(rate: float) -> variates.Inversion:
        kept = -math.expm1(-rate * (high - low))
        return variates.Inversion(lambda u: low - np.log1p(-kept * u) / rate)

    mistakes: Mistakes = {
        "Some of your lifetimes are below low or above high.": lambda x: (
            x.min() < low or x.max() > high
        ),
        "Clipping makes too many lifetimes equal to low or high. Rescale u instead.": lambda x: (
            np.isin(x, [low, high]).mean() > 0.01
        ),
        "Your lifetime is uniform between low and high. Instead, rescale u so that it is uniform "
        "between F(low) and F(high), and then apply the inverse of F.": variates.Uniform(low, high),
        "You have used the rate as the mean. The mean is 1 / rate.": truncated(1 / rate),
    }
    require_inverse(function, (rate, low, high), truncated(rate), mistakes)


class _WatchedTable(Sequence[float]):
    """A list that counts how many of its entries are read."""

    def __init__(self, entries: list[float]) -> None:
        self._entries, self.reads = entries, 0

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: SupportsIndex | slice) -> FloatOrArray:
        found = self._entries[index]
        self.reads += len(found) if isinstance(found, list) else 1
        return found

    def __iter__(self) -> Iterator[float]:
        return (self[i] for i in range(len(self)))

    def __repr__(self) -> str:
        return repr(self._entries) if len(self) < 9 else "table"


def _binary_search(function: Callable[..., object]) -> str:
    tables = [
        [1.0],
        [0.5, 1.0],
        [0.1, 0.6, 1.0],
        [0.25, 0.5, 0.75, 1.0],
        [0.0, 0.5, 0.5, 0.5, 1.0, 1.0],
        [0.0, 0.0, 0.0, 0.5, 0.5, 0.5, 0.5, 1.0],  # the first equal entry found is not the last
    ]
    uniforms = (0.3, 0.05, 0.55, 0.8, 0.999, 0.5, 0.0)
    cases = [(_WatchedTable(entries), u) for entries in tables for u in uniforms]
    mistakes = {"An entry that equals u is not greater than u.": bisect.bisect_left}
    require_cases(function, cases, bisect.bisect_right, mistakes)
    # The limit allows three reads for each halving, and a few more. The larger table has unequal
    # probabilities, so that an index cannot be guessed from u.
    for size, power, most in [(1000, 1, 35), (100_000, 2, 56)]:
        entries = ((np.arange(1, size + 1) / size) ** power).tolist()
        for u in generator().random(scaled(100)).tolist():
            table, right = _WatchedTable(entries), bisect.bisect_right(entries, u)
            if (given := as_integer(call(function, table, u), "The result")) != right:
                raise Wrong(
                    f"For a table of {size:,} entries and u = {u:.7f}, your function returns "
                    f"{given}, and should return {right}."
                )
            if table.reads > most:
                raise Wrong(
                    f"Your result is correct, but you read {table.reads:,} entries of a table of "
                    f"{size:,}. A binary search reads about {size.bit_length()}. Each comparison "
                    "should rule out half of the remaining entries."
                )
    return "Your search would need only about 20 comparisons for a million outcomes."


EXERCISES = {
    "07.1": Exercise(
        "children",
        _by_hand,
        hints=(
            "There are 20 households, so the probabilities are 0.1, 0.15, 0.55 and 0.2.",
            "The running sums cut [0, 1) into four intervals. The first interval is [0, 0.1).",
        ),
        explanation="The intervals are $[0, 0.1)$, $[0.1, 0.25)$, $[0.25, 0.8)$ and $[0.8, 1)$. "
        "The uniform 0.25 is the left end of the third interval, so it gives two children.",
        code="children = [0, 2, 2, 3]",
    ),
    "07.2": Exercise(
        "claim",
        _by_formula,
        hints=(
            "First find $F(x) = \\int_0^x f(t)\\,dt$. Check that $F(0) = 0$, and that $F(x)$ "
            "tends to 1 as $x$ grows.",
            "The CDF is $F(x) = 1 - (1 + x)^{-3}$. Set it equal to $u$, and solve for $x$.",
        ),
        explanation="The CDF is $F(x) = 1 - (1 + x)^{-3}$. Solving $F(x) = u$ gives "
        "$x = (1 - u)^{-1/3} - 1$. In Python, the exponent needs brackets around it.",
        code='''
        def claim(u):
            """Turn the uniform `u` into the size of a claim."""
            return (1 - u) ** (-1 / 3) - 1
        ''',
        rules=(Rule("turns a uniform", repeatable=True),),
    ),
    "07.3": Exercise(
        "attempts",
        _attempts,
        hints=(
            "What is the smallest value that the faulty function returns? What is the smallest "
            "possible number of attempts?",
            "If the fraction of logarithms is 2.7, which integer $x$ satisfies the inequalities? "
            "Test your function with $u = 0$ too.",
        ),
        explanation="The faulty function rounds to the nearest integer, and it counts from 0. We "
        "need the integer $x$ for which $x - 1 \\le \\ln(1 - u)/\\ln(1 - p) < x$. So we round the "
        "fraction down, and add 1.",
        code='''
        import math

        def attempts(p, u):
            """Turn the uniform `u` into a geometric draw, for a success probability `p`."""
            # log1p(x) computes log(1 + x), and is accurate even if x is tiny.
            return 1 + math.floor(math.log1p(-u) / math.log1p(-p))
        ''',
    ),
    "07.4": Exercise(
        "exponential_between",
        _between,
        hints=(
            "Sketch the graph of $F$. Which uniforms give an $x$ between `low` and `high`?",
            "The uniforms between $F(\\text{low})$ and $F(\\text{high})$ give such an $x$. Rescale "
            "$u$ to that interval, and then invert $F$.",
        ),
        explanation="Given that $X$ is between `low` and `high`, $F(X)$ is uniform between "
        "$F(\\text{low})$ and $F(\\text{high})$. So you can rescale $u$ to that interval, and "
        "invert $F$ as usual. If `low` is very large, however, both values of $F$ are rounded to "
        "1. The code avoids this problem by using the fact that the exponential distribution is "
        "memoryless. It draws a lifetime between 0 and `high - low`, and then adds `low`.",
        code='''
        import math

        def exponential_between(rate, low, high, u):
            """Turn the uniform `u` into a lifetime between `low` and `high`, at this `rate`."""
            # This is F(high - low). expm1(x) computes exp(x) - 1 accurately.
            kept = -math.expm1(-rate * (high - low))
            # Rescale u, invert F, and add low. log1p(x) computes log(1 + x) accurately.
            return low - math.log1p(-kept * u) / rate
        ''',
        rules=(Rule("from the single uniform `u`", repeatable=True),),
    ),
    "07.5": Exercise(
        "binary_search",
        _binary_search,
        hints=(
            "Keep two indices, `low` and `high`, such that `low <= answer <= high` is always "
            "true. Stop when the two indices are equal.",
            "If `u < table[middle]`, the answer is `middle` or a smaller index. Otherwise the "
            "answer is greater than `middle`.",
        ),
        explanation="The answer is always between `low` and `high`, including both ends. Each "
        "pass through the loop halves this range, until it contains only one index.",
        code='''
        def binary_search(table, u):
            """Return the index of the first entry of `table` that is greater than `u`."""
            low, high = 0, len(table) - 1
            while low < high:
                middle = (low + high) // 2
                if u < table[middle]:
                    high = middle  # the answer is middle or a smaller index
                else:
                    low = middle + 1  # the answer is greater than middle
            return low
        ''',
        if_endless="When high is low + 1, middle equals low. Does your range still get shorter?",
        rules=(
            Rule(
                "Use only `len(table)` and `table[i]`",
                without=("bisect", "bisect_right", "bisect_left", "searchsorted", "digitize"),
            ),
        ),
    ),
}
