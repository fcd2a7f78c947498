"""Making code that was given no seed give the same numbers each time that it is marked."""

from __future__ import annotations

import itertools
import os
import random
import time

import numpy as np

_entropy = random.Random(0)


def install() -> None:
    """Replace the sources that unseeded generators start from. This is for the sandbox only."""
    seed, hundredths = random.Random.seed, itertools.count(170_000_000_000)

    def seed_from_ours(self: random.Random, a: int | None = None, version: int = 2) -> None:
        seed(self, _entropy.getrandbits(128) if a is None else a, version)

    replacements = [
        (os, "urandom", _entropy.randbytes),
        (random, "_urandom", _entropy.randbytes),  # NumPy's seeds come through this
        (random.Random, "seed", seed_from_ours),
        (random, "seed", seed_from_ours.__get__(random.random.__self__)),  # type: ignore[attr-defined]
        (time, "time", lambda: next(hundredths) / 100),
        (time, "time_ns", lambda: next(hundredths) * 10**7),
    ]
    for owner, name, replacement in replacements:
        setattr(owner, name, replacement)
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002


def reseed(step: str) -> None:
    """Tie the next seeds to this step, so that a stray statement elsewhere cannot move them."""
    _entropy.seed(step)
