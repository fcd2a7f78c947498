"""A diagram of a network of stations."""

from __future__ import annotations

import math
import re
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from typing import TypeAlias

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from coursekit import _checks
from coursekit._drawing.style import BLUE, WIDTH
from coursekit._types import Keywords
from coursekit.plots import _style
from coursekit.queues import Rates, Shifts, Station

_Point: TypeAlias = tuple[float, float]
_Routes: TypeAlias = dict[str | None, str]  # From each next station, or None for out, to a label.

_MOST_STATIONS = 30
_BOX_WIDTH, _COLUMN, _LINE = 1.5, 2.35, 0.18  # All the lengths in this file are in inches.
_ARROW: Keywords = {"arrowstyle": "-|>", "mutation_scale": 13, "color": "0.3", "shrinkB": 1}
_TEXT: Keywords = {"ha": "center", "va": "center", "parse_math": False}
_LABEL: Keywords = {**_TEXT, "size": 9, "bbox": {"fc": "white", "ec": "none", "pad": 1}}


def network(
    stations: Mapping[str, Station], *, title: str | None = None, ax: Axes | None = None
) -> None:
    """Draw a model of at most 30 stations, so that you can check it before you run it.

    Each box lists a station's servers, its mean service time and its other features. Each arrow
    has the probability of its route. The routes of a routing function cannot be known in advance,
    so the box says only that there is such a function.

    Examples
    --------
    >>> from coursekit.variates import Exponential
    >>> desk = Station(Exponential(3), interarrival=Exponential(1), routing={"nurse": 0.8})
    >>> network({"desk": desk, "nurse": Station(Exponential(1), servers=2)})
    """
    routes = _checked_routes(stations)
    texts = {name: _description(name, station) for name, station in stations.items()}
    box_height = _LINE * max(len(title) + len(rest) for title, rest in texts.values()) + 0.2
    row_height = box_height + 0.95
    places = _places(stations, routes, row_height)
    right = max(x for x, _ in places.values()) + _BOX_WIDTH / 2 + 1.2
    top = max(y for _, y in places.values()) + row_height / 2 + 0.25
    left = -_BOX_WIDTH / 2 - 1.25
    width = max(WIDTH, right - left)
    ax = _style.axes(ax, title, width=width, height=2 * top + (0.4 if title else 0.1))
    margin = (width - (right - left)) / 2
    ax.set(xlim=(left - margin, right + margin), ylim=(-top, top))
    ax.set_axis_off()

    boxes = {name: _draw_box(ax, places[name], box_height, *texts[name]) for name in stations}
    for name, station in stations.items():
        if station.interarrival is not None or station.arrivals is not None:
            _draw_entrance(ax, boxes[name], _arrivals(station))
        has_next = any(to is not None and places[to][0] > places[name][0] for to in routes[name])
        for target, label in routes[name].items():
            if target is None:
                _draw_exit(ax, boxes[name], label, downwards=has_next)
            elif target == name:
                _draw_loop(ax, boxes[name], label)
            else:
                _draw_route(ax, boxes[name], boxes[target], label)


def _checked_routes(stations: Mapping[str, Station]) -> dict[str, _Routes]:
    if not isinstance(stations, Mapping) or not all(
        isinstance(station, Station) for station in stations.values()
    ):
        raise TypeError(
            "stations must be the dictionary of queues.Station that you give to simulate_network; "
            f"got {_checks.shown(stations)}. To see a run, use explore.watch"
        )
    _checks.integer("the number of stations in a diagram", len(stations), 1, _MOST_STATIONS)
    routes = {name: _routes(station) for name, station in stations.items()}
    for name, targets in routes.items():
        if unknown := [to for to in targets if to is not None and to not in stations]:
            raise ValueError(f"station {name!r} routes to {unknown[0]!r}, which does not exist")
    # A class that a station's routing does not mention leaves the network from that station.
    for name, kinds in _classes_reaching(stations).items():
        station = stations[name]
        if station._is_by_class("routing"):
            labels = [routes[name][None]] if None in routes[name] else []
            labels += [str(kind) for kind in kinds if kind not in station.routing]  # type: ignore[operator]
            if labels:
                routes[name][None] = "\n".join(labels)
    return routes


