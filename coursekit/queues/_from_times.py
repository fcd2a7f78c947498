"""A trace from times that were measured, or that another simulator produced."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _arrays, _checks
from coursekit._types import Floats
from coursekit.queues._model.durations import checked_times
from coursekit.queues._model.policy import Servers, checked_policy
from coursekit.queues._results.trace import Trace

_MOST_EXCESS = 0.05  # More than this fraction of the work, with no server to do it, is an error.


def from_times(
    arrivals: ArrayLike,
    starts: ArrayLike,
    departures: ArrayLike,
    servers: Servers = 1,
    *,
    horizon: float | None = None,
) -> Trace:
    """Make a `Trace` from the times in a log, or from the times of any simulator, such as SimPy.

    Nothing is simulated. The trace has the same statistics and plots as a trace of our own. Time
    averages start at time 0, so count the times from the start of the observation.

    Parameters
    ----------
    arrivals, starts, departures : array of float
        When each customer arrived, started service and left. The customers may be in any order.
        Use NaN or None for an event that did not happen. A customer who has a departure but no
        start has abandoned the queue. A customer who has no departure is unfinished.
    servers : int or Shifts
        The number of servers, which is needed for the utilisation.
    horizon : float, optional
        When the observation ended. By default, this is the last of the given times. Events after
        the horizon are ignored.

    Examples
    --------
    >>> trace = from_times(arrivals=[0, 1, 2], starts=[0, 3, None], departures=[3, 4, 2.5])
    >>> trace.mean_wait, trace.abandoned, trace.utilisation
    (1.0, 1, 1.0)
    """
    came = checked_times("arrivals", arrivals)
    began, left = _optional_times("starts", starts), _optional_times("departures", departures)
    _checks.same_length(arrivals=came, starts=began, departures=left)
    _require_order("starts", began, "arrivals", came)
    _require_order("departures", left, "starts", began)
    _require_order("departures", left, "arrivals", came)
    policy = checked_policy(servers, None, "fifo", None)
    if horizon is None:
        horizon = float(np.nanmax([came, began, left]))
    else:
        horizon = _checks.positive("horizon", horizon)

    order = came.argsort(kind="stable")[: np.count_nonzero(came <= horizon)]
    came, began, left = came[order], began[order], left[order]
    services = left - began
    began[began > horizon] = np.nan
    left[left > horizon] = np.nan
    is_started, has_left = ~np.isnan(began), ~np.isnan(left)
    ends = np.fmin(left, horizon)
    gave_up = np.where(is_started, np.nan, left)
    trace = Trace(
        arrivals=came,
        services=services,
        departures=np.where(is_started, left, np.nan),
        waits=np.where(has_left, began - came, np.nan),
        admitted=np.ones(len(came), bool),
        horizon=horizon,
        servers=policy.servers,
        partial_service=float((ends - began)[is_started & ~has_left].sum()),
        discipline="observed",
        shifts=policy.shifts,
        _abandonments=None if np.isnan(gave_up).all() else gave_up,
        _slices=np.column_stack([np.arange(len(came)), began, ends])[is_started],
    )
    _check_servers(trace)
    _warn_of_closed_time(trace)
    return trace


def _optional_times(name: str, values: ArrayLike) -> Floats:
    """Return checked times, with NaN in place of each missing time."""
    if isinstance(values, list | tuple):
        values = [math.nan if value is None else value for value in values]
    _checks.not_dates(name, values)
    _checks.not_masked(name, values)
    given = _arrays.as_numbers(values)
    if given.dtype.kind != "f":
        return checked_times(name, values)
    is_missing = np.isnan(given)
    return np.where(is_missing, np.nan, checked_times(name, np.where(is_missing, 0, given)))


def _require_order(name: str, later: Floats, other_name: str, earlier: Floats) -> None:
    if (is_wrong := later < earlier).any():
        i = is_wrong.argmax()
        raise ValueError(
            f"{name}[{i}] is {later[i]:.10g}, which is before {other_name}[{i}], "
            f"{earlier[i]:.10g}. Give times on the clock, and not durations, and list the "
            "customers in the same order in all three arrays"
        )


def _check_servers(trace: Trace) -> None:
    """Refuse a number of servers that is plainly too small, and warn of a few overlaps."""
    times, busy = trace._busy.times[:-1], trace._busy.values[:-1]
    lengths = np.diff(trace._busy.times)
    excess = np.maximum(busy - trace.servers, 0) * lengths
    if excess.sum() <= 1e-9 * (busy @ lengths):  # An overlap this small is a rounding error.
        return
    worst = excess.argmax()
    fault = (
        f"{busy[worst]} customers are in service at time {times[worst]:.10g}, but servers is "
        f"{trace.servers:g}"
    )
    if excess.sum() > _MOST_EXCESS * (busy @ lengths):
        raise ValueError(f"{fault}. Give the right number of servers, which may be {busy.max()}")
    _checks.warn(f"{fault}. Such overlaps are rare, so a few of the times may be wrong")


def _warn_of_closed_time(trace: Trace) -> None:
    """Warn if the time averages include long periods in which the system was probably closed."""
    if trace.shifts or trace.arrived < 3:
        return
    times, counts = trace.path()
    empty = np.diff(times)[counts[:-1] == 0]
    usual = np.quantile(np.diff(trace.arrivals), 0.75)
    closed = empty[empty > 20 * usual].sum()
    if usual and closed > 0.3 * trace.horizon:
        _checks.warn(
            f"the system is empty for very long periods, which are {closed / trace.horizon:.0%} "
            "of the time from 0 to the horizon. Time averages such as the utilisation include "
            "those periods. If the system was closed, then make one trace for each session, and "
            "count each session's times from its start"
        )
