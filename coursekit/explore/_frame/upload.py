"""A control that takes a file from the browser."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import anywidget
import traitlets

from coursekit._types import Keywords
from coursekit.explore._frame.canvas import script
from coursekit.explore._frame.controls import Control

# Jupyter drops the connection, without a word, at a message of over 10 MiB. The button of
# ipywidgets sends a file of any size, so ours looks at the size first, in the browser.
MOST_BYTES = 10**7


class File(NamedTuple):
    """A file's name and size, and its content if that could be had."""

    name: str
    size: int
    content: bytes | None


class _Button(anywidget.AnyWidget):
    _esm = script("upload.js")
    most_bytes = traitlets.Int(MOST_BYTES).tag(sync=True)
    value = traitlets.Any()

    def receive(self, _widget: object, about: Keywords, buffers: Sequence[bytes]) -> None:
        """Take what upload.js sends."""
        content = bytes(buffers[0]) if buffers else None if about["size"] else b""
        self.value = File(about["name"], about["size"], content)


class Upload(Control):
    """A button that takes a file. Its value is the name and the content of the last one."""

    def __init__(self, name: str, content: bytes) -> None:
        button = _Button(value=File(name, len(content), content))
        button.on_msg(button.receive)
        super().__init__(button)

    @property
    def value(self) -> tuple[str, bytes]:
        """The file; a ValueError says why if the browser did not send it."""
        name, size, content = self._field.value
        if content is not None:
            return name, content
        if size <= MOST_BYTES:
            raise ValueError(
                f"the browser could not read {name}. Close it elsewhere, and try again"
            )
        raise ValueError(
            f"{name} has {size / 1e6:,.1f} MB, and Upload takes at most {MOST_BYTES // 10**6} MB. "
            f"Put it in this notebook's folder, and run explore.own_file({name!r})"
        )

    def _encoded(self, value: object) -> object:
        raise ValueError("to change the file, press Upload, or call own_file(file) again")
