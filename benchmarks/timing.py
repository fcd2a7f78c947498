"""The stopwatch that the benchmarks share."""

import statistics
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], calls: int) -> float:
    """Return the median time of a call."""
    times = []
    for _ in range(calls):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def speedup(ours: Callable[[], object], theirs: Callable[[], object], rounds: int = 15) -> float:
    """Return how many times faster ours is. The two alternate, so both meet the same load."""
    return statistics.median(seconds(theirs, 5) / seconds(ours, 5) for _ in range(rounds))
