"""Serving one station's customers, by the quickest method that the station's rules allow."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from coursekit import _checks
from coursekit._types import Floats
from coursekit.queues._engine.calendar import MOST_STEPS, Calendar
from coursekit.queues._engine.fifo import run_fifo
from coursekit.queues._engine.line import require_few_turns
from coursekit.queues._engine.staffing import Failures, make_facility
from coursekit.queues._model.disciplines import Discipline, Job, Rank
from coursekit.queues._model.durations import one_by_one
from coursekit.queues._model.policy import Policy, checked_closing_time
from coursekit.queues._model.schedules import JUST_BELOW, Shifts
from coursekit.queues._results.trace import Trace

_TICKS = 1e6


@dataclass(frozen=True)
class Workload:
    """The customers of one station, in order of arrival, and what else is left to chance."""

    arrivals: Floats
    services: Floats
    patience: Floats | None = None
    priority: Floats | None = None
    balks: Callable[[int, int], bool] | None = None
    failures: Failures | None = None

    def until(self, time: float) -> Workload:
        """Return the customers who arrive at ``time`` or earlier."""
        first = slice(self.arrivals.searchsorted(time / JUST_BELOW, "right"))
        return replace(
            self,
            arrivals=self.arrivals[first],
            services=self.services[first],
            patience=None if self.patience is None else self.patience[first],
            priority=None if self.priority is None else self.priority[first],
        )


def run(work: Workload, horizon: float | None, policy: Policy, drain: bool = False) -> Trace:
    """Serve these customers. At the horizon, stop the run, or with ``drain`` stop the arrivals."""
    closing_time = checked_closing_time(drain, horizon, policy)
    if closing_time is None:
        return _run_exactly(work, horizon, policy)
    trace = _run_exactly(work.until(closing_time), None, replace(policy, closing_time=closing_time))
    return trace._drained(closing_time, trace.horizon, trace.arrivals.max(initial=0))


def _run_exactly(work: Workload, horizon: float | None, policy: Policy) -> Trace:
    """Serve these customers, and stop watching at ``horizon`` if there is one.

    As floats, 0.1 + 0.2 comes after 0.3, which would break ties the wrong way. So times that have
    at most six decimals are counted in millionths, whose sums are exact.
    """
    if policy.quantum:
        _require_few_turns(work, horizon, policy, policy.quantum)
    settings = [horizon or 0, policy.quantum or 0]
    settings += [policy.shifts.period, *policy.shifts.times] if policy.shifts else []
    patience = [] if work.patience is None else [work.patience[np.isfinite(work.patience)]]
    durations = work.services[:8], work.services, np.array(settings), *patience
    decimal = work.failures is None and all(map(_in_millionths, durations))
    if not (decimal and _in_millionths(work.arrivals, roundings=min(len(work.arrivals), 10**6))):
        return _serve(work, horizon, policy)
    in_ticks = replace(
        work,
        arrivals=np.rint(work.arrivals * _TICKS),
        services=np.rint(work.services * _TICKS),
        patience=None if work.patience is None else np.rint(work.patience * _TICKS),
    )
    end = horizon and float(round(horizon * _TICKS))
    return _in_true_units(_serve(in_ticks, end, _policy_in_ticks(policy)), policy)


def _in_millionths(times: Floats, roundings: int = 1) -> bool:
    """Tell decimals from other floats. Times that are long sums have been rounded many times."""
    ticks = times * _TICKS
    return bool(
        (
            (np.abs(ticks - np.rint(ticks)) <= (3 + roundings) * 2**-53 * ticks) & (ticks < 2**52)
        ).all()
    )


def _policy_in_ticks(policy: Policy) -> Policy:
    def rank(job: Job) -> Rank:  # it may compare a time with a constant
        assert policy.custom
        seen = Job(job.number, job.arrival / _TICKS, job.service / _TICKS)
        seen.remaining = job.remaining / _TICKS
        return policy.custom.rank(seen)

    if shifts := policy.shifts:
        steps = zip(np.rint(shifts.times * _TICKS), shifts.values.astype(int), strict=True)
        shifts = Shifts(dict(steps), round(shifts.period * _TICKS))
    custom = policy.custom and Discipline(rank, policy.custom.preemptive)
    quantum = policy.quantum and float(round(policy.quantum * _TICKS))
    closing_time = policy.closing_time and policy.closing_time * _TICKS
    return replace(policy, custom=custom, quantum=quantum, shifts=shifts, closing_time=closing_time)


def _in_true_units(trace: Trace, policy: Policy) -> Trace:
    names = ["arrivals", "services", "departures", "waits", "horizon", "partial_service"]
    names += ["_abandonments"] * (trace._abandonments is not None)
    times = {name: getattr(trace, name) / _TICKS for name in names}
    slices = None if trace._slices is None else trace._slices / [1, _TICKS, _TICKS]
    begun = {visit: work / _TICKS for visit, work in trace._begun.items()}
    return replace(trace, _slices=slices, _begun=begun, shifts=policy.shifts, **times)


def _require_few_turns(
    work: Workload, horizon: float | None, policy: Policy, quantum: float
) -> None:
    may_leave = work.patience is not None or work.balks is not None
    # These first customers are certain to be served.
    certain = work.services[: 1 if may_leave else policy.capacity].sum()
    done = min(certain, policy.servers * (horizon or math.inf))
    require_few_turns(done / quantum - len(work.services))


def _serve(work: Workload, horizon: float | None, policy: Policy) -> Trace:
    extras = work.patience, work.priority, work.balks, work.failures
    if policy.is_plain_fifo and all(extra is None for extra in extras):
        return run_fifo(work.arrivals, work.services, horizon, policy.servers, policy.capacity)
    _checks.integer("for this model, the number of customers", len(work.arrivals), high=MOST_STEPS)
    count = int(work.arrivals.searchsorted(horizon or math.inf, "right"))
    arrivals, services, all_have_come = work.arrivals[:count], work.services[:count], False
    calendar = Calendar(lambda: horizon is None and all_have_come and not facility.present)
    facility = make_facility(calendar, policy, work.failures)
    facility.balks = work.balks
    customers = zip(
        one_by_one(arrivals),
        itertools.count(),
        one_by_one(services),
        _each(work.priority, 0.0),
        _each(work.patience, math.inf),
    )
    # The arrivals are known and in order, so they need not go through the calendar.
    events, arrive = calendar.events, facility.arrive
    for now, visit, service, priority, patience in customers:
        if events and events[0][0] <= now:
            calendar.run(now)
        arrive(now, visit, service, priority, patience)
    all_have_come = True
    calendar.run(horizon or math.inf)
    return facility.trace(arrivals, services, horizon)


def _each(values: Floats | None, default: float) -> Iterator[float]:
    return itertools.repeat(default) if values is None else one_by_one(values)
