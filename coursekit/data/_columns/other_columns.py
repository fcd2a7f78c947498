"""Warnings about columns of times that were not asked for, but change what a reading means."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Sequence

import numpy as np

from coursekit import _checks
from coursekit._types import Integers
from coursekit.data._cells.column import Column
from coursekit.data._cells.moments import Times
from coursekit.data._columns.values import Reader
from coursekit.data._times.clock_or_duration import require_clock
from coursekit.data._times.timeline import Timeline

_SAMPLE = 100  # This many rows are enough to tell which of two columns is earlier.


def warn_of_dates(
    reader: Reader, ours: Sequence[Times], others: Sequence[Column], sessions: Integers | None
) -> bool:
    """Warn, and return True, if undated times are on several days according to another column."""
    for other in others if ours and not any(times.days for times in ours) else ():
        theirs = _first_rows(reader, other)
        if theirs and not theirs.has_clock and _varies_in_a_session(other, sessions):
            _checks.warn(
                "the times are on several days: join them to their date, as in "
                f"read_columns(file, [{other.key, ours[0].column.key}]). For a queue's log, you "
                f"can say session={other.key!r}"
            )
            return True
    return False


def _varies_in_a_session(column: Column, sessions: Integers | None) -> bool:
    if sessions is None:
        return len(set(column.values)) > 1
    numbers = sessions[column.present].tolist()
    return len(set(zip(numbers, column.values, strict=True))) > len(set(numbers))


def warn_of_earlier(reader: Reader, ours: Column, others: Sequence[Column]) -> None:
    """Warn if another column has earlier times, which a reader is likely to subtract."""
    times = _first_rows(reader, ours) if others else None
    for other in others:
        if times and (theirs := _first_rows(reader, other)) and _is_earlier(reader, theirs, times):
            _checks.warn(
                f"{ours.key!r} is counted from its own first cell, so do not subtract the earlier "
                f"column {other.key!r} from it. For one origin, use "
                f"read_columns(file, {[other.key, ours.key]})"
            )
            return


def _first_rows(reader: Reader, column: Column) -> Times | None:
    """Return the times at the top of a column, if they can be read."""
    top = {name: getattr(column, name)[:_SAMPLE] for name in ("cells", "present", "lines")}
    with contextlib.suppress(ValueError):
        if isinstance(found := reader.read(dataclasses.replace(column, **top)), Times):
            return found
    return None


def _is_earlier(reader: Reader, theirs: Times, ours: Times) -> bool:
    try:
        require_clock(theirs, [ours])
    except ValueError:  # The column holds lengths of time.
        return False
    if theirs.has_clock != ours.has_clock:
        return False
    pair = sorted([theirs, ours], key=lambda times: times.column.position)
    try:
        with _checks.collected_warnings():
            seconds = Timeline(pair, reader.dayfirst, "24h").seconds
    except ValueError:  # There are too few rows to tell, so we use the order of the columns.
        return pair[0] is theirs
    lags = np.diff(seconds).ravel() + pair[1].fraction - pair[0].fraction
    return bool(np.nansum(np.sign(lags)) * (1 if pair[0] is theirs else -1) >= 0)
