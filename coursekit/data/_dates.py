"""Dates and clock times, as seconds from the first of them."""

import datetime
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from coursekit._types import Floats
from coursekit.data._numbers import BadCell

_DAY = 86_400
_LONGEST = 60  # characters; anything longer is not a date
_MOMENT = re.compile(
    r"(?:(?P<day>.*?\d)\.?(?:T|,? +(?:à |at |- )?|_))??"
    r"(?P<hour>\d{1,2})(?::(?=\d)| ?h ?)(?P<minute>\d\d)?"
    r"(?:(?::| ?m(?:in)? ?)(?P<second>\d\d)| ?min)?"
    r"(?P<fraction>[.,]\d+)?(?: ?s)?(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?))?(?P<year> \d{4})?",
    re.IGNORECASE,
)
_TWO_FIELDS = re.compile(r"\d+:\d\d")
_WITHIN_HOUR = re.compile(r"\d+:\d\d[.,]\d+")  # a spreadsheet's mm:ss.0, which hides the hours
_NO_YEAR = 4  # stands in for a year that is not written
_NUMERIC_DAY = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})")
_MONTHS = (
    "janvier janv,février fevrier févr fevr fév,mars,avril avr,mai,juin,juillet juil,août aout,"
    "septembre,octobre,novembre,décembre decembre déc"
)
_WEEKDAYS = "lundi lun,mardi,mercredi mer,jeudi jeu,vendredi ven,samedi sam,dimanche dim"


@cache
def _words() -> Any:
    """Return dateutil's vocabulary, with French added to its English."""
    from dateutil.parser import parserinfo  # slow to load

    def with_french(english: Any, french: str) -> list[tuple[str, ...]]:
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


def _parts(text: str) -> tuple[str, int, float, bool] | None:
    """Return the text of the day, the whole seconds, their fraction, and whether it has a zone."""
    if len(text) > _LONGEST:
        return None
    if not (found := _MOMENT.fullmatch(text if text.isascii() else " ".join(text.split()))):
        return text, 0, 0.0, False
    day, hour, minute, second, fraction, half, zone, year = found.groups("")
    if fraction and not second:  # a spreadsheet's mm:ss.0
        hour, minute, second = "0", hour, minute
    hours, minutes, seconds = int(hour), int(minute or 0), int(second or 0)
    if minutes > 59 or seconds > 60 or hours > (12 if half else 24 if day else 99):
        return None
    if half:
        hours = hours % 12 + 12 * (half in "pP")
    whole = 3600 * hours + 60 * minutes + seconds - (_offset(zone) if zone else 0)
    return day + year, whole, float(f"0.{fraction[1:]}"), bool(zone)


@lru_cache(maxsize=64)
def _offset(zone: str) -> int:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (-60 if "-" in zone else 60) * (60 * int(digits[:2]) + int(digits[2:]))


def is_moment(text: str) -> bool:
    """Tell whether the text is a date, a clock time, or both."""
    if not text or (parts := _parts(text)) is None:
        return False
    return not parts[0] or any(_day_number(parts[0], first) for first in (True, False))


def as_seconds(cells: Sequence[str], dayfirst: bool | None, durations: bool | str | None) -> Floats:
    """Return the seconds from the first cell. Fractions are kept apart, so that none is lost."""
    if durations:
        cells = _with_hours(cells, durations)
    parts = list(map(_parts, cells))
    if None in parts:
        raise BadCell(parts.index(None), "is not a date or a time")
    days, whole, fractions, zoned = ([part[i] for part in parts if part] for i in range(4))
    if len(set(zoned)) > 1:
        raise BadCell(zoned.index(not zoned[0]), "is unlike the first: only one has a time zone")
    seconds = np.array(whole)
    if any(days):
        seconds += _DAY * _day_numbers(days, dayfirst)
    elif durations:
        return seconds + np.array(fractions)
    else:
        if durations is None:
            _require_like_a_clock(seconds)
        seconds = _unwrapped(seconds, 3600 if all(map(_WITHIN_HOUR.fullmatch, cells)) else _DAY)
    return (seconds - seconds[0]) + (np.array(fractions) - fractions[0])


def _day_numbers(days: list[Any], dayfirst: bool | None) -> Any:
    distinct = list(dict.fromkeys(days))
    orders = (True, False) if dayfirst is None else (dayfirst,)
    readings = [{day: _day_number(day, first) for day in distinct} for first in orders]
    good = [reading for reading in readings if None not in reading.values()]
    if not good:
        best = min(readings, key=lambda reading: list(reading.values()).count(None))
        bad = next((d for d in distinct if d and best[d] is None), "")
        raise BadCell(days.index(bad), "is not a date like the others")
    numbers = np.array([[reading[day] for day in days] for reading in good])
    if (differ := np.ptp(numbers - numbers[:, :1], axis=0)).any():
        raise BadCell(
            int(np.flatnonzero(differ)[0]),
            "is ambiguous: the day or the month may come first. Say dayfirst=True or "
            "dayfirst=False",
        )
    march = datetime.date(_NO_YEAR, 3, 1).toordinal()
    if numbers[0].min() < march <= numbers[0].max():
        raise BadCell(0, "has no year, which is needed for dates on both sides of February")
    return numbers[0]


def _with_hours(cells: Sequence[str], durations: bool | str) -> list[str]:
    """Write lengths of time such as 3:45 with all three of their fields."""
    short = [bool(_TWO_FIELDS.fullmatch(cell)) for cell in cells]
    if durations is True and any(short):
        raise BadCell(short.index(True), "is ambiguous: say durations='m:s' or durations='h:m'")
    if durations != "m:s":
        return list(cells)
    fields = (cell.partition(":") for cell in cells)
    return [
        f"{int(minutes) // 60}:{int(minutes) % 60:02}:{rest}" if two else minutes + colon + rest
        for (minutes, colon, rest), two in zip(fields, short, strict=True)
    ]


def _require_like_a_clock(seconds: Any) -> None:
    """Ask, if the times are all in the small hours, or go beyond a day, or are in no order."""
    steps = np.diff(seconds)
    backwards = (steps < 0).sum() - (steps < -_DAY / 2).any()
    if not 6 * 3600 <= seconds.max() <= _DAY or backwards > max(1, len(seconds) / 5):
        raise BadCell(
            0,
            "is ambiguous. For times of day say durations=False. For lengths of time say "
            "durations='m:s' or durations='h:m', to tell what 3:45 would mean",
        )


def _unwrapped(seconds: Any, period: int) -> Any:
    """Add a period whenever the clock goes far back, but not for one row that is out of order."""
    steps = np.diff(seconds, prepend=seconds[0]) / period
    return seconds + period * (np.cumsum(steps < -1 / 2) - np.cumsum(steps > 23 / 24))
