"""Points in a cube that turns with the mouse. The browser draws them: see cube.js."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from coursekit import plots
from coursekit._drawing.cube import (
    AXIS_NAMES,
    MOST_NUMBERED,
    cube_points,
    plane_numbers,
    plane_positions,
    view,
)
from coursekit._drawing.style import BLUE, DPI
from coursekit._types import Floats, Keywords
from coursekit.explore._frame import standalone
from coursekit.explore._frame.canvas import Canvas, script
from coursekit.explore._frame.explorer import Explorer
from coursekit.explore._frame.screen import Screen, to_png
from coursekit.explore._frame.wording import counted

_MOST_POINTS = 500_000


class _Cube(Canvas):
    file = "cube.js"
    _esm = script(file, "from_kernel.js")


class CubeScreen:
    """A screen whose draw function is given `display` in place of axes."""

    def __init__(self) -> None:
        self.widget = _Cube()
        self._points: Floats | None = None
        self.normal: Sequence[int] | None = None

    def show(self, draw: Callable[..., str | None], settings: Keywords) -> str | None:
        """Call ``draw(display, **settings)``."""
        return draw(self.display, **settings)

    def display(self, points: Floats, normal: Sequence[int] | None) -> None:
        """Send points to the browser, with the view that shows their planes edge-on."""
        scene: dict[str, object] = {"home": view().tolist(), "names": AXIS_NAMES, "colour": BLUE}
        if normal is not None:
            positions = plane_positions(points, normal)
            scene["edgeOn"] = view(normal).tolist()
            scene["planeCount"] = len(positions)
            marked = positions if len(positions) <= MOST_NUMBERED else positions[:0]
            scene["planes"] = marked.tolist()
            scene["numbered"] = plane_numbers(marked)
        self._points, self.normal = points, normal
        self.widget.show(points, scene)

    def png(self, edge_on_to: Sequence[int] | None = None) -> bytes:
        """Return a picture of the cube. If a normal vector is given, show its planes edge-on."""
        figure = Figure(figsize=(4.6, 4), dpi=1.5 * DPI, facecolor="white")
        if self._points is not None:
            plots.cloud(self._points, edge_on_to, ax=figure.add_axes((0, 0, 1, 1)))
        return to_png(figure)


class CubeExplorer(Explorer):
    """An explorer that draws on a `CubeScreen`."""

    def _make_screen(self, panels: int, height: float) -> Screen:
        self._cube = CubeScreen()
        return self._cube

    def _views(self, state: str | None) -> tuple[list[standalone.View], int, bytes]:
        if state != "Edge-on" or self._cube.normal is None:
            return super()._views(state)
        views, _, _ = super()._views(None)
        scene = self._cube.widget.content.scene | {"opensEdgeOn": True}
        caption = f"Seen edge-on, the points lie on {counted(scene['planeCount'], 'plane')}."
        views[0] |= {"scene": scene, "caption": caption, "alt": caption}
        return views, 0, self._cube.png(self._cube.normal)

    def _arrange(self) -> None:
        super()._arrange()
        self.widget.add_class("coursekit-with-cube")


def cloud(points: ArrayLike, normal: Sequence[int] | None = None) -> Explorer:
    """Show any points of the unit cube, to be turned with the mouse or the arrow keys.

    Parameters
    ----------
    points : array of shape (n, 3)
        As from `lattice.tuples`; at most 500,000.
    normal : three integers, optional
        Adds a button that swings the cube edge-on to the planes with this normal.

    Examples
    --------
    >>> from coursekit import generators, lattice
    >>> cloud(lattice.tuples(generators.named("pcg64", seed=1).random(1002), 3)).message
    '1,000 points.'
    """
    xyz = cube_points(points).copy()
    if len(xyz) > _MOST_POINTS:
        raise ValueError(f"points has {len(xyz):,} rows, over the limit of {_MOST_POINTS:,}")

    def draw(display: Callable[..., None]) -> str:
        display(xyz, normal)
        return f"{counted(len(xyz), 'point')}."

    return CubeExplorer(draw, {})
