"""The part of an explorer that runs in the browser, and so keeps working without a kernel."""

from __future__ import annotations

import math
from collections.abc import Iterable

import anywidget
import ipywidgets as widgets
import traitlets
from ipywidgets import Widget

from coursekit.explore._frame.canvas import browser_file, script


class _Drawn(widgets.Widget):  # type: ignore[misc]
    # For each control: its id, the name of the attribute that holds its setting, and that setting.
    settings: traitlets.List[list[object]] = traitlets.List().tag(sync=True)


class Companion(anywidget.AnyWidget):
    """Shows a line of advice under the controls when that is needed: see companion.js.

    The settings of the last picture travel in a plain widget, for the reason given in `Canvas`.

    Parameters
    ----------
    explorer : ipywidgets.Widget
        The box that holds the whole explorer.
    """

    _esm = script("names.js", "readouts.js", "connection.js", "saving.js", "companion.js")
    _css = browser_file("explorer.css")
    explorer_id = traitlets.Unicode().tag(sync=True)
    drawn_id = traitlets.Unicode().tag(sync=True)

    def __init__(self, explorer: Widget) -> None:
        self._drawn = _Drawn()
        super().__init__(explorer_id=explorer.model_id, drawn_id=self._drawn.model_id)
        self.add_class("coursekit-companion")

    def report_drawn(self, fields: Iterable[Widget]) -> None:
        """Tell the browser that the picture now shows the present settings of these widgets."""
        settings = []
        for field in fields:
            name = "index" if "index" in field.keys else "value"  # a list sends only its position
            if name in field.keys and _survives_json(setting := getattr(field, name)):
                settings.append([field.model_id, name, setting])
        self._drawn.settings = settings


def _survives_json(setting: object) -> bool:
    """Tell whether the browser will get exactly this value, and so can compare it with its own."""
    return math.isfinite(setting) if isinstance(setting, float) else isinstance(setting, int | str)
