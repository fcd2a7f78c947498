"""The part of an explorer that runs in the browser, and so keeps working without a kernel."""

from __future__ import annotations

import math
from collections.abc import Sequence

import anywidget
import ipywidgets as widgets
import traitlets
from ipywidgets import Widget

from coursekit.explore._frame.canvas import browser_file, script


class _Drawn(widgets.Widget):  # type: ignore[misc]
    # For each control: its id, the name of the attribute that holds its setting, and that setting.
    settings: traitlets.List[list[object]] = traitlets.List().tag(sync=True)
    # The caption of the last picture. An error message does not replace it.
    caption = traitlets.Unicode(None, allow_none=True).tag(sync=True)


class Companion(anywidget.AnyWidget):
    """Shows a line of advice under the controls when that is needed: see companion.js.

    The settings of the last picture travel in a plain widget, for the reason given in `Canvas`.

    Parameters
    ----------
    explorer : ipywidgets.Widget
        The box that holds the whole explorer.
    fields : sequence of ipywidgets.Widget
        The widgets that hold its settings.
    """

    _esm = script("names.js", "readouts.js", "connection.js", "saving.js", "companion.js")
    _css = browser_file("explorer.css")
    explorer_id = traitlets.Unicode().tag(sync=True)
    drawn_id = traitlets.Unicode().tag(sync=True)
    control_ids: traitlets.List[str] = traitlets.List().tag(sync=True)

    def __init__(self, explorer: Widget, fields: Sequence[Widget]) -> None:
        self._drawn = _Drawn()
        self._fields = fields
        super().__init__(
            explorer_id=explorer.model_id,
            drawn_id=self._drawn.model_id,
            control_ids=[field.model_id for field in fields],
        )

    def report_drawn(self, caption: str | None) -> None:
        """Tell the browser that the present settings have been drawn, or else refused (None)."""
        settings = []
        for field in self._fields:
            name = "index" if "index" in field.keys else "value"  # a list sends only its position
            if name in field.keys and _survives_json(setting := getattr(field, name)):
                settings.append([field.model_id, name, setting])
        with self._drawn.hold_sync():
            self._drawn.settings = settings
            if caption is not None:
                self._drawn.caption = caption


def _survives_json(setting: object) -> bool:
    """Tell whether the browser will get exactly this value, and so can compare it with its own."""
    return math.isfinite(setting) if isinstance(setting, float) else isinstance(setting, int | str)
