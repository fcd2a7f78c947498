"""Time and memory at ten times the usual size, as ratios to those at the usual size."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from networks import CENTRE, line, station
from timing import seconds

from coursekit import estimation, generators, markov, queues, randomness, variates

GAPS, SERVICE = variates.Exponential(0.9), variates.Exponential(1)
WORK: dict[str, tuple[int, Callable[[int], object]]] = {
    "minstd floats": (10**6, lambda n: generators.named("minstd", seed=1).random(n)),
    "Poisson draws": (10**6, lambda n: variates.Poisson(6).sample(n, rng=1)),
    "a report card": (10**5, lambda n: randomness.report_card(np.random.default_rng(1), n)),
    "FIFO customers": (10**6, lambda n: queues.mm1(0.9, 1, customers=n, rng=1)),
    "LIFO customers": (
        10**4,
        lambda n: queues.simulate(GAPS, SERVICE, discipline="lifo", customers=n, rng=1),
    ),
    "calls, with shifts and patience": (10**4, partial(station, **CENTRE)),  # type: ignore[arg-type]
    "customers of three stations in line": (3 * 10**5, partial(line, 0)),
    "the same, with a fifth sent back": (10**4, partial(line, 0.2)),
    "a steady-state interval": (10**5, lambda n: estimation.steady_state_mean(GAPS.sample(n, 1))),
    "steps of a walk": (
        10**5,
        lambda n: markov.independent_set_walk(markov.grid_graph(10, 10), n, rng=1),
    ),
}


def cost(work: Callable[[], object]) -> tuple[float, float]:
    """Return the seconds, and the peak of memory in MB."""
    time = seconds(work, 5)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return time, peak


if __name__ == "__main__":
    for name, (size, run) in WORK.items():
        (time, memory), (more_time, more_memory) = (cost(partial(run, k * size)) for k in (1, 10))
        print(
            f"{name}, {size:,} and ten times that: time ×{more_time / time:.1f}, memory "
            f"×{more_memory / memory:.1f}, to {more_memory:.0f} MB"
        )
