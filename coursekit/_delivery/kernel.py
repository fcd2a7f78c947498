"""Proving that the course runs in the kernel that a notebook gets. start.py runs this file."""

from __future__ import annotations

import contextlib
import os
import queue
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import coursekit

_PATIENCE = 180  # seconds: on a slow laptop, the first import builds matplotlib's list of fonts
_FIRST_CELL = "import coursekit; from coursekit import classroom, exercises, explore"
# In hexadecimal, since the kernel's encoding of file names need not be ours.
_WHERE = "__import__('os').fsencode(coursekit.__file__).hex()"


@contextlib.contextmanager
def without_event_loop_warning() -> Iterator[None]:
    """Hide a warning that pyzmq gives on Windows whenever a program starts a kernel.

    Windows' default event loop cannot watch pyzmq's sockets. pyzmq then watches them in a thread,
    which works, and warns that it does so. Choosing another event loop would also end the warning,
    but it would affect the whole program that called this package.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Proactor event loop does not implement", RuntimeWarning)
        yield


def kernel_fault() -> str | None:
    """Start the kernel python3, import the course in it, and say what went wrong, if anything."""
    # An empty folder, so that the package cannot be found just by standing next to it.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder, "log")
        try:
            imported = _import_in_kernel(log)
        except ImportError as error:
            return f"The course does not import in the kernel python3 ({error})."
        except (KeyError, OSError, RuntimeError, queue.Empty) as error:
            last_words = log.read_text(encoding="utf-8", errors="replace").splitlines()[-1:]
            return f"The kernel python3 does not start ({' '.join([str(error), *last_words])})."
    if not os.path.samefile(imported, coursekit.__file__):
        return f"The kernel python3 imports another coursekit, {os.fsdecode(imported)}."
    return None


@without_event_loop_warning()
def _import_in_kernel(log: Path) -> bytes:
    """Return the path of the package that the kernel imports."""
    from jupyter_client.manager import KernelManager  # it may be missing

    manager = KernelManager(kernel_name="python3")
    with log.open("wb") as output:
        manager.start_kernel(cwd=log.parent, stdout=output, stderr=output)
    client = manager.blocking_client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=_PATIENCE)
        reply = client.execute_interactive(
            _FIRST_CELL,
            store_history=False,
            user_expressions={"where": _WHERE},
            output_hook=lambda _message: None,
            timeout=_PATIENCE,
        )["content"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    answer = reply.get("user_expressions", {}).get("where", reply)
    if answer["status"] != "ok":
        raise ImportError(f"{answer['ename']}: {answer['evalue']}")
    return bytes.fromhex(answer["data"]["text/plain"].strip("'"))


if __name__ == "__main__":
    sys.exit(kernel_fault())
