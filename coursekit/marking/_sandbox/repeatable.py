"""Making code that was given no seed give the same numbers each time that it is marked."""

from __future__ import annotations

import itertools
import os
import random
import sys
import time

import numpy as np

from coursekit.marking._sandbox import limits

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
        (os, "cpu_count", lambda: limits.CORES),
        (os, "process_cpu_count", lambda: limits.CORES),
    ]
    for owner, name, replacement in replacements:
        setattr(owner, name, replacement)
    if sys.platform != "win32":
        # Otherwise all the workers of a pool would draw the same "fresh" seeds.
        os.register_at_fork(before=lambda: _entropy.getrandbits(64), after_in_child=_branch)
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002


def _branch() -> None:
    """Give a child process seeds that differ from those of its parent and its siblings."""
    _entropy.seed(f"child {_entropy.getrandbits(64)}")
    random.seed()


def reseed(step: str) -> None:
    """Make the next seeds depend only on this step, and not on the statements before it."""
    _entropy.seed(step)
