"""What linear generators share: jumping ahead, and splitting into streams that cannot overlap."""

from __future__ import annotations

import copy
import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from typing import Self

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.generators._base import UniformGenerator

MOST_STREAMS = 100_000


class Stream(UniformGenerator):
    """A stretch of a generator's cycle, made by ``split``. It refuses to run past its end.

    Examples
    --------
    >>> from coursekit.generators import LCG
    >>> first, second = LCG(5, 1, 16, seed=0).split(2, length=3)
    >>> first.raw(2), first.remaining, second.raw(3)
    (array([1, 6]), 1, array([12, 13,  2]))
    """

    def __init__(self, source: UniformGenerator, length: int) -> None:
        super().__init__(source.m)
        self._source, self._remaining = source, length

    @property
    def remaining(self) -> int:
        """How many values are left before the next stream begins."""
        return self._remaining

    def __repr__(self) -> str:
        left = f"{self.remaining:.3g}" if _checks.is_finite(self.remaining) else "over 1e+308"
        return f"<stream of {type(self._source).__name__} with {left} values left>"

    def _reserve(self, count: int) -> None:
        if count > self._remaining:
            raise ValueError(
                f"size is {count:,}, but this stream has only {self._remaining:,} values left "
                "before the next one begins: split into fewer or longer streams"
            )
        self._remaining -= count

    def _integers(self, count: int) -> Integers:
        return self._source._integers(count)

    def _floats(self, count: int) -> Floats:
        return self._source._floats(count)


class LinearGenerator(UniformGenerator):
    """A generator whose step is a linear map, so that many steps can be taken at once.

    Examples
    --------
    >>> from coursekit.generators import named
    >>> named("xorshift32", seed=2463534242).jump(9_999).raw()
    1232120722
    """

    @abstractmethod
    def _advance(self, steps: int) -> None:
        """Move the state on by ``steps`` outputs."""

    @abstractmethod
    def period(self) -> int:
        """Return the length of the cycle that the current state leads to, without running it."""

    def jump(self, steps: int) -> Self:
        """Skip ``steps`` outputs, in place, in a time proportional to log(steps).

        Returns
        -------
        generator
            This same one, so that a draw can follow on the same line.
        """
        self._advance(_checks.integer("steps", steps, low=0))
        return self

    def split(self, count: int, length: int | None = None) -> list[Stream]:
        """Cut what this generator would give next into streams that cannot overlap.

        The generator itself is left where it is, which is where the first stream begins. So draw
        from the streams, and not from it.

        Parameters
        ----------
        count : int
            The number of streams, at most 100,000.
        length : int, optional
            The number of values in each. By default they share about 62% of the period.
        """
        count, period = _checks.integer("count", count, 1, MOST_STREAMS), self.period()
        if length is None:
            length = self._stream_length(count, period)
        length = _checks.integer("length", length, low=1)
        if count * length > period:
            raise ValueError(
                f"count × length is {_checks.shown(count * length)}, more than the period "
                f"{_checks.shown(period)}: the streams would overlap"
            )
        walker, streams = copy.deepcopy(self), []
        for _ in range(count):
            streams.append(Stream(copy.deepcopy(walker), length))
            walker.jump(length)
        return streams

    def _stream_length(self, count: int, period: int) -> int:
        # Points half a cycle apart, or a quarter, are simply related: for minstd, u and 1 - u.
        # So use the golden section of the cycle, which is far from every simple fraction.
        length = max(1, (math.isqrt(5 * period**2) - period) // (2 * count))
        while math.gcd(length, period) != 1:
            length -= 1
        return length


def smallest_period(multiple: int, primes: Iterable[int], returns: Callable[[int], bool]) -> int:
    """Return the period, given a multiple of it and the primes that divide that multiple.

    Each prime is struck out for as long as the state still ``returns`` after that many steps.
    """
    for prime in primes:
        while multiple % prime == 0 and returns(multiple // prime):
            multiple //= prime
    return multiple
