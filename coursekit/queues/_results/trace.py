"""The record of a queue's run, and the averages that can be read from it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Array, Booleans, Floats, Integers
from coursekit.queues._model.schedules import Shifts
from coursekit.queues._results.groups import Divisible


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Trace(Divisible):
    """What happened to each customer of a queue, from time 0 on.

    `mm1`, `simulate` and `replay` make traces. The arrays are read-only and in order of arrival.

    Attributes
    ----------
    arrivals, services : ndarray
        When each customer came, and how much service they needed.
    departures, waits : ndarray
        When each left, and how much of their stay was not service. NaN for a customer who was
        lost, gave up or had not finished.
    admitted : ndarray of bool
        False for a customer who found the system full or balked, and was lost.
    horizon : float
        The end of the observation: the horizon asked for, or else the last event. Time averages
        run from 0 to here.
    servers : int
        The number of servers; with shifts, the most that are on duty.
    partial_service : float
        The service that unfinished customers had received by the horizon.
    discipline : str
        Its name, or "custom".
    classes : ndarray or None
        The class of each customer.
    shifts : Shifts or None

    Examples
    --------
    >>> from coursekit.queues import replay
    >>> trace = replay(arrivals=[0, 1, 2], services=[3, 1, 4], horizon=5)
    >>> trace.departures
    array([ 3.,  4., nan])
    >>> trace.arrived, trace.finished, trace.unfinished, trace.mean_in_system
    (3, 2, 1, 1.8)
    """

    arrivals: Floats
    services: Floats
    departures: Floats
    waits: Floats
    admitted: Booleans
    horizon: float
    servers: float
    partial_service: float
    discipline: str = "fifo"
    classes: Array | None = None
    shifts: Shifts | None = None
    # These are None where nobody gave up, where nobody was blocked, and where the spells are plain.
    _abandonments: Floats | None = None
    _blocked: Floats | None = None
    _slices: Floats | None = None  # a row (customer, start, end) for each spell of service
    _spans: Floats | None = None  # rows (start, end), if time averages are over only those
    _begun: Mapping[int, float] = field(default_factory=dict)  # without those, the partial services

    def __post_init__(self) -> None:
        # The averages are cached, so the arrays behind them must not change.
        for array in (self.arrivals, self.services, self.departures, self.waits, self.admitted):
            array.flags.writeable = False

    def _summary(self) -> dict[str, object]:
        names = ["arrived", "finished", "unfinished", "lost", *["abandoned"] * bool(self.abandoned)]
        names += ["horizon", "mean_in_system", "mean_wait", "mean_sojourn"]
        return {name: getattr(self, name) for name in names}

    @cached_property
    def sojourns(self) -> Floats:
        """Each customer's time in the system, wait plus service; NaN if lost or unfinished."""
        sojourns = self.waits + self.services
        sojourns.flags.writeable = False
        return sojourns

    @property
    def abandonments(self) -> Floats:
        """When each customer gave up; NaN for those who did not."""
        return np.broadcast_to(
            np.nan if self._abandonments is None else self._abandonments, self.arrived
        )

    @property
    def blocked(self) -> Floats:
        """How long each held their server after their service. It is a part of their wait."""
        return np.broadcast_to(0.0 if self._blocked is None else self._blocked, self.arrived)

    @property
    def arrived(self) -> int:
        """The number of customers who came: finished + unfinished + lost + abandoned."""
        return len(self.arrivals)

    @cached_property
    def finished(self) -> int:
        """The number who had left, fully served, by the horizon."""
        return self.arrived - int(np.count_nonzero(np.isnan(self.departures)))

    @cached_property
    def lost(self) -> int:
        """The number who were turned away."""
        return self.arrived - int(np.count_nonzero(self.admitted))

    @cached_property
    def abandoned(self) -> int:
        """The number who gave up waiting."""
        return 0 if self._abandonments is None else int(np.isfinite(self._abandonments).sum())

    @property
    def unfinished(self) -> int:
        """The number still in the system at the horizon."""
        return self.arrived - self.finished - self.lost - self.abandoned

    @property
    def mean_wait(self) -> float:
        """The average wait of the finished customers; NaN if there are none."""
        return self._total(self.waits) / self.finished if self.finished else math.nan

    @property
    def mean_wait_of_all(self) -> float:
        """The average wait of those who finished and those who gave up, together."""
        count = self.finished + self.abandoned
        return (self._total(self.waits) + self._abandoned_time()) / count if count else math.nan

    def service_level(self, within: float) -> float:
        """Return the share of customers who were served with a wait of at most ``within``.

        Those who were lost or gave up count against it, and the unfinished are left out.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay([0, 1, 2, 3], [4, 4, 4, 4], patience=[9, 9, 1, 9]).service_level(within=3)
        0.5
        """
        prompt = np.count_nonzero(self.waits <= _checks.between("within", within, 0, 1e300))
        count = self.arrived - self.unfinished
        return float(prompt / count) if count else math.nan

    @property
    def mean_sojourn(self) -> float:
        """The average sojourn of the finished customers; NaN if there are none."""
        return self._total(self.sojourns) / self.finished if self.finished else math.nan

    @property
    def mean_in_system(self) -> float:
        """The time average of the number present, waiting or in service."""
        return self._per_unit_time(self._time_in_system())

    @property
    def mean_in_line(self) -> float:
        """The time average of the number waiting."""
        waited = self._total(self.waits) + self._abandoned_time() + self._unfinished_wait()
        return self._per_unit_time(waited)

    @property
    def utilisation(self) -> float:
        """The share of the time for which a server was busy, averaged over the servers.

        With shifts it is a share of their time on duty, and overtime can take it above 1.
        """
        work = float(self.services[~np.isnan(self.departures)].sum()) + self.partial_service
        if self.shifts:
            on_duty = float(np.diff(self.shifts.integral(self._watched)).sum())
            return work / on_duty if on_duty else 0.0
        return self._per_unit_time(work) / self.servers

    def columns(self) -> dict[str, Array]:
        """Return a copy of each array by its name, with a row for each customer.

        ``pandas.DataFrame(trace.columns())`` makes a table of them. It has ``abandonments``,
        ``blocked`` and ``classes`` only if the run had any.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> table = replay(arrivals=[0, 1], services=[3, 1]).columns()
        >>> list(table), table["waits"]
        (['arrivals', 'services', 'waits', 'sojourns', 'departures', 'admitted'], array([0., 2.]))
        """
        names = ["arrivals", "services", "waits", "sojourns", "departures", "admitted"]
        others = {
            "abandonments": self._abandonments,
            "blocked": self._blocked,
            "classes": self.classes,
        }
        names += [name for name, values in others.items() if values is not None]
        return {name: getattr(self, name).copy() for name in names}

    def path(self) -> tuple[Floats, Integers]:
        """Return N(t), the number in the system, as a step function.

        Returns
        -------
        times, counts : ndarray
            N(t) is ``counts[i]`` from ``times[i]`` until ``times[i + 1]``. The times increase
            strictly from 0 to the horizon; events at the same instant make one step.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay(arrivals=[1, 2], services=[2, 2]).path()
        (array([0., 1., 2., 3., 5.]), array([0, 1, 2, 1, 0]))
        """
        events = self.arrivals[self.admitted], self._exits[~np.isnan(self._exits)]
        times = np.unique(np.concatenate([[0.0, self.horizon], *events]))
        return times, self.in_system(times)

    def in_system(self, times: ArrayLike) -> Integers:
        """Return N(t) at each of the given times, counting the events at that very instant.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay(arrivals=[1, 2], services=[2, 2]).in_system([0, 2, 4])
        array([0, 2, 1])
        """
        instants = _checks.finite_array("times", times)
        _checks.not_dates("times", times)
        if instants.min() < 0 or (instants.max() > self.horizon and self.unfinished):
            raise ValueError(f"times must be from 0 to the horizon, {self.horizon:g}")
        left = np.sort(self._exits)  # NaN sorts last, after every time
        came = self.arrivals[self.admitted]
        return came.searchsorted(instants, "right") - left.searchsorted(instants, "right")

    def time_shares(self) -> Floats:
        """Return the share of the time spent with 0, 1, 2, … customers in the system.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay(arrivals=[1, 2], services=[2, 2]).time_shares()
        array([0.2, 0.6, 0.2])
        """
        if self.horizon == 0:
            return np.ones(1)
        times, counts = self.path()
        return np.bincount(counts[:-1], weights=np.diff(times)) / self.horizon

    def found_on_arrival(self) -> Integers:
        """Return how many others each customer found in the system.

        At the same instant, a departure comes before an arrival.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay(arrivals=[1, 2, 3], services=[2, 2, 2]).found_on_arrival()
        array([0, 1, 1])
        """
        # Someone who leaves on arriving is never seen, and must not count as gone before then.
        stays = self.admitted & (self._exits != self.arrivals)
        left = np.sort(self._exits[stays])  # NaN sorts last, after every arrival
        return np.cumsum(stays) - stays - left.searchsorted(self.arrivals, "right")

    def _only(self, chosen: Booleans, spans: Floats | None = None) -> Self:
        arrays = ["arrivals", "services", "departures", "waits", "admitted"]
        arrays += [
            x for x in ("classes", "_abandonments", "_blocked") if getattr(self, x) is not None
        ]
        spells, numbers = self._spells(), np.cumsum(chosen) - 1
        spells = spells[chosen[spells[:, 0].astype(int)]]
        who = numbers[spells[:, 0].astype(int)]
        is_partial = np.isnan(self.departures[chosen])[who]
        return replace(
            self,
            partial_service=float((spells[:, 2] - spells[:, 1])[is_partial].sum()),
            _spans=self._spans if spans is None else spans,
            _slices=np.column_stack([who, spells[:, 1:]]),
            **{name: getattr(self, name)[chosen] for name in arrays},
        )

    def _spells(self) -> Floats:
        """Return a row (customer, start, end) for each spell of service.

        Under processor sharing, all a customer's service is shown as one spell, at the end.
        """
        if self._slices is not None:
            return self._slices
        done = np.flatnonzero(~np.isnan(self.departures))
        who = np.append(done, list(self._begun)).astype(int)
        ends = np.nan_to_num(self.departures[who], nan=self.horizon)
        return np.column_stack(
            [who, ends - np.append(self.services[done], list(self._begun.values())), ends]
        )

    @property
    def _exits(self) -> Floats:
        """When each left, served or not."""
        if self._abandonments is None:
            return self.departures
        return np.fmin(self.departures, self._abandonments)

    def _abandoned_time(self) -> float:
        return float(np.nansum(self.abandonments - self.arrivals)) if self.abandoned else 0.0

    def _total(self, durations: Floats) -> float:
        """Add up the durations of the finished customers."""
        return float(durations.sum() if self.finished == self.arrived else np.nansum(durations))

    def _unfinished_time(self) -> float:
        """Return the time that unfinished customers had spent in the system by the horizon."""
        present = self.admitted & np.isnan(self._exits)
        return float((self.horizon - self.arrivals[present]).sum())

    def _unfinished_wait(self) -> float:
        return max(0.0, self._unfinished_time() - self.partial_service)

    def _time_in_system(self) -> float:
        return self._total(self.sojourns) + self._abandoned_time() + self._unfinished_time()

    def _per_unit_time(self, amount: float) -> float:
        time = float(np.diff(self._watched).sum())
        return amount / time if time else 0.0

    @property
    def _watched(self) -> Floats:
        return np.array([0.0, self.horizon]) if self._spans is None else self._spans
