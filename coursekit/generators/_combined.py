"""Generators that add or subtract the outputs of simpler ones."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from coursekit._types import Integers
from coursekit.generators import _seeding
from coursekit.generators._lcg import LCG
from coursekit.generators._linear import LinearGenerator
from coursekit.generators._recursive import MRG
from coursekit.generators._seeding import Seed
from coursekit.generators._shift_register import ShiftRegister


class _Combined(LinearGenerator):
    """Parts that step side by side: it jumps as they jump, and repeats when they all do."""

    def __init__(self, m: int, parts: Sequence[LCG | MRG | ShiftRegister]) -> None:
        super().__init__(m)
        self._parts = parts

    @property
    def state(self) -> tuple[int, ...]:
        """The states of the parts, one after another. As a seed, it continues the sequence."""
        return tuple(int(word) for part in self._parts for word in np.ravel(part.state))

    def __repr__(self) -> str:
        return f"{type(self).__name__}(seed={self.state})"

    def _advance(self, steps: int) -> None:
        for part in self._parts:
            part.jump(steps)

    def period(self) -> int:
        """Return the period of the state: the least common multiple of those of the parts."""
        return math.lcm(*(part.period() for part in self._parts))


class _Difference(_Combined):
    def _integers(self, count: int) -> Integers:
        first, second = (part._integers(count) for part in self._parts)
        difference = first - second
        return difference + (self.m - 1) * (difference <= 0)  # from 1 to m - 1, so u is never 0


class LEcuyer88(_Difference):
    """L'Ecuyer's difference of two multiplicative LCGs, with a period near 2**61.

    Parameters
    ----------
    seed : int or pair of int
        The states of the two LCGs. One integer is used for both.

    Examples
    --------
    >>> LEcuyer88(seed=1).raw(2)
    array([2147482884, 2092764894])
    """

    def __init__(self, seed: Seed) -> None:
        m1, m2 = 2147483563, 2147483399
        first, second = _seeding.repeated(seed, [m1, m2])
        super().__init__(m1, [LCG(40014, 0, m1, first), LCG(40692, 0, m2, second)])


class MRG32k3a(_Difference):
    """L'Ecuyer's difference of two recurrences of order 3, with a period near 2**191.

    Its streams are 2**127 long unless you ask otherwise, as in the RngStreams package and in R.

    Parameters
    ----------
    seed : int or six int
        The states of the two recurrences, each oldest first. One integer is used for all six, so
        the runs from seeds 1 and 2 are related: use `split` for separate runs.

    References
    ----------
    L'Ecuyer (1999), "Good parameters and implementations for combined multiple recursive random
    number generators", Operations Research 47.

    Examples
    --------
    >>> MRG32k3a(seed=12345).random(2).round(6)
    array([0.127011, 0.318528])
    """

    def __init__(self, seed: Seed) -> None:
        m1, m2 = 2**32 - 209, 2**32 - 22853
        state = _seeding.repeated(seed, [m1] * 3 + [m2] * 3)
        first = MRG([0, 1403580, -810728], m1, state[:3])
        second = MRG([527612, 0, -1370589], m2, state[3:])
        super().__init__(m1 + 1, [first, second])

    def _stream_length(self, count: int, period: int) -> int:
        return 2**127


class KISS(_Combined):
    """Marsaglia and Zaman's sum of an LCG and two shift registers, with a period near 2**95.

    Parameters
    ----------
    seed : int or three int
        The LCG's state and those of the 32-bit and the 31-bit register; or one integer, from
        which they are made.

    Examples
    --------
    >>> KISS(seed=(12345, 67890, 13579)).raw(2)
    array([2597223188, 3617430983])
    """

    def __init__(self, seed: Seed) -> None:
        i, j, k = _seeding.scrambled(seed, [2**32, 2**32, 2**31])
        registers = [ShiftRegister([17, -15], 32, j), ShiftRegister([18, -13], 31, k)]
        super().__init__(2**32, [LCG(69069, 23606797, 2**32, i), *registers])

    def _integers(self, count: int) -> Integers:
        i, j, k = (part._integers(count) for part in self._parts)
        return (i + j + k) & (self.m - 1)  # modulo 2**32, without a division
