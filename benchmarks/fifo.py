"""The one-server FIFO queue against SimPy, in the same run.

Run it from the project's folder with ``python benchmarks/fifo.py``. Each side draws its own
exponential gaps and services, and keeps the wait of every customer.
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable, Generator

import simpy

from coursekit import queues

ARRIVAL_RATE, SERVICE_RATE = 0.9, 1.0
CALLS_PER_ROUND = 9  # one call of the array form is too brief to time reliably


def with_simpy(customers: int, seed: int) -> float:
    """Return the mean wait from the usual SimPy model: a process for each customer."""
    rng, waits = random.Random(seed), []
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=1)

    def customer() -> Generator[simpy.Event, None, None]:
        arrival = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrival)
            yield env.timeout(rng.expovariate(SERVICE_RATE))

    def door() -> Generator[simpy.Event, None, None]:
        for _ in range(customers):
            yield env.timeout(rng.expovariate(ARRIVAL_RATE))
            env.process(customer())

    env.process(door())
    env.run()
    return statistics.fmean(waits)


def with_coursekit(customers: int, seed: int) -> float:
    """Return the mean wait from the array computation."""
    return queues.mm1(ARRIVAL_RATE, SERVICE_RATE, customers=customers, rng=seed).mean_wait


def timed(model: Callable[[int, int], float], customers: int, seed: int) -> tuple[float, float]:
    """Return the seconds that one run takes, and its mean wait."""
    start = time.perf_counter()
    wait = model(customers, seed)
    return time.perf_counter() - start, wait


def main() -> None:
    """Time the two in alternation, so that a busy moment slows both, and print the ratio."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    customers, ratios = arguments.customers, []

    print(f"M/M/1 at load {ARRIVAL_RATE / SERVICE_RATE}, {customers:,} customers")
    print(f"exact mean wait {queues.theory.mm1(ARRIVAL_RATE, SERVICE_RATE).mean_wait:.2f}")
    for seed in range(arguments.rounds):
        slow, their_wait = timed(with_simpy, customers, seed)
        runs = [timed(with_coursekit, customers, seed) for _ in range(CALLS_PER_ROUND)]
        fast, our_wait = statistics.median_low(runs)
        ratios.append(slow / fast)
        print(
            f"SimPy {customers / slow:,.0f}/s (wait {their_wait:.2f})   "
            f"coursekit {customers / fast:,.0f}/s (wait {our_wait:.2f})   ratio {ratios[-1]:.0f}"
        )
    print(f"median ratio {statistics.median(ratios):.0f} (target: at least 200)")


if __name__ == "__main__":
    main()
