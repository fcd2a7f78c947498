"""Counting the time that a step of a student's code has used, fairly on a busy machine."""

from __future__ import annotations

from collections.abc import Collection

import psutil

from coursekit import _windows

TICK = 0.1  # seconds between two readings
# A process is assumed to be asleep after this many ticks without processor time.
_QUIET_TICKS = 10
_LEAST_PROGRESS = 0.001  # seconds of processor time in a tick. Less than this counts as none.


def processor_time(process: psutil.Process) -> float:
    """Return the seconds for which a process, and its children that have ended, have computed."""
    if _windows.IS_WINE:
        # Wine answers cpu_times() with the time of the process that asks, which is the marker's
        # own. Its times for single threads are right.
        return sum(thread.user_time + thread.system_time for thread in process.threads())
    return sum(process.cpu_times()[:4])


class Stopwatch:
    """Counts the time for which code computes or sleeps, but not its waits for a core or a disk.

    Linux says whether a process is asleep. Windows and macOS report a sleeping process as
    running. So a whole second without processor time also counts as sleep, on every
    system. A process that is only waiting for a core gets its turn sooner than that.

    Attributes
    ----------
    counted : float
        The seconds that count towards the time limit.
    elapsed : float
        All the seconds for which the code has been watched.

    Examples
    --------
    This code gets half of a core for 0.4 seconds. The first reading only sets the starting point.

    >>> stopwatch = Stopwatch()
    >>> for computed in (7.00, 7.05, 7.10, 7.15):
    ...     stopwatch.tick(computed, ["running"])
    >>> round(stopwatch.counted, 2), round(stopwatch.elapsed, 2)
    (0.15, 0.4)
    """

    def __init__(self) -> None:
        self.counted = 0.0
        # A sum of ticks, and not a reading of the clock, which goes on while a laptop is closed.
        self.elapsed = 0.0
        self._computed: float | None = None
        self._quiet_ticks = 0

    def tick(self, computed: float, statuses: Collection[str]) -> None:
        """Take one reading.

        Parameters
        ----------
        computed : float
            The processor time that the code's processes have used so far, in seconds.
        statuses : collection of str
            The status of each of those processes, as psutil names it.
        """
        # The total can fall, when one of the processes ends.
        progress = 0.0 if self._computed is None else max(0.0, computed - self._computed)
        self._computed = computed
        self.elapsed += TICK
        self.counted += progress + TICK * self._ticks_asleep(progress, statuses)

    def _ticks_asleep(self, progress: float, statuses: Collection[str]) -> int:
        """Return the number of ticks of sleep that this reading shows."""
        waits_for_disk = psutil.STATUS_DISK_SLEEP in statuses
        if psutil.STATUS_RUNNING not in statuses and not waits_for_disk:
            self._quiet_ticks = 0
            return 1
        is_quiet = progress < _LEAST_PROGRESS and not waits_for_disk
        self._quiet_ticks = self._quiet_ticks + 1 if is_quiet else 0
        if self._quiet_ticks == _QUIET_TICKS:
            return _QUIET_TICKS  # it has been asleep for all of that second
        return 1 if self._quiet_ticks > _QUIET_TICKS else 0
