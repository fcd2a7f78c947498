"""Running a notebook statement by statement, and going on without those that hang or crash."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from coursekit.marking._sandbox import limits
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._sandbox.process import Process, Stopped

Reply = dict[str, object]
_TO_START = 120  # seconds


class Unmarkable(Exception):
    """The submission as a whole takes too long, or the handout's own code fails."""


@dataclass
class Step:
    """A statement of the notebook, and what happened when it was last run."""

    cell: int
    line: str  # the statement's first line
    assigned: list[str]  # the names of the variables that the statement sets
    checks: str  # the name of the answer, if this is a call of check_form
    blank_of: str  # the name of the answer, if this is a blank that has not been filled in
    reply: Reply = field(default_factory=dict)
    seconds: float = 0.0

    @property
    def failure(self) -> str:
        """A sentence that says how the statement failed, or "" if it did not fail."""
        return f"`{self.line}` {self.reply['error']}"[:300] if "error" in self.reply else ""


class Session:
    """A notebook that has been run, and can be asked for its answers.

    A request that has to be stopped ends the whole process. The next request starts a new
    process, which first repeats the earlier statements, except for those that were stopped.

    Attributes
    ----------
    steps : list of Step
        The notebook's statements, after `load`.
    latest, slowest : float
        The seconds that the last request took, and the most that any completed request took.
    overran : bool
        Whether a request was stopped at the time limit.
    crash : str
        Why a request first crashed, or broke a limit other than the time limit.
    """

    def __init__(
        self, cells: Sequence[str], sandbox: Sandbox, seconds: float, cancel: threading.Event
    ) -> None:
        self._cells, self._sandbox, self._seconds, self._cancel = cells, sandbox, seconds, cancel
        self._process: Process | None = None
        self._history: list[tuple[object, ...]] = []
        self._lacked: set[tuple[int, str]] = set()
        self._spent = 0.0
        self.steps: list[Step] = []
        self.latest = 0.0
        self.slowest = 0.0
        self.overran = False
        self.crash = ""

    def load(self) -> None:
        """Start Python, and fill in `steps`."""
        described = cast(list[dict[str, Any]], self.ask("statements").get("value", []))
        self.steps = [Step(**fields) for fields in described]

    def run(self, given: int, after_block: Callable[[int, list[int]], None]) -> None:
        """Run every statement.

        Parameters
        ----------
        given : int
            The number of cells at the start that are the handout's own.
        after_block : callable
            It is called after each cell and after each call of check_form. It gets the index of
            that step, and those of earlier steps that had to wait and have just been run again.
        """
        # For each undefined name, the statements that will be run again once that name exists.
        waiting: dict[str, list[int]] = {}
        for block in self._blocks():
            turns, repeated = [block], []
            while turns:
                self._run_statements(turns.pop(0), waiting)
                # If a cell needed a name that has just been defined, run the rest of that cell
                # again.
                for name in [name for name in waiting if self.ask("has", name).get("value")]:
                    turns.append(waiting.pop(name))
                    repeated += turns[-1]
            for step in (self.steps[index] for index in block):
                if step.cell < given and step.failure:
                    raise Unmarkable(f"the handout's own {step.failure}")
            after_block(block[-1], repeated)

    def _blocks(self) -> Iterator[list[int]]:
        block: list[int] = []
        for index, step in enumerate(self.steps):
            block.append(index)
            is_last = index + 1 == len(self.steps)
            if is_last or step.checks or self.steps[index + 1].cell != step.cell:
                yield block
                block = []

    def _run_statements(self, indices: list[int], waiting: dict[str, list[int]]) -> None:
        waits = False
        for place, index in enumerate(indices):
            step = self.steps[index]
            if step.reply.get("stopped"):
                continue
            step.reply = self.tell("run", index)
            step.seconds = self.latest
            missing = str(step.reply.get("missing") or "")
            if missing and not waits and (index, missing) not in self._lacked:
                self._lacked.add((index, missing))
                waiting.setdefault(missing, []).extend(indices[place:])
                waits = True

    def ask(self, *request: object) -> Reply:
        """Return the reply of `inside.Notebook`. If the request is stopped, it is an error."""
        while self._process is None:
            self._start()
        return self._send(request)

    def tell(self, *request: object) -> Reply:
        """Send a request that changes the notebook, and that a new process must repeat."""
        reply = self.ask(*request)
        if not reply["stopped"]:
            self._history.append(request)
        return reply

    def _start(self) -> None:
        self._process = Process(self._sandbox, self._cancel)
        try:
            self._process.ask(("ready",), _TO_START)
        except Stopped as stopped:
            raise OSError(
                f"Python cannot be started for marking: {self.close() or stopped}"
            ) from None
        if self._send(("load", self._cells))["stopped"]:
            raise Unmarkable("its code is too large to be read")
        for place, request in enumerate(self._history):
            if (reply := self._send(request))["stopped"]:
                del self._history[place]
                if request[0] == "run":
                    self.steps[cast(int, request[1])].reply = reply
                return

    def _send(self, request: tuple[object, ...]) -> Reply:
        process = self._process
        assert process
        if self._spent > limits.STEPS * self._seconds:
            raise Unmarkable(f"it runs for over {limits.STEPS * self._seconds:g} seconds in all")
        try:
            reply = process.ask(request, self._seconds) | {"stopped": False}
            self.slowest = max(self.slowest, process.spent)
        except Stopped as stopped:
            self.close()
            if process.spent > self._seconds:
                self.overran = True
                cause = f"the time limit is {self._seconds:g} seconds"
            else:
                self.crash = self.crash or str(stopped)
                cause = "memory and processes are limited"
            # A crash is charged some time, so that many quick crashes also reach the overall limit.
            self._spent += self._seconds / 10
            reply = {"error": str(stopped), "stopped": True, "cause": cause}
        self.latest = process.spent
        self._spent += process.spent
        return reply

    def close(self) -> str:
        """End the process, and return what it printed if it could not even start."""
        process, self._process = self._process, None
        return process.close() if process else ""
