"""Closed networks, by mean-value analysis."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Floats

_MOST_USERS = 10**5


@dataclass(frozen=True, repr=False, eq=False)
class Closed(Result):
    """The stationary regime of a closed network.

    Attributes
    ----------
    throughput : float
        Requests for each unit of time.
    response_time : float
        The mean time from the end of one thought to the start of the next.
    mean_in_system, utilisation : ndarray
        For each station.
    """

    throughput: float
    response_time: float
    mean_in_system: Floats
    utilisation: Floats

    def _summary(self) -> dict[str, object]:
        return {"throughput": self.throughput, "response_time": self.response_time}


def mva(demands: ArrayLike, users: int, think_time: float = 0) -> Closed:
    """Return the exact means for users who think, send a request, await its answer, and so on.

    A request that reaches a station finds there, on average, what the network would hold with one
    user fewer. So the answer for n users comes from that for n - 1.

    Parameters
    ----------
    demands : array of float
        For each station, the mean service that one request needs there over all its visits. Each
        has one server, with exponential services or else with processor sharing.
    users : int
        At most 100,000.
    think_time : float
        Its mean. Its distribution does not matter.

    References
    ----------
    Reiser and Lavenberg (1980), "Mean-value analysis of closed multichain queuing networks",
    Journal of the ACM 27.

    Examples
    --------
    >>> mva([0.05, 0.08, 0.04], users=50, think_time=3)
    Closed(throughput=12.2451, response_time=1.08326)
    """
    needs = _checks.finite_array("demands", demands)
    if needs.min() < 0 or not 1e-100 < needs.max() < 1e100:
        raise ValueError(f"demands must be at least 0, and not all 0; got {_checks.shown(demands)}")
    think_time, present = _checks.between("think_time", think_time, 0, 1e100), np.zeros_like(needs)
    for n in range(1, _checks.integer("users", users, low=1, high=_MOST_USERS) + 1):
        times = needs * (1 + present)
        throughput = n / (think_time + times.sum())  # Little's law, for the whole loop
        present = throughput * times  # and for each station
    return Closed(float(throughput), float(times.sum()), present, throughput * needs)
