"""Estimating an arrival rate that changes through the day, from a log."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Floats
from coursekit.queues._model.durations import checked_times
from coursekit.queues._model.schedules import JUST_BELOW, MOST_SLICES, Rates

_SECONDS_IN_A_DAY = 86_400
_ONE_ARRAY_A_DAY = (
    "read the log with session='day', and give one array for each day, as in "
    "[day.time_of_day for day in log.sessions]"
)


def estimate_rates(
    arrivals: ArrayLike | Sequence[ArrayLike],
    width: float,
    period: float,
    horizon: float | None = None,
) -> Rates:
    """Estimate the rate in each slice of a period, as (number of arrivals) / (time observed).

    Parameters
    ----------
    arrivals : array of float, or a list of arrays
        The arrival times, in any order. Time 0 is the start of a period, and of the log. For a log
        that was kept on separate days, give one array for each day. Each day's times then count
        from the start of that day, and every day must have been observed during the same hours.
    width : float
        The length of each slice. The last slice is shorter if the width does not divide the period.
    period : float
        The length of a cycle, such as a day. All the periods in the log are pooled.
    horizon : float, optional
        When a single log ends. By default, this is the end of the period of its last arrival.

    Examples
    --------
    >>> estimate_rates([1, 13, 14, 25, 37, 38, 39], width=12, period=24)
    Rates({0: 0.08333, 12: 0.2083}, period=24)
    >>> estimate_rates([[1, 13, 14], [1, 13, 14, 15]], width=12, period=24)
    Rates({0: 0.08333, 12: 0.2083}, period=24)
    """
    width, period = _checks.positive("width", width), _checks.positive("period", period)
    if _checks.is_sequence(arrivals) and _checks.is_sequence(next(iter(arrivals), None)):
        if horizon is not None:
            raise ValueError("horizon is only for a single log: each array here is a whole period")
        times, horizon = _pooled_days(arrivals, period), period
        days = len(arrivals)
    else:
        times = checked_times("arrivals", arrivals)  # type: ignore[arg-type]
        horizon = _checked_horizon(times, period, horizon)
        days = 1
        _warn_of_separate_days(times, period)
    count = math.ceil(period / width * JUST_BELOW)
    starts = width * np.arange(_checks.integer("period / width", count, high=MOST_SLICES))
    edges = np.append(starts, period)
    whole, rest = divmod(horizon, period)
    observed = days * (whole * np.diff(edges) + np.diff(edges.clip(max=rest)))
    # An arrival at the very end of the log belongs to the slice that ends there.
    counts, _ = np.histogram(np.minimum(times / JUST_BELOW, horizon * JUST_BELOW) % period, edges)
    return Rates(dict(zip(starts.tolist(), (counts / observed).tolist(), strict=True)), period)


def _pooled_days(days: Sequence[Sequence[float]], period: float) -> Floats:
    pooled = [np.empty(0)]
    for i, day in enumerate(days):
        if _checks.is_sequence(day) and not len(day):  # Nobody came, but the day still counts.
            continue
        pooled.append(checked_times(f"arrivals[{i}]", day))
        if pooled[-1].max() > period:
            raise ValueError(
                f"arrivals[{i}] has the time {pooled[-1].max():g}, which is after the end of the "
                f"period, {period:g}. Count each day's times from the start of that day, in the "
                "same unit as the period"
            )
        steps = np.diff(pooled[-1])
        # A night shift passes midnight once, but it ends earlier on the clock than it began.
        midnights = np.count_nonzero(steps < -period / 2)
        if midnights == np.count_nonzero(steps < 0) and steps.sum() + midnights * period > period:
            raise ValueError(f"arrivals[{i}] covers more than one day: {_ONE_ARRAY_A_DAY}")
    return np.concatenate(pooled)


def _checked_horizon(times: Floats, period: float, horizon: float | None) -> float:
    if horizon is None:
        horizon = period * max(1, math.ceil(times.max() / period * JUST_BELOW))
    elif _checks.positive("horizon", horizon) < max(times.max(), period):
        raise ValueError(
            f"horizon is {horizon:g}, and must cover a whole period ({period:g}) and the last "
            f"arrival ({times.max():g})"
        )
    if times.min() > max(10 * period, horizon / 2):
        raise ValueError(
            f"the first arrival is at {times.min():g}, but time 0 must be the start of the log: "
            "subtract the start of its first period"
        )
    return horizon


def _warn_of_separate_days(times: Floats, period: float) -> None:
    """Warn of the two ways in which a log of several sessions gives wrong rates as one array."""
    restarts = np.count_nonzero(np.diff(times) < -np.ptp(times) / 2)
    is_ordered_otherwise = np.count_nonzero(np.diff(times) < 0) == restarts <= len(times) / 5
    if times.max() <= period and restarts and is_ordered_otherwise:
        _checks.warn(
            f"these times look like {restarts + 1:,} separate days, but they were counted as one "
            f"day. If they are separate days, the rates are too high: {_ONE_ARRAY_A_DAY}"
        )
    elif period == _SECONDS_IN_A_DAY and times.min() == 0:
        _checks.warn(
            "the first arrival is at time 0, so the slices are counted from that arrival and not "
            f"from midnight. To get the rates by the time of day, {_ONE_ARRAY_A_DAY}"
        )
