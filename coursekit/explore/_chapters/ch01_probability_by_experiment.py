"""Explorers of the law of large numbers and the central limit theorem."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from coursekit import estimation, plots
from coursekit._drawing.style import plain_log
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import counted, ends, significant

_POWER_LAW, _RARE_EVENT = "power law", "rare event (1 in 50)"
_LIGHT_TAILS = ("normal", "exponential", "uniform", _RARE_EVENT)
# In these names and in the argument `alpha`, the number is the exponent of the density. The tail
# index, which is the chapter's α, is 1 less.
_EXPONENTS = {f"power law, α = {exponent:g}": exponent for exponent in (6, 3.5, 2.5, 1.5)}
_RUNS, _SUMS = 5, 4000


class _Distributions(Choice):
    """The list of distributions for `sums`, which shows each power law by its tail index."""

    def __init__(self, value: str) -> None:
        shown = {name: name for name in _LIGHT_TAILS}
        shown |= {f"Pareto, tail index {power - 1:g}": name for name, power in _EXPONENTS.items()}
        super().__init__("distribution", list(shown.values()), value)
        self._field.options = list(shown.items())
        self._field.value = value


def _sample(
    name: str, exponent: float, shape: tuple[int, int], seed: int
) -> tuple[Floats, float, float]:
    """Return values of a distribution, with its mean and its variance, which may be infinite."""
    rng = np.random.default_rng(seed)
    if name == "normal":
        return rng.normal(size=shape), 0, 1
    if name == "exponential":
        return rng.exponential(size=shape), 1, 1
    u = rng.random(shape)
    if name == "uniform":
        return u, 1 / 2, 1 / 12
    if name == _RARE_EVENT:
        return (u < 0.02).astype(float), 0.02, 0.02 * 0.98
    tail_index = exponent - 1
    mean = tail_index / (tail_index - 1) if tail_index > 1 else math.inf
    variance = tail_index / (tail_index - 2) - mean**2 if tail_index > 2 else math.inf
    return (1 - u) ** (-1 / tail_index), mean, variance


def _spelled(moment: float) -> str:
    return "infinite" if math.isinf(moment) else significant(moment)


def running_mean(
    law: str = "power law", alpha: float = 6, size: int = 10_000, seed: int = 1
) -> Explorer:
    """Follow the running mean and variance of five samples, by distribution and weight of tail.

    Parameters
    ----------
    law : str
        The distribution. "power law" is the Pareto distribution.
    alpha : float
        The exponent of the power law's density, which falls as x^-alpha. The tail index, which
        chapter 01 calls α, is ``alpha - 1``.

    Examples
    --------
    >>> running_mean(alpha=2.5).message
    'The true mean is 3 and the true variance is infinite. ...'
    """
    controls = {
        "law": Choice("distribution", [_POWER_LAW, *_LIGHT_TAILS], law),
        "alpha": Slider("exponent α + 1", 1.5, 6, alpha, step=0.25),
        "size": Scale("values", [100, 1000, 10_000, 100_000], size),
        "seed": Seed(seed),
    }
    return Explorer(_draw_running_mean, controls, panels=2)


def _draw_running_mean(
    left: Axes, right: Axes, law: str, alpha: float, size: int, seed: int
) -> str:
    samples, mean, variance = _sample(law, alpha, (_RUNS, size), seed)
    n = np.unique(np.geomspace(10, size, 300).round().astype(int))
    moments = np.array([[row[n - 1] for row in estimation.running_moments(x)] for x in samples])
    for i, (ax, name, exact) in enumerate([(left, "mean", mean), (right, "variance", variance)]):
        ax.semilogx(n, moments[:, i].T, linewidth=1, alpha=0.8, **plots.SIMULATION)
        plain_log(ax.xaxis)
        if math.isinf(exact):
            ax.set_yscale("log")
            plain_log(ax.yaxis)
        else:
            ax.axhline(exact, **plots.THEORY)
        ax.set(xlabel="sample size n", ylabel=f"sample {name}")
        ax.set_title(f"true {name}: {_spelled(exact)}")
    lowest, highest = ends(moments[:, 0, -1].min(), moments[:, 0, -1].max())
    if law == _POWER_LAW:
        note = f" The density falls as x^-{alpha:g}, so the tail index is α = {alpha - 1:g}."
    else:
        note = " The exponent has no effect on this distribution."
    if math.isinf(variance):
        note = f" Estimates of an infinite quantity use a log scale.{note}"
    return (
        f"The true mean is {_spelled(mean)} and the true variance is {_spelled(variance)}. "
        f"The {_RUNS} sample means end between {lowest} and {highest}.{note}"
    )


def sums(law: str = "exponential", terms: int = 1, seed: int = 1) -> Explorer:
    """See whether sums of many values take the shape of the normal distribution.

    Parameters
    ----------
    law : str
        The distribution of each term. In a name such as "power law, α = 2.5", the number is the
        exponent of the density. The list shows that one as "Pareto, tail index 1.5".

    Examples
    --------
    >>> sums("power law, α = 2.5").message
    'The variance is infinite, so the sums are standardised by their median and quartiles. ...'
    """
    controls = {
        "law": _Distributions(law),
        "terms": Scale("terms in a sum", [1, 2, 3, 5, 10, 30, 100, 300, 1000], terms),
        "seed": Seed(seed),
    }
    return Explorer(_draw_sums, controls, panels=2)


def _draw_sums(left: Axes, right: Axes, law: str, terms: int, seed: int) -> str:
    from scipy.special import ndtr  # slow to load

    values, mean, variance = _sample(law, _EXPONENTS.get(law, 0), (_SUMS, terms), seed)
    totals = values.sum(axis=1)
    if math.isinf(variance):
        low, middle, high = np.percentile(totals, [25, 50, 75])
        # The quartiles of the standard normal distribution are 1.349 apart.
        z = (totals - middle) / (high - low) * 1.349
        note = (
            "The variance is infinite, so the sums are standardised by their median and quartiles. "
        )
    else:
        z, note = (totals - terms * mean) / math.sqrt(terms * variance), ""
    bars = z
    if law == _RARE_EVENT:
        # These sums are integers. Spreading each over a width of 1 avoids empty bars between them.
        bars = z + np.linspace(-0.5, 0.5, _SUMS) / math.sqrt(terms * variance)
        note = "The sums are integers, so the histogram gives each a width of 1. "
    title = f"{_SUMS:,} sums of {counted(terms, 'term')}"
    plots.density(
        bars,
        _normal_density,
        span=(-4, 6),
        label="normal",
        xlabel="standardised sum",
        title=title,
        ax=left,
    )
    plots.tail(z.clip(max=10), lambda x: ndtr(-x), label="normal", title="the upper tail", ax=right)
    right.set(xlim=(0, 9.9), xlabel="standardised sum x")
    return (
        f"{note}Here {(z > 3).mean():.2%} of the standardised sums exceed 3. "
        "A normal distribution gives 0.13%."
    )


def _normal_density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
