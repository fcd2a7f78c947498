"""One long run, cut into batches or into cycles."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import means_of_batches
from coursekit._drawing.style import BLUE, ORANGE, SKY
from coursekit._types import Floats, Keywords
from coursekit.plots import _style
from coursekit.plots._style import THEORY

_MOST_POINTS = 2000


def outline(values: Floats) -> tuple[Floats, Floats]:
    """Return a line that looks like a long series: its lowest and highest value in each stretch."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values), dtype=float), values
    starts = np.linspace(0, len(values), _MOST_POINTS // 4, endpoint=False).astype(int)
    extremes = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    return starts.repeat(2).astype(float), np.column_stack(extremes).ravel()


def batches(
    x: ArrayLike,
    count: int,
    exact: float | None = None,
    *,
    ylabel: str = "sojourn",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot a run, with the mean of each of ``count`` batches as a step.

    Examples
    --------
    >>> batches([1, 3, 2, 6, 5, 1], count=3, exact=3)
    """
    values = _checks.finite_array("x", x)
    count = _checks.integer("count", count, low=1, high=len(values))
    ax = _style.axes(ax, title)
    ax.plot(*outline(values), color=SKY, linewidth=0.6, alpha=0.7)
    edges = np.linspace(0, len(values), count + 1)
    style: Keywords = {"color": BLUE, "linewidth": 1.8, "zorder": 3}
    ax.stairs(means_of_batches(values, count), edges, baseline=None, label="batch means", **style)
    if exact is not None:
        ax.axhline(_checks.real("exact", exact), label="exact", **THEORY)
    ax.set(xlabel="observation", ylabel=ylabel, xlim=(0, len(values)))
    ax.margins(y=0.12)
    ax.legend(loc="upper left", ncols=2, borderaxespad=0)


def cycles(
    x: ArrayLike,
    starts: ArrayLike,
    *,
    ylabel: str = "sojourn",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot a run of positive values, changing colour wherever ``starts`` is true.

    Examples
    --------
    >>> cycles([1, 3, 2, 1, 5, 1], starts=[True, False, False, True, False, True])
    """
    values, marks = _checks.finite_array("x", x), _checks.finite_array("starts", starts) != 0
    _checks.same_length(x=values, starts=marks)
    ax = _style.axes(ax, title)
    for parity, colour in enumerate((ORANGE, BLUE)):
        at, heights = outline(values * (np.cumsum(marks) % 2 == parity))
        ax.fill_between(
            np.append(at, len(values)), np.append(heights, 0), step="post", color=colour, lw=0
        )
    ax.set(xlabel="observation", ylabel=ylabel, xlim=(0, len(values)), ylim=(0, None))
