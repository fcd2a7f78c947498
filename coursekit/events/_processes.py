"""Processes: a life that is written from start to end, as a generator, and is run by events."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator
from typing import TypeAlias

import numpy as np

from coursekit import _checks
from coursekit.events._event import Event
from coursekit.events._simulator import Simulator

Life: TypeAlias = "Generator[float | Request, bool, object]"


class Process:
    """Runs a generator from now on. At each ``yield`` it sleeps, and an event wakes it.

    Parameters
    ----------
    simulator : Simulator
    life : generator
        It yields a number, to let that much time pass; or a `Request`, to wait for a server. It
        is then told whether it got one.

    Attributes
    ----------
    alive : bool
        Whether it has still to return.

    Examples
    --------
    >>> sim = Simulator()
    >>> desk = Resource(sim)
    >>> def customer(name):
    ...     yield desk.request()
    ...     yield 3
    ...     desk.release()
    ...     print(name, "leaves at", sim.now)
    >>> processes = [Process(sim, customer(name)) for name in "AB"]
    >>> sim.run()
    A leaves at 3.0
    B leaves at 6.0
    """

    def __init__(self, simulator: Simulator, life: Life) -> None:
        if not isinstance(life, Generator):
            raise TypeError(
                "life must be a generator: call a function that has a yield in it, as in "
                f"Process(sim, customer()); got {_checks.shown(life)}"
            )
        self._simulator, self._life, self.alive = _checked(simulator), life, True
        simulator.schedule(0.0, self._resume, None)

    def _resume(self, news: bool) -> None:
        try:
            wish = self._life.send(news)
        except StopIteration:
            self.alive = False
            return
        if isinstance(wish, Request):
            wish.resource._join(wish, self._resume)
        else:
            # A call such as sample(1, rng) gives an array of one value.
            if isinstance(wish, np.ndarray) and wish.size == 1:
                wish = wish.item()
            delay = _checks.between(
                "what a process yields, unless it is a request,", wish, 0, 1e300
            )
            self._simulator.schedule(delay, self._resume, True)


class Request:
    """A wish for a server, which `Resource.request` makes. Nothing happens until it is yielded."""

    def __init__(self, resource: Resource, patience: float | None) -> None:
        self.resource, self.patience = resource, patience
        self._timer: Event | None = None


class Resource:
    """Identical servers, which processes take and give back. The line is first in, first out.

    Attributes
    ----------
    servers : int
        You may change this number during a run, even to 0. A new server takes the first process in
        the line at once. If the number is lowered, each service in progress is still finished.
    busy : int

    Examples
    --------
    >>> sim = Simulator()
    >>> desk = Resource(sim)
    >>> def caller():
    ...     if (yield desk.request(patience=2)):
    ...         yield 5
    ...         desk.release()
    ...     else:
    ...         print("gives up at", sim.now)
    >>> processes = [Process(sim, caller()) for _ in range(2)]
    >>> sim.run()
    gives up at 2.0
    """

    def __init__(self, simulator: Simulator, servers: int = 1) -> None:
        self._simulator = _checked(simulator)
        self._servers = _checks.integer("servers", servers, low=0)
        self._line: deque[tuple[Request, Callable[[bool], None]]] = deque()
        self._gone = 0  # This many of the requests in the line have been abandoned.
        self.busy = 0

    @property
    def servers(self) -> int:
        """The number of servers on duty."""
        return self._servers

    @servers.setter
    def servers(self, count: int) -> None:
        self._servers = _checks.integer("servers", count, low=0)
        self._serve_the_line()

    @property
    def waiting(self) -> int:
        """The number in line."""
        return len(self._line) - self._gone

    def request(self, patience: float | None = None) -> Request:
        """Return what to yield for a server. The answer is False if ``patience`` runs out first."""
        return Request(
            self, patience if patience is None else _checks.between("patience", patience, 0, 1e300)
        )

    def release(self) -> None:
        """Give a server back. If that server is still on duty, it goes to the first in line."""
        if not self.busy:
            raise ValueError("no server is taken: was the request yielded, and was it granted?")
        self.busy -= 1
        self._serve_the_line()

    def _serve_the_line(self) -> None:
        while self._line and self.busy < self._servers:
            request, resume = self._line.popleft()
            if request._timer and not request._timer.pending:
                self._gone -= 1
                continue
            if request._timer:
                self._simulator.cancel(request._timer)
            self.busy += 1
            self._simulator.schedule(0.0, resume, True)

    def _join(self, request: Request, resume: Callable[[bool], None]) -> None:
        if self.busy < self._servers:
            self.busy += 1
            self._simulator.schedule(0.0, resume, True)
            return
        self._line.append((request, resume))
        if request.patience is not None:  # it is last at its instant, so that a tie is served
            request._timer = self._simulator.schedule(
                request.patience, self._give_up, resume, priority=1
            )

    def _give_up(self, resume: Callable[[bool], None]) -> None:
        self._gone += 1
        resume(False)


def _checked(simulator: Simulator) -> Simulator:
    if not isinstance(simulator, Simulator):
        raise TypeError(f"simulator must be a Simulator, got {_checks.shown(simulator)}")
    return simulator
