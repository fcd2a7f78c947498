"""Argument checks. Each error names the argument, its value, and what would work."""

from __future__ import annotations

import datetime
import math
import numbers
import reprlib
import sys
import warnings
from collections.abc import Collection, Iterator, MappingView, Sequence, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, SupportsFloat, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _arrays
from coursekit._types import Floats, Integers, Size

MOST_OUTCOMES = 10**7
MEMORY_LIMIT = 2 * 10**9  # bytes that one result may take: safe on a laptop with 8 GB


class CourseWarning(UserWarning):
    """A result was computed, but there is a reason to doubt it."""


_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather this thread's course warnings in a list. The standard tool acts on all threads."""
    messages: list[str] = []
    token = _collector.set(messages)
    try:
        yield messages
    finally:
        _collector.reset(token)


def warn(message: str) -> None:
    """Issue a `CourseWarning` that points at the first caller outside this package."""
    if (messages := _collector.get()) is not None:
        messages.append(message)
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("coursekit."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, CourseWarning, stacklevel=level)


def shown(value: object) -> str:
    """Return a description of ``value`` that is short enough for a message."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > 130:
        return f"a {'negative ' if value < 0 else ''}number of {value.bit_length()} bits"
    return reprlib.repr(value)


def integer(name: str, value: object, low: int | None = None, high: int | None = None) -> int:
    """Return ``value`` as a Python integer, which cannot overflow, from ``low`` to ``high``."""
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Integral):
        advice = ""
        if isinstance(value, float) and value.is_integer():
            # Above 2**53 a float has already lost digits, so int(value) would mislead.
            exact = abs(value) < 2**53
            advice = f": write {int(value)}" if exact else ": write it as in 2**64 or 10**18"
        raise TypeError(f"{name} must be an integer, got {shown(value)}{advice}")
    whole = int(value)
    if low is not None and whole < low:
        raise ValueError(f"{name} must be at least {shown(low)}, got {shown(whole)}")
    if high is not None and whole > high:
        raise ValueError(f"{name} must be at most {shown(high)}, got {shown(whole)}")
    return whole


def is_finite(number: SupportsFloat) -> bool:
    """Tell whether a number is neither NaN, nor infinite, nor too large to become a float."""
    try:
        return math.isfinite(number)
    except OverflowError:
        return False


def real(name: str, value: object) -> float:
    """Return ``value`` as a finite float. A duration becomes seconds."""
    if isinstance(value, np.timedelta64 | datetime.timedelta):
        value = _arrays.as_numbers([value])[0]
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, got {shown(value)}")
    if not is_finite(value):
        raise ValueError(f"{name} must be a finite number, got {shown(value)}")
    return float(value)


def positive(name: str, value: object) -> float:
    """Return ``value`` as a float above zero whose reciprocal and square are finite too."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than 0, got {shown(value)}")
    if not 1e-100 <= number <= 1e100:
        raise ValueError(
            f"{name} must lie between 1e-100 and 1e100, got {shown(value)}: choose another unit"
        )
    return number


def between(name: str, value: object, low: float, high: float) -> float:
    """Return ``value`` as a float from ``low`` to ``high``, both included."""
    number = real(name, value)
    if not low <= number <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}, got {shown(value)}")
    return number


def function(name: str, value: object, of: str = "") -> None:
    """Refuse a ``value`` that cannot be called. ``of`` says what it would be given."""
    if not callable(value):
        kind = f"a function of {of}" if of else "a function"
        raise TypeError(f"{name} must be {kind}, with no brackets after it; got {shown(value)}")


def one_of(name: str, value: object, options: Collection[object]) -> None:
    """Refuse a ``value`` that is not among ``options``."""
    if not np.isscalar(value) or value not in options:
        listed = ", ".join(repr(option) for option in options)
        raise ValueError(f"{name} must be one of {listed}; got {shown(value)}")


def is_sequence(value: object) -> TypeGuard[Sequence[Any]]:
    """Tell a list, a tuple, a range, an array or a pandas Series from a single value.

    Go through it in order: indexing a Series would go by its labels.
    """
    if hasattr(value, "__array__") and not isinstance(value, type):
        return np.ndim(value) > 0
    return isinstance(value, list | tuple | range)


def same_length(**sequences: Sized) -> None:
    """Refuse sequences, given by name, that do not go together entry by entry."""
    lengths = [str(len(sequence)) for sequence in sequences.values()]
    if len(set(lengths)) > 1:
        raise ValueError(
            f"{' and '.join(sequences)} must have the same length, got {' and '.join(lengths)}"
        )


def not_masked(name: str, values: object) -> None:
    """Refuse masked values, which NumPy would hand over as if they were real."""
    if _arrays.has_masked(values):
        raise ValueError(
            f"{name} has masked values, and here each value's place matters: leave them out "
            "yourself, with .compressed(), and from any array that goes with it"
        )


