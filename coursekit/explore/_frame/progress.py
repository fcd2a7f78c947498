"""Telling the reader how far a slow redraw has got."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

# The explorer that is redrawing, if there is one, sets this to what writes its caption.
listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def announce(work: str, share: float | None = None) -> None:
    """Show what is being done, and the share of it that is finished, until the picture comes."""
    if say := listener.get():
        say(f"{work}…" + (f" {share:.0%}" if share is not None else ""))
