"""The Python process of a submission. The marker enforces its limits from another process."""

from __future__ import annotations

import contextlib
import json
import pickle
import tempfile
import threading
from pathlib import Path

import psutil

from coursekit.marking._sandbox import limits
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._sandbox.stopwatch import TICK, Stopwatch, processor_time

# The machine is too busy if a request's wall-clock time is this many times its time limit.
_CROWDED = 40


class Stopped(Exception):
    """A request broke a limit or crashed, and the process has ended. The message says why."""


class TooBusy(Exception):
    """The machine was too busy to run a request. The student's code may be perfectly good."""


class Cancelled(BaseException):
    """The marking has been interrupted, and this submission gets no result."""


class Process:
    """A Python process that answers requests, each within the limits on time and memory.

    Time is counted while the process computes or sleeps, and not while it waits for a core. So
    marking takes longer on a busy machine, but the student's code still gets all its time.
    """

    def __init__(self, sandbox: Sandbox, cancel: threading.Event) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="marking-", ignore_cleanup_errors=True)
        self._python, self._cancel = sandbox.start(Path(self._scratch.name)), cancel
        self._root = psutil.Process(self._python.pid)
        self.spent = 0.0  # seconds, on the last request

    def ask(self, request: tuple[object, ...], seconds: float) -> dict[str, object]:
        """Return the reply, or raise `Stopped`. Only JSON comes back, which cannot run code."""
        lines: list[bytes] = []
        exchange = threading.Thread(target=self._exchange, args=(pickle.dumps(request), lines))
        exchange.daemon = True
        exchange.start()
        self._watch(exchange, seconds)
        if lines and len(lines[0]) >= limits.REPLY:
            raise Stopped(f"returned more than {limits.REPLY // 10**6} MB of results")
        with contextlib.suppress(IndexError, ValueError, RecursionError):
            if isinstance(reply := json.loads(lines[0]), dict):
                if reply.get("memory"):
                    raise Stopped(_OUT_OF_MEMORY)
                return reply
        raise Stopped("crashed Python")

    def _exchange(self, request: bytes, lines: list[bytes]) -> None:
        assert self._python.stdin
        assert self._python.stdout
        # The process may have died, or we may have closed its pipes.
        with contextlib.suppress(OSError, ValueError):
            self._python.stdin.write(request)
            self._python.stdin.flush()
            lines.append(self._python.stdout.readline(limits.REPLY))

    def _watch(self, exchange: threading.Thread, seconds: float) -> None:
        """Wait for the reply, and raise an exception if the step breaks a limit first."""
        stopwatch = Stopwatch()
        self.spent = 0.0
        while True:
            exchange.join(TICK)
            if self._cancel.is_set():
                raise Cancelled
            if not exchange.is_alive():
                return
            stopwatch.tick(*self._look())
            self.spent = stopwatch.counted
            if stopwatch.counted > seconds:
                raise Stopped(f"was still running after {seconds:g} seconds")
            if stopwatch.elapsed > _CROWDED * seconds:
                raise TooBusy("the machine was too busy to run it")

    def _look(self) -> tuple[float, list[str]]:
        """Return the processor time so far and each process's status. Enforce the other limits."""
        family = self._family()
        computed, memory, statuses = 0.0, 0, []
        for member in family:
            with contextlib.suppress(psutil.Error), member.oneshot():
                computed += processor_time(member)
                memory += member.memory_info().rss
                statuses.append(member.status())
        if len(family) > limits.PROCESSES:
            raise Stopped(f"started over {limits.PROCESSES} processes")
        if memory > limits.MEMORY:
            raise Stopped(_OUT_OF_MEMORY)
        return computed, statuses

    def _family(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            return [self._root, *self._root.children(recursive=True)]
        return []

    def close(self) -> str:
        """Kill the process and its children. Return its error output, if it failed to start."""
        for member in self._family():
            with contextlib.suppress(psutil.Error):
                member.kill()
        said = b""
        with contextlib.suppress(OSError, ValueError), self._python as python:
            python.wait()
            said = python.stderr.read(2000) if python.stderr else b""
        self._scratch.cleanup()
        return said.decode(errors="replace").strip()


_OUT_OF_MEMORY = f"needed over {limits.MEMORY / 1e9:g} GB of memory"
