"""What point sets, quantile intervals, rare-event estimates and selection really deliver.

It prints the tables of docs/guarantees.md, from 2,000 runs of each case. That takes some minutes.
"""

import argparse
import math
from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeAlias

import numpy as np
from intervals import autoregressive, mm1
from numpy.random import Generator
from scipy import stats
from timing import seconds

from coursekit import estimation, montecarlo, processes, queues, variates
from coursekit._types import Floats
from coursekit.generators import HasRandom, Rng

Source: TypeAlias = Callable[[Generator], Floats]
Exact: TypeAlias = Callable[[float], float]
Models: TypeAlias = dict[Hashable, Callable[[Generator], float]]

SEED = 2026


def _excess(u: Floats) -> Floats:
    return np.maximum(np.exp(stats.norm.ppf(u).sum(axis=1) / 2) - 1, 0)


# Each has its function, its dimension and its exact integral.
SMOOTH = {
    "exp(Σx)": (lambda x: np.exp(x.sum(axis=1)), 5, (math.e - 1) ** 5),
    "cos(Σx)": (lambda x: np.cos(x.sum(axis=1)), 5, (2 * math.sin(0.5)) ** 5 * math.cos(2.5)),
    "Π (π/2) sin πx": (lambda x: (np.pi / 2 * np.sin(np.pi * x)).prod(axis=1), 5, 1),
    "Π 1/(1 + x) †": (lambda x: (1 / (1 + x)).prod(axis=1), 5, math.log(2) ** 5),
    "(Σx)³ †": (lambda x: x.sum(axis=1) ** 3, 5, 18.75),
}
ROUGH = {
    "A quarter disc": (lambda x: (x**2).sum(axis=1) < 1, 2, math.pi / 4),
    "A step at 0.3": (lambda x: x[:, 0] < 0.3, 1, 0.3),
    "The same step, on a slope": (lambda x: x[:, 1] + (x[:, 0] < 0.3), 2, 0.8),
    "An exponential, if it is below 2": (
        lambda x: -np.log1p(-x) * (x < -math.expm1(-2)),
        1,
        1 - 3 / math.e**2,
    ),
    "A lognormal's excess over 1": (_excess, 4, math.exp(0.5) * stats.norm.cdf(1) - 0.5),
    "A lognormal itself": (lambda x: np.exp(stats.norm.ppf(x)), 1, math.exp(0.5)),
    "x to the power −0.3": (lambda x: x**-0.3, 1, 1 / 0.7),
    "A step at 0.0021": (lambda x: x < 0.0021, 1, 0.0021),
    "A step at 0.0042, on a slope": (lambda x: x[:, 1] + (x[:, 0] < 0.0042), 2, 0.5042),
    "A small step, hidden in a slope": (lambda x: x[:, 1] + (x[:, 0] < 0.002) / 2, 2, 0.501),
    "Two rare failures, counted †": (lambda x: (x < [0.002, 0.006]).sum(axis=1), 2, 0.008),
    "The square of an exponential †": (lambda x: np.log1p(-x) ** 2, 1, 2),
    "A normal value beyond 2.65 †": (lambda x: stats.norm.ppf(x) > 2.65, 1, stats.norm.sf(2.65)),
    "The largest coordinate †": (lambda x: x.max(axis=1), 8, 8 / 9),
    "A simplex †": (lambda x: x.sum(axis=1) < 1, 3, 1 / 6),
    "A die times a uniform †": (lambda x: np.floor(6 * x[:, 0] + 1) * x[:, 1], 2, 1.75),
    "The longest of three exponentials †": (lambda x: -np.log1p(-x.max(axis=1)), 3, 11 / 6),
}


def table(*header: str) -> None:
    """Begin a table."""
    print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")


