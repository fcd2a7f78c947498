"""Presenting a notebook as a live deck."""

from __future__ import annotations

import socket
from pathlib import Path

from coursekit import _checks
from coursekit.publishing._decks import deck
from coursekit.publishing._document import Document


def present(path: str | Path, *, port: int | None = None, browser: bool = True) -> None:
    """Serve a notebook as a live deck, on this machine only and behind a token, until Ctrl-C.

    Call it from a script, and not from a notebook. A cell that fails shows its error on its slide,
    and one that runs for a minute is interrupted; the cells after it still run.

    Parameters
    ----------
    path : str or Path
        A notebook whose cells have slide types. Without any, each heading begins a slide, and a
        long section continues on further slides.
    port : int, optional
        By default, the first that is free from 8866.
    browser : bool
        Open the deck, as well as printing its address.

    Examples
    --------
    >>> present("no-such-lecture.ipynb")
    Traceback (most recent call last):
    FileNotFoundError: ...no-such-lecture.ipynb'
    """
    path = Path(path)
    if port is not None:
        _require_free(_checks.integer("port", port, low=1, high=65535))
    deck(Document(path))  # so that its faults are told here, and before the lecture

    from coursekit.publishing._voila import serve  # Voilà is slow to load

    serve(path, port, browser)


def _require_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise OSError(f"port {port} is taken or forbidden; give another, or none") from error
