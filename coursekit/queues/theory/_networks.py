"""Exact results for networks: Jackson's formula, and one chain that it does not cover."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Floats
from coursekit.queues._model.station import Station, checked_network, checked_routing
from coursekit.queues.theory._birth_death import Stationary, mmc
from coursekit.variates import Exponential

_BEYOND_JACKSON = ("patience", "balking", "batch", "breakdowns", "population")


@dataclass(frozen=True, repr=False, eq=False)
class Jackson(Result):
    """The stationary regime of a Jackson network.

    Attributes
    ----------
    rates : dict
        The total rate of arrivals at each station, from outside and from the others.
    stations : dict
        The `Stationary` regime of each station that is ever visited.
    mean_in_system, mean_sojourn : float
        For the whole network.
    """

    rates: dict[str, float]
    stations: dict[str, Stationary]
    mean_in_system: float
    mean_sojourn: float

    def _summary(self) -> dict[str, object]:
        loads = {f"load of {name}": regime.load for name, regime in self.stations.items()}
        return loads | {"mean_in_system": self.mean_in_system, "mean_sojourn": self.mean_sojourn}


def jackson(stations: Mapping[str, Station]) -> Jackson:
    """Solve the traffic equations, and treat each station as an M/M/c queue by itself.

    The interarrival and service times must be exponential, the routing fixed probabilities, and the
    capacities unlimited. Any of the five named disciplines will do.

    References
    ----------
    Jackson (1957), "Networks of waiting lines", Operations Research 5.

    Examples
    --------
    >>> desk = Station(Exponential(4), interarrival=Exponential(1), routing={"desk": 0.5})
    >>> jackson({"desk": desk})
    Jackson(load of desk=0.5, mean_in_system=1, mean_sojourn=1)
    """
    stations = checked_network(stations)
    for name, station in stations.items():
        if fault := _not_jackson(station):
            raise ValueError(f"Jackson's formula does not apply: station {name!r} has {fault}")
    outside = np.array([getattr(s.interarrival, "rate", 0.0) for s in stations.values()])
    routings = [checked_routing(s.routing or {}) for s in stations.values()]
    routes = np.array([[routing.get(to, 0) for to in stations] for routing in routings])
    rates = dict(zip(stations, solve_traffic(outside, routes).tolist(), strict=True))
    regimes = {}
    for name, station in stations.items():
        assert isinstance(station.service, Exponential)
        servers = int(station._policy().servers)
        if (load := rates[name] / (servers * station.service.rate)) >= 1 - 1e-12:
            raise ValueError(f"station {name!r} has a load of {load:.4g}, so it never settles")
        if rates[name] > 0:
            regimes[name] = mmc(rates[name], station.service.rate, servers)
    total = sum(regime.mean_in_system for regime in regimes.values())
    return Jackson(rates, regimes, total, total / float(outside.sum()))


def _not_jackson(station: Station) -> str | None:
    poisson = station.interarrival is None or isinstance(station.interarrival, Exponential)
    faults = {
        "services that are not Exponential": not isinstance(station.service, Exponential),
        "interarrival times that are not Exponential": not poisson or station.arrivals is not None,
        "classes of customer": any(map(station._is_by_class, ("service", "routing", "priority"))),
        "shifts, or endless servers": not isinstance(station._policy().servers, int)
        or bool(station._policy().shifts),
        **{name: getattr(station, name) is not None for name in _BEYOND_JACKSON},
        "a finite capacity": station.capacity is not None,
        "routing by a function": callable(station.routing),
        "a discipline of your own": not isinstance(station.discipline, str),
    }
    return next((fault for fault, found in faults.items() if found), None)


def solve_traffic(outside: Floats, routes: Floats) -> Floats:
    """Solve rates = outside + rates @ routes, over the stations that can be reached."""
    reached = outside > 0
    while (further := reached | (reached @ routes > 0)).sum() > reached.sum():
        reached = further
    system = np.eye(reached.sum()) - routes[np.ix_(reached, reached)].T
    if np.linalg.cond(system) > 1e9:
        raise ValueError("some customers can never leave the network, so it never settles")
    rates = np.zeros_like(outside)
    rates[reached] = np.linalg.solve(system, outside[reached])
    return rates


def two_queues(arrival_rate: float, service_rate: float) -> tuple[float, float]:
    """Return the mean populations of two stations in line, with a return that depends on the state.

    Customers go from the first station to the second. They then return to the first if it is
    empty, and otherwise leave. All times are exponential, and the load is at most 0.9. The Markov
    chain of the two populations is solved on a grid that leaves out under 1e-10 of its
    distribution.

    Examples
    --------
    >>> [round(mean, 6) for mean in two_queues(arrival_rate=0.5, service_rate=1)]
    [1.5, 2.106394]
    """
    from scipy import sparse  # slow to load
    from scipy.sparse.linalg import spsolve

    ratio = _checks.positive("arrival_rate", arrival_rate) / _checks.positive(
        "service_rate", service_rate
    )
    load = _checks.between("the load, arrival_rate / service_rate,", round(ratio, 12), 1e-6, 0.9)
    side = 12 + math.ceil(math.log(1e-12) / math.log(load))
    first, second = np.divmod(states := np.arange(side * side), side)
    moves = [  # where each can happen, its rate, and how it changes the number of the state
        (first < side - 1, load, side),
        ((first > 0) & (second < side - 1), 1, 1 - side),
        ((second > 0) & (first == 0), 1, side - 1),
        ((second > 0) & (first > 0), 1, -1),
    ]
    rates: sparse.csr_array = sum(
        sparse.csr_array((np.full(at.sum(), rate), (states[at], states[at] + step)), (side**2,) * 2)
        for at, rate, step in moves
    )
    balance = (rates - sparse.diags_array(rates.sum(axis=1))).T.tocsc()
    # The equations fix the distribution only up to a factor, so give the empty state a weight of 1.
    weights = np.append(1, spsolve(balance[1:, 1:], -balance[1:, [0]].toarray().ravel()))
    return float(weights @ first / weights.sum()), float(weights @ second / weights.sum())
