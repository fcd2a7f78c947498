"""Explorers of disciplines, and an animation of a small network."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, queues, variates
from coursekit._drawing.style import BLUE, GREEN, GREY, ORANGE, RED, headroom
from coursekit.explore._frame import (
    PALE_GREY,
    Choice,
    Explorer,
    Film,
    FilmExplorer,
    Point,
    Scale,
    Seed,
    Slider,
)
from coursekit.explore._frame.wording import percent

_LOAD, _CUSTOMERS = 0.7, 3000
_SERVICES = {
    "very variable": variates.Mixture(
        [variates.Exponential(2), variates.Exponential(2 / 11)], [9, 1]
    ),
    "exponential": variates.Exponential(1),
    "nearly constant": variates.Uniform(0.8, 1.2),
}
_HORIZON, _FLIGHT, _PLACE = 200, 0.35, 22  # how long a move is shown for; pixels for a packet
_SERVERS = {"line A": (320, 70), "line B": (320, 190), "link": (700, 130)}


def disciplines(
    discipline: str = "fifo", customers: int = 8, servers: int = 1, seed: int = 1
) -> Explorer:
    """Serve the same customers under each discipline. Round robin has a quantum of 1.

    Examples
    --------
    >>> disciplines("lifo").message
    'The mean sojourn is ... minutes, and the longest is .... The last departure is at minute ...'
    """
    controls = {
        "discipline": Choice("discipline", queues.DISCIPLINES, discipline),
        "customers": Slider("customers", 3, 20, customers),
        "servers": Slider("servers", 1, 3, servers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_disciplines, controls)


def _draw_disciplines(ax: Axes, discipline: str, customers: int, servers: int, seed: int) -> str:
    interarrival, services = variates.Exponential(0.5 * servers), variates.Uniform(0.3, 5)
    quantum = 1 if discipline == "round-robin" else None
    trace = queues.simulate(
        interarrival, services, servers, None, discipline, quantum, customers=customers, rng=seed
    )
    plots.timeline(trace, unit="minutes", title=discipline, ax=ax)
    return (
        f"The mean sojourn is {trace.mean_sojourn:.1f} minutes, and the longest is "
        f"{trace.sojourns.max():.1f}. The last departure is at minute {trace.horizon:.1f}."
    )


def quantum(quantum: float = 2, service: str = "very variable", seed: int = 1) -> Explorer:
    """Shrink the quantum of round robin from FIFO towards processor sharing, at a load of 0.7.

    Examples
    --------
    >>> quantum(100).message
    'Under round robin, a job takes 1.0 turns on average. ...'
    """
    controls = {
        "quantum": Scale("quantum", [0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 100], quantum),
        "service": Choice("service", list(_SERVICES), service),
        "seed": Seed(seed),
    }
    return Explorer(_draw_quantum, controls, panels=2)


@lru_cache(maxsize=40)
def _trace(service: str, discipline: str, quantum: float | None, seed: int) -> queues.Trace:
    samplers = variates.Exponential(_LOAD), _SERVICES[service]
    return queues.simulate(*samplers, 1, None, discipline, quantum, customers=_CUSTOMERS, rng=seed)


def _draw_quantum(left: Axes, right: Axes, quantum: float, service: str, seed: int) -> str:
    traces = {
        "FIFO": _trace(service, "fifo", None, seed),
        "round robin": _trace(service, "round-robin", quantum, seed),
        "sharing": _trace(service, "processor-sharing", None, seed),
    }
    sizes = traces["FIFO"].services
    groups = np.split(np.argsort(sizes), _CUSTOMERS * np.array([2, 4, 6, 8, 9]) // 10)
    for (name, trace), colour, marker in zip(
        traces.items(), (GREY, BLUE, ORANGE), "sod", strict=True
    ):
        means = [(sizes[group].mean(), trace.sojourns[group].mean()) for group in groups]
        left.plot(*np.transpose(means), color=colour, marker=marker, markersize=4, label=name)
    left.set(xlabel="size of the job (service time)", ylabel="mean sojourn")
    headroom(left, left.get_ylim()[1])
    means_of_all = {name: trace.mean_sojourn for name, trace in traces.items()}
    plots.bars(means_of_all, ylabel="mean sojourn", title=f"quantum {quantum:g}", ax=right)
    return (
        f"Under round robin, a job takes {np.ceil(sizes / quantum).mean():.1f} turns on average. "
        f"All three disciplines serve the same {_CUSTOMERS:,} jobs, whose mean size is about 1."
    )


def network(rate: float = 0.8, capacity: int = 5, errors: float = 0.1, seed: int = 1) -> Explorer:
    """Watch packets cross a small network with finite buffers.

    Packets arrive at each line at the given ``rate``, and a line's mean sending time is 1. The link
    takes exactly 0.6 for each packet, and a fraction ``errors`` of its packets must be sent again.

    Examples
    --------
    >>> print(network().message)
    Of ... packets, ... were lost: ... at line A, ... at line B and ... at the link. ...
    """
    controls = {
        "rate": Slider("offered rate", 0.2, 1.6, rate, step=0.1),
        "capacity": Slider("capacity", 1, 9, capacity),
        "errors": Slider("error probability", 0, 0.5, errors, step=0.05),
        "seed": Seed(seed),
    }
    return FilmExplorer(_draw_network, controls)


def _draw_network(
    display: Callable[[Film], None], rate: float, capacity: int, errors: float, seed: int
) -> str:
    interarrival, sending = variates.Exponential(rate), variates.Exponential(1)
    line = queues.Station(
        sending, capacity=capacity, interarrival=interarrival, routing={"link": 1}
    )
    link = queues.Station(variates.Constant(0.6), capacity=capacity, routing={"link": errors})
    stations = {"line A": line, "line B": line, "link": link}
    run = queues.simulate_network(stations, horizon=_HORIZON, rng=seed)

    film = Film(height=260, duration=_HORIZON, speed=2, still=_HORIZON / 8)
    door = {name: (x - _PLACE * capacity - 8, y) for name, (x, y) in _SERVERS.items()}
    for name, trace in run.stations.items():
        _station(film, name, trace, capacity, door[name])
    for name in ("line A", "line B"):
        (x, y), trace = _SERVERS[name], run.stations[name]
        _route(film, [(20, y), door[name]], trace.arrivals, BLUE)
        _route(film, [(x + 16, y), door["link"]], trace.departures, BLUE)
    (x, y), sent = _SERVERS["link"], run.stations["link"].departures
    _route(film, [(x + 16, y), (880, y)], run.departures, GREEN)
    loop: list[Point] = [(x + 50, y), (x + 50, y - 70), (door["link"][0], y - 70), door["link"]]
    _route(film, loop, np.setdiff1d(sent, run.departures), ORANGE)
    film.labels += [(830, y + 20, "delivered"), (x - 20, y - 84, "sent again")]
    display(film)
    # The buffers are small, so leaving out the undelivered packets hardly changes the mean delay.
    delay = np.nanmean(run.sojourns)
    a, b, at_link = (trace.lost for trace in run.stations.values())
    return (
        f"Of {run.arrived} packets, {run.lost} {'was' if run.lost == 1 else 'were'} lost: {a} at "
        f"line A, {b} at line B and {at_link} at the link. The throughput is "
        f"{run.finished / _HORIZON:.2f}, the mean delay is {delay:.1f}, and the "
        f"link's utilisation is {percent(run.stations['link'].utilisation, 0)}."
    )


def _station(film: Film, name: str, trace: queues.Trace, capacity: int, door: Point) -> None:
    (x, y), (times, counts) = _SERVERS[name], trace.path()
    turns = np.linspace(0, 2 * math.pi, 25).tolist()
    film.lines.append([(x + 15 * math.cos(turn), y + 15 * math.sin(turn)) for turn in turns])
    film.labels.append((x - 10, y - 30, name))
    for place in range(capacity):
        centre = (x - _PLACE * place - 8 * (place > 0), y)
        film.add_dots(0, _HORIZON, (centre, centre), 9, PALE_GREY)
        taken = np.flatnonzero(counts[:-1] > place)
        film.add_dots(times[taken], times[taken + 1], (centre, centre), 9, BLUE)
    lost = trace.arrivals[~trace.admitted]
    film.add_dots(lost, lost + 1.5, (door, (door[0], y + 55)), 7, RED)


def _route(film: Film, corners: list[Point], times: np.ndarray, colour: str) -> None:
    """Draw a route, and show a packet on it just before each time. Really a move takes no time."""
    film.lines.append(corners)
    times, leg = times[np.isfinite(times)], _FLIGHT / (len(corners) - 1)
    for i in range(len(corners) - 1):
        begins = times - _FLIGHT + i * leg
        film.add_dots(begins, begins + leg, (corners[i], corners[i + 1]), 6, colour)
