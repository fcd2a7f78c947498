"""The future event list, and the order of events at one instant."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from heapq import heappop
from typing import Any, TypeAlias

# Its time, its place among ties, the function that is called on it, and what that function needs.
Event: TypeAlias = tuple[Any, ...]

MOST_STEPS = 10**7  # visits, turns, or changes of staff: half a minute or so, and about 2 GB


class Calendar:
    """A heap of events. To schedule one, push it with the next place of its kind.

    At one instant, shifts change first; then repairs end, services end, stations fail, and
    customers give up; and last they arrive. Within each kind, the first scheduled is the first.
    """

    def __init__(self, is_over: Callable[[], bool]) -> None:
        self.events: list[Event] = []
        self.is_over = is_over  # so that shifts and failures know when to stop coming
        self.shifts, self.repairs, self.endings, self.failures, self.timeouts, self.arrivals = (
            itertools.count(kind * 2**40) for kind in range(6)
        )

    def run(self, until: float) -> None:
        """Carry out the events up to and including a time."""
        events = self.events
        while events and events[0][0] <= until:
            event = heappop(events)
            event[2](event)
