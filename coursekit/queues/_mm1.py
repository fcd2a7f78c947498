"""The M/M/1 queue: exponential interarrival times, exponential services, one server."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.generators import Rng, substreams
from coursekit.queues._engine.customers import CustomerSource, checked_end
from coursekit.queues._engine.fifo import run_fifo
from coursekit.queues._engine.one_station import Workload, run
from coursekit.queues._model.policy import checked_closing_time, checked_policy
from coursekit.queues._results.trace import Trace

_STUCK = 8  # this many equal values in a row are no accident


def mm1(
    arrival_rate: float,
    service_rate: float,
    *,
    customers: int | None = None,
    horizon: float | None = None,
    drain: bool = False,
    start: int = 0,
    rng: Rng,
) -> Trace:
    """Simulate an M/M/1 queue, first in, first out. Any load is allowed.

    Parameters
    ----------
    arrival_rate, service_rate : float
        λ and μ, in customers per unit of time.
    customers : int, optional
        Let in this many, at most 50 million, and serve them all.
    horizon : float, optional
        Or stop at this time, perhaps with some customers unfinished. Give one of the two.
    drain : bool
        At the horizon, stop only the arrivals, and then serve everyone who is still inside.
    start : int
        The number of customers who are there at time 0. By default the queue starts empty.
    rng : int or generator
        A seed or a NumPy generator is split into a stream for arrivals and one for services.
        Any other generator gives each customer two values in turn: the interarrival time, then the
        service. From the same seed, a longer run begins with the shorter one.

    Warns
    -----
    CourseWarning
        If the generator has got stuck on one value.

    See Also
    --------
    theory.mm1 : The exact long-run results.
    simulate : Other distributions, servers and disciplines.

    Examples
    --------
    >>> trace = mm1(arrival_rate=20, service_rate=15, horizon=12, rng=1)
    >>> trace.arrived == trace.finished + trace.unfinished
    True
    """
    arrival_rate = _checks.positive("arrival_rate", arrival_rate)
    service_rate = _checks.positive("service_rate", service_rate)
    customers, horizon = checked_end(customers, horizon)
    supply = _PoissonCustomers(arrival_rate, service_rate, start, rng)
    arrivals, services = supply.draw(customers, horizon)
    if len(services) >= _STUCK and (services[-_STUCK:] == services[-1]).all():
        _checks.warn("rng has got stuck: the last service times are all the same")
    if checked_closing_time(drain, horizon) is not None:
        return run(
            Workload(arrivals, services), horizon, checked_policy(1, None, "fifo", None), drain
        )
    return run_fifo(arrivals, services, horizon)


def _exponentials(uniforms: Floats, rate: float, out: Floats) -> None:
    """Write -ln(1 - u) / rate into ``out``. A generator may give 0 but never 1, hence 1 - u."""
    np.subtract(1.0, uniforms, out=out)
    np.log(out, out=out)
    out *= -1 / rate
    out += 0.0  # u = 0 gave -0.0, which prints oddly


class _PoissonCustomers(CustomerSource):
    """Exponential interarrival and service times, made in place: most of the work of a run."""

    def __init__(self, arrival_rate: float, service_rate: float, start: int, rng: Rng) -> None:
        super().__init__(arrival_rate, start)
        self._service_rate, self._sources = service_rate, substreams(rng, 2)

    def _fill(self, gaps: Floats, services: Floats) -> None:
        for_gaps, for_services = (source.random(len(gaps)) for source in self._sources)
        _exponentials(for_gaps, self.arrival_rate, out=gaps)
        _exponentials(for_services, self._service_rate, out=services)

    def _require_progress(self, count: int, advance: float) -> None:
        if advance * self.arrival_rate < count / 20:  # arrivals twenty times too fast
            raise ValueError(
                f"rng seems stuck at or near 0: the last {count} arrivals hardly moved the "
                "clock, so the run would not reach its horizon; use another generator or seed"
            )
