"""The exact mean of the M/M/1 queue on its way to the stationary regime."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import FloatOrArray, Floats

_MOST_TICKS = 200_000
_MOST_AT_START = 10_000
_MOST_TERMS = 10**9


def mm1_transient(
    arrival_rate: float, service_rate: float, times: ArrayLike, start: int = 0
) -> FloatOrArray:
    """Return E[N(t)], the mean number in an M/M/1 queue at each time. Any load is allowed.

    Let a clock tick at the rate λ + μ. Each tick is an arrival, or else a departure if anyone is
    there. The mean after k ticks is known exactly, and the number of ticks by t is Poisson.

    Parameters
    ----------
    arrival_rate, service_rate : float
    times : float or array of float
        From 0 up to 200,000 / (λ + μ).
    start : int
        The number present at time 0, at most 10,000.

    Examples
    --------
    >>> mm1_transient(0.9, 1, times=[10, 100, 500]).round(6)
    array([2.530695, 6.443921, 8.685351])
    """
    arrival_rate = _checks.positive("arrival_rate", arrival_rate)
    pace = arrival_rate + _checks.positive("service_rate", service_rate)
    start = _checks.integer("start", start, low=0, high=_MOST_AT_START)
    instants = _checks.finite_array("times", np.ravel(times))
    if instants.min() < 0 or instants.max() > _MOST_TICKS / pace:
        raise ValueError(
            f"times must be from 0 to {_MOST_TICKS / pace:,.0f}, which is {_MOST_TICKS:,} events; "
            "for the long run use theory.mm1"
        )
    reach = math.ceil(10 * math.sqrt(pace * instants.max()) + 35)
    _checks.integer("the number of times", len(instants), high=min(10**6, _MOST_TERMS // reach))
    after = _means_after_ticks(arrival_rate / pace, start, math.ceil(pace * instants.max()) + reach)
    means = _poisson_averages(after, pace * instants).reshape(np.shape(times))
    return means if means.ndim else float(means)


def _means_after_ticks(up: float, start: int, ticks: int) -> Floats:
    """Each tick adds ``up`` to the mean, and takes 1 - up unless the queue is empty.

    Take the first k ticks in reverse order, as the steps of a random walk from 0. An arrival is a
    step up, and any other tick is a step down. The queue is empty after k ticks if the walk never
    rises above 0, and ends at or below -start. It then has at most m = (k - start) / 2 steps up. By
    the reflection principle, the chance of that is F(m) - F(m - 1) × up / (1 - up), where F is the
    distribution function of the binomial number of steps up.
    """
    from scipy.special import bdtr  # slow to load

    k = np.arange(ticks)
    m = (k - start) // 2
    at_most, fewer = (np.where(x < 0, 0, bdtr(x.clip(0), k, up)) for x in (m, m - 1))
    not_taken = (1 - up) * at_most - up * fewer  # 1 - up, times the chance of being empty
    return start + np.append(0, np.cumsum(2 * up - 1 + not_taken))


def _poisson_averages(values: Floats, means: Floats) -> Floats:
    """Return E[values[K]] for a Poisson K with each of the means."""
    log_factorials = np.array([math.lgamma(k + 1) for k in range(len(values))])
    averages = np.full(len(means), values[0])
    for i in np.flatnonzero(means > 0):
        mean, reach = means[i], 10 * math.sqrt(means[i]) + 35
        k = np.arange(max(0, int(mean - reach)), int(mean + reach))
        weights = np.exp(k * math.log(mean) - mean - log_factorials[k])
        averages[i] = weights @ values[k] / weights.sum()
    return averages
