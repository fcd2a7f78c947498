"""Reading several columns together: their rows stay together, and their times share an origin."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from coursekit import _checks
from coursekit._files import PathOrBytes
from coursekit._types import Booleans, Floats, Integers
from coursekit.data._cells.column import Column, as_text
from coursekit.data._cells.moments import DAY, Times
from coursekit.data._columns.options import ColumnKey, Options, by_position
from coursekit.data._columns.other_columns import warn_of_dates, warn_of_earlier
from coursekit.data._columns.values import (
    Reader,
    as_lengths_of_time,
    filled_down,
    kind_of_column,
    too_small,
    warn_if_times,
    with_colons,
)
from coursekit.data._tables.source import Source, open_source
from coursekit.data._times import clock_or_duration
from coursekit.data._times.timeline import SessionTimelines, Timeline


def open_for(
    path: PathOrBytes, wanted: Sequence[tuple[ColumnKey | None, ...]], options: Options
) -> Source:
    """Open a file. The name or the last position of the wanted columns helps to find its layout."""
    keys = [key for pair in wanted for key in pair]
    last = max((key for key in keys if isinstance(key, int)), default=None)
    key = next((key for key in keys if isinstance(key, str)), last)
    return open_source(path, key, options.separator, options.encoding, options.sheet)


class Selection:
    """Some columns of a file, each with a value for every row, or NaN.

    Parameters
    ----------
    source : Source
    wanted : list of tuples
        Each tuple has the key of a column, after the key of its date if it has one.
    options : Options
    lengths : list of int, optional
        If the file is a log, these are the positions of its columns of waits and services. All
        the other wanted columns are then known to hold instants.
    sessions : array of int, optional
        The session of each row. Times with no date are put on a new day in each session.

    Attributes
    ----------
    columns : list of Column
        The cells of each that was asked for; for a pair, those of its time.
    is_time, is_length, is_plain : list of bool
        Whether each column holds dates or times of day; whether it is one of the ``lengths``; and
        whether it holds plain numbers, which have not been converted to seconds.
    doubts : dict
        From a row to a sentence about a time on it that is probably not what it seems.
    has_warned_of_days : bool
        Whether a warning has said that the times seem to be on several days.
    """

    def __init__(
        self,
        source: Source,
        wanted: Sequence[tuple[ColumnKey | None, ...]],
        options: Options,
        *,
        lengths: Collection[int] | None = None,
        sessions: Integers | None = None,
    ) -> None:
        self._is_log = lengths is not None
        self._lengths = lengths or ()
        self._sessions = sessions
        self.has_warned_of_days = False
        self._options = options
        self._wanted = [tuple(map(source.table.index, keys)) for keys in wanted]
        asked = [position for positions in self._wanted for position in positions]
        # Other columns of times are fetched too, since they may show that a reading is unwise.
        moments = [i for i, kind in source.table.kinds.items() if kind == "moment"]
        self._has_moments = bool({*asked} & {*moments})
        self._others = [i for i in moments if i not in asked and self._has_moments]
        self._durations = by_position(options.durations, source.table, asked + self._others)
        # A spreadsheet's 1:23 must stay as it was typed, so we fetch the cells before we add True.
        self._cells = source.columns(self._durations, options.placeholders)
        self._durations |= {i: self._durations[i] or True for i in self._lengths}
        for column in (self._cells[position] for position in asked):
            if not column.present.any():
                self._require_whole(column, column.present)
                raise ValueError(f"the column {column.key!r} has no values")
        for date, *time in self._wanted:
            self._cells[date] = filled_down(self._cells[date]) if time else self._cells[date]
        self.columns = [self._cells[positions[-1]] for positions in self._wanted]
        self._spellings = by_position(options.times, source.table, asked + self._others)
        if isinstance(options.times, str):
            alone = [self._cells[position] for position, *time in self._wanted if not time]
            self._spellings |= dict.fromkeys(too_small(options.times, alone, self.columns))
        self._spellings |= dict.fromkeys(self._lengths)
        self._reader = Reader(source, options.decimal, options.dayfirst, self._spellings)
        found = list(map(self._read, self._wanted))
        self.is_plain = [
            not isinstance(values, Times) and kind_of_column(column) == "number"
            for column, values in zip(self.columns, found, strict=True)
        ]
        self._found = self._with_lengths(found)
        self.is_time = [isinstance(found, Times) for found in self._found]
        self.is_length = [column.position in self._lengths for column in self.columns]
        self.has_dates = any(isinstance(found, Times) and found.days for found in self._found)
        self._place_times()
        self._require_complete()

    def _read(self, positions: tuple[int, ...]) -> Floats | Times:
        *date, column = (self._cells[position] for position in positions)
        if date:
            return self._reader.joined(date[0], column)
        if self._durations[column.position] in ("m:s", "h:m"):
            # Beside a column like 3:45, one like 1.30 may be a price.
            alone = isinstance(self._options.durations, Mapping) or not self._has_moments
            column = with_colons(column, dotted_too=alone)
        is_length = column.position in self._lengths
        found = self._reader.read(as_lengths_of_time(column) if is_length else column)
        if isinstance(found, Times) and is_length and found.is_certain:
            raise column.fault(column.first, "is a date or a time of day, and not a length of time")
        if not isinstance(found, Times):
            if not is_length:
                warn_if_times(column, found, self._is_log)
            # So that -999 stands for -999.0 too.
            found[np.isin(found, self._options.placeholder_numbers)] = np.nan
        return found

    def _with_lengths(self, columns: list[Floats | Times]) -> list[Floats | Times]:
        """Turn into seconds the columns that hold lengths of time, and ask about doubtful ones."""
        undated = [times for times in columns if isinstance(times, Times) and not times.days]
        for i, times in enumerate(columns):
            if isinstance(times, Times) and not times.days and self._is_length(times, undated):
                said = self._durations[times.column.position] or True
                columns[i] = clock_or_duration.as_lengths(times, said)
        remaining = [times for times in columns if isinstance(times, Times)]
        sure = [t for t in remaining if self._is_declared(t, remaining) or self._is_like_a_clock(t)]
        for times in remaining:
            if not any(times is other for other in sure):
                clock_or_duration.require_clock(times, [other for other in sure if other.has_clock])
        return columns

    def _is_length(self, times: Times, undated: Sequence[Times]) -> bool:
        """Tell whether the options say that this column holds lengths of time."""
        position = times.column.position
        if not self._durations[position]:
            return False
        if position in self._lengths or isinstance(self._options.durations, Mapping):
            return True
        if self._lengths:  # The option is for the waits or services, and perhaps for a stopwatch.
            arrivals = (x for x in undated if x.column.position == self.columns[0].position)
            return not any(map(self._is_like_a_clock, arrivals))
        return clock_or_duration.is_meant_as_length(times, undated)

    def _is_like_a_clock(self, times: Times) -> bool:
        return clock_or_duration.is_like_a_clock(times, self._sessions)

    def _is_declared(self, times: Times, columns: Sequence[Times]) -> bool:
        """Tell whether the options say that this column holds times of day."""
        spelling = self._spellings[times.column.position]
        if self._durations[times.column.position] is False:
            return True
        if len(self.columns) == 1 or isinstance(self._options.times, Mapping):
            return spelling is not None
        others = (other for other in columns if other is not times and spelling)
        return any(clock_or_duration.goes_with(times, other, DAY // 2) for other in others)

    def _place_times(self) -> None:
        found = {i: times for i, times in enumerate(self._found) if isinstance(times, Times)}
        found = dict(sorted(found.items(), key=lambda item: item[1].column.position))
        self._whole = np.column_stack(
            [times.clock if isinstance(times, Times) else times for times in self._found]
        )
        self._fractions, self._doubtful = np.zeros_like(self._whole), np.isnan(self._whole)
        self.doubts: dict[int, str] = {}
        if found:
            hours = next((h for h in ("12h", "24h") if h in self._spellings.values()), None)
            columns = list(found.values())
            timeline: Timeline | SessionTimelines
            if self._sessions is None or self.has_dates:
                timeline = Timeline(columns, self._options.dayfirst, hours)
            else:
                timeline = SessionTimelines(columns, hours, self._sessions)
            self._whole[:, list(found)], self.doubts = timeline.seconds, timeline.doubts
            self._doubtful[:, list(found)] = timeline.doubtful
            self._fractions[:, list(found)] = np.transpose([t.fraction for t in columns])
            self.has_warned_of_days = timeline.has_warned_of_days

    def local_seconds(self) -> Floats | None:
        """Return the first column's seconds since some local midnight. None means no clock."""
        times = self._found[0]
        if not isinstance(times, Times) or not times.has_clock or times.within_hour:
            return None
        seconds = self._whole[:, 0] + times.offset
        # Counting from the first day keeps the numbers small, so that the fractions stay exact.
        return (seconds - np.nanmin(seconds) // DAY * DAY) + times.fraction

    def _require_complete(self) -> None:
        for positions in self._wanted:
            for column in (self._cells[position] for position in positions):
                self._require_whole(column, column.present)
        for column, values in zip(self.columns, self._whole.T, strict=True):
            self._require_whole(column, ~np.isnan(values))

    def _require_whole(self, column: Column, present: Booleans) -> None:
        if self._options.missing == "error" and not present.all():
            row = int(present.argmin())
            raise ValueError(
                f"{column.place(row)}: the value is missing ({column.shown(row)}), as are "
                f"{(~present).sum()} of {len(present):,} in all"
                f"{f' in {column.name!r}' * (len(self._wanted) > 1)}. Say missing='drop' to leave "
                "them out, or missing='nan'"
            )

    @property
    def kept(self) -> Booleans:
        """The rows that `missing` keeps."""
        kept = np.where(self._options.missing == "drop", ~np.isnan(self._whole).any(axis=1), True)
        if not kept.any():
            raise ValueError("no row has a value in every one of these columns")
        return kept

    def values(self, *, from_first: bool = False) -> Floats:
        """Return a column for each column. Times count from the earliest, or from the first."""
        counted = self.kept[:, None] & ~self._doubtful & ~np.isnan(self._whole) & self.is_time
        if not counted.any():
            counted = ~np.isnan(self._whole) & self.is_time
        if not counted.any():
            return self._whole
        whole, fractions = self._whole[counted], self._fractions[counted]
        origin = 0 if from_first else ((whole - whole[0]) + fractions).argmin()
        seconds = (self._whole - whole[origin]) + (self._fractions - fractions[origin])
        return np.where(self.is_time, seconds, self._whole)

    def warn_of_doubts(self) -> None:
        """Warn of the rows that are kept although a time on them is doubtful."""
        kept = self.kept
        if rows := sorted(row for row in self.doubts if kept[row]):
            column = self.columns[int((self._doubtful[rows[0]] & self.is_time).argmax())]
            cure = f"placeholder={as_text(column.cells[rows[0]])!r}, missing='drop'"
            more = ", ".join(map(str, column.lines[rows[1:11]])) + ", …" * (len(rows) > 11)
            _checks.warn(
                f"{self.doubts[rows[0]]}. If it stands for no value, say {cure}"
                + f". See also {column.place(0).split()[0]}s {more}" * bool(more)
            )

    def warn_of_others(self, *, earlier: bool) -> None:
        """Warn of dates that have not been joined to the times, and of an earlier time column."""
        ours = [times for times in self._found if isinstance(times, Times)]
        others = [self._cells[position] for position in self._others]
        self.has_warned_of_days |= warn_of_dates(self._reader, ours, others, self._sessions)
        if earlier and ours:
            warn_of_earlier(self._reader, ours[0].column, others)


def in_order(times: Floats) -> Integers:
    """Return the rows by increasing time. In a log with the newest first, ties are turned too."""
    steps = np.diff(times)
    way = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
    return np.arange(len(times))[::way][np.argsort(times[::way], kind="stable")]
