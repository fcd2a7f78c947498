"""From a file to its text, or to the rows of a workbook's sheet."""

import codecs
import datetime
import io
import os
import re
import stat
import zipfile
import zlib
from typing import Any

from coursekit import _checks

MOST_BYTES = 200 * 10**6  # of a file, and of a workbook once it is unpacked
_MOST_CELLS = 30 * 10**6  # in the rectangle from A1 to the farthest cell
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAVE_AS = "save it as CSV or as xlsx, with no password"


def load(path: Any) -> bytes:
    """Return the content of a file, or the bytes that are given in its place."""
    if isinstance(path, bytes | memoryview):
        _require_small("the file", len(path))
        return bytes(path)
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, or its bytes; got {_checks.shown(path)}")
    name = os.path.expanduser(path)
    status = os.stat(name)
    if not stat.S_ISREG(status.st_mode):  # a device or a pipe might never end
        raise ValueError(f"path must be an ordinary file, and {name} is not")
    _require_small(name, status.st_size)
    with open(name, "rb") as file:
        return file.read()


def _require_small(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"{name} has {size / 1e6:,.0f} MB, over the limit of {MOST_BYTES // 10**6} MB: keep "
            "only the columns that you need, or a part of the rows"
        )


def is_workbook(content: bytes) -> bool:
    """Tell a workbook by its content, whatever the file is called."""
    return content.startswith(b"PK\x03\x04")


def decoded(content: bytes, encoding: str | None) -> str:
    """Return the text of a file, with every kind of line ending made into a newline."""
    name = encoding or _detected(content)
    try:
        text = content.decode(name)
    except LookupError:
        raise ValueError(f"encoding is {name!r}, which is not known; try 'cp1252'") from None
    except UnicodeError as error:
        if encoding or name != "utf-8":
            raise ValueError(f"the file is not in {name}: {error}; set encoding=") from None
        text = content.decode(name, errors="replace")
        damaged = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) <= 2 * damaged:  # more than a stray byte
            text = content.decode("cp1252", errors="replace")  # as Windows writes in western Europe
    if "\0" in text:
        raise ValueError(f"the file is not text, and may be an old .xls workbook: {_SAVE_AS}")
    return re.sub("\r*\n|[\r\x85\u2028]", "\n", text.replace("\ufeff", "").rstrip("\x1a"))


def _detected(content: bytes) -> str:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[0:400:2], content[1:400:2]
    for name, high, low in [("utf-16-le", odd, even), ("utf-16-be", even, odd)]:
        if high.count(0) > len(high) / 2 and 0 not in low:
            return name
    return "utf-8"


def sheet_rows(content: bytes, sheet: str | None) -> list[list[Any]]:
    """Return the rows of a sheet, by default the first that is not empty, as floats and text."""
    from python_calamine import CalamineError, CalamineWorkbook  # slow to load

    try:
        _require_safe_to_open(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None:
            _checks.one_of("sheet", sheet, book.sheet_names)
        sheets = (book.get_sheet_by_name(name) for name in ([sheet] if sheet else book.sheet_names))
        rows: list[Any] = next((s.to_python(skip_empty_area=False) for s in sheets if s.height), [])
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise ValueError(f"the workbook cannot be read ({error}): {_SAVE_AS}") from None
    return rows


def _require_safe_to_open(content: bytes) -> None:
    """Refuse a small file that would fill the memory once it was opened."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError(f"the file is an archive, but not an xlsx workbook: {_SAVE_AS}")
        _require_small(
            "the workbook, unpacked,", sum(item.file_size for item in archive.infolist())
        )
        for item in archive.infolist():
            if b"sheetData" in (xml := archive.read(item)):
                _require_compact(xml)


def _require_compact(xml: bytes) -> None:
    letters = set(re.findall(rb"""r=["']([A-Za-z]+)\d""", xml)) or {b"A"}
    widest = max(letters, key=lambda name: (len(name), name.upper())).upper()[:9]
    columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(widest)))
    rows = max(map(int, re.findall(rb"""r=["'][A-Za-z]*(\d{1,18})""", xml)), default=0)
    if rows * columns > _MOST_CELLS:
        raise ValueError(
            f"a sheet spreads over {rows:,} rows and {columns:,} columns, and the limit is "
            f"{_MOST_CELLS:,} cells: delete any stray cell far from the data"
        )


def plain(cell: Any) -> str | float:
    """Return a workbook's cell as a float if it is a number, and otherwise as text."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    return float(cell) if type(cell) in (int, float) else str(cell).strip()
