"""Reading the lecturer's sheets, and writing sheets whose text cannot run as a formula."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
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


def require_distinct_titles(header: Sequence[str], where: str) -> None:
    """Raise an error if two columns have the same title, because either might be the right one."""
    for title, count in Counter(title.casefold() for title in header if title).items():
        if count > 1:
            raise ValueError(f"{where} has {count} columns with the title {title!r}: rename one")


def warn_of_unread_copies(path: Path, read: Collection[Path]) -> None:
    """Warn of each file that looks like another version of this sheet, and is not read."""
    for other in sorted(path.parent.glob(f"{path.stem}*")):
        if other in read:
            continue
        if other.suffix.lower() == ".csv":
            _checks.warn(f"{other} is not read. Copy its rows into {path.name}, and remove it.")
        elif other.suffix.lower() in (".xlsx", ".xls", ".ods", ".numbers"):
            _checks.warn(f"{other} is not read. Save it as CSV, in place of the original sheet.")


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
