"""An animated packet network: two lines that feed one link, with retransmissions."""

import math
from collections.abc import Callable

import numpy as np

from coursekit import queues, variates
from coursekit.explore._controls import Seed, Slider
from coursekit.explore._film import COLOURS, Film, FilmExplorer, Point
from coursekit.explore._frame import Explorer
from coursekit.plots._style import BLUE, GREEN, ORANGE, RED

_HORIZON, _FLIGHT, _PLACE = 200, 0.35, 22  # how long a move is shown for; pixels for a packet
_SERVERS = {"line A": (320, 70), "line B": (320, 190), "link": (700, 130)}


def network(rate: float = 0.8, capacity: int = 5, errors: float = 0.1, seed: int = 1) -> Explorer:
    """Watch packets cross a small network with finite buffers.

    Each line is offered ``rate`` packets in a unit of time, and sends one in 1 on average. The link
    takes exactly 0.6, and a share ``errors`` of its packets must go through it again.

    Examples
    --------
    >>> network().message
    'Of ... packets, ... were lost: ... at line A, ... at line B and ... at the link. ...'
    """
    controls = {
        "rate": Slider("offered rate", 0.2, 1.6, rate, step=0.1),
        "capacity": Slider("capacity", 1, 9, capacity),
        "errors": Slider("errors", 0, 0.5, errors, step=0.05),
        "seed": Seed(seed),
    }
    return FilmExplorer(_draw_network, controls)


def _draw_network(
    display: Callable[[Film], None], rate: float, capacity: int, errors: float, seed: int
) -> str:
    gaps, sending = variates.Exponential(rate), variates.Exponential(1)
    line = queues.Station(sending, capacity=capacity, interarrival=gaps, routing={"link": 1})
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
    a, b, at_link = (trace.lost for trace in run.stations.values())
    return (
        f"Of {run.arrived} packets, {run.lost} were lost: {a} at line A, {b} at line B and "
        f"{at_link} at the link. The throughput is {run.finished / _HORIZON:.2f}, the mean delay "
        f"{run.mean_sojourn:.1f}, and the link is busy {run.stations['link'].utilisation:.0%} of "
        "the time."
    )


def _station(film: Film, name: str, trace: queues.Trace, capacity: int, door: Point) -> None:
    (x, y), (times, counts) = _SERVERS[name], trace.path()
    turns = np.linspace(0, 2 * math.pi, 25).tolist()
    film.lines.append([(x + 15 * math.cos(turn), y + 15 * math.sin(turn)) for turn in turns])
    film.labels.append((x - 10, y - 30, name))
    for place in range(capacity):
        centre = (x - _PLACE * place - 8 * (place > 0), y)
        film.add_dots(0, _HORIZON, (centre, centre), 9, COLOURS[-1])
        taken = np.flatnonzero(counts[:-1] > place)
        film.add_dots(times[taken], times[taken + 1], (centre, centre), 9, BLUE)
    lost = trace.arrivals[~trace.admitted]
    film.add_dots(lost, lost + 1.5, (door, (door[0], y + 55)), 7, RED)


def _route(film: Film, corners: list[Point], dates: np.ndarray, colour: str) -> None:
    """Draw a route, and show a packet on it just before each date. Really a move takes no time."""
    film.lines.append(corners)
    dates, leg = dates[np.isfinite(dates)], _FLIGHT / (len(corners) - 1)
    for i in range(len(corners) - 1):
        begins = dates - _FLIGHT + i * leg
        film.add_dots(begins, begins + leg, (corners[i], corners[i + 1]), 6, colour)
