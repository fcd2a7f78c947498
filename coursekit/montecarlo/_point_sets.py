"""Points that fill the cube more evenly than chance does, though each of them is uniform."""

from __future__ import annotations

import functools
import itertools
import math

import numpy as np

from coursekit import _checks
from coursekit._arrays import BELOW_ONE
from coursekit._types import Floats, Integers
from coursekit.generators import HasRandom, Rng, as_rng, is_primitive_root, uniforms
from coursekit.montecarlo._blocks import checked_dim, grid_cells

BYTES = 80  # for each coordinate, while a set is being made: so one set holds 25 million
_SEARCH = 10**7  # coordinates that the search for a lattice's multiplier may look at


def point_set(kind: str, dim: int, size: int, rng: Rng) -> Floats:
    """Return points in the unit cube, as rows. Each is uniform, but they are not independent.

    Parameters
    ----------
    kind : str
        One of `POINT_SETS`.

        - "random" points are the exception: they are independent.
        - "stratified" has one in each cell of a grid. The size is a whole number to the power dim.
        - "latin" has one in each of ``size`` slices, along every coordinate.
        - "lattice" is all the tuples of a small LCG, shifted at random and then folded, which
          suits a function that is not periodic. The size is a prime.
        - "sobol" is Sobol's sequence, with Owen's scrambling. The size is a power of two.
    dim, size : int
        The number of coordinates, and of points. Their product is at most 25 million.
    rng : int or generator

    See Also
    --------
    integral : An estimate and its interval, from several such sets.

    Examples
    --------
    >>> u = point_set("sobol", dim=2, size=64, rng=1)
    >>> int((u < [1 / 8, 1 / 2]).all(axis=1).sum())  # exactly a sixteenth of them
    4
    """
    _checks.one_of("kind", kind, POINT_SETS)
    dim, size = checked_dim(dim), _checks.integer("size", size, low=2)
    _checks.fits_in_memory("the size of one point set, times dim,", size * dim, BYTES)
    if (fitting := largest_size(kind, dim, size)) != size:
        advice = f"take {fitting:,}" if fitting > 1 else f'take 2**{dim}, or use "latin"'
        raise ValueError(
            f'for "{kind}" points, size must be {_SIZES[kind]}, got {size:,}: {advice}'
        )
    return np.minimum(_MAKERS[kind](dim, size, as_rng(rng)), BELOW_ONE)


def largest_size(kind: str, dim: int, most: int) -> int:
    """Return the largest size, up to ``most``, that this kind of set can have."""
    if kind == "stratified":
        side = round(most ** (1 / dim))
        return (side - (side**dim > most)) ** dim
    if kind == "lattice":
        sizes = range(most, 1, -1)
        return next(n for n in sizes if all(n % k for k in range(2, math.isqrt(n) + 1)))
    return 2 ** (most.bit_length() - 1) if kind == "sobol" else most


def _random(dim: int, size: int, rng: HasRandom) -> Floats:
    return uniforms(rng, size * dim).reshape(size, dim)


def _stratified(dim: int, size: int, rng: HasRandom) -> Floats:
    side = round(size ** (1 / dim))
    return (grid_cells(0, size, dim, side) + _random(dim, size, rng)) / side


def _latin(dim: int, size: int, rng: HasRandom) -> Floats:
    slices = _random(dim, size, rng).argsort(axis=0, kind="stable")  # a shuffle in each column
    return (slices + _random(dim, size, rng)) / size


def _lattice(dim: int, size: int, rng: HasRandom) -> Floats:
    shifted = (_tuples(_good_multiplier(dim, size), dim, size) + uniforms(rng, dim)) % 1
    return 1 - np.abs(2 * shifted - 1)


def _tuples(a: int, dim: int, m: int) -> Floats:
    """Return (x, ax, a²x, …) mod m, over m, for every state x."""
    return np.outer(np.arange(m), [pow(a, j, m) for j in range(dim)]) % m / m


@functools.lru_cache(maxsize=256)
def _good_multiplier(dim: int, m: int) -> int:
    """Try primitive roots on a hard test function, and return the one that integrates it best.

    The function holds every wave, the long ones most strongly. Its integral is 1, and a lattice can
    only overestimate that. The weights fall, as the later coordinates usually matter less.
    """
    weights = 6 / np.arange(1, dim + 1) ** 2

    def estimate(a: int) -> float:
        u = _tuples(a, dim, m)
        return float((1 + (u * u - u + 1 / 6) * weights).prod(axis=1).mean())

    candidates = _primitive_roots(m, count=min(100, max(8, _SEARCH // (m * dim))))
    # Some multipliers tie exactly, and a machine's rounding must not decide between them.
    return min(candidates, key=lambda a: float(f"{estimate(a) - 1:.4g}"))


@functools.lru_cache(maxsize=256)
def _primitive_roots(m: int, count: int) -> tuple[int, ...]:
    """Return the candidates for a multiplier. They are slow to find, and suit every dimension."""
    # Steps of the golden section spread the candidates over the whole range.
    spread = (1 + int(k * 0.6180339887 % 1 * (m - 1)) for k in range(20 * m))
    return tuple(itertools.islice((a for a in spread if is_primitive_root(a, m)), count))


def _sobol(dim: int, size: int, rng: HasRandom) -> Floats:
    """Scramble as Owen does: perhaps swap the two halves, then the halves of each, and so on."""
    moved_to = np.zeros((1, dim), dtype=np.int64)
    while len(moved_to) < size:
        swapped = _random(dim, len(moved_to), rng) < 0.5
        halves = [2 * moved_to + swapped, 2 * moved_to + ~swapped]
        moved_to = np.stack(halves, axis=1).reshape(-1, dim)
    slices = np.take_along_axis(moved_to, _sobol_slices(dim, size), axis=0)
    return (slices + _random(dim, size, rng)) / size


@functools.lru_cache(maxsize=1)
def _sobol_slices(dim: int, size: int) -> Integers:
    """Return Sobol's points times their number, which makes them whole."""
    from scipy.stats import qmc  # slow to load

    return (qmc.Sobol(dim, scramble=False).random(size) * size).astype(np.int64)


_MAKERS = {
    "random": _random,
    "stratified": _stratified,
    "latin": _latin,
    "lattice": _lattice,
    "sobol": _sobol,
}
_SIZES = {
    "stratified": "a whole number to the power dim",
    "lattice": "a prime",
    "sobol": "a power of two",
}
POINT_SETS = tuple(_MAKERS)
