"""Running a student's or an author's code without letting it run, or print, for ever."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import io
import threading
import time
from collections.abc import Callable, Iterator

SECONDS = 10.0  # One call of the watched code may use this much processor time.
CLOCK_SECONDS = 180.0  # This wall-clock limit for a whole check applies even on a busy machine.
_MOST_PRINTED = 2000  # characters


# These are not Exceptions, so that ``except Exception`` in the student's loop cannot swallow them.
class Endless(BaseException):
    """One call has had `SECONDS` of the processor, and has not returned."""


class OutOfTime(BaseException):
    """The check has lasted for `CLOCK_SECONDS`."""


def _processor_clock() -> Callable[[], float]:
    """Return a clock of this thread's processor time that another thread can read."""
    if hasattr(time, "pthread_getcpuclockid"):
        own = time.pthread_getcpuclockid(threading.get_ident())
        return functools.partial(time.clock_gettime, own)
    return time.process_time


@contextlib.contextmanager
def watched(present_call: Callable[[], object]) -> Iterator[None]:
    """Stop the block with `Endless` after `SECONDS`, or with `OutOfTime` after `CLOCK_SECONDS`.

    ``present_call`` gives a different object for each call of the answer, and None between them.

    A second thread raises the exception in the thread that runs the block. This method works on
    every system, whereas signals do not. It also works for functions that are defined in a
    notebook, whereas a subprocess does not. The exception arrives between two Python instructions,
    so it cannot stop one endless call into compiled code.
    """
    finished, worker = threading.Event(), ctypes.c_ulong(threading.get_ident())
    processor, deadline = _processor_clock(), time.monotonic() + CLOCK_SECONDS

    def stop(reason: type[BaseException]) -> None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(reason))

    def watch() -> None:
        last, since = None, processor()
        # The loop raises the exception again, in case a bare `except` caught the first one.
        while not finished.wait(0.1):
            if (now := present_call()) is None or now is not last:
                last, since = now, processor()
            if processor() - since > SECONDS:
                stop(Endless)
            elif time.monotonic() > deadline:
                stop(OutOfTime)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


class _FirstLines(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, _MOST_PRINTED - self.tell())])
        return len(text)


@contextlib.contextmanager
def printing_cut_short() -> Iterator[None]:
    """Hold back what the block prints, and show only its beginning."""
    printed = _FirstLines()
    try:
        with contextlib.redirect_stdout(printed):
            yield
    finally:
        cut = "\n… (the rest of what your code printed is not shown)\n"
        print(printed.getvalue(), end=cut if printed.tell() >= _MOST_PRINTED else "")
