"""Explorers of the M/M/1 queue. Rates are per hour."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators, plots, queues
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import decimals
from coursekit.generators import LCG, Rng

_GENERATORS: dict[str, Callable[[int], Rng]] = {
    "pcg64": int,  # a plain seed, so that the run is the one that rng=seed gives in a cell
    **{name: partial(generators.named, name) for name in ("minstd", "randu", "randu16")},
    "5x + 1 mod 2^31": partial(LCG, 5, 1, 2**31),
    "(2^18 + 1)x + 1 mod 2^35": partial(LCG, 2**18 + 1, 1, 2**35),
    "middle-square": generators.MiddleSquare,
}
_SERVICE_RATE = 15
_RUNS_PER_LOAD = 4


def queue(
    arrival_rate: float = 8,
    service_rate: float = 15,
    horizon: int = 12,
    generator: str = "pcg64",
    seed: int = 1,
) -> Explorer:
    """Plot N(t) and its histogram, for the chosen rates, length of run and generator.

    Examples
    --------
    >>> queue(arrival_rate=20).message
    'Load 1.33. ... There is no steady state at this load.'
    """
    controls = {
        "arrival_rate": Slider("arrival rate λ", 1, 30, arrival_rate, step=0.5),
        "service_rate": Slider("service rate μ", 1, 30, service_rate, step=0.5),
        "horizon": Scale("hours", [1, 3, 12, 50, 200, 1000, 5000], horizon),
        "generator": Choice("generator", list(_GENERATORS), generator),
        "seed": Seed(seed),
    }
    return Explorer(_draw_queue, controls, panels=2)


def _draw_queue(
    left: Axes,
    right: Axes,
    arrival_rate: float,
    service_rate: float,
    horizon: int,
    generator: str,
    seed: int,
) -> str:
    rng = _GENERATORS[generator](seed)
    trace = queues.mm1(arrival_rate, service_rate, horizon=horizon, rng=rng)
    exact = queues.theory.mm1(arrival_rate, service_rate) if arrival_rate < service_rate else None
    plots.population(trace, exact, title=f"λ = {arrival_rate:g}, μ = {service_rate:g}", ax=left)
    plots.time_shares(trace, exact, title=f"time average {trace.mean_in_system:.2f}", ax=right)
    theory = (
        f"The stationary mean is {exact.mean_in_system:.2f}."
        if exact
        else "There is no steady state at this load."
    )
    return (
        f"Load {arrival_rate / service_rate:.2f}. Customers: {trace.arrived:,} arrived, "
        f"{trace.finished:,} finished and {trace.unfinished:,} unfinished. {theory}"
    )


def littles_law(
    arrival_rate: float = 10, horizon: float = 1.5, part: str = "system", seed: int = 1
) -> Explorer:
    """Cut the area under N(t) into vertical and horizontal strips, at 15 services an hour.

    Examples
    --------
    >>> littles_law(part="line").settings
    {'arrival_rate': 10.0, 'horizon': 1.5, 'part': 'line', 'seed': 1}
    """
    controls = {
        "arrival_rate": Slider("arrival rate λ", 4, 30, arrival_rate, step=0.5),
        "horizon": Slider("horizon T (hours)", 0.25, 4, horizon, step=0.05),
        "part": Choice("count the", ["system", "line"], part),
        "seed": Seed(seed),
    }
    return Explorer(_draw_littles_law, controls, panels=2)


def _draw_littles_law(
    left: Axes, right: Axes, arrival_rate: float, horizon: float, part: str, seed: int
) -> str:
    trace = queues.mm1(arrival_rate, _SERVICE_RATE, horizon=horizon, rng=seed)
    little = queues.littles_law(trace, part)
    plots.area(trace, "time", part, title=f"area by time: {little.area:.3f}", ax=left)
    title = f"by customer: {little.customer_time:.3f} + remainder {little.remainder:.3f}"
    plots.area(trace, "customer", part, title=title, ax=right)
    lower = "departures" if part == "system" else "service starts"
    left.text(0.03, 0.95, "upper staircase: arrivals", va="top", transform=left.transAxes)
    left.text(0.98, 0.04, f"lower staircase: {lower}", ha="right", transform=left.transAxes)
    if not trace.finished:
        return "No customer has finished yet, so the whole area is the remainder."
    remainder = round(little.remainder / horizon, 10)  # a true 0 may be computed as 1e-17
    return (
        f"Customers: {trace.finished} finished and {trace.unfinished} unfinished. Time average "
        f"{decimals(little.time_average, 3)} = throughput {little.throughput:.2f} × customer "
        f"average {decimals(little.customer_average, 4)} + remainder/T "
        f"{decimals(remainder, 3)}."
    )


def delay(highest_load: float = 0.9, customers: int = 1000, seed: int = 1) -> Explorer:
    """Plot simulated sojourns against the load, at 15 services an hour.

    Examples
    --------
    >>> delay(highest_load=0.8).message
    'At load 0.80, the 4 runs have mean sojourns of ... The stationary mean is 20 minutes.'
    """
    controls = {
        "highest_load": Slider("highest load", 0.5, 1.1, highest_load, step=0.01),
        "customers": Scale("customers per run", [100, 300, 1000, 3000, 10_000, 30_000], customers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_delay, controls)


def _draw_delay(ax: Axes, highest_load: float, customers: int, seed: int) -> str:
    rate, rng = _SERVICE_RATE / 60, generators.as_rng(seed)
    loads = np.repeat(highest_load * np.linspace(0.1, 1, 16) ** 0.6, _RUNS_PER_LOAD)
    sojourns = [
        queues.mm1(x * rate, rate, customers=customers, rng=rng).mean_sojourn for x in loads
    ]
    title = f"runs of {customers:,} customers; a service takes 4 minutes on average"
    plots.delay(loads, sojourns, rate, unit="minutes", title=title, ax=ax)
    last = sojourns[-_RUNS_PER_LOAD:]
    theory = (
        f"The stationary mean is {queues.theory.mm1(highest_load * rate, rate).mean_sojourn:.0f} "
        "minutes."
        if highest_load < 1
        else "There is no stationary mean, so longer runs give larger means."
    )
    return (
        f"At load {highest_load:.2f}, the {_RUNS_PER_LOAD} runs have mean sojourns of "
        f"{min(last):.0f} to {max(last):.0f} minutes. {theory}"
    )