def row(*cells: object) -> None:
    """Add a row to it."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def measured(
    experiment: Callable[[Generator], estimation.Interval], truth: float, runs: int
) -> estimation.Coverage:
    """Repeat an experiment on every core."""
    return estimation.coverage(experiment, truth, runs, SEED, jobs=-1, progress=False)


def error(found: estimation.Coverage, truth: float) -> float:
    """Return the root of the mean squared error."""
    return math.sqrt(np.mean([(x.estimate - truth) ** 2 for x in found.intervals]))


def _quantile(source: Source, p: float, rng: Generator) -> estimation.Interval:
    return estimation.steady_state_quantile(source(rng), p)


def point_sets(runs: int) -> None:
    """Measure coverage at 4,096 points, and the gain in error at 65,536."""
    kinds = montecarlo.POINT_SETS[1:]
    table("Integrand", "Dimension", *kinds)
    for name, (f, dim, truth) in (SMOOTH | ROUGH).items():
        methods = [partial(montecarlo.integral, f, dim, 4096, points=kind) for kind in kinds]
        row(name, dim, *(f"{measured(method, truth, runs).share:.1%}" for method in methods))
    table("Integrand", *kinds, "Sobol's coverage", "Sobol's gain in width")
    for name, (f, dim, truth) in SMOOTH.items():
        methods = [
            partial(montecarlo.integral, f, dim, 2**16, points=x) for x in ("random", *kinds)
        ]
        plain, *found = (measured(method, truth, runs // 2) for method in methods)
        gains = (f"{error(plain, truth) / error(x, truth):,.0f}" for x in found)
        narrower = plain.median_half_width / found[-1].median_half_width
        row(name, *gains, f"{found[-1].share:.1%}", f"{narrower:,.0f}")


def quantiles(runs: int) -> None:
    """Measure the interval from one run, where the quantile is known exactly."""

    def sojourns(load: float, customers: int, start: int = 0) -> tuple[Source, Exact]:
        return mm1(load, customers, start)[0], stats.expon(scale=1 / (1 - load)).ppf

    def waits(rng: Generator) -> Floats:
        gaps, services = variates.Exponential(1.6), variates.Exponential(1)
        return queues.simulate(gaps, services, 2, customers=10**5, rng=rng).waits

    series: dict[str, tuple[Source, Exact]] = {
        "M/M/1, load 0.8, 100,000 customers": sojourns(0.8, 100_000),
        "M/M/1, load 0.9, 100,000": sojourns(0.9, 100_000),
        "M/M/1, load 0.8, 10,000": sojourns(0.8, 10_000),
        "M/M/1, load 0.7, 50,000, from 500 present †": sojourns(0.7, 50_000, 500),
        "Waits in M/M/2, load 0.8, 100,000 †": (waits, lambda p: math.log(32 / 45 / (1 - p)) / 0.4),
        "AR(1), φ = 0.98, 50,000 †": (
            autoregressive(0.98, 50_000)[0],
            stats.norm(0, 0.0396**-0.5).ppf,
        ),
    }
    table("Series", "p", "Coverage", "Half-width", "It warns")
    for name, (source, exact) in series.items():
        for p in (0.95, 0.99):
            found = measured(partial(_quantile, source, p), exact(p), runs)
            width = found.median_half_width / exact(p)
            row(name, p, f"{found.share:.1%}", f"{width:.0%}", f"{found.warned:.1%}")


def rare_events(runs: int) -> None:
    """Measure both estimators of an overflow, against the gambler's ruin."""

    def split(load: float, level: int, size: int, rng: Rng) -> estimation.Interval:
        def step(present: Floats, rng: HasRandom) -> Floats:
            return present + 2 * (rng.random(len(present)) < load / (1 + load)) - 1

        return montecarlo.splitting(step, 1, range(2, level + 1, 2), size, rng)

    def swapped(load: float, level: int, size: int, rng: Rng) -> estimation.Interval:
        return montecarlo.overflow(load, 1, level, size, rng)

    table("Method", "Load", "Level", "Probability", "Size", "Coverage", "Within 2%", "Time")
    for name, method, load, level, size in [
        ("`overflow`", swapped, 0.5, 30, 100_000),
        ("`overflow` †", swapped, 0.2, 14, 100_000),
        ("`overflow` †", swapped, 0.8, 87, 200_000),
        ("`splitting`", split, 0.5, 30, 10_000),
    ]:
        truth, run = (1 / load - 1) / (load**-level - 1), partial(method, load, level, size)
        found = measured(run, truth, runs // 2)
        near = np.mean([abs(x.estimate / truth - 1) < 0.02 for x in found.intervals])
        cells = f"{found.share:.1%}", f"{near:.1%}", f"{seconds(partial(run, 1), 3):.2f} s"
        row(name, load, level, f"{truth:.1e}", f"{size:,}", *cells)


def rivals(noise: Callable[[Generator, int], Floats], sds: Floats, shared: float = 0) -> Models:
    """Return systems of which the first is best by exactly 1. Each has its own part of a stream."""

    def system(i: int, rng: Generator) -> float:
        draws = noise(rng, len(sds) + 1)
        return (i > 0) + sds[i] * draws[i] + shared * draws[-1]

    return {i: partial(system, i) for i in range(len(sds))}


def selection(runs: int) -> None:
    """Count the right choices, in the hardest case that the promise covers."""

    def normal(rng: Generator, count: int) -> Floats:
        return rng.normal(size=count)

    def skewed(rng: Generator, count: int) -> Floats:
        return rng.exponential(size=count) - 1

    def stock(policy: tuple[int, int], rng: Generator) -> float:
        return processes.inventory_cost(*policy, rng.poisson(25, 30))

    policies = [(20, 80), (20, 40), (40, 60), (40, 100), (60, 100)]
    cases: dict[str, Models] = {
        "Two; standard deviations 2 and 6": rivals(normal, np.array([2, 6])),
        "Ten; from 1 for the best, up to 4": rivals(normal, np.linspace(1, 4, 10)),
        "Ten; from 4 for the best, down to 1": rivals(normal, np.linspace(4, 1, 10)),
        "Five; from 1 to 3, and 10 in common": rivals(normal, np.linspace(1, 3, 5), shared=10),
        "Five exponential, not normal; from 3 to 1": rivals(skewed, np.linspace(3, 1, 5)),
        "Five exponential; from 1 to 3": rivals(skewed, np.linspace(1, 3, 5)),
        "The five stock policies of chapter 27": {
            i: partial(stock, x) for i, x in enumerate(policies)
        },
    }
    table("Systems", "Right", "Runs of all, on average")
    for name, models in cases.items():

        def race(rng: Generator, models: Models = models) -> tuple[bool, int]:
            found = estimation.select_best(models, delta=1, seed=rng, progress=False)
            return found.best == 0, sum(found.runs.values())

        right, spent = estimation.replicate(race, runs, SEED, jobs=-1, progress=False).mean(axis=0)
        row(name, f"{right:.1%}", f"{spent:,.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    count = parser.parse_args().runs
    for part in (point_sets, quantiles, rare_events, selection):
        part(count)
