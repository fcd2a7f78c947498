"""Reading the log of a queue."""

from __future__ import annotations

from typing import cast

import numpy as np

from coursekit import _checks
from coursekit._files import PathOrBytes
from coursekit._types import Floats, Integers, Keywords
from coursekit.data._cells.column import Column
from coursekit.data._cells.moments import DAY
from coursekit.data._columns.options import ColumnKey, ColumnOrPair, Options
from coursekit.data._columns.selection import Selection, in_order
from coursekit.data._logs import dividing, rows, units
from coursekit.data._logs.layout import Layout, find_layout
from coursekit.data._logs.log import Log
from coursekit.data._logs.rows import INSTANTS, LENGTHS
from coursekit.data._times import sessions

_MOST_NAMED = 3  # A warning names at most this many overlaps.


def read_log(
    path: PathOrBytes,
    arrival: ColumnOrPair,
    start: ColumnOrPair | None = None,
    end: ColumnOrPair | None = None,
    *,
    wait: ColumnKey | None = None,
    service: ColumnKey | None = None,
    session: ColumnKey | None = None,
    unit: str | None = None,
    customer: ColumnKey | None = None,
    event: ColumnKey | None = None,
    time: ColumnOrPair | None = None,
    **options: object,
) -> Log:
    r"""Read the log of a queue, sort it, and leave out the rows that cannot be right.

    The log needs a column of arrivals. Two more columns usually determine all the other times.
    A row is left out if its times are out of order, contradict each other, or look like
    placeholders. A warning names the lines of those rows.

    Parameters
    ----------
    path : str, Path or bytes
    arrival, start, end : str, int or pair
        The columns that say when each customer arrived, started service and finished. Each is a
        name or a position, or a pair such as ("date", "time").
    wait, service : str or int, optional
        The columns that say how long each customer waited, and how long the service lasted.
    session : str or int, optional
        For a log that was kept in separate sessions, this is the column that labels the sessions.
        It may also be "day", for one session on each day, or "pause", to start a new session after
        each very long pause. The time between two sessions is not an interarrival time.
    unit : {"ns", "us", "ms", "s", "min", "h"}, optional
        The unit of the columns that have plain numbers, which are then converted to seconds. You
        do not need it for a column whose header names its unit, such as "wait (min)".
    customer, event, time : str or int, optional
        For a file with one event on each row, these columns have the customer's id, the name of
        the event and its time. Then ``arrival``, ``start`` and ``end`` are the names of events.
    **options
        The options of `read_columns`, other than ``sort``. With ``missing="drop"``, the rows that
        lack a time are left out too.

    Examples
    --------
    >>> saved = b"came,began,left\n09:00,09:00,09:05\n09:02,09:05,09:06\n"
    >>> read_log(saved, "came", "began", "left")
    Log(customers=2, left_out=0, servers=1, mean_wait=90, mean_service=180)
    >>> saved = b"day,came,took (min)\nMon,12:00,4\nMon,12:03,2\nTue,12:10,5\nTue,12:11,3\n"
    >>> log = read_log(saved, "came", service="took (min)", session="day")
    >>> log.gaps, log.services
    (array([180.,  60.]), array([240., 120., 300., 180.]))
    >>> saved = b"id,what,when\n7,in,09:00\n8,in,09:02\n7,out,09:05\n8,out,09:06\n"
    >>> read_log(saved, "in", end="out", customer="id", event="what", time="when").sojourns
    array([300., 240.])
    """
    settings = Options(**cast(Keywords, options))
    if unit is not None:
        _checks.one_of("unit", unit, units.UNITS)
    given = {"arrival": arrival} | _given(start=start, end=end, wait=wait, service=service)
    of_events = _given(customer=customer, event=event, time=time)
    with _checks.collected_warnings() as notes:
        log = _read(find_layout(path, given, session, of_events, settings), settings, unit)
    # The file is read more than once, so a warning may be repeated.
    for note in dict.fromkeys(notes):
        _checks.warn(note)
    return log


def _given(**arguments: object) -> dict[str, object]:
    return {name: value for name, value in arguments.items() if value is not None}


