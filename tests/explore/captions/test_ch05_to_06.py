"""The numbers in the captions of chapters 05 and 06, against SciPy and the tests' definitions."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from coursekit import generators
from tests.support.captions import caption, each_setting, numbers

MASSES = {
    "a peak in the middle": [0.05, 0.05, 0.8, 0.05, 0.05],
    "a fine comb": [1.6 / 24, 0.4 / 24] * 12,
    "a slight slope": np.linspace(0.008, 0.012, 100),
    "truly uniform": [1],
}


@each_setting("binning", {"source": "a slight slope", "bins": 3}, {"bins": 5})
def test_binning(settings):
    source, bins, size, seed = settings.values()
    first, second = np.random.default_rng(seed).random((2, size))
    u = (np.cumsum(MASSES[source]).searchsorted(first) + second) / len(MASSES[source])
    outcome = stats.chisquare(np.histogram(u, bins, (0, 1))[0])
    text = caption("binning", **settings)
    count, statistic, usual = numbers(
        text, "With # bins the statistic is #. Its mean for uniform values is #."
    )
    assert (count, usual) == (bins, stats.chi2.mean(bins - 1))
    assert statistic.agrees(outcome.statistic)
    assert ("The test rejects" in text) == (outcome.pvalue < 0.05)


def experiments(scenario, bins, size, seed):
    """Return the observed and the expected counts of 4,000 experiments."""
    rng = np.random.default_rng(seed)
    if scenario == "overlapping pairs":
        x = rng.integers(bins, size=(4000, size + 1))
        pairs = x[:, 1:] * bins + x[:, :-1]
        return np.array([np.bincount(row, minlength=bins**2) for row in pairs]), None
    if scenario == "one value in five repeats":
        x, repeats = rng.integers(bins, size=(4000, size)), rng.random((4000, size)) < 1 / 5
        for i in range(1, size):
            x[:, i] = np.where(repeats[:, i], x[:, i - 1], x[:, i])
        return np.array([np.bincount(row, minlength=bins) for row in x]), None
    weights = (0.5 if scenario == "each cell half the last" else 1) ** np.arange(bins)
    observed = rng.multinomial(size, weights / weights.sum(), 4000)
    if scenario == "one parameter fitted":
        halves = np.hsplit(observed, [bins // 2])
        return observed, np.hstack([0 * x + x.mean(axis=1, keepdims=True) for x in halves])
    return observed, size * weights / weights.sum()


@each_setting(
    "false_alarms",
    {"bins": 10, "size": 30},
    {"scenario": "each cell half the last", "bins": 7},
    {"scenario": "overlapping pairs", "size": 1000},
    {"scenario": "one parameter fitted", "size": 1000},
)
def test_false_alarms(settings):
    p = stats.chisquare(*experiments(**settings), axis=1).pvalue
    text = caption("false_alarms", **settings)
    count, often, seldom = numbers(
        text, "Of # samples, the test rejects # at the level 5%, and # at the level 0.1%"
    )
    assert count == len(p)
    assert often.agrees((p < 0.05).mean())
    assert seldom.agrees((p < 0.001).mean())


@each_setting("power", {"slope": 0.025}, {"bins": 3}, {"slope": 0.025, "bins": 100, "level": 0.001})
def test_power(settings):
    slope, bins, level, _ = settings.values()
    text = caption("power", **settings)
    if slope == 0:
        assert text.startswith("With no defect")
        return
    edges = np.linspace(0, 1, bins + 1)
    masses = np.diff(edges + slope * (edges**2 - edges))
    critical, distance = stats.chi2.isf(level, bins - 1), bins * ((masses - 1 / bins) ** 2).sum()
    size = optimize.brentq(lambda n: stats.ncx2.sf(critical, bins - 1, n * distance) - 0.9, 9, 1e6)
    assert numbers(text, "about # values") == [float(f"{size:.2g}")]
    # The theory is an approximation, so check it by simulation too.
    samples = np.random.default_rng(1).multinomial(round(size), masses, 2000)
    caught = (stats.chisquare(samples, axis=1).pvalue < level).mean()
    assert abs(caught - 0.9) < 4 * math.sqrt(0.9 * 0.1 / 2000)


def outputs(name, seed, count):
    """The generators have their own tests, against published values. Here they only supply data."""
    generator = generators.named(name, int(seed))
    return generator.raw(count), generator.m


def as_bits(values, width):
    return (values[:, None] >> np.arange(width)[::-1] & 1).ravel()


def monobit(bits):
    return math.erfc(abs(2 * bits.sum() - len(bits)) / math.sqrt(2 * len(bits)))


def runs(bits):
    n, ones = len(bits), bits.mean()
    if abs(ones - 0.5) >= 2 / math.sqrt(n):
        return 0
    excess = 1 + np.count_nonzero(np.diff(bits)) - 2 * n * ones * (1 - ones)
    return math.erfc(abs(excess) / (2 * math.sqrt(2 * n) * ones * (1 - ones)))


def block_frequency(bits):
    ones = bits[: len(bits) // 128 * 128].reshape(-1, 128).sum(axis=1)
    return stats.chi2.sf(((ones - 64) ** 2 / 32).sum(), len(ones))


def cusum(bits):
    """Use the series for the chance that Brownian motion stays between -z and z."""
    z = abs(np.cumsum(2 * bits - 1)).max() / math.sqrt(len(bits))
    k = np.arange(2000)
    terms = (-1.0) ** k / (2 * k + 1) * np.exp(-((math.pi * (2 * k + 1) / z) ** 2) / 8)
    return 1 - 4 / math.pi * terms.sum()


def approximate_entropy(bits, m):
    ring = np.append(bits, bits[:m])
    patterns = np.convolve(ring, 2 ** np.arange(m + 1), "valid")
    entropy = stats.entropy(np.bincount(patterns)) - stats.entropy(np.bincount(patterns // 2))
    return stats.chi2.sf(2 * len(bits) * (math.log(2) - entropy), 2**m)


def bit_tests(values, width):
    """Return five tests from NIST's Special Publication 800-22, each ready to run."""
    bits = as_bits(values[: 10**6 // width], width)
    m = min(8, int(math.log2(len(values) * width)) - 7)
    return {
        "monobit": lambda: monobit(bits),
        "runs": lambda: runs(bits),
        "block frequency": lambda: block_frequency(bits),
        "cusum": lambda: cusum(bits),
        "approximate entropy": lambda: approximate_entropy(bits, m),
    }


@each_setting(
    "pvalues",
    {"generator": "mt19937", "bits": 33},
    {"generator": "randu", "test": "approximate entropy"},
    {"generator": "randu", "seeds": "odd or even"},
    *({"generator": "randu", "bits": bits} for bits in (2, 3)),
    *({"test": test} for test in ("runs", "block frequency", "cusum")),
)
def test_pvalues(settings):
    name, test, width, size, kind, seed = settings.values()
    seeds = np.random.default_rng(seed).integers(1, 2**31 - 2, size=100) | (kind == "odd")
    p = np.array([bit_tests(outputs(name, x, size)[0], width)[test]() for x in seeds])
    uniform = stats.chisquare(np.histogram(p, 10, (0, 1))[0]).pvalue
    text = caption("pvalues", **settings)
    assert numbers(text, "# of # seeds") == [(p < 0.01).sum(), 100]
    if uniform < 1e-6:
        assert text.endswith("p < 0.000001.")
    else:
        assert numbers(text, "gives p = #.")[0].agrees(uniform)


def serial(u, dim, most):
    tuples = u[: len(u) // dim * dim].reshape(-1, dim)
    bins = min(most, int((len(tuples) / 10) ** (1 / dim)))
    return stats.chisquare(np.histogramdd(tuples, bins, [(0, 1)] * dim)[0].ravel()).pvalue


def order(u):
    orderings = np.argsort(u.reshape(-1, 4), kind="stable") @ 4 ** np.arange(4)
    counts = np.unique(orderings, return_counts=True)[1]
    return stats.chisquare(np.pad(counts, (0, 24 - len(counts)))).pvalue


def gap(u):
    gaps = np.diff(np.flatnonzero(u < 0.1), prepend=-1)
    if len(gaps) < 50:
        return stats.binom.cdf(len(gaps), len(u), 0.1)
    last = max(k for k in range(1, 200) if len(gaps) * stats.geom.pmf(k, 0.1) >= 5) + 1
    expected = -len(gaps) * np.diff(stats.geom.sf(np.arange(last), 0.1), append=0)
    return stats.chisquare(
        np.bincount(gaps.clip(max=last), minlength=last + 1)[1:], expected
    ).pvalue


def birthday_spacings(u):
    pairs = u[:40_000].reshape(-1, 2)
    side = int(math.sqrt(len(pairs) ** 3 / 16))
    spacings = np.diff(np.sort((pairs * side).astype(int) @ [side, 1]))
    repeats = len(spacings) - len(set(spacings.tolist()))
    return stats.poisson.sf(repeats - 1, len(pairs) ** 3 / (4 * side**2))


def failures(name, seed, size):
    """Count the tests with p < 1e-6, and the tests of fit with p > 1 - 1e-6."""
    values, m = outputs(name, seed, size)
    u, width = values / m, (m - 1).bit_length()
    if name == "middle-square":  # its modulus is no power of 2, so only two leading bits are read
        values, width = (4 * u).astype(int), 2
    p = {test: run() for test, run in bit_tests(values, width).items()}
    fits = [serial(u, 1, 100), serial(u, 2, 30), serial(u, 3, 20), order(u), gap(u)]
    fits += [stats.kstest(u, "uniform", method="asymp").pvalue]
    fits += [p["block frequency"], p["cusum"], p["approximate entropy"]]
    z = 12 * np.mean((u[1:] - 0.5) * (u[:-1] - 0.5)) * math.sqrt(size - 1)
    others = [2 * stats.norm.sf(abs(z)), birthday_spacings(u), p["monobit"], p["runs"]]
    others += [stats.poisson.sf(size - len(np.unique(u)) - 1, size**2 / 2**25)]  # the resolution
    return sum(x < 1e-6 for x in fits + others) + sum(x > 1 - 1e-6 for x in fits)


@each_setting("report_cards", {"size": 3000}, {"size": 30_000})
def test_report_cards(settings):
    names = ("middle-square", "randu", "minstd", "mt19937")
    text = caption("report_cards", **settings)
    found = numbers(text, ", ".join(f"{name} #" for name in names))
    assert found == [failures(name, settings["seed"], settings["size"]) for name in names]


@pytest.mark.parametrize("size", [1000, 10_000])
def test_report_cards_of_good_generators_and_of_a_small_modulus(size):
    text = caption("report_cards", group="combined and modern", size=size)
    assert "lecuyer88 0, kiss 0, mrg32k3a 0, pcg64 0." in text
    text = caption("report_cards", group="simple and fast", size=size)
    assert numbers(text, "below 1/# was added to each value of randu16.") == [2**15]
