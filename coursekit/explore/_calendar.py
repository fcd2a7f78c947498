"""Explorers of the heap, and of what variable services do to a queue."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from coursekit import estimation, events, plots, queues, variates
from coursekit.explore._controls import Choice, Numbers, Scale, Seed, Slider, Steps
from coursekit.explore._frame import Explorer
from coursekit.plots._style import BLUE, headroom

_MOST_STEPS = 70
_SERVICES = {
    "constant": variates.Constant(1),
    "Erlang-4": variates.Erlang(4, 4),
    "Erlang-2": variates.Erlang(2, 2),
    "exponential": variates.Exponential(1),
    "lognormal": variates.Lognormal(-math.log(3) / 2, math.sqrt(math.log(3))),
    "0.5, or rarely 5.5": variates.Discrete([0.5, 5.5], [9, 1]),
    "0.8, or very rarely 20.8": variates.Discrete([0.8, 20.8], [99, 1]),
}


class _NarratedHeap(events.ArrayHeap):
    """Notes a picture of itself, the indices to mark, and a sentence, at every move."""

    def __init__(self) -> None:
        super().__init__()
        self.frames: list[tuple[list[float], tuple[int, ...], str]] = []

    def insert(self, date: float) -> None:
        story = f"Insert {date:g}: it takes the first free place."
        self.frames.append(([*self.entries, date], (len(self.entries),), story))
        self.push(date)

    def remove(self) -> None:
        root, last = self.entries[0], self.entries[-1]
        story = f"Remove the earliest, {root:g}. The last entry, {last:g}, takes its place."
        if len(self.entries) > 1:
            self.frames.append(([last, *self.entries[1:-1]], (0,), story))
        self.pop()

    def _swap(self, i: int, j: int) -> None:
        child, parent = self.entries[i], self.entries[j]
        super()._swap(i, j)
        story = f"{child:g} is earlier than its parent, {parent:g}, so they change places."
        self.frames.append((list(self.entries), (i, j), story))


def heap(dates: Sequence[float] = (12, 30, 25, 41, 8, 19, 33, 5), step: int = 0) -> Explorer:
    """Put dates into a heap and take them out again, one move at a time.

    Examples
    --------
    >>> heap(step=5).message
    'Move 5 of ...: 8 is earlier than its parent, 30, so they change places.'
    """
    controls = {"dates": Numbers("dates", dates, most=12), "step": Steps("move", _MOST_STEPS, step)}
    presets = {
        "in order": {"dates": range(1, 13), "step": 0},
        "in reverse": {"dates": range(12, 0, -1), "step": 1},
    }
    return Explorer(_draw_heap, controls, presets=presets)


def _draw_heap(ax: Axes, dates: tuple[float, ...], step: int) -> str:
    if not np.isfinite(dates).all():
        raise ValueError("dates must be finite numbers")
    narrated = _NarratedHeap()
    for date in dates:
        narrated.insert(date)
    for _ in dates:
        narrated.remove()
    last = len(narrated.frames) - 1
    entries, marked, story = narrated.frames[min(step, last)]
    plots.heap(
        entries, marked, title=f"move {step}" if step <= last else "no moves are left", ax=ax
    )
    return f"Move {min(step, last)} of {last}: {story}"


def variability(
    service: str = "exponential", load: float = 0.8, customers: int = 30_000, seed: int = 1
) -> Explorer:
    """Keep the mean service at 1, change its law, and hold the wait against Pollaczek–Khinchine.

    Examples
    --------
    >>> variability("constant").message
    'The variance of a service is 0, and the exact mean wait 2. ...'
    """
    controls = {
        "service": Choice("service", list(_SERVICES), service),
        "load": Slider("load", 0.3, 0.9, load, step=0.1),
        "customers": Scale("customers", [10_000, 30_000, 100_000, 300_000], customers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_variability, controls, panels=2)


def _draw_variability(
    left: Axes, right: Axes, service: str, load: float, customers: int, seed: int
) -> str:
    law, gaps = _SERVICES[service], variates.Exponential(load)
    trace = queues.simulate(gaps, law, customers=customers, rng=seed)
    left.plot(trace.waits[:1000], linewidth=0.8, **plots.SIMULATION)
    left.set(xlabel="customer", ylabel="wait", title="the first 1,000", xlim=(0, 1000))
    left.set_ylim(0, max(12 / (1 - load), 1.05 * trace.waits[:1000].max()))

    found, exact = estimation.steady_state_mean(trace.waits), queues.theory.mg1(load, law).mean_wait
    ends = np.array([0, 4.2])
    right.plot(ends, load * (1 + ends) / (2 * (1 - load)), label="exact", **plots.THEORY)
    right.vlines(law.variance, found.low, found.high, color=BLUE)
    right.plot(law.variance, found.estimate, "o", color=BLUE, label="simulated")
    right.set(xlabel="variance of the service", ylabel="mean wait", xlim=(-0.1, 4.2))
    headroom(right, max(found.high, load * 5.5 / (2 * (1 - load))))
    return (
        f"The variance of a service is {law.variance:.3g}, and the exact mean wait {exact:.3g}. "
        f"The run gives {found.low:.3g} to {found.high:.3g}."
    )
