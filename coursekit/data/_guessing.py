"""A first guess at what each column of a file is for, to be shown to someone who can correct it."""

from __future__ import annotations

from dataclasses import dataclass, field

from coursekit._display import Result
from coursekit._files import PathOrBytes
from coursekit.data._cells.moments import has_clock
from coursekit.data._cells.units import are_lengths_of_time
from coursekit.data._tables.source import open_source
from coursekit.data._times.clock_or_duration import EVENT_NAMES

_SHORTEST_WITH_DATE = len("2024-03-04 09:02")


@dataclass(frozen=True, repr=False)
class ColumnGuess(Result):
    """The likely use of a file's columns, by their positions from 0.

    Attributes
    ----------
    names : list of str
        Of all the columns.
    values : int
        The last column that holds values.
    is_log : bool
        Whether it looks like the log of a queue.
    arrival, start, end : int
        Chosen by their names, or else by their order.
    date : int or None
        A column of dates, if the times have none of their own.
    in_seconds : tuple of int
        The columns that are read as seconds, because they hold dates, times or lengths of time.
    """

    names: list[str]
    values: int
    is_log: bool
    arrival: int
    start: int
    end: int
    date: int | None
    in_seconds: tuple[int, ...] = field(default=(), repr=False)


def guess_columns(path: PathOrBytes) -> ColumnGuess:
    r"""Suggest which columns to read, as `explore.own_file` does. The readers never guess this.

    Examples
    --------
    >>> guess_columns(b"id,out,in,called\n1,9:09,9:00,9:02\n2,9:15,9:04,9:09\n")
    ColumnGuess(names=['id', 'out', 'in', 'called'], values=3, is_log=True, arrival=2, start=3,
                end=1, date=None)
    """
    source = open_source(path)
    table = source.table
    valued = [i for i in table.kinds if i < len(table.labels)]
    moments = [i for i in valued if table.kinds[i] == "moment"]
    clocks = [i for i in moments if any(map(has_clock, source.first_cells(i)))]
    named = [
        next((i for i in clocks or valued if pattern.search(table.labels[i])), None)
        for pattern in EVENT_NAMES.values()
    ]
    events = list(dict.fromkeys(i for i in named if i is not None))
    is_log = len(events) == 3 or len(clocks) >= 3
    arrival, start, end, *_ = (
        events if len(events) == 3 else [*(clocks if is_log else valued), 0, 0, 0]
    )
    days = [i for i in moments if i not in clocks and clocks]
    undated = all(len(cell) < _SHORTEST_WITH_DATE for i in clocks for cell in source.first_cells(i))
    date = days[0] if days and undated else None
    timed = tuple(
        i
        for i in valued
        if i in moments or source.has_elapsed_times(i) or are_lengths_of_time(source.first_cells(i))
    )
    last = max(valued, default=0)
    return ColumnGuess(table.labels, last, is_log, arrival, start, end, date, timed)
