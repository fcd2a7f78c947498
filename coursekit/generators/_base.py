"""What all generators share: turning a supply of integers into arrays of any shape."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeAlias, overload

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers

Size: TypeAlias = int | tuple[int, ...]

BLOCK = 2**14  # values made at a time: few enough to stay in the processor's cache
BELOW_ONE = math.nextafter(1.0, 0.0)


def integer_type(m: int) -> Any:
    """Return an array type that holds 0 … m-1; signed if possible, so that differences work."""
    if m <= 2**63:
        return np.int64
    return np.uint64 if m <= 2**64 else object


def over_modulus(outputs: Integers, m: int) -> Floats:
    """Return ``outputs / m`` as floats in [0, 1)."""
    if m <= 2**53:
        return outputs / float(m)
    # With more bits than a float holds, the largest outputs would round up to 1.
    ratios = outputs / (m if outputs.dtype == object else float(m))
    return np.minimum(ratios.astype(float), BELOW_ONE)


def checked_shape(size: Size | None, bytes_each: int = 8) -> tuple[int, ...]:
    """Return the shape that ``size`` asks for, if it fits in memory; () stands for one value."""
    if size is None:
        return ()
    lengths = size if isinstance(size, tuple | list) else (size,)
    shape = tuple(_checks.integer("size", length, low=0) for length in lengths)
    _checks.fits_in_memory("size", math.prod(shape), bytes_each)
    return shape


def draw(shape: tuple[int, ...], supply: Callable[[int], Any], dtype: Any) -> Any:
    """Fill an array by calling ``supply(count)`` block after block."""
    if not shape:
        return np.asarray(supply(1), dtype=dtype).item()
    count = math.prod(shape)
    values = np.empty(count, dtype=dtype)
    for start in range(0, count, BLOCK):
        values[start : start + BLOCK] = supply(min(BLOCK, count - start))
    return values.reshape(shape)


class UniformGenerator(ABC):
    """A generator of integers from 0 to ``m - 1``, and of the floats that they stand for.

    Drawing 10 values and then 5 gives the same as drawing 15, through either method.

    Examples
    --------
    >>> from coursekit.generators import LCG
    >>> generator = LCG(a=7, c=7, m=10, seed=7)
    >>> generator.raw(2), generator.random(2)
    (array([6, 9]), array([0. , 0.7]))
    """

    def __init__(self, m: int) -> None:
        self._m = m

    @property
    def m(self) -> int:
        """The modulus: every integer output is below it."""
        return self._m

    @abstractmethod
    def _integers(self, count: int) -> Integers:
        """Return the next ``count`` outputs, for a count from 1 to `BLOCK`."""

    def _reserve(self, count: int) -> None:  # noqa: B027 (only a stream has an end)
        """Refuse a draw of ``count`` values, before any is used up, if they are not there."""

    def _floats(self, count: int) -> Floats:
        return over_modulus(self._integers(count), self.m)

    @overload
    def raw(self, size: None = None) -> int: ...
    @overload
    def raw(self, size: Size) -> Integers: ...
    def raw(self, size: Size | None = None) -> Any:
        """Return the next integer outputs.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result, filled row by row. Without it, one Python integer.

        Returns
        -------
        ndarray
            Of ``int64`` for m up to 2**63, ``uint64`` up to 2**64, Python integers beyond.
        """
        dtype = integer_type(self.m)
        shape = checked_shape(size, 8 + (sys.getsizeof(self.m) if dtype is object else 0))
        self._reserve(math.prod(shape))
        return draw(shape, self._integers, dtype)

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> Any:
        """Return the next outputs divided by ``m``, as floats in [0, 1).

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result, filled row by row. Without it, one float.
        """
        shape = checked_shape(size)
        self._reserve(math.prod(shape))
        return draw(shape, self._floats, float)