def _routes(station: Station) -> _Routes:
    kinds = list(station.routing) if station._is_by_class("routing") else [None]  # type: ignore[arg-type]
    labels: defaultdict[str | None, list[str]] = defaultdict(list)
    for kind in kinds:
        if callable(route := station._route(kind)):
            continue
        for target, probability in [*route.items(), (None, 1 - sum(route.values()))]:
            if probability > 1e-9:
                words = [] if kind is None else [str(kind)]
                if probability < 1 - 1e-9:
                    words.append(f"{100 * probability:.3g}%")
                labels[target].append(" ".join(words))
    return {target: "\n".join(texts) for target, texts in labels.items()}


def _classes_reaching(stations: Mapping[str, Station]) -> dict[str, list[str | None]]:
    reaching: dict[str, list[str | None]] = {name: [] for name in stations}
    pending = [(name, kind) for name in stations for kind in stations[name]._entering()]
    for name, kind in pending:  # The list grows while we go through it.
        if kind not in reaching[name]:
            reaching[name].append(kind)
            route = stations[name]._route(kind)
            pending += [] if callable(route) else [(to, kind) for to in route if route[to]]
    return reaching


def _places(
    stations: Mapping[str, Station], routes: Mapping[str, _Routes], row_height: float
) -> dict[str, _Point]:
    """Put each station in a column to the right of the stations that feed it, apart from loops."""
    # A depth-first search sorts the stations. A route that goes back in this order closes a cycle.
    order: list[str] = []
    seen: set[str] = set()

    def visit(name: str) -> None:
        seen.add(name)
        for target in routes[name]:
            if target is not None and target not in seen:
                visit(target)
        order.insert(0, name)

    for name in sorted(stations, key=lambda name: not stations[name]._entering()):
        if name not in seen:
            visit(name)
    # A station that is reached only through a routing function goes in the second column.
    columns = {name: 0 if stations[name]._entering() else 1 for name in stations}
    for i, name in enumerate(order):
        for target in (target for target in order[i + 1 :] if target in routes[name]):
            columns[target] = max(columns[target], columns[name] + 1)
    places = {}
    for name, column in columns.items():
        peers = [other for other in stations if columns[other] == column]
        row = (len(peers) - 1) / 2 - peers.index(name)
        places[name] = (column - min(columns.values())) * _COLUMN, row * row_height
    return places


def _description(name: str, station: Station) -> tuple[list[str], list[str]]:
    """Return the lines of a box's title, and the lines that list the station's features."""
    lines = [_servers(station.servers), _mean_of("service", station.service)]
    if station.discipline != "fifo":
        lines.append(station.discipline if isinstance(station.discipline, str) else "own order")
    if station.capacity is not None and station.capacity < math.inf:
        lines.append(f"room for {station.capacity}")
        lines.append("blocks when full" if station.when_full == "block" else "loses when full")
    if station.patience is not None:
        lines.append(_mean_of("patience", station.patience))
    if station.population is not None:
        count = sum(station._of("population", kind) for kind in station._entering())
        lines.append(f"{count:,} at time 0")
    features = {"priority": "priorities", "balking": "balking", "breakdowns": "breakdowns"}
    lines += [word for key, word in features.items() if getattr(station, key) is not None]
    rules = station.routing.values() if isinstance(station.routing, Mapping) else [station.routing]
    if any(map(callable, rules)):
        lines.append("routes by a function")
    return textwrap.wrap(str(name), 15, max_lines=2, placeholder="…") or [""], lines


def _servers(servers: float | Shifts) -> str:
    if isinstance(servers, Shifts):
        return f"{servers.values.min():g} to {servers.values.max():g} servers"
    if servers == math.inf:
        return "unlimited servers"
    return "1 server" if servers == 1 else f"{servers:,} servers"


def _mean_of(name: str, sampler: object) -> str:
    if isinstance(sampler, Mapping):
        return f"{name} by class"
    mean = getattr(sampler, "mean", None)
    return f"mean {name} {mean:.3g}" if isinstance(mean, float) else f"given {name} times"


def _arrivals(station: Station) -> str:
    source = station.arrivals if station.interarrival is None else station.interarrival
    word = "arrivals" if station.batch is None else "batches"
    if isinstance(source, Mapping):
        return "\n".join([f"{word}:", *(str(kind)[:14] for kind in list(source)[:4])])
    if not isinstance(mean := getattr(source, "mean", None), float) or not mean:
        return word
    if isinstance(source, Rates):
        return f"{word}, rate\nup to {source.values.max():.3g}"
    return f"{word},\nrate {1 / mean:.3g}"


