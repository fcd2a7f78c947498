"""Turning a file with one event on each row into a table with one customer on each row."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coursekit._types import Integers
from coursekit.data._cells.column import Column, as_text, plain_label
from coursekit.data._columns.values import filled_down
from coursekit.data._tables.header import Table
from coursekit.data._tables.source import Source
from coursekit.data._times.sessions import by_label

_Event = tuple[int, int]  # This is a row, and its step in a visit. The arrival is step 0.

_MOST_LISTED = 12  # An error lists at most this many names of events.


@dataclass(frozen=True)
class _Customers(Source):
    """A table whose cells are picked from the rows of events, and keep their own line numbers."""

    events: Source | None = None
    # Each of our columns is picked from one column of the events. For each customer it has the
    # number of a row, or -1 if the customer has no such event.
    picks: Sequence[tuple[int, Integers]] = field(default_factory=list)
    repeated: Collection[int] = ()  # In these columns, an empty cell repeats the cell above.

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
    """Return the table of customers, the positions of its times, and that of its session labels.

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
    ids = list(map(as_text, found[customer].cells))
    # The same id in two sessions belongs to two different customers.
    sessions = [0] * len(ids) if session is None else by_label(session_labels(source, session))
    rows = _rows_of_events(
        found[customer], list(zip(sessions, ids, strict=True)), found[event], names
    )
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


def session_labels(source: Source, position: int) -> list[str]:
    """Return each row's label. An empty cell has the same label as the cell above it."""
    column = source.columns({position: None})[position]
    labels = list(map(as_text, column.cells))
    if labels and not labels[0]:
        raise column.fault(0, f"names no session, in the column {column.key!r}")
    for row, label in enumerate(labels):
        labels[row] = label or labels[row - 1]
    return labels


def _rows_of_events(
    customers: Column, keys: Sequence[tuple[int, str]], events: Column, names: Mapping[str, str]
) -> dict[str, Integers]:
    """Return, for each role, the row that has each visit's event, or -1 if there is none.

    ``keys`` has each row's session and id.
    """
    plain = {cell: plain_label(as_text(cell)) for cell in set(events.cells)}
    step_of = {plain_label(name): step for step, name in enumerate(names.values())}
    _require_names(events, set(plain.values()), names)
    of_customer: defaultdict[tuple[int, str], list[_Event]] = defaultdict(list)
    steps = [step_of.get(plain[cell]) for cell in events.cells]
    for row, step in enumerate(steps):
        if step is not None:
            if not keys[row][1]:
                raise customers.fault(row, f"names no customer, in the column {customers.key!r}")
            of_customer[keys[row]].append((row, step))

    histories = list(of_customer.values())
    runs_of_one_event = len(list(itertools.groupby(step for step in steps if step is not None)))
    if runs_of_one_event <= len(names):  # The file is sorted by event.
        histories = [_interleaved(history, events) for history in histories]
    # The newest event may be first. Reading a file in the wrong direction splits visits into
    # pieces, so we choose the direction that gives fewer visits.
    forwards = [visit for history in histories for visit in _visits(history)]
    backwards = [visit for history in histories for visit in _visits(history[::-1])]
    visits = backwards if len(backwards) < len(forwards) else forwards
    visits.sort(key=lambda visit: visit[min(visit)])
    _require_arrivals(visits, events)
    return {
        role: np.array([visit.get(step, -1) for visit in visits]) for step, role in enumerate(names)
    }


def _visits(history: list[_Event]) -> list[dict[int, int]]:
    """Divide one id's events into visits. A visit maps each of its steps to that step's row."""
    if len({step for _, step in history}) == len(history):  # The id is used only once.
        return [{step: row for row, step in history}]
    # This id is used for several visits. A new visit begins whenever the step does not increase.
    visits: list[dict[int, int]] = []
    for row, step in history:
        if not visits or step <= max(visits[-1]):
            visits.append({})
        visits[-1][step] = row
    return visits


def _interleaved(history: list[_Event], events: Column) -> list[_Event]:
    """Pair an id's first arrival with its first departure, and so on, in a file sorted by event."""
    steps = sorted({step for _, step in history})
    groups = [[event for event in history if event[1] == step] for step in steps]
    if len(set(map(len, groups))) > 1:
        raise events.fault(
            history[0][0],
            "has an id that is used for several visits, and one of those visits lacks an event. "
            "Sort the file by time, so that the events can be matched",
        )
    return [event for visit in zip(*groups, strict=True) for event in visit]


def _require_arrivals(visits: list[dict[int, int]], events: Column) -> None:
    lacking = [min(visit.values()) for visit in visits if 0 not in visit]
    if len(lacking) > max(1, len(visits) / 4):
        raise events.fault(
            lacking[0],
            f"has no arrival before it, and nor do {len(lacking) - 1:,} other events. If customers "
            "visit several stations, then keep the events of only one station",
        )


def _require_names(events: Column, present: set[str], names: Mapping[str, str]) -> None:
    if len(set(map(plain_label, names.values()))) < len(names):
        raise ValueError(f"each event needs a different name, but they are {dict(names)}")
    for name in names.values():
        if plain_label(name) not in present:
            listed = list(dict.fromkeys(as_text(cell)[:40] for cell in events.values))
            raise ValueError(
                f"no row has the event {name!r} in the column {events.key!r}. The first "
                f"events in that column are {listed[:_MOST_LISTED]}"
            )
