"""Time and memory at ten times the usual size, as ratios to those at the usual size."""

import tracemalloc
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from networks import CENTRE, line, station
from timing import seconds

from coursekit import data, estimation, explore, generators, markov, queues, randomness, variates

GAPS, SERVICE = variates.Exponential(0.9), variates.Exponential(1)


def drained(horizon: int) -> queues.Journeys:
    """Return a drained run of two stations, with about one customer in each unit of time."""
    stations = {
        "desk": queues.Station(SERVICE, interarrival=GAPS, routing={"doctor": 0.5}),
        "doctor": queues.Station(SERVICE, servers=queues.Shifts({0: 1, 50: 2}, period=100)),
    }
    return queues.simulate_network(stations, horizon=horizon, drain=True, rng=1)


def periods(horizon: int) -> list[float]:
    """Return a time average for each slice of a run. A longer run has more slices."""
    slices = drained(horizon).after(100).by_period(200).values()
    return [part.stations["doctor"].mean_busy for part in slices]


@cache
def event_log(customers: int) -> bytes:
    """Return a log with three events for each customer, and 100 customers in each session."""
    trace = queues.mm1(0.01, 0.02, customers=100, rng=1)
    seconds = np.array([trace.arrivals, trace.starts, trace.departures]).T.astype(int)
    clocks = (np.datetime64("2024-01-01T08:00:00") + seconds).astype(str)
    rows = [
        f"{day},{n},{event},{time[11:]}"
        for day in range(customers // 100)
        for n, times in enumerate(clocks)
        for event, time in zip(["in", "called", "out"], times, strict=True)
    ]
    return "\n".join(["day,id,event,time", *rows]).encode()


def read_events(customers: int) -> list[data.Log]:
    """Read that log, and return its sessions."""
    saved = event_log(customers)
    names = "in", "called", "out"
    return data.read_log(
        saved, *names, customer="id", event="event", time="time", session="day"
    ).sessions


def observed(customers: int) -> float:
    """Make a trace from given times, and return its utilisation after a warm-up."""
    trace = queues.mm1(0.9, 1, customers=customers, rng=1)
    return queues.from_times(trace.arrivals, trace.starts, trace.departures).after(9).utilisation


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
    "customers of a drained network, by period": (10**4, periods),
    "customers given to from_times": (10**5, observed),
    "customers in a log of events": (10**4, read_events),
    "customers of a run to watch": (10**4, lambda n: explore.watch(drained(n))),
    "runs to summarise": (10**4, lambda n: estimation.summarise([{"a": 0.5, "b": True}] * n)),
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
