"""Hundreds of M/M/1 runs with a mean service time of 1, made fast enough for a slider.

They are the runs that repeated calls of `queues.mm1` give from one NumPy generator. These functions
are faster because they check no arguments and make no traces.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from coursekit._types import Array, Floats, Keywords


@lru_cache(maxsize=8)
def _first_states(runs: int, seed: int) -> list[list[Keywords]]:
    """Return the states from which each run draws its interarrival times and its service times.

    These are the streams that `generators.substreams` would make. Seeding two generators takes
    longer than a short run, so a move of a slider reuses their states.
    """
    entropies = np.random.default_rng(seed).integers(2**32, size=(runs, 4), dtype=np.uint32)
    return [
        [np.random.PCG64(np.random.SeedSequence(entropy, spawn_key=[i])).state for i in (0, 1)]
        for entropy in entropies
    ]


def customers_of_runs(load: float, customers: int, runs: int, seed: int) -> Iterator[Floats]:
    """Yield an array for each run. Its two rows are the interarrival and the service times."""
    rng = np.random.default_rng(seed)
    for states in _first_states(runs, seed):
        times = np.empty((2, customers))
        for row, state, rate in zip(times, states, (load, 1), strict=True):
            rng.bit_generator.state = state
            # Inversion, -ln(1 - u) / rate. Working in place avoids making four arrays.
            rng.random(out=row)
            np.subtract(1, row, out=row)
            np.log(row, out=row)
            row *= -1 / rate
        yield times


@lru_cache(maxsize=2)
def _stored(customers: int, runs: int, seed: int) -> Array:
    """Return the runs at a load of 1. Single precision halves the memory that they take."""
    one_run = np.dtype((np.float32, (2, customers)))
    return np.fromiter(customers_of_runs(1, customers, runs, seed), one_run, runs)


def stored_customers(
    load: float, customers: int, runs: int, seed: int, most: int
) -> Iterator[Floats]:
    """Yield the same runs as `customers_of_runs`, from stored draws that have seven digits.

    Only runs of ``most`` customers are drawn and stored. A shorter run is the start of a longer
    one, and the load only rescales the interarrival times.
    """
    for run in _stored(most, runs, seed):
        times = run[:, :customers].astype(float)
        times[0] *= 1 / load
        yield times


def fifo_waits(interarrivals: Floats, services: Floats) -> Floats:
    """Return the waits of Lindley's recursion, without a loop over the customers.

    Each customer adds the previous service time, minus their own interarrival time, to a random
    walk. Their wait is the height of that walk above its lowest point so far.
    """
    walk = np.empty_like(services)
    walk[0] = 0
    np.subtract(services[:-1], interarrivals[1:], out=walk[1:])
    np.cumsum(walk, out=walk)
    walk -= np.fmin.accumulate(walk)  # fmin is faster than minimum, which looks for NaN
    return walk
