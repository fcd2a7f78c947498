"""Networks of plain FIFO stations whose routes have no loop, served a whole station at a time.

Once the stations upstream are done, all of a station's arrivals are known, and the recursion of
one station does the rest. The numbers are those of the event loop, to within rounding.
"""

from __future__ import annotations

import graphlib
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

from coursekit._types import Floats, Integers
from coursekit.queues._engine.customers import SampledArrivals, merged
from coursekit.queues._engine.fifo import run_fifo
from coursekit.queues._engine.network import require_few_visits
from coursekit.queues._engine.sources import Sources
from coursekit.queues._model.station import Station
from coursekit.queues._results.journeys import Journeys, record
from coursekit.queues._results.trace import Trace
from coursekit.variates import Mixture, Sampler

_FEATURES = ("capacity", "arrivals", "population", "patience", "balking", "batch", "breakdowns")


def feed_forward_order(stations: Mapping[str, Station]) -> list[str]:
    """Return the stations with each after those that feed it, or none if this method is unfit."""
    if not all(map(_is_plain, stations.values())):
        return []
    routes = {
        name: cast(dict[str, float], station._route(None)) for name, station in stations.items()
    }
    try:
        return list(graphlib.TopologicalSorter(routes).static_order())[::-1]
    except graphlib.CycleError:
        return []


def _is_plain(station: Station) -> bool:
    return (
        station._policy().is_plain_fifo
        and all(getattr(station, name) is None for name in _FEATURES)
        and not callable(station.routing)
        and _has_density(station.service)
        and (station.interarrival is None or _has_density(station.interarrival))
    )


def _has_density(sampler: object) -> bool:
    """With a density, no two events are at one instant, where rounding could decide their order."""
    if isinstance(sampler, Mixture):
        return all(map(_has_density, sampler.components))
    return isinstance(sampler, Sampler) and hasattr(sampler, "pdf")


def run_feed_forward(
    sources: Sequence[Sources],
    order: Sequence[str],
    customers: int | None,
    horizon: float | None,
    drain: bool,
) -> Journeys:
    """Serve the stations in this order."""
    by_name = {each.name: each for each in sources}
    doors = [each for each in sources if each.station.interarrival is not None]
    drawn = [
        SampledArrivals(each.gaps(None), each.rate(None)).times(customers, horizon)
        for each in doors
    ]
    entered, origins = merged(drawn, customers)
    # For each station, the times and the customers' numbers in each stream that reaches it.
    inflows: dict[str, list[tuple[Floats, Integers]]] = {name: [] for name in by_name}
    for number, door in enumerate(doors):
        who = np.flatnonzero(origins == number)
        inflows[door.name].append((entered[who], who))
    traces, visitors = dict[str, Trace](), dict[str, Integers]()
    for name in order:
        arrivals, visitors[name] = _in_order(inflows.pop(name))
        require_few_visits(sum(map(len, visitors.values())))
        station, services = by_name[name].station, by_name[name].services(None).take(len(arrivals))
        traces[name] = run_fifo(
            arrivals, services, None if drain else horizon, station._policy().servers
        )
        for target, flow in _outflows(by_name[name], traces[name], visitors[name]).items():
            inflows[target].append(flow)
    return record(entered, None, {x: traces[x] for x in by_name}, {x: visitors[x] for x in by_name})


def _in_order(flows: Sequence[tuple[Floats, Integers]]) -> tuple[Floats, Integers]:
    """Merge streams of customers by their times, without those whose time is NaN."""
    if not flows:
        return np.empty(0), np.empty(0, int)
    times, who = flows[0] if len(flows) == 1 else map(np.concatenate, zip(*flows, strict=True))
    if (times[1:] >= times[:-1]).all() and not np.isnan(times[:1]).any():
        return times, who
    order = times.argsort(kind="stable")[: np.count_nonzero(~np.isnan(times))]
    return times[order], who[order]


def _outflows(source: Sources, trace: Trace, who: Integers) -> dict[str, tuple[Floats, Integers]]:
    """Send on those who have left, each by the next uniform, as the event loop does."""
    route = cast(dict[str, float], source.station._route(None))
    if not route:
        return {}
    times, who = _in_order([(trace.departures, who)])
    if list(route.values()) == [1]:
        return dict.fromkeys(route, (times, who))
    u, flows = source.routing().take(len(times)), {}
    for target, share in route.items():
        is_chosen = (u >= 0) & (u - share < 0)
        flows[target], u = (times[is_chosen], who[is_chosen]), u - share
    return flows
