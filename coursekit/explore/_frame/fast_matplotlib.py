"""Matplotlib's axes and canvas, made to remember what does not change from one redraw to the next.

Most of a redraw goes into remaking tick marks, and into setting the same few words in type again.
These classes override private methods, which any matplotlib may drop or change. So they are tried
once, and if they fail matplotlib's own are used: the picture is the same, only slower.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Tick, XAxis, YAxis
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

from coursekit._types import Array

_MARGIN = 4  # pixels round a piece of text, for letters that overhang

# These are subclassed for their private methods, which matplotlib's annotations leave out.
_XAxis: Any = XAxis
_YAxis: Any = YAxis
_Axes: Any = Axes
_Renderer: Any = RendererAgg


class _KeepsTicks:
    """Reuse tick marks, unless a draw function has restyled them, and place them once a draw."""

    keeping = False
    majorTicks: list[Tick]
    _placed: list[Tick] | None = None

    def look(self) -> set[tuple[object, ...]]:
        """Return the styles of the labels."""
        labels = [tick.label1 for tick in self.majorTicks]
        return {
            (
                t.get_rotation(),
                t.get_fontsize(),
                str(t.get_color()),
                t.get_horizontalalignment(),
                t.get_visible(),
            )
            for t in labels
        }

    def reset_ticks(self) -> None:
        if not self.keeping:
            super().reset_ticks()  # type: ignore[misc]

    def set_clip_path(self, *arguments: object) -> None:
        if not self.keeping:
            super().set_clip_path(*arguments)  # type: ignore[misc]

    def _update_ticks(self) -> list[Tick]:
        return self._placed or super()._update_ticks()  # type: ignore[misc]

    def draw(self, renderer: RendererAgg) -> None:
        self._placed = self._update_ticks()
        try:
            super().draw(renderer)  # type: ignore[misc]
        finally:
            self._placed = None


class _QuickX(_KeepsTicks, _XAxis):  # type: ignore[misc]
    pass


class _QuickY(_KeepsTicks, _YAxis):  # type: ignore[misc]
    pass


class QuickAxes(_Axes):  # type: ignore[misc]
    """Axes that are cheap to clear."""

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _QuickX(self), _QuickY(self)
        for side, spine in self.spines.items():
            spine.register_axis(self.xaxis if side in ("top", "bottom") else self.yaxis)

    def wipe(self) -> None:
        """Clear the axes."""
        both = [axis for axis in (self.xaxis, self.yaxis) if isinstance(axis, _KeepsTicks)]
        self._plain = getattr(self, "_plain", None) or [axis.look() for axis in both]
        for axis, plain in zip(both, self._plain, strict=True):
            axis.keeping = axis.look() == plain
        self.clear()
        for axis in both:
            axis.keeping = False
        self._autotitlepos = False  # the margins are fixed, so there is nowhere to move a title to


@lru_cache(maxsize=8)
def _measurer(dpi: float) -> Callable[..., tuple[float, float, float]]:
    return _Renderer(1, 1, dpi).get_text_width_height_descent


@lru_cache(maxsize=2000)
def _stamp(
    text: str, font: FontProperties, upright: bool, colour: tuple[float, ...], dpi: float
) -> tuple[Array, int]:
    """Return the pixels of a piece of text, from the bottom up, and how far it hangs down."""
    width, height, descent = _measurer(dpi)(text, font, False)
    hang, size = _MARGIN + int(descent), (int(width) + 2 * _MARGIN, int(height) + 2 * _MARGIN)
    paper = _Renderer(*size, dpi)
    pen = paper.new_gc()
    pen.set_foreground(colour)
    paper.draw_text(pen, _MARGIN, size[1] - hang, text, font, 0)
    pixels = np.asarray(paper.buffer_rgba())
    return np.ascontiguousarray((pixels if upright else np.rot90(pixels))[::-1]), hang


class _QuickRenderer(_Renderer):  # type: ignore[misc]
    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: bool = False,
        mtext: Text | None = None,
    ) -> None:
        if ismath or angle not in (0, 90) or gc.get_alpha() != 1 or len(s) > 200:
            return super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        pixels, hang = _stamp(s, prop.copy(), angle == 0, gc.get_rgb(), self.dpi)
        left, down = (_MARGIN, hang) if angle == 0 else (pixels.shape[1] - hang, _MARGIN)
        return self.draw_image(gc, round(x) - left, round(self.height - y) - down, pixels)


class QuickCanvas(FigureCanvasAgg):
    """A canvas that stamps text which it has set before."""

    def get_renderer(self) -> RendererAgg:
        """Return the renderer, making a new one if the size has changed."""
        size = (*self.get_width_height(), self.figure.dpi)
        if size != getattr(self, "_size", None):
            self._size, self.renderer = size, _QuickRenderer(*size)
        return self.renderer


@cache
def quickest_classes() -> tuple[type[Axes], type[FigureCanvasAgg]]:
    """Return the axes and the canvas to draw with: ours, if this matplotlib works with them."""
    try:
        canvas = QuickCanvas(Figure(figsize=(1, 1)))
        ax: Any = canvas.figure.add_subplot(axes_class=QuickAxes, xticks=[0], yticks=[0])
        canvas.draw()  # type: ignore[no-untyped-call]
        ax.wipe()
    except Exception:
        return Axes, FigureCanvasAgg
    return QuickAxes, QuickCanvas
