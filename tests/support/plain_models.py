"""Queues and intervals as plain loops and formulas, against which captions are checked."""

import math

import numpy as np
from scipy import stats

from coursekit.generators import substreams
from tests.support.captions import numbers


def assert_shows(text, template, *values, margin=1e-9):
    """Assert that the numbers where ``template`` has ``#`` are ``values``, correctly rounded."""
    for shown, value in zip(numbers(text, template), values, strict=True):
        assert shown.agrees(value, margin), f"{shown} should be {value} in {text!r}"
        assert shown != 0 or abs(value) <= margin, f"{value} is shown as 0 in {text!r}"


def mm1_customers(arrival_rate, service_rate, count, rng, start=0):
    """Return the arrival times and the service times that `queues.mm1` draws from ``rng``."""
    gaps, services = (-np.log(1 - stream.random(count)) for stream in substreams(rng, 2))
    gaps[:start] = 0
    return gaps.cumsum() / arrival_rate, services / service_rate


def fifo_starts(arrivals, services, servers=1):
    """Return the time at which each service starts."""
    starts, free_at = [], [0.0] * servers
    for arrival, service in zip(arrivals.tolist(), services.tolist(), strict=True):
        starts.append(arrival if arrival > free_at[0] else free_at[0])
        free_at[0] = starts[-1] + service
        free_at.sort()
    return np.array(starts)


def fifo_sojourns(arrivals, services, servers=1):
    return fifo_starts(arrivals, services, servers) + services - arrivals


def batch_averages(x, count):
    totals, borders = np.append(0, np.cumsum(x)), np.arange(count + 1) * len(x) // count
    return np.diff(totals[borders]) / np.diff(borders)


def student_interval(x):
    reach = stats.t.ppf(0.975, len(x) - 1) * np.std(x, ddof=1) / math.sqrt(len(x))
    return np.mean(x) + np.array([-reach, reach])


def corrected_interval(means):
    """Widen Student's interval for the lag-1 correlation, and apply Willink's adjustment."""
    k, centred = len(means), means - means.mean()
    phi = np.clip(centred[1:] @ centred[:-1] / (centred @ centred) + 1 / k, 0, 0.95)
    error = means.std(ddof=1) * math.sqrt((1 + phi) / (1 - phi) / k)
    a = k * (centred**3).sum() / ((k - 1) * (k - 2)) / means.std(ddof=1) ** 3 / (6 * math.sqrt(k))
    t = stats.t.ppf([0.975, 0.025], k - 1)
    return means.mean() - error * (np.cbrt(1 + 6 * a * (t - a)) - 1) / (2 * a)


def steady_state_interval(x):
    """Delete a start that is outside the later range, and use 20 corrected batch means."""
    size = len(x) // 100
    slices = batch_averages(x[: 100 * size], 100)
    away = slices - np.median(slices[50:])
    first = int(abs(away[1]) > abs(away[0]))
    if abs(away[first]) > (1 + first) * abs(away[50:]).max():
        x = x[size * next((i for i in range(first, 50) if away[i] * away[first] <= 0), 50) :]
    means = batch_averages(x, 20)
    return corrected_interval(means) - means.mean() + np.mean(x)
