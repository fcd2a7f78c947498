"""Von Neumann's middle-square generator, on four decimal digits."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from coursekit import _checks
from coursekit._types import Integers
from coursekit.generators._base import UniformGenerator

_STATES = 10_000


def middle_square(x: int) -> int:
    """Square ``x``, then strip a digit from each end until at most four digits are left.

    The square is not padded with zeros first, as it is in some books.

    Examples
    --------
    >>> 1315**2, middle_square(1315)
    (1729225, 292)
    """
    digits = str(_checks.integer("x", x, low=0, high=_STATES - 1) ** 2)
    while len(digits) > 4:
        digits = digits[1:-1]
    return int(digits)


# Every run soon falls into a short cycle, so the same few states are asked for again and again.
_next_state = lru_cache(maxsize=_STATES)(middle_square)


class MiddleSquare(UniformGenerator):
    """The generator x ← `middle_square`(x), which collapses into a short cycle from any seed.

    Parameters
    ----------
    seed : int
        From 0 to 9999.

    Examples
    --------
    >>> MiddleSquare(seed=1315).raw(4)
    array([ 292,  526, 7667, 7828])
    """

    def __init__(self, seed: int) -> None:
        super().__init__(_STATES)
        self._state = _checks.integer("seed", seed, low=0, high=_STATES - 1)

    def __repr__(self) -> str:
        return f"MiddleSquare(seed={self._state})"

    def _integers(self, count: int) -> Integers:
        outputs = np.empty(count, dtype=np.int64)
        for i in range(count):
            outputs[i] = self._state = _next_state(self._state)
        return outputs
