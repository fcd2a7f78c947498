"""The record of a queue's run, and the averages that can be read from it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from coursekit import _checks
from coursekit._types import Array, Booleans, Floats, Integers
from coursekit.queues._model.schedules import Shifts
from coursekit.queues._results import cautions, spells
from coursekit.queues._results.duty import Duty
from coursekit.queues._results.record import RunRecord
from coursekit.queues._results.steps import (
    StepFunction,
    count_between,
    indices_in,
    overlap,
)

_NONE = np.empty(0, int)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Trace(RunRecord):
    """What happened to each customer of a queue, from time 0 on.

    `mm1`, `simulate`, `replay` and `from_times` make traces. The arrays are read-only, and they
    are in order of arrival.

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
        The end of the observation, and of the time averages. It is the horizon that was asked for,
        or else the time of the last event. A drained run ends at the later of those two times.
    closing_time : float or None
        The time at which arrivals stopped, if the run had ``drain=True``.
    servers : int
        The number of servers; with shifts, the most that are on duty.
    partial_service : float
        The service that unfinished customers had received by the horizon.
    discipline : str
        Its name, or "custom". A trace from `from_times` has "observed".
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
    closing_time: float | None = None
    _abandonments: Floats | None = None  # This is None if nobody abandoned.
    _blocked: Floats | None = None  # This is None if nobody was blocked.
    # Each spell of service has a row (customer, start, end), and the rows are sorted by customer.
    _slices: Floats | None = None
    # If there are no slices, this has the service that each unfinished customer had received.
    _begun: Mapping[int, float] = field(default_factory=dict)
    _emptied: float | None = None  # In a drained run, the last customer left at this time.
    # The remaining fields are set only in a part of a run.
    _spans: Floats | None = None
    _is_cut: bool = False
    _whole: Trace | None = None  # The time averages count the customers of this trace.
    _station: Trace | None = None  # This trace has all the station's customers, of all classes.

    def __post_init__(self) -> None:
        # The averages are cached, so the arrays behind them must not change.
        for array in (self.arrivals, self.services, self.departures, self.waits, self.admitted):
            array.flags.writeable = False

    def _summary(self) -> dict[str, object]:
        names = ["arrived", "finished", "unfinished", "lost"]
        if self.abandoned:
            names.append("abandoned")
        if self.closing_time is not None:
            names.append("closing_time")
        names += ["horizon", "mean_in_system", "mean_wait", "mean_sojourn"]
        if self.overtime:
            names.append("overtime")
        return self._quietly(names)

    @cached_property
    def starts(self) -> Floats:
        """When each customer's service first started; NaN if it had not started by the horizon."""
        return spells.first_starts(self)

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
        total = self._total(self.waits)
        return cautions.checked_mean("mean_wait", total, self.finished, self._waits_so_far)

    @property
    def mean_wait_of_all(self) -> float:
        """The average wait of the customers who finished or abandoned."""
        total = self._total(self.waits) + self._abandoned_time()
        count = self.finished + self.abandoned
        return cautions.checked_mean("mean_wait_of_all", total, count, self._waits_so_far)

    def service_level(self, within: float) -> float:
        """Return the fraction of customers who were served with a wait of at most ``within``.

        Customers who were lost or abandoned count as not served in time. An unfinished customer
        counts if they have already waited too long. They also count if their service has started,
        unless services are interrupted in this run, because an interruption adds to a wait.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay([0, 1, 2, 3], [4, 4, 4, 4], patience=[9, 9, 1, 9]).service_level(within=3)
        0.5
        """
        within = _checks.between("within", within, 0, 1e300)
        prompt = int(np.count_nonzero(self.waits <= within))
        undecided = 0
        if self.unfinished:
            is_in_time = self._waits_so_far <= within
            is_started = ~np.isnan(self.starts[self._unfinished_places])
            is_started &= not spells.has_interruptions(self._station or self)
            prompt += int(np.count_nonzero(is_in_time & is_started))
            undecided = int(np.count_nonzero(is_in_time & ~is_started))
        count = self.arrived - undecided
        cautions.warn_of_unfinished("service_level", count, undecided)
        return prompt / count if count else math.nan

    @property
    def mean_sojourn(self) -> float:
        """The average sojourn of the finished customers; NaN if there are none."""
        total = self._total(self.sojourns)
        return cautions.checked_mean("mean_sojourn", total, self.finished, self._stays_so_far)

    @property
    def mean_in_system(self) -> float:
        """The time average of the number present, waiting or in service."""
        self._warn_if_cut("mean_in_system")
        return self._per_unit_time(self._time_in_system())

    @property
    def mean_in_line(self) -> float:
        """The time average of the number waiting."""
        self._warn_if_cut("mean_in_line")
        if self._spans is not None:
            return self._per_unit_time(max(0.0, self._time_in_system() - self._work()))
        waited = self._total(self.waits) + self._abandoned_time() + self._unfinished_wait()
        return self._per_unit_time(waited)

    @property
    def mean_busy(self) -> float:
        """The time average of the number of servers that are serving a customer."""
        self._warn_if_cut("mean_busy")
        return self._per_unit_time(self._work())

    @property
    def utilisation(self) -> float:
        """The servers' total work, divided by their total time on duty.

        A server finishes a service even if their shift has ended. That work is counted here, and
        there is a warning if it adds more than 0.05 to the result. See `overtime`.
        """
        self._warn_if_cut("utilisation")
        work = self._work()
        if not self.shifts:
            return self._per_unit_time(work) / self.servers
        on_duty = self._duty.time(self._watched)
        off_duty = self._duty.work_off_duty(self._watched)
        cautions.warn_of_overtime(work, off_duty, on_duty)
        if not on_duty:
            return math.nan if off_duty else 0.0
        return work / on_duty

    @property
    def overtime(self) -> float:
        """The total time for which servers worked after the end of their shifts.

        In a drained run with no rota, every server's shift ends at ``closing_time``.
        """
        if not self.shifts and self.closing_time is None:
            return 0.0
        return self._duty.overtime(self._watched)

    def columns(self) -> dict[str, Array]:
        """Return a copy of each array by its name, with a row for each customer.

        ``pandas.DataFrame(trace.columns())`` makes a table of them. It has ``abandonments``,
        ``blocked`` and ``classes`` only if the run had any.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> table = replay(arrivals=[0, 1], services=[3, 1]).columns()
        >>> list(table)
        ['arrivals', 'services', 'waits', 'sojourns', 'departures', 'admitted', 'starts']
        >>> table["waits"]
        array([0., 2.])
        """
        names = ["arrivals", "services", "waits", "sojourns", "departures", "admitted", "starts"]
        others = {
            "abandonments": self._abandonments,
            "blocked": self._blocked,
            "classes": self.classes,
        }
        names += [name for name, values in others.items() if values is not None]
        return {name: getattr(self, name).copy() for name in names}

    def found_on_arrival(self) -> Integers:
        """Return how many others each customer found in the system.

        At the same instant, a departure comes before an arrival.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay(arrivals=[1, 2, 3], services=[2, 2, 2]).found_on_arrival()
        array([0, 1, 1])
        """
        if (whole := self._whole) is not None:
            # Find each customer in the whole trace. Customers who arrive together keep their order.
            tied_before = np.arange(self.arrived) - self.arrivals.searchsorted(self.arrivals)
            return whole.found_on_arrival()[
                whole.arrivals.searchsorted(self.arrivals) + tied_before
            ]
        # Someone who leaves on arriving is never seen, and must not count as gone before then.
        stays = self.admitted & (self._exits != self.arrivals)
        left = np.sort(self._exits[stays])  # NaN sorts last, after every arrival
        return np.cumsum(stays) - stays - left.searchsorted(self.arrivals, "right")

    def _only(self, places: Integers, is_cut: bool = False) -> Self:
        arrays = ["arrivals", "services", "departures", "waits", "admitted"]
        optional = ["classes", "_abandonments", "_blocked"]
        arrays += [name for name in optional if getattr(self, name) is not None]
        rows = spells.spells_of(self, places)
        is_partial = np.isnan(self.departures[places])[rows[:, 0].astype(int)]
        return replace(
            self,
            partial_service=float((rows[:, 2] - rows[:, 1])[is_partial].sum()),
            _slices=rows,
            _is_cut=self._is_cut or is_cut,
            _whole=None,
            _station=self._station or self,
            **{name: getattr(self, name)[places] for name in arrays},
        )

    def _of_class(self, name: Hashable) -> Self:
        part = self._only(np.flatnonzero(self.classes == name))
        return part if self._whole is None else replace(part, _whole=self._whole._of_class(name))

    def _during(self, spans: Floats, places: Integers | None = None) -> Self:
        spans = overlap(self._spans, spans)
        part = self._only(indices_in(self.arrivals, spans) if places is None else places)
        return replace(part, _spans=spans, _whole=self._whole or self)

    def _drained(self, closing_time: float, emptied: float, last_entry: float) -> Self:
        """Return this trace as that of a run whose arrivals stopped at ``closing_time``."""
        if self.shifts:
            rota_end = self.shifts._end_of_day(closing_time)
            # Customers may move on from another station after the last arrival from outside.
            cautions.warn_of_late_arrivals(self.arrivals, rota_end, last_entry)
        horizon = max(closing_time, emptied)
        return replace(self, horizon=horizon, closing_time=closing_time, _emptied=emptied)

    @cached_property
    def _spells(self) -> Floats:
        return spells.all_spells(self)

    @cached_property
    def _spell_owners(self) -> Integers:
        return self._spells[:, 0].astype(int)

    @cached_property
    def _present(self) -> StepFunction:
        if self._whole is not None:
            return self._whole._present
        return count_between(self.arrivals[self.admitted], self._exits, self.horizon)

    @cached_property
    def _shared_speed(self) -> StepFunction | None:
        """The speed at which each customer is served under processor sharing, or else None."""
        if self._station is not None:
            return self._station._shared_speed
        if self.discipline != "processor-sharing":
            return None
        speeds = np.minimum(1, self.servers / np.maximum(1, self._present.values))
        return StepFunction(self._present.times, speeds)

    @cached_property
    def _busy(self) -> StepFunction:
        """The number of servers that are serving the customers whom the time averages count."""
        if self._whole is not None:
            return self._whole._busy
        if self._shared_speed is not None:
            return self._present.combine(self._shared_speed, np.multiply)
        return count_between(self._spells[:, 1], self._spells[:, 2], self.horizon)

    @cached_property
    def _duty(self) -> Duty:
        if self._whole is not None:
            return self._whole._duty
        servers = self.shifts or self.servers
        all_busy = (self._station or self)._busy
        return Duty(servers, self._busy, all_busy, self.horizon, self.closing_time, self._emptied)

    def _states(
        self, begin: float, end: float
    ) -> tuple[Floats, Integers, Integers, Integers, Integers]:
        return spells.states(self, begin, end)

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

    @cached_property
    def _unfinished_places(self) -> Integers:
        return np.flatnonzero(self.admitted & np.isnan(self._exits)) if self.unfinished else _NONE

    @property
    def _stays_so_far(self) -> Floats:
        """The time that each unfinished customer had spent in the system by the horizon."""
        return self.horizon - self.arrivals[self._unfinished_places]

    @property
    def _waits_so_far(self) -> Floats:
        return spells.waits_so_far(self)

    def _unfinished_time(self) -> float:
        return float(self._stays_so_far.sum())

    def _unfinished_wait(self) -> float:
        return max(0.0, self._unfinished_time() - self.partial_service)

    def _time_in_system(self) -> float:
        if self._spans is not None:
            return self._present.area(self._watched)
        return self._total(self.sojourns) + self._abandoned_time() + self._unfinished_time()

    def _work(self) -> float:
        if self._spans is not None:
            return self._busy.area(self._watched)
        return float(self.services[~np.isnan(self.departures)].sum()) + self.partial_service
