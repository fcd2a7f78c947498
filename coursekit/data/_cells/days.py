"""Days of the calendar, written in numbers or with the month in English or French."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from coursekit._types import Booleans, Floats, Integers
from coursekit.data._cells.column import Column

if TYPE_CHECKING:
    from dateutil.parser import parserinfo

_NO_YEAR = 4  # stands in for a year that is not written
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
            a, mark, b, c = found.groups()
            first = dayfirst or mark == "."  # nobody writes the month first with dots
            year, month, day = (a, b, c) if len(a) == 4 else (c, b, a) if first else (c, a, b)
            if len(year) not in (2, 4):
                return None
            whole_year = int(year) if len(year) == 4 else (int(year) + 31) % 100 + 1969
            return datetime.date(whole_year, int(month), int(day)).toordinal()
        return _named_day(text)
    except (ValueError, OverflowError):
        return None


def _named_day(text: str) -> int | None:
    from dateutil import parser  # slow to load

    text = re.sub(r"(?i)^mar\.? (?=\d+(?:er)? [^\W\d])", "", text)  # mardi, and not March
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
        raise fault(differ, f"is ambiguous: the day or the month may come first. {cure}")
    january, march = (datetime.date(_NO_YEAR, month, 1).toordinal() for month in (1, 3))
    if (early := (january <= numbers) & (numbers < march)).any() and (numbers >= march).any():
        raise fault(early, "has no year, which is needed for dates on both sides of February")
    return numbers
