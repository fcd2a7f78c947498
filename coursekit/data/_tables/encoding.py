"""Finding the encoding of a file, and turning its bytes into text."""

from __future__ import annotations

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
SAVE_AS = "save it as CSV or as xlsx, with no password"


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
        if len(text) - len(text.encode("ascii", "ignore")) <= 2 * damaged:
            # At least half of the characters outside ASCII are damaged, so this is not UTF-8.
            # We use the encoding that Windows writes in western Europe.
            text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError(f"the file is not text, and may be an old .xls workbook: {SAVE_AS}")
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
