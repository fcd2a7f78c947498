"""What a column holds: numbers, numbers with a unit, or dates and times."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping, Sequence

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.data._cells import time_formats
from coursekit.data._cells.column import Column, as_text
from coursekit.data._cells.moments import Times, read_times, shapes_of
from coursekit.data._cells.numbers import BadCell, as_numbers
from coursekit.data._cells.units import are_lengths_of_time, without_units
from coursekit.data._tables.header import VALUED, kind_of
from coursekit.data._tables.source import Source
from coursekit.data._times.clock_or_duration import EVENT_NAMES

_ORDER_OF_A_PAIR = "You gave a pair of columns, and the order in a pair is (date, time)"
_TIME_NAME = re.compile(r"time|date|heure|when", re.I)


def kind_of_column(column: Column) -> str:
    """Return "number", "moment" or "quantity", by a hundred cells from all over it."""
    sample = column.values[:: 1 + len(column.values) // 100]
    kinds = [kind_of(cell) if isinstance(cell, str) else "number" for cell in sample]
    if kinds.count("number") >= kinds.count("moment") + kinds.count("quantity"):
        return "number"
    # 2 h and 0:02:23 may be times of day, but not beside 45 min or 1 day, 0:02:23.
    shapes = list(dict.fromkeys(shapes_of(list(map(as_text, column.values)))))[:1000]
    has_units = any(kind_of(shape) == "quantity" for shape in shapes)
    dated = any(re.search("00[-/.]|0000", shape) for shape in shapes[:1])
    return "quantity" if has_units and not dated else max(VALUED[1:], key=kinds.count)


@dataclasses.dataclass(frozen=True)
class Reader:
    """Reads the columns of one file."""

    source: Source
    decimal: str | None
    dayfirst: bool | None
    spellings: Mapping[int, str | None]  # This has the value of the option `times` for each column.

    def numbers(self, cells: Sequence[str | float]) -> Floats:
        """Read numbers. A workbook's own need no reading, but some may have been typed as text."""
        texts = [cell for cell in cells if isinstance(cell, str)]
        hinted = self.source.likely_comma and not any("." in text for text in texts)
        mark = "," if hinted else self.source.decimal
        if len(texts) == len(cells):
            return as_numbers(texts, self.decimal, mark)
        typed = [i for i, cell in enumerate(cells) if isinstance(cell, str)]
        values = np.array([0.0 if isinstance(cell, str) else cell for cell in cells])
        try:
            values[typed] = as_numbers(texts, self.decimal, mark)
        except BadCell as error:
            raise BadCell(typed[error.args[0]], error.args[1]) from None
        return values

    def read(self, column: Column) -> Floats | Times:
        """Return a number for each row, or the fields of each row's time."""
        kind, spelling = kind_of_column(column), self.spellings[column.position]
        with column.locating():
            if kind == "number" and spelling not in time_formats.LEAST:
                return column.in_rows(self.numbers(column.values))
            texts = list(map(as_text, column.values))
            if kind == "quantity":
                return column.in_rows(without_units(texts, self.numbers))
            if spelling not in time_formats.LEAST and self.dayfirst is None:
                spelling = time_formats.dotted_spelling(texts)
            if spelling == "days" and kind == "number":
                texts = time_formats.from_day_numbers(self.numbers(column.values))
            elif spelling in ("hhmm", "hhmmss", "yyyymmdd"):
                texts = time_formats.all_respelt(texts, spelling)
        return read_times(column, texts)

    def joined(self, date: Column, time: Column) -> Times:
        """Return the days of one column with the clock of another."""
        # A column that is known to hold days needs no question about its numbers or its dots.
        first = as_text(date.values[0])
        compact = "yyyymmdd" if re.fullmatch(r"\d{8}", first) else None
        spelling = compact or ("days" if re.fullmatch(r"\d{5}", first) else None)
        if kind_of(first) == "text":
            raise date.fault(
                date.first,
                f"is not a date. {_ORDER_OF_A_PAIR}. If this column names the days of a "
                f"queue's log, use read_log with session={date.key!r}",
            )
        as_days = dataclasses.replace(self, dayfirst=True, spellings={date.position: spelling})
        day, clock = as_days.read(date), self.read(time)
        if not (isinstance(day, Times) and day.days):
            raise date.fault(date.first, f"has no date. {_ORDER_OF_A_PAIR}")
        if not (isinstance(clock, Times) and clock.has_clock):
            raise time.fault(
                time.first,
                f"does not look like a time of day. {_ORDER_OF_A_PAIR}. If this column does hold "
                "times of day, say how it is written, with times=",
            )
        both = np.where(date.present, clock.clock, np.nan)
        return dataclasses.replace(clock, days=day.days, clock=both, within_hour=False)


