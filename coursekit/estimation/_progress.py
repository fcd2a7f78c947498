"""A progress bar that appears only when the work turns out to be long."""

from __future__ import annotations

import os
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from tqdm.auto import tqdm

_DELAY = 2.0  # seconds of work before the bar appears
_WIDGET = "application/vnd.jupyter.widget-view+json"


class ProgressBar:
    """Counts finished runs, and shows a bar once they have taken two seconds.

    tqdm has a delay of its own, but in a notebook it creates its widgets at once. A loop of a
    thousand short calls would then send thousands of invisible widgets to the browser. So the
    tqdm bar is not created until it is needed.

    Parameters
    ----------
    total : int or None
        The number of runs, or None if it is not known in advance.
    wanted : bool
        If False, no bar is shown. Setting the environment variable TQDM_DISABLE does the same.

    Examples
    --------
    >>> with ProgressBar(total=10, wanted=True) as bar:
    ...     bar.update(10)
    """

    def __init__(self, total: int | None, wanted: bool) -> None:
        self._total = total
        self._wanted = wanted and not os.environ.get("TQDM_DISABLE")
        self._started = time.monotonic()
        self._finished_runs = 0
        self._bar: tqdm | None = None

    def update(self, runs: int) -> None:
        """Add this number of runs to the count."""
        self._finished_runs += runs
        if self._bar is not None:
            self._bar.update(runs)
        elif self._wanted and self._is_long():
            self._bar = _show(self._total, self._finished_runs)

    def _is_long(self) -> bool:
        """Tell whether the delay has passed, and there is still work to wait for."""
        return time.monotonic() - self._started >= _DELAY and self._finished_runs != self._total

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        if self._bar is not None:
            self._bar.close()


def _show(total: int | None, finished_runs: int) -> tqdm:
    """Create and display a bar: a widget in a notebook, and otherwise a line of text."""
    from IPython.display import display  # these are slow to load
    from tqdm import auto, notebook

    options = {"total": total, "initial": finished_runs, "unit": "run", "leave": False}
    if not issubclass(auto.tqdm, notebook.tqdm):
        return auto.tqdm(**options)
    bar = auto.tqdm(**options, display=False)
    # Leave out the widget's text form. nbval would report that text as unexpected output whenever
    # a machine was slow enough to show the bar.
    display(bar.container, include=[_WIDGET])  # type: ignore[no-untyped-call]
    return bar
