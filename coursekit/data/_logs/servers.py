"""Counting the servers in a log that may have some mistimed rows.

One end time that is written a second late makes two services overlap, as if there were another
server. But customers do not wait while a server is free. So we ignore an extra server who is
hardly ever seen, if customers often wait while that server would be free.
"""

from __future__ import annotations

import bisect
import math
from typing import NamedTuple

import numpy as np

from coursekit._types import Floats, Integers

_FEW_ROWS = 0.04  # Up to this fraction of the rows may have a time that is far from right.
_BRIEF = 0.2  # With one server, an overlap is brief if it is under this fraction of a service.
_MOST_EXTRA = 4  # Mistimed rows are blamed for at most this many extra servers.


class ServerCount(NamedTuple):
    """The number of servers, and the rows that would need another server."""

    servers: int
    overlaps: list[tuple[int, int]]  # Each pair has a suspect row, and a row that it overlaps.


def count_servers(arrivals: Floats, starts: Floats, ends: Floats, rounding: float) -> ServerCount:
    """Return the smallest number of servers that explains nearly all of the log.

    If the starts or the ends were calculated from rounded numbers, then ``rounding`` is their
    largest error. An overlap that is shorter than this is not reported.
    """
    times = np.unique(np.concatenate([arrivals, starts, ends]))
    came, begun, ended = (np.sort(x).searchsorted(times, "right") for x in (arrivals, starts, ends))
    lengths = np.diff(times, append=times[-1])
    busy = begun - ended
    most = max(1, int(busy.max()))
    # Entry c is the time for which somebody was waiting while exactly c servers were busy.
    waiting = np.bincount(busy, lengths * (came > begun)).astype(float)
    service = float(np.median(ends - starts))
    time_at = np.bincount(busy, lengths).astype(float)

    count = ServerCount(most, [])
    for servers in range(most - 1, max(0, most - 1 - _MOST_EXTRA), -1):
        if not waiting[servers]:
            continue
        is_over = busy > servers
        time_over = lengths[is_over].sum()
        mean_overlap = time_over / np.count_nonzero(np.diff(is_over, prepend=False) & is_over)
        brief = _BRIEF * service / math.sqrt(servers)
        suspects = _rows_during(times[is_over], starts, ends)
        overlaps = _overlaps(suspects, starts, ends, servers, brief, rounding)
        is_rounding = not overlaps and time_over < waiting[servers]
        are_brief = mean_overlap < brief and time_over < waiting[servers] / 4
        are_slips = are_brief or _are_few_and_apart(overlaps, len(starts), servers)
        if is_rounding or (are_slips and _is_full_at(servers, waiting, time_at, service)):
            count = ServerCount(servers, overlaps)
    return count


def _is_full_at(servers: int, waiting: Floats, time_at: Floats, service: float) -> bool:
    """Tell whether customers wait because this number of servers are busy."""
    if waiting[servers] <= service / 4 or waiting[servers:].sum() <= waiting.sum() / 10:
        return False
    if servers <= 3:
        return True
    # In a large system, somebody is often waiting for a few seconds on the way to a free server.
    # So waiting must be much more common at this number of busy servers than at lower numbers.
    usual = waiting[:servers].sum() / (time_at[:servers].sum() or 1)
    return bool(waiting[servers] / time_at[servers] > min(2 * usual, 0.95))


def _rows_during(times: Floats, starts: Floats, ends: Floats) -> Integers:
    """Return the rows that are in service at any of these times, in order of their starts."""
    rows = np.flatnonzero(times.searchsorted(ends) > times.searchsorted(starts))
    return rows[starts[rows].argsort(kind="stable")]


def _overlaps(
    rows: Integers, starts: Floats, ends: Floats, servers: int, brief: float, rounding: float
) -> list[tuple[int, int]]:
    """Give each row a server. If none is free, blame one row, and take its server away."""
    in_service: list[tuple[float, int]] = []  # Each entry is (end, row), sorted by the end.
    overlaps = []
    for row, start, end in zip(rows.tolist(), starts[rows], ends[rows], strict=True):
        in_service = [entry for entry in in_service if entry[0] > start]
        if len(in_service) == servers and in_service[0][0] - start <= rounding:
            del in_service[0]
        elif len(in_service) == servers:
            # If a service is about to end, then its end was probably written late. Otherwise
            # we blame the row that ends last, because that row may cause more overlaps.
            is_brief = in_service[0][0] - start <= brief
            if not is_brief and end > in_service[-1][0]:
                overlaps.append((row, in_service[0][1]))
                continue
            overlaps.append((in_service.pop(0 if is_brief else -1)[1], row))
        bisect.insort(in_service, (end, row))
    return overlaps


def _are_few_and_apart(overlaps: list[tuple[int, int]], rows: int, servers: int) -> bool:
    """Tell whether overlaps are few and isolated. A real extra server causes several in a row."""
    if not 0 < len(overlaps) <= max(1, _FEW_ROWS * rows, min(3, rows // 7)):
        return False
    distances = np.abs(np.diff([row for _, row in overlaps]))
    return len(overlaps) < 3 or bool(np.median(distances) > 2 * (servers + 1))
