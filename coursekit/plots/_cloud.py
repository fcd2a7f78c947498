"""A still picture of points in the unit cube."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from coursekit._drawing.cube import (
    AXIS_NAMES,
    MOST_NUMBERED,
    cube_points,
    plane_numbers,
    plane_positions,
    view,
)
from coursekit._drawing.style import GREY, dots
from coursekit.plots import _style


def cloud(
    points: ArrayLike,
    edge_on_to: Sequence[int] | None = None,
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw points in the unit cube. `explore.cloud` gives one that turns with the mouse.

    Parameters
    ----------
    points : array of shape (n, 3)
        As from `lattice.tuples`.
    edge_on_to : three integers, optional
        Look along the planes that have this normal, and number them if there are at most 40.

    Examples
    --------
    >>> from coursekit import lattice
    >>> from coursekit.generators import named
    >>> cloud(lattice.tuples(named("randu", seed=1).random(5000), 3), edge_on_to=(9, -6, 1))
    """
    xyz = cube_points(points)
    positions = np.empty(0) if edge_on_to is None else plane_positions(xyz, edge_on_to)
    screen = view(edge_on_to)[:2].T
    corners = np.array(list(itertools.product([-0.5, 0.5], repeat=3)))
    edges = [pair for pair in itertools.combinations(corners, 2) if sum(pair[0] != pair[1]) == 1]

    ax = _style.axes(ax, title, width=4.5, height=4.5)
    ax.plot(*((xyz - 0.5) @ screen).T, **dots(len(xyz)))
    ax.add_collection(LineCollection(list(np.array(edges) @ screen), color=GREY, linewidth=0.8))
    bottom = (corners @ screen)[:, 1].min()
    if edge_on_to is None:
        places = np.array([[0.1, -0.66, -0.58], [0.66, 0.1, -0.58], [-0.64, -0.64, 0]]) @ screen
        for name, place in zip(AXIS_NAMES, places, strict=True):
            ax.annotate(name, place, ha="center", va="center", size=9.5, annotation_clip=False)
    elif len(positions) <= MOST_NUMBERED:
        numbers = plane_numbers(positions)
        lengths = [0.04 if n in numbers else 0.02 for n in range(1, len(positions) + 1)]
        ax.vlines(positions, bottom - 0.01, bottom - 0.01 - np.array(lengths), "black", lw=0.7)
        for n in numbers:
            ax.text(positions[n - 1], bottom - 0.1, str(n), ha="center", va="center", size=8.5)
    ax.set(xlim=(-0.9, 0.9), ylim=(bottom - 0.16, -bottom + 0.04), aspect="equal")
    ax.set_axis_off()
