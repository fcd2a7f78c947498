"""The log of a queue: when each customer arrived, started service and finished."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from coursekit._display import Result
from coursekit._types import Floats, Integers
from coursekit.data._logs.servers import ServerCount, count_servers
from coursekit.data._times.sessions import consecutive_rows, rows_by_session

_NEEDS = {
    "starts": "start=, or wait=, or both end= and service=",
    "waits": "start=, or wait=, or both end= and service=",
    "ends": "end=, or both start= and service=, or both wait= and service=",
    "sojourns": "end=, or both start= and service=, or both wait= and service=",
    "services": "service=, or both start= and end=, or both wait= and end=",
    "servers": "two of start=, end=, wait= and service=, other than start= with wait=",
}


def _unknown(name: str) -> ValueError:
    return ValueError(
        f"the log's {name} cannot be worked out from the columns that were read. Give read_log "
        f"{_NEEDS[name]}"
    )


@dataclass(frozen=True, repr=False, eq=False)
class Log(Result):
    """The usable rows of a queue's log, in order of arrival. The first arrival is at time 0.

    If the log's columns do not determine an attribute, then asking for it raises a `ValueError`.

    Attributes
    ----------
    arrivals, starts, ends : ndarray
        In seconds, or in the file's own unit if the file has only plain numbers.
    lines : ndarray of int
        The line of the file that each customer is from.
    left_out : dict
        From the line of each other row to a sentence on what is wrong with that row. Only the
        whole log has these sentences, and its `sessions` do not.
    name : str
        For one of the `sessions`, this is its label in the file, or else its number from 1.
    """

    arrivals: Floats
    starts: Floats
    ends: Floats
    lines: Integers
    left_out: dict[int, str]
    _: KW_ONLY
    name: str = ""
    _services: Floats | None = None  # These are the service times, if the file gives them.
    _rounding: float = 0.0  # This is the largest error in a start or an end that we calculated.
    _written: Floats | None = None  # These are the arrival times, as the file gives them.
    _is_by_clock: bool = False  # If this is True, the written times count from midnight.
    _session_numbers: Integers | None = None  # Each customer's session has a number from 0.
    _session_names: tuple[str, ...] = ()

    def __getattribute__(self, name: str) -> object:
        """Raise an error in place of returning starts or ends that are not known."""
        value = super().__getattribute__(name)
        if value is None and name in ("starts", "ends"):
            raise _unknown(name)
        return value

    @property
    def gaps(self) -> Floats:
        """The interarrival times. The time between two sessions is not among them."""
        if self._session_numbers is None:
            return np.diff(self.arrivals)
        earlier, later = consecutive_rows(self._session_numbers)
        return self.arrivals[later] - self.arrivals[earlier]

    @property
    def waits(self) -> Floats:
        """The time from each arrival to the start of service."""
        self._require("waits", "starts")
        return self.starts - self.arrivals

    @property
    def services(self) -> Floats:
        """The time from each start of service to its end."""
        if self._services is not None:
            return self._services.copy()
        self._require("services", "starts", "ends")
        return self.ends - self.starts

    @property
    def sojourns(self) -> Floats:
        """The time from each arrival to the end of service."""
        self._require("sojourns", "ends")
        return self.ends - self.arrivals

    @property
    def servers(self) -> int:
        """The largest number of customers in service at once, ignoring a few mistimed rows."""
        return self._server_count.servers

    @property
    def time_of_day(self) -> Floats:
        """Each arrival's time, in seconds since the midnight before that arrival."""
        if self._written is None or not self._is_by_clock:
            raise ValueError(
                "the log's time_of_day is not known, because its arrivals are not clock times. To "
                "get the numbers as the file has them, use arrivals + first_arrival"
            )
        return self._written.copy()

    @property
    def first_arrival(self) -> float:
        """The first arrival's time in the file. A clock time is in seconds since midnight."""
        return 0.0 if self._written is None else float(self._written[0])

    @property
    def sessions(self) -> list[Self]:
        """A `Log` for each session. Each session's times count from its own first arrival."""
        return list(self._sessions)

    @cached_property
    def _sessions(self) -> list[Self]:
        if self._session_numbers is None:
            return [self]
        groups = rows_by_session(self._session_numbers)
        return list(map(self._session, groups, self._session_names))

    def _session(self, rows: Integers, name: str) -> Self:
        origin = self.arrivals[rows[0]]

        def shifted(times: str) -> Floats:
            return vars(self)[times][rows] - origin if self._knows(times) else vars(self)[times]

        return replace(
            self,
            arrivals=self.arrivals[rows] - origin,
            starts=shifted("starts"),
            ends=shifted("ends"),
            lines=self.lines[rows],
            left_out={},
            name=name,
            _services=None if self._services is None else self._services[rows],
            _written=None if self._written is None else self._written[rows],
            _session_numbers=None,
            _session_names=(),
        )

    @cached_property
    def _server_count(self) -> ServerCount:
        self._require("servers", "starts", "ends")
        # Two sessions may run at the same time, in different places. So we move them apart.
        shift = 0 if self._session_numbers is None else self._session_numbers * self.ends.max()
        return count_servers(
            self.arrivals + shift, self.starts + shift, self.ends + shift, self._rounding
        )

    def _knows(self, *names: str) -> bool:
        return all(vars(self)[name] is not None for name in names)

    def _require(self, wanted: str, *names: str) -> None:
        if not self._knows(*names):
            raise _unknown(wanted)

    def _summary(self) -> dict[str, object]:
        summary: dict[str, object] = {"name": self.name} if self.name else {}
        summary |= {"customers": len(self.arrivals), "left_out": len(self.left_out)}
        if self._session_numbers is not None:
            summary["sessions"] = len(self._session_names)
        if self._knows("starts", "ends"):
            summary["servers"] = self.servers
        if self._knows("starts"):
            summary["mean_wait"] = self.waits.mean()
        elif self._knows("ends"):
            summary["mean_sojourn"] = self.sojourns.mean()
        if self._services is not None or self._knows("starts", "ends"):
            summary["mean_service"] = self.services.mean()
        return summary
