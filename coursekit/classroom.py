"""What every notebook needs: the course's look, short warnings, and tables."""

from __future__ import annotations

import functools
import gc
import warnings
from collections.abc import Iterable, Sequence

from coursekit import CourseWarning, _checks, plots
from coursekit._display import Table
from coursekit._drawing import projector as _projector

__all__ = ["Table", "projector", "setup", "table"]

_standard_format = warnings.formatwarning


def setup() -> None:
    """Apply the plot style, and show the course's warnings as one plain line, every time.

    Examples
    --------
    >>> setup()
    >>> print(warnings.formatwarning("the run is short", CourseWarning, "1234.py", 1))
    Warning: the run is short
    """
    plots.use_style()
    warnings.simplefilter("always", CourseWarning)
    warnings.formatwarning = _format
    _freeze_libraries()


@functools.cache  # once only: whatever is alive at a freeze is never collected
def _freeze_libraries() -> None:
    gc.freeze()  # or the collector goes through every library now and then, and a slider stalls


def projector(on: bool = True) -> None:
    """Enlarge explorers, their controls and later figures, for a screen of 1280×720 or more.

    It acts on this notebook's kernel, and redraws the explorers that are already open. Close
    JupyterLab's side panel too, with Ctrl-B.

    Examples
    --------
    >>> projector()
    >>> projector(False)
    """
    _checks.one_of("on", on, (True, False))
    _projector.switch(on)
    setup()


def _format(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    line: str | None = None,
) -> str:
    # In a notebook the file name is a temporary one, which tells the reader nothing.
    if issubclass(category, CourseWarning):
        return f"Warning: {message}\n"
    return _standard_format(message, category, filename, lineno, line)


def table(header: Sequence[object], rows: Iterable[Iterable[object]]) -> Table:
    """Return a table to display. Floats show six digits; round them first for fewer.

    Parameters
    ----------
    header : sequence
        The title of each column.
    rows : iterable of sequences
        Each as long as the header.

    Examples
    --------
    >>> table(["n", "1/n"], [(n, 1 / n) for n in (2, 3)])
    n       1/n
    2       0.5
    3  0.333333
    """
    lines = tuple(tuple(row) for row in rows)
    for line in lines:
        if len(line) != len(header):
            raise ValueError(
                f"each of rows must have {len(header)} entries, like header; "
                f"got {_checks.shown(line)}"
            )
    return Table(tuple(header), lines)
