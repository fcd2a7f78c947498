"""Running a student's code without letting it run, or print, for ever."""

from __future__ import annotations

import contextlib
import ctypes
import io
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

SECONDS = 10.0
_MOST_PRINTED = 2000  # characters


class OutOfTime(BaseException):
    """Not an Exception, so that ``except Exception`` in the student's loop cannot swallow it."""


class _FirstLines(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, _MOST_PRINTED - self.tell())])
        return len(text)


def guarded(work: Callable[[], T]) -> T:
    """Return ``work()``, or raise `OutOfTime` if it is still running after `SECONDS`.

    A watching thread raises the exception inside this one. Unlike a signal that works on every
    system, and unlike a subprocess it works for functions defined in a notebook. It takes effect
    between two Python instructions, so one endless call into compiled code escapes it.
    """
    finished, printed = threading.Event(), _FirstLines()
    worker = ctypes.c_ulong(threading.get_ident())

    def watch() -> None:
        pause = SECONDS
        while not finished.wait(pause):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(OutOfTime))
            pause = 0.1  # try again, in case a bare except caught it

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        with contextlib.redirect_stdout(printed):
            watcher.start()
            try:
                return work()
            finally:
                finished.set()
                watcher.join()
    finally:
        cut = "\n… (the rest of what your code printed is not shown)\n"
        print(printed.getvalue(), end=cut if printed.tell() >= _MOST_PRINTED else "")
