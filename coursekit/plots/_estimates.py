"""How far estimates can be trusted: correlations, and intervals beside the truth."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._drawing.style import BLUE, RED
from coursekit.estimation import Interval
from coursekit.plots import _style
from coursekit.plots._style import THEORY


def correlogram(
    correlations: ArrayLike, size: int, *, title: str | None = None, ax: Axes | None = None
) -> None:
    """Plot autocorrelations from lag 1 on, with the band ±2/√size that chance seldom leaves.

    Parameters
    ----------
    correlations : array of float
        From lag 0, as `estimation.autocorrelations` gives them.
    size : int
        The length of the sequence.

    Examples
    --------
    >>> correlogram([1, 0.5, 0.25], size=400)
    """
    values = _checks.finite_array("correlations", correlations)
    band = 2 / _checks.integer("size", size, low=1) ** 0.5
    ax = _style.axes(ax, title)
    ax.bar(range(1, len(values)), values[1:], color=BLUE)
    ax.axhline(band, label="±2/√n", **THEORY)
    ax.axhline(-band, **THEORY)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="lag", ylabel="autocorrelation", ylim=(min(-0.2, 1.1 * values.min()), 1))
    ax.legend(loc="upper right")


def intervals(
    results: Sequence[Interval],
    exact: float,
    *,
    label: str = "exact",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw confidence intervals side by side; those that miss ``exact`` are red, with a cross.

    Examples
    --------
    >>> intervals([Interval(2.1, 1.8, 2.4, 0.95), Interval(2.5, 2.2, 2.8, 0.95)], exact=2)
    """
    rows = [(result.low, result.estimate, result.high) for result in results]
    low, middle, high = _checks.finite_array("results", rows, ndim=2).T
    missed = (_checks.real("exact", exact) < low) | (high < exact)
    numbers = np.arange(1, len(rows) + 1)
    ax = _style.axes(ax, title)
    ax.vlines(numbers, low, high, color=np.where(missed, RED, BLUE).tolist())
    ax.plot(numbers[~missed], middle[~missed], ".", color=BLUE)
    ax.plot(
        numbers[missed], middle[missed], "X", color=RED, markersize=5, label=f"{missed.sum()} miss"
    )
    ax.axhline(exact, label=label, **THEORY)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="experiment", ylabel="interval")
    ax.margins(y=0.2)
    ax.legend(loc="upper left", ncols=2, borderaxespad=0)
