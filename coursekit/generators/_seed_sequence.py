"""How NumPy turns a seed into a state: its ``SeedSequence``, written out."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from coursekit import _checks

_WORD = 2**32
_POOL = 4  # words: all that is kept of a seed, however long


def seed_words(seed: int, count: int) -> list[int]:
    """Return the 64-bit words that NumPy makes from a seed, to fill a generator's state.

    Each bit of the seed affects all of them, so seeds 1 and 2 give unrelated states.

    Parameters
    ----------
    seed : int
        At least 0.
    count : int
        At most a million.

    Examples
    --------
    >>> import numpy as np
    >>> seed_words(1, 2) == np.random.SeedSequence(1).generate_state(2, np.uint64).tolist()
    True
    """
    pool = _pool(_checks.integer("seed", seed, low=0, high=2**100_000))
    count, hashed = _checks.integer("count", count, 1, 10**6), _hasher(0x8B51F9DD, 0x58F38DED)
    halves = [hashed(pool[i % _POOL]) for i in range(2 * count)]
    return [low + _WORD * high for low, high in zip(halves[::2], halves[1::2], strict=True)]


def _pool(seed: int) -> list[int]:
    """Cut the seed into 32-bit words, and stir each into every word of the pool."""
    words = [(seed >> place) % _WORD for place in range(0, max(seed.bit_length(), 32 * _POOL), 32)]
    hashed = _hasher(0x43B0D7E5, 0x931E8875)
    pool = [hashed(word) for word in words[:_POOL]]
    for source, target in itertools.permutations(range(_POOL), 2):
        pool[target] = _mixed(pool[target], hashed(pool[source]))
    for word in words[_POOL:]:
        pool = [_mixed(held, hashed(word)) for held in pool]
    return pool


def _hasher(key: int, multiplier: int) -> Callable[[int], int]:
    """Return a function that scrambles a word, with a key that changes at each call."""

    def hashed(word: int) -> int:
        nonlocal key
        word, key = word ^ key, key * multiplier % _WORD
        return _folded(word * key % _WORD)

    return hashed


def _mixed(x: int, y: int) -> int:
    return _folded((0xCA01F9DD * x - 0x4973F715 * y) % _WORD)


def _folded(word: int) -> int:
    """Carry the high bits down. A product only ever carries changes upwards."""
    return word ^ (word >> 16)
