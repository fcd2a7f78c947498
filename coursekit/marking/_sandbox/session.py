"""Running a notebook statement by statement, and going on without those that hang or crash."""

from __future__ import annotations

import itertools
import threading
from collections.abc import Sequence
from typing import cast

from coursekit.marking._sandbox import limits
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._sandbox.process import Process, Stopped

Reply = dict[str, object]
_TO_START = 120  # seconds


class Unmarkable(Exception):
    """The hand-in as a whole takes too long, or the handout's own code fails."""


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
        self._lacked: set[tuple[int, str]] = set()
        self._spent = 0.0
        self.slowest = 0.0  # seconds, of a step that was not stopped
        self.overran = False  # whether a step was stopped at the time limit
        self.crash = ""  # why a step first crashed, or broke a limit other than the time limit

    def run(self, given: int) -> list[str]:
        """Run every cell, of which the first few are the handout's own. Say what failed."""
        statements = cast(list[tuple[int, str]], self.ask("statements").get("value", []))
        failures: dict[int, Reply] = {}
        waiting: dict[str, list[int]] = {}  # what is left of cells, by the name that they lacked
        for cell, group in itertools.groupby(range(len(statements)), lambda i: statements[i][0]):
            turns = [list(group)]
            while turns:
                self._run_cell(turns.pop(0), failures, waiting)
                # A cell that was moved above what it needs goes on as soon as that is there.
                ready = [name for name in waiting if self.ask("has", name).get("value")]
                turns += [waiting.pop(name) for name in ready]
            for index, reply in failures.items() if cell < given else ():
                raise Unmarkable(f"the handout's own `{statements[index][1]}` {reply['error']}")
        return [f"`{statements[i][1]}` {reply['error']}" for i, reply in sorted(failures.items())]

    def _run_cell(
        self, indices: list[int], failures: dict[int, Reply], waiting: dict[str, list[int]]
    ) -> None:
        waits = False
        for place, index in enumerate(indices):
            before = failures.get(index, {})
            if before.get("stopped"):
                continue
            failures.pop(index, None)
            if "error" in (reply := self.ask("run", index)):
                failures[index] = reply
            if not reply["stopped"]:
                self._done.append(index)
            missing = str(reply.get("missing") or "")
            if missing and not waits and (index, missing) not in self._lacked:
                self._lacked.add((index, missing))
                waiting.setdefault(missing, []).extend(indices[place:])
                waits = True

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
            if process.spent > self._seconds:
                self.overran = True
            else:
                self.crash = self.crash or str(stopped)
            self._spent += process.spent + self._seconds / 10  # so that crashes add up too
            return {"error": str(stopped), "stopped": True}
        self._spent += process.spent
        self.slowest = max(self.slowest, process.spent)
        return reply | {"stopped": False}

    def close(self) -> str:
        """End the process, and return what it said."""
        process, self._process = self._process, None
        return process.close() if process else ""
