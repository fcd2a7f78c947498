"""Multiple recursive generators: each value is a combination of the last k."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._arrays import BLOCK
from coursekit._types import Integers
from coursekit.generators import _affine, _seeding
from coursekit.generators._base import integer_type
from coursekit.generators._factors import prime_factors
from coursekit.generators._linear import LinearGenerator, smallest_period
from coursekit.generators._seeding import Seed

Words: TypeAlias = tuple[int, ...]

_FEW = 32  # up to this many values for each word of state, the plain loop beats the array form
_HIGHEST_ORDER = 128
_HIGHEST_ORDER_FOR_ANY_PERIOD = 12


class MRG(LinearGenerator):
    """The generator x[n] = (a1 x[n-1] + a2 x[n-2] + … + ak x[n-k]) mod m.

    Parameters
    ----------
    coefficients : sequence of int
        a1 to ak, at most 128 of them. They may be negative.
    m : int
        The modulus, at least 2.
    seed : int or sequence of int
        The k starting values, oldest first; or one integer, from which they are made.

    Examples
    --------
    >>> fibonacci = MRG([1, 1], m=5, seed=[1, 1])
    >>> fibonacci.raw(8), fibonacci.period()
    (array([2, 3, 0, 3, 3, 1, 4, 0]), 20)
    """

    def __init__(self, coefficients: Sequence[int], m: int, seed: Seed) -> None:
        super().__init__(_checks.integer("the modulus m", m, low=2))
        if not _checks.is_sequence(coefficients) or not 1 <= len(coefficients) <= _HIGHEST_ORDER:
            raise ValueError(
                f"coefficients must be a list of 1 to {_HIGHEST_ORDER} integers, "
                f"got {_checks.shown(coefficients)}"
            )
        self._coefficients = tuple(_checks.integer("each of coefficients", a) for a in coefficients)
        state = _seeding.scrambled(seed, [self.m] * len(coefficients))
        if not _checks.is_sequence(seed) and self.m % 2 == 0:
            state[0] |= 1  # if all the words were even, they would stay so
        _seeding.warn_if_zero(state)
        self._state = tuple(state)

    @property
    def state(self) -> Words:
        """The last k values, oldest first."""
        return self._state

    @property
    def matrix(self) -> Integers:
        """The matrix that takes one state to the next, as ``matrix @ state % m``."""
        rows = np.eye(len(self._state), k=1, dtype=int).astype(object)  # products stay exact
        rows[-1] = self._coefficients[::-1]
        return rows

    def __repr__(self) -> str:
        return f"MRG({list(self._coefficients)}, m={self.m}, seed={list(self._state)})"

    def _integers(self, count: int) -> Integers:
        order = len(self._state)
        if count > _FEW * order and _affine.fits_in_words(self.m):
            block = _next_block(self._state, count, self._coefficients, self.m)
            self._state = tuple(block[-order:].tolist())
            return block.astype(np.uint64, copy=False).view(integer_type(self.m))
        values = _extended(self._state, count, self._coefficients, self.m)
        self._state = tuple(values[-order:])
        return np.array(values[order:], dtype=integer_type(self.m))

    def _after(self, steps: int) -> Words:
        """Return the state after ``steps`` steps, as a combination of the next k states."""
        order = len(self._state)
        weights = _power_of_r(steps, self._coefficients, self.m)
        values = _extended(self._state, order - 1, self._coefficients, self.m)
        return tuple(
            sum(w * x for w, x in zip(weights, values[i:], strict=False)) % self.m
            for i in range(order)
        )

    def _advance(self, steps: int) -> None:
        self._state = self._after(steps)

    def period(self) -> int:
        """Return the length of the cycle. It is at most m**k - 1.

        Raises
        ------
        ValueError
            If the last coefficient has a factor in common with m, or the numbers involved are too
            hard to factorise. `find_cycle` can still walk a short cycle.
        """
        if math.gcd(self._coefficients[-1], self.m) != 1:
            raise ValueError(
                "period needs the last of the coefficients to have no factor in common with m; "
                "use find_cycle on the state instead"
            )
        order = len(self._state)
        # Modulo a prime p, each irreducible factor of degree d of the characteristic polynomial
        # has a period that divides p**d - 1. A good generator has one factor, so try that first.
        tries: list[Sequence[int]] = [[order]]
        if order <= _HIGHEST_ORDER_FOR_ANY_PERIOD:
            tries.append(range(1, order + 1))
        for degrees in tries:
            multiple, primes = _multiple_of_period(self.m, degrees)
            if self._returns(multiple):
                return smallest_period(multiple, primes, self._returns)
        raise ValueError(
            f"with more than {_HIGHEST_ORDER_FOR_ANY_PERIOD} coefficients, period needs an "
            "irreducible characteristic polynomial; use find_cycle on the state instead"
        )

    def _returns(self, steps: int) -> bool:
        return self._after(steps) == self._state


def _extended(state: Words, count: int, coefficients: Words, m: int) -> list[int]:
    """Return the state followed by the next ``count`` values."""
    values = list(state)
    terms = [(a, -lag) for lag, a in enumerate(coefficients, start=1) if a]
    for _ in range(count):
        total = 0
        for a, back in terms:
            total += a * values[back]
        values.append(total % m)
    return values


def _next_block(state: Words, count: int, coefficients: Words, m: int) -> Integers:
    """Return the next ``count`` values, as a sum of k delayed copies of one stored sequence.

    The state reaches only the next k values directly: it gives each of them a push. All the rest
    follows from the recurrence, which is linear, so the effects of the k pushes add up.
    """
    echo = _echo(coefficients, m)
    terms = [(a, lag) for lag, a in enumerate(coefficients, start=1) if a]
    total = np.zeros(count, echo.dtype)
    for delay in range(len(state)):
        push = sum(a * state[delay - lag] for a, lag in terms if lag > delay) % m
        if delay and not _affine.is_power_of_two(m):
            _affine.reduced(total, m)  # to make room for one more product
        total[delay:] += echo[: count - delay] * echo.dtype.type(push)
    return _affine.reduced(total.astype(np.uint64, copy=False), m)


@functools.lru_cache(maxsize=32)
def _echo(coefficients: Words, m: int) -> Integers:
    """Return a 1 and the values that follow it, if all those before it were 0."""
    start = (0,) * (len(coefficients) - 1) + (1,)
    values = _extended(start, BLOCK - 1, coefficients, m)[-BLOCK:]
    # Short words are quicker, and their overflow does no harm if m divides 2**32.
    return np.array(values, dtype=np.uint64 if 2**32 % m else np.uint32)


@functools.lru_cache(maxsize=256)
def _power_of_r(steps: int, coefficients: Words, m: int) -> Words:
    """Write r**steps with the powers 1, r, … r**(k-1) alone, given r**k = a1 r**(k-1) + … + ak.

    The matrix obeys the same equation as r, so these weights give its power too. Squaring a
    polynomial takes k² operations, where squaring the matrix takes k³.
    """
    order = len(coefficients)
    terms = [(a, lag) for lag, a in enumerate(coefficients, start=1) if a]
    power = [1] + [0] * (order - 1)
    for digit in f"{steps:b}":
        square = np.convolve(np.array(power, dtype=object), np.array(power, dtype=object))
        longer = [0] * int(digit) + square.tolist()
        for degree in range(len(longer) - 1, order - 1, -1):
            for a, lag in terms:
                longer[degree - lag] += a * (longer[degree] % m)
        power = [weight % m for weight in longer[:order]]
    return tuple(power)


def _multiple_of_period(m: int, degrees: Sequence[int]) -> tuple[int, set[int]]:
    """Return a number that the period divides if the factors have these degrees, and its primes."""
    multiple, primes = 1, set()
    for p, exponent in prime_factors(m):
        # Higher powers of p in m, and repeated factors, each multiply the period by powers of p.
        parts = [p ** (exponent + max(degrees).bit_length()), *(p**d - 1 for d in degrees)]
        multiple = math.lcm(multiple, *parts)
        primes |= {p, *(q for part in parts[1:] for q, _ in prime_factors(part))}
    return multiple, primes


def mitchell_moore(seed: Seed) -> MRG:
    """Return the lagged Fibonacci generator x[n] = (x[n-24] + x[n-55]) mod 2**32."""
    return MRG([int(lag in (24, 55)) for lag in range(1, 56)], 2**32, seed)
