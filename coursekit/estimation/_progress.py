"""A progress bar that appears only when the work turns out to be long."""

from __future__ import annotations

import os
import time
from contextlib import ExitStack
from typing import TYPE_CHECKING, Self

from coursekit._saved_explorers import WIDGET

if TYPE_CHECKING:
    from tqdm.auto import tqdm

_DELAY = 2.0  # seconds of work before the bar appears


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
        self._clean_up = ExitStack()

    def update(self, runs: int) -> None:
        """Add this number of runs to the count."""
        self._finished_runs += runs
        if self._bar is not None:
            self._bar.update(runs)
        elif self._wanted and self._is_long():
            self._bar = _show(self._total, self._finished_runs, self._clean_up)

    def _is_long(self) -> bool:
        """Tell whether the delay has passed, and there is still work to wait for."""
        return time.monotonic() - self._started >= _DELAY and self._finished_runs != self._total

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._clean_up.close()


def _show(total: int | None, finished_runs: int, clean_up: ExitStack) -> tqdm:
    """Create and display a bar: a widget in a notebook, and otherwise a line of text.

    Closing ``clean_up`` removes the bar.
    """
    from IPython.display import display  # these are slow to load
    from tqdm import auto, notebook

    options = {"total": total, "initial": finished_runs, "unit": "run", "leave": False}
    if not issubclass(auto.tqdm, notebook.tqdm):
        return clean_up.enter_context(auto.tqdm(**options))
    bar = clean_up.enter_context(auto.tqdm(**options, display=False))
    # Leave out the widget's text form. nbval would report that text as unexpected output whenever
    # a machine was slow enough to show the bar.
    output = display(bar.container, include=[WIDGET], display_id=True)  # type: ignore[no-untyped-call]
    # Empty the output at the end. Otherwise a saved notebook would reopen with an error there.
    clean_up.callback(output.update, {}, raw=True)
    return bar
