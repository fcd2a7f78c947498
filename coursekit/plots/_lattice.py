"""Pictures of two-dimensional lattices, and of the spectral test's merits."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from coursekit import _checks, lattice
from coursekit._drawing.style import (
    BLUE,
    GREEN,
    MOST_LINES,
    ORANGE,
    PURPLE,
    RED,
    dots,
    headroom,
    unit_square,
)
from coursekit.plots import _style
from coursekit.plots._style import THEORY


def lines(
    points: ArrayLike,
    normal: Sequence[int],
    *,
    zoom: float = 1,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot pairs, with the lines perpendicular to ``normal`` that pass through them.

    The lines are left out if there are more than 80.

    Parameters
    ----------
    points : array of shape (n, 2)
        In the unit square, as from `lattice.tuples` or `lattice.corner_points`.
    normal : pair of int
    zoom : float
        By how much the points have been magnified; the axes show the true values.

    Examples
    --------
    >>> from coursekit.generators import LCG
    >>> lines(lattice.tuples(LCG(12, 0, 31, seed=1).random(31), 2), normal=(2, 5))
    """
    xy, zoom = _checks.unit_array("points", points, ndim=2), _checks.positive("zoom", zoom)
    if xy.shape[1] != 2:
        raise ValueError(f"points must have two columns, got shape {xy.shape}")
    levels = lattice.occupied_levels(xy, normal)
    ax = _style.axes(ax, title, width=4, height=4)
    if len(levels) <= MOST_LINES:
        h = np.array(normal, dtype=float)
        along = 2 * np.array([-h[1], h[0]]) / np.hypot(*h)
        feet = np.outer(levels, h / (h @ h))
        segments = np.stack([feet - along, feet + along], axis=1) / zoom
        style = {**THEORY, "linewidth": 0.7, "alpha": 0.7 if len(levels) < 15 else 0.3}
        ax.add_collection(LineCollection(list(segments), zorder=1, **style), autolim=False)
    ax.plot(*(xy / zoom).T, clip_on=False, **dots(len(xy)))
    unit_square(ax, side=1 / zoom)
    ticks = np.array([0, 0.5, 1]) / zoom
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks(ticks, [f"{tick:.2g}" for tick in ticks])


def merit_by_dimension(
    tests: Mapping[str, Sequence[lattice.SpectralTest]],
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot the merit of each generator against the dimension.

    Parameters
    ----------
    tests : dict
        From the name of a generator to its spectral tests.

    Examples
    --------
    >>> merit_by_dimension({"a = 65": [lattice.spectral_test(65, 1021, d) for d in (2, 3, 4)]})
    """
    ax = _style.axes(ax, title)
    styles = itertools.cycle(zip([BLUE, ORANGE, GREEN, RED, PURPLE], "os^Dv", strict=True))
    for (name, results), (colour, marker) in zip(tests.items(), styles, strict=False):
        dims, merits = [test.dim for test in results], [test.merit for test in results]
        ax.plot(dims, merits, marker=marker, color=colour, label=name, clip_on=False)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="dimension", ylabel="merit", yticks=np.linspace(0, 1, 6))
    headroom(ax, 0.95, columns=4)


def merit_by_multiplier(
    merits: ArrayLike,
    marked: int | None = None,
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot a dot for the merit of each multiplier.

    Parameters
    ----------
    merits : array of float
        Indexed by the multiplier, as from `lattice.merit_table`.
    marked : int, optional
        A multiplier to point out.

    Examples
    --------
    >>> merit_by_multiplier(lattice.merit_table(251, dim=2), marked=33)
    """
    values = _checks.finite_array("merits", merits)
    ax = _style.axes(ax, title)
    ax.plot(values, **dots(len(values)))
    if marked is not None:
        marked = _checks.integer("marked", marked, low=0, high=len(values) - 1)
        ax.plot(marked, values[marked], "D", color=ORANGE, markeredgecolor="black", markersize=8)
    ax.set(xlabel="multiplier a", ylabel="merit", ylim=(0, 1))
