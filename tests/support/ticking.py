"""A station that is simulated by brute force, one unit of time after another."""

import math

import numpy as np
from hypothesis import strategies as st

from coursekit.queues import Shifts, Station
from coursekit.variates import Constant


def tick_by_tick(rows, rota, room, discipline, preempt, faults, horizon, history=None):
    """Look at every integer instant. A row is (arrival, service, patience, priority).

    The list ``history`` gets the customers who wait and who are served in each unit of time.
    """
    left = [row[1] for row in rows]
    line, serving, begun, was_down = [], [], set(), False
    departures, gave_up = np.full((2, len(rows)), np.nan)
    preempt = preempt or discipline == "lifo-preemptive"

    def rank(n):
        return rows[n][3], n if discipline == "fifo" else -n

    def fill():
        while line and not was_down and len(serving) <= rota[t % len(rota)]:
            best, worst = min(line, key=rank), max(serving, key=rank, default=None)
            if len(serving) == rota[t % len(rota)]:
                compared = 2 if discipline == "lifo-preemptive" else 1
                if not (preempt and serving and rank(best)[:compared] < rank(worst)[:compared]):
                    return
                serving.remove(worst)
                line.append(worst)
            line.remove(best)
            serving.append(best)
            begun.add(best)

    for t in range(horizon + 1):
        is_down = bool(faults) and t % sum(faults) >= faults[0]
        was_down = was_down and is_down
        for n in [n for n in serving if left[n] == 0]:
            serving.remove(n)
            departures[n] = t
        fill()
        was_down = is_down
        for n, (arrival, _, patience, _) in enumerate(rows):
            if arrival == t and len(line) + len(serving) < room:
                line.append(n)
                fill()
            if n in line and n not in begun and t >= arrival + patience:
                line.remove(n)
                gave_up[n] = t
        if history is not None:
            history.append((set(line), set(serving)))
        for n in [] if is_down else serving:
            left[n] -= 1
    return departures, gave_up


patiences = st.one_of(st.integers(0, 6), st.just(math.inf))
people = st.tuples(st.integers(0, 3), st.integers(1, 5), patiences, st.integers(0, 2))
scenarios = {
    "people": st.lists(people, min_size=1, max_size=20),
    "rota": st.lists(st.integers(0, 3), min_size=1, max_size=7).filter(any),
    "room": st.sampled_from([3, 5, math.inf]),
    "discipline": st.sampled_from(["fifo", "lifo", "lifo-preemptive"]),
    "preempt": st.booleans(),
    "horizon": st.integers(1, 60),
}


def as_rows(people, horizon):
    times = np.cumsum([person[0] for person in people]).tolist()
    return [(t, *person[1:]) for t, person in zip(times, people, strict=True) if t <= horizon]


def as_station(rows, rota, room, discipline, preempt, breakdowns=None):
    """Return the same scenario as a Station."""
    classes = dict(enumerate(rows, 1))  # Each customer is a class, so all their times are given.
    return Station(
        {kind: Constant(row[1]) for kind, row in classes.items()},
        *(Shifts(dict(enumerate(rota)), len(rota)), room, discipline),
        arrivals={kind: [row[0]] for kind, row in classes.items()},
        patience={kind: Constant(row[2]) for kind, row in classes.items() if row[2] < math.inf},
        priority={kind: row[3] for kind, row in classes.items()},
        preempt=preempt,
        breakdowns=breakdowns,
    )
