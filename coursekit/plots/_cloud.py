"""A still picture of points in the unit cube."""

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from coursekit import _checks, lattice
from coursekit._types import Floats
from coursekit.plots import _style
from coursekit.plots._style import GREY

MOST_NUMBERED = 40  # planes; beyond this the numbers would run together
AXIS_NAMES = ("first", "second", "third")


def view(normal: Sequence[int] | None = None) -> Floats:
    """Return the rotation whose rows are the screen's right, its up, and the way to the viewer.

    With a normal, that normal points right, so that its planes are seen as upright lines.
    """
    right = np.array([0.6, 0.8, 0] if normal is None else normal, dtype=float)
    right /= np.linalg.norm(right)
    up = np.array([-0.32, 0.24, 0.9] if normal is None or abs(right[2]) > 0.9 else [0.0, 0, 1])
    up -= (up @ right) * right
    up /= np.linalg.norm(up)
    return np.array([right, up, np.cross(right, up)])


def cube_points(points: ArrayLike) -> Floats:
    """Return ``points`` as an array of shape (n, 3) inside the unit cube."""
    xyz = _checks.unit_array("points", points, ndim=2)
    if xyz.shape[1] != 3:
        raise ValueError(f"points must have three columns, as from tuples(u, 3); got {xyz.shape}")
    return xyz


def plane_positions(points: Floats, normal: Sequence[int]) -> Floats:
    """Return the signed distance from the cube's centre to each plane that holds a point."""
    h = np.array(normal, dtype=float)
    distances: Floats = (lattice.occupied_levels(points, normal) - h.sum() / 2) / np.linalg.norm(h)
    return distances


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
    >>> from coursekit.generators import named
    >>> cloud(lattice.tuples(named("randu", seed=1).random(5000), 3), edge_on_to=(9, -6, 1))
    """
    xyz = cube_points(points)
    positions = np.empty(0) if edge_on_to is None else plane_positions(xyz, edge_on_to)
    screen = view(edge_on_to)[:2].T
    corners = np.array(list(itertools.product([-0.5, 0.5], repeat=3)))
    edges = [pair for pair in itertools.combinations(corners, 2) if sum(pair[0] != pair[1]) == 1]

    ax = _style.axes(ax, title, width=4.5, height=4.5)
    ax.plot(*((xyz - 0.5) @ screen).T, **_style.dots(len(xyz)))
    ax.add_collection(LineCollection(list(np.array(edges) @ screen), color=GREY, linewidth=0.8))
    bottom = (corners @ screen)[:, 1].min()
    if edge_on_to is None:
        places = np.array([[0.1, -0.66, -0.58], [0.66, 0.1, -0.58], [-0.64, -0.64, 0]]) @ screen
        for name, place in zip(AXIS_NAMES, places, strict=True):
            ax.annotate(name, place, ha="center", va="center", size=9.5, annotation_clip=False)
    elif len(positions) <= MOST_NUMBERED:
        for number, position in enumerate(positions, start=1):
            drop = 0.07 if number % 2 or len(positions) <= 16 else 0.14
            ax.text(position, bottom - drop, str(number), ha="center", va="center", size=8.5)
    ax.set(xlim=(-0.9, 0.9), ylim=(bottom - 0.16, -bottom + 0.04), aspect="equal")
    ax.set_axis_off()
