"""Plain arrays of numbers, from pandas' objects and from dates and durations of any make."""

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SECOND = np.timedelta64(1, "s")


def as_numbers(values: Any) -> NDArray[Any]:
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


def holds_dates(values: Any) -> bool:
    """Tell whether the values are dates, whose seconds would count from the first of them."""
    array = np.asarray(values)
    return (array.dtype.kind == "M" and array.size > 0) or _holds(array, datetime.date)


def _holds(array: NDArray[Any], kind: type) -> bool:
    return array.dtype == object and array.size > 0 and isinstance(array.flat[0], kind)


def _in_utc(date: Any) -> Any:
    """Python subtracts two times of one zone by their clocks, which jump in spring and autumn."""
    return date.astimezone(datetime.UTC) if getattr(date, "tzinfo", None) else date


def has_masked(values: Any) -> bool:
    """Tell whether a masked array, or a list of them, hides any value."""
    is_table = isinstance(values, list | tuple) and values and isinstance(values[0], np.ndarray)
    return any(map(np.ma.is_masked, values if is_table else [values]))


def unmasked(values: Any) -> Any:
    """Leave out masked values. This is for a sample in which a value's place means nothing."""
    is_flat = isinstance(values, np.ma.MaskedArray) and values.ndim == 1
    return values.compressed() if is_flat else values
