"""Processor sharing: with n customers on c servers, each advances at the speed min(1, c/n)."""

from __future__ import annotations

from array import array
from heapq import heappop, heappush, heapreplace

import numpy as np

from coursekit._types import Floats
from coursekit.queues._engine.calendar import Calendar, Event
from coursekit.queues._engine.facility import Facility, Record
from coursekit.queues._model.policy import Policy


class Sharing(Facility):
    """All advance alike, so one clock that runs at their speed, the virtual time, stands for all.

    A customer leaves when it has gone on by their demand. Only the first to go needs an event.
    """

    def __init__(self, calendar: Calendar, policy: Policy) -> None:
        super().__init__(calendar, policy)
        self._servers, self._speed = min(policy.servers, self.capacity), 1.0
        self._virtual_time = self._lag = self._read_at = 0.0  # the lag is behind the real clock
        self._due: list[tuple[float, int, float]] = []  # in virtual time; the visit; the lag then
        self._next: Event | None = None
        self._ended = array("d")  # the visit, its departure and its wait, in a row

    def arrive(self, now: float, visit: int, work: float, priority: float, patience: float) -> bool:
        """Take in a customer who needs this much service, and tell whether they were let in."""
        if (self.balks and self.balks(visit, self.present)) or self.present >= self.capacity:
            self.lost.append(visit)
            return False
        self.present += 1
        self._catch_up(now)
        heappush(self._due, (self._virtual_time + work, visit, self._lag))
        self._plan(now)
        return True

    def leave(self, now: float) -> None:
        """Let go of a customer whose service has ended."""
        self.present -= 1

    def _catch_up(self, now: float) -> None:
        elapsed, self._read_at = now - self._read_at, now
        if self._due:
            self._virtual_time += elapsed * self._speed
            self._lag += elapsed * (1.0 - self._speed)
        else:
            self._virtual_time = self._lag = 0.0  # small numbers round less

    def _plan(self, now: float) -> None:
        """Schedule the next departure, which cancels the one that was planned."""
        count, to_do = len(self._due), self._due[0][0] - self._virtual_time
        self._speed = self._servers / count if count > self._servers else 1.0
        end = now + to_do / self._speed if to_do > 0.0 else now
        cancelled, self._next = self._next, (end, next(self.endings), self._end)
        if self.events and self.events[0] is cancelled:  # it is on top, and so is easily removed
            heapreplace(self.events, self._next)
        else:
            heappush(self.events, self._next)

    def _end(self, event: Event) -> None:
        if event is not self._next:
            return
        self._catch_up(now := event[0])
        self._virtual_time, visit, lag = heappop(self._due)
        self._ended.fromlist([visit, now, self._lag - lag])
        if self._due:
            self._plan(now)
        if on_end := self.on_end:
            on_end(now, visit)
        else:
            self.leave(now)

    def _record(self, arrivals: Floats, services: Floats, end: float) -> Record:
        self._catch_up(end)
        ended = np.asarray(self._ended).reshape(-1, 3)
        departures, waits = np.full((2, len(arrivals)), np.nan)
        departures[ended[:, 0].astype(int)], waits[ended[:, 0].astype(int)] = ended[:, 1:].T
        left = {visit: max(0.0, due - self._virtual_time) for due, visit, _ in self._due}
        done = {visit: max(0.0, float(services[visit]) - work) for visit, work in left.items()}
        return Record(departures, waits, float(sum(done.values())), begun=done)
