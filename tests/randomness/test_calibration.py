"""Each test is tested twice: it is fair to a good source, and catches the defect it is for."""

import numpy as np
import pytest
from scipy import stats

from coursekit import generators
from coursekit import randomness as r

RUNS = 2000


def words(u):
    return (u * 2**16).astype(np.int64)


def coins(u):
    return (u < 0.5).astype(int)


def sticky(u, chance):
    """Now and then repeat the value before."""
    repeat = np.random.default_rng(2).random(len(u)) < chance
    return u[np.maximum.accumulate(np.where(repeat, 0, np.arange(len(u))))]


def drifting(u):
    """Too many ones, and then too few: fair overall."""
    return np.where(u < np.where(np.arange(len(u)) < len(u) / 2, 0.6, 0.4), 0.25, 0.75)


def echoing(u):
    """Every fourth coin is the sum of the three before: fair singly and in pairs."""
    rows = coins(u).reshape(-1, 4)
    rows[:, 3] = rows[:, :3].sum(axis=1) % 2
    return 0.75 - rows.ravel() / 2


def sorted_triples(u):
    return np.sort(u[:9999].reshape(-1, 3), axis=1).ravel()


def instead(name):
    return lambda u: generators.named(name, 12345).random(4 * len(u))


def die(u):
    return r.chi_square(np.histogram(u, [0, 0.1, 0.3, 0.6, 1])[0], len(u) * np.arange(1, 5) / 10)


# The test on a good source; the same on a damaged one, if it differs; and the damage.
CASES = {
    "chi_square": (die, None, lambda u: u**1.1),
    "uniformity": (lambda u: r.uniformity(u, 20), None, lambda u: u**1.1),
    "kolmogorov_smirnov": (r.kolmogorov_smirnov, None, lambda u: u**1.1),
    "pairs": (lambda u: r.serial(u, 2, 8), None, lambda u: sticky(u, 0.1)),
    "triples": (lambda u: r.serial(u, 3, 6), lambda u: r.serial(u, 3, 12), instead("randu")),
    "order": (lambda u: r.order(u, 4), lambda u: r.order(u, 3), sorted_triples),
    "autocorrelation": (
        lambda u: r.autocorrelation(u, 3),
        r.autocorrelation,
        lambda u: sticky(u, 0.1),
    ),
    "gap": (lambda u: r.gap(u, 0.3, 0.4), None, lambda u: sticky(u, 0.1)),
    "monobit": (lambda u: r.monobit(words(u), 16), None, lambda u: u**1.2),
    "runs": (
        lambda u: r.runs(words(u), 16),
        lambda u: r.runs(coins(u), 1),
        lambda u: sticky(u, 0.1),
    ),
    "block_frequency": (
        lambda u: r.block_frequency(words(u), 16, 128),
        lambda u: r.block_frequency(coins(u), 1, 128),
        drifting,
    ),
    "cusum": (lambda u: r.cusum(words(u), 16), lambda u: r.cusum(coins(u), 1), drifting),
    "approximate_entropy": (
        lambda u: r.approximate_entropy(words(u), 16, 5),
        lambda u: r.approximate_entropy(coins(u), 1, 3),
        echoing,
    ),
    "pvalue_uniformity": (r.pvalue_uniformity, None, lambda u: u**1.1),
}


def assert_rate(hits, rate):
    assert stats.binomtest(int(hits), RUNS, rate).pvalue > 1e-4, (hits / RUNS, rate)


@pytest.mark.parametrize("name", CASES)
def test_false_alarms_come_at_the_nominal_rate(name):
    test = CASES[name][0]
    p = np.array([test(np.random.default_rng(seed).random(6000)).pvalue for seed in range(RUNS)])
    for level in (0.01, 0.05, 0.5):
        assert_rate((p < level).sum(), level)


@pytest.mark.parametrize("name", CASES)
def test_the_defect_is_caught(name):
    usual, special, damage = CASES[name]
    u = np.random.default_rng(1).random(20_000)
    assert (special or usual)(damage(u)).pvalue < 1e-6
    assert (special or usual)(u if name != "triples" else instead("pcg64")(u)).pvalue > 1e-4


@pytest.mark.parametrize("dim", [2, 3])
def test_birthday_spacings_false_alarms(dim):
    samples = (np.random.default_rng(seed).random(6000) for seed in range(RUNS))
    p = np.array([r.birthday_spacings(u, dim).pvalue for u in samples])
    # The count is discrete, so only some levels can be reached: P(Y ≥ 5), P(Y ≥ 8) and P(Y ≥ 10).
    for level in stats.poisson(4).sf([4, 7, 9]):
        assert_rate((p < 1.05 * level).sum(), level)


@pytest.mark.parametrize("name", ["minstd", "randu"])
def test_birthday_spacings_catches_a_lattice(name):
    assert r.birthday_spacings(generators.named(name, 12345).random(40_000)).pvalue < 1e-50
