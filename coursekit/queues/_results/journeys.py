"""The record of a network's run."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Self

import numpy as np

from coursekit import _checks
from coursekit._types import Array, Booleans, Floats, Integers
from coursekit.queues._results import cautions
from coursekit.queues._results.record import RunRecord
from coursekit.queues._results.steps import StepFunction, indices_in, joined_ranges, overlap
from coursekit.queues._results.trace import Trace


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Journeys(RunRecord):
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
        From each name to the number of the customer who made each of those visits. In the result of
        `after`, a customer who entered the network during the warm-up has a negative number.
    horizon : float
        The end of the run.
    closing_time : float or None
        The time at which arrivals stopped, if the run had ``drain=True``.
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
    closing_time: float | None = None
    _spans: Floats | None = None
    _is_cut: bool = False

    @property
    def abandonments(self) -> Floats:
        """When each gave up waiting, and so left the network; NaN if they did not."""
        times = np.full(self.arrived, np.nan)
        for name, trace in self.stations.items():
            gave_up = np.isfinite(trace.abandonments) & (self.visitors[name] >= 0)
            times[self.visitors[name][gave_up]] = trace.abandonments[gave_up]
        return times

    @property
    def sojourns(self) -> Floats:
        """The time that each spent in the network; NaN if lost or unfinished."""
        return self.departures - self.arrivals

    @property
    def waits(self) -> Floats:
        """Each customer's total wait at all stations; NaN if the customer did not finish."""
        waits = self.sojourns - self.services
        waits[waits < 1e-14 * self.departures] = 0  # Such a tiny wait is a rounding error.
        return waits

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
        return int(np.isfinite(self.abandonments).sum())

    @property
    def unfinished(self) -> int:
        """The number still in the network at the horizon."""
        return self.arrived - self.finished - self.lost - self.abandoned

    @property
    def mean_wait(self) -> float:
        """The average total wait of the finished customers; NaN if there are none."""
        so_far = np.zeros(self.arrived)
        for name, trace in self.stations.items() if self.unfinished else ():
            waits = np.nan_to_num(trace.waits)
            waits[trace._unfinished_places] = trace._waits_so_far
            is_ours = self.visitors[name] >= 0
            np.add.at(so_far, self.visitors[name][is_ours], waits[is_ours])
        total = float(np.nansum(self.waits))
        return cautions.checked_mean("mean_wait", total, self.finished, so_far[self._is_unfinished])

    @property
    def mean_sojourn(self) -> float:
        """The average sojourn of the finished customers; NaN if there are none."""
        total = float(np.nansum(self.sojourns))
        so_far = self.horizon - self.arrivals[self._is_unfinished]
        return cautions.checked_mean("mean_sojourn", total, self.finished, so_far)

    @property
    def mean_in_system(self) -> float:
        """The time average of the number in the whole network."""
        self._warn_if_cut("mean_in_system")
        return sum(self._per_unit_time(x._time_in_system()) for x in self.stations.values())

    @property
    def mean_busy(self) -> float:
        """The time average of the number of servers, at all stations, that are serving."""
        self._warn_if_cut("mean_busy")
        return sum(self._per_unit_time(trace._work()) for trace in self.stations.values())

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
        trace = self.stations[station]
        order, who = self._visits_by_customer[station]
        before, after = order[:-1][who[1:] == who[:-1]], order[1:][who[1:] == who[:-1]]
        return (trace.arrivals[after] - trace.departures[before])[after.argsort()]

    def columns(self) -> dict[str, Array]:
        """Return a copy of each array by its name, with a row for each customer.

        ``pandas.DataFrame`` takes it. To list the visits, use ``stations[name].columns()``.

        Examples
        --------
        >>> from coursekit.queues import Station, simulate_network
        >>> desk = Station(service=[3, 1], arrivals=[0, 1])
        >>> simulate_network({"desk": desk}, horizon=9, rng=1).columns()["sojourns"]
        array([3., 3.])
        """
        names = ["arrivals", "services", "sojourns", "departures", "losses", "waits"]
        if self.abandoned:
            names.append("abandonments")
        if self.classes is not None:
            names.append("classes")
        return {name: getattr(self, name).copy() for name in names}

    def _summary(self) -> dict[str, object]:
        names = ["horizon"] if self.closing_time is None else ["closing_time", "horizon"]
        names += ["arrived", "finished", "unfinished", "lost"]
        if self.abandoned:
            names.append("abandoned")
        return self._quietly([*names, "mean_wait", "mean_sojourn", "mean_in_system"])

    @property
    def _is_unfinished(self) -> Booleans:
        if self.finished == self.arrived:  # This common case is much quicker.
            return np.zeros(self.arrived, bool)
        return np.isnan(self.departures) & np.isnan(self.losses) & np.isnan(self.abandonments)

    @cached_property
    def _present(self) -> StepFunction:
        at_stations = (trace._present for trace in self.stations.values())
        return reduce(lambda total, more: total.combine(more, np.add), at_stations)

    def _only(self, places: Integers, is_cut: bool = False) -> Self:
        visits = self._visits_of(places)
        part = self._part(places, visits, lambda trace, chosen: trace._only(chosen, is_cut))
        return replace(part, _is_cut=self._is_cut or is_cut)

    def _of_class(self, name: Hashable) -> Self:
        visits = {x: np.flatnonzero(trace.classes == name) for x, trace in self.stations.items()}
        places = np.flatnonzero(self.classes == name)
        return self._part(places, visits, lambda trace, _: trace._of_class(name))

    def _during(self, spans: Floats, *, follow_customers: bool = False) -> Self:
        """Return the part for these spans.

        Its stations have the visits that begin in the spans. With ``follow_customers``, they have
        all the visits of the customers who enter the network in the spans.
        """
        spans = overlap(self._spans, spans)
        places = indices_in(self.arrivals, spans)
        if follow_customers:
            visits = self._visits_of(places)
        else:
            visits = {x: indices_in(trace.arrivals, spans) for x, trace in self.stations.items()}
        part = self._part(places, visits, lambda trace, chosen: trace._during(spans, chosen))
        return replace(part, _spans=spans)

    def _in_period(self, spans: Floats) -> Self:
        return self._during(spans, follow_customers=not self._is_closed)

    @cached_property
    def _is_closed(self) -> bool:
        """Whether all the customers were there at time 0, and none of them has finished."""
        return not (self.finished or self.arrivals.any())

    @cached_property
    def _visits_by_customer(self) -> dict[str, tuple[Integers, Integers]]:
        """For each station, its visits sorted by customer, and the customer of each such visit."""
        orders = {name: who.argsort(kind="stable") for name, who in self.visitors.items()}
        return {name: (order, self.visitors[name][order]) for name, order in orders.items()}

    def _visits_of(self, places: Integers) -> dict[str, Integers]:
        """Return the indices of these customers' visits to each station."""
        visits = {}
        for name, (order, who) in self._visits_by_customer.items():
            first, last = who.searchsorted(places, "left"), who.searchsorted(places, "right")
            visits[name] = np.sort(order[joined_ranges(first, last)])
        return visits

    def _part(
        self,
        places: Integers,
        visits: dict[str, Integers],
        part_of: Callable[[Trace, Integers], Trace],
    ) -> Self:
        """Return the record of some customers and some visits, which are given by their indices."""
        arrays = ["arrivals", "departures", "losses", "services"]
        if self.classes is not None:
            arrays.append("classes")
        visitors = {}
        for name, chosen in visits.items():
            who = self.visitors[name][chosen]
            # A visitor who is not one of these customers gets a negative number of their own.
            is_ours = np.isin(who, places)
            visitors[name] = np.where(is_ours, places.searchsorted(who), who - self.arrived)
        return replace(
            self,
            stations={name: part_of(self.stations[name], visits[name]) for name in visits},
            visitors=visitors,
            **{name: getattr(self, name)[places] for name in arrays},
        )

    def _drained(self, closing_time: float) -> Self:
        """Return this record as that of a run whose arrivals stopped at ``closing_time``."""
        last_entry = self.arrivals.max(initial=0)
        stations = {
            x: trace._drained(closing_time, self.horizon, last_entry)
            for x, trace in self.stations.items()
        }
        horizon = max(closing_time, self.horizon)
        return replace(self, stations=stations, horizon=horizon, closing_time=closing_time)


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
