"""Checking each row of a log, and working out the times that the row does not give.

Each column has a *role*, which is "arrival", "start", "end", "wait" or "service".
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from coursekit import _checks
from coursekit._types import Booleans, Floats, Integers
from coursekit.data._cells.column import Column
from coursekit.data._cells.moments import HOUR
from coursekit.data._columns.selection import Selection

INSTANTS = ("arrival", "start", "end")
LENGTHS = ("wait", "service")
_MOST_NAMED = 5  # A message names at most this many rows.
_MOST_CONTRADICTIONS = 0.2  # If a larger fraction of the rows disagree, a column must be wrong.


class _Contradiction(NamedTuple):
    """A column of lengths, the lengths that other columns give for it, and the rows that differ."""

    role: str
    expected: Floats
    description: str  # This says in words how the expected lengths were calculated.
    rows: Booleans


def starts_and_ends(times: Mapping[str, Floats]) -> tuple[Floats | None, Floats | None]:
    """Return the starts and the ends. Either is None if the columns do not determine it."""
    starts, ends = times.get("start"), times.get("end")
    # Rounding can put a calculated start before the arrival or after the end, so we clip it.
    if starts is None and "wait" in times:
        starts = (times["arrival"] + times["wait"]).clip(times["arrival"], ends)
    elif starts is None and ends is not None and "service" in times:
        starts = np.maximum(ends - times["service"], times["arrival"])
    if ends is None and starts is not None and "service" in times:
        ends = starts + times["service"]
    return starts, ends


def find_faults(
    found: Selection, table: Floats, times: Mapping[str, Floats], tolerance: float
) -> dict[int, str]:
    """Return a sentence about each row that cannot be right, in the order of the file.

    ``table`` has the values as they were read, and ``times`` has the same values in one unit.
    """
    blanks: dict[int, str] = {}
    for column, is_placeholder in zip(found.columns, _placeholders(found, table).T, strict=True):
        blanks |= _remarks(column, is_placeholder, "looks like a placeholder")
    for column, values in zip(found.columns, table.T, strict=True):
        blanks |= _remarks(
            column, np.isnan(values), f"is missing in {column.key!r}, or its date is"
        )
    blanks |= found.doubts
    is_blank = np.isin(np.arange(len(table)), list(blanks))
    others = {role: np.where(is_blank, np.nan, values) for role, values in times.items()}
    columns = dict(zip(times, found.columns, strict=True))
    return dict(sorted((_disagreements(columns, others, tolerance) | blanks).items()))


def _disagreements(
    columns: Mapping[str, Column], times: Mapping[str, Floats], tolerance: float
) -> dict[int, str]:
    """Return a sentence about each row whose times are out of order or contradict each other."""
    faults: dict[int, str] = {}
    instants = [role for role in INSTANTS if role in times]
    for earlier, later in itertools.pairwise(instants):
        reason = f"is {'an' if later == 'end' else 'a'} {later} before its {earlier}"
        faults |= _remarks(columns[later], times[later] < times[earlier], reason)
    for role in LENGTHS:
        if role in times:
            faults |= _remarks(columns[role], times[role] < 0, f"is a negative {role} time")
    is_sound = np.ones(len(times["arrival"]), bool)
    is_sound[list(faults)] = False
    for found in _contradictions(times, tolerance):
        found = found._replace(rows=found.rows & is_sound)
        _require_few(found, columns[found.role], times, tolerance)
        faults |= _remarks(columns[found.role], found.rows, f"does not fit {found.description}")
    return faults


def _remarks(column: Column, rows: Booleans, reason: str) -> dict[int, str]:
    """Return a sentence about the column's cell in each of these rows."""
    return {row: column.remark(row, reason) for row in np.flatnonzero(rows).tolist()}


def _contradictions(times: Mapping[str, Floats], tolerance: float) -> Iterator[_Contradiction]:
    def unequal(role: str, expected: Floats, description: str) -> _Contradiction:
        return _Contradiction(role, expected, description, abs(times[role] - expected) > tolerance)

    if "start" in times and "wait" in times:
        yield unequal("wait", times["start"] - times["arrival"], "the time from arrival to start")
    if "end" not in times:
        return
    stays = times["end"] - times["arrival"]
    lengths = [role for role in LENGTHS if role in times]
    if "service" in times and "start" in times:
        yield unequal("service", times["end"] - times["start"], "the time from start to end")
    elif len(lengths) == 2:
        yield unequal(
            "service", stays - times["wait"], "the time from arrival to end, less the wait"
        )
    elif lengths:
        too_long = times[lengths[0]] > stays + tolerance
        yield _Contradiction(lengths[0], stays, "in the time from arrival to end", too_long)


