"""First in, first out: from arrival times and service times to a trace."""

from __future__ import annotations

import heapq
import math
from array import array

import numpy as np

from coursekit._types import Floats
from coursekit.queues._model.durations import one_by_one
from coursekit.queues._results.trace import Trace

# A block of this size fits in the cache, and its running sums stay small enough to be accurate.
_BLOCK = 2**14


def run_fifo(
    arrivals: Floats,
    services: Floats,
    horizon: float | None,
    servers: float = 1,
    capacity: int | None = None,
) -> Trace:
    """Serve the customers in order of arrival, and stop watching at ``horizon`` if there is one."""
    if horizon is not None:
        arrived = arrivals.searchsorted(horizon, "right")
        arrivals, services = arrivals[:arrived], services[:arrived]

    if servers == 1 and capacity is None:
        waits, departures = _one_server(arrivals, services)
    else:
        waits, departures = _several_servers(arrivals, services, servers, capacity)
    admitted = ~np.isnan(departures)

    partial_service, begun = 0.0, {}
    if horizon is None:
        horizon = float(max(np.fmax.reduce(departures, initial=0), arrivals[-1:].sum()))
    else:
        late = np.flatnonzero(departures > horizon)
        served = (horizon - arrivals[late] - waits[late]).clip(0)
        partial_service = float(served.sum())
        begun = dict(zip(late[served > 0].tolist(), served[served > 0].tolist(), strict=True))
        waits[late] = departures[late] = np.nan

    return Trace(
        arrivals=arrivals,
        services=services,
        departures=departures,
        waits=waits,
        admitted=admitted,
        horizon=horizon,
        servers=servers,
        partial_service=partial_service,
        _begun=begun,
    )


def _one_server(arrivals: Floats, services: Floats) -> tuple[Floats, Floats]:
    """Return waits and departures: d[n] = max(a[n], d[n-1]) + s[n], without a loop over n.

    A customer leaves when the server has done all the work so far, plus all its idling so far.
    Call a[n] minus the work before customer n the slack. The server must have idled at least that
    long, and it idles no more than it must: the idle time is the largest slack so far.
    """
    waits, departures = np.empty_like(arrivals), np.empty_like(arrivals)
    free_at = 0.0
    for start in range(0, len(arrivals), _BLOCK):
        block = slice(start, start + _BLOCK)
        work = np.cumsum(services[block])
        slack = arrivals[block].copy()
        slack[1:] -= work[:-1]
        idle = _running_maximum(slack, at_least=free_at)
        # The wait is exactly 0 for a customer who finds the server free.
        np.subtract(idle, slack, out=waits[block])
        # The maximum only repairs rounding: nobody may leave before arriving.
        np.maximum(idle + work, arrivals[block], out=departures[block])
        free_at = departures[block][-1]
    return waits, departures


def _running_maximum(values: Floats, at_least: float) -> Floats:
    # Floats that are at least 0 sort as their bit patterns do, and NumPy accumulates integers
    # faster, having no NaN to look for.
    patterns = np.maximum(values, at_least).view(np.int64)
    return np.maximum.accumulate(patterns).view(np.float64)


def _several_servers(
    arrivals: Floats, services: Floats, servers: float, capacity: int | None
) -> tuple[Floats, Floats]:
    """Return waits and departures, giving each customer to the server that is free first."""
    starts = array("d")
    free_at = [0.0] * int(min(servers, len(arrivals)))
    # If the capacity is limited, this has the departure times of the customers who are present.
    present: list[float] = []
    for arrival, service in zip(one_by_one(arrivals), one_by_one(services), strict=True):
        start = arrival if arrival > free_at[0] else free_at[0]
        if capacity:
            while present and present[0] <= arrival:
                heapq.heappop(present)
            if len(present) >= capacity:
                starts.append(math.nan)
                continue
            heapq.heappush(present, start + service)
        heapq.heapreplace(free_at, start + service)
        starts.append(start)
    return np.asarray(starts) - arrivals, np.asarray(starts) + services
