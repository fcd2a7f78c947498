"""Right and wrong answers for chapter 06."""

import math

import numpy as np
from scipy import stats

from coursekit import generators, randomness


def between_test(u):
    old, middle, new = u[: len(u) // 56 * 56].reshape(-1, 56).T[[0, 31, 55]]
    return stats.binom.cdf(((new - old) * (new - middle) < 0).sum(), len(new), 1 / 3)


def lenient_runs(bits):
    n, share, count = len(bits), bits.mean(), 1 + np.count_nonzero(np.diff(bits))
    spread = n * share * (1 - share)
    return 2 * stats.norm.sf(abs(count - 2 * spread) / (2 * spread**0.5))


def own(a, m, shift):
    return lambda seed: generators.from_function(
        lambda x: (a * x + 1) % m, seed, m=m >> shift, output=lambda x: x >> shift
    )


def wrong_modulus(seed):
    def step(x):
        return (6364136223846793005 * x + 1) % 2**64

    return generators.from_function(step, seed, m=2**64, output=lambda x: x >> 32)


def runs_without_abs(bits):
    n, variance = len(bits), bits.mean() * (1 - bits.mean())
    excess = 1 + np.count_nonzero(np.diff(bits)) - 2 * n * variance
    return math.erfc(excess / (2 * (2 * n) ** 0.5 * variance))


def by_z(factor):
    def test(u):
        old, middle, new = u[: len(u) // 56 * 56].reshape(-1, 56).T[[0, 31, 55]]
        z = (((new - old) * (new - middle) < 0).mean() - 1 / 3) / (2 / 9 / len(new)) ** 0.5
        return math.erfc(factor * abs(z) / 2**0.5)

    return test


RIGHT = {
    "06.1": [[1.0, 8]],
    "06.2": [lambda bits: randomness.runs(bits, 1)],
    "06.3": [np.tile([0, 1, 1, 0], 300)],
    "06.4": [own(6364136223846793005, 2**64, 32)],
    "06.5": [by_z(1), between_test],
}


WRONG = {
    "06.1": [
        ((4, 8), "√n"),
        ((1, 7), "changes) + 1"),
        ((1, 10), "continue"),
        ((1.94, 6), "leading zeros"),
    ],
    "06.2": [(lenient_runs, "2√n·π(1 − π)"), (runs_without_abs, "absolute value")],
    "06.3": [
        ([0, 1] * 500, "runs test rejects"),
        ([0, 1, 1] * 400, "Monobit rejects"),
        (np.random.default_rng(1).integers(2, size=1000), "not below 1e-6"),
        ([0, 0, 1, 1], "1,000"),
    ],
    "06.4": [
        (lambda seed: generators.named("kiss", seed), "a library's"),
        (np.random.default_rng, "a library's"),
        (lambda seed: generators.from_function(np.random.default_rng(seed).random), "a library's"),
        (own(69069, 2**32, 0), "birthday spacings"),
        (lambda seed: own(6364136223846793005, 2**64, 32)(1), "Each seed must give its own"),
        (wrong_modulus, "number of possible outputs"),
        (lambda seed: generators.from_function, "Return a generator"),
    ],
    "06.5": [
        (by_z(1.25), "not uniform"),
        (lambda u: randomness.order(u, 3), "examined together"),
        (
            lambda u: randomness.order(u[:4984].reshape(-1, 56)[:, [0, 24, 55]].ravel(), 3),
            "u[n − 24]",
        ),
        (lambda u: 0.0, "not uniform"),
        (lambda u: np.mean((u[55:] - u[:-55]) * (u[55:] - u[31:-24]) < 0), "not a p-value"),
    ],
}
