"""Working through many random points a block at a time, in constant memory."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._formulas import Formula
from coursekit._types import Floats, Integers
from coursekit.estimation import Interval, critical_value
from coursekit.generators import Rng, as_rng, uniforms

MOST_VALUES = 10**10  # coordinates in one call: a minute or two
ALL_ZERO = "function was 0 at every point, so the interval says nothing of a rare event"
_BLOCK = 2**16


def block_sizes(size: int, width: int, least: int = 1) -> list[int]:
    """Check the number of rows that is asked for, and cut it into blocks."""
    size = _checks.integer("size", size, low=least, high=MOST_VALUES // width)
    rows = max(64, _BLOCK // width)
    return [rows] * (size // rows) + [size % rows] * (size % rows > 0)


def uniform_rows(size: int, width: int, rng: Rng, least: int = 1) -> Iterator[Floats]:
    """Return the blocks of ``size`` rows, each row made of successive uniforms."""
    source, counts = as_rng(rng), block_sizes(size, width, least)
    return (uniforms(source, count * width).reshape(count, width) for count in counts)


def grid_cells(first: int, count: int, dim: int, per_side: int) -> Integers:
    """Return the coordinates of successive cells of a grid: the digits of their numbers."""
    return np.arange(first, first + count)[:, None] // per_side ** np.arange(dim) % per_side


def checked_dim(dim: int) -> int:
    """Return a number of coordinates."""
    return _checks.integer("dim", dim, low=1, high=10_000)


def on_rows(name: str, function: Callable[[Floats], ArrayLike]) -> Callable[[Floats], Floats]:
    """Return a function of an array of points, which gives one finite number for each row.

    A function that was written for a single point is called on each in turn.
    """
    _checks.function(name, function)

    def apply(points: Floats) -> Floats:
        if len(points) == points.shape[1] > 1:  # rows could not be told from columns
            return np.append(apply(points[:-1]), apply(points[-1:]))
        with np.errstate(all="ignore"):  # reported below, with the point
            try:
                values: Floats = np.ma.asarray(function(points.copy()), float).filled(np.nan)
                if values.shape not in ((len(points),), (len(points), 1)):
                    raise ValueError
            except (TypeError, ValueError, IndexError):
                values = np.array([_at(name, function, point) for point in points])
        if not (finite := np.isfinite(values.ravel())).all():
            i = finite.argmin()
            raise ValueError(f"{name} is {values.flat[i]} at {_checks.shown(points[i].tolist())}")
        return values.ravel()

    return apply


def _at(name: str, function: Formula, point: Floats) -> float:
    try:
        return float(function(point.item() if len(point) == 1 else point))
    except (TypeError, ValueError, IndexError) as error:
        raise ValueError(
            f"{name} must give one number for each row of an array of points, or for one point; at "
            f"{_checks.shown(point.tolist())} it fails: {error}"
        ) from error


class Moments:
    """The means and covariances of a few quantities, brought up to date block by block."""

    def __init__(self) -> None:
        self.count = 0
        self.means: Floats = np.zeros(1)
        self._products: Floats = np.zeros((1, 1))

    def add(self, *columns: Floats) -> None:
        """Take in a block. Working around its own means loses no accuracy to a large offset."""
        block = _checks.squarable("the values", np.array(columns))
        size, means = block.shape[1], block.mean(axis=1)
        block -= means[:, None]
        shift, self.count = means - self.means, self.count + size
        between = np.outer(shift, shift) * size * (self.count - size) / self.count
        self._products = self._products + np.einsum("in,jn->ij", block, block) + between
        self.means = self.means + shift * (size / self.count)

    @property
    def covariances(self) -> Floats:
        """The matrix of sample covariances."""
        return self._products / (self.count - 1)

    def interval(self, mean: float, variance: float, confidence: float) -> Interval:
        """Return Student's interval for a mean of this many values with that variance."""
        if 0 < abs(mean) < 1e-150 and variance < 1e-300:
            _checks.warn(
                "the values are so small that their squares are lost, and the interval is too "
                "narrow: choose another unit"
            )
        reach = critical_value(confidence, self.count - 1) * math.sqrt(
            max(variance, 0) / self.count
        )
        return Interval(float(mean), float(mean - reach), float(mean + reach), confidence)


def warn_if_all_zero(moments: Moments) -> None:
    """Warn if the first quantity was never anything but 0."""
    if moments.means[0] == moments.covariances[0, 0] == 0:
        _checks.warn(ALL_ZERO)
