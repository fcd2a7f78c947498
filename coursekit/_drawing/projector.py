"""Whether figures are sized for a desk or for a projector, and who must hear of a change."""

from __future__ import annotations

import weakref
from typing import Protocol

# A figure on a projector has fewer inches and more pixels, so its text grows by a third. It then
# fills the width of JupyterLab at 1280×720, and leaves room above it for the controls.
_INCHES, _PIXELS = 8.4 / 9, 1.32


class _Resizable(Protocol):
    def _resize(self) -> None: ...


listeners: weakref.WeakSet[_Resizable] = weakref.WeakSet()
_on = False


def is_on() -> bool:
    """Tell whether figures are sized for a projector."""
    return _on


def scales() -> tuple[float, float]:
    """Return the factors for a figure's inches, and for its pixels to the inch."""
    return (_INCHES, _PIXELS) if _on else (1, 1)


def switch(on: bool) -> None:
    """Change the size of everything that listens."""
    global _on
    if on != _on:
        _on = on
        for listener in list(listeners):
            listener._resize()
