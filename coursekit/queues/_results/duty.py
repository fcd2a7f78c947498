"""When the servers of a station were on duty, and how much they worked at other times."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coursekit._types import Floats
from coursekit.queues._model.schedules import Shifts
from coursekit.queues._results.steps import StepFunction


@dataclass(frozen=True, eq=False)
class Duty:
    """The servers of one station during one run.

    Attributes
    ----------
    servers : float or Shifts
    busy, all_busy : StepFunction
        The number of servers that were serving the customers whom we count, and all customers.
    horizon : float
    closing_time, emptied : float or None
        For a drained run, these are the times at which arrivals stopped and the last customer left.
    """

    servers: float | Shifts
    busy: StepFunction
    all_busy: StepFunction
    horizon: float
    closing_time: float | None
    emptied: float | None

    def time(self, spans: Floats) -> float:
        """Return the servers' total time on duty, including the time that they stayed to drain."""
        return self._rounded(self._on_duty.area(spans))

    def work_off_duty(self, spans: Floats) -> float:
        """Return the work that was done by servers who are not counted in `time`."""
        return self._rounded(self._off_duty.area(spans))

    def overtime(self, spans: Floats) -> float:
        """Return the work that was done outside the rota, including the work of the drain."""
        return self._rounded(self._off_rota.area(spans))

    def _rounded(self, time: float) -> float:
        # Because of rounding, a shift may seem to overlap the next service or slice of time.
        return time if time > 1e-12 * self.horizon else 0.0

    @cached_property
    def _rota_end(self) -> float:
        if self.closing_time is None:
            return math.inf
        if isinstance(self.servers, Shifts):
            return self.servers._end_of_day(self.closing_time)
        return self.closing_time

    @cached_property
    def _rota(self) -> StepFunction:
        """The number of servers on the rota, which is 0 after the rota has ended."""
        end = min(self._rota_end, self.horizon)
        if isinstance(self.servers, Shifts):
            times, values = self.servers._steps_before(end)
        else:
            times, values = np.zeros(1), np.array([self.servers])
        last_times = np.unique([end, self.horizon])
        return StepFunction(np.append(times, last_times), np.append(values, 0 * last_times))

    @cached_property
    def _on_duty(self) -> StepFunction:
        if self.emptied is None or self.emptied <= self._rota_end:
            return self._rota
        times = np.union1d(self._rota.times, [self.emptied])
        last_servers = self._rota.values[self._rota.times < self._rota_end][-1]
        is_staying = (self._rota_end <= times) & (times < self.emptied)
        return StepFunction(times, np.where(is_staying, last_servers, self._rota.at(times)))

    @cached_property
    def _off_duty(self) -> StepFunction:
        return self._busy_beyond(self._on_duty)

    @cached_property
    def _off_rota(self) -> StepFunction:
        return self._busy_beyond(self._rota)

    def _busy_beyond(self, servers: StepFunction) -> StepFunction:
        """Return the number of busy servers above ``servers``, times our customers' fraction."""
        return self.all_busy.combine(servers, _extra_fraction).combine(self.busy, np.multiply)


def _extra_fraction(busy: Floats, servers: Floats) -> Floats:
    return np.maximum(busy - servers, 0) / np.maximum(busy, 1)
