"""Errors of any size, put into the solutions of the exercises that are judged by sampling.

Run ``python -m tests.support.flaws`` to measure the smallest error that each judge catches.
"""

import functools
import math
import statistics

import numpy as np

from coursekit.exercises._chapters import all_exercises
from coursekit.exercises._frame import Wrong, judging
from tests.support.mutants import answer_of

# An exercise; the quantity that is off; its place in the solution, and that with a factor K in it.
FACTORS = [
    ("00.2", "the stay", "<= 15", "<= 15 * K"),
    ("00.3", "one face's weight", "int(6 * rng.random())", "min(5, int(6 * rng.random() + 1 - K))"),
    ("01.4", "the mean of x", "x = rng.random(size)", "x = rng.random(size) ** (2 / K - 1)"),
    ("02.5", "one face's weight", "6 * x // 2**32", "min(5, int(6 * x / 2**32 + 1 - K))"),
    (
        "05.3",
        "one bin's weight",
        "rng.integers(10, size=size)",
        "(10 * rng.random(size) + 1 - K).astype(int).clip(0, 9)",
    ),
    (
        "05.5",
        "the statistic",
        "randomness.chi_square(counts, np.full(16, counts.sum() / 16)).pvalue",
        "__import__('scipy.special').special.chdtrc(15, K * 16 * counts.var() / counts.mean())",
    ),
    ("07.2", "the mean", "(1 - u) ** (-1 / 3) - 1", "K * ((1 - u) ** (-1 / 3) - 1)"),
    ("07.3", "p", "log1p(-p)", "log1p(-K * p)"),
    ("07.4", "the rate", "kept = ", "rate *= K; kept = "),
    ("08.3", "a power in the density", "** 3", "** (3 * K)"),
    ("08.5", "the lower bound", "x**2 / 2", "K * x**2 / 2"),
    ("09.4", "the thresholds", "< thresholds", "< K * thresholds"),
    ("10.1", "the mean", "exp(-mean)", "exp(-K * mean)"),
    ("10.4", "the mean", "parts, count =", "mean *= K; parts, count ="),
    ("10.5", "p", "log1p(-p)", "log1p(-min(0.99, K * p))"),
    ("11.1", "the slow mean", "else 20", "else 20 * K"),
    ("11.1", "the quick mean", "mean = 1", "mean = K"),
    ("11.1", "the slow weight", "< 0.9", "< 1 - 0.1 * K"),
    ("11.2", "the smaller weight", "< 2 / 3", "< 1 - K / 3"),
    ("11.2", "the power", "(1 / 4)", "(K / 4)"),
    ("11.5", "n", "/ n", "/ (K * n)"),
    ("12.1", "the estimate", "values.mean()", "K * values.mean()"),
    ("12.1", "the standard error", "/ n**0.5", "* K / n**0.5"),
    ("12.5", "the mean", "return (", "return K * ("),
    ("13.2", "the rate", "()) / bound", "()) / bound / K"),
    ("14.5", "the arrival rate", "served, free_at,", "arrival_rate *= K; served, free_at,"),
    ("14.5", "the service rate", "served, free_at,", "service_rate *= K; served, free_at,"),
    ("16.5", "the arrival rate", "exponential(2)", "exponential(2 / K)"),
    ("16.5", "the service rate", "exponential(0.5)", "exponential(0.5 / K)"),
    ("16.5", "the chance of a return", "< back", "< K * back"),
    ("19.3", "the mean service", "+ service", "+ K * service"),
    ("19.3", "the mean interarrival time", "+= interarrival", "+= K * interarrival"),
    ("20.4", "the ratio of weights", "< weights[candidate]", "< K * weights[candidate]"),
    ("20.4", "the chance of going right", "< 0.5", "< 0.5 * K"),
    (
        "21.3",
        "one value's weight",
        "rng.integers(len(x), size=len(x))",
        "(len(x) * rng.random(len(x)) + 1 - K).astype(int).clip(0, len(x) - 1)",
    ),
]
SIZES = [0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.5]


def solution(exercise):
    task = all_exercises()[exercise]
    return answer_of(task.code, task.name)


def with_factor(exercise, place, flawed, error):
    task = all_exercises()[exercise]
    assert place in task.code
    return answer_of(task.code.replace(place, flawed.replace("K", repr(1 + error))), task.name)


def rare_event(error):
    return lambda x, y, z: 0.1 < (9 * x - 6 * y + z) % 1 < 0.6 - abs(error) / 2


def eager_test(error):
    def test(u):
        old, middle, new = u[: len(u) // 56 * 56].reshape(-1, 56).T[[0, 31, 55]]
        # The mean of a continuous score, so that the right test is as good as exact.
        z = (np.cos(2 * np.pi * (old + middle - new))).mean() * math.sqrt(2 * len(new))
        return math.erfc((1 + abs(error)) * abs(z) / math.sqrt(2))

    return test


def bent_toss(error):
    fair = solution("08.1")

    def toss(coin):
        rest = (1 + error) / 2  # compare fair bits with its binary digits
        while fair(coin) == (rest >= 0.5):
            rest = 2 * rest % 1
        return int(rest >= 0.5)

    return toss


def short_interval(error):
    reach = statistics.NormalDist().inv_cdf(0.5 + 0.95 * (1 - abs(error)) / 2) * 0.05
    return lambda x: np.quantile(x, [0.5 - reach, 0.5 + reach], method="weibull")


def lazy_shuffle(error):
    fair = solution("20.1")

    def shuffle(cards, rng):
        stays = rng.random() * (len(cards) - 1) < abs(error)
        return cards[:1] + fair(cards[1:], rng) if stays else fair(cards, rng)

    return shuffle


def small_pvalue(error):
    fair = solution("21.2")
    return lambda x, rng: fair(x, rng) ** (1 + 2 * abs(error))


# From an exercise and a quantity, to the answer in which that is off by a relative error.
FLAWS = {
    (exercise, what): functools.partial(with_factor, exercise, place, flawed)
    for exercise, what, place, flawed in FACTORS
} | {
    ("04.5", "the probability, if too low"): rare_event,
    ("06.5", "z, if too large"): eager_test,
    ("08.1", "the chance of a 1"): bent_toss,
    ("18.2", "the coverage, if too low"): short_interval,
    ("20.1", "the chance that the top card stays"): lazy_shuffle,
    ("21.2", "the mean p-value, if too low"): small_pvalue,
}


def is_refused(exercise, answer, seed=1):
    try:
        judging.judge(all_exercises()[exercise], answer, seed)
    except Wrong:
        return True
    return False


def smallest_caught(exercise, flawed, seeds=(1, 2, 3)):
    """Return the least size such that it, and every larger one, is caught each way at each seed."""
    smallest = math.inf
    for size in reversed(SIZES):
        if not all(is_refused(exercise, flawed(e), seed) for e in (size, -size) for seed in seeds):
            break
        smallest = size
    return smallest


if __name__ == "__main__":
    judging.BUDGET = math.inf
    for (exercise, what), flawed in sorted(FLAWS.items()):
        print(f"| {exercise} | {what} | {100 * smallest_caught(exercise, flawed):g}% |", flush=True)
