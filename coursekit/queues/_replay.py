"""A queue driven by given arrival dates and service times."""

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Floats
from coursekit.queues._durations import LATEST
from coursekit.queues._fifo import run_fifo
from coursekit.queues._station import checked_size
from coursekit.queues._trace import BYTES_PER_CUSTOMER, Trace

_DISCIPLINES = ("fifo",)


def replay(
    arrivals: ArrayLike,
    services: ArrayLike,
    servers: int = 1,
    capacity: int | None = None,
    discipline: str = "fifo",
    *,
    horizon: float | None = None,
) -> Trace:
    """Send given customers through a queue that is empty at time 0.

    Parameters
    ----------
    arrivals : array of float
        The arrival dates, from 0 on, in order. Customers who arrive together keep their order.
    services : array of float
        The service time of each customer, at least 0.
    servers : int
        The number of identical servers.
    capacity : int, optional
        The most customers that the system holds, those in service included. One who finds it
        full is lost. At the same instant, a departure comes before an arrival.
    discipline : {"fifo"}
        The order of service: first in, first out.
    horizon : float, optional
        Stop watching at this date. By default, go on until everyone has left.

    Examples
    --------
    >>> trace = replay(arrivals=[0, 1, 6], services=[3, 2, 1])
    >>> trace.waits, trace.departures
    (array([0., 2., 0.]), array([3., 5., 7.]))
    """
    dates, durations = _times("arrivals", arrivals), _times("services", services)
    _checks.same_length(arrivals=dates, services=durations)
    _require_sorted(dates)
    servers, capacity = checked_size(servers, capacity)
    _checks.one_of("discipline", discipline, _DISCIPLINES)
    if horizon is not None:
        horizon = _checks.positive("horizon", horizon)
    return run_fifo(dates, durations, horizon, servers, capacity)


def _times(name: str, values: ArrayLike) -> Floats:
    """Return a checked copy, so that the trace shares nothing with the caller's array."""
    if isinstance(values, np.ndarray | list | tuple | range):
        count = values.size if isinstance(values, np.ndarray) else len(values)
        _checks.fits_in_memory(f"the length of {name}", count, BYTES_PER_CUSTOMER)
    times = _checks.finite_array(name, values)
    if times.min() < 0 or times.max() > LATEST:
        i = int(times.argmin() if times.min() < 0 else times.argmax())
        raise ValueError(
            f"{name} must be at least 0 and at most {LATEST:g}, but {name}[{i}] is {times[i]}"
        )
    return times.copy()


def _require_sorted(dates: Floats) -> None:
    backwards = np.flatnonzero(dates[1:] < dates[:-1])
    if backwards.size:
        i = backwards[0]
        raise ValueError(
            f"arrivals must be sorted dates, but arrivals[{i + 1}] = {dates[i + 1]} is earlier "
            f"than arrivals[{i}] = {dates[i]}; if they are gaps, pass np.cumsum(arrivals)"
        )
