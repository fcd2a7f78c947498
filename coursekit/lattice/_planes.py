"""Tuples of successive outputs, and the planes on which they lie."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _arrays, _checks
from coursekit._display import Result
from coursekit._types import Array, Floats
from coursekit.generators import LCG
from coursekit.lattice._reduction import dot
from coursekit.lattice._spectral import checked_dim, checked_modulus, spectral_test


@dataclass(frozen=True, repr=False)
class Planes(Result):
    """The planes ``normal · u = offset + k``, for whole k, that hold a generator's tuples u.

    Attributes
    ----------
    normal : tuple of int
        The direction perpendicular to the planes.
    offset : float
        From 0 to 1.
    spacing : float
        The distance between neighbouring planes.
    count : int
        How many of them cut through the unit cube. One may hold no point, if it only clips a
        corner or if the generator visits only part of its lattice: see `count_planes`.
    """

    normal: tuple[int, ...]
    offset: float
    spacing: float
    count: int


def tuples(values: ArrayLike, dim: int) -> Array:
    """Return every run of ``dim`` successive values, one to a row.

    Examples
    --------
    >>> tuples([1, 2, 3, 4], dim=3)
    array([[1, 2, 3],
           [2, 3, 4]])
    """
    length = len(_checks.finite_array("values", values))
    dim = _checks.integer("dim", dim, low=1)
    if dim > length:
        raise ValueError(f"values must hold at least dim = {dim} values, got {length}")
    _checks.fits_in_memory("the number of tuples", length - dim + 1, 8 * dim)
    return np.lib.stride_tricks.sliding_window_view(_arrays.as_numbers(values), dim).copy()


def next_outputs(generator: LCG, count: int) -> list[int]:
    """Return the next outputs of an LCG, leaving it where it is."""
    if not isinstance(generator, LCG):
        raise TypeError(f"generator must be an LCG, got {_checks.shown(generator)}")
    return [int(x) for x in copy.copy(generator).raw(count)]


def lattice_modulus(generator: LCG) -> int:
    """Return the modulus of the coarsest lattice that holds all of a generator's tuples.

    If all outputs leave the same remainder when divided by d, only one point in d of the full
    lattice is in use, and the modulus to test is m/d. For a multiplicative generator modulo a
    power of two, with an odd seed, that is m/4 when a ≡ 5 mod 8. When a ≡ 3 mod 8 it is m/2, and
    the generator visits half of that lattice.

    Examples
    --------
    >>> lattice_modulus(LCG(a=13, c=0, m=256, seed=1))
    64
    """
    first, second = next_outputs(generator, 2)
    # Each later difference is a multiple of this one.
    return generator.m // math.gcd(second - first, generator.m)


def planes(generator: LCG, dim: int) -> Planes:
    """Return the most widely spaced family of planes that holds all of a generator's tuples.

    Parameters
    ----------
    generator : LCG
        It is not advanced.
    dim : int
        The length of the tuples, from 2 (the planes are lines) to 8.

    Examples
    --------
    >>> planes(LCG(a=12, c=0, m=31, seed=1), dim=2)
    Planes(normal=(2, 5), offset=0, spacing=0.185695, count=6)
    """
    modulus = lattice_modulus(generator)
    test = spectral_test(generator.a, modulus, dim)
    remainder = dot(test.normal, next_outputs(generator, test.dim)) % generator.m
    # Inside the cube, normal · u ranges over an open interval of this length, with whole ends.
    width = sum(map(abs, test.normal))
    count = width if remainder else width - 1
    return Planes(test.normal, remainder / generator.m, test.spacing, count)


def count_planes(points: ArrayLike, normal: Sequence[int]) -> int:
    """Count the planes perpendicular to ``normal`` that hold at least one of ``points``.

    Parameters
    ----------
    points : array of shape (n, dim)
        Tuples of uniforms, as from `tuples`.
    normal : sequence of int
        Of length dim, not all zero.

    Examples
    --------
    >>> u = LCG(a=65539, c=0, m=2**31, seed=1).random(10_000)
    >>> count_planes(tuples(u, dim=3), normal=(9, -6, 1))
    15
    """
    return len(occupied_levels(points, normal))


def occupied_levels(points: ArrayLike, normal: Sequence[int]) -> Floats:
    """Return the distinct values of ``normal · u`` over the points u, in increasing order.

    Each is one of the planes that `count_planes` counts. Values that differ only by rounding
    are taken as one, also if the points were saved with few decimals or as 32-bit floats.

    Examples
    --------
    >>> occupied_levels([[0.25, 0.75], [0.5, 0.5], [0.25, 0.25]], normal=(1, 1))
    array([0.5, 1. ])
    """
    rows = _checks.finite_array("points", points, ndim=2)
    direction = _checks.finite_array("normal", normal)
    if len(direction) != rows.shape[1] or not direction.any():
        raise ValueError(
            f"normal must have {rows.shape[1]} entries, like each point, and not all zero; "
            f"got {_checks.shown(normal)}"
        )
    levels: Floats = np.sort(rows @ direction)
    gaps, reach = np.diff(levels, prepend=-np.inf), np.abs(direction).sum()
    blur = reach * _rounding_step(rows)
    # Rounding spreads each plane into a thin band. Trust that only if the bands stand well apart.
    first = gaps > 4 * blur
    if (levels - levels[first][np.cumsum(first) - 1]).max() > blur:
        first = gaps > 0
    return levels[first & (gaps > 1e-14 * reach * np.abs(rows).max())]


def _rounding_step(points: Floats) -> float:
    """Return the step that the coordinates were rounded to, at 3 to 12 decimals or as float32."""
    large = points[np.abs(points) >= 0.1]  # with so many significant digits, small ones have more
    for decimals in range(1, 13):
        if large.size and np.abs(large - large.round(decimals)).max() < 1e-15:
            return 1.001 * 10.0**-decimals if decimals >= 3 else 0.0
    single = np.abs(points).max() <= 1 and (points.astype(np.float32) == points).all()
    return 2.0**-24 if single else 0.0


def marsaglia_bound(m: int, dim: int) -> float:
    """Return (dim! m)^(1/dim): the tuples of any LCG with modulus m fit on that many planes.

    Examples
    --------
    >>> int(marsaglia_bound(m=2**32, dim=3))
    2953
    """
    m, dim = checked_modulus(m), checked_dim(dim)
    return math.pow(math.factorial(dim) * m, 1 / dim)
