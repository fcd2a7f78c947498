"""Finding the columns of a log in its file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from coursekit import _checks
from coursekit._files import PathOrBytes
from coursekit.data._cells.moments import has_clock, has_day
from coursekit.data._columns.options import ColumnKey, Options, checked_key, checked_keys
from coursekit.data._columns.selection import open_for
from coursekit.data._logs.events import by_customer, session_labels
from coursekit.data._logs.rows import INSTANTS, LENGTHS
from coursekit.data._tables.header import kind_of
from coursekit.data._tables.source import Source

RULES = ("day", "pause")  # These values of session= find the sessions from the times.
_NAMES_OF_DAYS = ("day", "date", "jour", "weekday", "day of week")


@dataclass(frozen=True)
class Layout:
    """A table with one customer on each row, and the positions of its columns.

    Attributes
    ----------
    source : Source
    roles : dict
        From each role to the position of its column, after that of its date if it has one.
    labels : list of str or None
        The label of each row's session, if a column gives the sessions.
    rule : str or None
        One of `RULES`, if the sessions must be found from the times.
    """

    source: Source
    roles: dict[str, tuple[int, ...]]
    labels: list[str] | None
    rule: str | None


def find_layout(
    path: PathOrBytes,
    given: Mapping[str, object],
    session: ColumnKey | None,
    of_events: Mapping[str, object],
    options: Options,
) -> Layout:
    """Open a log. ``given`` has read_log's argument for each role that the user gave.

    ``of_events`` has the arguments customer, event and time, if the file has a row for each event.
    """
    if of_events:
        _require_event_arguments(given, of_events)
    keys = {name: checked_keys(key) for name, key in (of_events or given).items()}
    for name in (*LENGTHS, "customer", "event"):
        if len(keys.get(name, ())) > 1:
            raise ValueError(f"{name} must be one column, and not a pair (date, time)")
    source = open_for(path, list(keys.values()), options)
    positions = {name: tuple(map(source.table.index, key)) for name, key in keys.items()}
    _require_different_columns({name: position[-1] for name, position in positions.items()})

    first = positions["time" if of_events else "arrival"]
    column = _session_column(source, session, has_date=len(first) == 2)
    if session == "day" and column is not None and _can_be_joined(source, column, first[-1]):
        # With their dates, the times show which rows after midnight belong to a night shift.
        for name in positions.keys() & {*INSTANTS, "time"}:
            positions[name] = column, positions[name][-1]
        column = None
    elif session == "day" and column is not None and _is_stamped(source, column, first[-1]):
        column = None
    elif len(first) == 2 and not _has_dates(source, first[0]):
        # Names of weekdays, or numbers of days, cannot be joined to a time. They are sessions.
        positions = {name: position[-1:] for name, position in positions.items()}
        column = first[0] if column is None else column
    if of_events:
        names = {role: str(name) for role, name in given.items()}
        where = positions["customer"][0], positions["event"][0], positions["time"], column
        source, positions, column = by_customer(source, names, *where)
    if column is None:
        return Layout(source, positions, None, None if session is None else str(session))
    return Layout(source, positions, session_labels(source, column), None)


def _require_event_arguments(given: Mapping[str, object], of_events: Mapping[str, object]) -> None:
    if missing := [name for name in ("customer", "event", "time") if name not in of_events]:
        raise ValueError(
            "a log with one event on each row needs the three columns customer=, event= and "
            f"time=, but {missing[0]}= was not given"
        )
    for role, name in given.items():
        if role in LENGTHS or not isinstance(name, str | int):
            raise ValueError(
                "with event=, the arguments arrival, start and end are the names of events, and "
                f"there is no wait or service; got {role}={_checks.shown(name)}"
            )


def _require_different_columns(positions: Mapping[str, int]) -> None:
    # If nobody waits, then one column may be given as both the arrival and the start.
    most = 2 if positions.keys() == set(INSTANTS) else 1
    for position in positions.values():
        names = [name for name in positions if positions[name] == position]
        if len(names) > most:
            raise ValueError(f"the {' and the '.join(names)} are all the same column")


def _session_column(source: Source, session: ColumnKey | None, has_date: bool) -> int | None:
    """Return the position of the column that gives the sessions, if there is such a column."""
    if session is None:
        return None
    if checked_key(session) not in RULES:
        try:
            return source.table.index(session)
        except ValueError as error:
            raise ValueError(f"{error}. session may also be 'day' or 'pause'") from None
    labels = [label.strip().casefold() for label in source.table.labels]
    names = _NAMES_OF_DAYS if session == "day" and not has_date else [session]
    return next((labels.index(name) for name in names if name in labels), None)


def _has_dates(source: Source, position: int) -> bool:
    cells = _first_cells(source, position)
    # A date may also be written as 20240314, or as a spreadsheet's 45365.
    return not cells or any(kind_of(x) == "moment" or re.match(r"\d{5}", x) for x in cells)


def _can_be_joined(source: Source, date: int, time: int) -> bool:
    """Tell whether one column has dates, and another has clock times with no dates."""
    cells = _first_cells(source, time)
    return _is_calendar(source, date) and all(has_clock(x) and not has_day(x) for x in cells)


def _is_stamped(source: Source, date: int, time: int) -> bool:
    """Tell whether a column of dates adds nothing, because the times have dates of their own."""
    return _is_calendar(source, date) and any(map(has_day, _first_cells(source, time)))


def _is_calendar(source: Source, position: int) -> bool:
    return any(map(has_day, _first_cells(source, position)))


def _first_cells(source: Source, position: int) -> list[str]:
    cells = (cell.strip() for cell in source.first_cells(position))
    return [cell for cell in cells if kind_of(cell) != "missing"]
