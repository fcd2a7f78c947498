"""An explorer of the student's own file."""

import os
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from coursekit import _checks, data, plots
from coursekit._types import Floats
from coursekit.data._families import FAMILIES
from coursekit.data._files import load
from coursekit.data._reading import table_of
from coursekit.explore._controls import Choice
from coursekit.explore._frame import Explorer
from coursekit.explore._upload import Upload
from coursekit.explore._waiting import announce

File = tuple[str, bytes]  # its name and its content

# Arguments of read_column. Each has a control, which appears once an error has named it.
_DOUBTS: dict[str, dict[str, Any]] = {
    "decimal": {"?": None, "',' (a comma)": ",", "'.' (a point)": "."},
    "dayfirst": {"?": None, "True": True, "False": False},
    "durations": {"?": None, "False": False, "'m:s'": "m:s", "'h:m'": "h:m"},
    "missing": {"?": "error", "'drop'": "drop"},
}


def _named(path: Any) -> File:
    content = load(path)
    return os.path.basename(path) if isinstance(path, str | os.PathLike) else "your file", content


class _Column(Choice):
    """The positions of a file's columns, shown by their names. It also takes a name."""

    def offer(self, names: list[str]) -> None:
        """Replace the list."""
        self._names, self._options = names, tuple(range(len(names)))
        self._field.options = [(f"{i}: {name[:40]}", i) for i, name in enumerate(names)]

    def _encoded(self, value: Any) -> Any:
        if isinstance(value, str):
            folded = [name.casefold() for name in self._names]
            _checks.one_of("column", value.strip().casefold(), folded)
            return folded.index(value.strip().casefold())
        return super()._encoded(value)


class _FileExplorer(Explorer):
    """It lists the columns of each new file, and asks only the questions that the file raises."""

    def __init__(self, controls: dict[str, Any], column: Any) -> None:
        self._file, self._column = controls["file"], controls["column"]
        self._doubts = {name: controls[name] for name in _DOUBTS}
        self._offer_columns()
        if column is not None:
            self._column._field.value = self._column._encoded(column)
        super().__init__(_draw_own_file, controls, panels=3)

    def _offer_columns(self) -> None:
        self._offered = self._file._field.value
        try:
            table = table_of(self._file.value[1])
            names, valued = table.labels, list(table.kinds)
        except ValueError:  # the redraw meets the same error, and shows it
            names, valued = [], []
        self._column.offer(names or [""])
        self._column._field.value = max((i for i in valued if i < len(names)), default=0)
        for control in self._doubts.values():
            control._field.index, control.widget.layout.display = 0, "none"

    def _redraw(self, _change: object = None) -> None:
        if not self._paused and self._file._field.value is not self._offered:
            self._paused = True
            self._offer_columns()
            self._paused = False
        super()._redraw()
        for name, control in self._doubts.items():
            if f"{name}=" in str(self.error):
                control.widget.layout.display = None


def own_file(
    file: Any = None, column: str | int | None = None, use: str = "the values", law: str = "best"
) -> Explorer:
    """Fit laws to a column of a file, and show one of them beside the measurements.

    Parameters
    ----------
    file : str or Path, optional
        By default, the worker's log. The Upload button takes another, of up to 10 MB, which is
        Jupyter's usual limit. Name a larger one here.
    column : str or int, optional
        By default, the last that holds values.
    use : {"the values", "their gaps"}
        The gaps are for a column of dates.
    law : str
        The name of a law, or "best": the least AIC, among those that are not rejected if any.

    Examples
    --------
    >>> own_file(column="arrival", use="their gaps").message
    'worker_log.csv: 3,999 values, with mean 0.00612 and standard deviation 0.00598. ...'
    """
    controls = {
        "file": Upload(*_named(data.worker_log() if file is None else file)),
        "column": _Column("column", [0], 0),
        "use": Choice("use", ["the values", "their gaps"], use),
        "law": Choice("law", ["best", *FAMILIES], law),
        **{name: Choice(name, list(answers), "?") for name, answers in _DOUBTS.items()},
    }
    return _FileExplorer(controls, column)


@lru_cache(maxsize=4)
def _study(content: bytes, column: int, use: str, **answers: str) -> tuple[Floats, Any, list[str]]:
    """Read and fit once, so that looking through the laws is quick."""
    announce("Reading the file, and fitting five laws")
    options: dict[str, Any] = {name: _DOUBTS[name][answer] for name, answer in answers.items()}
    with _checks.collected_warnings() as remarks:
        x = data.read_column(content, column, **options)
        if use == "their gaps":
            if (np.diff(x) < 0).any():
                _checks.warn("the column is not in order, so it was sorted to take its gaps")
            x = np.diff(np.sort(x))
        return x, data.fit(x, rng=1, resamples=99), remarks


def _draw_own_file(
    left: Axes, middle: Axes, right: Axes, file: File, law: str, **reading: Any
) -> str:
    name, content = file
    x, fits, remarks = _study(content, **reading)
    if law not in ["best", *(fit.name for fit in fits)]:
        raise ValueError(f"the {law} law is too far from these values to be fitted")
    chosen = fits[law] if law != "best" else fits.best if fits.best.pvalue else fits[0]
    if chosen.pvalue is None:
        raise ValueError("none of the five laws can be fitted to these values")
    parts = np.array_split(x, min(40, len(x) // 5))
    left.plot(np.cumsum([len(part) for part in parts]), [part.mean() for part in parts], ".-")
    left.axhline(x.mean(), **plots.THEORY)
    left.set(xlabel="row", title="means of successive parts")
    plots.quantiles(x, chosen.law, label=chosen.name, title="Q–Q plot", ax=middle)
    middle.set_ylabel("")
    plots.tail(x, lambda t: 1 - chosen.law.cdf(t), label=chosen.name, title="tail", ax=right)
    right.set_ylabel("")
    for axis in (left.yaxis, middle.xaxis, middle.yaxis, right.xaxis):
        if axis.get_scale() == "linear":  # the panels are narrow, and the values of any size
            axis.set_major_locator(MaxNLocator(4))
            axis.set_major_formatter(lambda value, _: f"{value:.4g}".replace("e+0", "e"))
    for remark in remarks:
        _checks.warn(remark)
    return (
        f"{name}: {len(x):,} values, with mean {x.mean():.3g} and standard deviation "
        f"{x.std():.3g}. The {chosen.name} law has mean "
        f"{chosen.law.mean:.3g}, and a p-value of {chosen.pvalue:.2f}"
        f"{' or less' * (chosen.pvalue <= 0.01)}."
    )
