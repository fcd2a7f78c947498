"""Numbers as people write them, with either decimal mark and with separators of thousands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from coursekit._types import Floats

# These characters may separate thousands: spaces, as in 1 000, and apostrophes, as in 1'000.
_GAPS = " \u00a0\u202f\u2009'\u2019"
_OTHER = {".": ",", ",": "."}
_EXPONENT = r"(?:[eE][+-]?\d+)?"


def _pattern(decimal: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{_GAPS}{_OTHER[decimal]}]\d{{3}})+|\d+)"
    return re.compile(rf"[+\-−]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+){_EXPONENT}", re.ASCII)


_NUMBER = {decimal: _pattern(decimal) for decimal in ".,"}
_AS_PYTHON = {
    decimal: str.maketrans({decimal: ".", "−": "-"} | dict.fromkeys(_GAPS + _OTHER[decimal]))
    for decimal in ".,"
}


class BadCell(Exception):
    """A cell cannot be read. The arguments are its index in the column, and what is wrong."""


def is_number(text: str) -> bool:
    """Tell whether the text is a number under either decimal mark."""
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def marks_shown(cells: Iterable[str]) -> dict[str, int]:
    """Count the cells that can be read with one decimal mark only. 1,234 shows nothing."""
    counts = dict.fromkeys(".,", 0)
    for text in cells:
        dot, comma = (_NUMBER[decimal].fullmatch(text) for decimal in ".,")
        if bool(dot) != bool(comma):
            counts["." if dot else ","] += 1
            if max(counts.values()) == 50:
                break
    return counts


def as_numbers(cells: Sequence[str], decimal: str | None, elsewhere: str | None) -> Floats:
    """Return the numbers in a column.

    If ``decimal`` is not given, the column's own cells decide it; failing that ``elsewhere``, the
    mark that the rest of the file points to.
    """
    decimal = decimal or _decided(cells, elsewhere)
    matches = _NUMBER[decimal].fullmatch
    if not all(map(matches, cells)):
        i = next(i for i, text in enumerate(cells) if not matches(text))
        mixed = f" with {decimal!r} as the decimal mark; set decimal=" * is_number(cells[i])
        raise BadCell(i, f"is not a number{mixed}")
    numbers = np.array("\n".join(cells).translate(_AS_PYTHON[decimal]).split(), dtype=float)
    if not np.isfinite(numbers).all():
        raise BadCell(int(np.isfinite(numbers).argmin()), "is too large a number")
    return numbers


def _decided(cells: Sequence[str], elsewhere: str | None) -> str:
    marked = [text for text in cells if "," in text or "." in text]
    counts = marks_shown(marked)
    if any(counts.values()):
        return max(counts, key=counts.__getitem__)
    doubtful = [text for text in marked if is_number(text)]
    with_comma = [text for text in doubtful if "," in text]
    if with_comma and elsewhere and len(with_comma) == len(doubtful):
        return elsewhere
    if with_comma or (doubtful and elsewhere == ","):
        text = (with_comma or doubtful)[0]
        raise BadCell(
            cells.index(text),
            f"is ambiguous: it may be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}. Say "
            "decimal=',' or decimal='.', to name the decimal mark",
        )
    return "."