def not_dates(name: str, values: object) -> None:
    """Refuse dates where they meet other times, and so may not count from their own first."""
    if _arrays.holds_dates(values):
        raise TypeError(
            f"{name} holds dates, which would be counted from their own first: subtract a common "
            "origin, or for a duration subtract the start from the end"
        )


def finite_array(name: str, values: object, ndim: int = 1) -> Floats:
    """Return ``values`` as a non-empty array of finite floats with ``ndim`` dimensions.

    Dates become seconds from the first, and durations become seconds.
    """
    if isinstance(values, MappingView):  # the keys or the values of a dictionary
        values = list(values)  # type: ignore[call-overload]
    not_masked(name, values)
    try:
        array = _arrays.as_numbers(values)
        has_text = array.dtype == object and any(isinstance(value, str) for value in array.flat)
        if has_text or array.dtype.kind not in "biufO":  # it would be converted without a word
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError, AttributeError):
        raise TypeError(f"{name} must hold real numbers, got {shown(values)}") from None
    if array.ndim != ndim:
        form = "a flat sequence of numbers" if ndim == 1 else f"an array with {ndim} dimensions"
        raise ValueError(f"{name} must be {form}, got one of shape {array.shape}")
    if array.size == 0:
        raise ValueError(f"{name} is empty: give at least one value")
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0]
        value = array[tuple(where)]
        found = "NaN" if math.isnan(value) else value
        raise ValueError(f"{name} must be finite, but {name}{where.tolist()} is {found}")
    return array


def unit_array(name: str, values: object, ndim: int = 1) -> Floats:
    """Return ``values`` as by `finite_array`, refusing any outside 0 to 1."""
    array = finite_array(name, values, ndim)
    if array.min() < 0 or array.max() > 1:
        raise ValueError(f"{name} must lie between 0 and 1: use random(), or divide raw() by m")
    return array


def squarable(name: str, values: Floats) -> Floats:
    """Return values whose squares can safely be added up."""
    if max(values.max(), -values.min()) > 1e100:
        raise ValueError(f"{name} must stay within ±1e100: choose another unit")
    return values


def natural_array(name: str, values: object) -> Integers:
    """Return ``values`` as an array of integers, at least 0, without rounding any of them."""
    not_masked(name, values)
    # NumPy would turn a list that mixes small and 64-bit integers into floats.
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    if array.dtype.kind == "b":
        return array.astype(np.uint8)
    if array.dtype.kind not in "iu" and not all(
        isinstance(value, numbers.Integral | np.bool_) for value in array.flat
    ):
        raise TypeError(f"{name} must be integers, as from raw(); got {shown(values)}")
    if (array < 0).any():
        raise ValueError(f"{name} must be at least 0, got {shown(array.min())}")
    return np.vectorize(int, otypes=[object])(array) if array.dtype == object else array


def fits_in_memory(name: str, count: float, bytes_each: int) -> None:
    """Refuse, before anything is allocated, a request for more than `MEMORY_LIMIT` bytes."""
    most = MEMORY_LIMIT // bytes_each
    if count > most:
        asked = f"{count:,.0f}" if count < 1e18 else "more than 10**18"
        raise ValueError(
            f"{name} is {asked}, over the limit of {most:,} "
            f"({MEMORY_LIMIT // 10**9} GB of memory): do the work in several smaller calls"
        )


def array_shape(size: Size | None, bytes_each: int = 8) -> tuple[int, ...]:
    """Return the shape that ``size`` asks for, if it fits in memory; () stands for one value."""
    if size is None:
        return ()
    lengths = size if isinstance(size, tuple | list) else (size,)
    shape = tuple(integer("size", length, low=0) for length in lengths)
    fits_in_memory("size", math.prod(shape), bytes_each)
    return shape


def probabilities(weights: ArrayLike) -> Floats:
    """Return weights divided by their sum, or say why they cannot be those of a distribution."""
    if is_sequence(weights):
        integer("the number of weights", len(weights), high=MOST_OUTCOMES)
    values = finite_array("weights", weights)
    if values.min() < 0:
        i = values.argmin()
        raise ValueError(f"weights must be at least 0, but weights[{i}] is {values[i]:g}")
    if values.max() == 0:
        raise ValueError("weights are all zero: at least one outcome must be possible")
    # Scaling by a power of two rounds nothing, and keeps the sum from overflowing.
    values = np.ldexp(values, -np.frexp(values.max())[1])
    return _arrays.read_only(values / values.sum())


def confidence_level(confidence: float) -> float:
    """Return a confidence level, refusing a percentage."""
    if not 0 < real("confidence", confidence) < 1 - 1e-15:
        raise ValueError(f"confidence must lie between 0 and 1, such as 0.95; got {confidence}")
    return float(confidence)
