"""Placing the dates and clock times of several columns on one axis of seconds.

A time without a date of its own goes by the one before it: on its row if there is one, and
otherwise on the row above. If the clock has gone back by over half a day, midnight has passed.
"""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Sequence

import numpy as np

from coursekit import _checks
from coursekit._types import Booleans, Floats, Integers
from coursekit.data._cells.days import day_numbers
from coursekit.data._cells.moments import DAY, HOUR, Times
from coursekit.data._times.clock_or_duration import direction
from coursekit.data._times.sessions import consecutive_rows, rows_by_session

# What programs write for a date that they do not have.
_NO_DATES = (
    "0001-01-01 1753-01-01 1899-12-30 1899-12-31 1900-01-01 1904-01-01 1969-12-31 1970-01-01"
)
_NO_DAYS = [datetime.date.fromisoformat(d).toordinal() for d in [*_NO_DATES.split(), "9999-12-31"]]


class Timeline:
    """The whole seconds of some columns of times, which are given in the order of the file.

    Attributes
    ----------
    seconds : ndarray
        A row for each row and a column for each column, from an origin of no meaning.
    doubtful : ndarray of bool
        The cells that are probably not what they seem.
    doubts : dict
        From a row that has such a cell to a sentence about it.
    has_warned_of_days : bool
        Whether a warning has said that a new day seems to begin.
    """

    def __init__(self, columns: Sequence[Times], dayfirst: bool | None, hours: str | None) -> None:
        _require_like_zones(columns)
        self._period = DAY // 2 if hours == "12h" else DAY
        if all(times.within_hour for times in columns):
            self._period = HOUR
        self._lags = np.array([self._lag(times, columns[0]) for times in columns])
        order = np.argsort(self._lags, kind="stable")
        self._columns, self._lags = [columns[i] for i in order], self._lags[order]
        self._clocks = np.column_stack([times.clock for times in self._columns])
        self._days = self._read_days(dayfirst)
        self.doubts: dict[int, str] = {}
        self.has_warned_of_days = False
        self.doubtful = np.zeros(self._clocks.shape, bool)

        midnights = self._lone_midnights()
        self._doubt(midnights | self._placeholder_days(), "looks like a placeholder")
        # We hide these times, so that they cannot move the times after them.
        self._clocks[midnights] = np.nan
        if hours is None:
            self._require_24_hours()
        self._clocks -= np.column_stack([times.offset for times in self._columns])
        seconds = self._place()
        seconds[midnights] = _filled(seconds.ravel())[midnights.ravel()] // DAY * DAY
        self.seconds, self.doubtful = (x[:, np.argsort(order)] for x in (seconds, self.doubtful))

    def _lag(self, times: Times, first: Times) -> float:
        """Return how long after the first column this one usually is."""
        lags = (times.clock - first.clock)[(times.clock > 0) & (first.clock > 0)]
        early = self._period / 4
        return float(np.median((lags + early) % self._period - early)) if lags.size else 0.0

    def _read_days(self, dayfirst: bool | None) -> Floats:
        days = np.full(self._clocks.shape, np.nan)
        dated = {i: times.days for i, times in enumerate(self._columns) if times.days}
        if dated:
            days[:, list(dated)] = day_numbers(list(dated.values()), dayfirst)
        return days

    def _doubt(self, cells: Booleans, reason: str) -> None:
        for row, i in np.argwhere(cells).tolist():
            self.doubts.setdefault(row, self._columns[i].column.remark(row, reason))
        self.doubtful |= cells

    def _lone_midnights(self) -> Booleans:
        """Find each 0:00:00 that is far from the times before and after it."""
        alone = [not times.days or times.days.column is not times.column for times in self._columns]
        flat = np.where(alone, self._clocks, np.nan).ravel()
        others = np.where(flat > 0, flat, np.nan)
        if self._period == HOUR or not (flat == 0).any() or np.isnan(others).all():
            return np.zeros(self._clocks.shape, bool)
        steps = _apart(np.diff(others[flat > 0]))
        far = np.clip(3 * np.median(steps) if steps.size else 0, HOUR, 6 * HOUR)
        nearest = np.minimum(_apart(_filled(others)), _apart(_filled(others[::-1])[::-1]))
        zero = (flat == 0).reshape(self._clocks.shape)
        lone = zero & (nearest > far).reshape(zero.shape)
        # Even near midnight, no service that is timed to the second is from 0:00:00 to 0:00:00.
        if zero.shape[1] >= 3 and (others % 60 > 0).any():
            lone[:, -2:] |= zero[:, -2:].all(axis=1, keepdims=True)
        return lone

    def _placeholder_days(self) -> Booleans:
        known = np.isin(self._days, _NO_DAYS)
        others = self._days[~known & ~np.isnan(self._days)]
        if not known.any() or not others.size:
            return np.zeros_like(known)
        return known & (np.abs(self._days - np.median(others)) > 365)

    def _require_24_hours(self) -> None:
        """Ask, if no hour is above 12 and the clock goes far back, or only some have AM or PM."""
        clocks, way = self._clocks, direction(_first_in_row(self._clocks))
        marked = np.column_stack([times.marked for times in self._columns])
        bare = ~marked & ~np.isnan(clocks) & [times.has_clock for times in self._columns]
        if not bare.any() or ((clocks[bare] < HOUR) | (clocks[bare] >= 13 * HOUR)).any():
            return
        if marked.any():
            raise self._afternoon(*np.argwhere(bare)[0])
        cells = np.arange(clocks.size).reshape(clocks.shape)[::way][~np.isnan(clocks[::way])]
        new_day = np.abs(np.diff(self._days.flat[cells])) > 0
        if (back := (np.diff(clocks.flat[cells]) < -6 * HOUR) & ~new_day).any():
            raise self._afternoon(*divmod(int(cells[back.argmax() + 1]), clocks.shape[1]))

    def _afternoon(self, row: int, i: int) -> ValueError:
        cure = "If so say times='12h', and otherwise times='24h'"
        return self._columns[i].column.fault(row, f"may be in the afternoon. {cure}")

    def _place(self) -> Floats:
        seconds = np.full(self._clocks.shape, np.nan)
        # This maps each column of dates to the columns of times that use it.
        sharing: dict[int, list[int]] = {}
        for i, times in enumerate(self._columns):
            if times.days:
                sharing.setdefault(times.days.column.position, []).append(i)
        groups = list(sharing.values()) or [list(range(len(self._columns)))]
        # A date is that of the first time on its row. Without AM and PM, only one can be trusted.
        for group in groups[: None if self._period == DAY else 1]:
            rows = np.flatnonzero(~np.isnan(self._clocks[:, group]).all(axis=1))
            places = np.array(group)[np.isnan(self._clocks[rows][:, group]).argmin(axis=1)]
            seconds[rows, places] = self._anchors(rows, places, bool(sharing))
        for way in (1, -1):
            self._follow(seconds, way)
        return seconds

    def _anchors(self, rows: Integers, places: Integers, dated: bool) -> Floats:
        """Return the seconds of one cell on each of these rows."""
        clock, days = self._clocks[rows, places], self._days[rows, places]
        if dated and self._period == DAY:
            self._check_dates(days * DAY + clock, rows, places)
            return days * DAY + clock
        way, within = direction(clock), clock % self._period if self._period < DAY else clock
        steps = np.diff(within[::way], prepend=within[::way][:1]) / self._period
        laps = np.cumsum(steps < -1 / 2) - np.cumsum(steps > 23 / 24)  # one row may be out of order
        # On a 12-hour clock, a day that starts from 12:00 to 4:59 starts in the afternoon.
        has_am = np.column_stack([times.marked for times in self._columns])[rows, places]
        is_afternoon = ((clock >= self._period) | ((clock < 5 * HOUR) & ~has_am))[::way]
        if dated:
            first = np.diff(days[::way], prepend=np.nan) != 0
            laps = laps - (laps - is_afternoon)[first][np.cumsum(first) - 1]
            return days * DAY + within + self._period * laps[::way]
        if self._period == DAY // 2:
            laps += is_afternoon[:1]
        seconds = within + self._period * laps[::way]
        self._check_order(seconds[::way], rows[::way], places[::way])
        return seconds

    def _check_dates(self, seconds: Floats, rows: Integers, places: Integers) -> None:
        """Point out a night that was kept under one date, in a log that is otherwise in order."""
        steps = direction(seconds) * np.diff(seconds)
        night = (steps < -DAY / 2) & (np.diff(seconds // DAY) == 0)
        if night.any() and (steps < 0).sum() <= max(1, len(steps) / 5, night.sum()):
            i = int(night.argmax()) + 1
            cure = "If midnight has passed, mend the date, or read the times without it"
            said = f"goes back by over twelve hours, and was read on the date that it has. {cure}"
            _checks.warn(self._columns[places[i]].column.remark(rows[i], said))

    def _check_order(self, seconds: Floats, rows: Integers, places: Integers) -> None:
        """Point out a stray time that has added a day, and a new day that has not been seen."""
        steps, stray = np.diff(seconds), np.zeros_like(self.doubtful)
        added = (np.minimum(steps[1:], steps[:-1]) > HOUR) & (
            abs(steps[1:] + steps[:-1] - DAY) < HOUR
        )
        stray[rows[1:-1][added], places[1:-1][added]] = True
        self._doubt(stray, "is far from the times around it, and puts the later ones a day on")
        # A log that is in the order of its ends has arrivals that go back, and is sound.
        if (steps < -HOUR).any() and all(map(_goes_back, self._clocks.T)):
            i = int((steps < -HOUR).argmax()) + 1
            said = (
                "goes back by over an hour, and was read as the same day. If a day begins here, "
                "join the date: read_columns(file, [('date', 'time')]). For a queue's log, you can "
                "say session='day'"
            )
            self.has_warned_of_days = True
            _checks.warn(self._columns[places[i]].column.remark(rows[i], said))

    def _follow(self, seconds: Floats, way: int) -> None:
        """Place each time by its neighbour on the row: the one before it, or for -1 after it."""
        period, order = self._period, list(range(seconds.shape[1]))[::way]
        known = seconds[:, order[0]]
        for before, i in itertools.pairwise(order):
            step = way * (self._clocks[:, i] % period - known % period)
            # Where most stays are long, as overnight, a smaller step back is a new day too.
            lag = abs(self._lags[i] - self._lags[before])
            limit = max(-period / 2, lag - 3 * period / 4)
            step += period * (step < limit) - period * (step > 23 / 24 * period)
            unplaced, back = np.isnan(seconds[:, i]), np.zeros_like(self.doubtful)
            seconds[unplaced, i] = (known + way * step)[unplaced]
            back[:, i] = unplaced & (step < -HOUR)
            self._doubt(back, "is hours out of order on its row, and was read as the same day")
            known = np.where(np.isnan(seconds[:, i]), known, seconds[:, i])


class SessionTimelines:
    """Places times that have no dates, by starting each session on a new day.

    It has the same attributes as a `Timeline`. ``sessions`` has the session of each row.
    """

    def __init__(self, columns: Sequence[Times], hours: str | None, sessions: Integers) -> None:
        self.seconds = np.full((len(sessions), len(columns)), np.nan)
        self.doubtful = np.zeros(self.seconds.shape, bool)
        self.doubts: dict[int, str] = {}
        self.has_warned_of_days = False
        groups = rows_by_session(sessions)
        # The steps between sessions do not show whether the newest row is first.
        above, below = consecutive_rows(sessions)
        steps = columns[0].clock[below] - columns[0].clock[above]
        if np.count_nonzero(steps < 0) > 3 * np.count_nonzero(steps > 0):
            groups.reverse()
        midnight = 0.0
        for rows in groups:
            if all(np.isnan(times.clock[rows]).all() for times in columns):
                continue
            timeline = Timeline([times.on_rows(rows) for times in columns], None, hours)
            days = timeline.seconds // DAY
            self.seconds[rows] = timeline.seconds + midnight - np.nanmin(days) * DAY
            self.doubtful[rows] = timeline.doubtful
            self.doubts |= {int(rows[row]): doubt for row, doubt in timeline.doubts.items()}
            self.has_warned_of_days |= timeline.has_warned_of_days
            midnight += DAY * (np.nanmax(days) - np.nanmin(days) + 1)


def _require_like_zones(columns: Sequence[Times]) -> None:
    for times in columns:
        if times.has_zone != columns[0].has_zone:
            row, other = times.column.first, columns[0].column.name
            raise times.column.fault(row, f"is unlike column {other!r}: only one has a time zone")


def _apart(difference: Floats) -> Floats:
    """Return the distance on the dial of a day."""
    return np.abs((difference + DAY / 2) % DAY - DAY / 2)


def _goes_back(clock: Floats) -> bool:
    steps = direction(clock) * np.diff(clock[~np.isnan(clock)])
    return bool(((steps < -HOUR) & (steps >= -DAY / 2)).any()) or not steps.size


def _first_in_row(table: Floats) -> Floats:
    return table[np.arange(len(table)), np.isnan(table).argmin(axis=1)]


def _filled(values: Floats) -> Floats:
    """Replace each NaN by the value before it, or at the top by the first."""
    known = ~np.isnan(values)
    return values[np.maximum.accumulate(np.where(known, np.arange(len(values)), known.argmax()))]
