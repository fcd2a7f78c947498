"""Explorers of a production line, as an animation, and of a closed network."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, queues, variates
from coursekit._drawing.style import BLUE, GREEN, ORANGE, RED, headroom
from coursekit.explore._frame import (
    PALE_GREY,
    Choice,
    Explorer,
    Film,
    FilmExplorer,
    Seed,
    Slider,
)
from coursekit.explore._frame.wording import percent

_TIMES = {
    "exponential": variates.Exponential(1),
    "within 20%": variates.Uniform(0.8, 1.2),
    "constant": variates.Constant(1),
}
_MACHINES = {"cut": 110, "drill": 400, "paint": 690}  # where each is drawn
_JOBS, _SHOWN, _PLACE, _Y = 4000, 100, 24, 75  # jobs in a run; minutes of film; pixels
_THINK, _MOST_USERS = 3, 100


def production_line(buffer: int = 0, times: str = "exponential", seed: int = 1) -> Explorer:
    """Watch three machines in a line. Each machine needs a minute for a job, on average.

    The first machine never runs out of jobs. Each of the other machines has a buffer in front of
    it, with ``buffer`` places.

    Examples
    --------
    >>> print(production_line(times="constant").message)
    Over 4,000 jobs, the line makes 1.00 jobs a minute. ...
    """
    controls = {
        "buffer": Slider("buffer", 0, 9, buffer),
        "times": Choice("job times", list(_TIMES), times),
        "seed": Seed(seed),
    }
    return FilmExplorer(_draw_line, controls)


def _draw_line(display: Callable[[Film], None], buffer: int, times: str, seed: int) -> str:
    time, room = _TIMES[times], buffer + 1
    line = {
        "cut": queues.Station(time, population=_JOBS, routing={"drill": 1}),
        "drill": queues.Station(time, capacity=room, when_full="block", routing={"paint": 1}),
        "paint": queues.Station(time, capacity=room, when_full="block"),
    }
    run = queues.simulate_network(line, rng=seed)
    film = Film(height=170, duration=_SHOWN, speed=1.5, still=_SHOWN / 8, unit="minute")
    film.lines.append([(20, _Y), (880, _Y)])
    for name, x in _MACHINES.items():
        _machine(film, name, x, run.stations[name], buffer if name != "cut" else 0)
    made = run.departures[run.departures < _SHOWN]
    film.add_dots(made, made + 1, ((_MACHINES["paint"] + 24, _Y), (880, _Y)), 8, GREEN)
    for x, colour, label in [
        (250, BLUE, "working"),
        (400, RED, "blocked"),
        (550, PALE_GREY, "starved"),
    ]:
        film.add_dots(0, _SHOWN, ((x, 145), (x, 145)), 9, colour)
        film.labels.append((x + 45, 145, label))
    display(film)
    first, last = run.stations["cut"], run.stations["paint"]
    return (
        f"Over {_JOBS:,} jobs, the line makes {_JOBS / run.horizon:.2f} jobs a minute. The "
        f"first machine is blocked for {percent(first.blocked.sum() / run.horizon, 0)} of the "
        f"time, and the last machine is starved for {percent(1 - last.utilisation, 0)} of the time."
    )


def _machine(film: Film, name: str, x: float, trace: queues.Trace, buffer: int) -> None:
    here, shown = ((x, _Y), (x, _Y)), slice(2 * _SHOWN)
    left = trace.departures[shown]
    done = left - trace.blocked[shown]
    film.labels.append((x, _Y - 38, name))
    film.add_dots(0, _SHOWN, here, 20, PALE_GREY)
    film.add_dots(done - trace.services[shown], done, here, 20, BLUE)
    film.add_dots(done[done < left], left[done < left], here, 20, RED)
    times, counts = trace.path()
    for place in range(1, buffer + 1):
        centre = (x - 14 - _PLACE * place, _Y)
        taken = np.flatnonzero((counts[:-1] > place) & (times[:-1] < _SHOWN))
        film.add_dots(0, _SHOWN, (centre, centre), 9, PALE_GREY)
        film.add_dots(times[taken], times[taken + 1], (centre, centre), 9, ORANGE)


def users(users: int = 10, processor: float = 0.05, disk: float = 0.08, seed: int = 1) -> Explorer:
    """Add users to a computer. Each thinks for 3 s, and then needs the processor, disk and network.

    ``processor`` and ``disk`` are the mean times, in seconds, that a request needs at those
    stations. A request needs 0.04 s of the network.

    Examples
    --------
    >>> print(users(50).message)
    In theory, 50 users get 12.25 answers a second, and the mean response time is 1.08 s. ...
    """
    controls = {
        "users": Slider("users", 1, _MOST_USERS, users),
        "processor": Slider("processor, s", 0.01, 0.1, processor, step=0.005),
        "disk": Slider("disk, s", 0.01, 0.1, disk, step=0.005),
        "seed": Seed(seed),
    }
    return Explorer(_draw_users, controls, panels=2)


@lru_cache(maxsize=50)
def _curves(demands: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    counts = np.array([1, *range(4, _MOST_USERS + 1, 4)])
    return counts, np.array([queues.theory.mva(demands, n, _THINK).throughput for n in counts])


def _simulated(demands: dict[str, float], users: int, seed: int) -> tuple[float, float]:
    """Return the throughput and the mean response time, over about 4,000 requests."""
    names = [*demands, "think"]
    loop = {
        name: queues.Station(variates.Exponential(1 / demands[name]), routing={following: 1})
        for name, following in itertools.pairwise(names)
    }
    thought = variates.Exponential(1 / _THINK)
    loop["think"] = queues.Station(thought, math.inf, population=users, routing={names[0]: 1})
    horizon = 4000 * max(*demands.values(), _THINK / users)
    times = queues.simulate_network(loop, horizon=horizon, rng=seed).response_times("think")
    # The run starts with empty queues, so its first responses are too fast. Delete a tenth.
    return len(times) / horizon, float(times[len(times) // 10 :].mean())


def _bottleneck(demands: dict[str, float], utilisation: float) -> str:
    """Return a sentence that names the busiest station, or all of them if there is a tie."""
    most = max(demands.values())
    *others, last = (f"the {name}" for name, need in demands.items() if math.isclose(need, most))
    # A station is always idle now and then, even if its utilisation is 1 in floating point.
    busy = f"{utilisation:.0%}" if utilisation < 0.995 else "more than 99%"
    if others:
        return f"The bottlenecks are {', '.join(others)} and {last}, which are each {busy} busy."
    return f"The bottleneck is {last}, which is {busy} busy."


def _draw_users(
    left: Axes, right: Axes, users: int, processor: float, disk: float, seed: int
) -> str:
    demands = {"processor": processor, "disk": disk, "network": 0.04}
    needs = tuple(demands.values())
    (counts, throughputs), n = _curves(needs), np.arange(1, _MOST_USERS + 1)
    most = np.minimum(n / (_THINK + sum(needs)), 1 / max(needs))
    panels = [
        (left, "answers a second", throughputs, most),
        (right, "response time (s)", counts / throughputs - _THINK, n / most - _THINK),
    ]
    for (ax, label, exact, bound), found in zip(
        panels, _simulated(demands, users, seed), strict=True
    ):
        ax.plot(n, bound, color=ORANGE, linewidth=1.2, label="bound")
        ax.plot(counts, exact, label="exact", **plots.THEORY)
        ax.plot(users, found, "o", color=BLUE, label="simulated")
        ax.set(xlabel="users", ylabel=label, xlim=(0, _MOST_USERS + 2))
        headroom(ax, max(exact.max(), bound.max(), found))
    here = queues.theory.mva(needs, users, _THINK)
    return (
        f"In theory, {users} user{'s get' if users > 1 else ' gets'} {here.throughput:.2f} answers "
        f"a second, and the mean response time is {here.response_time:.2f} s. "
        f"{_bottleneck(demands, here.utilisation.max())}"
    )
