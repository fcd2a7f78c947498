"""Dividing a log into sessions, such as the days on which a clinic was open.

A function here that returns sessions gives an integer for each row. Two rows have the same integer
if they are in the same session.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from coursekit._types import Floats, Integers
from coursekit.data._cells.column import plain_label
from coursekit.data._cells.days import is_day
from coursekit.data._cells.moments import DAY, HOUR
from coursekit.data._cells.numbers import is_number


def rows_by_session(sessions: Integers) -> list[Integers]:
    """Return the rows of each session. The rows of one session keep their order."""
    order = sessions.argsort(kind="stable")
    return np.split(order, np.flatnonzero(np.diff(sessions[order])) + 1)


def consecutive_rows(sessions: Integers) -> tuple[Integers, Integers]:
    """Return each row that has a later row in its own session, and the next such row."""
    order = sessions.argsort(kind="stable")
    is_same_session = np.diff(sessions[order]) == 0
    return order[:-1][is_same_session], order[1:][is_same_session]


def by_label(labels: Sequence[str]) -> Integers:
    """Return the sessions of rows whose times have no dates, from a label on each row.

    A label such as "Monday" may be used again in a later week. So a label that comes back after
    other labels begins a new session, unless the label is a date or a number.
    """
    codes = _codes(labels)
    firsts = np.flatnonzero(np.diff(codes, prepend=-1))  # Each block of equal labels begins here.
    lengths = np.diff(firsts, append=len(codes))
    is_shuffled = np.mean(lengths == 1) > 1 / 3 and len(firsts) > 2 * (codes.max() + 1)
    if is_shuffled or all(is_day(label) or is_number(label) for label in set(labels)):
        return codes
    latest: dict[int, int] = {}  # This maps each label to the number of its latest session.
    sessions: list[int] = []
    for block, code in enumerate(codes[firsts].tolist()):
        # A row that was added out of place does not begin a session, and does not end one.
        is_stray = lengths[block] == 1
        is_resumed = block >= 2 and lengths[block - 1] == 1 and codes[firsts[block - 2]] == code
        if code not in latest or not (is_stray or is_resumed):
            latest[code] = block
        sessions.append(latest[code])
    return np.repeat(sessions, lengths)


def by_label_and_time(labels: Sequence[str], arrivals: Floats) -> Integers:
    """Return the sessions of sorted arrivals that have dates, from a label on each row.

    A label that comes back after other labels, and over twelve hours later, begins a new session.
    """
    codes = _codes(labels)
    order = codes.argsort(kind="stable")
    comes_back = (np.diff(order) > 1) & (np.diff(arrivals[order]) > DAY / 2)
    sessions = np.empty(len(codes), int)
    sessions[order] = np.append(0, np.cumsum(comes_back | (np.diff(codes[order]) != 0)))
    return sessions


def _codes(labels: Sequence[str]) -> Integers:
    seen: dict[str, int] = {}
    codes = {x: seen.setdefault(plain_label(x), len(seen)) for x in dict.fromkeys(labels)}
    return np.array([codes[label] for label in labels])


def by_day(seconds: Floats) -> Integers:
    """Return the day of each time, from its seconds since some midnight.

    If the place is busy at midnight and closed at another time, then the day changes while the
    place is closed. So a night shift is one session.
    """
    clock = np.sort(seconds % DAY)
    quiet = np.diff(clock, append=clock[0] + DAY)
    is_night_shift = quiet[-1] < 2 * HOUR and quiet.max() > max(4 * HOUR, 4 * quiet[-1])
    change = clock[quiet.argmax()] + quiet.max() / 2 if is_night_shift else 0
    return ((seconds - change) // DAY).astype(int)


def restarts(arrivals: Floats) -> Integers:
    """Return the rows at which the times start again, in a file that is otherwise in order."""
    rows = np.flatnonzero(~np.isnan(arrivals))
    if len(rows) < 4:
        return rows[:0]
    times = arrivals[rows]
    if np.count_nonzero(np.diff(times) < 0) > np.count_nonzero(np.diff(times) > 0):
        times = -times  # The newest row is first.
    span = np.ptp(np.quantile(times, [0.05, 0.95]))
    steps = np.diff(times)
    if np.mean(steps < 0) > 1 / 3:
        return rows[:0]
    # One mistyped row also makes a large step back. To exclude that case, each of the two rows
    # after the step must be earlier than the row that is two places above it.
    before, after = times[:-3], times[3:]
    is_restart = (steps[1:-1] < -span / 4) & (times[2:-1] < before) & (after < times[1:-2])
    return rows[2:-1][is_restart]


def is_in_order(arrivals: Floats) -> bool:
    """Tell whether the rows are mostly in order of time, with the oldest or the newest first."""
    steps = np.diff(arrivals[~np.isnan(arrivals)])
    large = steps[np.abs(steps) > np.nanmax(arrivals - np.nanmin(arrivals)) / 10]
    backwards = min(np.count_nonzero(large < 0), np.count_nonzero(large > 0))
    return bool(backwards <= max(1, len(steps) / 4))


def pauses(gaps: Floats, is_by_clock: bool) -> Integers:
    """Return the indices of the interarrival times that are too long to be chance."""
    longest = np.sort(gaps)[::-1]
    # Suppose that the k longest gaps are pauses. The arrays below have an entry for each k.
    k = np.arange(1, len(gaps) // 2 + 1)
    shortest_pause, longest_other = longest[k - 1], longest[k]
    paused = longest.cumsum()[k - 1]
    mean_other = (gaps.sum() - paused) / (len(gaps) - k)
    # In a Poisson process, one log in 1,000 has a gap of more than ln(n) + 7 times the mean gap.
    # Plain numbers need stronger evidence, since they may come from bursts of computer traffic.
    factor = math.log(len(gaps) + 1) + 7 if is_by_clock else 50
    is_plausible = (shortest_pause > factor * mean_other) & (shortest_pause > 2 * longest_other)
    is_plausible &= (paused > 0.3 * gaps.sum()) & (mean_other > 0)
    if is_by_clock:
        is_plausible &= shortest_pause >= HOUR
    if not is_plausible.any():
        return np.empty(0, int)
    return np.flatnonzero(gaps >= shortest_pause[is_plausible][-1])


def split_at(rows: Integers, count: int) -> Integers:
    """Return the sessions of ``count`` rows, if a new session begins at each of these rows."""
    return rows.searchsorted(np.arange(count), "right")