def with_colons(column: Column, *, dotted_too: bool) -> Column:
    """Write 45 as 0:45 among lengths like 1:10; and, if all are so written, 1.30 as 1:30."""
    texts = list(map(as_text, column.cells))
    if any(":" in text for text in texts):
        cells = [f"0:{text:0>2}" if re.fullmatch(r"[0-5]?\d", text) else text for text in texts]
    elif dotted_too and any(re.search("[.,]", text) for text in texts):
        found = [re.fullmatch(r"(\d+)(?:[.,](\d\d?))?", text) for text in texts]
        cells = [
            f"{match[1]}:{match[2] or '':0<2}" if match else text
            for match, text in zip(found, texts, strict=True)
        ]
    else:
        return column
    return dataclasses.replace(column, cells=cells)


def as_lengths_of_time(column: Column) -> Column:
    """Write 4m as 4min, in a column that is known to hold lengths of time. Refuse other units."""
    if kind_of_column(column) != "quantity" or are_lengths_of_time(
        list(map(as_text, column.values))
    ):
        return column
    if not re.fullmatch(r"[\d.,]+\s?m", as_text(column.values[0]), re.IGNORECASE):
        raise column.fault(column.first, "has a unit that is not a unit of time")
    cells = [re.sub("[mM]$", "min", as_text(cell)) for cell in column.cells]
    return dataclasses.replace(column, cells=cells)


def filled_down(dates: Column) -> Column:
    """Repeat each date in the empty cells below it, if each date is written only once a day."""
    empty = dates.cells.count("")
    is_each_once = empty >= max(2, len(dates.cells) / 3) and len(set(dates.values)) == len(
        dates.values
    )
    if not dates.present[0] or not (empty > len(dates.cells) / 2 or is_each_once):
        return dates
    rows = np.arange(len(dates.cells))
    above = np.maximum.accumulate(np.where([cell != "" for cell in dates.cells], rows, 0))
    cells = [dates.cells[row] for row in above]
    return dataclasses.replace(dates, cells=cells, present=dates.present[above])


def too_small(spelling: str, columns: Sequence[Column], asked: Sequence[Column]) -> list[int]:
    """Return the positions of small numbers beside the times, which a spelling is not meant for."""

    def digits(cell: str | float) -> int:
        return len(re.split("[.,]", as_text(cell))[0])

    least = len(str(time_formats.LEAST.get(spelling, "")))
    numbers = (column for column in columns if kind_of_column(column) == "number")
    small = [column.position for column in numbers if max(map(digits, column.values)) < least]
    return small if len(small) < len(asked) else []


def warn_if_times(column: Column, numbers: Floats, surely: bool) -> None:
    """Point out numbers that look like times, in a column that is named, or known, to hold some."""
    if surely or any(p.search(column.name) for p in [_TIME_NAME, *EVENT_NAMES.values()]):
        cells = list(map(as_text, column.values[:1000]))
        if spelling := time_formats.likely_spelling(cells, numbers[column.present][:1000]):
            said = f"was read as a plain number. If it is a time, say times={spelling!r}"
            _checks.warn(column.remark(column.first, said))
