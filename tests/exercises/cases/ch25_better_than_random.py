"""Right and wrong answers for chapter 25."""

import math

import numpy as np
from scipy import stats

from coursekit import estimation, variates


def by_scipy(values):
    means = values.mean(axis=1)
    return stats.t.interval(0.95, len(means) - 1, means.mean(), stats.sem(means))


def mirrored(i, base, order=-1):
    digits = np.base_repr(i, base)[::order]
    return int(digits, base) / base ** len(digits)


def by_logarithm(i, base):
    places = range(int(math.log(i, base)) + 1 if i else 0)
    return sum(i // base**k % base / base ** (k + 1) for k in places)


def with_z(values):
    means = values.mean(axis=1)
    return means.mean() - 1.96 * stats.sem(means), means.mean() + 1.96 * stats.sem(means)


RIGHT = {
    "25.1": [1e6],
    "25.2": [mirrored],
    "25.3": [by_scipy],
    "25.4": [lambda u, v, r: variates.gaussian_copula([[u, v]], [[1, r], [r, 1]])[0, 1]],
}

WRONG = {
    "25.1": [(10_000, "this gain"), (100, "both variances"), (5000, "variance")],
    "25.2": [
        (lambda i, base: mirrored(i, base, 1), "come first"),
        (lambda i, base: mirrored(i, 2), "base 2"),
        (by_logarithm, "should give"),
    ],
    "25.3": [
        (lambda x: estimation.mean_interval(x.ravel()), "not independent"),
        (lambda x: estimation.mean_interval(x.mean(axis=0)), "each row"),
        (with_z, "Student"),
    ],
    "25.4": [
        (lambda u, v, r: r * u + (1 - r) * v, "not uniform"),
        (lambda u, v, r: stats.norm.cdf(stats.norm.ppf([u, v]) @ [r, 1 - r]), "variance"),
        (lambda u, v, r: RIGHT["25.4"][0](v, u, r), "swapped"),
    ],
}
