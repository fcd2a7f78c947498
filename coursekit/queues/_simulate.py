"""A queue whose interarrival and service times have any distributions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from coursekit._types import Floats, Integers
from coursekit.generators import Rng
from coursekit.queues._engine.customers import SampledArrivals, checked_end, merged
from coursekit.queues._engine.one_station import Workload, run
from coursekit.queues._engine.sources import Sources, Streams
from coursekit.queues._model.disciplines import DisciplineLike
from coursekit.queues._model.durations import Supply, checked_sampler
from coursekit.queues._model.policy import Servers
from coursekit.queues._model.schedules import Breakdowns, Rates
from coursekit.queues._model.station import Balking, ByClass, Station, classes_of
from coursekit.queues._results.trace import Trace
from coursekit.variates import SamplerLike


def simulate(
    interarrival: ByClass[SamplerLike | Rates],
    service: ByClass[SamplerLike],
    servers: Servers = 1,
    capacity: int | None = None,
    discipline: DisciplineLike = "fifo",
    quantum: float | None = None,
    *,
    customers: int | None = None,
    horizon: float | None = None,
    drain: bool = False,
    start: int = 0,
    patience: ByClass[SamplerLike] | None = None,
    priority: Mapping[str, float] | None = None,
    preempt: bool = False,
    balking: ByClass[Balking] | None = None,
    batch: ByClass[SamplerLike] | None = None,
    breakdowns: Breakdowns | None = None,
    rng: Rng,
) -> Trace:
    """Simulate one station, drawing the interarrival times and the service times from samplers.

    Each customer is given a service time and a patience on arrival, even one who is then lost, and
    each source has its own stream. So with the same seed, any two designs see the same arrivals
    and the same demands, and a longer run begins with the shorter one.

    Parameters
    ----------
    interarrival, service : Sampler
        Ours, SciPy's, or any object with ``sample(size, rng)``. The times must be at least 0.
        ``interarrival`` may also be `Rates`. If it is a dictionary, its keys are classes of
        customer, and ``service``, ``patience``, ``balking`` and ``batch`` may be so too.
    servers, capacity, discipline, quantum, preempt
        As for `replay`.
    customers, horizon, start
        As for `mm1`. Give either ``customers`` or ``horizon``.
    drain : bool
        At the horizon, stop only the arrivals, and then serve everyone who is still inside. If a
        rota has ended by then, or ends during the drain, its last servers stay.
    patience : Sampler, optional
        One who has not started within their patience leaves. A class that is left out stays.
    priority : dict, optional
        Each class's number. A lower one goes first, and equals go by the discipline.
    balking : callable, optional
        From the number present to the probability that a newcomer turns away, and is lost.
    batch : Sampler, optional
        How many come at each arrival.
    breakdowns : Breakdowns, optional
    rng : int or generator
        A seed or a NumPy generator is split into streams. The values of any other generator are
        dealt in turn to the interarrival times and the services; other sources draw directly.

    See Also
    --------
    replay : The same station, with given customers.
    simulate_network : Several stations.

    Examples
    --------
    >>> from coursekit.variates import Constant, Exponential
    >>> trace = simulate(Exponential(0.5), Constant(1), customers=100_000, rng=1)
    >>> round(trace.mean_wait, 1)
    0.5
    """
    for name, given in [("interarrival", interarrival), ("service", service)]:
        for sampler in given.values() if isinstance(given, Mapping) else [given]:
            if not (name == "interarrival" and isinstance(sampler, Rates)):
                checked_sampler(name, sampler)  # type: ignore[arg-type]
    station = Station(
        *(service, servers, capacity, discipline, quantum, interarrival),
        patience=patience,
        priority=priority,
        preempt=preempt,
        balking=balking,
        batch=batch,
        breakdowns=breakdowns,
    )
    customers, horizon = checked_end(customers, horizon)
    classes = classes_of({"": station})
    if start and (len(classes) > 1 or batch is not None or isinstance(interarrival, Rates)):
        raise ValueError("start does not combine with classes, batches or Rates: use replay")
    sources = Sources("", station, 0, classes, Streams(rng, 1, in_turn=True))
    work, kinds = _workload(sources, customers, horizon, start)
    trace = run(work, horizon, station._policy(), drain)
    if classes == [None]:
        return trace
    return replace(trace, classes=np.array(classes)[kinds[: trace.arrived]])


def _workload(
    sources: Sources, customers: int | None, horizon: float | None, start: int
) -> tuple[Workload, Integers]:
    """Draw the customers, and return them with the number of each one's class."""
    classes, station = sources.classes, sources.station
    drawn = [
        SampledArrivals(sources.gaps(kind), sources.rate(kind), start, sources.services(kind))
        for kind in classes
    ]
    times, services = zip(*(each.draw(customers, horizon) for each in drawn), strict=True)
    arrivals, kinds = merged(times, customers)

    def dealt(supplies: list[Supply]) -> Floats:
        values = np.empty(len(arrivals))
        for number, supply in enumerate(supplies):
            places = np.flatnonzero(kinds == number)
            values[places] = supply.take(len(places))
        return values

    work = Workload(
        arrivals,
        services[0] if len(classes) == 1 else dealt([Supply([each]) for each in services]),
        patience=None if station.patience is None else dealt(list(map(sources.patience, classes))),
        priority=None
        if station.priority is None
        else np.array(list(map(sources.priority, classes)))[kinds],
        balks=sources.balking(lambda visit: classes[kinds[visit]]),
        failures=sources.failures(),
    )
    return work, kinds
