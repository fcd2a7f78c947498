"""A station at which each server has one customer at a time, and the others wait by rank."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from heapq import heappop, heappush
from math import inf

import numpy as np

from coursekit._types import Floats
from coursekit.queues._engine.calendar import MOST_STEPS, Calendar, Event
from coursekit.queues._engine.facility import Facility, Record
from coursekit.queues._model.disciplines import Discipline, Job, Rank
from coursekit.queues._model.policy import Policy

_ROUNDING = 1e-9
_COUNTLESS = 2**60  # stands for infinitely many servers, and can still be counted down
# The rank is the number of the visit times this. Round robin has only the order of joining.
_DIRECTIONS = {"fifo": 1, "lifo": -1, "lifo-preemptive": -1}


def require_few_turns(turns: float) -> None:
    """Refuse a quantum so small that the run would take minutes."""
    if turns > MOST_STEPS:
        raise ValueError(
            f"this quantum takes more than {MOST_STEPS:,} turns: use a larger one, or "
            "discipline='processor-sharing', which is its limit"
        )


class Line(Facility):
    """Everything that stops a service from starting does so by lowering ``free``.

    Attributes
    ----------
    free : int
        The servers on duty, less those that are serving or are held by a blocked customer.
    impatient : set
        The visits that are in line, and will give up unless they are started.
    held : dict
        The visits whose service has ended and who cannot leave, with the time that it ended.
    on_giving_up : callable or None
        Is given the time and the number of each visit that is abandoned.
    """

    def __init__(self, calendar: Calendar, policy: Policy) -> None:
        super().__init__(calendar, policy)
        self.free = int(min(policy.servers, _COUNTLESS))
        self.impatient, self.held = set[int](), dict[int, float]()
        self.on_giving_up: Callable[[float, int], None] | None = None
        self._line: list[tuple[float, Rank, int, int, float]] = []  # as `_queue` fills it
        self._serving: dict[int, Event] = {}  # the end of each service; any other is cancelled
        self._paused: list[tuple[int, float, float]] = []
        self._spells: list[float] = []  # the visit, the start and the end of each, in a row
        self._gave_up, self._released = dict[int, float](), dict[int, float]()
        self._places, self._turns, self._ending = itertools.count(), 0, self._end
        self._direction = _DIRECTIONS.get(policy.name, 0)
        self._ranks = _CustomRanks(policy.custom) if policy.custom else None
        self._by_rank = policy.custom.preemptive if policy.custom else "preemptive" in policy.name
        self._preemptive, self._is_behind = self._by_rank or policy.preempt, False
        self._quantum = policy.quantum or inf
        # Without the allowance, three turns of 0.1 would leave a crumb of 0.3 for a fourth round.
        self._last_turn = self._quantum * (1 + _ROUNDING)

    def arrive(self, now: float, visit: int, work: float, priority: float, patience: float) -> bool:
        """Take in a customer who needs this much service, and tell whether they were let in."""
        if (self.balks and self.balks(visit, self.present)) or self.present >= self.capacity:
            self.lost.append(visit)
            return False
        self.present += 1
        if self._ranks:
            self._ranks.jobs[visit] = Job(visit, now, work)
        if self.free > 0:
            self._start(now, visit, work, priority)
            return True
        if patience < inf:
            self.impatient.add(visit)
            heappush(
                self.events, (now + patience, next(self.calendar.timeouts), self._give_up, visit)
            )
        if self._preemptive and self._interrupts(now, visit, work, priority):
            return True
        # This is `_queue`, written out: most customers come by here, and a call takes time.
        rank = self._ranks.of(visit, work) if self._ranks else self._direction * visit
        heappush(self._line, (priority, rank, next(self._places), visit, work))
        return True

    def _queue(self, visit: int, work: float, priority: float) -> None:
        heappush(self._line, (priority, self._rank(visit, work), next(self._places), visit, work))

    def _start(self, now: float, visit: int, work: float, priority: float) -> None:
        self.free -= 1
        end = now + (work if work <= self._last_turn else self._quantum)
        event = end, next(self.endings), self._ending, visit, now, work, priority
        self._serving[visit] = event
        heappush(self.events, event)

    def add_servers(self, now: float, count: int) -> None:
        """Change the number that are free, and give each free one the best in line."""
        self.free += count
        self.leave(now, 0)

    def _end(self, event: Event) -> None:
        now, _, _, visit, began, work, priority = event
        if self._serving.get(visit) is not event:
            return
        del self._serving[visit]
        self._spells += visit, began, now
        if work > self._last_turn:
            self._turns += 1
            require_few_turns(self._turns)
            self._queue(visit, work - self._quantum, priority)
            self.add_servers(now, 1)
        elif on_end := self.on_end:
            on_end(now, visit)
        else:
            self.leave(now)

    def leave(self, now: float, count: int = 1) -> None:
        """Let go of customers whose service has ended, and fill every server that is free."""
        self.present -= count
        self.free += count
        while self.free > 0 and self._line:
            priority, _, _, visit, work = heappop(self._line)
            if visit in self.impatient:
                self.impatient.remove(visit)
            elif visit in self._gave_up:  # who are left in the heap, since finding them is slow
                continue
            self._start(now, visit, work, priority)
        if self._is_behind and self.free >= 0:
            self._catch_up(now)

    def release(self, now: float, visit: int) -> None:
        """Let go of one who was held."""
        del self.held[visit]
        self._released[visit] = now
        self.leave(now)

    def _give_up(self, event: Event) -> None:
        now, _, _, visit = event
        if visit in self.impatient:
            self.impatient.remove(visit)
            self._gave_up[visit] = now
            self.present -= 1
            if self.on_giving_up:
                self.on_giving_up(now, visit)

    def _interrupts(self, now: float, visit: int, work: float, priority: float) -> bool:
        """Take the server of the least urgent in service, if the newcomer is more so."""

        def urgency(event: Event) -> tuple[float, Rank]:
            _, _, _, visit, began, work, priority = event
            return priority, self._rank(visit, max(0.0, work - (now - began)))

        if self.free < 0 or not self._serving:
            self._is_behind = self.free < 0  # a server who is staying late takes nobody new
            return False
        last = max(reversed(self._serving.values()), key=urgency)
        compared = 2 if self._by_rank else 1
        if not (priority, self._rank(visit, work))[:compared] < urgency(last)[:compared]:
            return False
        self._queue(*self._pause(now, last))
        self.impatient.discard(visit)
        self._start(now, visit, work, priority)
        return True

    def _catch_up(self, now: float) -> None:
        """Let those who came while nobody could be interrupted do so now."""
        if any(event[0] <= now for event in self._serving.values()):
            return  # a service that ends at this instant does so first, and that calls this again
        self._is_behind = False
        while self._line:
            priority, _, _, visit, work = first = heappop(self._line)
            if not (visit in self._gave_up or self._interrupts(now, visit, work, priority)):
                heappush(self._line, first)
                return

    def _rank(self, visit: int, work: float) -> Rank:
        return self._ranks.of(visit, work) if self._ranks else self._direction * visit

    def _pause(self, now: float, event: Event) -> tuple[int, float, float]:
        """Stop a service, and return its visit, the work that is left and its priority."""
        _, _, _, visit, began, work, priority = event
        del self._serving[visit]
        self._spells += visit, began, now
        self.free += 1
        return visit, max(0.0, work - (now - began)), priority

    def fail(self, now: float) -> None:
        """Stop every service, and start none until `mend`."""
        self._paused = [self._pause(now, event) for event in list(self._serving.values())]
        self.free -= 2 * _COUNTLESS

    def mend(self, now: float) -> None:
        """Go on with the services that were stopped."""
        for job in self._paused:
            self._start(now, *job)
        self._paused = []
        self.add_servers(now, 2 * _COUNTLESS)

    def _record(self, arrivals: Floats, services: Floats, end: float) -> Record:
        present = [*self._serving, *(job[0] for job in self._paused), *self.held]
        present += [entry[3] for entry in self._line]
        for event in list(self._serving.values()):
            self._pause(end, event)
        spells = np.fromiter(self._spells, float, len(self._spells)).reshape(-1, 3)
        spells = spells[spells[:, 0].argsort(kind="stable")]
        visits, starts, ends = spells[:, 0].astype(int), spells[:, 1], spells[:, 2]
        # Before each spell, its customer has waited since their last one, or since they came.
        since = np.where(visits == np.append(-1, visits[:-1]), np.roll(ends, 1), arrivals[visits])
        waits = np.bincount(visits, starts - since, len(arrivals)).astype(float)
        served = np.full(len(arrivals), np.nan)
        np.fmax.at(served, visits, ends)
        departures = _with(served, self._released)
        blocked = np.nan_to_num(_with(departures, dict.fromkeys(self.held, end)) - served)
        departures[present] = np.nan
        return Record(
            departures,
            waits=np.where(np.isnan(departures), np.nan, waits + blocked),
            partial_service=float((ends - starts)[np.isnan(departures[visits])].sum()),
            abandonments=_with(served * np.nan, self._gave_up) if self._gave_up else None,
            blocked=blocked if self._released or self.held else None,
            slices=spells[ends > starts],
        )


def _with(values: Floats, changes: dict[int, float]) -> Floats:
    changed = values.copy()
    changed[list(changes)] = list(changes.values())
    return changed


class _CustomRanks:
    """Shows each visit to a discipline of the user's as a `Job`."""

    def __init__(self, discipline: Discipline) -> None:
        self._rank, self.jobs = discipline.rank, dict[int, Job]()

    def of(self, visit: int, work: float) -> Rank:
        job = self.jobs[visit]
        job.remaining = work
        rank = self._rank(job)
        if rank is None or rank != rank:
            raise ValueError(f"the discipline must give each job a number, but gave {rank}")
        return rank
