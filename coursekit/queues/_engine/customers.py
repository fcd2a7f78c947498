"""An endless supply of arrival times and service times."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from coursekit import _checks
from coursekit._arrays import BLOCK
from coursekit._types import Floats, Integers
from coursekit.queues._model.durations import BYTES_PER_CUSTOMER, SMALLEST_BLOCK, Supply

_MOST_WITHOUT_PROGRESS = 10**6


def checked_end(customers: int | None, horizon: float | None) -> tuple[int | None, float | None]:
    """Return the number of customers or the horizon, whichever ends the run."""
    if (customers is None) == (horizon is None):
        raise ValueError("give either customers or horizon, to say when the run ends, but not both")
    if horizon is not None:
        return None, _checks.positive("horizon", horizon)
    customers = _checks.integer("customers", customers, low=1)
    _checks.fits_in_memory("customers", customers, BYTES_PER_CUSTOMER)
    return customers, None


def fit_in_memory(customers: float) -> None:
    """Refuse a horizon that lets in too many customers."""
    name = "the number of customers before the horizon"
    _checks.fits_in_memory(name, customers, BYTES_PER_CUSTOMER)


class CustomerSource(ABC):
    """Draws customers block by block. ``clock`` is the time of the latest arrival."""

    def __init__(self, arrival_rate: float, start: int) -> None:
        self.arrival_rate, self.clock = arrival_rate, 0.0
        self._present = _checks.integer("start", start, low=0)
        _checks.fits_in_memory("start", self._present, BYTES_PER_CUSTOMER)

    @abstractmethod
    def _fill(self, gaps: Floats, services: Floats) -> None:
        """Write the next interarrival and service times into these arrays."""

    @abstractmethod
    def _require_progress(self, count: int, advance: float) -> None:
        """Refuse to go on if ``count`` arrivals within a time of ``advance`` cannot be chance."""

    def draw(self, customers: int | None, horizon: float | None) -> tuple[Floats, Floats]:
        """Return this many customers; or else those up to ``horizon``, and a few beyond it."""
        if horizon is None:
            name = "customers, which counts those present at the start,"
            return self._next(_checks.integer(name, customers, low=self._present))
        fit_in_memory(self.arrival_rate * horizon)
        blocks, drawn = [self._next(self._present)], self._present
        while self.clock <= horizon:
            before = self.clock
            count = min(BLOCK, math.ceil(self.arrival_rate * (horizon - before)) + SMALLEST_BLOCK)
            blocks.append(self._next(count))
            if self.clock <= horizon:
                self._require_progress(count, self.clock - before)
            fit_in_memory(drawn)
            drawn += count
        arrivals, services = zip(*blocks, strict=True)
        return np.concatenate(arrivals), np.concatenate(services)

    def _next(self, count: int) -> tuple[Floats, Floats]:
        arrivals, services = np.empty(count), np.empty(count)
        for first in range(0, count, BLOCK):
            times = arrivals[first : first + BLOCK]
            self._fill(times, services[first : first + BLOCK])
            # The customers who are present at the start arrive at time 0.
            times[: self._present] = 0
            self._present = max(0, self._present - len(times))
            times[0] += self.clock
            self.clock = np.cumsum(times, out=times)[-1]
        return arrivals, services


class SampledArrivals(CustomerSource):
    """Customers from supplies of interarrival times and, if they are wanted, of service times."""

    def __init__(
        self, gaps: Supply, rate: float, start: int = 0, services: Supply | None = None
    ) -> None:
        super().__init__(rate, start)
        self._gaps, self._services, self._stalled = gaps, services, 0

    def times(self, customers: int | None, horizon: float | None) -> Floats:
        """Return the arrival times of this many customers, or of those up to ``horizon``."""
        arrivals, _ = self.draw(customers, horizon)
        return arrivals[: arrivals.searchsorted(horizon or math.inf, "right")]

    def _fill(self, gaps: Floats, services: Floats) -> None:
        gaps[:] = self._gaps.take(len(gaps))
        if self._services:
            services[:] = self._services.take(len(gaps))

    def _require_progress(self, count: int, advance: float) -> None:
        self._stalled = 0 if advance > np.spacing(self.clock) else self._stalled + count
        if self._stalled > _MOST_WITHOUT_PROGRESS:
            raise ValueError(
                f"{_MOST_WITHOUT_PROGRESS:,} arrivals in a row have not moved the clock, so the "
                "run would never reach its horizon. Either every interarrival time is 0, or the "
                "generator rng gives the same value again and again"
            )


def merged(streams: Sequence[Floats], most: int | None) -> tuple[Floats, Integers]:
    """Return the earliest of several streams of times, and the number of the stream of each."""
    if len(streams) == 1:
        return streams[0], np.broadcast_to(0, len(streams[0]))
    times = np.concatenate(streams)
    order = times.argsort(kind="stable")[:most]
    return times[order], np.repeat(np.arange(len(streams)), list(map(len, streams)))[order]
