"""Widgets that are drawn by a few lines of our own JavaScript."""

from __future__ import annotations

import base64
from pathlib import Path

import anywidget
import ipywidgets as widgets
import traitlets

from coursekit._types import Floats


def browser_file(name: str) -> str:
    """Return the text of one of the scripts and style sheets that run in the browser."""
    return (Path(__file__).with_name("browser") / name).read_text(encoding="utf-8")


def script(*names: str) -> str:
    """Return scripts as one, after the helpers that all scripts share."""
    return "\n".join(map(browser_file, ["shared.js", *names]))


class _Content(widgets.Widget):  # type: ignore[misc]
    points = traitlets.Bytes().tag(sync=True)  # rows of 32-bit floats
    scene = traitlets.Dict().tag(sync=True)  # everything else


class Canvas(anywidget.AnyWidget):
    """Points and a scene, which the script in ``_esm`` draws.

    They travel in a plain widget of their own. anywidget gives its script two seconds to load, and
    after that drops all that the kernel sends to it: on a busy laptop the canvas would stay blank.
    """

    file: str  # the script that draws
    content_id = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        self.content = _Content()
        super().__init__(content_id=self.content.model_id)

    def show(self, points: Floats, scene: dict[str, object]) -> None:
        """Send both to the browser, in one message."""
        with self.content.hold_sync():
            self.content.points, self.content.scene = points.astype("<f4").tobytes(), scene

    def view(self) -> dict[str, object]:
        """Return what was last sent, as JSON can hold it."""
        return {
            "points": base64.b64encode(self.content.points).decode(),
            "scene": self.content.scene,
        }
