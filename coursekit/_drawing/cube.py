"""The geometry of a cube on a screen, for the still picture and for the one that turns."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks, lattice
from coursekit._types import Floats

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
