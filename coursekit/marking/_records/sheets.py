"""Reading the lecturer's sheets, and writing sheets in which text stays text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from coursekit import _checks
from coursekit._files import write_whole
from coursekit.data import read_rows

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
_HARMLESS = re.compile(r"-|[+-]?\d+([.,]\d+)?")  # Moodle writes a dash for a date that it lacks


def read_sheet(path: Path) -> list[list[str]]:
    """Return the rows, padded to the same length."""
    return [row for _, row in read_numbered(path)]


def read_numbered(path: Path) -> list[tuple[int, list[str]]]:
    """Return each row with the line on which it begins. In a workbook, that is the row's number."""
    try:
        rows = read_rows(path)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    width = max(map(len, rows), default=0)
    numbered, line = [], 1
    for row in rows:
        cells = [_unquoted(cell.strip()) for cell in row]
        numbered.append((line, cells + [""] * (width - len(row))))
        line += 1 if path.suffix.lower() == ".xlsx" else 1 + "".join(row).count("\n")
    return numbered


def warn_of_other_formats(path: Path) -> None:
    """Warn if a spreadsheet has saved this CSV file in its own format, which we do not read."""
    for suffix in (".xlsx", ".xls", ".ods", ".numbers"):
        if (other := path.with_suffix(suffix)).exists():
            _checks.warn(f"{other} is not read: save it as CSV, over {path.name}")


def _unquoted(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def as_sheet(rows: Iterable[Iterable[object]]) -> bytes:
    """Return a CSV file. It starts with a byte order mark, without which Excel garbles accents."""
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
