"""Right and wrong answers for chapter 26."""

import itertools
import math

import numpy as np


def weight(path, p, q):
    return np.where(np.diff(path) > 0, p / q, (1 - p) / (1 - q)).prod()


def variances(shares, n):
    return (1 / np.array(shares) - 1) / n


RIGHT = {
    "26.1": [lambda p, c: next(n for n in itertools.count(1) if 1 - p**n >= c)],
    "26.2": [3.8e8, 4e8, 384_145_498],
    "26.3": [weight],
    "26.4": [lambda shares, n: np.sqrt(np.expm1(np.log1p(variances(shares, n)).sum()))],
}

WRONG = {
    "26.1": [
        (lambda p, c: int(math.log(1 - c) / math.log(p)), "Round up"),
        (lambda p, c: math.ceil(math.log((1 - c) / 2) / math.log(p)), "one side"),
    ],
    "26.2": [(1e8, "1.96 of them"), (1.96e8, "squared"), (384, "events"), (1e6, "solve")],
    "26.3": [
        (lambda path, p, q: weight(path, q, p), "upside down"),
        (lambda path, p, q: (p / q) ** (np.diff(path) > 0).sum(), "steps down"),
    ],
    "26.4": [
        (lambda shares, n: variances(shares, n).sum() ** 0.5, "only if n is large"),
        (lambda shares, n: (1 + variances(shares, n)).prod() - 1, "root"),
    ],
}
