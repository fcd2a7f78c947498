"""Running a notebook statement by statement, and going on without those that hang or crash."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import cast

from coursekit.marking._running import limits
from coursekit.marking._running.process import Process, Stopped
from coursekit.marking._running.sandbox import Sandbox

Reply = dict[str, object]
_TO_START = 120  # seconds


class Unmarkable(Exception):
    """The hand-in as a whole takes too long."""


class Session:
    """A notebook that has been run, and can be asked for its answers.

    A step that has to be stopped takes the process with it. The next step starts a new one, and
    first repeats the statements that did no harm.
    """

    def __init__(
        self, cells: Sequence[str], sandbox: Sandbox, seconds: float, cancel: threading.Event
    ) -> None:
        self._cells, self._sandbox, self._seconds, self._cancel = cells, sandbox, seconds, cancel
        self._process: Process | None = None
        self._done: list[int] = []
        self._spent = 0.0
        self.slowest = 0.0  # seconds, of a step that was not stopped
        self.overran = False

    def run(self) -> list[str]:
        """Run every statement, and return a sentence on each that failed."""
        statements = cast(list[tuple[int, str]], self.ask("statements").get("value", []))
        failures: dict[int, Reply] = {}
        waiting, retried = list(range(len(statements))), set[tuple[int, str]]()
        while waiting:
            for index in waiting:
                failures.pop(index, None)
                if "error" in (reply := self.ask("run", index)):
                    failures[index] = reply
                if not reply.get("stopped"):
                    self._done.append(index)
            # A cell that was moved above what it needs gets another turn, from where it failed.
            missing = {(i, str(r["missing"])) for i, r in failures.items() if r.get("missing")}
            ready = [x for x in sorted(missing - retried) if self.ask("has", x[1]).get("value")]
            retried.update(ready)
            waiting = [
                later
                for later, (cell, _) in enumerate(statements)
                if any(index <= later and statements[index][0] == cell for index, _ in ready)
                and not failures.get(later, {}).get("stopped")
            ]
        return [f"`{statements[i][1]}` {reply['error']}" for i, reply in sorted(failures.items())]

    def ask(self, *request: object) -> Reply:
        """Return the reply of `inside.Notebook`. That of a step that was stopped is an error."""
        while self._process is None:
            self._start()
        return self._step(request)

    def _start(self) -> None:
        self._process = Process(self._sandbox, self._cancel)
        try:
            self._process.ask(("ready",), _TO_START)
        except Stopped as stopped:
            raise OSError(
                f"Python cannot be started for marking: {self.close() or stopped}"
            ) from None
        if self._step(("load", self._cells)).get("stopped"):
            raise Unmarkable("its code is too large to be read")
        for index in list(self._done):
            if self._step(("run", index)).get("stopped"):
                self._done.remove(index)
                return

    def _step(self, request: tuple[object, ...]) -> Reply:
        process = self._process
        assert process
        if self._spent > limits.STEPS * self._seconds:
            raise Unmarkable(f"it runs for over {limits.STEPS * self._seconds:g} seconds in all")
        try:
            reply = process.ask(request, self._seconds)
        except Stopped as stopped:
            self.close()
            self.overran |= process.spent > self._seconds
            self._spent += process.spent + self._seconds / 10  # so that crashes add up too
            return {"error": str(stopped), "stopped": True}
        self._spent += process.spent
        self.slowest = max(self.slowest, process.spent)
        return reply | {"stopped": False}

    def close(self) -> str:
        """End the process, and return what it said."""
        process, self._process = self._process, None
        return process.close() if process else ""
