"""An interval for a mean over the cube, from a few independent copies of an even point set."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from coursekit import _checks
from coursekit._arrays import BELOW_ONE
from coursekit._types import Floats
from coursekit.estimation import Interval, mean_interval
from coursekit.generators import HasRandom, Rng, as_rng, uniforms
from coursekit.montecarlo._blocks import ALL_ZERO
from coursekit.montecarlo._point_sets import BYTES, largest_size, point_set


def mean_over_copies(
    function: Callable[[Floats], Floats],
    kind: str,
    dim: int,
    size: int,
    rng: Rng,
    confidence: float,
) -> Interval:
    """Average the function over each copy, and take the interval from those few means."""
    means, swings = [], []
    for points, weights in _copies(kind, dim, size, rng):
        values = _checks.squarable("the values", function(points))
        means.append(np.average(values, weights=weights))
        swings.append(_swing(values))
    if not any(means):
        _checks.warn(ALL_ZERO)
    skewed = mean_interval(means, confidence, method="skewed")
    mean = skewed.estimate
    # So few means can show that they are skewed, but not reliably which way: so widen both sides.
    reach = max(skewed.high - mean, mean - skewed.low)
    # And they may agree by luck, so leave room for half a point on the other side of a jump.
    reach = max(reach, mean_interval(means, confidence).half_width + float(np.median(swings)) / 2)
    reach += 1e-14 * abs(mean)  # rounding is all the error that an exact rule has
    return Interval(mean, mean - reach, mean + reach, confidence)


def _swing(values: Floats) -> float:
    """Return how far the mean moves if one value crosses the widest gap among them.

    Only the part of the gap beyond their standard deviation counts. That leaves out a smooth
    function, and keeps a rare jump or a peak at an edge, where a point or two decide the error.
    """
    return max(0.0, float(np.diff(np.sort(values)).max() - values.std())) / len(values)


def _copies(kind: str, dim: int, size: int, rng: Rng) -> Iterator[tuple[Floats, Floats]]:
    """Share at most ``size`` points among a few large sets, and give each with its weights."""
    # More sets would measure the error better, but make it larger: most of all for Sobol's.
    copies = 4 if kind == "sobol" else 8
    size, source = _checks.integer("size", size, low=2 * copies), as_rng(rng)
    _checks.fits_in_memory(f'size × dim, for "{kind}" points,', size * dim, BYTES // copies)
    if (each := largest_size(kind, dim, size // copies)) < 2:
        raise ValueError(
            f"to stratify {dim} dimensions, size must be at least {copies} × 2**{dim}; "
            f'got {size:,}. Use points="latin" or "sobol"'
        )
    # Unmoved, a jump in one coordinate would cut the same slice in every copy. They would then
    # often agree on how many points lie beyond it, and all be wrong by the same amount.
    moved = _slid if kind == "latin" and each >= 32 * dim else _bent
    return (moved(point_set(kind, dim, each, source), source) for _ in range(size // each))


def _bent(u: Floats, rng: HasRandom) -> tuple[Floats, Floats]:
    """Move the points a little, along a random parabola, and weight them by its slope."""
    size, dim = u.shape
    bend = min(8 / math.sqrt(size), 0.3 / math.sqrt(dim)) * (2 * uniforms(rng, dim) - 1)
    return np.minimum(u + bend * u * (1 - u), BELOW_ONE), (1 + bend * (1 - 2 * u)).prod(axis=1)


def _slid(u: Floats, rng: HasRandom) -> tuple[Floats, Floats]:
    """Slide the slices by a random part of one, and weight the two that the cube then cuts short.

    A bend's weights make all the inputs interact, which is just what Latin points cannot absorb.
    These touch only two points for each coordinate, so they suit a set with many more than that.
    """
    size, dim = u.shape
    slices, within = np.divmod(size * u, 1)
    starts = slices - uniforms(rng, dim)
    low, high = (np.clip(edges / (size - 1), 0, 1) for edges in (starts, starts + 1))
    points = np.minimum(low + within * (high - low), BELOW_ONE)
    return points, ((size - 1) * (high - low)).prod(axis=1)
