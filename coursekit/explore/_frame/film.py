"""Animations: dots that move over a still background. The browser plays them: see film.js."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from coursekit._drawing.style import BLUE, DPI, GREEN, ORANGE, PURPLE, RED, WIDTH
from coursekit._types import Floats, Integers, Keywords
from coursekit.explore._frame.canvas import Canvas, script
from coursekit.explore._frame.explorer import Explorer
from coursekit.explore._frame.screen import Screen, to_png

PALE_GREY, DARK_GREY = "#DDDDDD", "#444444"
COLOURS = (BLUE, ORANGE, RED, GREEN, PALE_GREY, PURPLE, DARK_GREY)
Point = tuple[float, float]
Places = Sequence[ArrayLike] | Floats  # x and y: of one point, or of a point for each dot


@dataclass
class Film:
    """Positions are in pixels from the top left. ``speed`` is in units of time a second."""

    height: int
    duration: float
    speed: float
    still: float  # the moment that it opens on
    unit: str = "time"
    lines: list[list[Point]] = field(default_factory=list)
    labels: list[tuple[float, float, str]] = field(default_factory=list)
    dots: list[Floats] = field(default_factory=list)
    counters: list[str] = field(default_factory=list)  # Each counter has a word, such as "served".
    first_time: float = 0  # The clock shows this time at the start of the film.
    decimals: int = 0  # The clock has this many digits after its decimal point.

    def add_dots(
        self,
        begins: ArrayLike,
        ends: ArrayLike,
        path: tuple[Places, Places],
        radius: float,
        colour: str,
    ) -> None:
        """Add dots that show from ``begins`` until ``ends``, moving between two points."""
        columns = begins, ends, *path[0], *path[1], radius, COLOURS.index(colour)
        self.dots.append(np.column_stack(np.broadcast_arrays(*columns)))

    def add_counter(
        self, begins: Floats, ends: Floats, values: Integers, centre: Point, word: str
    ) -> None:
        """Add a label that has each value from ``begins`` until ``ends``, followed by a word."""
        self.counters.append(word)
        # It is sent as dots. The radius is the value, and a negative colour chooses the word.
        columns = begins, ends, *centre, *centre, values, -len(self.counters)
        self.dots.append(np.column_stack(np.broadcast_arrays(*columns)))


class _Player(Canvas):
    file = "film.js"
    _esm = script(file, "from_kernel.js")


class FilmScreen:
    """A screen whose draw function is given `display` in place of axes."""

    def __init__(self) -> None:
        self.widget = _Player()
        self._film = Film(height=100, duration=1, speed=1, still=0, dots=[np.empty((0, 8))])

    def show(self, draw: Callable[..., str | None], settings: Keywords) -> str | None:
        """Call ``draw(display, **settings)``."""
        return draw(self.display, **settings)

    def display(self, film: Film) -> None:
        """Send a film to the browser."""
        self._film = film
        scene = {name: value for name, value in vars(film).items() if name != "dots"}
        scene |= {"width": WIDTH * DPI, "colours": COLOURS}
        self.widget.show(np.concatenate(film.dots), scene)

    def png(self) -> bytes:
        """Return the frame that the film opens on."""
        film, dots = self._film, np.concatenate(self._film.dots)
        figure = Figure(figsize=(WIDTH, film.height / DPI), dpi=DPI, facecolor="white")
        ax = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH * DPI), ylim=(film.height, 0))
        ax.set_axis_off()
        for line in film.lines:
            ax.plot(*np.transpose(line), color="#777777", linewidth=0.9, zorder=0)
        for x, y, text in film.labels:
            ax.text(x, y, text, ha="center", va="center", size=10, parse_math=False)
        for begins, ends, x0, y0, x1, y1, radius, colour in dots[dots[:, 0] <= film.still]:
            if film.still < ends and colour < 0:
                text = f"{radius:.0f} {film.counters[-int(colour) - 1]}"
                ax.text(x0, y0, text, ha="center", va="center", size=10)
            elif film.still < ends:
                done = (film.still - begins) / (ends - begins)
                centre = x0 + done * (x1 - x0), y0 + done * (y1 - y0)
                ax.add_patch(Circle(centre, radius, color=COLOURS[int(colour)], linewidth=0))
        if film.counters:  # The counts mean little without the time, which the player shows.
            clock = f"{film.unit} {film.first_time + film.still:.{film.decimals}f}"
            ax.text(8, film.height - 16, clock, va="center", size=10, parse_math=False)
        return to_png(figure)


class FilmExplorer(Explorer):
    """An explorer whose draw function makes a `Film`."""

    def _make_screen(self, panels: int, height: float) -> Screen:
        return FilmScreen()
