"""Giving each customer of a log a session, or warning that the log seems to need sessions."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.data._cells.column import Column
from coursekit.data._columns.selection import Selection
from coursekit.data._logs.layout import Layout
from coursekit.data._logs.rows import INSTANTS
from coursekit.data._times import sessions


def one_after_another(
    times: Mapping[str, Floats], numbers: Integers, kept: Integers
) -> dict[str, Floats]:
    """Move sessions of plain numbers apart, if each session counts from its own start."""
    instants = np.array([times[role][kept] for role in INSTANTS if role in times])
    by_time = numbers[kept][instants[0].argsort(kind="stable")]
    if np.count_nonzero(np.diff(by_time)) < len(set(by_time.tolist())):
        return dict(times)  # The sessions already follow one another.
    # The sessions must be so far apart that a replay can finish one before the next one begins.
    work = np.bincount(numbers[kept], times["service"][kept]).max() if "service" in times else 0
    waits = times["wait"][kept].max() if "wait" in times else 0
    room = 10.0 ** np.ceil(np.log10(2 * np.ptp(instants) + work + waits + 1))
    shift = room * np.unique(numbers, return_inverse=True)[1]
    return {role: x + shift if role in INSTANTS else x for role, x in times.items()}


def numbers_and_names(
    layout: Layout, found: Selection, numbers: Integers | None, kept: Integers, arrivals: Floats
) -> tuple[Integers | None, tuple[str, ...]]:
    """Return the number of each customer's session, and the name of each session.

    ``numbers`` has the session of each row of the file, if that is already known. ``kept`` has the
    rows of the customers in order of arrival, and ``arrivals`` has their arrival times.
    """
    if layout.labels is None and layout.rule is None:
        return None, ()
    labels = None if layout.labels is None else [layout.labels[row] for row in kept.tolist()]
    if numbers is not None:
        numbers = numbers[kept]
    elif labels is not None:
        numbers = sessions.by_label_and_time(labels, arrivals)
    elif layout.rule == "day":
        numbers = _days(found, kept)
    else:
        numbers = np.zeros(len(kept), int)
    if layout.rule == "pause":
        later = sessions.split_at(np.sort(_after_pauses(found, arrivals, numbers)), len(kept))
        numbers = numbers * len(kept) + later
    # Number the sessions in the order of their first arrivals.
    _, firsts, which = np.unique(numbers, return_index=True, return_inverse=True)
    names = [labels[row] if labels else str(n) for n, row in enumerate(np.sort(firsts), start=1)]
    return firsts.argsort().argsort()[which], tuple(names)


def _days(found: Selection, kept: Integers) -> Integers:
    if (clock := found.local_seconds()) is None:
        raise ValueError(
            "session='day' needs clock times, but the arrivals are not clock times. Give the name "
            "of a column that labels the sessions, or say session='pause'"
        )
    return sessions.by_day(clock[kept])


def _after_pauses(found: Selection, arrivals: Floats, numbers: Integers) -> Integers:
    """Return the index of each sorted arrival that follows a long pause in its own session."""
    earlier, later = sessions.consecutive_rows(numbers)
    return later[sessions.pauses(arrivals[later] - arrivals[earlier], found.is_time[0])]


def warn_of_sessions(
    found: Selection, arrivals: Floats, kept: Integers, numbers: Integers | None
) -> None:
    """Warn if what was read as one session is plainly several sessions.

    ``arrivals`` has a time for every row of the file, and ``numbers`` has each customer's session.
    """
    column = found.columns[0]
    numbers = np.zeros(len(kept), int) if numbers is None else numbers
    # Sorting puts each session's rows in the order of the file.
    groups = [np.sort(kept[members]) for members in sessions.rows_by_session(numbers)]
    restarts = (
        [] if found.has_dates else [rows[sessions.restarts(arrivals[rows])] for rows in groups]
    )
    if any(map(len, restarts)):
        rows = np.concatenate(restarts)
        fault = column.remark(rows[0], "starts again from an earlier time")
        effect = "If a session begins there, then the interarrival times are too short"
        _warn(len(groups) + len(rows), f"{fault}. {effect}", "pause")
    elif len(rows := kept[_after_pauses(found, arrivals[kept], numbers)]):
        count, clock = len(groups) + len(rows), found.local_seconds()
        days = 0 if clock is None else len(np.unique(sessions.by_day(clock[kept])))
        fault = column.remark(rows[0], "comes after a very long pause")
        effect = "That pause was counted as an interarrival time"
        _warn(count, f"{fault}. {effect}", "day" if days >= count else "pause")


def _warn(count: int, evidence: str, rule: str) -> None:
    _checks.warn(
        f"the log seems to have {count:,} separate sessions. See {evidence}. To separate them, say "
        f"session={rule!r}, or give session= the name of a column that labels the sessions"
    )


def warn_of_lone_rows(
    column: Column, kept: Integers, numbers: Integers, names: tuple[str, ...]
) -> None:
    """Warn of a one-row session among longer sessions, because its label may be mistyped."""
    sizes = np.bincount(numbers)
    if sizes.min() == 1 and np.median(sizes[numbers]) >= 4:
        number = int(sizes.argmin())
        place = column.place(kept[numbers == number][0])
        _checks.warn(f"{place} is the only row of the session {names[number]!r}. Is it mistyped?")
