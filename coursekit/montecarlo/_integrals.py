"""Volumes and integrals over a box, by random points and by a grid."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Floats
from coursekit.estimation import Interval, proportion_interval
from coursekit.generators import Rng
from coursekit.montecarlo._blocks import (
    Moments,
    block_sizes,
    checked_dim,
    grid_cells,
    on_rows,
    uniform_rows,
    warn_if_all_zero,
)
from coursekit.montecarlo._copies import mean_over_copies
from coursekit.montecarlo._point_sets import POINT_SETS

_MOST_GRID_POINTS = 10**8


def _box(dim: int, low: ArrayLike, high: ArrayLike) -> tuple[Floats, Floats, float]:
    """Return the lowest corner of a box, its sides and its volume."""
    ends = [_checks.finite_array(name, np.ravel(x)) for name, x in [("low", low), ("high", high)]]
    if any(len(end) not in (1, dim) for end in ends):
        raise ValueError(f"low and high must each be one number, or {dim}: one for each coordinate")
    sides = np.broadcast_to(ends[1] - ends[0], dim)
    if sides.min() <= 0 or not 1e-300 < (size := math.prod(sides.tolist())) < 1e300:
        raise ValueError("low must be less than high in every coordinate, with a moderate volume")
    return ends[0], sides, size


def volume(
    inside: Callable[[Floats], ArrayLike],
    dim: int,
    size: int,
    rng: Rng,
    low: ArrayLike = 0,
    high: ArrayLike = 1,
    confidence: float = 0.95,
) -> Interval:
    """Estimate the volume of a region, from the share of random points that hit it.

    The interval is Wilson's, so even no hit at all gives an upper bound.

    Parameters
    ----------
    inside : callable
        Takes an array with a row for each point, and gives True for those in the region. A
        function of one point works too, more slowly.
    dim, size : int
        The number of coordinates, and of points. Their product is at most 1e10.
    rng : int or generator
        Each point is ``dim`` successive uniforms.
    low, high : float or array of float
        The corners of a box that holds the region.
    confidence : float

    Examples
    --------
    >>> 1 / 6 in volume(lambda p: p.sum(axis=1) < 1, dim=3, size=100_000, rng=1)
    True
    """
    test, confidence = on_rows("inside", inside), _checks.confidence_level(confidence)
    (corner, sides, box), hits = _box(checked_dim(dim), low, high), 0
    for u in uniform_rows(size, dim, rng):
        answers = test(corner + sides * u)
        if ((answers != 0) & (answers != 1)).any():
            raise ValueError("inside must give True or False; to average numbers, use integral")
        hits += int(np.count_nonzero(answers))
    share = proportion_interval(hits, size, confidence)
    return Interval(box * share.estimate, box * share.low, box * share.high, confidence)


def integral(
    function: Callable[[Floats], ArrayLike],
    dim: int,
    size: int,
    rng: Rng,
    low: ArrayLike = 0,
    high: ArrayLike = 1,
    confidence: float = 0.95,
    *,
    points: str = "random",
) -> Interval:
    """Estimate an integral over a box, as its volume times the mean at random points.

    The interval needs the function to have a finite variance.

    Parameters
    ----------
    function, dim, size, rng, low, high, confidence
        As for `volume`.
    points : {"random", "stratified", "latin", "lattice", "sobol"}
        With any but the first, the points are shared among independent copies of a `point_set`:
        four or more for "sobol", and eight or more for the others. The interval comes from their
        means. Each copy is moved very slightly, and weighted to match, so that they disagree at a
        jump. Up to a fifth of ``size`` goes unused, since a set cannot have just any size; for
        "sobol", give a power of two.

    See Also
    --------
    antithetic, control_variate, importance : A narrower interval for the same work.

    Examples
    --------
    >>> 2 in integral(np.sin, dim=1, size=100_000, rng=1, high=np.pi)
    True
    >>> integral(np.sin, dim=1, size=2**16, rng=1, high=np.pi, points="sobol").half_width < 1e-5
    True
    """
    evaluate, confidence = on_rows("function", function), _checks.confidence_level(confidence)
    dim = checked_dim(dim)
    corner, sides, box = _box(dim, low, high)
    _checks.one_of("points", points, POINT_SETS)

    def on_cube(u: Floats) -> Floats:
        return box * evaluate(corner + sides * u)

    if points != "random":
        return mean_over_copies(on_cube, points, dim, size, rng, confidence)
    moments = Moments()
    for u in uniform_rows(size, dim, rng, least=2):
        moments.add(on_cube(u))
    warn_if_all_zero(moments)
    return moments.interval(moments.means[0], moments.covariances[0, 0], confidence)


def grid_integral(
    function: Callable[[Floats], ArrayLike],
    dim: int,
    per_side: int,
    low: ArrayLike = 0,
    high: ArrayLike = 1,
) -> float:
    """Return the same mean over the middles of ``per_side ** dim`` equal cells, at most 1e8.

    Examples
    --------
    >>> grid_integral(lambda p: p[:, 0] * p[:, 1], dim=2, per_side=2)
    0.25
    """
    evaluate, (corner, sides, box) = (
        on_rows("function", function),
        _box(checked_dim(dim), low, high),
    )
    per_side = _checks.integer("per_side", per_side, low=1, high=_MOST_GRID_POINTS)
    points = _checks.integer("per_side ** dim", per_side**dim, high=_MOST_GRID_POINTS)
    total, first = 0.0, 0
    for count in block_sizes(points, dim):
        cells = grid_cells(first, count, dim, per_side)
        total, first = (
            total + evaluate(corner + sides * (cells + 0.5) / per_side).sum(),
            first + count,
        )
    return float(box * total / points)


def ball_volume(dim: int) -> float:
    """Return the exact volume of the ball of radius 1.

    Examples
    --------
    >>> round(ball_volume(3), 4)
    4.1888
    """
    return math.exp(checked_dim(dim) / 2 * math.log(math.pi) - math.lgamma(dim / 2 + 1))
