"""A queue whose gaps and services have any laws."""

from typing import Any

import numpy as np

from coursekit._types import Floats
from coursekit.generators import Rng
from coursekit.generators._streams import Sources
from coursekit.queues._customers import Customers, checked_end
from coursekit.queues._disciplines import Discipline
from coursekit.queues._durations import Durations, checked_sampler, rate_of
from coursekit.queues._run import run
from coursekit.queues._station import checked_rules
from coursekit.queues._trace import Trace

_MOST_WITHOUT_PROGRESS = 10**6


def simulate(
    interarrival: Any,
    service: Any,
    servers: int = 1,
    capacity: int | None = None,
    discipline: str | Discipline = "fifo",
    quantum: float | None = None,
    *,
    customers: int | None = None,
    horizon: float | None = None,
    start: int = 0,
    rng: Rng,
) -> Trace:
    """Simulate one station, drawing the gaps and the service times from two samplers.

    Each customer is given a service time on arrival, even one who is then lost, and each of the
    two sources has its own stream. So with the same seed, any two designs see the same arrivals
    and the same demands, and a longer run begins with the shorter one.

    Parameters
    ----------
    interarrival, service : Sampler
        Ours, SciPy's, or any object with ``sample(size, rng)``. The times must be at least 0.
    servers, capacity, discipline, quantum
        As for `replay`.
    customers, horizon, start
        As for `mm1`. Give either ``customers`` or ``horizon``.
    rng : int or generator
        A seed or a NumPy generator is split into two streams. The values of any other generator
        are dealt to the two sources in turn.

    Examples
    --------
    >>> from coursekit.variates import Constant, Exponential
    >>> trace = simulate(Exponential(0.5), Constant(1), customers=100_000, rng=1)
    >>> round(trace.mean_wait, 1)
    0.5
    """
    rules = checked_rules(servers, capacity, discipline, quantum)
    customers, horizon = checked_end(customers, horizon)
    arrivals, services = _Sampled(interarrival, service, start, rng).draw(customers, horizon)
    return run(arrivals, services, horizon, rules)


class _Sampled(Customers):
    def __init__(self, interarrival: Any, service: Any, start: int, rng: Rng) -> None:
        interarrival = checked_sampler("interarrival", interarrival)
        service = checked_sampler("service", service)
        for_gaps, for_services = Sources(rng, 2).generators()
        self._gaps = Durations("interarrival", interarrival, for_gaps)
        self._services = Durations("service", service, for_services)
        super().__init__(rate_of(interarrival), start)
        self._stalled = 0

    def _fill(self, gaps: Floats, services: Floats) -> None:
        gaps[:], services[:] = self._gaps.take(len(gaps)), self._services.take(len(gaps))

    def _require_progress(self, count: int, advance: float) -> None:
        self._stalled = 0 if advance > np.spacing(self.clock) else self._stalled + count
        if self._stalled > _MOST_WITHOUT_PROGRESS:
            raise ValueError(
                f"{_MOST_WITHOUT_PROGRESS:,} arrivals in a row have not moved the clock, so the "
                "run would never reach its horizon: interarrival gives only 0, or rng is stuck"
            )
