"""The M/M/1 queue: exponential gaps, exponential services, one server."""

import math

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.generators import Rng
from coursekit.generators._streams import Sources
from coursekit.queues._fifo import run_fifo
from coursekit.queues._trace import BYTES_PER_CUSTOMER, Trace

_BLOCK = 2**14  # customers drawn at a time, to stay in the processor's cache
_SMALLEST_BLOCK = 256
_STUCK = 8  # this many equal values in a row are no accident


def mm1(
    arrival_rate: float,
    service_rate: float,
    *,
    customers: int | None = None,
    horizon: float | None = None,
    rng: Rng,
) -> Trace:
    """Simulate an M/M/1 queue, first in, first out, from empty. Any load is allowed.

    Parameters
    ----------
    arrival_rate, service_rate : float
        λ and μ, in customers per unit of time.
    customers : int, optional
        Let in this many, at most 50 million, and serve them all.
    horizon : float, optional
        Or stop at this date, perhaps with some customers unfinished. Give one of the two.
    rng : int or generator
        A seed or a NumPy generator is split into a stream for arrivals and one for services.
        Any other generator gives each customer two values in turn: the gap, then the service.
        From the same seed, a longer run begins with the shorter one.

    Warns
    -----
    CourseWarning
        If the generator has got stuck on one value.

    Examples
    --------
    >>> trace = mm1(arrival_rate=20, service_rate=15, horizon=12, rng=1)
    >>> trace.arrived == trace.finished + trace.unfinished
    True
    """
    arrival_rate = _checks.positive("arrival_rate", arrival_rate)
    service_rate = _checks.positive("service_rate", service_rate)
    if (customers is None) == (horizon is None):
        raise ValueError("give either customers or horizon, to say when the run ends, but not both")

    if horizon is None:
        customers = _checks.integer("customers", customers, low=1)
        _checks.fits_in_memory("customers", customers, BYTES_PER_CUSTOMER)
        arrivals, services = _Customers(arrival_rate, service_rate, rng).next(customers)
    else:
        horizon = _checks.positive("horizon", horizon)
        _fit_in_memory(arrival_rate * horizon)
        arrivals, services = _Customers(arrival_rate, service_rate, rng).until(horizon)

    if len(services) >= _STUCK and (services[-_STUCK:] == services[-1]).all():
        _checks.warn("rng has got stuck: the last service times are all the same")
    return run_fifo(arrivals, services, horizon)


def _fit_in_memory(customers: float) -> None:
    name = "the number of customers before the horizon"
    _checks.fits_in_memory(name, customers, BYTES_PER_CUSTOMER)


def _exponentials(uniforms: Floats, rate: float, out: Floats) -> None:
    """Write -ln(1 - u) / rate into ``out``. A generator may give 0 but never 1, hence 1 - u."""
    np.subtract(1.0, uniforms, out=out)
    np.log(out, out=out)
    out *= -1 / rate
    out += 0.0  # u = 0 gave -0.0, which prints oddly


class _Customers:
    """An endless supply of arrival dates and service times."""

    def __init__(self, arrival_rate: float, service_rate: float, rng: Rng) -> None:
        self.arrival_rate, self.service_rate = arrival_rate, service_rate
        self.sources = Sources(rng, 2)
        self.clock = 0.0

    def next(self, count: int) -> tuple[Floats, Floats]:
        """Return the next ``count`` customers."""
        arrivals, services = np.empty(count), np.empty(count)
        for start in range(0, count, _BLOCK):
            dates = arrivals[start : start + _BLOCK]
            for_gaps, for_services = self.sources.draw(len(dates))
            _exponentials(for_gaps, self.arrival_rate, out=dates)
            _exponentials(for_services, self.service_rate, out=services[start : start + _BLOCK])
            dates[0] += self.clock
            self.clock = np.cumsum(dates, out=dates)[-1]
        return arrivals, services

    def until(self, horizon: float) -> tuple[Floats, Floats]:
        """Return customers up to ``horizon``, and a few beyond it."""
        blocks, drawn = [], 0
        while self.clock <= horizon:
            before = self.clock
            expected = self.arrival_rate * (horizon - before)
            count = min(_BLOCK, math.ceil(expected) + _SMALLEST_BLOCK)
            blocks.append(self.next(count))
            # Gaps that average under a twentieth of their mean cannot be chance.
            if self.clock <= horizon and (self.clock - before) * self.arrival_rate < count / 20:
                raise ValueError(
                    f"rng seems stuck at or near 0: the last {count} arrivals hardly moved the "
                    "clock, so the run would not reach its horizon; use another generator or seed"
                )
            _fit_in_memory(drawn)
            drawn += count
        arrivals, services = zip(*blocks, strict=True)
        return np.concatenate(arrivals), np.concatenate(services)
