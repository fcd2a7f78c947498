"""Exercises of chapter 18: confidence intervals."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import estimation, plots, variates
from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Version,
    Wrong,
    as_limits,
    as_number,
    as_numbers,
    call_on_each,
    generator,
    require_cases,
    scaled,
    too_few,
    too_many,
)


def _by_hand(answer: object) -> str:
    given, right = as_limits(answer), estimation.mean_interval([12, 15, 9, 14, 10])
    if np.allclose(given, [right.low, right.high], atol=0.055):
        return "With only five runs, the half-width is about a quarter of the mean."
    if not math.isclose(given.sum() / 2, 12, abs_tol=0.06):
        raise Wrong(
            "The centre of the interval should be the mean of the five values, which is 12."
        )
    if given[0] > given[1]:
        raise Wrong("Give the low end first.")
    reach = abs(given[1] / 2 - given[0] / 2)
    mistakes = {
        1.96 * math.sqrt(6.5 / 5): "You used 1.96. With five values, use Student's quantile.",
        2.776 * math.sqrt(5.2 / 5): "For the variance, divide the sum of squares by n − 1, not n.",
        2.776 * math.sqrt(6.5): "You multiplied t by s. Multiply it by the standard error, s / √n.",
        2.571 * math.sqrt(6.5 / 5): "With five values, there are four degrees of freedom.",
        2.132 * math.sqrt(6.5 / 5): "You used the 95% quantile. Use the 97.5% quantile.",
    }
    advice = [text for value, text in mistakes.items() if abs(reach - value) < 0.04]
    otherwise = "The ends should be 12 ± t × s / √n, where s² = 26/4. Give two decimal places."
    raise Wrong(advice[0] if advice else otherwise)


def _own_interval(function: Callable[..., object]) -> str:
    rng, shape = generator(), (scaled(8000), 100)
    for name, samples, median, widest in [
        ("exponential", rng.exponential(size=shape), math.log(2), 0.28),
        ("very heavy-tailed", 5 + rng.standard_cauchy(size=shape), 5, 0.45),
    ]:
        ends = np.array([as_limits(pair) for pair in call_on_each(function, zip(samples.copy()))])
        _judge_intervals(ends.clip(-1e9, 1e9), name, median, widest)
    # If the ends are always the same two ranks of the sample, the coverage is known exactly.
    low, high = ((samples <= end[:, None]).sum(axis=1) for end in ends.T)
    if (samples[:, :, None] == ends[:, None]).any(axis=1).all() and np.ptp(low) == np.ptp(
        high
    ) == 0:
        [held] = np.diff(variates.Binomial(100, 0.5).cdf([low[0] - 1, high[0] - 1]))
        if held < 0.95:
            raise Wrong(
                f"You use values number {low[0]} and {high[0]} of the sorted sample, counting from "
                f"1. The median lies between them with probability {held:.3f}, which is below 0.95."
            )
        return f"For every continuous distribution, the coverage of your interval is {held:.1%}."
    return "A simple exact method also exists: it returns two values of the sorted sample."


def _judge_intervals(ends: Floats, name: str, median: float, widest: float) -> None:
    if (ends[:, 0] > ends[:, 1]).all():
        raise Wrong("Return the low end of the interval first.")
    held = int(((ends[:, 0] <= median) & (median <= ends[:, 1])).sum())
    shown = [estimation.Interval((low + high) / 2, low, high, 0.95) for low, high in ends[:100]]
    if too_few(held, len(ends), 0.95):
        raise Wrong(
            f"On {name} samples, only {held / len(ends):.1%} of your intervals contain the median. "
            "At least 95% of them should contain it.",
            lambda ax: plots.intervals(shown, median, ax=ax),
        )
    reaches = (ends[:, 1] - ends[:, 0]) / 2
    if too_many((reaches > widest).sum(), len(ends), 0.5):
        raise Wrong(
            f"On {name} samples, your intervals contain the median, but they are too wide. Their "
            f"half-width is about {np.median(reaches):.2g}, and {widest / 1.35:.2g} is enough."
        )


def _batches(function: Callable[..., object]) -> str:
    walk = generator().normal(size=1000).cumsum()
    cases = [(np.arange(6.0), 2), (np.arange(12.0) ** 2, 3), (walk[:600], 20), (walk, 8)]
    mistakes: dict[str, Version] = {
        "The second argument is the number of batches, not their size.": lambda x, k: (
            x.reshape(-1, k).mean(axis=1).tolist()
        ),
        "Each of your batches is spread over the whole run. A batch must be consecutive values.": (
            lambda x, k: x.reshape(-1, k).mean(axis=0).tolist()
        ),
        "Your rows are the right batches, but you average each column. Average each row.": (
            lambda x, k: x.reshape(k, -1).mean(axis=0).tolist()
        ),
        "You return the sum of each batch. Return its mean.": lambda x, k: (
            x.reshape(k, -1).sum(axis=1).tolist()
        ),
    }
    require_cases(
        function,
        cases,
        lambda x, k: x.reshape(k, -1).mean(axis=1).tolist(),
        mistakes,
        read=lambda means: as_numbers(means, None, "The batch means").tolist(),
    )
    return "Each faulty batch took values from the whole run, so the means were almost equal."


def _ratio(answer: object) -> str:
    given = as_number(answer)
    if math.isclose(given, 45 / 10, abs_tol=0.01):
        return "The long cycle contains most of the customers, so it has most of the weight."
    mistakes = {
        3.25: "You averaged the means of the four cycles. That gives a cycle of one customer the "
        "same weight as a cycle of six customers.",
        3.4: "You averaged the means of five cycles. Leave out the unfinished cycle, and give each "
        "customer the same weight.",
        45 / 4: "You divided by the number of cycles. Divide by the number of customers in them.",
        53 / 12: "The last two customers belong to a cycle that has not ended. Leave it out.",
    }
    advice = [text for value, text in mistakes.items() if math.isclose(given, value, abs_tol=0.02)]
    otherwise = (
        "The estimate is (sum of the sojourn times) / (number of customers), where both include "
        "only the complete cycles."
    )
    raise Wrong(advice[0] if advice else otherwise)


def _runs_needed(answer: object) -> str:
    given = as_number(answer)
    if 355 <= given <= 401:
        return "To divide the half-width by 4, you need about 16 times as many runs."
    if 85 <= given <= 105:
        raise Wrong("The half-width is proportional to 1/√n, not to 1/n.")
    if given == 16:
        raise Wrong("You need 16 times as many runs as you have now. How many runs is that?")
    if given <= 25:
        raise Wrong("The half-width must become smaller, so you need more than the first 25 runs.")
    forecast = 1.6 * math.sqrt(25 / given)
    raise Wrong(
        f"With {given:,.0f} runs, the half-width would be about {forecast:.3g}. It should be 2% of "
        "20, which is 0.4."
    )


EXERCISES = {
    "18.1": Exercise(
        "low_and_high",
        _by_hand,
        hints=(
            "The mean is 12. To get $s^2$, add up the squared differences from 12, and divide the "
            "sum by 4.",
            "The variance is $s^2 = 6.5$. For four degrees of freedom, $t = 2.776$.",
        ),
        explanation="The interval is $12 \\pm 2.776 \\sqrt{6.5/5} = 12 \\pm 3.17$.",
        code="low_and_high = (8.83, 15.17)",
    ),
    "18.2": Exercise(
        "median_interval",
        _own_interval,
        hints=(
            "The number of values below the true median is binomial, with $n = 100$ and $p = 1/2$.",
            "That number has a mean of 50 and a standard deviation of 5, so it is from 40 to 60 in "
            "a little over 95% of samples. Sort the sample. Between which two values is the median "
            "then?",
        ),
        explanation="The median lies between the 40th and the 61st smallest values if and only if "
        "40 to 60 values are below the median. The probability of this is 0.965.",
        code='''
        def median_interval(x):
            """Return (low, high), a 95% interval for the median, from the 100 values `x`."""
            ordered = sorted(x)
            # Indices start at 0, so these are the 40th and the 61st smallest values.
            return ordered[39], ordered[60]
        ''',
    ),
    "18.3": Exercise(
        "means_of_batches",
        _batches,
        hints=(
            "Try the faulty function on `np.arange(12)` with 3 batches. Which values are in the "
            "first batch?",
            "`reshape` fills a table row by row, so each batch should be a row.",
        ),
        explanation="The faulty function put every 20th value in the same batch. So every batch "
        "included the same periods of congestion. The batch means were almost equal, and the "
        "interval was far too narrow.",
        code='''
        def means_of_batches(x, batches):
            """Cut the array `x` into `batches` batches, and return their means."""
            # Each row is one batch of consecutive values.
            return x.reshape(batches, -1).mean(axis=1)
        ''',
    ),
    "18.4": Exercise(
        "regenerative_estimate",
        _ratio,
        hints=(
            "A cycle is complete only when the next cycle has begun.",
            "In the four complete cycles, the sums of the sojourn times are 1, 33, 2 and 9. The "
            "numbers of customers are 1, 6, 1 and 2.",
        ),
        explanation="We leave out the last cycle, because it is unfinished. The estimate is "
        "$(1 + 33 + 2 + 9)/(1 + 6 + 1 + 2) = 4.5$.",
        code="regenerative_estimate = 4.5",
    ),
    "18.5": Exercise(
        "runs_in_all",
        _runs_needed,
        hints=(
            "The half-width must fall from 1.6 to 2% of 20.",
            "So the half-width must be divided by 4. It is proportional to $1/\\sqrt{n}$, where "
            "$n$ is the number of runs.",
        ),
        explanation="You need $25 \\times 4^2 = 400$ runs. Student's quantile also falls, from "
        "2.06 to 1.97, so about 365 runs may be enough. Both numbers are only forecasts, because "
        "$s$ is an estimate.",
        code="runs_in_all = 400",
    ),
}
