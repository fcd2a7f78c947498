"""The points of a lattice inside a small corner of the unit square or cube.

At a zoom of 1,000, one triple in a billion falls in view. Waiting for them is hopeless, so they
are built from the lattice instead.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.generators import LCG, Rng, as_rng, uniforms
from coursekit.lattice._planes import lattice_modulus, next_outputs
from coursekit.lattice._reduction import Basis, dot, reduce_basis
from coursekit.lattice._spectral import checked_modulus, normals_basis

_MOST_POINTS = 10**6
_CANDIDATES_PER_POINT = 8


def corner_points(generator: LCG, dim: int, zoom: float, most: int, rng: Rng) -> Floats:
    """Return the points of a generator's lattice whose coordinates are all below 1/zoom.

    A generator whose period is its `lattice_modulus` visits every one of them. One with a shorter
    period visits only a part.

    Parameters
    ----------
    generator : LCG
        It is not advanced.
    dim : int
        2 or 3.
    zoom : float
        The magnification, at least 1.
    most : int
        If there are more points than this (at most a million), a random selection is returned.
    rng : int or generator
        Makes that selection.

    Returns
    -------
    ndarray
        Of shape (n, dim), magnified to fill the unit square or cube.

    Examples
    --------
    >>> points = corner_points(LCG(a=12, c=0, m=31, seed=1), dim=2, zoom=4, most=100, rng=1)
    >>> sorted((points / 4 * 31).round().astype(int).tolist())
    [[0, 0], [3, 5]]
    """
    dim = _checks.integer("dim", dim, low=2, high=3)
    most = _checks.integer("most", most, low=1, high=_MOST_POINTS)
    if _checks.positive("zoom", zoom) < 1:
        raise ValueError(f"zoom must be at least 1, got {zoom}")
    source = as_rng(rng)

    # A point u is on the lattice when, for each of dim independent normals h, h · u is a whole
    # number plus a fixed offset. So choose those numbers, and solve for u.
    modulus = checked_modulus(lattice_modulus(generator))
    normals = reduce_basis(normals_basis(generator.a, modulus, dim))
    first = next_outputs(generator, dim)
    offsets = [Fraction(dot(h, first) % generator.m, generator.m) for h in normals]
    lowest, counts = _levels_in_view(normals, offsets, Fraction(float(zoom)))

    budget = _CANDIDATES_PER_POINT * most
    if counts.prod() <= budget:
        choices = np.indices(counts.astype(int).tolist()).reshape(dim, -1).T.astype(float)
    else:
        choices = np.floor(uniforms(source, budget * dim).reshape(budget, dim) * counts)
    points = _solve(normals, (lowest + choices) * zoom)
    points = points[((points > -1e-13) & (points < 1 - 1e-13)).all(axis=1)].clip(0)
    # Random choices can repeat. One number for each point finds the repeats faster than rows do.
    fingerprints = (points * np.sqrt([2, 3, 5])[:dim]).sum(axis=1)
    points = points[np.unique(fingerprints, return_index=True)[1]]
    if len(points) > most:
        points = points[np.argsort(uniforms(source, len(points)))[:most]]
    return points


def _levels_in_view(
    normals: Basis, offsets: list[Fraction], zoom: Fraction
) -> tuple[Floats, Floats]:
    """For each normal h, return the lowest h · u that a point in view can have, and how many."""
    lowest, counts = [], []
    for h, offset in zip(normals, offsets, strict=True):
        low = math.ceil(sum(min(x, 0) for x in h) / zoom - offset)
        high = math.floor(sum(max(x, 0) for x in h) / zoom - offset)
        lowest.append(float(low + offset))
        counts.append(float(high - low + 1))
    return np.array(lowest), np.array(counts)


def _solve(normals: Basis, levels: Floats) -> Floats:
    """Return the points u whose products with the normals are the rows of ``levels``."""
    matrix = np.array(normals, dtype=float)
    # The normals can differ hugely in length; at equal length they are nearly perpendicular.
    lengths = np.linalg.norm(matrix, axis=1)
    points: Floats = (levels / lengths) @ np.linalg.inv(matrix / lengths[:, None]).T
    return points
