"""Reading a seed that may be one integer or a full state."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._types import Integers

Seed: TypeAlias = int | Sequence[int] | Integers


def read_state(seed: Sequence[int], limits: Sequence[int]) -> list[int]:
    """Return a full state whose words are each at least 0 and below their limit."""
    if len(seed) != len(limits):
        raise ValueError(
            f"seed must be one integer or a full state of {len(limits)}, got {len(seed)} values"
        )
    words = enumerate(zip(seed, limits, strict=True))
    return [_checks.integer(f"seed[{i}]", word, 0, limit - 1) for i, (word, limit) in words]


def pcg_state(seed: Sequence[int]) -> tuple[int, int]:
    """Return the state of a 128-bit LCG, and an increment that gives it the full period."""
    x, increment = read_state(seed, [2**128] * 2)
    if increment % 2 == 0:
        raise ValueError(f"seed[1], the increment, must be odd; got {increment}")
    return x, increment


def repeated(seed: Seed, limits: Sequence[int]) -> list[int]:
    """Return the state given, or else the one seed in every word, as the published codes do."""
    if _checks.is_sequence(seed):
        return read_state(seed, limits)
    return [_checks.integer("seed", seed, low=0) % limit for limit in limits]


def scrambled(seed: Seed, limits: Sequence[int]) -> list[int]:
    """Return the state given, or else unrelated words, none of them 0, made from the one seed."""
    if _checks.is_sequence(seed):
        return read_state(seed, limits)
    source = np.random.PCG64(_checks.integer("seed", seed, low=0))
    words = []
    for limit in limits:
        wide = source.random_raw(limit.bit_length() // 64 + 2).astype("<u8").tobytes()
        words.append(1 + int.from_bytes(wide, "little") % (limit - 1))
    return words


def warn_if_zero(words: Sequence[int], part: str = "this generator") -> None:
    """Warn of the state that a linear generator never leaves."""
    if not any(words):
        _checks.warn(f"seed puts {part} in state 0, where it stays for ever; use another seed")
