"""Telling times of day from lengths of time, when both are written like 3:45."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from coursekit._types import Floats, Integers
from coursekit.data._cells.moments import DAY, HOUR, Times

# What the columns of a log are often called, in English and French.
EVENT_NAMES = {
    "arrival": re.compile(r"arriv|ent(er|r[yée])|join|(?<![a-z])in(?![a-z])", re.I),
    "start": re.compile(r"start|beg[iau]n|d[ée]but|called", re.I),
    "end": re.compile(r"(?<![a-z])(end|fin|out)(?![a-z])|finish|d[ée]part|leav|exit|sortie", re.I),
}
_LENGTH_NAME = re.compile(r"duration|dur[ée]e|length|elapsed", re.I)


def direction(clock: Floats) -> int:
    """Return -1 if the newest row is first, and otherwise 1."""
    steps = np.diff(clock[~np.isnan(clock)])
    return -1 if (steps < 0).sum() > max(1, (steps > 0).sum()) else 1


def _written(times: Times) -> Floats:
    """Return the times from oldest to newest, without any midnight, which may stand for none."""
    clock = times.clock[times.clock > 0]
    return clock[:: direction(clock)]


def _is_like_a_stopwatch(times: Times) -> bool:
    return bool(
        times.two_fields[times.column.present].all() and (_written(times)[:1] < 5 * HOUR).all()
    )


def is_like_a_clock(times: Times, sessions: Integers | None = None) -> bool:
    """Tell whether the column is in order, within one day, and not like a stopwatch's readings.

    If each row's session is given, then the clock may go back wherever the session changes.
    """
    if times.is_certain:
        return True
    clock = _written(times)
    if not clock.size or _LENGTH_NAME.search(times.column.name):
        return False
    steps = np.diff(clock)
    backwards = (steps < 0).sum() - (steps < -DAY / 2).any()
    if sessions is not None:
        backwards -= np.count_nonzero(np.diff(sessions))
    in_order = backwards <= max(1, len(clock) / 5)
    return bool(6 * HOUR <= clock.max() <= DAY and in_order and not _is_like_a_stopwatch(times))


def _keeps_pace(times: Times, other: Times, dial: int = DAY) -> bool:
    """Tell whether one column is nearly always a little after the other, or a little before."""
    both = (times.clock > 0) & (other.clock > 0)
    lags = (times.clock[both] - other.clock[both] + dial / 2) % dial - dial / 2
    one_way = max((lags >= 0).sum(), (lags <= 0).sum()) >= 0.8 * len(lags) > 0
    return bool(one_way and np.median(np.abs(lags)) <= 2 * HOUR)


def goes_with(times: Times, other: Times, dial: int = DAY) -> bool:
    """Tell whether, if the other column holds times of day, this one does too."""
    name = times.column.name
    is_event = any(pattern.search(name) for pattern in EVENT_NAMES.values())
    return (is_event or _keeps_pace(times, other, dial)) and not _LENGTH_NAME.search(name)


def require_clock(times: Times, clocks: Sequence[Times]) -> None:
    """Ask, unless the column is like a clock, or goes with one of those that are."""
    if _is_like_a_stopwatch(times):  # A stopwatch's later readings look like times in the morning.
        clocks = [c for c in clocks if c.is_certain or (_written(c)[:1] >= 12 * HOUR).any()]
    if not (is_like_a_clock(times) or any(goes_with(times, other) for other in clocks)):
        raise times.column.fault(
            times.column.first,
            "is ambiguous. For times of day say durations=False. For lengths of time say "
            "durations='m:s' or durations='h:m', to tell what 3:45 would mean",
        )


def is_meant_as_length(times: Times, columns: Sequence[Times]) -> bool:
    """Tell whether a ``durations`` that was given for all these columns is meant for this one.

    If a file has arrivals by the clock and services in minutes, then the option is meant only for
    the services. If a stopwatch timed both the arrivals and the ends, then it is meant for both.
    """
    if len(columns) == 1 or not is_like_a_clock(times):
        return True
    if times.is_certain:
        return False
    others = [other for other in columns if other is not times]
    lengths = [other for other in others if not is_like_a_clock(other)]
    if lengths and all(_is_another_kind(other, times) for other in lengths):
        return False
    if all(_keeps_pace(times, other) or _overlap(times, other) for other in lengths or others):
        return True
    example = {other.column.key: "m:s" for other in lengths or others}
    raise times.column.fault(
        times.column.first,
        f"may be a time of day or a length. Name the lengths, as in durations={example}",
    )


def _is_another_kind(length: Times, clock: Times) -> bool:
    if _LENGTH_NAME.search(length.column.name):
        return True
    steps = np.diff(_written(length))
    in_no_order = (steps < 0).sum() >= max(1, len(steps) / 3)
    unlike = in_no_order or length.two_fields.any() != clock.two_fields.any()
    return bool(unlike and np.nanmedian(length.clock) < np.nanmin(clock.clock))


def _overlap(times: Times, other: Times) -> bool:
    starts, ends = ([f(t.clock) for t in (times, other)] for f in (np.nanmin, np.nanmax))
    return bool(max(starts) <= min(ends))


def as_lengths(times: Times, durations: bool | str) -> Floats:
    """Return the seconds that each cell stands for."""
    if durations is True and times.two_fields.any():
        row = int(times.two_fields.argmax())
        raise times.column.fault(row, "is ambiguous: say durations='m:s' or durations='h:m'")
    return times.clock / np.where(times.two_fields & (durations == "m:s"), 60, 1) + times.fraction
