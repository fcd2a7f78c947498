"""Putting all the columns of a log into one unit of time."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.data._cells.column import Column
from coursekit.data._columns.selection import Selection

UNITS = {"ns": 1e-9, "us": 1e-6, "ms": 0.001, "s": 1, "min": 60, "h": 3600}
_SPELLINGS = {
    "ns": "ns nanoseconds",
    "us": "us µs μs usec microseconds",
    "ms": "ms msec msecs millis millisecond milliseconds",
    "s": "s sec secs second seconds secondes",
    "min": "min mins mn minute minutes",
    "h": "h hr hrs hour hours heures",
}
_UNIT_OF_WORD = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def _unit_in(name: str) -> str | None:
    """Return the unit that a header names, as in "wait (min)", "WaitMin" or "Minutes waited"."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])|'s\b", " ", name).lower())
    # As a first word, "min" and "second" have other meanings. Only a plural is surely a unit.
    if len(words) > 1 and not (len(words[0]) > 2 and words[0].endswith("s")):
        del words[0]
    units = {_UNIT_OF_WORD[word] for word in words if word in _UNIT_OF_WORD}
    return units.pop() if len(units) == 1 else None


def _unit_of_timestamps(values: Floats) -> str | None:
    """Return the unit in which these numbers are Unix times from 2001 to 2100, if there is one."""
    middle = np.nanmedian(values)
    return next(
        (unit for unit, size in UNITS.items() if 1e9 < middle * size < 4.1e9 and size <= 1), None
    )


def _scales(
    named: Mapping[str, str | None], has_seconds: bool, unit: str | None
) -> tuple[dict[str, float], list[str]]:
    """Return the factor for each column of plain numbers, and the columns whose unit is a guess.

    ``named`` has the unit that the file shows for each such column, if it shows one.
    ``has_seconds`` says whether any other column has been read as seconds, from clock times or
    from lengths such as "4 min". The plain numbers must then become seconds too.
    """
    unnamed = [role for role, found in named.items() if found is None]
    if unit is not None:
        # unit= is for the columns with no known unit. If every column has one, unit= replaces them.
        return {
            role: UNITS[found if found and unnamed else unit] for role, found in named.items()
        }, []
    if not has_seconds and len(set(named.values()) - {None}) <= 1:
        return dict.fromkeys(named, 1), []  # The log stays in the file's own unit.
    return {role: UNITS[found or "s"] for role, found in named.items()}, unnamed


def warn_if_not_seconds(column: Column, role: str, times: Mapping[str, Floats]) -> None:
    """Warn if a column of plain numbers was read as seconds, but may well be in minutes."""
    arrivals = np.sort(times["arrival"])
    if role not in ("wait", "service"):
        is_doubtful = True
    elif "end" in times:  # Minutes are plausible if they fit between the arrivals and the ends.
        fits = 60 * times[role] <= times["end"] - times["arrival"] + 60
        is_doubtful = bool(np.mean(fits) > 0.9)
    else:
        usual_gap = np.median(np.diff(arrivals)) if len(arrivals) > 1 else 0
        is_doubtful = times[role].mean() < max(30, usual_gap / 4)
    if is_doubtful and times[role].any():
        _checks.warn(
            f"the column {column.key!r} has plain numbers, which were read as seconds. Say "
            "unit='min' if they are minutes, or unit='s' if they are seconds"
        )


def _rounding_step(values: Floats, is_in_seconds: bool) -> float:
    """Return the unit of the last digit that these values were written with."""
    known = values[~np.isnan(values)][:1000]
    steps = [60.0] if is_in_seconds else []
    for step in [*steps, *10.0 ** -np.arange(7)]:
        if np.allclose(known / step, np.rint(known / step), rtol=0, atol=1e-4):
            return step
    return 1e-7


def in_one_unit(
    found: Selection, columns: Mapping[str, Column], table: Floats, unit: str | None
) -> tuple[dict[str, Floats], float, list[str]]:
    """Return each role's times, the largest rounding error, and the roles whose unit is a guess."""
    is_plain = dict(zip(columns, found.is_plain, strict=True))
    named = {role: _unit_in(column.name) for role, column in columns.items() if is_plain[role]}
    for role, values, is_length in zip(columns, table.T, found.is_length, strict=True):
        if is_plain[role] and any(found.is_length) and not is_length:
            named[role] = named[role] or _unit_of_timestamps(values)
    scales, guessed = _scales(named, len(named) < len(columns), unit)
    times, steps = {}, set()
    for role, values in zip(columns, table.T, strict=True):
        times[role] = values * scales.get(role, 1)
        steps.add(_rounding_step(values, not is_plain[role]) * scales.get(role, 1))
    return times, 1.000001 * sum(steps), guessed
