"""The log of a queue: when each customer arrived, began service and finished."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit._files import PathOrBytes
from coursekit._types import Booleans, Floats, Integers, Keywords
from coursekit.data._cells.moments import HOUR
from coursekit.data._columns.options import ColumnOrPair, Options, checked_keys
from coursekit.data._columns.selection import Selection, in_order

_MOST_NAMED = 5  # rows, in a warning


@dataclass(frozen=True, repr=False, eq=False)
class Log(Result):
    """The sound rows of a queue's log, in order of arrival. The first arrival is at time 0.

    Attributes
    ----------
    arrivals, starts, ends : ndarray
        In seconds, or in the file's own unit if it has plain numbers.
    lines : ndarray of int
        The line of the file that each is from.
    left_out : dict
        From the line of each other row to a sentence on what is wrong with it.
    """

    arrivals: Floats
    starts: Floats
    ends: Floats
    lines: Integers
    left_out: dict[int, str]

    @property
    def gaps(self) -> Floats:
        """The times between successive arrivals."""
        return np.diff(self.arrivals)

    @property
    def waits(self) -> Floats:
        """The time from each arrival to its start."""
        return self.starts - self.arrivals

    @property
    def services(self) -> Floats:
        """The time from each start to its end."""
        return self.ends - self.starts

    @property
    def servers(self) -> int:
        """The most customers in service at once. One mistimed row can add one."""
        starts, ends = np.sort(self.starts), np.sort(self.ends)
        begun, ended = (times.searchsorted(starts, "right") for times in (starts, ends))
        return max(1, int((begun - ended).max()))

    def _summary(self) -> dict[str, object]:
        counts = {"customers": len(self.arrivals), "left_out": len(self.left_out)}
        means = {"mean_wait": self.waits.mean(), "mean_service": self.services.mean()}
        return {**counts, "servers": self.servers, **means}


def read_log(
    path: PathOrBytes,
    arrival: ColumnOrPair,
    start: ColumnOrPair,
    end: ColumnOrPair,
    **options: object,
) -> Log:
    r"""Read the log of a queue, sort it, and leave out the rows that cannot be right.

    Those are rows with a start before the arrival, an end before the start, or a time that looks
    like a placeholder. A warning names their lines.

    Parameters
    ----------
    path : str, Path or bytes
    arrival, start, end : str, int or pair
        The three columns, as for `read_columns`.
    **options
        Those of `read_columns`, other than ``sort``. With ``missing="drop"``, rows that lack a
        time are left out too.

    Examples
    --------
    >>> saved = b"came,began,left\n09:00,09:00,09:05\n09:02,09:05,09:06\n"
    >>> read_log(saved, "came", "began", "left")
    Log(customers=2, left_out=0, servers=1, mean_wait=90, mean_service=180)
    """
    wanted = [checked_keys(column) for column in (arrival, start, end)]
    found = Selection(path, wanted, Options(**cast(Keywords, options)), all_times=True)
    _require_three_times(found)
    found.warn_of_others(earlier=False)
    table, lines = found.values(), found.columns[0].lines
    faults = _faults(found, table)
    named = "; ".join(list(faults.values())[:_MOST_NAMED])
    if len(faults) > len(table) / 2:
        raise ValueError(
            f"{len(faults):,} of {len(table):,} rows cannot be right. Are the columns those of the "
            f"arrival, the start and the end, in that order? See {named}"
        )
    if faults:
        more = f"; and {len(faults) - _MOST_NAMED:,} more" * (len(faults) > _MOST_NAMED)
        _checks.warn(f"{len(faults):,} of {len(table):,} rows left out. See {named}{more}")
    rows = np.delete(np.arange(len(table)), list(faults))
    if any(found.is_time):
        _warn_of_hours(found, table, rows)
    rows = rows[in_order(table[rows, 0])]
    arrivals, starts, ends = (table[rows] - table[rows[0], 0]).T.copy()
    left_out = {int(lines[row]): fault for row, fault in faults.items()}
    return Log(arrivals, starts, ends, lines[rows], left_out)


def _require_three_times(found: Selection) -> None:
    if len({column.position for column in found.columns}) == 1:
        raise ValueError("the arrival, the start and the end are all the same column")
    if len(set(found.is_time)) > 1:
        column = found.columns[found.is_time.index(False)]
        raise column.fault(
            column.first,
            "is a number or a length, where the other columns have times. Say how it is written, "
            "with times=, or use read_columns for a log of arrivals and durations",
        )


def _faults(found: Selection, table: Floats) -> dict[int, str]:
    """Return a sentence about each row that cannot be right, in the order of the file."""
    backwards = np.diff(table, axis=1, prepend=-np.inf) < 0
    filler = np.zeros_like(backwards) if any(found.is_time) else _placeholder_numbers(table)
    faults = {}
    for cells, reasons in [  # a later reason is the better one
        (backwards, ["", "is a start before its arrival", "is an end before its start"]),
        (filler, ["looks like a placeholder"] * 3),
        (np.isnan(table), ["is missing, or its date is"] * 3),
    ]:
        for row, i in np.argwhere(cells).tolist():
            faults[row] = found.columns[i].remark(row, reasons[i])
    return dict(sorted((faults | found.doubts).items()))


def _warn_of_hours(found: Selection, table: Floats, rows: Integers) -> None:
    """Point out a stay of hours among those of minutes. It is kept, since it may be true."""
    spans = np.diff(table[rows], axis=1)
    if (long := spans > max(6 * HOUR, 50 * np.median(spans.sum(axis=1)))).any():
        row, i = np.argwhere(long)[0]
        said = f"is {spans[row, i] / HOUR:.0f} hours after the time before it. Is that a slip?"
        _checks.warn(f"{found.columns[i + 1].remark(rows[row], said)} The row was kept")


def _placeholder_numbers(table: Floats) -> Booleans:
    """Find each -1 or -999, a 9999 far above the rest, and an arrival at 0 amid later ones."""
    nines = np.isin(table, [10**digits - 1 for digits in range(3, 13)])
    found = nines & (table > 2 * np.nanmax(table, where=~nines, initial=0))
    found |= np.isin(table, [-1, -9, -99, -999, -9999]) & (np.nanmedian(table) > 0)
    later = table[:, 0] > 0
    found[:, 0] |= (table[:, 0] == 0) & (later.cumsum() > 0) & (later[::-1].cumsum()[::-1] > 0)
    return found
