"""One run of a network: its doors, its routes, its limits and its record."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Mapping
from functools import partial
from heapq import heappush
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from coursekit.queues._engine.calendar import MOST_STEPS, Calendar, Event
from coursekit.queues._engine.node import Node
from coursekit.queues._engine.sources import Sources
from coursekit.queues._model.customer import Customer
from coursekit.queues._model.schedules import JUST_BELOW
from coursekit.queues._model.station import Kind, RoutingRule, checked_routing, require_known
from coursekit.queues._results.journeys import Journeys, record

if TYPE_CHECKING:
    from coursekit.queues._engine.node import Route

_MOST_MOVES = 10**6  # in a row, with nobody leaving or with the clock standing still


def require_few_visits(visits: float) -> None:
    """Refuse a run that would take minutes."""
    if visits > MOST_STEPS:
        raise ValueError(
            f"the run would take more than {MOST_STEPS:,} visits to stations: make it shorter, or "
            "make several"
        )


class Network:
    """Lets customers in, and numbers them. From there on, the nodes pass them to one another."""

    def __init__(
        self,
        sources: list[Sources],
        classes: list[Kind],
        customers: int | None,
        horizon: float | None,
        drain: bool = False,
    ) -> None:
        self._horizon = None if drain else horizon
        self.closing_time = horizon if drain else None
        self._last_entry = (self.closing_time or math.inf) / JUST_BELOW
        self._to_come = customers or math.inf
        self._doors = 0  # This counts the streams of arrivals that have not ended.
        self.calendar, self.kinds, self.exits = Calendar(self._is_over), list[Kind](), 0
        self._has_classes, self._arrivals = classes != [None], array("d")
        self._customers: dict[int, Customer] = {}  # those that a routing function has been shown
        self._counted = dict.fromkeys((each.name for each in sources), 0)  # visits, for those
        self._given = sum(each.given for each in sources) * len(sources)
        self._last_exit, self._last_tick = (0, 0), (0.0, 0)  # what was seen, and at how many visits
        self._nodes = {each.name: Node(each, self) for each in sources}
        for each in sources:
            node = self._nodes[each.name]
            node.routes = {kind: self._route(node, each.station._route(kind)) for kind in classes}
            # A generator that all the sources share must give up its uniforms, needed or not.
            if each.streams.are_independent and not each.station._is_by_class("routing"):
                route = each.station._route(None)
                if not callable(route) and list(route.values()) == [1]:
                    node.sure_next = self._nodes[next(iter(route))]
            for kind in each.station._entering():
                self._doors += 1
                self._expect(node, kind, each.arrival_times(kind))

    def run(self) -> Journeys:
        """Run to the end, and return the record."""
        self.calendar.run(self._horizon or math.inf)
        traces, visitors = {}, {}
        for name, node in self._nodes.items():
            arrivals, services = (
                np.fromiter(x, float, len(x)) for x in (node.arrivals, node.services)
            )
            traces[name] = node.facility.trace(arrivals, services, self._horizon)
            visitors[name] = np.fromiter(node.visitors, int, len(node.visitors))
        classes = np.array(self.kinds) if self._has_classes else None
        return record(np.asarray(self._arrivals), classes, traces, visitors)

    def _is_over(self) -> bool:
        is_closed = not (self._doors and self._to_come)
        return self._horizon is None and is_closed and self.exits == len(self.kinds)

    def _expect(self, node: Node, kind: Kind, times: Iterator[float]) -> None:
        if (time := next(times, None)) is None or time > self._last_entry:
            self._doors -= 1
        else:
            heappush(node.events, (time, next(node.places), self._enter, node, kind, times))

    def _enter(self, event: Event) -> None:
        now, _, _, node, kind, times = event
        if self._to_come:
            self._to_come -= 1
            self._expect(node, kind, times)  # only an arrival from outside schedules the next
            self._arrivals.append(now)
            self.kinds.append(kind)
            node.present += 1
            # A place that is kept for someone on their way is not for a newcomer.
            is_shut_out = node.blocks and node.present > node.facility.capacity
            node.visit(now, len(self.kinds) - 1, is_shut_out)

    def _route(self, node: Node, routing: Mapping[str, float] | RoutingRule) -> Route:
        if callable(routing):
            return partial(self._ask, node, routing)
        for target in routing:
            require_known(node.name, target, self._nodes)
        return node.by_shares([(self._nodes[target], share) for target, share in routing.items()])

    def _ask(self, node: Node, rule: RoutingRule, number: int) -> Node | None:
        """Follow a routing function."""
        present = {name: each.present for name, each in self._nodes.items()}
        chosen = rule(self._customer(number), MappingProxyType(present))
        if chosen is not None and not isinstance(chosen, Mapping):
            require_known(node.name, chosen, self._nodes)
            return self._nodes[chosen]
        return self._route(node, checked_routing(chosen or {}))(number)

    def _customer(self, number: int) -> Customer:
        """Return a customer as a routing function sees them. Their visits are counted only now."""
        for name, node in self._nodes.items():
            for each in node.visitors[self._counted[name] :]:
                if each not in self._customers:
                    self._customers[each] = Customer(each, self._arrivals[each], self.kinds[each])
                self._customers[each].visits += 1
            self._counted[name] = len(node.visitors)
        return self._customers[number]

    def require_progress(self, now: float) -> None:
        """End a run that is too long, or that would never end."""
        require_few_visits(visits := sum(len(node.visitors) for node in self._nodes.values()))
        if now > self._last_tick[0]:
            self._last_tick = now, visits
        elif visits - self._last_tick[1] > _MOST_MOVES + self._given:
            raise ValueError(
                f"the clock has stayed at {now:g} for {_MOST_MOVES:,} visits: do customers go "
                "round a loop whose services are all 0?"
            )
        if self.exits > self._last_exit[0] or self._horizon:
            self._last_exit = self.exits, visits
        elif visits - self._last_exit[1] > _MOST_MOVES + len(self.kinds):
            remedy = "give a horizon" if self.closing_time is None else "do not use drain=True"
            raise ValueError(
                f"nobody has left the network in {_MOST_MOVES:,} moves, so the run would not end: "
                f"add a way out, or {remedy}"
            )
