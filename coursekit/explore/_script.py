"""Widgets that are drawn by a few lines of our own JavaScript."""

from pathlib import Path

import anywidget
import ipywidgets as widgets
import traitlets

from coursekit._types import Floats


def script(name: str) -> str:
    """Return the text of a script in this folder, after that of the helpers that all share."""
    files = (Path(__file__).with_name(file) for file in ("shared.js", name))
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


class _Content(widgets.Widget):  # type: ignore[misc]
    points = traitlets.Bytes().tag(sync=True)  # rows of 32-bit floats
    scene = traitlets.Dict().tag(sync=True)  # everything else


class Canvas(anywidget.AnyWidget):
    """Points and a scene, which the script in ``_esm`` draws.

    They travel in a plain widget of their own. anywidget gives its script two seconds to load, and
    after that drops all that the kernel sends to it: on a busy laptop the canvas would stay blank.
    """

    content_id = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        self.content = _Content()
        super().__init__(content_id=self.content.model_id)

    def show(self, points: Floats, scene: dict[str, object]) -> None:
        """Send both to the browser, in one message."""
        with self.content.hold_sync():
            self.content.points, self.content.scene = points.astype("<f4").tobytes(), scene
