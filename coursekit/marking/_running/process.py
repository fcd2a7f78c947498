"""A hand-in's Python, watched from outside, where its code cannot stop the watch."""

from __future__ import annotations

import contextlib
import json
import pickle
import tempfile
import threading
from pathlib import Path

import psutil

from coursekit.marking._running import limits
from coursekit.marking._running.sandbox import Sandbox

_TICK = 0.1  # seconds between two looks at the process
_CROWDED = 40  # the clock ends a step at this many times its limit, if nothing else has


class Stopped(Exception):
    """A step broke a limit or crashed, and the process is gone. The message says which."""


class Cancelled(BaseException):
    """The marking has been interrupted, and this hand-in gets no verdict."""


class Process:
    """Answers requests, each within its limits.

    Time is counted while the process computes or sleeps, and not while it waits for a core. So a
    busy machine makes the marking slower, and the limit no tighter.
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
            raise Stopped(f"gave over {limits.REPLY // 10**6} MB of results")
        with contextlib.suppress(IndexError, ValueError, RecursionError):
            if isinstance(reply := json.loads(lines[0]), dict):
                if reply.get("memory"):
                    raise Stopped(_OUT_OF_MEMORY)
                return reply
        raise Stopped("crashed Python")

    def _exchange(self, request: bytes, lines: list[bytes]) -> None:
        assert self._python.stdin
        assert self._python.stdout
        with contextlib.suppress(OSError, ValueError):  # it has died, or we have closed the pipes
            self._python.stdin.write(request)
            self._python.stdin.flush()
            lines.append(self._python.stdout.readline(limits.REPLY))

    def _watch(self, exchange: threading.Thread, seconds: float) -> None:
        self.spent, ticks, before = 0.0, 0, None
        while True:
            exchange.join(_TICK)
            if self._cancel.is_set():
                raise Cancelled
            if not exchange.is_alive():
                return
            computed, is_asleep = self._look()
            self.spent += max(0, computed - (computed if before is None else before))
            self.spent += _TICK * is_asleep
            before, ticks = computed, ticks + 1
            if self.spent > seconds or ticks * _TICK > _CROWDED * seconds:
                raise Stopped(f"was still running after {seconds:g} seconds")

    def _look(self) -> tuple[float, bool]:
        """Return the processor time so far, and whether all is asleep. Hold the other limits."""
        family, computed, memory, is_asleep = self._family(), 0.0, 0, True
        for member in family:
            with contextlib.suppress(psutil.Error), member.oneshot():
                computed += sum(member.cpu_times()[:4])  # its own, and its ended children's
                memory += member.memory_info().rss
                is_asleep &= member.status() not in ("running", "disk-sleep")
        if len(family) > limits.PROCESSES:
            raise Stopped(f"started over {limits.PROCESSES} processes")
        if memory > limits.MEMORY:
            raise Stopped(_OUT_OF_MEMORY)
        return computed, is_asleep

    def _family(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            return [self._root, *self._root.children(recursive=True)]
        return []

    def close(self) -> str:
        """End it, with all that it has started. Return what it said if it could not even start."""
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
