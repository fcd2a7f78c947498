"""Erlang's three models of a call centre: callers who are turned away, who wait, or who give up."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit.queues.theory._birth_death import MOST_STATES, mmc


def erlang_b(arrival_rate: float, service_rate: float, servers: int) -> float:
    """Return the share of callers who are lost, where those who find no free server cannot wait.

    It holds for any distribution of the services, and at any load.

    Examples
    --------
    >>> round(erlang_b(48, 1, servers=50), 6)
    0.083337
    """
    return mmc(arrival_rate, service_rate, servers, capacity=servers).blocking


def erlang_c(arrival_rate: float, service_rate: float, servers: int) -> float:
    """Return the share of callers who have to wait in M/M/c, whose load must be below 1.

    One who does waits for an exponential time, of rate ``servers * service_rate - arrival_rate``.
    Note that ``servers`` is the third argument here, but it is the fourth argument of `erlang_a`.

    Examples
    --------
    >>> round(erlang_c(48, 1, servers=50), 6)
    0.694456
    """
    return mmc(arrival_rate, service_rate, servers).mean_wait * (
        servers * service_rate - arrival_rate
    )


def erlang_c_service_level(
    arrival_rate: float, service_rate: float, servers: int, within: float
) -> float:
    """Return the fraction of callers in M/M/c whose wait is at most ``within``.

    The calls are answered in order of arrival, and the load must be below 1.

    Examples
    --------
    >>> round(erlang_c_service_level(48, 1, servers=50, within=20 / 60), 4)
    0.6435
    """
    waiting = erlang_c(arrival_rate, service_rate, servers)
    spare_rate = servers * service_rate - arrival_rate
    return 1 - waiting * math.exp(-spare_rate * _checks.between("within", within, 0, 1e300))


@dataclass(frozen=True, repr=False)
class ErlangA(Result):
    """The stationary regime of M/M/c with exponential patience.

    Attributes
    ----------
    waiting : float
        The share of callers who find no free server.
    abandonment : float
        The share who give up.
    mean_wait : float
        The mean time in line of all callers, whether they are served or give up.
    mean_in_line, utilisation : float
    """

    waiting: float
    abandonment: float
    mean_wait: float
    mean_in_line: float
    utilisation: float
    _rates: tuple[float, float, float] = field(repr=False)  # of arrivals, all servers, and patience
    _log_full: float = field(repr=False)  # of P(N = c)

    def service_level(self, within: float) -> float:
        """Return the share of all callers whose service starts within this time.

        Examples
        --------
        >>> round(erlang_a(48, 1, 0.5, servers=50).service_level(within=20 / 60), 3)
        0.943
        """
        from scipy.integrate import simpson  # slow to load

        arrival, capacity, patience = self._rates
        # Beyond this, the density below is less than e^-40 of its peak.
        longest = (math.log(max(1, arrival / capacity)) + 1) / patience + 40 / capacity
        longest = min(
            longest + 10 / math.sqrt(capacity * patience), 60 / max(capacity - arrival, 1e-300)
        )
        t = np.linspace(0, min(_checks.between("within", within, 0, 1e300), longest), 4001)
        # The density of the wait that a caller would have, times the chance of lasting that long.
        logs = -arrival * np.expm1(-patience * t) / patience - capacity * t - patience * t
        served = simpson(capacity * np.exp(self._log_full + logs), dx=t[1])
        return float(1 - self.waiting + served)


def erlang_a(
    arrival_rate: float, service_rate: float, patience_rate: float, servers: int
) -> ErlangA:
    """Return the stationary regime of M/M/c, where each caller in line gives up at a rate.

    It settles at any load, since a longer line loses callers faster.

    Parameters
    ----------
    arrival_rate, service_rate : float
    patience_rate : float
        One over the mean patience.
    servers : int
        Note that this is the fourth argument here, but it is the third argument of `erlang_c`.

    References
    ----------
    Garnett, Mandelbaum and Reiman (2002), "Designing a call center with impatient customers",
    Manufacturing & Service Operations Management 4.

    Examples
    --------
    >>> centre = erlang_a(48, 1, patience_rate=0.5, servers=50)
    >>> round(centre.abandonment, 6), round(60 * centre.mean_wait, 3)
    (0.030912, 3.709)
    """
    arrival = _checks.positive("arrival_rate", arrival_rate)
    service = _checks.positive("service_rate", service_rate)
    patience = _checks.positive("patience_rate", patience_rate)
    servers = _checks.integer("servers", servers, low=1, high=MOST_STATES)
    capacity = servers * service
    n = np.arange(servers + _longest_line(arrival, capacity, patience) + 1)
    busy, in_line = np.minimum(n, servers), (n - servers).clip(0)
    # In logarithms, because the terms of a large system overflow before they are normalised.
    logs = np.append(0, np.cumsum(np.log(arrival / (busy * service + in_line * patience)[1:])))
    logs -= logs.max() + np.log(np.exp(logs - logs.max()).sum())
    shares = np.exp(logs)
    line = float(shares @ in_line)
    return ErlangA(
        waiting=float(shares[servers:].sum()),
        abandonment=patience * line / arrival,
        mean_wait=line / arrival,
        mean_in_line=line,
        utilisation=float(shares @ busy) / servers,
        _rates=(arrival, capacity, patience),
        _log_full=float(logs[servers]),
    )


def _longest_line(arrival: float, capacity: float, patience: float) -> int:
    """Return a length that the line all but never reaches."""
    length = max(0, arrival - capacity) / patience + 12 * math.sqrt(arrival / patience) + 60
    if arrival < capacity:
        length = min(length, 60 * capacity / (capacity - arrival))
    if length > MOST_STATES:
        raise ValueError(
            f"with a patience_rate of {patience:g} the line would pass {MOST_STATES:,} callers, "
            "which is the limit"
        )
    return math.ceil(length)
