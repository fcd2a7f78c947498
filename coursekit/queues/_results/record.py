"""What a `Trace` and a network's `Journeys` share: the number present, and parts of the run.

A *part* of a run is a record of the same type as the whole run. Its customer averages are over its
own customers. Its time averages are over its spans of time, if it has any.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._display import Result, Table
from coursekit._types import Array, Floats, Integers
from coursekit.queues._model.schedules import JUST_BELOW
from coursekit.queues._results import cautions
from coursekit.queues._results.steps import StepFunction

_MOST_GROUPS = 1000


class RunRecord(Result, ABC):
    """The record of a run, or of a part of a run."""

    arrivals: Floats
    classes: Array | None
    horizon: float
    closing_time: float | None
    _spans: Floats | None  # None stands for the whole run.
    _is_cut: bool  # True if select has left out the start or the end of the run.

    @property
    @abstractmethod
    def _present(self) -> StepFunction:
        """The number in the system, counting every customer whom the time averages count."""

    @abstractmethod
    def _only(self, places: Integers, is_cut: bool = False) -> Self:
        """Return the part that counts only the customers with these indices."""

    @abstractmethod
    def _of_class(self, name: Hashable) -> Self:
        """Return the part that counts only one class."""

    @abstractmethod
    def _during(self, spans: Floats) -> Self:
        """Return the part for these spans, with time averages that count everyone present."""

    def _last_arrival(self) -> float:
        """Return a time that is just before the closing time, or else the last arrival's time."""
        return max((self.closing_time or 0) * JUST_BELOW**2, self.arrivals.max(initial=0))

    def _in_period(self, spans: Floats) -> Self:
        return self._during(spans)

    @property
    def _watched(self) -> Floats:
        """The spans that the time averages are over."""
        if self._spans is None:
            return np.array([[0.0, self.horizon]])
        return self._spans.clip(max=self.horizon)

    def _per_unit_time(self, amount: float) -> float:
        time = float(np.diff(self._watched).sum())
        return amount / time if time else 0.0

    def _warn_if_cut(self, name: str) -> None:
        if self._is_cut:
            cautions.warn_of_cut(name)

    def _quietly(self, names: list[str]) -> dict[str, object]:
        """Return attributes without warnings, for a table that also lists unfinished customers."""
        with _checks.collected_warnings():
            return {name: getattr(self, name) for name in names}

    def path(self) -> tuple[Floats, Integers]:
        """Return N(t), the number in the system, as a step function.

        Returns
        -------
        times, counts : ndarray
            N(t) is ``counts[i]`` from ``times[i]`` until ``times[i + 1]``. The times increase
            strictly from 0, or from the end of the warm-up, to the horizon. Events at the same
            instant make one step.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay(arrivals=[1, 2], services=[2, 2]).path()
        (array([0., 1., 2., 3., 5.]), array([0, 1, 2, 1, 0]))
        """
        first = self._watched.min(initial=self.horizon)
        last = self._watched.max(initial=first)
        steps = self._present.times
        inside = steps[steps.searchsorted(first) : steps.searchsorted(last)]
        times = np.unique(np.append(inside, [first, last]))
        return times, self._present.at(times)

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
        ends_empty = self._present.values[-1] == 0
        if instants.min() < 0 or (instants.max() > self.horizon and not ends_empty):
            raise ValueError(f"times must be from 0 to the horizon, {self.horizon:g}")
        return self._present.at(instants)

    def time_shares(self) -> Floats:
        """Return the fraction of the time spent with 0, 1, 2, … customers in the system.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> replay(arrivals=[1, 2], services=[2, 2]).time_shares()
        array([0.2, 0.6, 0.2])
        """
        self._warn_if_cut("time_shares")
        if not (total := np.diff(self._watched).sum()):
            return np.ones(1)
        times, edges = self.path()[0], self._watched.ravel()
        times = np.union1d(times, edges)
        # A time is inside a span if an odd number of the spans' edges come before it.
        is_watched = edges.searchsorted(times[:-1], "right") % 2 == 1
        is_watched &= times[:-1] < times[1:] * (1 - 1e-15)  # A shorter step is a rounding error.
        counts = self._present.at(times[:-1][is_watched])
        return np.bincount(counts, weights=np.diff(times)[is_watched]) / total

    def after(self, time: float) -> Self:
        """Return the record of the run without its warm-up, which ends at ``time``.

        Customer averages, such as ``mean_wait``, are over the customers who arrive at that time or
        later. Time averages, such as ``utilisation``, are over the later time. They count everyone
        who is present, including the customers who arrived during the warm-up.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> later = replay(arrivals=[0, 3], services=[4, 2]).after(2)
        >>> later.arrived, later.mean_wait, later.utilisation
        (1, 1.0, 1.0)
        """
        time = _checks.between("the end of the warm-up", time, 0, 1e300)
        end = self.horizon if self.closing_time is None else self.closing_time
        if time >= end and time > 0:
            raise ValueError(
                f"the warm-up ends at {time:g}, which is not before the horizon, {end:g}. No part "
                "of the run would be left: use a shorter warm-up or a longer run"
            )
        return self._during(np.array([[time, math.inf]]))

    def select(self, chosen: ArrayLike) -> Self:
        """Return the record of some customers, from True or False for each.

        Its counts and averages are of those customers alone, over the whole time of the run. So do
        not use it to delete a warm-up: use `after`.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> trace = replay(arrivals=[0, 1, 2], services=[3, 1, 4])
        >>> trace.select(trace.services > 2).mean_wait
        1.0
        """
        mask = np.asarray(chosen)
        if mask.dtype != bool or mask.shape != self.arrivals.shape:
            raise TypeError(
                f"chosen must hold True or False for each of the {len(self.arrivals):,} customers, "
                f"as services > 10 does; got {_checks.shown(chosen)}"
            )
        is_cut = cautions.looks_cut_by_time(mask, self.arrivals, self.horizon)
        return self._only(np.flatnonzero(mask), is_cut)

    def by_class(self) -> Groups[Self]:
        """Return the record of each class that has come, by its name.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> trace = replay(arrivals=[0, 1, 2], services=[3, 1, 4], priority=[1, 1, 0])
        >>> trace.by_class()[0].mean_wait, trace.by_class()[1].mean_wait
        (1.0, 3.0)
        """
        if self.classes is None:
            raise ValueError("these customers have no classes: give the arrivals as a dictionary")
        names = np.unique(self.classes).tolist()
        _checks.integer("the number of classes", len(names), high=_MOST_GROUPS)
        return Groups("class", {name: self._of_class(name) for name in names})

    def by_period(self, width: float, period: float | None = None) -> Groups[Self]:
        """Return the record of each slice of time, by the start of the slice.

        A slice's customer averages are over the customers who arrived in that slice. Its time
        averages count everyone who was present during the slice, whenever they arrived.

        Parameters
        ----------
        width : float
            The length of each slice, such as an hour.
        period : float, optional
            The length of a cycle, such as a day. The same slice of every cycle is then combined.
            If a drain continues after the last cycle has ended, that time is in no slice.

        Examples
        --------
        >>> from coursekit.queues import replay
        >>> first, second = replay(arrivals=[0, 0], services=[3, 1]).by_period(2).values()
        >>> first.arrived, first.mean_in_system, second.arrived, second.mean_in_system
        (2, 2.0, 0, 1.5)
        """
        width = _checks.positive("width", width)
        if period is not None and width > _checks.positive("period", period):
            raise ValueError(f"width is {width:g}, and may not be more than the period, {period:g}")
        count = math.ceil((period or self.horizon or width) / width * JUST_BELOW)
        starts = width * np.arange(_checks.integer("the number of slices", count, 1, _MOST_GROUPS))
        ends = np.append(starts[1:], period or math.inf)
        cycles = np.zeros((1, 1))
        if period is not None:
            # The time of a drain does not begin another cycle, unless a customer arrives in it.
            last = self.horizon if self.closing_time is None else self._last_arrival()
            last_cycle = math.floor(last / period / JUST_BELOW)
            _checks.integer("the number of periods", last_cycle, high=10**6)
            cycles = period * np.arange(last_cycle + 1.0)[:, None]
        parts: dict[Hashable, Self] = {}
        for start, end in zip(starts.tolist(), ends, strict=True):
            part = self._in_period(cycles + np.array([start, end]))
            if period is not None or len(part._watched):  # Leave out the slices of a warm-up.
                parts[start] = part
        return Groups("from", parts)


_Part = TypeVar("_Part", bound=RunRecord)


class Groups(dict[Hashable, _Part], Generic[_Part]):
    """A dictionary of records, which is shown as a table that accounts for everyone."""

    def __init__(self, title: str, parts: dict[Hashable, _Part]) -> None:
        super().__init__(parts)
        self._title = title

    def _table(self) -> Table:
        names = ["arrived", "finished", "lost", "abandoned", "unfinished"]
        names += ["mean_wait", "mean_sojourn"]
        if self._title == "from":  # The groups are slices of time.
            names += ["mean_in_system", "mean_busy"]
        rows = tuple((key, *part._quietly(names).values()) for key, part in self.items())
        return Table((self._title, *names), rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