def _require_few(
    found: _Contradiction, column: Column, times: Mapping[str, Floats], tolerance: float
) -> None:
    """Refuse a column that contradicts the other columns on many rows, and guess why it does."""
    if found.rows.mean() <= _MOST_CONTRADICTIONS:
        return
    given, row = times[found.role], int(found.rows.argmax())
    ratio = np.nansum(found.expected) / (np.nansum(given) or 1)
    stays = times.get("end", np.nan) - times["arrival"]
    advice = "Check that each column is the one that you mean, and leave out a column that is wrong"
    if 40 < ratio < 90:
        advice = "If this column is in minutes, say unit='min'"
    elif np.mean(abs(given - stays) <= tolerance) > 0.9:
        advice = "This column seems to be the whole stay, from arrival to end, so leave it out"
    raise ValueError(
        f"the column {column.key!r} contradicts the other columns in {found.rows.sum():,} of "
        f"{len(given):,} rows. See {column.remark(row, 'does not fit')} {found.description}, which "
        f"is {found.expected[row]:.6g}. {advice}"
    )


def _placeholders(found: Selection, table: Floats) -> Booleans:
    """Return True for each plain number that seems to stand for a missing value."""
    is_placeholder = np.zeros(table.shape, bool)
    instants = [i for i in range(table.shape[1]) if not (found.is_time[i] or found.is_length[i])]
    if instants:
        is_placeholder[:, instants] = _odd_numbers(table[:, instants])
        is_placeholder[:, 0] |= _stray_zeros(table[:, 0])
    for i in np.flatnonzero(np.logical_and(found.is_length, found.is_plain)):
        is_placeholder[:, i] = _odd_numbers(table[:, i])
    return is_placeholder


def _odd_numbers(values: Floats) -> Booleans:
    """Find each -1 or -999, and each 9999 that is far above the other values."""
    nines = np.isin(values, [10**digits - 1 for digits in range(3, 13)])
    is_odd = nines & (values > 2 * np.nanmax(values, where=~nines, initial=0))
    return is_odd | (np.isin(values, [-1, -9, -99, -999, -9999]) & (np.nanmedian(values) > 0))


def _stray_zeros(arrivals: Floats) -> Booleans:
    """Find each arrival time of 0 that has positive times above and below it in the file."""
    later = arrivals > 0
    is_inside = (later.cumsum() > 0) & (later[::-1].cumsum()[::-1] > 0)
    # A new session may really start at 0. The arrival after that 0 is then early too.
    starts_again = np.roll(arrivals, -1) < np.roll(arrivals, 1) / 2
    return (arrivals == 0) & is_inside & ~starts_again


def report(faults: Mapping[int, str], count: int, roles: list[str]) -> None:
    """Warn of the rows that are left out, or raise an error if they are most of the rows."""
    named = "; ".join(list(faults.values())[:_MOST_NAMED])
    if len(faults) > count / 2:
        raise ValueError(
            f"{len(faults):,} of {count:,} rows cannot be right. Are the columns those of the "
            f"{', the '.join(roles)}, in that order? See {named}"
        )
    if len(faults) > _MOST_NAMED:
        named += f"; and {len(faults) - _MOST_NAMED:,} more"
    if faults:
        _checks.warn(f"{len(faults):,} of {count:,} rows left out. See {named}")


def warn_of_hours(
    columns: Mapping[str, Column], times: Mapping[str, Floats], rows: Integers
) -> None:
    """Warn if one customer stays for hours while the others stay for minutes. The row is kept."""
    roles = [role for role in INSTANTS if role in times]
    spans = np.diff(np.column_stack([times[role][rows] for role in roles]), axis=1)
    if (long := spans > max(6 * HOUR, 50 * np.median(spans.sum(axis=1)))).any():
        row, i = np.argwhere(long)[0]
        said = f"is {spans[row, i] / HOUR:.0f} hours after the time before it. Is that a slip?"
        _checks.warn(f"{columns[roles[i + 1]].remark(rows[row], said)} The row was kept")