def _draw_box(
    ax: Axes, centre: _Point, height: float, title: list[str], lines: list[str]
) -> FancyBboxPatch:
    x, y = centre
    corner = x - _BOX_WIDTH / 2, y - height / 2
    style = "round,pad=0,rounding_size=0.08"
    box = FancyBboxPatch(corner, _BOX_WIDTH, height, style, fc="#E5F1F8", ec=BLUE)
    ax.add_patch(box)
    top = y + _LINE * (len(title) + len(lines) - 1) / 2
    for i, line in enumerate([*title, *lines]):
        font: Keywords = {"size": 10.5, "weight": "bold"} if i < len(title) else {"size": 9}
        ax.text(x, top - _LINE * i, line, **font, **_TEXT)
    return box


def _on(box: FancyBboxPatch, across: float, up: float) -> _Point:
    """Return the point at these fractions of a box's width and height."""
    return box.get_x() + across * box.get_width(), box.get_y() + up * box.get_height()


def _draw_entrance(ax: Axes, box: FancyBboxPatch, label: str) -> None:
    if box.get_x() < 0:  # The box is in the first column.
        x, y = _on(box, 0, 0.5)
        ax.add_patch(FancyArrowPatch((x - 1.1, y), (x, y), **_ARROW))
        ax.text(x - 0.62, y + 0.06, label, **{**_LABEL, "va": "bottom"})
    else:
        x, y = _on(box, 0.75, 1)
        ax.add_patch(FancyArrowPatch((x, y + 0.45), (x, y), **_ARROW))
        ax.text(x + 0.08, y + 0.33, label, **{**_LABEL, "ha": "left"})


def _leaving(label: str) -> str:
    """Return "60% leave" for a percentage, or else list the classes under the word "leave"."""
    return f"{label} leave".strip() if re.fullmatch(r"[\d.%]*", label) else f"leave:\n{label}"


def _draw_exit(ax: Axes, box: FancyBboxPatch, label: str, downwards: bool) -> None:
    if downwards:
        x, y = _on(box, 0.3, 0)
        ax.add_patch(FancyArrowPatch((x, y), (x, y - 0.42), shrinkA=0, **_ARROW))
        ax.text(x + 0.1, y - 0.08, _leaving(label), **{**_LABEL, "ha": "left", "va": "top"})
    else:
        x, y = _on(box, 1, 0.5)
        ax.add_patch(FancyArrowPatch((x, y), (x + 0.75, y), shrinkA=0, **_ARROW))
        ax.text(x + 0.06, y + 0.06, _leaving(label), **{**_LABEL, "ha": "left", "va": "bottom"})


def _draw_loop(ax: Axes, box: FancyBboxPatch, label: str) -> None:
    start, end = _on(box, 0.68, 1), _on(box, 0.4, 1)
    ax.add_patch(FancyArrowPatch(start, end, connectionstyle="arc3,rad=1.5", **_ARROW))
    ax.text(start[0], start[1] + 0.25, label, **{**_LABEL, "ha": "left"})


def _draw_route(ax: Axes, origin: FancyBboxPatch, target: FancyBboxPatch, label: str) -> None:
    distance = target.get_x() - origin.get_x()
    if 0 < distance < 1.5 * _COLUMN:
        start, end, rise = _on(origin, 1, 0.5), _on(target, 0, 0.5), 0.0
    elif distance > 0:  # A route that skips a column goes over the boxes in that column.
        start, end, rise = _on(origin, 0.85, 1), _on(target, 0.25, 1), 0.45
    elif origin.get_y() > target.get_y():  # A route that goes back and down goes over the boxes.
        start, end, rise = _on(origin, 0, 0.8), _on(target, 0.85, 1), 0.2
    else:  # Any other route that goes back goes under the boxes.
        start, end, rise = (
            _on(origin, 0.15, 0),
            _on(target, 0.9, 0),
            max(-0.6, 0.1 * distance - 0.1),
        )
    across, up = end[0] - start[0], end[1] - start[1]
    # The middle of this curve is (bend / 2) × (its length) away from the straight line.
    bend = -2 * rise * math.copysign(1, across) / math.hypot(across, up)
    ax.add_patch(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={bend}", **_ARROW))
    middle = start[0] + (across + bend * up) / 2, start[1] + (up - bend * across) / 2
    if label:
        ax.text(middle[0], middle[1] + (0 if rise or up else 0.14), label, **_LABEL)
