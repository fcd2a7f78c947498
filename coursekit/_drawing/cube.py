"""The geometry of a cube on a screen, for the still picture and for the one that turns."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks, lattice
from coursekit._types import Floats

MOST_NUMBERED = 40  # planes; beyond this they are too close to be counted by eye
_NUMBER_WIDTH = 0.08  # the room that a plane's number needs, if the side of the cube is 1
AXIS_NAMES = ("first", "second", "third")


def view(normal: Sequence[int] | None = None) -> Floats:
    """Return the rotation whose rows are the screen's right, its up, and the way to the viewer.

    With a normal, that normal points right, so that its planes are seen as upright lines.
    """
    right = np.array([0.6, 0.8, 0] if normal is None else normal, dtype=float)
    right /= np.linalg.norm(right)
    # Edge-on, the axis that lies closest to the planes points up. The cube then looks low and wide.
    up = np.array([-0.32, 0.24, 0.9]) if normal is None else np.eye(3)[np.abs(right).argmin()]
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


def plane_numbers(positions: Floats) -> list[int]:
    """Return the numbers, counted from 1, of the planes that can be labelled without overlap.

    These are the first plane, the last, and every plane between them if there is room. If there
    is not, they are every second, fifth or tenth plane. ``positions`` is from `plane_positions`.

    Examples
    --------
    >>> plane_numbers(np.linspace(-0.4, 0.4, 26))
    [1, 5, 10, 15, 20, 26]
    """
    last = len(positions)
    if last <= 1:
        return list(range(1, last + 1))
    spacing = np.diff(positions).min()
    stride = next((n for n in (1, 2, 5, 10) if n * spacing >= _NUMBER_WIDTH), 20)

    def are_apart(left: int, right: int) -> bool:
        return bool(positions[right - 1] - positions[left - 1] >= _NUMBER_WIDTH)

    numbers = [1] if are_apart(1, last) else []
    for number in range(stride, last, stride):
        if numbers and are_apart(numbers[-1], number) and are_apart(number, last):
            numbers.append(number)
    return [*numbers, last]
