"""Right and wrong answers for chapter 26."""

import itertools
import math

import numpy as np


def weight(path, p, q):
    return np.where(np.diff(path) > 0, p / q, (1 - p) / (1 - q)).prod()


def counted_from_one(path, p, q):
    ups = (len(path) + path[-1] - 2) // 2
    return (p / q) ** ups * ((1 - p) / (1 - q)) ** (len(path) - 1 - ups)


def variances(shares, n):
    return (1 / np.array(shares) - 1) / n


RIGHT = {
    "26.1": [
        lambda p, c: next(n for n in itertools.count(1) if 1 - p**n >= c),
        lambda p, c: math.ceil(math.log1p(-c) / math.log(p)),
    ],
    "26.2": [3.8e8, 4e8, 384_145_498],
    "26.3": [weight],
    "26.4": [lambda shares, n: np.sqrt(np.expm1(np.log1p(variances(shares, n)).sum()))],
}

WRONG = {
    "26.1": [
        (lambda p, c: int(math.log(1 - c) / math.log(p)), "Round up"),
        (lambda p, c: math.ceil(math.log((1 - c) / 2) / math.log(p)), "one side"),
        (lambda p, c: int(math.log(1 - c) / math.log(p)) + 1, "exactly equal"),
        (lambda p, c: next(n for n in itertools.count(2) if 1 - p**n >= c), "should give 1"),
    ],
    "26.2": [(1e8, "1.96 standard errors"), (1.96e8, "squared"), (384, "events"), (1e6, "solve")],
    "26.3": [
        (lambda path, p, q: weight(path, q, p), "inverted"),
        (counted_from_one, "start at 1"),
        (lambda path, p, q: weight([1, *path[1:]], p, q), "should give"),
        (lambda path, p, q: weight(path, p, q) * (path[-1] > 0), "ends at 0"),
        (lambda path, p, q: (p / q) ** (np.diff(path) > 0).sum(), "steps down"),
    ],
    "26.4": [
        (lambda shares, n: variances(shares, n).sum() ** 0.5, "only if n is large"),
        (lambda shares, n: (1 + variances(shares, n)).prod() - 1, "root"),
        (lambda shares, n: RIGHT["26.4"][0](shares, n) * np.prod(shares), "by the mean"),
    ],
}
