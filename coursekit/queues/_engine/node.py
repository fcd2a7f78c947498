"""A station within a network: it sends customers on, or holds them while the next is full."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from heapq import heappush
from typing import TYPE_CHECKING, cast

from coursekit.queues._engine.calendar import Event
from coursekit.queues._engine.line import Line
from coursekit.queues._engine.sources import Sources
from coursekit.queues._engine.staffing import make_facility
from coursekit.queues._model.station import Kind

if TYPE_CHECKING:
    from coursekit.queues._engine.network import Network

    Shares = list[tuple["Node", float]]
    # From a customer's number to their next station, or None for the way out.
    Route = Callable[[int], "Node | None"]

LOOK_EVERY = 1000  # visits, to see that the run is getting somewhere


class Node:
    """A customer is only a number here, and their class is ``kinds[number]``.

    Attributes
    ----------
    present : int
        The number who are here, or are on their way here at this instant.
    waiting : deque
        The station and the visit of each customer who is blocked until there is room here.
    blocked_by : dict
        For each of its own visits that is blocked, the station that it waits for.
    """

    def __init__(self, sources: Sources, network: Network) -> None:
        self.name, self.network, self.kinds = sources.name, network, network.kinds
        self.events, self.places = network.calendar.events, network.calendar.arrivals
        policy = replace(sources.station._policy(), closing_time=network.closing_time)
        self.facility = make_facility(network.calendar, policy, sources.failures())
        self.blocks, self.present = sources.station.when_full == "block", 0
        self.demands, self.uniforms = sources.demands(), iter(sources.routing())
        self.routes: dict[Kind, Route] = {}
        self.sure_next: Node | None = None  # where all go, if that needs no uniform
        self.visitors, self.arrivals, self.services = list[int](), list[float](), list[float]()
        self.waiting, self.blocked_by = deque[tuple[Node, int]](), dict[int, Node]()
        self.facility.balks = sources.balking(lambda visit: self.kinds[self.visitors[visit]])
        self.facility.on_end = self._move_on
        if isinstance(self.facility, Line):
            self.facility.on_giving_up = self._lose

    def visit(self, now: float, customer: int, is_shut_out: bool = False) -> None:
        """Take in a customer who has been counted in ``present``."""
        work, priority, patience = next(self.demands[self.kinds[customer]])
        visit = len(self.visitors)
        self.visitors.append(customer)
        self.arrivals.append(now)
        self.services.append(work)
        if not visit % LOOK_EVERY:
            self.network.require_progress(now)
        if is_shut_out:
            self.facility.lost.append(visit)
        if is_shut_out or not self.facility.arrive(now, visit, work, priority, patience):
            self._lose(now, visit)
        elif self.waiting:
            self._require_no_deadlock(now)

    def _lose(self, now: float, _visit: int) -> None:
        self.present -= 1
        self.network.exits += 1
        self._make_room(now)

    def _move_on(self, now: float, visit: int) -> None:
        customer = self.visitors[visit]
        self.present -= 1
        target = self.sure_next or self.routes[self.kinds[customer]](customer)
        if target is None:
            self.facility.leave(now)
            self.network.exits += 1
        elif target.blocks and target.present >= target.facility.capacity:
            self._block(now, visit, target)
        else:
            self.facility.leave(now)
            target.present += 1  # at once, so that whoever chooses at this instant sees it
            if self.waiting or (self.events and self.events[0][0] <= now):
                target._expect(now, customer)
            else:  # nothing else happens at this instant, so the calendar can be spared
                target.visit(now, customer)
        if self.waiting:
            self._make_room(now)

    def by_shares(self, shares: Shares) -> Route:
        """Return a route that draws a station by its share. What is left over is the way out."""
        uniforms = self.uniforms

        def route(_customer: int) -> Node | None:
            u = next(uniforms)
            for target, share in shares:
                if (u := u - share) < 0.0:
                    return target
            return None

        return route if shares else lambda _: None

    def _expect(self, now: float, customer: int) -> None:
        heappush(self.events, (now, next(self.places), self._receive, customer))

    def _receive(self, event: Event) -> None:
        self.visit(event[0], event[3])

    def _block(self, now: float, visit: int, target: Node) -> None:
        """Keep a customer on their server, in turn for the next place at ``target``."""
        cast(Line, self.facility).held[visit] = now
        self.present += 1
        self.blocked_by[visit] = target
        target.waiting.append((self, visit))
        self._require_no_deadlock(now)

    def _make_room(self, now: float) -> None:
        """Give a free place to whoever has waited longest for it, and then theirs, and so on."""
        node = self
        while node.waiting and node.present < node.facility.capacity:
            origin, visit = node.waiting.popleft()
            del origin.blocked_by[visit]
            cast(Line, origin.facility).release(now, visit)
            origin.present -= 1
            node.present += 1
            node._expect(now, origin.visitors[visit])
            node = origin

    def _require_no_deadlock(self, now: float) -> None:
        """Refuse to go on if no station that this waits for, even indirectly, can make room."""
        names = []
        for node in self._waited_for():
            if not node._is_stuck():
                return
            names.append(repr(node.name))
        raise ValueError(
            f"deadlock at time {now:g}: every server at {' and '.join(sorted(names))} holds a "
            "customer who waits for room at one of them. Larger buffers only delay a deadlock. "
            "Remove one station's capacity limit, or let that station lose customers"
        )

    def _waited_for(self) -> Iterator[Node]:
        reached, pending = {self}, [self]
        while pending:
            yield (node := pending.pop())
            pending += set(node.blocked_by.values()) - reached
            reached.update(pending)

    def _is_stuck(self) -> bool:
        line = self.facility
        if not (isinstance(line, Line) and line.held) or line.impatient:
            return False
        is_settled = self.present == line.present  # nobody is on their way to it
        return is_settled and len(line.held) >= min(line.policy.servers, line.capacity)
