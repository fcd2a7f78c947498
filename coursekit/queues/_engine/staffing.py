"""Making a station, with the endless events that change its servers: shifts, and breakdowns."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from heapq import heappush
from typing import TypeAlias

import numpy as np

from coursekit.queues._engine.calendar import MOST_STEPS, Calendar, Event
from coursekit.queues._engine.facility import Facility
from coursekit.queues._engine.line import Line
from coursekit.queues._engine.sharing import Sharing
from coursekit.queues._model.policy import Policy
from coursekit.queues._model.schedules import JUST_BELOW, Shifts

# When it comes, the places that its kind has among ties, and what it does at that time.
_Change: TypeAlias = tuple[float, Iterator[int], Callable[[float], None]]
Failures: TypeAlias = Iterator[tuple[float, float]]  # each uptime, and the repair that follows


def make_facility(calendar: Calendar, policy: Policy, failures: Failures | None) -> Facility:
    """Return a station that follows this policy."""
    if policy.name == "processor-sharing":
        return Sharing(calendar, policy)
    line = Line(calendar, policy)
    if policy.shifts:
        line.free = int(policy.shifts.values[0])
        if np.ptp(policy.shifts.values):
            changes = _shift_changes(line, policy.shifts)
            if policy.closing_time is not None:  # The last servers stay after the rota has ended.
                end = policy.shifts._end_of_day(policy.closing_time) * JUST_BELOW
                changes = itertools.takewhile(lambda change: change[0] < end, changes)
            _follow(calendar, changes, "changes of shift")
    if failures:
        _follow(calendar, _breakdowns(line, failures), "failures and repairs")
    return line


def _shift_changes(line: Line, shifts: Shifts) -> Iterator[_Change]:
    counts = shifts.values.astype(int)
    steps = list(zip(shifts.times.tolist(), (counts - np.roll(counts, 1)).tolist(), strict=True))
    for period in itertools.count():
        for time, change in steps[0 if period else 1 :]:
            add = partial(line.add_servers, count=change)
            yield period * shifts.period + time, line.calendar.shifts, add


def _breakdowns(line: Line, failures: Failures) -> Iterator[_Change]:
    clock = 0.0
    for uptime, repair in failures:
        yield (clock := clock + uptime), line.calendar.failures, line.fail
        yield (clock := clock + repair), line.calendar.repairs, line.mend


def _follow(calendar: Calendar, changes: Iterator[_Change], what: str) -> None:
    """Keep the next of these changes in the calendar, for as long as the run goes on."""

    def expect(count: int) -> None:
        if (following := next(changes, None)) is None:
            return
        time, places, change = following
        if count > MOST_STEPS // 10:
            raise ValueError(
                f"there have been {MOST_STEPS // 10:,} {what} by time {time:g}, which is the "
                "limit. Are they in the same unit as the arrivals, and do those start near time 0?"
            )
        heappush(calendar.events, (time, next(places), happen, change, count))

    def happen(event: Event) -> None:
        now, _, _, change, count = event
        change(now)
        if not calendar.is_over():
            expect(count + 1)

    expect(1)
