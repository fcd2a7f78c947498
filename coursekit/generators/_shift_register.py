"""Generators made of shifts and exclusive ors, which are matrices over the bits 0 and 1."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._arrays import BLOCK
from coursekit._types import Integers
from coursekit.generators import _seeding
from coursekit.generators._base import integer_type
from coursekit.generators._factors import prime_factors
from coursekit.generators._linear import LinearGenerator, smallest_period

# A matrix is kept as its columns, each packed into an integer: column j is where bit j goes.
Matrix: TypeAlias = tuple[int, ...]

_FEW = 64  # up to this many values, the plain loop beats the array form


class ShiftRegister(LinearGenerator):
    """A generator that does ``x ^= x << s`` or ``x ^= x >> s`` for each of its shifts in turn.

    Parameters
    ----------
    shifts : sequence of int
        Positive for a shift to the left, negative for one to the right.
    bits : int
        The length of the word, from 2 to 64.
    seed : int
        Taken modulo 2**bits.

    Examples
    --------
    >>> xorshift32 = ShiftRegister([13, -17, 5], bits=32, seed=2463534242)
    >>> xorshift32.raw(), xorshift32.period() == 2**32 - 1
    (723471715, True)
    """

    def __init__(self, shifts: Sequence[int], bits: int, seed: int) -> None:
        self._bits = _checks.integer("bits", bits, low=2, high=64)
        super().__init__(2**self._bits)
        if not _checks.is_sequence(shifts):
            raise TypeError(f"shifts must be a list of integers, got {_checks.shown(shifts)}")
        reach = self._bits - 1
        self._shifts = tuple(_checks.integer("each of shifts", s, -reach, reach) for s in shifts)
        if 0 in self._shifts:
            raise ValueError("shifts must not contain 0, because x ^ x is always 0")
        self._state = _checks.integer("seed", seed, low=0) % self.m
        _seeding.warn_if_zero([self._state], "a shift register")
        self._columns = tuple(self._run(1 << j, 1)[0] for j in range(self._bits))

    @property
    def state(self) -> int:
        """The last output, or the seed if there has been none."""
        return self._state

    @property
    def matrix(self) -> Integers:
        """The matrix T of 0s and 1s for which the next bits are ``T @ bits % 2``, lowest first."""
        return np.array([[column >> i & 1 for column in self._columns] for i in range(self._bits)])

    def __repr__(self) -> str:
        return f"ShiftRegister({list(self._shifts)}, bits={self._bits}, seed={self._state})"

    def _run(self, x: int, count: int) -> list[int]:
        outputs, mask = [], self.m - 1
        for _ in range(count):
            for shift in self._shifts:
                x ^= (x << shift) & mask if shift > 0 else x >> -shift
            outputs.append(x)
        return outputs

    def _integers(self, count: int) -> Integers:
        if count > _FEW:
            block = _sum_of_rows(_futures(self._columns), self._state, count)
            self._state = int(block[-1])
            return block.astype(integer_type(self.m))
        outputs = self._run(self._state, count)
        self._state = outputs[-1]
        return np.array(outputs, dtype=integer_type(self.m))

    def _after(self, steps: int) -> int:
        x, matrix = self._state, self._columns
        while steps:
            if steps % 2:
                x = _apply(matrix, x)
            matrix, steps = _square(matrix), steps // 2
        return x

    def _advance(self, steps: int) -> None:
        self._state = self._after(steps)

    def period(self) -> int:
        """Return the length of the cycle. It is at most 2**bits - 1."""
        parts = [2**self._bits - 1]
        if self._after(parts[0]) != self._state:
            # Any invertible matrix of this size has a period that divides their common multiple.
            parts = [64, *(2**degree - 1 for degree in range(2, self._bits + 1))]
        primes = {prime for part in parts for prime, _ in prime_factors(part)}
        return smallest_period(math.lcm(*parts), primes, lambda n: self._after(n) == self._state)


def _apply(matrix: Matrix, x: int) -> int:
    """Add up, modulo 2, the columns that the bits of ``x`` pick."""
    result = 0
    for column in matrix:
        if x & 1:
            result ^= column
        x >>= 1
    return result


def _sum_of_rows(futures: Integers, x: int, count: int) -> Integers:
    """Return the outputs after ``x``: the sum, modulo 2, of those after each of its bits."""
    total = np.zeros(count, futures.dtype)
    for j in range(x.bit_length()):
        if x >> j & 1:
            total ^= futures[j, :count]
    return total


@functools.lru_cache(maxsize=8)
def _futures(matrix: Matrix) -> Integers:
    """Return a table whose row j is the block of outputs that follows the state 2**j."""
    table = np.array(matrix, dtype=np.uint32 if len(matrix) <= 32 else np.uint64)[:, None]
    while (known := table.shape[1]) < BLOCK:
        # The table says what follows any state, and so what follows its own last column.
        table = np.hstack([table, [_sum_of_rows(table, x, known) for x in table[:, -1].tolist()]])
    return table


@functools.lru_cache(maxsize=4096)
def _square(matrix: Matrix) -> Matrix:
    return tuple(_apply(matrix, column) for column in matrix)
