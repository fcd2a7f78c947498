"""One column of numbers from a file, as a spreadsheet or a person may have saved it."""

import itertools
import re
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.data import _files
from coursekit.data._dates import as_seconds
from coursekit.data._numbers import BadCell, as_numbers, marks_shown
from coursekit.data._table import MISSING, Row, Table, filled, find_table, kind_of
from coursekit.data._text import SAMPLE, Text

_SUMMARY = re.compile(
    r"(total|totaux|sum|somme|mean|average|moyenne|m[eé]diane?|min|max|[eé]cart|std)\b", re.I
)


@dataclass(frozen=True)
class _Source:
    table: Table
    rows: Iterable[Row]
    decimal: str | None  # the mark that the file as a whole shows
    likely_comma: bool  # it shows none, but semicolons go with decimal commas
    unit: str  # what its rows are called
    spaced: bool = False  # so that an empty cell leaves no trace


def _open(path: Any, column: Any, separator: Any, encoding: Any, sheet: Any) -> _Source:
    if separator is not None and not (isinstance(separator, str) and len(separator) == 1):
        raise ValueError(
            f"separator must be one character, such as ';'; got {_checks.shown(separator)}"
        )
    content = _files.load(path)
    if _files.is_workbook(content):
        rows = [
            row
            for row in enumerate(_files.sheet_rows(content, sheet), 1)
            if any(c != "" for c in row[1])
        ]
        sample = [(n, [_as_text(cell) for cell in cells]) for n, cells in rows[:SAMPLE]]
        return _Source(find_table(sample, [], column), rows, None, False, "row")  # type: ignore[arg-type]
    text = Text(_files.decoded(content, encoding))
    separator, table, first_rows = text.layout(separator, column)
    counts = marks_shown(
        cell for line, cells in first_rows if line > table.header_line for cell in cells
    )
    marks = [mark for mark, count in counts.items() if count]
    decimal = marks[0] if len(marks) == 1 else None
    return _Source(
        table,
        text.rows(separator),
        decimal,
        separator == ";" and not marks,
        "line",
        not separator.strip(" "),
    )


def _as_text(cell: Any) -> str:
    value = _files.plain(cell)
    return f"{value:.15g}" if isinstance(value, float) else value


