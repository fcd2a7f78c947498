"""Giving each customer of a log a session, or warning that the log seems to need sessions."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers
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
    # Each session gets enough room for a replay to finish all of its services.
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
    labels = None if layout.labels is None else [layout.labels[row] for row in kept.tolist()]
    clock = found.local_seconds(0)
    if numbers is not None:
        numbers = numbers[kept]
    elif labels is not None:
        numbers = sessions.by_label_and_time(labels, arrivals)
    elif layout.rule == "pause":
        numbers = sessions.split_at(sessions.pauses(arrivals, found.is_time[0]), len(kept))
    elif layout.rule == "day" and clock is not None:
        numbers = sessions.by_day(clock[kept])
    elif layout.rule == "day":
        raise ValueError(
            "session='day' needs clock times, but the arrivals are not clock times. Give the name "
            "of a column that labels the sessions, or say session='pause'"
        )
    else:
        return None, ()
    # Number the sessions in the order of their first arrivals.
    _, firsts, which = np.unique(numbers, return_index=True, return_inverse=True)
    names = [labels[row] if labels else str(n) for n, row in enumerate(np.sort(firsts), start=1)]
    return firsts.argsort().argsort()[which], tuple(names)


def warn_of_sessions(found: Selection, arrivals: Floats, kept: Integers) -> None:
    """Warn if a log that was read as one session is plainly in several.

    ``arrivals`` has a time for every row of the file.
    """
    in_file_order = np.sort(kept)
    restarts = in_file_order[sessions.restarts(arrivals[in_file_order])]
    if restarts.size and not found.has_dates:
        fault = found.columns[0].remark(restarts[0], "starts again from an earlier time")
        effect = "The sessions were mixed together, so the interarrival times are too short"
        _warn(len(restarts) + 1, f"{fault}. {effect}", "pause")
    else:
        warn_of_pauses(found, arrivals[kept], kept, known=1)


def warn_of_pauses(found: Selection, arrivals: Floats, kept: Integers, known: int) -> None:
    """Warn if the customers' sorted arrivals have pauses that make over ``known`` sessions."""
    pauses = kept[sessions.pauses(arrivals, found.is_time[0])]
    if len(pauses) < known:
        return
    clock = found.local_seconds(0)
    days = 0 if clock is None else len(np.unique(sessions.by_day(clock[kept])))
    fault = found.columns[0].remark(pauses[0], "comes after a very long pause")
    effect = "Such a pause was counted as an interarrival time"
    _warn(len(pauses) + 1, f"{fault}. {effect}", "day" if days > len(pauses) else "pause")


def _warn(count: int, evidence: str, rule: str) -> None:
    _checks.warn(
        f"the log seems to have {count:,} separate sessions. See {evidence}. Say session={rule!r}, "
        "or give session the name of a column that labels the sessions"
    )
