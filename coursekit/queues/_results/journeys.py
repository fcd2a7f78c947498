"""The record of a network's run."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from coursekit import _checks
from coursekit._types import Array, Booleans, Floats, Integers
from coursekit.queues._results.groups import Divisible
from coursekit.queues._results.trace import Trace


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Journeys(Divisible):
    """What happened to each customer of a network, in order of entering, and at each station.

    Attributes
    ----------
    arrivals, departures, losses : ndarray
        When each entered; when they left, fully served; when they were lost. NaN if they did not.
    services : ndarray
        The total service of the visits that each completed.
    stations : dict
        From each name to a `Trace`, with one entry for each visit.
    visitors : dict
        From each name to the number of the customer who made each of those visits.
    horizon : float
        The end of the run.
    classes : ndarray or None
        The class of each customer.
    """

    arrivals: Floats
    departures: Floats
    losses: Floats
    services: Floats
    stations: dict[str, Trace]
    visitors: dict[str, Integers]
    horizon: float
    classes: Array | None = None

    @property
    def abandonments(self) -> Floats:
        """When each gave up waiting, and so left the network; NaN if they did not."""
        times = np.full(self.arrived, np.nan)
        for name, trace in self.stations.items():
            gave_up = np.isfinite(trace.abandonments)
            times[self.visitors[name][gave_up]] = trace.abandonments[gave_up]
        return times

    @property
    def sojourns(self) -> Floats:
        """The time that each spent in the network; NaN if lost or unfinished."""
        return self.departures - self.arrivals

    @property
    def arrived(self) -> int:
        """The number who entered: finished + unfinished + lost + abandoned."""
        return len(self.arrivals)

    @property
    def finished(self) -> int:
        """The number who left, fully served."""
        return int(np.isfinite(self.departures).sum())

    @property
    def lost(self) -> int:
        """The number who found a station full, or balked."""
        return int(np.isfinite(self.losses).sum())

    @property
    def abandoned(self) -> int:
        """The number who gave up waiting at some station."""
        return sum(trace.abandoned for trace in self.stations.values())

    @property
    def unfinished(self) -> int:
        """The number still in the network at the horizon."""
        return self.arrived - self.finished - self.lost - self.abandoned

    @property
    def mean_sojourn(self) -> float:
        """The average sojourn of the finished customers; NaN if there are none."""
        return float(np.nansum(self.sojourns)) / self.finished if self.finished else math.nan

    @property
    def mean_in_system(self) -> float:
        """The time average of the number in the whole network."""
        return sum(trace.mean_in_system for trace in self.stations.values())

    def response_times(self, station: str) -> Floats:
        """Return how long customers were away, from each time that they left a station to the next.

        For the station at which the users of a closed network think, these are the response times.
        They are in order of their ends.

        Examples
        --------
        >>> from coursekit.queues import Station, simulate_network
        >>> from coursekit.variates import Constant
        >>> loop = {
        ...     "users": Station(Constant(5), servers=2, population=2, routing={"disk": 1}),
        ...     "disk": Station(Constant(1), routing={"users": 1}),
        ... }
        >>> simulate_network(loop, horizon=13, rng=1).response_times("users")
        array([1., 2., 1., 1.])
        """
        _checks.one_of("station", station, self.stations)
        trace, order = self.stations[station], self.visitors[station].argsort(kind="stable")
        who = self.visitors[station][order]
        before, after = order[:-1][who[1:] == who[:-1]], order[1:][who[1:] == who[:-1]]
        return (trace.arrivals[after] - trace.departures[before])[after.argsort()]

    def columns(self) -> dict[str, Array]:
        """Return a copy of each array by its name, with a row for each customer.

        ``pandas.DataFrame`` takes it. For a row for each visit, ask the traces in ``stations``.

        Examples
        --------
        >>> from coursekit.queues import Station, simulate_network
        >>> desk = Station(service=[3, 1], arrivals=[0, 1])
        >>> simulate_network({"desk": desk}, horizon=9, rng=1).columns()["sojourns"]
        array([3., 3.])
        """
        names = ["arrivals", "services", "sojourns", "departures", "losses"]
        names += ["abandonments"] * bool(self.abandoned) + ["classes"] * (self.classes is not None)
        return {name: getattr(self, name).copy() for name in names}

    def _only(self, chosen: Booleans, spans: Floats | None = None) -> Self:
        arrays = ["arrivals", "departures", "losses", "services"]
        arrays += ["classes"] * (self.classes is not None)
        numbers, visitors = np.cumsum(chosen) - 1, self.visitors
        return replace(
            self,
            stations={
                x: trace._only(chosen[visitors[x]], spans) for x, trace in self.stations.items()
            },
            visitors={x: numbers[who[chosen[who]]] for x, who in visitors.items()},
            **{name: getattr(self, name)[chosen] for name in arrays},
        )

    def _summary(self) -> dict[str, object]:
        names = ["horizon", "arrived", "finished", "unfinished", "lost"]
        names += [*["abandoned"] * bool(self.abandoned), "mean_sojourn", "mean_in_system"]
        return {name: getattr(self, name) for name in names}


def record(
    arrivals: Floats, classes: Array | None, traces: dict[str, Trace], visitors: dict[str, Integers]
) -> Journeys:
    """Follow each customer through the stations' traces.

    A move takes no time. So whoever has finished every visit that they began has left for good.
    """
    horizon, count = max(trace.horizon for trace in traces.values()), len(arrivals)
    services, departures, losses = np.zeros(count), np.zeros(count), np.full(count, np.nan)
    stopped = []
    for name, trace in traces.items():
        who, is_done = visitors[name], ~np.isnan(trace.departures)
        np.add.at(services, who, trace.services * is_done)
        np.maximum.at(departures, who, np.where(is_done, trace.departures, 0))
        losses[who[~trace.admitted]] = trace.arrivals[~trace.admitted]
        stopped.append(who[~is_done])
    departures[np.concatenate(stopped)] = np.nan
    return Journeys(
        arrivals=arrivals,
        departures=departures,
        losses=losses,
        services=services,
        stations={
            name: replace(
                trace, horizon=horizon, classes=None if classes is None else classes[visitors[name]]
            )
            for name, trace in traces.items()
        },
        visitors=visitors,
        horizon=horizon,
        classes=classes,
    )