def column_names(
    path: Any,
    *,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[str]:
    r"""Return the name of each column of a file; "" for one that has none. See `read_column`.

    Examples
    --------
    >>> column_names("Essai du 3 mai\nDurée;Taille\n1,5;20\n".encode("cp1252"))
    ['Durée', 'Taille']
    """
    return table_of(path, separator, encoding, sheet).labels


def table_of(path: Any, separator: Any = None, encoding: Any = None, sheet: Any = None) -> Table:
    """Return the layout of a file, without reading any column."""
    return _open(path, None, separator, encoding, sheet).table


def read_column(
    path: Any,
    column: str | int | None = None,
    *,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    durations: bool | str | None = None,
    missing: str = "error",
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Floats:
    r"""Read one column of a CSV, TSV, plain text or xlsx file. Dates become seconds from the first.

    The encoding, the separator, the header and the decimal mark are worked out from the file. Where
    it is ambiguous, the error names the argument that settles it.

    Parameters
    ----------
    path : str, Path or bytes
        The file or its content, of at most 200 MB; a workbook's limit is on its unpacked size.
    column : str or int, optional
        Its name, in any letter case, or its position from 0. It may be left out if only one column
        holds values.
    decimal : {".", ","}, optional
        The decimal mark, for a column such as 1,234 that does not show it.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    durations : {True, False, "m:s", "h:m"}, optional
        True reads 00:01:30 as 90 seconds, and not as a time of day. The last two do the same, and
        also say what 3:45 means.
    missing : {"error", "nan", "drop"}
        What to do with a cell that is empty, or says NA or the like. Empty rows are always skipped.
    separator, encoding, sheet : str, optional
        To overrule what is worked out. A space stands for any run of spaces. The sheet is by
        default the first that is not empty.

    Examples
    --------
    >>> read_column(b"Heure;Montant\n23:59:30;1 234,5\n00:00:15;8\n", "montant")
    array([1234.5,    8. ])
    >>> read_column(b"Heure;Montant\n23:59:30;1 234,5\n00:00:15;8\n", "heure")
    array([ 0., 45.])
    """
    if not (column is None or isinstance(column, str)):
        column = _checks.integer("column, unless it is a name,", column, low=0)
    _checks.one_of("missing", missing, ("error", "nan", "drop"))
    for name, value, options in [
        ("decimal", decimal, ".,"),
        ("dayfirst", dayfirst, (True, False)),
        ("durations", durations, (True, False, "m:s", "h:m")),
    ]:
        if value is not None:
            _checks.one_of(name, value, list(options))
    source = _open(path, column, separator, encoding, sheet)
    index = source.table.index(column)
    lines, cells = _cells(source, index)
    present = np.array([type(cell) is float or cell.lower() not in MISSING for cell in cells], bool)
    places, values = np.flatnonzero(present), np.full(len(cells), np.nan)
    try:
        values[places] = _values(
            list(itertools.compress(cells, present)), source, decimal, dayfirst, durations
        )
    except BadCell as error:
        i, fault = places[error.args[0]], error.args[1]
        raise ValueError(f"{source.unit} {lines[i]}: {str(cells[i])[:80]!r} {fault}") from None
    if missing == "error" and not present.all():
        i = int(present.argmin())
        raise ValueError(
            f"{source.unit} {lines[i]}: the value is missing ({cells[i]!r}), as are "
            f"{(~present).sum()} of {len(cells):,} in all. Say missing='drop' to leave them out, "
            "or missing='nan'"
        )
    if not present.any():
        raise ValueError("the column has no values")
    return values[places] if missing == "drop" else values


def _cells(source: _Source, index: int) -> tuple[list[int], list[Any]]:
    """Return the line and the content of each cell of a column, below the header."""
    table, lines, cells, last = source.table, [], [], deque[Row](maxlen=8)
    is_text, widest = source.unit == "line", len(table.names) or table.width
    trim = str.strip if is_text else _files.plain
    for line, row in source.rows:
        if line <= table.header_line:
            continue
        if is_text and len(row) != widest:
            _require_aligned(line, row, widest, source.spaced)
        lines.append(line)
        cells.append(trim(row[index]) if index < len(row) else "")
        last.append((line, row[:index]))
    labelled = [line for line, row in last if any(_SUMMARY.match(str(c).strip()) for c in row)]
    if 0 < len(labelled) < len(last):
        _checks.warn(f"{source.unit} {labelled[0]} looks like a summary, and was read as a value")
    return lines, cells


def _require_aligned(line: int, row: Sequence[str], width: int, spaced: bool) -> None:
    count = filled([cell.strip() for cell in row])
    if count > width or (spaced and count < width):
        raise ValueError(
            f"line {line} has {'more' if count > width else 'fewer'} cells than the {width} of the "
            f"table, so its columns may have slipped: {list(row[:12])}. Look for a missing cell, a "
            "unit, or a separator that is not in quotes"
        )


def _values(
    cells: list[Any], source: _Source, decimal: Any, dayfirst: Any, durations: Any
) -> Floats:
    kinds = [
        kind_of(cell) if isinstance(cell, str) else "number"
        for cell in cells[:: 1 + len(cells) // 100]
    ]
    if kinds.count("moment") > kinds.count("number"):
        return as_seconds(list(map(str, cells)), dayfirst, durations)
    if source.unit == "line":
        hinted = source.likely_comma and not any("." in cell for cell in cells)
        return as_numbers(cells, decimal, "," if hinted else source.decimal)
    # A workbook's own numbers need no reading, but some of its cells may have been typed as text.
    typed = [i for i, cell in enumerate(cells) if isinstance(cell, str)]
    values = np.array([0.0 if isinstance(cell, str) else cell for cell in cells])
    try:
        values[typed] = as_numbers([cells[i] for i in typed], decimal, None)
    except BadCell as error:
        raise BadCell(typed[error.args[0]], error.args[1]) from None
    return values
