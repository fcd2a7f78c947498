"""An animation of any run of a queue or a network."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from coursekit import _checks, queues
from coursekit._types import Floats
from coursekit.explore._chapters.ch28_your_own_project.stage import Stage
from coursekit.explore._frame import Choice, Control, Explorer, Film, FilmExplorer, Scale
from coursekit.explore._frame.wording import counted

# A long run is shown one part at a time. Each part is called a window.
_MOST_CUSTOMERS = 2000  # A window has at most this many new customers.
_MOST_VISITS = 10_000  # A window has at most this many visits to stations.
_MOST_STATIONS = 20
_MOST_WINDOWS = 200
_SPEEDS = {"slow": 0.25, "normal": 1, "fast": 4, "very fast": 16}
_ARRIVALS_A_SECOND = 2.5  # This is the pace at normal speed.


def watch(run: queues.Journeys | queues.Trace, unit: str = "time") -> Explorer:
    """Play a run, and see its customers queue, get served, abandon and block a server.

    A run with more than 2,000 customers, or more than 10,000 visits to stations, is shown one
    window at a time. A slider then chooses the window. The animation is stored with the notebook,
    so it also plays in an exported book. A server that has broken down is drawn as an idle server.

    Parameters
    ----------
    run : Journeys or Trace
        The result of any simulation in `coursekit.queues`, or of `queues.from_times`. A network
        may have at most 20 stations.
    unit : str
        The word beside the clock, such as "minute".

    Examples
    --------
    >>> print(watch(queues.replay([0, 1, 2], [3, 1, 4], patience=[9, 1, 9])).message)
    3 customers arrived: 2 were served and 1 abandoned the queue.
    """
    if not isinstance(run, queues.Journeys | queues.Trace):
        raise TypeError(
            "run must be the result of a simulation, such as queues.simulate_network(stations, "
            f"horizon=8, rng=1); got {_checks.shown(run)}. For a log, use queues.from_times"
        )
    stations = run.stations if isinstance(run, queues.Journeys) else {"queue": run}
    if len(stations) > _MOST_STATIONS:
        raise ValueError(
            f"the network has {len(stations):,} stations, and the animation has room for "
            f"{_MOST_STATIONS}. To watch one station, give run.stations[name]"
        )
    windows = _windows(run, stations)
    controls: dict[str, Control] = {"speed": Choice("speed", list(_SPEEDS), "normal")}
    if len(windows) > 1:
        controls["window"] = Scale("window", list(range(1, len(windows) + 1)), value=1)
    return _Watcher(partial(_draw, run, stations, windows, str(unit)), controls)


class _Watcher(FilmExplorer):
    _is_stored_whole = True


def _windows(
    run: queues.Journeys | queues.Trace, stations: Mapping[str, queues.Trace]
) -> list[tuple[float, float]]:
    """Divide the run into spans of time that are each short enough to play."""
    times = run.path()[0]
    begin, end = float(times[0]), float(times[-1])
    visits = np.sort(np.concatenate([trace.arrivals for trace in stations.values()]))
    if len(visits) and visits[0] > (begin + end) / 2:  # A log in Unix time begins long after 0.
        begin = float(visits[0])
    edges = [begin]
    while True:
        following = min(
            _time_after(run.arrivals, edges[-1], _MOST_CUSTOMERS),
            _time_after(visits, edges[-1], _MOST_VISITS),
        )
        if following >= end:
            break
        edges.append(following)
    windows = list(zip(edges, [*edges[1:], end], strict=True))
    return windows[:: math.ceil(len(windows) / _MOST_WINDOWS)]


def _time_after(times: Floats, begin: float, count: int) -> float:
    """Return the time of the first arrival that comes after ``count`` others, from ``begin`` on."""
    place = max(times.searchsorted(begin) + count, times.searchsorted(begin, "right"))
    return float(times[place]) if place < len(times) else math.inf


def _draw(
    run: queues.Journeys | queues.Trace,
    stations: Mapping[str, queues.Trace],
    windows: list[tuple[float, float]],
    unit: str,
    display: Callable[[Film], None],
    speed: str,
    window: int = 1,
) -> str:
    begin, end = windows[window - 1]
    visits = max(int(np.ptp(x.arrivals.searchsorted([begin, end]))) for x in stations.values())
    pace = _ARRIVALS_A_SECOND * (end - begin or 1) / max(visits, 20)
    stage = Stage(list(stations), begin, end, pace, unit)
    for name, trace in stations.items():
        stage.add_station(name, trace)
    if isinstance(run, queues.Journeys):
        stage.add_moves(run.stations, run.visitors)
    else:
        stage.add_moves(stations, {"queue": np.arange(run.arrived)})
    display(stage.finish(_SPEEDS[speed]))
    caption = _fates(run)
    if len(windows) > 1:
        caption += (
            f" The run is too long to play at once, so this is only a window of it, from {unit} "
            f"{begin:,.6g} to {end:,.6g}."
        )
    return caption


def _fates(run: queues.Journeys | queues.Trace) -> str:
    def were(count: int) -> str:
        return f"{count:,} {'was' if count == 1 else 'were'}"

    if isinstance(run, queues.Journeys) and run._is_closed and not run.lost + run.abandoned:
        visits = sum(trace.finished for trace in run.stations.values())
        return (
            f"No customer entered or left the network, and its stations served {visits:,} visits."
        )
    parts = [f"{were(run.finished)} served"]
    if run.abandoned:
        parts.append(f"{run.abandoned:,} abandoned the queue")
    if run.lost:
        parts.append(f"{were(run.lost)} turned away")
    if run.unfinished:
        parts.append(f"{were(run.unfinished)} still inside at the end")
    listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
    return f"{counted(run.arrived, 'customer')} arrived: {listed}."
