"""Reading one sheet of an xlsx workbook. Each cell becomes a float or a text."""

from __future__ import annotations

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree

from coursekit import _checks
from coursekit._files import require_small
from coursekit.data._cells.column import Cell
from coursekit.data._tables.encoding import SAVE_AS

_MOST_CELLS = 30 * 10**6  # This counts the whole rectangle from A1 to the farthest cell.
_DAY_ZERO = datetime.datetime(1899, 12, 31)  # a time of day is a fraction of this day
_MINUTE, _HOUR = datetime.timedelta(minutes=1), datetime.timedelta(hours=1)


def is_workbook(content: bytes) -> bool:
    """Tell a workbook by its content, whatever the file is called."""
    return content.startswith(b"PK\x03\x04")


def sheet_rows(content: bytes, sheet: str | None) -> tuple[list[list[Cell]], list[str]]:
    """Return the rows of a sheet, by default the first visible one with any, and the others."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum  # slow to load

    damage = CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _require_safe_to_open(archive)
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            if sheet is not None:
                _checks.one_of("sheet", sheet, book.sheet_names)
            shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            for name in [sheet] if sheet else shown:
                rows: list[list[Cell]] = book.get_sheet_by_name(name).to_python(False)
                _put_back(rows, _failed_cells(_sheet_xml(archive, name)))
                if rows:
                    return rows, [other for other in shown if other != name]
    except (*damage, RuntimeError, EOFError, KeyError) as error:
        raise ValueError(f"the workbook cannot be read ({error}): {SAVE_AS}") from None
    return [], []


def _require_safe_to_open(archive: zipfile.ZipFile) -> None:
    """Refuse a small file that would fill the memory once it was opened."""
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError(f"the file is an archive, but not an xlsx workbook: {SAVE_AS}")
    require_small("the workbook, unpacked,", sum(item.file_size for item in archive.infolist()))
    for item in archive.infolist():
        if b"sheetData" in (xml := archive.read(item)):
            _require_compact(xml)


def _require_compact(xml: bytes) -> None:
    letters = set(re.findall(rb"""r=["']([A-Za-z]+)\d""", xml)) or {b"A"}
    columns = max(_column_number(name[:9].decode()) for name in letters)
    rows = max(map(int, re.findall(rb"""r=["'][A-Za-z]*(\d{1,18})""", xml)), default=0)
    if rows * columns > _MOST_CELLS:
        raise ValueError(
            f"a sheet spreads over {rows:,} rows and {columns:,} columns, and the limit is "
            f"{_MOST_CELLS:,} cells: delete any stray cell far from the data"
        )


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters.upper())))


def column_letters(index: int) -> str:
    """Return A for 0, Z for 25, AA for 26, and so on."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(65 + last)


def _sheet_xml(archive: zipfile.ZipFile, name: str) -> bytes:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{part}"))
        for part in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    sheet = {entry.get("name"): entry for entry in book.iterfind(".//{*}sheet")}[name]
    link = {key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]
    target = {entry.get("Id"): entry.attrib["Target"] for entry in links}[link]
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _failed_cells(xml: bytes) -> Iterator[tuple[str, str]]:
    """Yield the place and the text of errors, and of formulas that were never worked out."""
    if not re.search(rb"""t=["']e["']|<(\w+:)?f[ >/]""", xml):
        return
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            for cell in element:
                value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
                if cell.get("t") == "e":
                    yield cell.attrib["r"], value or "#ERROR!"
                elif formula is not None and not value and cell.get("t") != "str":
                    yield cell.attrib["r"], f"={formula}"
            element.clear()


def _put_back(rows: list[list[Cell]], cells: Iterator[tuple[str, str]]) -> None:
    """Calamine gives these cells as empty, and so a row of one of them would vanish."""
    for place, text in cells:
        letters = place.rstrip("0123456789")
        row, column = int(place[len(letters) :]), _column_number(letters)
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [""] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = text


def plain(cell: Cell) -> str | float:
    """Return a workbook's cell as a float if it is a number, and otherwise as text."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    return float(cell) if type(cell) in (int, float) else str(cell).replace("\0", "").strip()


def as_typed(cells: Sequence[Cell], durations: bool | str | None) -> list[str | float]:
    """Return a column with its times as they were typed, which is how a CSV file would have them.

    A spreadsheet takes 1:23 for hours and minutes, and a time past midnight for a day in 1900.
    """
    spans = {i: span for i, cell in enumerate(cells) if (span := _since_zero(cell)) is not None}
    kinds, column = {type(cells[i]) for i in spans}, list(map(plain, cells))
    has_hours = any(span >= _HOUR for span in spans.values())
    if kinds <= {datetime.timedelta} and not (durations == "m:s" and has_hours):
        return column
    short = durations is not True and sum(not s % _MINUTE for s in spans.values()) > len(spans) / 2
    if short and durations == "m:s" and not has_hours:
        _checks.warn("0:45 was read as 45 seconds; if the cell shows 45:00, say durations=True")
    dated = bool(kinds - {datetime.time, datetime.timedelta}) and not durations
    for i, span in spans.items():
        hours, rest = divmod(span, _HOUR)
        text = f"{hours}{(_DAY_ZERO + rest).time().isoformat()[2:]}"
        column[i] = str(_DAY_ZERO + span) if dated else text.removesuffix(":00" if short else "")
    return column


def _since_zero(cell: Cell) -> datetime.timedelta | None:
    if isinstance(cell, datetime.timedelta):
        return cell
    if isinstance(cell, datetime.time):
        return datetime.datetime.combine(_DAY_ZERO, cell) - _DAY_ZERO
    if isinstance(cell, datetime.date) and cell.year <= 1900:
        return datetime.datetime.fromisoformat(cell.isoformat()) - _DAY_ZERO
    return None
