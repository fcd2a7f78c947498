"""Right and wrong answers for chapter 05."""

import numpy as np
from scipy import special, stats

from coursekit import randomness


def pair_test(overlap, ddof=0):
    def answer(u):
        counts = randomness.cell_counts(u, 2, 4, overlap=overlap).ravel()
        statistic = ((counts - counts.mean()) ** 2).sum() / counts.mean()
        return special.chdtrc(15 - ddof, statistic)

    return answer


def sum_of_bins(u):
    bins = (4 * u).astype(int)
    counts = np.bincount((bins[0::2] + bins[1::2]) % 4, minlength=4)
    return special.chdtrc(3, ((counts - 125) ** 2).sum() / 125)


RIGHT = {
    "05.1": [[1.5, 2.0]],
    "05.2": [lambda counts, law: stats.chisquare(counts, counts.sum() * law)],
    "05.3": [lambda size, rng: (rng.integers(10, size=size) + rng.random(size) ** 2) / 10],
    "05.4": [(33.1, 0.025), ("33%", "0.025 %"), (0.33, 1 - 0.99 ** (1 / 40))],
    "05.5": [
        pair_test(overlap=False),
        lambda u: randomness.serial(u, 2, 4),
        lambda u: pair_test(overlap=False)(u[1:]),
    ],
}


WRONG = {
    "05.1": [
        ((6.5, 2), "not equally likely"),
        ((1.5, 3), "(number of cells) − 1"),
        ((1.39, 2), "not by the observed"),
        ((50, 2), "each squared difference"),
        ((0.015, 2), "not fractions"),
    ],
    "05.2": [
        (lambda counts, law: stats.chisquare(counts / counts.sum(), law), "Fractions lose"),
        (lambda counts, law: stats.chisquare(counts, counts.sum() * law, -1), "degrees of freedom"),
        (lambda counts, law: 1 - stats.chisquare(counts, counts.sum() * law).pvalue, "upper tail"),
    ],
    "05.3": [
        (lambda size, rng: rng.random(size), "not below 1e-6"),
        (lambda size, rng: rng.random(size) ** 2, "10 bins rejects"),
        (
            lambda size, rng: np.repeat(rng.integers(10, size=size // 2) + 0.5, 2) / 10,
            "independently",
        ),
        (lambda size, rng: (rng.integers(10, size=10_000) + 0.5) / 10, "size = 1000"),
        (lambda size, rng: (np.arange(size) % 10 + 0.5) / 10, "too well"),
        (lambda size, rng: rng.integers(10, size=size), "[0, 1)"),
    ],
    "05.4": [
        ((0.4, 0.00025), "twice"),
        ((0.33, 0.01), "and not 0.01"),
        ((33.1, 0.00025), "both as percentages"),
        ((0.33, 0.025), "both as percentages"),
        ((0.33, 0.0003), "two significant digits"),
    ],
    "05.5": [
        (pair_test(overlap=True), "used twice"),
        (pair_test(overlap=False, ddof=6), "degrees of freedom"),
        (lambda u: randomness.uniformity(u[::2], 16), "misses a source"),
        (lambda u: 1 - pair_test(overlap=False)(u), "lower tail"),
        (lambda u: pair_test(overlap=False)(u.reshape(2, -1).T.ravel()), "500 places apart"),
        (sum_of_bins, "all 16 cells"),
        (lambda u: randomness.autocorrelation(u, lag=1), "all 16 cells"),
        (lambda u: randomness.serial(u, 2, 4).statistic, "the statistic"),
    ],
}
