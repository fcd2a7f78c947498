"""When each customer of a trace was being served.

A *spell* is a period of uninterrupted service. The event loop records every spell. A recursion
records none, because each customer then has one spell, which follows from the wait and the service.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from coursekit._types import Floats, Integers
from coursekit.queues._results.steps import count_between, joined_ranges

if TYPE_CHECKING:
    from coursekit.queues._results.trace import Trace


def first_starts(trace: Trace) -> Floats:
    """Return when each customer's service first started, or NaN if it has not started."""
    if trace.discipline == "processor-sharing":  # Every customer is served from their arrival.
        starts = np.where(trace.admitted, trace.arrivals, np.nan)
    elif trace._slices is None:
        starts = trace.arrivals + trace.waits
        starts[list(trace._begun)] = trace.horizon - np.array(list(trace._begun.values()))
    else:
        starts = trace.departures - trace.blocked  # A service of length 0 has no spell.
        who, first_spell = np.unique(trace._spell_owners, return_index=True)
        starts[who] = trace._slices[first_spell, 1]
    starts = np.maximum(starts, trace.arrivals)  # This only repairs rounding errors.
    starts.flags.writeable = False
    return starts


def all_spells(trace: Trace) -> Floats:
    """Return a row (customer, start, end) for each spell of service, sorted by customer.

    Under processor sharing, all a customer's service is shown as one spell, at the end.
    """
    if trace._slices is not None:
        return trace._slices
    received = np.where(np.isnan(trace.departures), np.nan, trace.services)
    received[list(trace._begun)] = list(trace._begun.values())
    who = np.flatnonzero(~np.isnan(received))
    ends = np.nan_to_num(trace.departures[who], nan=trace.horizon)
    starts = ends - received[who] if trace.discipline == "processor-sharing" else trace.starts[who]
    return np.column_stack([who, np.minimum(starts, ends), ends])


def spells_of(trace: Trace, places: Integers) -> Floats:
    """Return the spells of the customers with these indices, and renumber those customers."""
    first = trace._spell_owners.searchsorted(places, "left")
    last = trace._spell_owners.searchsorted(places, "right")
    spells = trace._spells[joined_ranges(first, last)]
    spells[:, 0] = np.repeat(np.arange(len(places)), last - first)
    return spells


def has_interruptions(trace: Trace) -> bool:
    """Tell whether a customer's wait can grow after their service has started."""
    if trace.discipline in ("processor-sharing", "round-robin") or trace._blocked is not None:
        return True
    if trace._slices is None:
        return False
    is_resumed = np.diff(trace._spell_owners) == 0
    is_paused = np.isnan(trace.departures[trace._spell_owners]) & (
        trace._slices[:, 2] < trace.horizon
    )
    return bool(is_resumed.any() or is_paused.any())


def waits_so_far(trace: Trace) -> Floats:
    """Return the time that each unfinished customer had spent waiting by the horizon."""
    places = trace._unfinished_places
    if trace._slices is None:
        received = np.array([trace._begun.get(place, 0.0) for place in places.tolist()])
    else:
        who, starts, ends = spells_of(trace, places).T
        received = np.bincount(who.astype(int), ends - starts, len(places))
    # Without the allowance, rounding could turn a wait of exactly 0 into a tiny positive wait.
    return (trace._stays_so_far - received - 1e-14 * trace.horizon).clip(0)


def states(
    trace: Trace, begin: float, end: float
) -> tuple[Floats, Integers, Integers, Integers, Integers]:
    """Return the state of the station after each change from ``begin`` to ``end``.

    The arrays are the times, and the numbers present, being served, blocked and on duty.
    """
    whole = trace._whole or trace
    is_blocked = whole.blocked > 0
    released = whole.departures[is_blocked]
    since = np.nan_to_num(released, nan=trace.horizon) - whole.blocked[is_blocked]
    blocked = count_between(since, released, trace.horizon)
    serving = trace._present if trace.discipline == "processor-sharing" else trace._busy
    steps = [trace._present, serving, blocked, trace._duty._on_duty]
    times = np.concatenate([step.times for step in steps])
    times = np.unique(np.append(begin, times[(begin < times) & (times <= end)]))
    # The record of the servers stops at the horizon. So at that time we use the state that the
    # station had just before the horizon.
    is_unfinished = trace._present.values[-1] > 0
    before = np.minimum(times, np.nextafter(trace.horizon, 0))
    present, busy, held = (step.at(before if is_unfinished else times) for step in steps[:3])
    # Rounding may briefly count one customer in two states.
    held = np.minimum(held, present)
    on_duty = steps[3].at(before).clip(max=10**9).astype(int)
    return times, present, np.minimum(busy, present - held), held, on_duty
