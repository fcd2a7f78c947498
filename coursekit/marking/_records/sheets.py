"""Reading the instructor's sheets, and writing sheets in which text stays text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from coursekit._files import write_whole
from coursekit.data import read_rows

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
_HARMLESS = re.compile(r"-|[+-]?\d+([.,]\d+)?")  # Moodle writes a dash for a date that it lacks


def read_sheet(path: Path) -> list[list[str]]:
    """Return the rows, all of one length. Empty ones are kept, so that rows can be counted."""
    try:
        rows = read_rows(path)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    width = max(map(len, rows), default=0)
    return [[_unquoted(cell.strip()) for cell in row] + [""] * (width - len(row)) for row in rows]


def _unquoted(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def as_sheet(rows: Iterable[Iterable[object]]) -> bytes:
    """Return a CSV file. Its mark of UTF-8 is for Excel, which would otherwise garble accents."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def write_sheet(path: Path, rows: Iterable[Iterable[object]]) -> None:
    """Write a CSV file."""
    write_whole(path, as_sheet(rows))


def _as_cell(value: object) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    if value is None or isinstance(value, float):
        return "" if value is None else f"{round(value, 2):g}"
    text = str(value).replace("\0", "")
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def as_mark(text: str) -> float | None:
    """Return the number in a cell, written with a point or a comma, or else None."""
    is_number = re.fullmatch(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+", text)
    return float(text.replace(",", ".")) if is_number else None
