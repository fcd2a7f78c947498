"""One screen on which the clock, the calendar, the queue and the statistics move event by event."""

from collections import deque
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from coursekit import events, plots
from coursekit.explore._controls import Seed, Slider, Steps
from coursekit.explore._frame import Explorer
from coursekit.plots._heap import padded
from coursekit.plots._style import BLUE, ORANGE

_EVENTS, _MEAN_SERVICE, _PLACES = 60, 4.0, 8
_CHANGED = {"facecolor": "#FCE3B0", "edgecolor": "none", "pad": 2}


@dataclass(frozen=True)
class _Frame:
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
        self.for_gaps, self.for_services = np.random.default_rng(seed).spawn(2)
        self.mean_gap = _MEAN_SERVICE / (servers * load)
        self.line: deque[int] = deque()
        self.serving: list[int | None] = [None] * servers
        self.came: dict[int, float] = {}
        self.sojourns: list[float] = []
        self.expect(1)

    def expect(self, customer: int) -> float:
        gap = self.for_gaps.exponential(self.mean_gap)
        self.sim.schedule(gap, self.arrival, customer)
        return gap

    def arrival(self, customer: int) -> None:
        self.came[customer] = self.sim.now
        self.present.add(1)
        self.line.append(customer)
        gap = self.expect(customer + 1)
        self.story = [f"Customer {customer} arrives, and the next is scheduled {gap:.1f} later."]
        if not self.start_service():
            self.story.append("No server is free, so they join the line.")

    def departure(self, customer: int) -> None:
        self.serving[self.serving.index(customer)] = None
        self.present.add(-1)
        self.sojourns.append(self.sim.now - self.came[customer])
        self.story = [f"Customer {customer} leaves, after a sojourn of {self.sojourns[-1]:.1f}."]
        if not self.start_service():
            self.story.append("Nobody is waiting, so nothing is scheduled.")

    def start_service(self) -> bool:
        if not self.line or None not in self.serving:
            return False
        self.serving[self.serving.index(None)] = customer = self.line.popleft()
        service = self.for_services.exponential(_MEAN_SERVICE)
        self.sim.schedule(service, self.departure, customer)
        self.story.append(f"Customer {customer} starts a service of {service:.1f}.")
        return True

    def frame(self) -> _Frame:
        calendar = tuple((e.time, f"{e.name} of {e.arguments[0]}") for e in self.sim.pending())
        statistics = {
            "arrived": str(len(self.came)),
            "served": str(len(self.sojourns)),
            "mean sojourn": f"{np.mean(self.sojourns):.1f}" if self.sojourns else "–",
            "area under N(t)": f"{self.present.mean() * self.sim.now:.1f}",
            "mean of N(t)": f"{self.present.mean():.2f}",
        }
        state = tuple(self.line), tuple(self.serving)
        return _Frame(self.sim.now, " ".join(self.story), calendar, *state, statistics)


@lru_cache(maxsize=8)
def _frames(servers: int, load: float, seed: int) -> list[_Frame]:
    """Run the model once, keeping every state: going back is then as easy as going on."""
    model = _Model(servers, load, seed)
    frames = [model.frame()]
    for _ in range(_EVENTS):
        model.sim.step()
        frames.append(model.frame())
    return frames


def stepper(event: int = 0, servers: int = 1, load: float = 0.9, seed: int = 1) -> Explorer:
    """Go through an M/M/c simulation one event at a time. What has just changed is marked.

    Examples
    --------
    >>> stepper(event=1).message
    'Customer 1 arrives, and the next is scheduled ... later. Customer 1 starts a service of ...'
    """
    controls = {
        "event": Steps("event", _EVENTS, event),
        "servers": Slider("servers", 1, 3, servers),
        "load": Slider("load", 0.3, 1.5, load, step=0.1),
        "seed": Seed(seed),
    }
    return Explorer(_draw_stepper, controls, height=3.9)


def _draw_stepper(ax: Axes, event: int, servers: int, load: float, seed: int) -> str:
    frames = _frames(servers, load, seed)
    frame, before = frames[event], frames[max(event - 1, 0)]
    _history(ax, frames, event)
    _write(
        ax, 0.0, 0.97, f"Clock: {frame.now:.1f}", frame.now != before.now, size=15, weight="bold"
    )
    _write(ax, 0.0, 0.87, "Calendar", weight="bold")
    for row, entry in enumerate(frame.calendar):
        text = f"{entry[0]:5.1f}  {entry[1]}" + "  ← next" * (row == 0)
        _write(ax, 0.0, 0.79 - 0.075 * row, text, entry not in before.calendar)
    _write(ax, 0.74, 0.97, "Statistics", weight="bold")
    for row, (name, value) in enumerate(frame.statistics.items()):
        _write(ax, 0.74, 0.88 - 0.075 * row, name)
        _write(ax, 1.0, 0.88 - 0.075 * row, value, value != before.statistics[name], ha="right")
    _queue(ax, frame, before)
    return frame.story


def _write(ax: Axes, x: float, y: float, text: str, changed: bool = False, **style: Any) -> None:
    style = {"bbox": _CHANGED if changed else None, "va": "center"} | style
    ax.text(x, y, text, transform=ax.transAxes, **style)


def _queue(ax: Axes, frame: _Frame, before: _Frame) -> None:
    def token(x: float, y: float, customer: int | None, colour: str, new: bool) -> None:
        ring = {"ec": "black" if new else "0.6", "lw": 2 if new else 0.8, "alpha": 1}
        face = "white" if customer is None else colour
        box = {"boxstyle": "circle,pad=0.3", "fc": face, **ring}
        ink = "white" if face != ORANGE else "black"
        _write(ax, x, y, padded(customer or 0), ha="center", color=ink, bbox=box)

    _write(ax, 0.48, 0.97, "Line", weight="bold", ha="center")
    _write(ax, 0.655, 0.97, "Servers", weight="bold", ha="center")
    for place, customer in enumerate(frame.line[:_PLACES]):
        token(0.595 - 0.038 * place, 0.74, customer, ORANGE, customer not in before.line)
    if (more := len(frame.line) - _PLACES) > 0:
        _write(ax, 0.33, 0.85, f"and {more} more", ha="center")
    for desk, served in enumerate(frame.serving):
        y = 0.74 + 0.11 * ((len(frame.serving) - 1) / 2 - desk)
        token(0.655, y, served, BLUE, served != before.serving[desk])


def _history(ax: Axes, frames: list[_Frame], event: int) -> None:
    """Draw N(t) so far in the lower part of the axes, with the dates that are already known."""
    times = [frame.now for frame in frames]
    counts = [len(f.line) + len(f.serving) - f.serving.count(None) for f in frames]
    ax.step(times[: event + 1], counts[: event + 1], where="post", **plots.SIMULATION)
    ax.plot(times[event], counts[event], "o", color=BLUE)
    due = [date for date, _ in frames[event].calendar]
    ax.plot(due, np.zeros(len(due)), "^", color=ORANGE, markersize=8)
    # The axes cover the next score of events, and so move only now and then.
    shown = min(_EVENTS, 20 * (event // 20 + 1))
    top = max(counts[: shown + 1])
    ax.set(xlim=(0, 1.02 * times[shown]), ylim=(-0.05 * top, 2.3 * top), yticks=[0, top])
    ax.set_xlabel("time; the triangles are the events in the calendar")
    ax.set_ylabel("N(t)", y=0.22)
    ax.spines["left"].set_bounds(0, top)
