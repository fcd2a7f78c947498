"""Simplifying any open network until Jackson's formula applies, so that it can be verified."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.queues._model.schedules import Rates
from coursekit.queues._model.station import Kind, Station, checked_network, classes_of
from coursekit.queues.theory._networks import solve_traffic
from coursekit.variates import Exponential

_MOST_SERVERS = 10_000  # This many servers take the place of infinitely many.


def as_jackson(stations: Mapping[str, Station]) -> dict[str, Station]:
    """Return a simpler model that `jackson` can solve, with the same routes and the same means.

    Arrivals become Poisson with a constant rate, and service times become exponential. A rota
    becomes its largest number of servers. All classes are merged into one. Every other feature,
    such as patience or a limited capacity, is left out.

    Examples
    --------
    >>> from coursekit.variates import Constant
    >>> desk = Station(Constant(2), interarrival=Rates({0: 0.1, 4: 0.3}, period=8), capacity=5)
    >>> simple = as_jackson({"desk": desk})["desk"]
    >>> simple.interarrival, simple.service, simple.capacity
    (Exponential(rate=0.2), Exponential(rate=0.5), None)
    """
    stations = checked_network(stations)
    names = list(stations)
    outside, work = np.zeros((2, len(names)))
    flows = np.zeros((len(names), len(names)))  # These are the rates of moves between stations.
    visits = np.zeros(len(names))
    for kind in classes_of(stations):
        arrivals = np.array([_arrival_rate(name, stations[name], kind) for name in names])
        routes = np.array([_probabilities(name, stations, kind) for name in names])
        rates = solve_traffic(arrivals, routes)
        outside += arrivals
        visits += rates
        flows += rates[:, None] * routes
        for i in np.flatnonzero(rates):
            work[i] += rates[i] * _mean(names[i], "service", stations[names[i]], kind)
    return {
        name: Station(
            Exponential(visits[i] / work[i] if visits[i] else 1),
            servers=int(min(stations[name]._policy().servers, _MOST_SERVERS)),
            interarrival=Exponential(outside[i]) if outside[i] else None,
            routing={names[j]: float(flows[i, j] / visits[i]) for j in np.flatnonzero(flows[i])},
        )
        for i, name in enumerate(names)
    }


def _arrival_rate(name: str, station: Station, kind: Kind) -> float:
    if kind not in station._entering():
        return 0.0
    mean = _mean(name, "interarrival", station, kind)
    rate = mean if isinstance(station._of("interarrival", kind), Rates) else 1 / mean
    has_batches = station._of("batch", kind) is not None
    return rate * _mean(name, "batch", station, kind) if has_batches else rate


def _probabilities(name: str, stations: Mapping[str, Station], kind: Kind) -> Floats:
    if callable(route := stations[name]._route(kind)):
        raise ValueError(
            f"station {name!r} routes by a function, and Jackson's formula needs probabilities"
        )
    return np.array([route.get(target, 0.0) for target in stations])


def _mean(name: str, argument: str, station: Station, kind: Kind) -> float:
    given = station._of(argument, kind)
    mean = np.mean(given) if _checks.is_sequence(given) else getattr(given, "mean", None)
    if not (isinstance(mean, float) and 0 < mean < np.inf):
        raise ValueError(
            f"Jackson's formula needs a positive and finite mean for the {argument} of station "
            f"{name!r}; got {_checks.shown(given)}"
        )
    return float(mean)
