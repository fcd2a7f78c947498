"""How often the intervals from one run hold the truth, at a nominal 95%.

Run it from the project's folder with ``python benchmarks/intervals.py``. It prints the table of
docs/guarantees.md.
"""

import argparse
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from scipy import stats
from scipy.signal import lfilter

from coursekit import estimation, queues, variates

SEED = 2026
BURR = variates.as_sampler(stats.burr12(2, 1.35))


def mm1(load: float, customers: int, start: int = 0) -> tuple[Callable[[Any], Any], float]:
    """Return a source of M/M/1 sojourn times, and their stationary mean."""
    return (
        lambda rng: queues.mm1(load, 1, customers=customers, start=start, rng=rng).sojourns,
        1 / (1 - load),
    )


def mg1(
    load: float, service: variates.Sampler, customers: int
) -> tuple[Callable[[Any], Any], float]:
    """Return the same for M/G/1, with the mean of Pollaczek and Khinchine."""
    rate = load / service.mean
    run = partial(queues.simulate, variates.Exponential(rate), service, customers=customers)
    wait = rate * (service.variance + service.mean**2) / (2 * (1 - load))
    return lambda rng: run(rng=rng).sojourns, service.mean + wait


def autoregressive(phi: float, size: int, sds: float = 0) -> tuple[Callable[[Any], Any], float]:
    """Return x' = φ x + noise, started this many standard deviations from its mean of 0."""
    start = [sds / math.sqrt(1 - phi**2)]
    return lambda rng: lfilter([1], [1, -phi], rng.normal(size=size), zi=start)[0], 0


SERIES = {
    "M/M/1, load 0.9, 100,000 customers": mm1(0.9, 100_000),
    "M/M/1, load 0.9, 10,000": mm1(0.9, 10_000),
    "M/M/1, load 0.9, 1,000": mm1(0.9, 1000),
    "M/M/1, load 0.5, 1,000": mm1(0.5, 1000),
    "M/M/1, load 0.9, 100,000, from 300 present": mm1(0.9, 100_000, start=300),
    "M/M/1, load 0.7, 20,000, from 500 present": mm1(0.7, 20_000, start=500),
    "M/G/1, load 0.8, Weibull(0.5) services, 100,000": mg1(0.8, variates.Weibull(0.5), 100_000),
    "M/G/1, load 0.7, Pareto(4.5) services, 50,000": mg1(0.7, variates.Pareto(4.5), 50_000),
    "M/G/1, load 0.7, Pareto(2.5) services, 50,000": mg1(0.7, variates.Pareto(2.5), 50_000),
    "M/G/1, load 0.5, Pareto(2.2) services, 200,000": mg1(0.5, variates.Pareto(2.2), 200_000),
    "M/G/1, load 0.8, Burr services of index 2.7, 50,000": mg1(0.8, BURR, 50_000),
    "AR(1), φ = 0.98, 10,000": autoregressive(0.98, 10_000),
    "AR(1), φ = −0.8, 2,000": autoregressive(-0.8, 2000),
    "AR(1), φ = 0.99, 20,000, from 20 sd away": autoregressive(0.99, 20_000, sds=20),
}
METHODS: dict[str, Callable[[Any], estimation.Interval]] = {
    "Plain": estimation.mean_interval,
    "30 batches": partial(estimation.batch_means, batches=30),
    "`steady_state_mean`": estimation.steady_state_mean,
}


def row(name: str, runs: int) -> str:
    """Measure every method on the same runs of one series."""
    series, truth = SERIES[name]
    found = [
        estimation.coverage(lambda rng, f=method: f(series(rng)), truth, runs, SEED, jobs=-1)  # type: ignore[misc]
        for method in METHODS.values()
    ]
    width = found[-1].median_half_width
    cells = [f"{result.share:.1%}" for result in found]
    cells += [f"{width / truth:.0%}" if truth else f"{width:.2g}", f"{found[-1].warned:.1%}"]
    return f"| {' | '.join([name, *cells])} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    count = parser.parse_args().runs
    print(f"| Series | {' | '.join(METHODS)} | Its half-width | It warns |\n{'|---' * 6}|")
    for series_name in SERIES:
        print(row(series_name, count), flush=True)
