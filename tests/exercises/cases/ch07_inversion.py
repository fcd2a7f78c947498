"""Right and wrong answers for chapter 07."""

import bisect
import math

import numpy as np
from scipy import stats

from coursekit import variates


def windowed(rate, low, high, u):
    return stats.truncexpon._ppf(1 - u, rate * (high - low)) / rate + low


def halving(is_passed):
    def search(table, u, low=0, high=None):
        high = len(table) if high is None else high
        if low == high:
            return low
        middle = (low + high) // 2
        half = (middle + 1, high) if is_passed(table[middle], u) else (low, middle)
        return search(table, u, *half)

    return search


def stops_at_an_equal_entry(table, u):
    low, high = 0, len(table)
    while low < high:
        middle = (low + high) // 2
        if table[middle] == u:
            return middle + 1
        low, high = (low, middle) if u < table[middle] else (middle + 1, high)
    return low


def walks_from_a_guess(table, u):
    """Quick only if the outcomes are equally likely."""
    i = int(u * len(table))
    while table[i] <= u:
        i += 1
    while i > 0 and table[i - 1] > u:
        i -= 1
    return i


def numerically(u):
    return variates.NumericalInverse(lambda x: 1 - (1 + x) ** -3, 0, 1e4).inverse(u)


RIGHT = {
    "07.1": [np.array([0, 2, 2, 3])],
    "07.2": [
        numerically,
        lambda u: (1 - u) ** -0.333 - 1,
        lambda u: (1 - (u + 0.3) % 1) ** (-1 / 3) - 1,
        lambda u: np.expm1(-np.log1p(-u) / 3),
    ],
    "07.3": [lambda p, u: max(1, np.ceil(np.log(1 - u) / np.log(1 - p)))],
    "07.4": [windowed],
    "07.5": [halving(lambda entry, u: entry <= u)],
}


WRONG = {
    "07.1": [([0, 1, 2, 3], "border"), ([1, 3, 3, 4], "0 to 3"), ([0, 2, 3, 3], "0.62")],
    "07.2": [
        (lambda u: (1 - u) ** (-1 / 3), "start at 0"),
        (lambda u: (1 - u) ** (-1 / 4) - 1, "integral"),
        (lambda u: 1 - (1 + u) ** -3, "returns F(u)"),
        (lambda u: (1 - u) ** (1 / 3) - 1, "signs"),
        (lambda u: 1 - (1 - u) ** (-1 / 3), "signs"),
        (lambda u: (1 - u) ** -1 / 3 - 1, "brackets"),
        (lambda u: 1 / (1 - u) ** 1 / 3 - 1, "brackets"),
        (lambda u: 3 / (1 + u) ** 4, "density at u"),
        (lambda u: u ** (-1 / 3) - 1, "ZeroDivision"),
    ],
    "07.3": [
        (lambda p, u: int(math.log(1 - u, 1 - p)), "never 0"),
        (lambda p, u: 1 + round(math.log(1 - u, 1 - p)), "nearest integer"),
        (lambda p, u: 1 + int(math.log(1 - u, p)), "exchanged"),
        (lambda p, u: math.ceil(math.log(1 - u, 1 - p)), "u = 0"),
    ],
    "07.4": [
        (lambda r, low, high, u: min(max(-math.log(1 - u) / r, low), high), "Clipping"),
        (lambda r, low, high, u: low - math.log(1 - u) / r, "above high"),
        (lambda r, low, high, u: low + u * (high - low), "F(low)"),
        (lambda r, low, high, u: windowed(1 / r, low, high, u), "rate as the mean"),
    ],
    "07.5": [
        (halving(lambda entry, u: entry < u), "not greater than u"),
        (bisect.bisect_right, "a library's"),
        (lambda table, u: np.searchsorted(table, u, "right"), "a library's"),
        (lambda table, u: sum(entry <= u for entry in table), "about 10"),
        (stops_at_an_equal_entry, "should give"),
        (walks_from_a_guess, "half"),
    ],
}
