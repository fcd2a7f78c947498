"""The memory of a very large volume estimate, and the speed of reliability trials."""

import tracemalloc

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from timing import seconds

from coursekit import markov, montecarlo

POINTS, TRIALS = 10**8, 100_000


def memory() -> None:
    """Estimate the volume of a ball in three dimensions."""
    montecarlo.volume(lambda p: p[:, 0] < 1, 3, 10, rng=1)  # loads SciPy, which is not our memory
    tracemalloc.start()
    found = montecarlo.volume(lambda p: (p**2).sum(axis=1) < 1, 3, POINTS, rng=1, low=-1)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"{POINTS:,} points: {found.estimate:.4f}, in {peak:.0f} MB (target: under 300)")


def reliability() -> None:
    """Time a network of 20 links, against SciPy's connectivity on one graph for all the trials."""
    grid = markov.grid_graph(3, 5)
    numbers = {node: i for i, node in enumerate(grid)}
    ends = np.array([(numbers[a], numbers[b]) for a in grid for b in grid[a] if a < b][:20])
    links = [(a, b, 0.9) for a, b in ends.tolist()]

    def with_scipy() -> float:
        trial, link = np.nonzero(np.random.default_rng(1).random((TRIALS, 20)) < 0.9)
        graph = coo_array(
            (np.ones(len(link)), (ends[link] + 15 * trial[:, None]).T), (15 * TRIALS,) * 2
        )
        labels = connected_components(graph, directed=False)[1].reshape(TRIALS, 15)
        return float(np.mean(labels[:, 0] == labels[:, 14]))

    assert with_scipy() == montecarlo.reliability(links, 0, 14, TRIALS, rng=1).estimate
    ours = seconds(lambda: montecarlo.reliability(links, 0, 14, TRIALS, rng=1), 15)
    ratio = seconds(with_scipy, 5) / ours
    print(f"{TRIALS:,} trials on 20 links: {1000 * ours:.0f} ms, {ratio:.0f} times SciPy's speed")


if __name__ == "__main__":
    memory()
    reliability()
