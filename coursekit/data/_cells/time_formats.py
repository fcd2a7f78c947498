"""Times that are spelt as plain numbers, such as 095958 or a spreadsheet's 45355.375."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence

import numpy as np

from coursekit._types import Floats
from coursekit.data._cells.days import is_day_first
from coursekit.data._cells.moments import DAY, DOTTED
from coursekit.data._cells.numbers import BadCell

# Each way of spelling, and what the greatest number in a column so spelt would usually reach.
LEAST = {"hhmm": 100, "hhmmss": 10**4, "yyyymmdd": 10**7, "days": 10**4}
_DAY_ZERO = np.datetime64("1899-12-30", "ms")
_LAST_DAY = (datetime.date.max - datetime.date(1899, 12, 30)).days
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3])[0-5]\d[0-5]\d")
_HOUR_AND_MINUTE = re.compile(r"([01]?\d|2[0-3])[.,]?[0-5]\d")
_DATE = re.compile(r"((?:19|20)\d\d)(0\d|1[0-2])([0-3]\d)(?:[T _]?(\d{4}|\d{6})Z?)?")


def respelt(text: str, spelling: str) -> str:
    """Return a cell in the usual way, or as it is if it is not so spelt."""
    if spelling == "yyyymmdd":
        if not (found := _DATE.fullmatch(text)):
            return text
        day, clock = "-".join(found.groups()[:3]), found[4]
        return f"{day} {respelt(clock.ljust(6, '0'), 'hhmmss')}" if clock else day
    if spelling == "hhmm" and (found := re.fullmatch(r"(\d\d?)[.,](\d\d?)", text)):
        return f"{found[1]}:{found[2].ljust(2, '0')}:00"  # a spreadsheet drops the 0 of 9.50
    if found := re.fullmatch(rf"(\d{{1,{len(spelling)}}})([.,]\d+)?", text):
        digits = found[1].zfill(len(spelling)).ljust(6, "0")
        return f"{digits[:2]}:{digits[2:4]}:{digits[4:]}{found[2] or ''}"
    return text.replace(".", ":") if DOTTED.fullmatch(text) else text


def all_respelt(cells: Sequence[str], spelling: str) -> list[str]:
    """Return a column in the usual way."""
    # Among 9.45 and 10.15, a 10 is ten o'clock, and not ten past midnight.
    if spelling == "hhmm" and any(re.fullmatch(r"\d\d?[.,]\d\d?", text) for text in cells):
        cells = [f"{text}.00" if text.isdigit() and len(text) <= 2 else text for text in cells]
    return [respelt(text, spelling) for text in cells]


def from_day_numbers(days: Floats) -> list[str]:
    """Write a spreadsheet's numbers as dates, to the millisecond; as clock times if below 1."""
    if (wrong := (days < 0) | (days > _LAST_DAY)).any():
        raise BadCell(int(wrong.argmax()), "is not a spreadsheet's number for a day")
    dates = _DAY_ZERO + np.rint(days * 1000 * DAY).astype("timedelta64[ms]")
    return [text[11:] if days.max() < 1 else text for text in dates.astype(str).tolist()]


def likely_spelling(cells: Sequence[str], numbers: Floats) -> str | None:
    """Return the way in which these numbers could well be times, if there is one."""
    if all(map(_DATE.fullmatch, cells)):
        return "yyyymmdd"
    # Other numbers would not keep the digits of their minutes and seconds below 60 for long.
    telling = len(set(cells)) >= 10 or any(re.match(r"0\d", text) for text in cells)
    if telling and all(map(_TIME_OF_DAY.fullmatch, cells)):
        return "hhmmss"
    if telling and all(_HOUR_AND_MINUTE.fullmatch(text) for text in cells):
        return "hhmm"
    # From the year 2000 to 2050, and close together.
    close = np.median(np.abs(np.diff(numbers, prepend=numbers[0]))) <= 1
    return "days" if close and numbers.min() >= 36_526 and numbers.max() < 54_789 else None


def dotted_spelling(cells: Sequence[str]) -> str | None:
    """Return "hhmmss" for times such as 12.45.10. Ask, if they may as well be dates."""
    if not all(map(DOTTED.fullmatch, cells)):
        return None
    are_days, years = (
        [is_day_first(text) for text in set(cells)],
        {int(text[-2:]) for text in cells},
    )
    if all(are_days) and max(years) - min(years) <= 1 and 0 not in years:
        return None
    if any(are_days):
        raise BadCell(0, "is ambiguous. For times say times='hhmmss', and for dates dayfirst=True")
    return "hhmmss"
