"""A counter-based generator: output number n is a scrambled copy of n."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.generators import _seeding
from coursekit.generators._base import top_bits_as_floats
from coursekit.generators._linear import LinearGenerator
from coursekit.generators._seed_sequence import seed_words
from coursekit.generators._seeding import Seed

_MULTIPLIERS = 0xD2E7470EE14C6C93, 0xCA5A826395121157
_KEY_STEPS = 0x9E3779B97F4A7C15, 0xBB67AE8584CAA73B  # from the golden ratio, and from √3
_PERIOD = 4 * 2**256  # four outputs for each value of the counter


class Philox(LinearGenerator):
    """Philox4x64, written out. With ten rounds it is ``numpy.random.Philox``, bit for bit.

    It counts 1, 2, 3, … in four 64-bit words, and scrambles each count under a key. No output
    depends on an earlier one, so a jump is an addition.

    Parameters
    ----------
    seed : int or three int
        At least 0; or a full state: the two words of the key, and the number of outputs so far.
    rounds : int
        Of scrambling, from 0 to 20. With too few, the counter shows through.

    References
    ----------
    Salmon, Moraes, Dror and Shaw (2011), "Parallel random numbers: as easy as 1, 2, 3",
    Proceedings of the SC11 conference.

    Examples
    --------
    >>> Philox(seed=1).raw() == np.random.Philox(1).random_raw()
    True
    >>> Philox(seed=1, rounds=0).raw(8).tolist()
    [1, 0, 0, 0, 2, 0, 0, 0]
    """

    def __init__(self, seed: Seed, rounds: int = 10) -> None:
        super().__init__(2**64)
        self._rounds = _checks.integer("rounds", rounds, low=0, high=20)
        if _checks.is_sequence(seed):
            *self._key, self._used = _seeding.read_state(seed, [2**64, 2**64, _PERIOD])
        else:
            self._key, self._used = seed_words(_checks.integer("seed", seed, low=0), 2), 0

    @property
    def state(self) -> tuple[int, ...]:
        """The key, and the number of outputs so far. As a seed, it continues the sequence."""
        return *self._key, self._used

    def __repr__(self) -> str:
        return f"Philox(seed={self.state}, rounds={self._rounds})"

    def _integers(self, count: int) -> Integers:
        done, skipped = divmod(self._used, 4)
        words, key = _counters(done + 1, (skipped + count + 3) // 4), self._key
        for _ in range(self._rounds):
            words = _round(words, key)
            key = [(k + step) % 2**64 for k, step in zip(key, _KEY_STEPS, strict=True)]
        self._advance(count)
        return np.column_stack(words).ravel()[skipped : skipped + count]

    def _floats(self, count: int) -> Floats:
        return top_bits_as_floats(self._integers(count))

    def _advance(self, steps: int) -> None:
        self._used = (self._used + steps) % _PERIOD

    def period(self) -> int:
        """Return 2**258, after which the counter is back where it began."""
        return _PERIOD


def _counters(first: int, count: int) -> list[Integers]:
    """Return the four words, lowest first, of ``count`` successive numbers."""
    words, carry = [], np.arange(count, dtype=np.uint64)
    for place in range(0, 256, 64):
        words.append(np.uint64((first >> place) % 2**64) + carry)
        carry = (words[-1] < carry).astype(np.uint64)  # a sum that is less than a term has wrapped
    return words


def _round(words: list[Integers], key: list[int]) -> list[Integers]:
    """Multiply two of the words, and stir the high halves of the products into the other two."""
    a, b, c, d = words
    high_a, low_a = _product(a, _MULTIPLIERS[0])
    high_c, low_c = _product(c, _MULTIPLIERS[1])
    return [high_c ^ b ^ np.uint64(key[0]), low_c, high_a ^ d ^ np.uint64(key[1]), low_a]


def _product(x: Integers, multiplier: int) -> tuple[Integers, Integers]:
    """Return the high and the low 64 bits of a product, by long multiplication of 32-bit digits."""
    m_high, m_low = divmod(multiplier, 2**32)
    x_high, x_low = x >> 32, x & 0xFFFFFFFF
    middle = x_high * m_low + (x_low * m_low >> 32)
    carried = x_low * m_high + (middle & 0xFFFFFFFF)
    return x_high * m_high + (middle >> 32) + (carried >> 32), x * np.uint64(multiplier)
