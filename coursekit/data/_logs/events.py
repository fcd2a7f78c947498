"""Turning a file with one event on each row into a table with one customer on each row."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coursekit._types import Integers
from coursekit.data._cells.column import Column, as_text
from coursekit.data._columns.values import filled_down
from coursekit.data._tables.header import Table
from coursekit.data._tables.source import Source

_MOST_LISTED = 12  # An error lists at most this many names of events.


@dataclass(frozen=True)
class _Customers(Source):
    """A table whose cells are picked from the rows of events, and keep their own line numbers."""

    events: Source | None = None
    # Each of our columns is picked from one column of the events. For each customer it has the
    # number of a row, or -1 if the customer has no such event.
    picks: Sequence[tuple[int, Integers]] = field(default_factory=list)
    repeated: Collection[int] = ()  # In these columns of the events, a cell may be written once.

    def columns(
        self, durations: Mapping[int, bool | str | None], placeholders: Collection[str] = ()
    ) -> dict[int, Column]:
        """Return columns by position."""
        assert self.events is not None
        originals = {self.picks[position][0]: said for position, said in durations.items()}
        found = self.events.columns(originals, placeholders)
        found |= {i: filled_down(found[i]) for i in self.repeated if i in found}
        any_row = np.max([rows for _, rows in self.picks], axis=0)
        columns = {}
        for position in durations:
            original, rows = found[self.picks[position][0]], self.picks[position][1]
            columns[position] = replace(
                original,
                name=self.table.names[position],
                position=position,
                cells=[original.cells[row] if row >= 0 else "" for row in rows.tolist()],
                present=original.present[rows] & (rows >= 0),
                lines=original.lines[np.where(rows >= 0, rows, any_row)],
            )
        return columns


def by_customer(
    source: Source,
    names: Mapping[str, str],
    customer: int,
    event: int,
    time: tuple[int, ...],
    session: int | None,
) -> tuple[Source, dict[str, tuple[int, ...]], int | None]:
    """Return the table of customers, and the positions in it of each role and of the sessions.

    Parameters
    ----------
    source : Source
        The file of events.
    names : dict
        From each role, such as "arrival", to what the file calls that event.
    customer, event, time, session
        The positions of the file's columns. ``time`` may be a date's column and a time's column.
    """
    found = source.columns({customer: None, event: None})
    rows = _rows_of_events(found[customer], found[event], names)
    picks: list[tuple[int, Integers]] = []
    labels: list[str] = []
    positions = {}
    for role, name in names.items():
        positions[role] = tuple(range(len(picks), len(picks) + len(time)))
        picks += [(position, rows[role]) for position in time]
        labels += [f"date of {name}", name][-len(time) :]
    repeated = list(time[:-1])
    if session is not None:
        picks.append((session, np.max(list(rows.values()), axis=0)))
        labels.append(source.table.labels[session])
        repeated.append(session)
    table = Table(labels, header_line=0, kinds={}, width=len(labels))
    customers = _Customers(
        table,
        source.rows,
        source.is_workbook,
        source.decimal,
        source.likely_comma,
        events=source,
        picks=picks,
        repeated=repeated,
    )
    return customers, positions, None if session is None else len(picks) - 1


def _rows_of_events(
    customers: Column, events: Column, names: Mapping[str, str]
) -> dict[str, Integers]:
    """Return, for each role, the row that has each customer's event, or -1 if there is none."""
    texts = [as_text(cell).casefold() for cell in events.cells]
    role_of = {name.strip().casefold(): role for role, name in names.items()}
    _require_names(events, set(texts), names, role_of)
    used = [(row, role_of[text]) for row, text in enumerate(texts) if text in role_of]
    if used[0][1] != "arrival" and used[-1][1] == "arrival":
        used.reverse()  # The newest event is first.
    visits: list[dict[str, int]] = []
    latest: dict[str, dict[str, int]] = {}  # This maps each customer's id to their latest visit.
    for row, role in used:
        if not (who := as_text(customers.cells[row])):
            raise customers.fault(row, f"names no customer, in the column {customers.key!r}")
        # An id may be used again, as the number of a ticket is. A second arrival is a new visit.
        if who not in latest or (role == "arrival" and role in latest[who]):
            latest[who] = {}
            visits.append(latest[who])
        if role in latest[who]:
            raise events.fault(
                row,
                f"is a second such event for the customer {who!r}, after the one on "
                f"{events.place(latest[who][role])}. Keep the events of only one station, and "
                "delete any row that is repeated",
            )
        latest[who][role] = row
    return {role: np.array([visit.get(role, -1) for visit in visits]) for role in names}


def _require_names(
    events: Column, present: set[str], names: Mapping[str, str], role_of: Mapping[str, str]
) -> None:
    if len(role_of) < len(names):
        raise ValueError(f"each event needs a different name, but they are {dict(names)}")
    for text, role in role_of.items():
        if text not in present:
            listed = list(dict.fromkeys(as_text(cell)[:40] for cell in events.values))
            raise ValueError(
                f"no row has the event {names[role]!r} in the column {events.key!r}. The first "
                f"events in that column are {listed[:_MOST_LISTED]}"
            )
