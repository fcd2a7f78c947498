"""The map x → ax + c mod m, applied many times at the cost of a few."""

from __future__ import annotations

import functools

import numpy as np

from coursekit import _checks
from coursekit._arrays import BLOCK
from coursekit._types import Integers


def parameters(a: int, c: int, m: int) -> tuple[int, int, int]:
    """Check a multiplier, an increment and a modulus, and return them as Python integers."""
    return (
        _checks.integer("the multiplier a", a, low=0),
        _checks.integer("the increment c", c, low=0),
        _checks.integer("the modulus m", m, low=1),
    )


def advance(x: int, steps: int, a: int, c: int, m: int) -> int:
    """Return the state ``steps`` steps after ``x``, in about log2(steps) operations."""
    while steps:
        if steps % 2:
            x = (a * x + c) % m
        # Two steps are one step of another LCG: a(ax + c) + c = a²x + (a + 1)c.
        a, c = a * a % m, (a + 1) * c % m
        steps //= 2
    return x


def is_power_of_two(m: int) -> bool:
    """Tell whether ``m`` has a single binary 1."""
    return m & (m - 1) == 0


def fits_in_words(m: int) -> bool:
    """Tell whether 64-bit arithmetic gets ax + c mod m exactly right.

    Either ax + c stays below 2**64, or m divides 2**64 and the overflow does no harm.
    """
    return m <= 2**32 or (m <= 2**64 and is_power_of_two(m))


def next_block(x: int, count: int, a: int, c: int, m: int) -> Integers:
    """Return the ``count`` states after ``x``, each reached by a jump of its own from ``x``."""
    multipliers, increments = _jump_table(a, c, m)
    states = multipliers[:count] * np.uint64(x)
    if c:
        states += increments[:count]
    return reduced(states, m)


@functools.lru_cache(maxsize=32)
def _jump_table(a: int, c: int, m: int) -> tuple[Integers, Integers]:
    """Return A and C such that j + 1 steps take x to A[j] x + C[j] mod m."""
    multipliers = np.array([a % m], dtype=np.uint64)
    increments = np.array([c % m], dtype=np.uint64)
    while len(multipliers) < BLOCK:
        # The longest jump so far, followed by each known jump, doubles the table.
        further = reduced(multipliers * increments[-1] + increments, m)
        increments = np.append(increments, further)
        multipliers = np.append(multipliers, reduced(multipliers * multipliers[-1], m))
    return multipliers, increments


def reduced(words: Integers, m: int) -> Integers:
    """Reduce ``words`` modulo m, in place."""
    if is_power_of_two(m):
        words &= np.uint64(m - 1)
    else:
        # NumPy divides by a constant several times faster than it takes a remainder.
        words -= words // np.uint64(m) * np.uint64(m)
    return words
