"""What all generators share: turning a supply of integers into arrays of any shape."""

from __future__ import annotations

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import BLOCK, over_modulus
from coursekit._types import Array, FloatOrArray, Floats, Integers, Size


def integer_type(m: int) -> type:
    """Return an array type that holds 0 … m-1; signed if possible, so that differences work."""
    if m <= 2**63:
        return np.int64
    return np.uint64 if m <= 2**64 else object


def top_bits_as_floats(words: Integers) -> Floats:
    """Turn 64-bit words into floats as NumPy does: keep the 53 bits that a float can hold."""
    return (words >> 11) * 2.0**-53


def draw(shape: tuple[int, ...], supply: Callable[[int], ArrayLike], dtype: type) -> FloatOrArray:
    """Fill an array by calling ``supply(count)`` block after block."""
    if not shape:
        return np.asarray(supply(1), dtype=dtype).item()
    count = math.prod(shape)
    values: Array = np.empty(count, dtype=dtype)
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
    def raw(self, size: Size | None = None) -> int | Integers:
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
        shape = _checks.array_shape(size, 8 + (sys.getsizeof(self.m) if dtype is object else 0))
        self._reserve(math.prod(shape))
        return draw(shape, self._integers, dtype)

    @overload
    def random(self, size: None = None) -> float: ...
    @overload
    def random(self, size: Size) -> Floats: ...
    def random(self, size: Size | None = None) -> float | Floats:
        """Return the next outputs divided by ``m``, as floats in [0, 1).

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result, filled row by row. Without it, one float.
        """
        shape = _checks.array_shape(size)
        self._reserve(math.prod(shape))
        return draw(shape, self._floats, float)
