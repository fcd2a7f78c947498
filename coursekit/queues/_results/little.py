"""Little's law on one run: an area, counted two ways."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit.queues._results.trace import Trace


@dataclass(frozen=True, repr=False)
class LittlesLaw(Result):
    """Both sides of Little's law: ``area = customer_time + remainder``, up to rounding.

    Divided by the horizon, that is ``time_average = throughput * customer_average`` plus
    ``remainder / horizon``.

    Attributes
    ----------
    area : float
        The area under the number present, added up over time.
    customer_time : float
        The time spent there by those who have finished or given up, added up over customers.
    remainder : float
        The time spent there so far by the unfinished ones; 0 if the run ends empty. For a part
        from `after` or `by_period`, it also corrects for stays that cross the edges of the part.
    time_average : float
        The area divided by the horizon.
    throughput : float
        The number of those, per unit of time.
    customer_average : float
        The customer time for each of them; NaN if there is none.
    """

    area: float
    customer_time: float
    remainder: float
    time_average: float
    throughput: float
    customer_average: float


def littles_law(trace: Trace, part: str = "system") -> LittlesLaw:
    """Count the area under N(t) by time and by customer.

    Parameters
    ----------
    trace : Trace
        From `mm1`, `simulate`, `replay` or `from_times`, or a station of a network.
    part : {"system", "line"}
        Count everyone present and their sojourns, or only those waiting and their waits.

    References
    ----------
    Little (1961), "A proof for the queuing formula: L = λW", Operations Research 9.

    Examples
    --------
    >>> from coursekit.queues import replay
    >>> littles_law(replay(arrivals=[0, 1, 2], services=[3, 1, 4], horizon=5))
    LittlesLaw(area=9, customer_time=6, remainder=3, time_average=1.8, throughput=0.4,
               customer_average=3)
    """
    if not isinstance(trace, Trace):
        raise TypeError(
            "trace must come from queues.mm1, simulate or replay, or be a network's "
            f"run.stations[name]; got {_checks.shown(trace)}"
        )
    _checks.one_of("part", part, ("system", "line"))
    if part == "system":
        area = trace._present.area(trace._watched)
        durations, remainder = trace.sojourns, trace._unfinished_time()
    else:
        area = _area_in_line(trace)
        durations, remainder = trace.waits, trace._unfinished_wait()
    customer_time = trace._total(durations) + trace._abandoned_time()
    if trace._spans is not None:  # Some stays cross the start or the end of the time observed.
        remainder = area - customer_time
    gone = trace.finished + trace.abandoned
    return LittlesLaw(
        area,
        customer_time,
        remainder,
        time_average=trace._per_unit_time(area),
        throughput=trace._per_unit_time(gone),
        customer_average=customer_time / gone if gone else math.nan,
    )


def _area_in_line(trace: Trace) -> float:
    in_line = trace._present.combine(trace._busy, np.subtract)
    return max(0.0, in_line.area(trace._watched))
