"""NumPy's default generator, written out in Python's own integers."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.generators import _affine, _seeding
from coursekit.generators._base import top_bits_as_floats
from coursekit.generators._linear import LinearGenerator
from coursekit.generators._seed_sequence import seed_words
from coursekit.generators._seeding import Seed

_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_STATES = 2**128


class PlainPCG64(LinearGenerator):
    """`PCG64` without NumPy's help. It gives the same numbers, far more slowly, and can be read.

    Parameters
    ----------
    seed : int or pair of int
        At least 0; or a full state: that of the LCG, and its odd increment.

    References
    ----------
    O'Neill (2014), "PCG: A family of simple fast space-efficient statistically good algorithms
    for random number generation", Harvey Mudd College, report HMC-CS-2014-0905.

    Examples
    --------
    >>> PlainPCG64(seed=1).random() == np.random.default_rng(1).random()
    True
    """

    def __init__(self, seed: Seed) -> None:
        super().__init__(2**64)
        if _checks.is_sequence(seed):
            self._x, self._increment = _seeding.pcg_state(seed)
        else:
            words = seed_words(_checks.integer("seed", seed, low=0), 4)
            start, stream = (words[0] << 64) + words[1], (words[2] << 64) + words[3]
            self._increment = (2 * stream + 1) % _STATES  # any odd one gives the full period
            self._x = self._step(self._step(0) + start)

    @property
    def state(self) -> tuple[int, int]:
        """The LCG's state and its increment. As a seed, it continues the sequence."""
        return self._x, self._increment

    def __repr__(self) -> str:
        return f"PlainPCG64(seed={self.state})"

    def _step(self, x: int) -> int:
        return (_MULTIPLIER * x + self._increment) % _STATES

    def _integers(self, count: int) -> Integers:
        outputs = []
        for _ in range(count):
            self._x = self._step(self._x)
            outputs.append(_permuted(self._x))
        return np.array(outputs, dtype=np.uint64)

    def _floats(self, count: int) -> Floats:
        return top_bits_as_floats(self._integers(count))

    def _advance(self, steps: int) -> None:
        self._x = _affine.advance(self._x, steps, _MULTIPLIER, self._increment, _STATES)

    def period(self) -> int:
        """Return 2**128: the LCG inside has a full period."""
        return _STATES


def _permuted(x: int) -> int:
    """Fold the two halves of the state together, and rotate the result by the top six bits."""
    folded, turn = (x ^ (x >> 64)) % 2**64, x >> 122
    return ((folded >> turn) | (folded << (64 - turn))) % 2**64
