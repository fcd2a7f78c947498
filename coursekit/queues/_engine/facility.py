"""What every station does: admit customers, and turn its record into a trace."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from coursekit._types import Floats
from coursekit.queues._engine.calendar import Calendar
from coursekit.queues._model.policy import Policy
from coursekit.queues._results.trace import Trace


@dataclass
class Record:
    """What became of a station's visits. The arrays have an entry for each."""

    departures: Floats
    waits: Floats
    partial_service: float
    abandonments: Floats | None = None
    blocked: Floats | None = None
    slices: Floats | None = None
    begun: dict[int, float] = field(default_factory=dict)


class Facility(ABC):
    """The servers of a station, and their line. Visits are numbered from 0, in order of arrival.

    Attributes
    ----------
    present : int
        The number of customers there.
    balks : callable or None
        Tells from the number of a visit and ``present`` whether a newcomer turns away.
    on_end : callable or None
        Is given the time and the number of each visit whose service ends, and must call `leave`.
        Without it, the customer just leaves.
    """

    def __init__(self, calendar: Calendar, policy: Policy) -> None:
        self.calendar, self.events, self.endings = calendar, calendar.events, calendar.endings
        # No run has this many customers, and Python compares small whole numbers fastest.
        self.policy, self.capacity = policy, policy.capacity or 10**9
        self.present, self.lost = 0, list[int]()
        self.balks: Callable[[int, int], bool] | None = None
        self.on_end: Callable[[float, int], None] | None = None

    @abstractmethod
    def arrive(self, now: float, visit: int, work: float, priority: float, patience: float) -> bool:
        """Take in a customer who needs this much service, and tell whether they were let in."""

    @abstractmethod
    def leave(self, now: float) -> None:
        """Let go of a customer whose service has ended."""

    @abstractmethod
    def _record(self, arrivals: Floats, services: Floats, end: float) -> Record: ...

    def trace(self, arrivals: Floats, services: Floats, horizon: float | None) -> Trace:
        """Return the record of these visits. With no horizon, the run has gone on to its end."""
        record = self._record(arrivals, services, horizon or math.inf)
        admitted = np.ones(len(arrivals), bool)
        admitted[self.lost] = False
        if horizon is None:
            times = [x for x in (arrivals, record.departures, record.abandonments) if x is not None]
            horizon = max(float(np.fmax.reduce(x, initial=0)) for x in times)
        return Trace(
            arrivals=arrivals,
            services=services,
            departures=record.departures,
            waits=record.waits,
            admitted=admitted,
            horizon=horizon,
            servers=self.policy.servers,
            partial_service=record.partial_service,
            discipline=self.policy.name,
            shifts=self.policy.shifts,
            _abandonments=record.abandonments,
            _blocked=record.blocked,
            _slices=record.slices,
            _begun=record.begun,
        )
