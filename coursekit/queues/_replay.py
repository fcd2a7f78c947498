"""A queue driven by given arrival times and service times."""

from __future__ import annotations

from dataclasses import replace

from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit.queues._engine.one_station import Workload, run
from coursekit.queues._model.disciplines import DisciplineLike
from coursekit.queues._model.durations import checked_arrivals, checked_patience, checked_times
from coursekit.queues._model.policy import Servers, checked_policy
from coursekit.queues._results.trace import Trace


def replay(
    arrivals: ArrayLike,
    services: ArrayLike,
    servers: Servers = 1,
    capacity: int | None = None,
    discipline: DisciplineLike = "fifo",
    quantum: float | None = None,
    *,
    horizon: float | None = None,
    drain: bool = False,
    patience: ArrayLike | None = None,
    priority: ArrayLike | None = None,
    preempt: bool = False,
) -> Trace:
    """Send given customers through a queue that is empty at time 0.

    Parameters
    ----------
    arrivals : array of float
        The arrival times, from 0 on, in order. Customers who arrive together keep their order.
    services : array of float
        The service time of each customer, at least 0.
    servers : int or Shifts
        The number of identical servers, which may be ``math.inf``; or their rota.
    capacity : int, optional
        The most customers that the system holds, those in service included. One who finds it
        full is lost. At the same instant, a departure comes before an arrival.
    discipline : str or Discipline
        - "fifo" and "lifo" give a free server the oldest or the newest customer in line.
        - "lifo-preemptive" lets a newcomer interrupt the oldest customer in service, who later
          resumes where they stopped.
        - "round-robin" gives turns of one quantum, and sends the unfinished to the back of the
          line, ahead of anyone who arrives at that very instant.
        - "processor-sharing" divides the servers equally among all who are present.
    quantum : float, optional
        For round robin.
    horizon : float, optional
        Stop watching at this time. By default, go on until everyone has left.
    drain : bool
        At the horizon, stop only the arrivals, and then serve everyone who is still inside. If a
        rota has ended by then, or ends during the drain, its last servers stay.
    patience : array of float, optional
        How long each will wait, which may be ``math.inf``. One who has not started by then leaves,
        and is counted in the trace's ``abandoned``.
    priority : array of float, optional
        A number for each. A lower one goes first, and equals go by the discipline. These numbers
        are the trace's classes.
    preempt : bool
        Let a newcomer interrupt someone with a higher number, who later resumes. A pre-emptive
        discipline always does.

    See Also
    --------
    coursekit.data.read_log : Arrivals and services from a file.

    Examples
    --------
    >>> trace = replay(arrivals=[0, 1, 6], services=[3, 2, 1])
    >>> trace.waits, trace.departures
    (array([0., 2., 0.]), array([3., 5., 7.]))
    """
    times, durations = checked_arrivals(arrivals), checked_times("services", services)
    _checks.same_length(arrivals=times, services=durations)
    limits = None if patience is None else checked_patience(patience)
    ranks = None if priority is None else _checks.finite_array("priority", priority).copy()
    for name, values in [("patience", limits), ("priority", ranks)]:
        if values is not None:
            _checks.same_length(arrivals=times, **{name: values})
    size = servers, capacity
    policy = checked_policy(*size, discipline, quantum, preempt, patience=limits, priority=ranks)
    if horizon is not None:
        horizon = _checks.positive("horizon", horizon)
    trace = run(Workload(times, durations, limits, ranks), horizon, policy, drain)
    return trace if ranks is None else replace(trace, classes=ranks[: trace.arrived])
