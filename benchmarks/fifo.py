"""The one-server FIFO queue against SimPy and Ciw, and where its time goes.

Each side draws its own exponential gaps and services, and keeps the wait of every customer.
"""

import statistics
from functools import partial

import numpy as np
from peers import ARRIVAL_RATE, SERVICE_RATE, with_ciw, with_simpy
from timing import seconds

from coursekit import queues

CUSTOMERS = 10**6


def with_coursekit(customers: int, seed: int) -> float:
    """Return the mean wait from the array computation."""
    return queues.mm1(ARRIVAL_RATE, SERVICE_RATE, customers=customers, rng=seed).mean_wait


def race() -> None:
    """Time the three in alternation, so that a busy moment slows them all."""
    ratios = []
    for seed in range(3):
        simpy = seconds(partial(with_simpy, CUSTOMERS, seed), 1)
        ours = seconds(partial(with_coursekit, CUSTOMERS, seed), 15)
        ciw = 10 * seconds(partial(with_ciw, CUSTOMERS // 10, seed), 1)  # it keeps far more
        ratios.append((simpy / ours, ciw / ours))
    simpy, ciw = map(statistics.median, zip(*ratios, strict=True))
    print(f"{simpy:.0f} times SimPy's speed (target: 200, and towards 400), {ciw:.0f} times Ciw's")


def profile() -> None:
    """Time the steps that no array form can do without, each on blocks that fit the cache."""
    rng, x = np.random.default_rng(1), np.random.default_rng(1).random(CUSTOMERS // 64)
    out, bits = np.empty_like(x), x.view(np.int64)
    steps = {
        "two uniforms": lambda: [rng.random(out=out) for _ in range(128)],
        "two logarithms": lambda: [np.log(x, out=out) for _ in range(128)],
        "two running sums": lambda: [x.cumsum(out=out) for _ in range(128)],
        "a running maximum": lambda: [np.maximum.accumulate(bits)[0] for _ in range(64)],
        "memory for four results": lambda: [np.ones(CUSTOMERS) for _ in range(4)],
        "(NumPy's own two exponentials)": lambda: rng.standard_exponential(2 * CUSTOMERS),
    }
    whole = seconds(partial(with_coursekit, CUSTOMERS, 1), 15)
    print(f"a million customers take {1000 * whole:.0f} ms, of which:")
    for name, step in steps.items():
        print(f"  {seconds(step, 15) / whole:4.0%} {name}")


if __name__ == "__main__":
    race()
    profile()
