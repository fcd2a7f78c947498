"""The picture behind `watch`: a row for each station, with its queue, its servers and its counts.

A place in a queue, or a server, is a dot that is shown while a count is above that place's number.
So the animation has a few dots for each event, however long the queue is.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coursekit import queues
from coursekit._drawing.style import BLUE, GREEN, ORANGE, PURPLE, RED
from coursekit._types import Booleans, Floats, Integers
from coursekit.explore._frame import DARK_GREY, PALE_GREY, Film, Point

_QUEUE_PLACES, _SERVER_PLACES = 14, 8
# These positions and sizes are in pixels.
_ROW, _TOP = 76, 30
_NAME_X, _DOOR_X, _FRONT_X, _SERVER_X, _EXIT_X, _TOTALS_X = 62, 130, 440, 485, 745, 825
_QUEUE_STEP, _SERVER_STEP = 20, 29
_FLIGHT = 0.3  # A move takes no time in the model, but this many seconds on the screen.
_MOST_FLIGHTS = 10_000  # A window shows at most this many moves of each kind.


@dataclass(frozen=True)
class _Counts:
    """A count that equals ``values[i]`` from ``times[i]`` until ``times[i + 1]``."""

    times: Floats
    values: Integers


class Stage:
    """Builds the film of a run from ``begin`` to ``end``, at ``pace`` units of time a second."""

    def __init__(self, names: list[str], begin: float, end: float, pace: float, unit: str) -> None:
        self._rows = {name: _TOP + _ROW * i for i, name in enumerate(names)}
        self._begin, self._end, self._flight = begin, end, _FLIGHT * pace
        duration = end - begin + 2 * self._flight  # The last customer needs time to leave.
        height = _ROW * len(names) + 46
        self._film = Film(height, duration, pace, still=0, unit=unit, first_time=begin)
        self._film.decimals = int(np.clip(np.ceil(-np.log10(pace / 3)), 0, 9))
        self._legend = {"waiting": ORANGE, "being served": BLUE, "idle server": PALE_GREY}
        self._largest_crowd = 0

    def add_station(self, name: str, trace: queues.Trace) -> None:
        """Draw a station's queue, its servers and its counts."""
        film, y = self._film, self._rows[name]
        text = str(name)
        film.labels.append((_NAME_X, y, text if len(text) <= 15 else f"{text[:14]}…"))
        left, right = _FRONT_X - _QUEUE_STEP * _QUEUE_PLACES, _FRONT_X + 15
        film.lines.append([(left, y - 13), (right, y - 13), (right, y + 13), (left, y + 13)])

        times, present, serving, blocked, on_duty = trace._states(self._begin, self._end)
        waiting = _Counts(times, present - serving - blocked)
        for place in range(_QUEUE_PLACES):
            self._show_while(waiting, place, (_FRONT_X - _QUEUE_STEP * place, y), 8, ORANGE)
        for place in range(_SERVER_PLACES):  # Each later colour is drawn over the earlier colours.
            centre = _SERVER_X + _SERVER_STEP * place, y
            self._show_while(_Counts(times, on_duty), place, centre, 12, PALE_GREY)
            self._show_while(_Counts(times, serving + blocked), place, centre, 12, BLUE)
            self._show_while(_Counts(times, blocked), place, centre, 12, RED)
        self._add_counter(waiting, (_FRONT_X - 130, y + 26), "waiting")
        self._add_counter(_Counts(times, serving), (_SERVER_X + 35, y + 26), "being served")
        if blocked.any():
            self._add_counter(_Counts(times, blocked), (_SERVER_X + 150, y + 26), "blocked")
            self._legend["blocked"] = RED
        self._add_totals(trace, y)
        if present.max() > self._largest_crowd:  # The film opens when a station is fullest.
            self._largest_crowd = present.max()
            i = int(present.argmax())
            film.still = (times[i] + np.append(times, self._end)[i + 1]) / 2 - self._begin

    def _add_totals(self, trace: queues.Trace, y: float) -> None:
        """Count the customers who have left, and draw those who leave without being served."""
        totals = {"served": trace.departures}
        for word, times, colour, x in [
            ("abandoned", trace.abandonments, PURPLE, _FRONT_X - 40),
            ("turned away", trace.arrivals[~trace.admitted], DARK_GREY, _DOOR_X + 12),
        ]:
            if np.isfinite(times).any():
                totals[word] = times
                self._legend[word] = colour
                self._fly(times + 2 * self._flight, (x, y), (x - 30, y + 40), colour, slowness=2)
        for i, (word, times) in enumerate(totals.items()):
            times = np.sort(times)  # NaN is sorted last, so it is never counted.
            steps = np.unique(np.append(self._begin, times[self._is_shown(times)]))
            counts = _Counts(steps, times.searchsorted(steps, "right"))
            self._add_counter(counts, (_TOTALS_X, y + 17 * (i - (len(totals) - 1) / 2)), word)

    def add_moves(
        self, stations: Mapping[str, queues.Trace], visitors: Mapping[str, Integers]
    ) -> None:
        """Draw each customer on the way in, between two stations, and on the way out."""
        who, came, left, rows = [], [], [], []
        for name, trace in stations.items():
            near = np.flatnonzero(self._is_shown(trace.arrivals) | self._is_shown(trace.departures))
            who.append(visitors[name][near])
            came.append(trace.arrivals[near])
            left.append(trace.departures[near])
            rows.append(np.full(len(near), self._rows[name]))
        order = np.lexsort([np.concatenate(x) for x in (left, came, who)])
        customer, arrival, departure, y = (
            np.concatenate(x)[order] for x in (who, came, left, rows)
        )
        # Two visits in a row by the same customer are joined by a move.
        moves = np.flatnonzero(customer[1:] == customer[:-1])
        is_first, is_last = np.ones((2, len(customer)), bool)
        is_first[moves + 1] = is_last[moves] = False
        tail = _FRONT_X - _QUEUE_STEP * _QUEUE_PLACES
        self._fly(arrival[is_first], (_DOOR_X, y[is_first]), (tail, y[is_first]), GREEN)
        self._fly(arrival[moves + 1], (_SERVER_X, y[moves]), (tail, y[moves + 1]), GREEN)
        gone, last_y = departure[is_last] + self._flight, y[is_last]
        self._fly(gone, (_SERVER_X, last_y), (_EXIT_X, last_y), GREEN)
        self._legend["a move"] = GREEN

    def finish(self, speed: float) -> Film:
        """Add the legend, and return the film at a multiple of its normal speed."""
        film = self._film
        widths = [8 * len(word) + 40 for word in self._legend]
        x, y = 450 - sum(widths) / 2, film.height - 16
        for (word, colour), width in zip(self._legend.items(), widths, strict=True):
            film.add_dots(0, film.duration, ((x + 10, y), (x + 10, y)), 7, colour)
            film.labels.append((x + width / 2 + 4, y, word))
            x += width
        film.speed *= speed
        return film

    def _is_shown(self, times: Floats) -> Booleans:
        return (self._begin <= times) & (times <= self._end)

    def _spans(self, counts: _Counts) -> tuple[Floats, Floats, Integers]:
        """Return the start, the end and the value of each step, on the film's own clock."""
        is_new = np.diff(counts.values, prepend=-1) != 0
        starts = counts.times[is_new] - self._begin
        return starts, np.append(starts[1:], self._film.duration), counts.values[is_new]

    def _show_while(
        self, counts: _Counts, place: int, centre: Point, radius: float, colour: str
    ) -> None:
        starts, ends, is_on = self._spans(_Counts(counts.times, (counts.values > place) * 1))
        self._film.add_dots(starts[is_on == 1], ends[is_on == 1], (centre, centre), radius, colour)

    def _add_counter(self, counts: _Counts, centre: Point, word: str) -> None:
        self._film.add_counter(*self._spans(counts), centre, word)

    def _fly(
        self,
        landings: Floats,
        origin: tuple[float, float | Floats],
        target: tuple[float, float | Floats],
        colour: str,
        slowness: float = 1,
    ) -> None:
        """Add a dot for each landing time, which moves from the origin to the target."""
        ends = landings - self._begin
        chosen = np.flatnonzero((ends > 0) & (ends <= self._film.duration))[:_MOST_FLIGHTS]
        x0, y0, x1, y1 = (np.broadcast_to(x, ends.shape)[chosen] for x in (*origin, *target))
        starts = ends[chosen] - slowness * self._flight
        self._film.add_dots(
            starts, ends[chosen], ((x0, y0), (x1, y1)), 4 if colour == GREEN else 7, colour
        )
