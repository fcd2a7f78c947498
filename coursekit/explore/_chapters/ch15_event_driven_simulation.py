"""Explorers of the event simulator: its steps, its heap, and a queue with any service times."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import estimation, events, plots, queues, variates
from coursekit._drawing.style import BLUE, ORANGE, headroom, padded
from coursekit._types import Keywords
from coursekit.explore._frame import Choice, Explorer, Numbers, Scale, Seed, Slider, Steps
from coursekit.explore._frame.wording import decimals, ends

_EVENTS, _MEAN_SERVICE, _PLACES = 60, 4.0, 8
_CHANGED = {"facecolor": "#FCE3B0", "edgecolor": "none", "pad": 2}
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


@dataclass(frozen=True)
class _Snapshot:
    """The whole state, just after one event."""

    now: float
    story: str
    calendar: tuple[tuple[float, str], ...]
    line: tuple[int, ...]
    serving: tuple[int | None, ...]
    statistics: dict[str, str]


class _Model:
    """M/M/c, telling what it does. Customers are numbered from 1."""

    def __init__(self, servers: int, load: float, seed: int) -> None:
        self.sim, self.story = events.Simulator(), ["The first arrival has been scheduled."]
        self.present = events.Level(self.sim)
        self.for_arrivals, self.for_services = np.random.default_rng(seed).spawn(2)
        self.mean_interarrival = _MEAN_SERVICE / (servers * load)
        self.line: deque[int] = deque()
        self.serving: list[int | None] = [None] * servers
        self.came: dict[int, float] = {}
        self.sojourns: list[float] = []
        self.expect(1)

    def expect(self, customer: int) -> float:
        delay = self.for_arrivals.exponential(self.mean_interarrival)
        self.sim.schedule(delay, self.arrival, customer)
        return delay

    def arrival(self, customer: int) -> None:
        self.came[customer] = self.sim.now
        self.present.add(1)
        self.line.append(customer)
        delay = self.expect(customer + 1)
        self.story = [
            f"Customer {customer} arrives. The next arrival is scheduled {decimals(delay, 1)} "
            "minutes later."
        ]
        if not self.start_service():
            self.story.append("No server is free, so the customer waits.")

    def departure(self, customer: int) -> None:
        self.serving[self.serving.index(customer)] = None
        self.present.add(-1)
        sojourn = self.sim.now - self.came[customer]
        self.sojourns.append(sojourn)
        self.story = [
            f"Customer {customer} leaves, after a sojourn of {decimals(sojourn, 1)} minutes."
        ]
        if not self.start_service():
            self.story.append("Nobody is waiting, so nothing is scheduled.")

    def start_service(self) -> bool:
        if not self.line or None not in self.serving:
            return False
        self.serving[self.serving.index(None)] = customer = self.line.popleft()
        service = self.for_services.exponential(_MEAN_SERVICE)
        self.sim.schedule(service, self.departure, customer)
        self.story.append(
            f"Customer {customer} starts a service of {decimals(service, 1)} minutes."
        )
        return True

    def snapshot(self) -> _Snapshot:
        calendar = tuple((e.time, f"{e.name} of {e.arguments[0]}") for e in self.sim.pending())
        statistics = {
            "arrived": str(len(self.came)),
            "served": str(len(self.sojourns)),
            "mean sojourn": decimals(float(np.mean(self.sojourns)), 1) if self.sojourns else "–",
            "area under N(t)": decimals(self.present.mean() * self.sim.now, 1),
            "mean of N(t)": decimals(self.present.mean(), 2) if self.sim.now else "–",
        }
        state = tuple(self.line), tuple(self.serving)
        return _Snapshot(self.sim.now, " ".join(self.story), calendar, *state, statistics)


@lru_cache(maxsize=8)
def _snapshots(servers: int, load: float, seed: int) -> list[_Snapshot]:
    """Run the model once, keeping every state: going back is then as easy as going on."""
    model = _Model(servers, load, seed)
    snapshots = [model.snapshot()]
    for _ in range(_EVENTS):
        model.sim.step()
        snapshots.append(model.snapshot())
    return snapshots


def stepper(event: int = 0, servers: int = 1, load: float = 0.9, seed: int = 1) -> Explorer:
    """Go through an M/M/c simulation one event at a time. The latest changes are marked.

    Examples
    --------
    >>> stepper(event=1).message
    'Customer 1 arrives. The next arrival is ... later. Customer 1 starts a service of ... minutes.'
    """
    controls = {
        "event": Steps("event", _EVENTS, event),
        "servers": Slider("servers", 1, 3, servers),
        "load": Slider("load", 0.3, 1.5, load, step=0.1),
        "seed": Seed(seed),
    }
    return Explorer(_draw_stepper, controls, height=3.9)


def _draw_stepper(ax: Axes, event: int, servers: int, load: float, seed: int) -> str:
    snapshots = _snapshots(servers, load, seed)
    snapshot, before = snapshots[event], snapshots[max(event - 1, 0)]
    _history(ax, snapshots, event)
    _write(
        ax,
        0.0,
        0.97,
        f"Clock: {snapshot.now:.1f}",
        snapshot.now != before.now,
        size=15,
        weight="bold",
    )
    _write(ax, 0.0, 0.87, "Future event list", weight="bold")
    for row, entry in enumerate(snapshot.calendar):
        text = f"{entry[0]:5.1f}  {entry[1]}" + "  ← next" * (row == 0)
        _write(ax, 0.0, 0.79 - 0.075 * row, text, entry not in before.calendar)
    _write(ax, 0.74, 0.97, "Statistics", weight="bold")
    for row, (name, value) in enumerate(snapshot.statistics.items()):
        _write(ax, 0.74, 0.88 - 0.075 * row, name)
        _write(ax, 1.0, 0.88 - 0.075 * row, value, value != before.statistics[name], ha="right")
    _queue(ax, snapshot, before)
    return snapshot.story


def _write(ax: Axes, x: float, y: float, text: str, changed: bool = False, **style: object) -> None:
    options: Keywords = {"bbox": _CHANGED if changed else None, "va": "center"} | style
    ax.text(x, y, text, transform=ax.transAxes, **options)


def _queue(ax: Axes, snapshot: _Snapshot, before: _Snapshot) -> None:
    def token(x: float, y: float, customer: int | None, colour: str, new: bool) -> None:
        ring = {"ec": "black" if new else "0.6", "lw": 2 if new else 0.8, "alpha": 1}
        face = "white" if customer is None else colour
        box = {"boxstyle": "circle,pad=0.3", "fc": face, **ring}
        ink = "white" if face != ORANGE else "black"
        _write(ax, x, y, padded(customer or 0), ha="center", color=ink, bbox=box)

    _write(ax, 0.48, 0.97, "Line", weight="bold", ha="center")
    _write(ax, 0.655, 0.97, "Servers", weight="bold", ha="center")
    for place, customer in enumerate(snapshot.line[:_PLACES]):
        token(0.595 - 0.038 * place, 0.74, customer, ORANGE, customer not in before.line)
    if (more := len(snapshot.line) - _PLACES) > 0:
        _write(ax, 0.33, 0.85, f"and {more} more", ha="center")
    for desk, served in enumerate(snapshot.serving):
        y = 0.74 + 0.11 * ((len(snapshot.serving) - 1) / 2 - desk)
        token(0.655, y, served, BLUE, served != before.serving[desk])


def _history(ax: Axes, snapshots: list[_Snapshot], event: int) -> None:
    """Draw N(t) so far in the lower part of the axes, and mark the events in the calendar."""
    times = [snapshot.now for snapshot in snapshots]
    counts = [len(f.line) + len(f.serving) - f.serving.count(None) for f in snapshots]
    ax.step(times[: event + 1], counts[: event + 1], where="post", **plots.SIMULATION)
    ax.plot(times[event], counts[event], "o", color=BLUE)
    due = [time for time, _ in snapshots[event].calendar]
    ax.plot(due, np.zeros(len(due)), "^", color=ORANGE, markersize=8)
    # The axes cover the next score of events, and so move only now and then.
    shown = min(_EVENTS, 20 * (event // 20 + 1))
    top = max(counts[: shown + 1])
    ax.set(xlim=(0, 1.02 * times[shown]), ylim=(-0.05 * top, 2.3 * top), yticks=[0, top])
    ax.set_xlabel("time (minutes); the triangles mark the future events")
    ax.set_ylabel("N(t)", y=0.22)
    ax.spines["left"].set_bounds(0, top)


class _NarratedHeap(events.ArrayHeap[float]):
    """Notes a picture of itself, the indices to mark, and a sentence, at every move."""

    def __init__(self) -> None:
        super().__init__()
        self.frames: list[tuple[list[float], tuple[int, ...], str]] = []

    def insert(self, time: float) -> None:
        story = f"Insert {time:.10g} at the end of the array."
        self.frames.append(([*self.entries, time], (len(self.entries),), story))
        self.push(time)

    def remove(self) -> None:
        root, last = self.entries[0], self.entries[-1]
        story = f"Remove the earliest, {root:.10g}. The last entry, {last:.10g}, moves to the root."
        if len(self.entries) > 1:
            self.frames.append(([last, *self.entries[1:-1]], (0,), story))
        self.pop()

    def _swap(self, i: int, j: int) -> None:
        child, parent = self.entries[i], self.entries[j]
        super()._swap(i, j)
        story = f"{child:.10g} is earlier than its parent, {parent:.10g}, so they are swapped."
        self.frames.append((list(self.entries), (i, j), story))


def heap(dates: Sequence[float] = (12, 30, 25, 41, 8, 19, 33, 5), step: int = 0) -> Explorer:
    """Put event times into a heap and take them out again, one move at a time.

    Examples
    --------
    >>> heap(step=5).message
    'Move 5 of ...: 8 is earlier than its parent, 30, so they are swapped.'
    """
    controls = {
        "dates": Numbers("event times", dates, most=12),
        "step": Steps("move", _MOST_STEPS, step),
    }
    presets = {
        "in order": {"dates": range(1, 13), "step": 0},
        "in reverse": {"dates": range(12, 0, -1), "step": 1},
    }
    return Explorer(_draw_heap, controls, presets=presets)


def _draw_heap(ax: Axes, dates: tuple[float, ...], step: int) -> str:
    if not np.isfinite(dates).all():
        raise ValueError("event times must be finite numbers")
    narrated = _NarratedHeap()
    for time in dates:
        narrated.insert(time)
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
    """Compare the mean wait with the Pollaczek–Khinchine formula, for service times of mean 1.

    Examples
    --------
    >>> variability("constant").message
    "The service time has variance 0, so the exact mean wait is 2. The run's ..."
    """
    controls = {
        "service": Choice("service", list(_SERVICES), service),
        "load": Slider("load", 0.3, 0.9, load, step=0.1),
        "customers": Scale("customers", [10_000, 30_000, 100_000, 300_000], customers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_variability, controls, panels=2)


def _mean_wait(load: float, variance: float) -> float:
    """Return Pollaczek–Khinchine's mean wait, for service times of mean 1.

    `queues.theory.mg1` gives the same value, but its checks can take a second to load SciPy.
    """
    return load * (1 + variance) / (2 * (1 - load))


def _draw_variability(
    left: Axes, right: Axes, service: str, load: float, customers: int, seed: int
) -> str:
    distribution, interarrival = _SERVICES[service], variates.Exponential(load)
    trace = queues.simulate(interarrival, distribution, customers=customers, rng=seed)
    left.plot(trace.waits[:1000], linewidth=0.8, **plots.SIMULATION)
    left.set(xlabel="customer", ylabel="wait", title="the first 1,000 customers", xlim=(0, 1000))
    left.set_ylim(0, max(12 / (1 - load), 1.05 * trace.waits[:1000].max()))

    found = estimation.steady_state_mean(trace.waits)
    variances = [0, 4.2]
    right.plot(variances, [_mean_wait(load, x) for x in variances], label="exact", **plots.THEORY)
    right.vlines(distribution.variance, found.low, found.high, color=BLUE)
    right.plot(distribution.variance, found.estimate, "o", color=BLUE, label="simulated")
    right.set(xlabel="variance of the service time", ylabel="mean wait", xlim=(-0.1, 4.2))
    headroom(right, max(found.high, _mean_wait(load, 4.5)))
    low, high = ends(found.low, found.high)
    return (
        f"The service time has variance {distribution.variance:.3g}, so the exact mean wait is "
        f"{_mean_wait(load, distribution.variance):.3g}. The run's 95% interval is {low} to {high}."
    )
