"""Right and wrong answers for chapter 07."""

import bisect
import math

import numpy as np
from scipy import stats


def windowed(rate, low, high, u):
    return stats.truncexpon._ppf(1 - u, rate * (high - low)) / rate + low


RIGHT = {
    "07.1": [np.array([0, 2, 2, 3])],
    "07.2": [lambda u: np.expm1(-np.log1p(-u) / 3)],
    "07.3": [lambda p, u: max(1, np.ceil(np.log(1 - u) / np.log(1 - p)))],
    "07.4": [windowed],
    "07.5": [bisect.bisect_right],
}


WRONG = {
    "07.1": [([0, 1, 2, 3], "border"), ([1, 3, 3, 4], "0 to 3"), ([0, 2, 3, 3], "0.62")],
    "07.2": [
        (lambda u: (1 - u) ** (-1 / 3), "start at 0"),
        (lambda u: (1 - u) ** (-1 / 4) - 1, "integral"),
        (lambda u: 1 - (1 + u) ** -3, "That is F"),
        (lambda u: (1 - u) ** (1 / 3) - 1, "negative"),
        (lambda u: u ** (-1 / 3) - 1, "ZeroDivision"),
    ],
    "07.3": [
        (lambda p, u: int(math.log(1 - u, 1 - p)), "never 0"),
        (lambda p, u: 1 + round(math.log(1 - u, 1 - p)), "by a half"),
        (lambda p, u: 1 + int(math.log(1 - u, p)), "and not p"),
        (lambda p, u: math.ceil(math.log(1 - u, 1 - p)), "u = 0"),
    ],
    "07.4": [
        (lambda r, low, high, u: min(max(-math.log(1 - u) / r, low), high), "Clipping"),
        (lambda r, low, high, u: low - math.log(1 - u) / r, "They run from"),
        (lambda r, low, high, u: low + u * (high - low), "F(low)"),
    ],
    "07.5": [
        (bisect.bisect_left, "not above it"),
        (lambda table, u: sum(entry <= u for entry in table), "ten would do"),
    ],
}
