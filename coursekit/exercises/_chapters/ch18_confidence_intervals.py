"""Exercises of chapter 18: confidence intervals."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import estimation, plots
from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Wrong,
    as_limits,
    as_number,
    as_numbers,
    call,
    fits_law,
)


def _by_hand(answer: object) -> str:
    given, right = as_limits(answer), estimation.mean_interval([12, 15, 9, 14, 10])
    if np.allclose(given, [right.low, right.high], atol=0.055):
        return "Five runs pin it down only to within a quarter."
    if not math.isclose(given.sum() / 2, 12, abs_tol=0.06):
        raise Wrong("The interval is centred on the mean, which is 12.")
    reach = abs(given[1] / 2 - given[0] / 2)
    mistakes = {
        1.96 * math.sqrt(6.5 / 5): "That uses 1.96. With five values, take Student's quantile.",
        2.776 * math.sqrt(5.2 / 5): "The variance divides the sum of squares by n − 1, and not n.",
        2.776 * math.sqrt(6.5): "That is the spread of one run. Divide by √n for their mean.",
        2.571 * math.sqrt(6.5 / 5): "Five values have four degrees of freedom.",
        right.half_width: "Give the low end first.",
    }
    advice = [text for value, text in mistakes.items() if abs(reach - value) < 0.04]
    raise Wrong(advice[0] if advice else "The half-width is t × s / √n, with s² = 26/4.")


def _own_interval(function: Callable[..., object]) -> str:
    rng = np.random.default_rng(1)
    for name, samples, median, widest in [
        ("exponential", rng.exponential(size=(1500, 100)), math.log(2), 0.28),
        ("very heavy-tailed", 5 + rng.standard_cauchy(size=(1500, 100)), 5, 0.45),
    ]:
        ends = [as_limits(call(function, x)) for x in samples]
        _judge_intervals(np.clip(ends, -1e9, 1e9), name, median, widest)
    return "It assumed nothing about the law: each value is below the median like a fair coin."


def _judge_intervals(ends: Floats, name: str, median: float, widest: float) -> None:
    held = int(((ends[:, 0] <= median) & (median <= ends[:, 1])).sum())
    shown = [estimation.Interval((low + high) / 2, low, high, 0.95) for low, high in ends[:100]]
    if held < 0.95 * len(ends) and not fits_law([held, len(ends) - held], [0.95, 0.05]):
        raise Wrong(
            f"On {name} samples, {held / len(ends):.0%} of your intervals hold the median. How "
            "many of the 100 values fall below it, 95 times in 100?",
            lambda ax: plots.intervals(shown, median, ax=ax),
        )
    if (reach := np.median(ends[:, 1] - ends[:, 0]) / 2) > widest:
        raise Wrong(
            f"On {name} samples your intervals do hold the median, but their half-width is about "
            f"{reach:.2g}, and {widest / 1.35:.2g} would be ample."
        )


def _batches(function: Callable[..., object]) -> str:
    for size, count in [(12, 3), (600, 20), (1000, 8)]:
        x = np.random.default_rng(1).normal(size=size).cumsum()
        result = call(function, x.copy(), count)
        if isinstance(result, np.ndarray) and result.shape == (size // count,):
            raise Wrong(
                f"You make batches of {count} values. The argument is the number of batches."
            )
        given = as_numbers(result, count, "The batch means")
        if np.allclose(given, x.reshape(-1, count).mean(axis=0)):
            raise Wrong(
                "Each of your batches is spread over the whole run. Take neighbours together."
            )
        if np.allclose(given, x.reshape(count, -1).sum(axis=1)):
            raise Wrong("Those are the totals of the batches. Give their means.")
        if not np.allclose(given, x.reshape(count, -1).mean(axis=1)):
            raise Wrong(
                f"With {size} values in {count} batches, the first batch is x[0:{size // count}], "
                "and each of the others follows on."
            )
    return "Dealt out like cards, the batches were near copies of one another, and so agreed."


def _ratio(answer: object) -> str:
    given = as_number(answer)
    if math.isclose(given, 45 / 10, abs_tol=0.01):
        return "The one long cycle holds most of the customers, and must count for that much."
    mistakes = {
        3.25: "That is the mean of the four cycles' means, which gives a lone customer as much "
        "weight as six.",
        45 / 4: "That is the mean total of a cycle. Divide by the mean length of one.",
        53 / 12: "The last two customers belong to a cycle that has not ended. Leave it out.",
    }
    advice = [text for value, text in mistakes.items() if math.isclose(given, value, abs_tol=0.02)]
    raise Wrong(advice[0] if advice else "Divide the total of the complete cycles by their length.")


def _runs_needed(answer: object) -> str:
    given = as_number(answer)
    if 340 <= given <= 405:
        return "Four times the precision costs sixteen times the runs."
    if 85 <= given <= 105:
        raise Wrong("The half-width falls as 1/√n, and not as 1/n.")
    raise Wrong("The half-width is 8% of the estimate now. By what factor must it shrink?")


EXERCISES = {
    "18.1": Exercise(
        "low_and_high",
        _by_hand,
        hints=(
            "The mean is 12. Add up the squared differences from it, and divide by 4.",
            "$s^2 = 6.5$, and the quantile for four degrees of freedom is 2.776.",
        ),
        explanation="$12 \\pm 2.776 \\sqrt{6.5/5} = 12 \\pm 3.17$.",
        code="low_and_high = (8.83, 15.17)",
    ),
    "18.2": Exercise(
        "median_interval",
        _own_interval,
        hints=(
            "The number of values below the true median is binomial, with $n = 100$ and $p = 1/2$.",
            "Its standard deviation is 5, so it is from 40 to 60 a little over 95% of the time. "
            "Sort the sample.",
        ),
        explanation="The median lies between the 40th and the 61st smallest values exactly when "
        "40 to 60 of them are below it, which has probability 0.965.",
        code="""
        def median_interval(x):
            ordered = sorted(x)
            return ordered[39], ordered[60]
        """,
    ),
    "18.3": Exercise(
        "means_of_batches",
        _batches,
        hints=(
            "Try the faulty function on `np.arange(12)` with 3 batches. Which values are in the "
            "first?",
            "`reshape` fills row by row, so each batch should be a row.",
        ),
        explanation="The faulty version put every 20th value in the same batch. All the batches "
        "then saw the same congestion, their means agreed, and the interval was tiny.",
        code="""
        def means_of_batches(x, batches):
            return x.reshape(batches, -1).mean(axis=1)
        """,
    ),
    "18.4": Exercise(
        "regenerative_estimate",
        _ratio,
        hints=(
            "A cycle is complete only when the next one has begun.",
            "The totals are 1, 33, 2 and 9, and the lengths 1, 6, 1 and 2.",
        ),
        explanation="$(1 + 33 + 2 + 9)/(1 + 6 + 1 + 2) = 4.5$.",
        code="regenerative_estimate = 4.5",
    ),
    "18.5": Exercise(
        "runs_in_all",
        _runs_needed,
        hints=(
            "The half-width must go from 1.6 down to 2% of 20.",
            "That is a factor of 4, and the half-width is proportional to $1/\\sqrt{n}$.",
        ),
        explanation="$25 \\times 4^2 = 400$. Student's quantile also falls, from 2.06 to 1.97, so "
        "about 365 would do. Either is only a forecast, since the spread is an estimate.",
        code="runs_in_all = 400",
    ),
}
