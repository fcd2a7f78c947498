"""An open file: its layout, and the cells of the columns that are asked for."""

from __future__ import annotations

import datetime
import itertools
import re
from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from coursekit import _checks, _files
from coursekit.data._cells.column import Cell, Column, as_text
from coursekit.data._cells.numbers import marks_shown
from coursekit.data._tables import workbook
from coursekit.data._tables.encoding import decoded
from coursekit.data._tables.header import MISSING, Row, Table, filled, find_table
from coursekit.data._tables.separators import SAMPLE, Text

_SUMMARY = re.compile(
    r"(total|totaux|sum|somme|mean|average|moyenne|m[eé]diane?|min|max|[eé]cart|std)\b", re.I
)
_MIDNIGHTS = {"0:00", "00:00", "0:00:00", "00:00:00"}


@dataclass(frozen=True)
class Source:
    """A file whose layout is known."""

    table: Table
    rows: Callable[[], Iterable[Row]]
    is_workbook: bool = False
    decimal: str | None = None  # This is the decimal mark, if the file as a whole shows one.
    # The file shows no decimal mark, but its semicolons suggest decimal commas.
    likely_comma: bool = False
    spaced: bool = False  # Spaces separate the cells, so an empty cell cannot be seen.

    def columns(
        self, durations: Mapping[int, bool | str | None], placeholders: Collection[str] = ()
    ) -> dict[int, Column]:
        """Return columns by position. A workbook's times depend on what `durations` says."""
        positions, absent = list(durations), MISSING | {text.lower() for text in placeholders}
        absent |= _MIDNIGHTS if absent & _MIDNIGHTS else set()
        lines, all_cells = self._cells(positions)
        columns, labels = {}, self.table.labels
        for i, position in enumerate(positions):
            raw = all_cells[i :: len(positions)]
            if self.is_workbook:
                cells: list[Cell] = workbook.as_typed(raw, durations[position])
                texts, letters = list(map(as_text, cells)), workbook.column_letters(position)
            else:
                cells = texts = list(map(str.strip, raw))
                letters = ""
            present = np.array([text.lower() not in absent for text in texts], bool)
            name = labels[position] if position < len(labels) else ""
            columns[position] = Column(name, position, cells, present, np.array(lines), letters)
        return columns

    def first_cells(self, position: int) -> list[str]:
        """Return the text of a few cells from the top of a column."""
        return [as_text(workbook.plain(cell)) for cell in self._top(position)]

    def has_elapsed_times(self, position: int) -> bool:
        """Tell whether a workbook has formatted this column as elapsed time, such as [h]:mm:ss."""
        return any(isinstance(cell, datetime.timedelta) for cell in self._top(position))

    def _top(self, position: int) -> list[Cell]:
        body = (row for line, row in self.rows() if line > self.table.header_line)
        rows = itertools.islice(body, 10)
        return [row[position] for row in rows if position < len(row)]

    def _cells(self, positions: list[int]) -> tuple[list[int], list[Cell]]:
        """Return the line of each row below the header, and its cells, one row after another."""
        lines, cells, last = [], list[Cell](), deque[Row](maxlen=8)
        width, needed = len(self.table.names) or self.table.width, max(positions) + 1
        for line, row in self.rows():
            if line <= self.table.header_line:
                continue
            if len(row) != width and not self.is_workbook:
                _require_aligned(line, row, width, self.spaced)
            if len(row) < needed:
                row = [*row, *[""] * needed]
            lines.append(line)
            cells += map(row.__getitem__, positions)
            last.append((line, row))
        before = [(line, map(str, row[: needed - 1])) for line, row in last]
        labelled = [line for line, row in before if any(_SUMMARY.match(c.strip()) for c in row)]
        if 0 < len(labelled) < len(last):
            place = f"{'row' if self.is_workbook else 'line'} {labelled[0]}"
            _checks.warn(f"{place} looks like a summary, and was read as a value")
        return lines, cells


def _require_aligned(line: int, row: Sequence[str], width: int, spaced: bool) -> None:
    count = filled([cell.strip() for cell in row])
    if count > width or (spaced and count < width):
        raise ValueError(
            f"line {line} has {'more' if count > width else 'fewer'} cells than the {width} of the "
            f"table, so its columns may have slipped: {list(row[:12])}. Look for a missing cell, a "
            "unit, or a separator that is not in quotes"
        )


def open_source(
    path: _files.PathOrBytes,
    column: str | int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Source:
    """Work out the layout of a file. The name of a column helps to find its header."""
    if separator is not None and not (isinstance(separator, str) and len(separator) == 1):
        raise ValueError(
            f"separator must be one character, such as ';'; got {_checks.shown(separator)}"
        )
    content = _files.load(path)
    if workbook.is_workbook(content):
        every_row, others = workbook.sheet_rows(content, sheet)
        rows = [
            (n, cells) for n, cells in enumerate(every_row, 1) if any(cell != "" for cell in cells)
        ]
        sample: list[Row] = [
            (n, [as_text(workbook.plain(cell)) for cell in cells]) for n, cells in rows[:SAMPLE]
        ]
        table = replace(find_table(sample, [], column), other_sheets=tuple(others))
        return Source(table, lambda: rows, is_workbook=True)
    text = Text(decoded(content, encoding))
    separator, table, first_rows = text.layout(separator, column)
    counts = marks_shown(
        cell for line, cells in first_rows if line > table.header_line for cell in cells
    )
    marks = [mark for mark, count in counts.items() if count]
    return Source(
        table,
        partial(text.rows, separator),
        decimal=marks[0] if len(marks) == 1 else None,
        likely_comma=separator == ";" and not marks,
        spaced=not separator.strip(" "),
    )
