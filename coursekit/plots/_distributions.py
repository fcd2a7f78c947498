"""A sample beside its distribution."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from coursekit import _arrays, _checks
from coursekit._drawing.style import BLUE, dots, headroom, plain_log
from coursekit._types import Floats
from coursekit.plots import _style
from coursekit.plots._style import SIMULATION, THEORY
from coursekit.variates import SamplerLike, as_sampler

Curve = Callable[[Floats], ArrayLike]


def density(
    x: ArrayLike,
    exact: Curve,
    *,
    span: tuple[float, float] | None = None,
    label: str = "exact",
    xlabel: str = "value",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot a histogram, scaled so that area is probability, beside an exact density.

    Parameters
    ----------
    x : array of float
    exact : callable
        The density, which takes an array.
    span : pair of float, optional
        The range to show. Values outside it still count in the total.
    label : str
        The name of the curve in the legend.

    Examples
    --------
    >>> density([0.2, 0.5, 1.7], exact=lambda x: np.exp(-x), span=(0, 4))
    """
    _checks.function("exact", exact)
    values = _checks.finite_array("x", _arrays.unmasked(x))
    counts, edges = np.histogram(values, bins=40, range=span)
    heights = counts / len(values) / np.diff(edges)
    grid = np.linspace(edges[0], edges[-1], 400)
    curve = np.asarray(exact(grid), dtype=float)
    ax = _style.axes(ax, title)
    ax.stairs(heights, edges, fill=True, color=BLUE, label="sample")
    ax.plot(grid, curve, label=label, **THEORY)
    ax.set(xlim=edges[[0, -1]], xlabel=xlabel, ylabel="density")
    headroom(ax, max(heights.max(), np.median(curve), min(curve.max(), 2 * heights.max())))


def masses(
    x: ArrayLike,
    exact: Curve,
    *,
    span: tuple[int, int] | None = None,
    label: str = "exact",
    xlabel: str = "value",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot the share of a sample at each whole number, beside the exact probabilities.

    Parameters
    ----------
    x : array of int
    exact : callable
        Gives P(X = k) for an array of k, as the ``pmf`` of a sampler does.
    span : pair of int, optional
        The first and last value to show, at most 100,000 apart. By default, those of the sample.

    Examples
    --------
    >>> masses([1, 1, 2, 4], exact=lambda k: 0.5**k)
    """
    _checks.function("exact", exact)
    values = _checks.finite_array("x", _arrays.unmasked(x))
    if (values % 1).any():
        raise ValueError(
            "x must hold whole numbers; for a continuous distribution use plots.density"
        )
    first, last = span or (int(values.min()), int(values.max()))
    _checks.integer("the width of span", last - first, low=0, high=100_000)
    k, edges = np.arange(first, last + 1.0), np.arange(first, last + 2) - 0.5
    shares, due = np.histogram(values, edges)[0] / len(values), np.asarray(exact(k), dtype=float)
    ax = _style.axes(ax, title)
    if len(k) <= 30:
        ax.bar(k, shares, color=BLUE, label="sample")
    else:
        ax.stairs(shares, edges, fill=True, color=BLUE, label="sample")
    ax.stairs(due, edges, baseline=None, label=label, **THEORY)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel=xlabel, ylabel="probability")
    headroom(ax, max(shares.max(), due.max()))


def distribution(
    x: ArrayLike, exact: Curve, *, title: str | None = None, ax: Axes | None = None
) -> None:
    """Plot the share of a sample at or below each value, beside an exact CDF.

    Examples
    --------
    >>> distribution([0.2, 0.5, 1.7], exact=lambda x: 1 - np.exp(-x))
    """
    _checks.function("exact", exact)
    values = np.sort(_checks.finite_array("x", _arrays.unmasked(x)))
    ax = _style.axes(ax, title)
    shares = np.arange(len(values) + 1) / len(values)
    ax.step(np.append(values[0], values), shares, where="post", label="sample", **SIMULATION)
    grid = np.linspace(values[0], values[-1], 400)
    ax.plot(grid, exact(grid), label="exact", **THEORY)
    ax.set(xlabel="value x", ylabel="fraction at or below x", ylim=(0, 1.03))
    ax.legend(loc="lower right")


def tail(
    x: ArrayLike,
    exact: Curve,
    *,
    label: str = "exact",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot the share of a sample at or above each value, on a log scale, beside the exact share.

    Examples
    --------
    >>> tail([0.2, 0.5, 1.7], exact=lambda x: np.exp(-x))
    """
    _checks.function("exact", exact)
    values = np.sort(_checks.finite_array("x", _arrays.unmasked(x)))[::-1]
    # The largest values one by one, and the crowd of small ones ever more sparsely.
    ranks = np.unique(np.geomspace(1, len(values), 400).round().astype(int))
    ranks = np.unique((-values).searchsorted(-values[ranks - 1], "right"))  # count all that tie
    ax = _style.axes(ax, title)
    ax.semilogy(values[ranks - 1], ranks / len(values), label="sample", **dots(200))
    grid = np.linspace(values[-1], values[0], 400)
    ax.plot(grid, exact(grid), label=label, **THEORY)
    ax.set(xlabel="value x", ylabel="fraction at or above x", ylim=(0.3 / len(values), 1.5))
    plain_log(ax.yaxis)
    ax.legend(loc="upper right")


def quantiles(
    x: ArrayLike,
    law: SamplerLike,
    *,
    label: str = "law",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw a Q–Q plot: each sorted value against its quantile in ``law``. A fit is a diagonal.

    The scales are logarithmic if the values are positive, and range over a factor of 100 or more.

    Examples
    --------
    >>> from coursekit.variates import Exponential
    >>> quantiles([0.2, 0.5, 1.7], Exponential(1))
    """
    values = np.sort(_checks.finite_array("x", _arrays.unmasked(x)))
    law = as_sampler(law, "law")
    if not hasattr(law, "inverse"):
        raise TypeError(f"law must be a sampler with an inverse, got {_checks.shown(law)}")
    # Both ends one by one, and the crowd between them sparsely.
    half = np.geomspace(1, len(values) / 2 + 0.5, 100).astype(int) - 1
    ranks = np.unique([half, len(values) - 1 - half])
    due, seen = law.inverse((ranks + 0.5) / len(values)), values[ranks]
    ax = _style.axes(ax, title, width=4.5)
    ax.plot(due, seen, **dots(200))
    ax.plot(seen[[0, -1]], seen[[0, -1]], **THEORY)
    xlabel = "theoretical quantile" if label == "law" else f"quantile of the {label}"
    ax.set(xlabel=xlabel, ylabel="quantile of the sample")
    if min(due[0], seen[0]) > 0 and seen[-1] >= 100 * seen[0]:
        ax.set(xscale="log", yscale="log")
        ax.locator_params(numticks=4)
        plain_log(ax.xaxis)
        plain_log(ax.yaxis)
