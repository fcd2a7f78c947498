"""Where an explorer's picture goes."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import Any, Protocol

import ipywidgets as widgets
import numpy as np
from ipywidgets import Widget
from matplotlib.figure import Figure
from PIL import Image

from coursekit import _checks
from coursekit._drawing import projector
from coursekit._drawing.style import DPI, WIDTH
from coursekit._types import Keywords
from coursekit.explore._frame.fast_matplotlib import QuickAxes, quickest_classes


class Screen(Protocol):
    """A widget that shows what a draw function draws."""

    widget: Widget

    def show(self, draw: Callable[..., str | None], settings: Keywords) -> str | None:
        """Call ``draw``, update the widget, and return the caption."""

    def png(self) -> bytes:
        """Return a still picture of what the widget shows."""


def to_png(figure: Figure) -> bytes:
    """Render a figure that belongs to no window."""
    _, canvas_class = quickest_classes()
    canvas: Any = figure.canvas
    if not isinstance(canvas, canvas_class):
        canvas = canvas_class(figure)
    canvas.draw()
    pixels, file = np.asarray(canvas.buffer_rgba()), io.BytesIO()
    # The picture only crosses to the browser, so time matters more than size.
    Image.fromarray(pixels).convert("RGB").save(file, "png", compress_level=1)
    return file.getvalue()


class FigureScreen:
    """One matplotlib figure, reused: making a new one would double the time of a redraw."""

    def __init__(self, panels: int, height: float) -> None:
        panels = _checks.integer("panels", panels, low=1, high=4)
        self._height = _checks.positive("height", height)
        self._figure = Figure(facecolor="white")
        axes_class, _ = quickest_classes()
        self._axes = [
            self._figure.add_subplot(1, panels, i + 1, axes_class=axes_class) for i in range(panels)
        ]
        self.widget = widgets.Image(format="png", layout={"max_width": "100%", "margin": "0"})
        self._scales: tuple[float, float] | None = None

    def _set_size(self) -> None:
        inches, pixels = self._scales = projector.scales()
        width, height = WIDTH * inches, self._height * inches
        self._figure.set(size_inches=(width, height), dpi=DPI * pixels)
        # Fixed margins are quicker than an automatic layout, and the axes hold still.
        margins = 0.765 / width, 0.55 / height, 0.975, 1 - 0.33 / height
        self._figure.subplots_adjust(*margins, wspace=0.28 / inches)
        self.widget.layout.width = f"{width * DPI * pixels:.0f}px"

    def show(self, draw: Callable[..., str | None], settings: Keywords) -> str | None:
        """Draw on blank axes, and send the pixels to the browser."""
        if self._scales != projector.scales():
            self._set_size()
        for ax in self._figure.axes:
            if ax in self._axes:
                ax.wipe() if isinstance(ax, QuickAxes) else ax.clear()
                ax.set_aspect("auto")
            else:
                ax.remove()  # such as a twin axis that draw added last time
        caption = draw(*self._axes, **settings)
        self.widget.value = to_png(self._figure)
        return caption

    def png(self) -> bytes:
        """Return the last picture that was drawn, or blank axes."""
        return bytes(self.widget.value) or to_png(self._figure)