def _read(layout: Layout, options: Options, unit: str | None) -> Log:
    found, numbers = _select(layout, options)
    columns = dict(zip(layout.roles, found.columns, strict=True))
    table = found.values()
    times, tolerance, guessed = units.in_one_unit(found, columns, table, unit)
    faults = rows.find_faults(found, table, times, tolerance)
    rows.report(faults, len(times["arrival"]), list(columns))
    kept = np.delete(np.arange(len(times["arrival"])), list(faults))
    for role in guessed:
        units.warn_if_not_seconds(columns[role], role, {x: times[x][kept] for x in times})
    if found.is_time[0]:
        rows.warn_of_hours(columns, times, kept)

    written = times["arrival"]
    if numbers is not None and not found.is_time[0]:
        times = dividing.one_after_another(times, numbers, kept)
    kept = kept[in_order(times["arrival"][kept])]
    origin = times["arrival"][kept[0]]
    times = {role: x[kept] - origin if role in INSTANTS else x[kept] for role, x in times.items()}
    numbers, names = dividing.numbers_and_names(layout, found, numbers, kept, times["arrival"])
    if layout.rule != "pause" and not found.has_warned_of_days:
        dividing.warn_of_sessions(found, written, kept, numbers)
    if numbers is not None and layout.labels is not None:
        dividing.warn_of_lone_rows(columns["arrival"], kept, numbers, names)

    lines, clock = columns["arrival"].lines, found.local_seconds()
    has_all_instants = times.keys() >= set(INSTANTS)
    log = Log(
        times["arrival"],
        *cast(tuple[Floats, Floats], rows.starts_and_ends(times)),  # A Log also accepts None.
        lines[kept],
        left_out={int(lines[row]): fault for row, fault in faults.items()},
        _services=None if has_all_instants else times.get("service"),
        _rounding=0.0 if has_all_instants else tolerance,
        _written=written[kept] if clock is None else clock[kept] % DAY,
        _is_by_clock=clock is not None,
        _session_numbers=numbers,
        _session_names=names,
    )
    if log._knows("starts", "ends"):
        _warn_of_overlaps(log, columns["arrival"], kept)
    return log


def _select(layout: Layout, options: Options) -> tuple[Selection, Integers | None]:
    """Read the columns. Also return each row's session, if the times have no dates to show it."""

    def select(numbers: Integers | None) -> Selection:
        lengths = [layout.roles[role][0] for role in LENGTHS if role in layout.roles]
        wanted = list(layout.roles.values())
        found = Selection(layout.source, wanted, options, lengths=lengths, sessions=numbers)
        _require_one_kind(found, list(layout.roles))
        found.warn_of_others(earlier=False)
        return found

    if layout.rule is None:
        numbers = None if layout.labels is None else sessions.by_label(layout.labels)
        found = select(numbers)
        return found, None if found.has_dates else numbers
    with _checks.collected_warnings() as notes:
        found = select(None)
    arrivals = found.values()[:, 0]
    restarts = sessions.restarts(arrivals)
    if (
        not (found.has_dates or restarts.size or sessions.is_in_order(arrivals))
        and found.is_time[0]
    ):
        raise ValueError(
            "the times have no dates and are not in order, so they do not show where a session "
            "begins. Give session= the name of a column that labels the sessions"
        )
    if found.has_dates or not restarts.size:
        for note in notes:
            _checks.warn(note)
        return found, None
    numbers = sessions.split_at(restarts, len(found.columns[0].cells))
    return select(numbers), numbers


def _require_one_kind(found: Selection, roles: list[str]) -> None:
    is_time = found.is_time[: sum(role in INSTANTS for role in roles)]
    if len(set(is_time)) > 1:
        column = found.columns[is_time.index(False)]
        raise column.fault(
            column.first,
            "is a number or a length, where the other columns have times. Say how it is written, "
            "with times=. If the column has lengths of time, give it as wait= or service=",
        )


def _warn_of_overlaps(log: Log, column: Column, kept: Integers) -> None:
    servers, overlaps = log._server_count
    if not overlaps:
        return
    named = [
        f"the service on {column.place(kept[suspect])} overlaps that on {column.place(kept[other])}"
        for suspect, other in overlaps[:_MOST_NAMED]
    ]
    if len(overlaps) > _MOST_NAMED:
        named.append(f"and there are {len(overlaps) - _MOST_NAMED:,} more such overlaps")
    _checks.warn(
        f"the number of servers was taken to be {servers}, because customers often wait when that "
        f"many are in service. But some times do not fit: {'; '.join(named)}. These rows were kept"
    )
