"""Exact long-run results for queues with exponential interarrival and service times."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import FloatOrArray, Floats
from coursekit.queues._model.policy import checked_size
from coursekit.queues.theory._mg1 import Means

MOST_STATES = 10**7


@dataclass(frozen=True, repr=False)
class Stationary(Means):
    """The stationary regime of a queue: the attributes of `Means`, and the whole distribution of N.

    Attributes
    ----------
    blocking : float
        The probability that a customer finds the system full, and is lost.
    """

    blocking: float
    # The distribution of N: a table of its first terms, then a geometric tail with this ratio.
    _head: Floats = field(repr=False, compare=False)
    _ratio: float = field(repr=False, compare=False)

    def probability(self, n: ArrayLike) -> FloatOrArray:
        """Return the share of the time with exactly ``n`` customers in the system.

        Parameters
        ----------
        n : int or array of int

        Examples
        --------
        >>> mm1(arrival_rate=1, service_rate=2).probability([0, 1, 2]).round(6)
        array([0.5  , 0.25 , 0.125])
        """
        counts = np.asarray(n)
        if counts.dtype.kind not in "iu" and counts.size:
            raise TypeError(f"n must be an integer or an array of them, got {_checks.shown(n)}")
        counts = counts.astype(np.int64)
        last = len(self._head) - 1
        shares = self._head[counts.clip(0, last)] * self._ratio ** (counts - last).clip(0)
        shares = np.where(counts < 0, 0.0, shares)
        return shares if shares.ndim else float(shares)


def mm1(arrival_rate: float, service_rate: float) -> Stationary:
    """Return the stationary regime of the M/M/1 queue, whose load must be below 1.

    The number present is geometric: P(N = n) = (1 - ρ) ρⁿ.

    Examples
    --------
    >>> mm1(arrival_rate=8, service_rate=15)
    Stationary(load=0.533333, mean_in_system=1.14286, mean_in_line=0.609524,
               mean_sojourn=0.142857, mean_wait=0.0761905, blocking=0)
    """
    return mmc(arrival_rate, service_rate)


def mmc(
    arrival_rate: float, service_rate: float, servers: int = 1, capacity: int | None = None
) -> Stationary:
    """Return the stationary regime of the M/M/c queue, or of M/M/c/K with a capacity.

    Parameters
    ----------
    arrival_rate : float
        λ, counting the customers who are lost.
    service_rate : float
        μ, the rate of each server.
    servers : int
        c, at most ten million.
    capacity : int, optional
        K, the most customers that the system holds, those in service included; at most ten
        million. Without it the load λ/(cμ) must be below 1.

    Examples
    --------
    >>> round(mmc(arrival_rate=1.2, service_rate=0.5, servers=3).mean_wait, 2)
    2.16
    """
    arrival_rate = _checks.positive("arrival_rate", arrival_rate)
    service_rate = _checks.positive("service_rate", service_rate)
    servers, capacity = checked_size(servers, capacity)
    name, last = ("servers", servers) if capacity is None else ("capacity", capacity)
    _checks.integer(name, last, high=MOST_STATES)
    load = arrival_rate / (servers * service_rate)
    if capacity is None and load >= 1 - 1e-15:
        raise ValueError(
            f"the load is {load:.4g}, and a queue settles only at a load below 1: arrival_rate "
            f"({arrival_rate:g}) must be less than servers × service_rate "
            f"({servers * service_rate:g}). A simulation accepts any load"
        )

    ratio = load if capacity is None else 0.0
    head = _balance(arrival_rate / service_rate, servers, last, ratio)
    waiting = (np.arange(last + 1) - servers).clip(0)
    in_line = float((head * waiting).sum() + head[-1] * ratio / (1 - ratio) ** 2)
    blocking = 0.0 if capacity is None else float(head[-1])
    # Adding up the other states stays accurate where 1 - blocking would not.
    throughput = arrival_rate * (1.0 if capacity is None else float(head[:-1].sum()))
    wait = in_line / throughput  # Little's law
    sojourn = wait + 1 / service_rate
    return Stationary(load, throughput * sojourn, in_line, sojourn, wait, blocking, head, ratio)


def _balance(offered: float, servers: int, last: int, ratio: float) -> Floats:
    """Solve λ p[n-1] = min(n, c) μ p[n] up to n = last, leaving room for a geometric tail."""
    busy = np.minimum(np.arange(1, last + 1), servers)
    # In logarithms, because the terms of a large system overflow before they are normalised.
    logs = np.concatenate([[0.0], np.cumsum(np.log(offered / busy))])
    weights: Floats = np.exp(logs - logs.max())
    return weights / float(weights.sum() + weights[-1] * ratio / (1 - ratio))
