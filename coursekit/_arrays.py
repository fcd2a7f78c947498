"""Small tools for arrays, and plain numbers from pandas' objects, dates and durations."""

from __future__ import annotations

import datetime
import math

import numpy as np
from numpy.typing import ArrayLike

from coursekit._types import Array, Floats, Integers

BLOCK = 2**14  # values made at a time: few enough to stay in the processor's cache
BELOW_ONE = math.nextafter(1.0, 0.0)
_SECOND = np.timedelta64(1, "s")


def as_numbers(values: object) -> Array:
    """Return an array, with dates as seconds from the first and durations as seconds.

    A pandas Series is taken by position, whatever its index. Anything else keeps its type.

    Examples
    --------
    >>> as_numbers(np.array(["2024-03-04T09:02", "2024-03-04T09:07"], "datetime64[m]"))
    array([  0., 300.])
    """
    array = np.asarray(values)
    if array.dtype.kind in "Mm" and array.size:
        return (array - array.flat[0] if array.dtype.kind == "M" else array) / _SECOND
    if _holds(array, datetime.date):
        spans = [_in_utc(date) - _in_utc(array.flat[0]) for date in array.flat]
    elif _holds(array, datetime.timedelta):
        spans = list(array.flat)
    else:
        return array
    return np.reshape([span.total_seconds() for span in spans], array.shape)


def holds_dates(values: object) -> bool:
    """Tell whether the values are dates, whose seconds would count from the first of them."""
    array = np.asarray(values)
    return (array.dtype.kind == "M" and array.size > 0) or _holds(array, datetime.date)


def _holds(array: Array, kind: type) -> bool:
    return array.dtype == object and array.size > 0 and isinstance(array.flat[0], kind)


def _in_utc(date: datetime.datetime) -> datetime.datetime:
    """Python subtracts two times of one zone by their clocks, which jump in spring and autumn."""
    return date.astimezone(datetime.UTC) if getattr(date, "tzinfo", None) else date


def has_masked(values: object) -> bool:
    """Tell whether a masked array, or a list of them, hides any value."""
    if isinstance(values, list | tuple) and values and isinstance(values[0], np.ndarray):
        return any(map(np.ma.is_masked, values))
    return isinstance(values, np.ma.MaskedArray) and bool(np.ma.is_masked(values))


def unmasked(values: ArrayLike) -> ArrayLike:
    """Leave out masked values. This is for a sample in which a value's place means nothing."""
    if isinstance(values, np.ma.MaskedArray) and values.ndim == 1:
        return values.compressed()
    return values


def over_modulus(outputs: Integers, m: int) -> Floats:
    """Return ``outputs / m`` as floats in [0, 1)."""
    if m <= 2**53:
        return outputs / float(m)
    # With more bits than a float holds, the largest outputs would round up to 1.
    ratios = outputs / (m if outputs.dtype == object else float(m))
    return np.minimum(ratios.astype(float), BELOW_ONE)


def read_only(array: Array) -> Array:
    """Lock an array that other results were worked out from, and return it."""
    array.flags.writeable = False
    return array


def cumulative(probabilities: Floats) -> Floats:
    """Return running sums that reach exactly 1, and do so at the last outcome that is possible.

    A plain running sum may stop just short of 1, and leave the largest uniforms with no outcome.
    So the upper half is 1 minus what remains, summed from the far end.
    """
    so_far = np.cumsum(probabilities)
    remaining = np.append(np.cumsum(probabilities[:0:-1])[::-1], 0.0)
    return np.maximum.accumulate(np.where(so_far < 0.5, so_far, 1 - remaining))


def means_of_batches(values: Floats, batches: int) -> Floats:
    """Return the means of consecutive batches, whose sizes differ by at most one."""
    borders = np.arange(batches + 1) * len(values) // batches
    return np.add.reduceat(values, borders[:-1]) / np.diff(borders)


def with_repeats(values: Array, share: float, rng: np.random.Generator) -> Array:
    """Make a sticky source: along each row, about this share of the values repeat the last."""
    fresh = rng.random(values.shape) >= share
    latest = np.maximum.accumulate(fresh * np.arange(values.shape[-1]), axis=-1)
    return np.take_along_axis(values, latest, axis=-1)
