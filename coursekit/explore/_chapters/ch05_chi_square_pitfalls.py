"""Explorers of the χ² test: its bins, its false alarms and its power."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, randomness
from coursekit._arrays import with_repeats
from coursekit._drawing.style import BLUE, ORANGE, RED, plain_log
from coursekit._types import Floats, Integers
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import decimals, p_value, percent, significant

# The mass of each of some equal parts of [0, 1), within which values are uniform.
_SOURCES = {
    "a peak in the middle": np.array([0.05, 0.05, 0.8, 0.05, 0.05]),
    "a fine comb": np.tile([1.6, 0.4], 12) / 24,
    "a slight slope": np.linspace(0.8, 1.2, 100) / 100,
    "truly uniform": np.ones(1),
}
_MOST_BINS, _SMALLEST_SHOWN = 48, 1e-12
_EXPERIMENTS = 4000


def binning(
    source: str = "a peak in the middle", bins: int = 2, size: int = 1000, seed: int = 1
) -> Explorer:
    """Test one sample for uniformity with any number of bins.

    Examples
    --------
    >>> binning(bins=5).message
    'With 5 bins the statistic is ... The test rejects at the level 5%.'
    """
    controls = {
        "source": Choice("source", list(_SOURCES), source),
        "bins": Slider("bins", 2, _MOST_BINS, bins),
        "size": Scale("values", [100, 300, 1000, 3000, 10_000], size),
        "seed": Seed(seed),
    }
    return Explorer(_draw_binning, controls, panels=2)


def _draw_binning(left: Axes, right: Axes, source: str, bins: int, size: int, seed: int) -> str:
    rng, masses = np.random.default_rng(seed), _SOURCES[source]
    u = (rng.choice(len(masses), size, p=masses) + rng.random(size)) / len(masses)
    outcome = randomness.uniformity(u, bins)
    observed = randomness.cell_counts(u, 1, bins)
    title = p_value(outcome.pvalue)
    plots.counts(observed, np.full(bins, size / bins), xlabel="bin", title=title, ax=left)

    every = range(2, _MOST_BINS + 1)
    ordered = np.sort(u)  # then a search for each edge counts the values, however many there are
    counts = [np.diff(ordered.searchsorted(np.arange(k + 1) / k)) for k in every]
    p = np.array([_pvalues(row, np.full(len(row), size / len(row))) for row in counts])
    p = p.clip(_SMALLEST_SHOWN)
    right.semilogy(np.compress(p >= 0.05, every), p[p >= 0.05], "o", markersize=4, color=BLUE)
    right.plot(np.compress(p < 0.05, every), p[p < 0.05], "X", markersize=6, color=RED, mew=0)
    right.plot(bins, p[bins - 2], "D", color=ORANGE, markeredgecolor="black", markersize=8)
    right.axhline(0.05, **plots.THEORY)
    right.set(xlabel="number of bins", ylabel="p-value", ylim=(_SMALLEST_SHOWN / 5, 5))
    right.set_title("all numbers of bins (× is below 5%)")
    right.set_yticks([1, 1e-4, 1e-8, _SMALLEST_SHOWN], ["1", "1e-4", "1e-8", "smaller"])
    right.minorticks_off()
    verdict = "rejects" if outcome.pvalue < 0.05 else "does not reject"
    return (
        f"With {bins} bins the statistic is {decimals(outcome.statistic, 1)}. Its mean for uniform "
        f"values is {outcome.dof}. The test {verdict} at the level 5%."
    )


def _pvalues(observed: Integers, expected: Floats) -> Floats:
    """Run the plain χ² test on each row at once."""
    from scipy.special import chdtrc  # slow to load

    # A fitted cell can expect nothing, and then holds nothing.
    statistics = ((observed - expected) ** 2 / np.maximum(expected, 1e-300)).sum(axis=-1)
    return chdtrc(observed.shape[-1] - 1, statistics)


def _count_rows(cells: Integers, number: int) -> Floats:
    """Test each row of cell numbers as if they were independent and equally likely."""
    apart = cells + number * np.arange(len(cells))[:, None]
    observed = np.bincount(apart.ravel(), minlength=number * len(cells)).reshape(-1, number)
    return _pvalues(observed, np.full(number, cells.shape[1] / number))


def _equal(rng: np.random.Generator, cells: int, size: int) -> Floats:
    masses = np.full(cells, 1 / cells)
    return _pvalues(rng.multinomial(size, masses, _EXPERIMENTS), size * masses)


def _thin(rng: np.random.Generator, cells: int, size: int) -> Floats:
    masses = 0.5 ** np.arange(cells)
    masses /= masses.sum()
    return _pvalues(rng.multinomial(size, masses, _EXPERIMENTS), size * masses)


def _fitted(rng: np.random.Generator, cells: int, size: int) -> Floats:
    observed, half = rng.multinomial(size, np.full(cells, 1 / cells), _EXPERIMENTS), cells // 2
    # The parameter is the weight of the left half, and its estimate is the share found there.
    low, high = observed[:, :half].mean(axis=1), observed[:, half:].mean(axis=1)
    return _pvalues(observed, np.where(np.arange(cells) < half, low[:, None], high[:, None]))


def _sticky(rng: np.random.Generator, cells: int, size: int) -> Floats:
    values = rng.integers(cells, size=(_EXPERIMENTS, size))
    return _count_rows(with_repeats(values, 0.2, rng), cells)


def _overlapping(rng: np.random.Generator, cells: int, size: int) -> Floats:
    values = rng.integers(cells, size=(_EXPERIMENTS, size + 1))
    return _count_rows(cells * values[:, :-1] + values[:, 1:], cells**2)


_SCENARIOS: dict[str, Callable[[np.random.Generator, int, int], Floats]] = {
    "equal cells": _equal,
    "each cell half the last": _thin,
    "one parameter fitted": _fitted,
    "one value in five repeats": _sticky,
    "overlapping pairs": _overlapping,
}


def false_alarms(
    scenario: str = "equal cells", bins: int = 4, size: int = 300, seed: int = 1
) -> Explorer:
    """Measure how often the χ² test rejects the true distribution, if an assumption is false.

    Examples
    --------
    >>> false_alarms("overlapping pairs").message
    'Of 4,000 samples, the test rejects 7...'
    """
    controls = {
        "scenario": Choice("scenario", list(_SCENARIOS), scenario),
        "bins": Slider("bins", 3, 16, bins),
        "size": Scale("values", [10, 30, 100, 300, 1000], size),
        "seed": Seed(seed),
    }
    return Explorer(_draw_false_alarms, controls, panels=2)


def _draw_false_alarms(
    left: Axes, right: Axes, scenario: str, bins: int, size: int, seed: int
) -> str:
    p = np.sort(_SCENARIOS[scenario](np.random.default_rng(seed), bins, size))
    plots.pvalues(p, bins=20, title=scenario, ax=left)
    levels = np.linspace(0, 10, 201)
    right.plot(levels, 100 * p.searchsorted(levels / 100, "right") / len(p), **plots.SIMULATION)
    right.plot(levels, levels, label="a correct test", **plots.THEORY)
    right.set(
        xlabel="level of the test (%)", ylabel="false alarms (%)", xlim=(0, 10), ylim=(0, None)
    )
    right.legend(loc="upper left")
    return (
        f"Of {len(p):,} samples, the test rejects {percent((p < 0.05).mean(), 1)} at the level 5%, "
        f"and {percent((p < 0.001).mean(), 2)} at the level 0.1%."
    )


def power(slope: float = 0.1, bins: int = 10, level: float = 0.05, seed: int = 1) -> Explorer:
    """Plot the power of the χ² test against the sample size, for a density that is tilted.

    The density is 1 + slope × (2u - 1), which rises from 1 - slope to 1 + slope. Its derivative is
    therefore twice the argument ``slope``, and the control for that argument is labelled "tilt".

    Examples
    --------
    >>> power(slope=0).message
    'With no defect, every rejection is a false alarm.'
    """
    controls = {
        "slope": Slider("tilt", 0, 0.4, slope, step=0.025),
        "bins": Scale("bins", [2, 3, 5, 10, 20, 50, 100], bins),
        "level": Scale("level", [0.001, 0.01, 0.05, 0.1], level),
        "seed": Seed(seed),
    }
    return Explorer(_draw_power, controls, panels=2)


def _draw_power(left: Axes, right: Axes, slope: float, bins: int, level: float, seed: int) -> str:
    from scipy.special import chdtri, chndtr, chndtrinc  # slow to load

    heights = 1 + slope * (2 * (np.arange(bins) + 0.5) / bins - 1)
    left.stairs(heights, np.linspace(0, 1, bins + 1), fill=True, color=BLUE)
    left.axhline(1, **plots.THEORY)
    left.set(xlim=(0, 1), ylim=(0, 1.5), xlabel="value", ylabel="mean density in each bin")
    left.set_title(f"density from {1 - slope:g} to {1 + slope:g}")

    rng, masses = np.random.default_rng(seed), heights / bins
    sizes = np.geomspace(100, 300_000, 15).astype(int)
    caught = [
        (_pvalues(rng.multinomial(n, masses, 300), np.full(bins, n / bins)) < level).mean()
        for n in sizes
    ]
    # Under a defect the statistic is nearly noncentral χ², with its mean raised by n Σ (p - q)²/q.
    critical = chdtri(bins - 1, level)
    rise_per_value = np.mean((heights - 1) ** 2)
    grid = np.geomspace(100, 300_000, 400)
    theory = 1 - chndtr(critical, bins - 1, grid * rise_per_value)
    right.semilogx(sizes, caught, "o", color=BLUE, markersize=5, label="simulation")
    right.plot(grid, theory, label="theory", **plots.THEORY)
    plain_log(right.xaxis)
    right.set(xlabel="values in the sample", ylabel="fraction rejected (power)", ylim=(-0.03, 1.03))
    right.legend(loc="best")
    if slope < 1e-9:
        return "With no defect, every rejection is a false alarm."
    # Find the rise that leaves a chance of 0.1 below the critical value. The theory is an
    # approximation, so the caption gives only two digits.
    needed = chndtrinc(critical, bins - 1, 0.1) / rise_per_value
    values = significant(needed, 2)
    return f"To detect this defect 90% of the time, the test needs about {values} values."
