"""Days of the calendar, written in numbers or with the month in English or French."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from coursekit import _checks
from coursekit._types import Booleans, Floats, Integers
from coursekit.data._cells.column import Column

if TYPE_CHECKING:
    from dateutil.parser import parserinfo

_NO_YEAR = 4  # This year is used when a date has no year.
_NUMERIC_DAY = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})")
_MONTHS = (
    "janvier janv,février fevrier févr fevr fév,mars,avril avr,mai,juin,juillet juil,août aout,"
    "septembre,octobre,novembre,décembre decembre déc"
)
_WEEKDAYS = "lundi lun,mardi,mercredi mer,jeudi jeu,vendredi ven,samedi sam,dimanche dim"


@cache
def _words() -> parserinfo:
    """Return dateutil's vocabulary, with French added to its English."""
    from dateutil.parser import parserinfo  # slow to load

    def with_french(english: Sequence[tuple[str, ...]], french: str) -> list[tuple[str, ...]]:
        return [(*own, *more.split()) for own, more in zip(english, french.split(","), strict=True)]

    class Words(parserinfo):  # type: ignore[misc]
        MONTHS = with_french(parserinfo.MONTHS, _MONTHS)
        WEEKDAYS = with_french(parserinfo.WEEKDAYS, _WEEKDAYS)
        JUMP = [*parserinfo.JUMP, "er", "le"]  # noqa: RUF012

    return Words()


@lru_cache(maxsize=4096)
def _day_number(text: str, dayfirst: bool) -> int | None:
    """Return the day's place in the calendar, or None if it cannot be read in this order."""
    try:
        if found := _NUMERIC_DAY.fullmatch(text):
            a, _, b, c = found.groups()
            day, month = (a, b) if dayfirst else (b, a)
            year, month, day = (a, b, c) if len(a) == 4 else (c, month, day)
            if len(year) not in (2, 4):
                return None
            whole_year = int(year) if len(year) == 4 else (int(year) + 31) % 100 + 1969
            return datetime.date(whole_year, int(month), int(day)).toordinal()
        return _named_day(text)
    except (ValueError, OverflowError):
        return None


def _named_day(text: str) -> int | None:
    from dateutil import parser  # slow to load

    # Here "mar" is the French mardi (Tuesday), and not March.
    text = re.sub(r"(?i)^mar\.? (?=\d+(?:er)? [^\W\d])", "", text)
    if ":" in text or not any(_words().month(word) for word in re.findall(r"[^\W\d]+", text)):
        return None
    # The parser fills in whatever is missing, so ask twice to see whether the day was there.
    days = {
        parser.parse(
            text, _words(), default=datetime.datetime(_NO_YEAR, 1, d), dayfirst=True, ignoretz=True
        )
        for d in (1, 2)
    }
    return days.pop().toordinal() if len(days) == 1 else None


def is_day(text: str) -> bool:
    """Tell whether the text is a day, with the day first or with the month first."""
    return any(_day_number(text, first) for first in (True, False))


def is_day_first(text: str) -> bool:
    """Tell whether the text is a day when it is read with the day before the month."""
    return bool(_day_number(text, True))


@dataclass(frozen=True)
class Days:
    """The days of a column: its distinct texts, and which of them each row has, or -1."""

    column: Column
    texts: list[str]
    codes: Integers

    def numbers(self, dayfirst: bool) -> Floats:
        """Return each row's place in the calendar: NaN if it is missing, 0 if it is no day."""
        return np.array([*(_day_number(t, dayfirst) or 0 for t in self.texts), np.nan])[self.codes]


def day_numbers(columns: Sequence[Days], dayfirst: bool | None) -> Floats:
    """Return the days of several columns, side by side. All have day and month in one order."""

    def fault(where: Booleans, text: str) -> ValueError:
        row, place = np.argwhere(where)[0]
        return columns[place].column.fault(row, text)

    orders = (True, False) if dayfirst is None else (dayfirst,)
    readings = [np.column_stack([days.numbers(first) for days in columns]) for first in orders]
    good = [reading for reading in readings if not (reading == 0).any()]
    if not good:
        best = min(readings, key=lambda reading: (reading == 0).sum())
        raise fault(best == 0, "is not a date like the others")
    numbers, shifts = good[0], good[0] - good[-1]
    if (differ := np.abs(shifts - shifts[~np.isnan(shifts)][0]) > 0).any():
        cure = "Say dayfirst=True or dayfirst=False"
        ambiguous = f"is ambiguous: the day or the month may come first. {cure}"
        # Dates with dots usually have the day first, so we ask only if that gives odd dates.
        if not all("." in text for days in columns for text in days.texts):
            raise fault(differ, ambiguous)
        if _is_much_shorter(good[-1], numbers):
            _checks.warn(str(fault(differ, f"was read with the day first, but it {ambiguous}")))
    for days, read in zip(columns, numbers.T, strict=True):
        _warn_of_other_orders(days, read)
    january, march = (datetime.date(_NO_YEAR, month, 1).toordinal() for month in (1, 3))
    if (early := (january <= numbers) & (numbers < march)).any() and (numbers >= march).any():
        raise fault(early, "has no year, which is needed for dates on both sides of February")
    return numbers


def _is_much_shorter(days: Floats, others: Floats) -> bool:
    """Tell whether one reading of some dates covers much less time than another reading."""
    return bool(5 * (np.nanmax(days) - np.nanmin(days)) < np.nanmax(others) - np.nanmin(others))


def _warn_of_other_orders(days: Days, numbers: Floats) -> None:
    """Warn if the dates would be much closer together when they are read in a rarer order."""
    matches = [_NUMERIC_DAY.fullmatch(text) for text in days.texts]
    fields = [(found[1], found[3], found[4]) for found in matches if found]
    if len(fields) < len(matches):
        return
    lengths = {len(a) for a, _, _ in fields}
    if 4 in lengths and len(lengths) > 1:
        # A spreadsheet converts 03/10/2024 in its own order, but it leaves 13/10/2024 as text.
        others = [f"{a}-{c}-{b}" if len(a) == 4 else None for a, b, c in fields]
        fault = "a spreadsheet may have swapped the day and the month in some of these dates"
    elif all(len(a) == len(c) == 2 for a, _, c in fields):
        others = [f"20{a}-{b}-{c}" for a, b, c in fields]
        fault = "these dates were read with the year last, but the year may come first"
    else:
        return
    reread = np.array([*((_day_number(x, True) or 0) if x else np.nan for x in others), np.nan])
    reread = np.where(np.isnan(reread[days.codes]), numbers, reread[days.codes])
    if not (reread == 0).any() and _is_much_shorter(reread, numbers):
        span = np.nanmax(numbers) - np.nanmin(numbers)
        _checks.warn(
            f"the dates in the column {days.column.key!r} cover {span:,.0f} days, and {fault}. If "
            "that is so, write all the dates in the form 2024-03-14"
        )
