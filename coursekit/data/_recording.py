"""The logs that come with the course, and the measurement of a real worker's queue."""

from __future__ import annotations

import os
import platform
import queue
import sysconfig
import threading
import time
import zlib
from pathlib import Path

import numpy as np

from coursekit import _checks
from coursekit._files import require_new, write_whole
from coursekit._types import Floats
from coursekit.generators import Rng, as_rng
from coursekit.variates import Die, Exponential

_CALIBRATION = 500  # files timed beforehand, to choose the rate of requests


def worker_log() -> Path:
    """Return the path of the log that comes with the course. Its first lines say how it was made.

    Examples
    --------
    >>> worker_log().name
    'worker_log.csv'
    """
    return Path(__file__).with_name("worker_log.csv")


def clinic_log() -> Path:
    """Return the path of chapter 28's log. It is simulated, and its first lines say how.

    Examples
    --------
    >>> clinic_log().name
    'clinic_log.csv'
    """
    return Path(__file__).with_name("clinic_log.csv")


def record_log(path: str | Path, rng: Rng, requests: int = 4000, load: float = 0.7) -> None:
    r"""Run a real worker on this machine, and write when each request came, started and finished.

    A request is to read one source file of Python's standard library, chosen at random, and to
    compress it. One thread makes the requests, at the times of a Poisson process, and another
    serves them in order. The default takes about half a minute. Leave the machine idle meanwhile.

    Parameters
    ----------
    path : str or Path
        A CSV file to create. It appears whole or not at all, and never replaces another.
    rng : int or generator
        It chooses the files and the arrivals. The measured times still differ from run to run.
    requests : int
        From 10 to 100,000.
    load : float
        The share of the time that the worker should be busy, from 0.05 to 0.95.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     record_log(Path(folder, "mine.csv"), rng=1, requests=10)
    ...     Path(folder, "mine.csv").read_text().count("\n")
    16
    """
    requests = _checks.integer("requests", requests, low=10, high=100_000)
    load, source = _checks.between("load", load, 0.05, 0.95), as_rng(rng)
    target, files = Path(os.fsdecode(path)), _library_files()
    require_new(target)  # now, and not after half a minute of measuring
    chosen = [files[i - 1] for i in Die(len(files)).sample(requests, source)]
    rate = load / _mean_time(chosen[:_CALIBRATION])
    rows = _measure(chosen, Exponential(rate).sample(requests, source).cumsum())
    lines = (f"{a:.6f},{s:.6f},{f:.6f},{size}\n" for a, s, f, size in rows)
    write_whole(target, (_preamble(len(files), rate) + "".join(lines)).encode(), replace=False)


def _library_files() -> list[Path]:
    library = Path(sysconfig.get_path("stdlib"))
    files = [
        path
        for path in sorted(library.rglob("*.py"))
        if not any(part.endswith("-packages") for part in path.relative_to(library).parts)
    ]
    if not files:
        raise ValueError("this Python has no source files in its standard library to compress")
    return files


def _serve(file: Path) -> int:
    """Do one request. Compressing at every level makes it long enough to time well."""
    content = file.read_bytes()
    for level in range(1, 10):
        zlib.compress(content, level)
    return len(content)


def _mean_time(files: list[Path]) -> float:
    began = time.perf_counter()
    for file in files:
        _serve(file)
    return (time.perf_counter() - began) / len(files)


def _measure(files: list[Path], planned: Floats) -> list[tuple[float, float, float, int]]:
    """Serve in this thread, while another makes the requests: zlib lets the two run together."""
    line: queue.SimpleQueue[float] = queue.SimpleQueue()
    stop, origin, rows = threading.Event(), time.perf_counter(), []

    def now() -> float:
        return time.perf_counter() - origin

    def make_requests() -> None:
        for due in np.asarray(planned).tolist():
            # Not stop.wait: on Windows that ticks every 15.6 ms, which is longer than most
            # interarrival times.
            time.sleep(max(0.0, due - now()))
            if stop.is_set():
                return
            line.put(now())

    threading.Thread(target=make_requests, daemon=True).start()
    try:
        for file in files:
            arrival, start = line.get(), now()
            size = _serve(file)
            rows.append((arrival, start, now(), size))
    finally:
        stop.set()
    return rows


def _preamble(files: int, rate: float) -> str:
    return (
        "# One worker thread, serving in order of arrival. Recorded by: coursekit record\n"
        f"# A request reads one of the {files} .py files of Python's standard library, chosen at\n"
        "# random, and compresses it with zlib at each level from 1 to 9. Times are in seconds.\n"
        f"# Requests were scheduled as a Poisson process of {rate:.1f} a second, by a second "
        f"thread.\n# Python {platform.python_version()} on {platform.system()} "
        f"{platform.machine()}, with {os.cpu_count()} cores.\n"
        "arrival,start,finish,bytes\n"
    )
