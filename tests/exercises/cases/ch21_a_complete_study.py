"""Right and wrong answers for chapter 21."""

import numpy as np


def distance(x, mean):
    shares, steps = 1 - np.exp(-np.sort(x) / mean), np.arange(len(x) + 1) / len(x)
    return max((shares - steps[:-1]).max(), (steps[1:] - shares).max())


def bootstrap(refit, sign=1, size=None):
    def pvalue(x, rng):
        samples, own = rng.exponential(x.mean(), (60, size or len(x))), distance(x, x.mean())
        found = np.array([distance(y, (y if refit else x).mean()) for y in samples])
        return np.mean(sign * found > sign * own)

    return pvalue


RIGHT = {
    "21.1": [lambda x: (np.mean(np.log(x)), np.std(np.log(x), ddof=1))],
    "21.2": [bootstrap(True)],
    "21.3": [lambda x, rng: list(rng.choice(x, len(x)))],
    "21.4": [205],
}


WRONG = {
    "21.1": [
        (lambda x: np.log([x.mean(), x.std()]), "logarithms first"),
        (lambda x: (np.log10(x).mean(), np.log10(x).std()), "natural"),
        (lambda x: (np.log(x).mean(), np.log(x).var()), "not a variance"),
        (lambda x: (np.log(x).std(), np.log(x).mean()), "μ first"),
    ],
    "21.2": [
        (bootstrap(False), "its own fit"),
        (bootstrap(True, -1), "that are larger"),
        (bootstrap(True, size=30), "same size as x"),
        (lambda x, rng: 0.5, "not uniform"),
    ],
    "21.3": [
        (lambda x, rng: rng.integers(len(x), size=len(x)), "measured values"),
        (lambda x, rng: rng.permutation(x), "replacement"),
        (lambda x, rng: x[rng.integers(len(x) - 1, size=len(x))], "the last value"),
        (lambda x, rng: x[rng.integers(1, len(x), size=len(x))], "the first value"),
        (lambda x, rng: rng.choice(np.unique(x), len(x)), "probability 3/4"),
    ],
    "21.4": [
        (206, "nearest"),
        (230, "M/M/1"),
        (208.3, "service itself"),
        (213, "variance + mean²"),
        (0.2, "per millisecond"),
        (150, "is 19 ms"),
        (300, "load is below 1"),
    ],
}
