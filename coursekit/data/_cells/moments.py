"""Cutting dates and clock times into their fields.

Cells that differ only in their digits have the same *shape*, and so their fields are in the same
places. The pattern is matched once for each shape, and NumPy reads the digits of all its cells.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from coursekit._types import Booleans, Floats, Integers
from coursekit.data._cells.column import Column
from coursekit.data._cells.days import Days, is_day
from coursekit.data._cells.numbers import BadCell

HOUR, DAY = 3600, 86_400
# A text such as 12.05.10 may be a time or a date.
DOTTED = re.compile(r"([01]?\d|2[0-4])\.([0-5]\d)\.([0-5]\d)")
_LONGEST = 60  # A text with more characters than this is not a date.
_MOMENT = re.compile(
    r"\[?(?:(?P<day>.*?\d)\.?(?:T|,? +(?:à |at |- )?|_|(?<=/\d{4}):))??"
    r"(?P<hour>\d{1,3}(?=:)|\d{1,2})(?::(?=\d)| ?h ?)(?P<minute>\d\d)?"
    r"(?:(?::| ?m(?:in)? ?)(?P<second>\d\d)| ?min)?"
    r"(?:[.,](?P<fraction>\d+))?(?: ?s)?(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?:utc|gmt)?(?P<offset>[+-]\d{4}|[+-]\d\d(?::\d\d)?|(?<=[ct])[+-]\d(?::\d\d)?))?"
    r"(?: ?\(?(?P<zone>z|utc|gmt|(?-i:[A-Z]{2,4}T|MES?Z|MSK))\)?)?(?P<year> \d{4})?\]?",
    re.IGNORECASE | re.ASCII,
)
_AS_SHAPE = str.maketrans("123456789", "0" * 9)
# Hours ahead of UTC. Names that several zones share, such as IST, are left out.
_ZONES = {
    name: hours
    for hours, names in {
        **{0: "Z UTC GMT WET", 1: "CET MEZ WEST BST", 2: "CEST MESZ EET", 3: "EEST MSK"},
        **{-4: "EDT", -5: "EST CDT", -6: "CST MDT", -7: "MST PDT", -8: "PST"},
        **{9: "JST", 10: "AEST", 11: "AEDT", 12: "NZST", 13: "NZDT"},
    }.items()
    for name in names.split()
}


@dataclass(frozen=True)
class Times:
    """A column of dates or clock times, with an entry for each row; NaN where one is missing."""

    column: Column
    days: Days | None
    clock: Floats  # These are the whole seconds since midnight, as they were written.
    fraction: Floats  # The fractions of a second are kept apart, so that no digit is lost.
    offset: Floats  # This says how many seconds each time is ahead of UTC.
    two_fields: Booleans  # This is True for a time such as 3:45, whose 3 may be hours or minutes.
    marked: Booleans  # This is True for a time that has AM or PM.
    has_clock: bool
    has_zone: bool
    within_hour: bool  # This is True for a spreadsheet's format mm:ss.0, which hides the hours.

    @property
    def is_certain(self) -> bool:
        """Whether something shows that these are not lengths of time."""
        return bool(self.days or self.marked.any() or self.has_zone)

    def on_rows(self, rows: Integers) -> Times:
        """Return some rows of a column that has no dates."""
        names = ("clock", "fraction", "offset", "two_fields", "marked")
        arrays = {name: getattr(self, name)[rows] for name in names}
        return replace(self, column=self.column.on_rows(rows), **arrays)


def shapes_of(cells: Sequence[str]) -> list[str]:
    """Return the cells with every digit made a 0."""
    return "\0".join(cells).translate(_AS_SHAPE).split("\0")


def _tidy(text: str) -> str:
    return text if text.isascii() else " ".join(text.split())


@lru_cache(maxsize=1024)
def _match(shape: str) -> re.Match[str] | None:
    return _MOMENT.fullmatch(shape) if len(shape) <= _LONGEST else None


def _day_text(text: str, found: re.Match[str] | None) -> str:
    return text[slice(*found.span("day"))] + text[slice(*found.span("year"))] if found else text


def is_moment(text: str) -> bool:
    """Tell whether the text is a date, a clock time, or both."""
    text = _tidy(text)
    day = _day_text(text, _match(text.translate(_AS_SHAPE)))
    return 0 < len(text) <= _LONGEST and bool(not day or is_day(day) or DOTTED.fullmatch(text))


def has_clock(text: str) -> bool:
    """Tell whether the text has a time of day, with or without a date."""
    return bool(_match(_tidy(text).translate(_AS_SHAPE)))


def has_day(text: str) -> bool:
    """Tell whether the text has a date, with or without a time of day."""
    text = _tidy(text)
    return is_moment(text) and is_day(_day_text(text, _match(text.translate(_AS_SHAPE))))


def _numbered(texts: Sequence[str], seen: dict[str, int]) -> Integers:
    """Return a number for each text, the same for equal ones. New ones are added to ``seen``."""
    return np.array([seen.setdefault(text, len(seen)) for text in texts])


def _by_shape(cells: Sequence[str]) -> Iterator[tuple[Integers, list[str], re.Match[str] | None]]:
    """Yield the places and the texts of the cells of each shape, and its match."""
    shapes: dict[str, int] = {}
    numbers = _numbered(shapes_of(cells), shapes)
    places, ends = np.argsort(numbers, kind="stable"), np.bincount(numbers).cumsum()
    for shape, start, end in zip(shapes, [0, *ends], ends, strict=False):
        group = places[start:end]
        if not _match(shape) and not (len(shape) <= _LONGEST and is_day(cells[group[0]])):
            raise BadCell(group[0], "is not a date or a time")
        yield group, [cells[i] for i in group.tolist()], _match(shape)


def _clock(texts: list[str], found: re.Match[str]) -> tuple[Floats, Floats]:
    """Return the whole seconds and the fractions of cells of one shape; NaN if out of range."""
    letters = np.array(texts).view(np.uint32).reshape(len(texts), -1)

    def field(name: str) -> Floats:
        digits = letters[:, slice(*found.span(name))] - float(ord("0"))
        return digits @ 10.0 ** np.arange(digits.shape[1])[::-1]

    hours, minutes, seconds = field("hour"), field("minute"), field("second")
    if _hides_hours(found):
        hours, minutes, seconds = seconds, hours, minutes
    latest = 12 if found["half"] else 24 if found["day"] else 999
    wrong = (hours > latest) | (minutes > 59) | (seconds > 60)
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] in "pP")
    whole = np.where(wrong, np.nan, HOUR * hours + 60 * minutes + seconds)
    return whole, field("fraction") / 10.0 ** len(found["fraction"] or "")


def _hides_hours(found: re.Match[str]) -> bool:
    return bool(found["fraction"] and not found["second"])


def _offsets(texts: list[str], found: re.Match[str]) -> Floats | float:
    if not found["offset"]:
        return HOUR * _ZONES.get((found["zone"] or "").upper(), 0)
    seen: dict[str, int] = {}
    span = slice(*found.span("offset"))
    numbers = _numbered([text[span] for text in texts], seen)
    fields = [re.findall(r"[+-]|\d\d?", f"{text}:00")[:3] for text in seen]
    sign, hours, minutes = np.array([(f"{s}1", h, m) for s, h, m in fields], float).T
    return (sign * (HOUR * hours + 60 * minutes))[numbers]


def _zone(found: re.Match[str] | None) -> str:
    """Return "" for no zone, "known" for one whose offset is known, and otherwise its name."""
    name = (found and found["zone"]) or ""
    return "known" if found and (found["offset"] or name.upper() in _ZONES) else name


def read_times(column: Column, cells: Sequence[str]) -> Times:
    """Return the fields of ``cells``, which stand for the values of the column."""
    clock, fraction, offset, two_fields, marked, codes = np.zeros((6, len(cells)))
    days: dict[str, int] = {}
    matches: list[re.Match[str] | None] = []
    with column.locating():
        for group, texts, found in _by_shape(list(map(_tidy, cells))):
            matches.append(found)
            if _zone(found) != _zone(matches[0]):
                cure = "write each with its offset, such as +01:00, or none with a zone"
                raise BadCell(group[0], f"is unlike the first in its time zone: {cure}")
            if found:
                clock[group], fraction[group] = _clock(texts, found)
                offset[group] = _offsets(texts, found)
                two_fields[group] = bool(re.fullmatch("0+:00", found.string))
                marked[group] = bool(found["half"])
                day, year = slice(*found.span("day")), slice(*found.span("year"))
                texts = [text[day] + text[year] for text in texts]
            codes[group] = _numbered(texts, days)
        if np.isnan(clock).any():
            raise BadCell(np.isnan(clock).argmax(), "is not a date or a time")
    return Times(
        column,
        Days(column, list(days), column.in_rows(codes, -1).astype(int)) if any(days) else None,
        clock=column.in_rows(clock),
        fraction=column.in_rows(fraction),
        offset=column.in_rows(offset),
        two_fields=column.in_rows(two_fields) == 1,
        marked=column.in_rows(marked) == 1,
        has_clock=any(matches),
        has_zone=bool(_zone(matches[0])),
        within_hour=all(found and _hides_hours(found) and not found["day"] for found in matches),
    )
