"""An explorer of the student's own file: its controls, which follow the file."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import cast

import ipywidgets as widgets
from matplotlib.axes import Axes

from coursekit import _checks, data
from coursekit._files import PathOrBytes, load
from coursekit._types import Keywords
from coursekit.explore._chapters.ch21_a_complete_study.file_views import draw_column, draw_log
from coursekit.explore._chapters.ch21_a_complete_study.questions import (
    QUESTIONS,
    UNANSWERED,
    Question,
    asked_in,
    for_controls,
)
from coursekit.explore._frame import Choice, Control, Explorer, Upload

_LOG, _AS_SEEN = "a queue's log", "as in the log"
_EVENTS = ("arrival", "start", "end")
_OF_A_LOG = (*_EVENTS, "date", "servers")


class _Column(Choice):
    """The positions of a file's columns, shown by their names. It also takes a name."""

    def __init__(self, label: str, *, optional: bool = False) -> None:
        self._none = [("none", -1)] * optional
        super().__init__(label, [0], 0)

    def offer(self, names: list[str], chosen: int) -> None:
        """Replace the list."""
        options = self._none + [(f"{i}: {name[:40]}", i) for i, name in enumerate(names)]
        self._names, self._options = names, tuple(i for _, i in options)
        self._field.options = options
        self._field.value = chosen

    def _encoded(self, value: object) -> object:
        if isinstance(value, str):
            folded = [name.casefold() for name in self._names]
            _checks.one_of(self._field.description, value.strip().casefold(), folded)
            return folded.index(value.strip().casefold())
        return super()._encoded(value)


def _control_for(question: Question) -> Control:
    if not question.answers:
        return Control(widgets.Text(description=question.label, continuous_update=False))
    options = {UNANSWERED: UNANSWERED} | {x.label: x.setting for x in question.answers}
    control = Choice(question.label, list(options.values()), UNANSWERED)
    control._field.options = list(options.items())
    return control


class _FileExplorer(Explorer):
    """It lists the columns of each new file, and asks only the questions that the file raises."""

    def __init__(self, controls: dict[str, Control], chosen: Keywords) -> None:
        self._parts = controls
        self._offer_columns()
        for name, value in chosen.items():
            controls[name]._field.value = controls[name]._encoded(value)
        super().__init__(self._draw_file, controls, panels=3)

    def _offer_columns(self) -> bool:
        """Set the controls for a new file, and tell whether it looks like a queue's log."""
        self._offered = self._parts["file"]._field.value
        try:
            guess = data.guess_columns(self._parts["file"].value[1])
        except ValueError:  # the redraw meets the same error, and shows it
            guess = data.ColumnGuess(
                [], values=0, is_log=False, arrival=0, start=0, end=0, date=None
            )
        self._in_seconds = guess.in_seconds
        chosen = {"column": guess.values, "date": -1 if guess.date is None else guess.date}
        for name, position in (chosen | {e: getattr(guess, e) for e in _EVENTS}).items():
            cast(_Column, self._parts[name]).offer(guess.names or [""], position)
        self._parts["servers"]._field.value = _AS_SEEN
        for name, question in QUESTIONS.items():
            self._parts[name]._field.value = UNANSWERED if question.answers else ""
            self._show(name, False)
        return guess.is_log

    def _show(self, name: str, shown: bool) -> None:
        self._parts[name].widget.layout.display = None if shown else "none"

    def _redraw(self) -> None:
        use = self._parts["use"]._field
        if not self._paused and self._parts["file"]._field.value is not self._offered:
            self._paused = True
            is_log = self._offer_columns()
            use.value = _LOG if is_log else use.value.replace(_LOG, "the values")
            self._paused = False
        for name in ("column", *_OF_A_LOG):
            self._show(name, (name in _OF_A_LOG) == (use.value == _LOG))
        super()._redraw()
        for name in asked_in(self.message):
            self._show(name, True)

    def _draw_file(self, *axes: Axes, file: tuple[str, bytes], **settings: object) -> str:
        """Draw the file, and turn the readers' errors and warnings into advice on the controls."""
        (name, content), is_log = file, settings["use"] == _LOG
        try:
            with _checks.collected_warnings() as remarks:
                caption = _draw(axes, content, settings, self._in_seconds)
        except ValueError as error:
            raise ValueError(for_controls(str(error), is_log=is_log)) from error
        for remark in remarks:
            if "so do not subtract" not in remark:  # the explorer never subtracts two columns
                _checks.warn(for_controls(remark, is_log=is_log))
        return f"{name}: {caption}"


def own_file(
    file: PathOrBytes | None = None,
    column: str | int | None = None,
    use: str = "the values",
    law: str = "best",
    *,
    log: Sequence[str | int] | None = None,
) -> Explorer:
    """Fit distributions to a column of a file; or replay a queue's log, and test a model on it.

    Parameters
    ----------
    file : str or Path, optional
        By default, the worker's log. The Upload button takes another, of up to 10 MB, which is
        Jupyter's usual limit. Name a larger one here.
    column : str or int, optional
        By default, the last that holds values.
    use : {"the values", "their gaps", "a queue's log"}
        "their gaps" takes the interarrival times of a column of arrival times. A log has an
        arrival, a start and an end on each row; one that is uploaded is recognised.
    law : str
        The name of a distribution, or "best": the least AIC, among those that are not rejected if
        any. For a log, it is that of the services.
    log : three names or positions, optional
        The columns of the arrivals, the starts and the ends, if they cannot be told by their names.

    Examples
    --------
    >>> print(own_file(column="arrival", use="their gaps").message)
    worker_log.csv: 3,999 values, with mean 0.00612 and standard deviation 0.00598. ...
    """
    path = data.worker_log() if file is None else file
    content, chosen = load(path), {} if column is None else {"column": column}
    if log is not None:
        if not _checks.is_sequence(log) or len(log) != 3:
            raise ValueError(
                f"log must name an arrival, a start and an end; got {_checks.shown(log)}"
            )
        chosen |= {"use": _LOG, **dict(zip(_EVENTS, log, strict=True))}
    name = os.path.basename(path) if isinstance(path, str | os.PathLike) else "your file"
    controls = {
        "file": Upload(name, content),
        "column": _Column("column"),
        "use": Choice("use", ["the values", "their gaps", _LOG], use),
        "law": Choice("distribution", ["best", *data.FAMILIES], law),
        **{event: _Column(event) for event in _EVENTS},
        "date": _Column("date", optional=True),
        "servers": Choice("servers", [_AS_SEEN, *range(1, 21)], _AS_SEEN),
        **{name: _control_for(question) for name, question in QUESTIONS.items()},
    }
    return _FileExplorer(controls, chosen)


def _draw(
    axes: Sequence[Axes], content: bytes, chosen: Keywords, in_seconds: tuple[int, ...]
) -> str:
    arguments = {
        name: answer.argument
        for name, question in QUESTIONS.items()
        for answer in question.answers
        if answer.setting == chosen[name]
    }
    is_log = chosen["use"] == _LOG
    if not is_log:
        arguments.pop("session", None)
    options = (*arguments.items(), ("placeholder", chosen["placeholder"].strip("'\"“” ")))
    column = chosen["arrival" if is_log else "column"]
    # An answer about times or durations makes a column of plain numbers into seconds too.
    unit = "s" if column in in_seconds or arguments.keys() & {"times", "durations"} else ""
    if not is_log:
        differences = chosen["use"] == "their gaps"
        return draw_column(axes, content, column, differences, chosen["law"], options, unit)
    date = chosen["date"]
    servers = None if chosen["servers"] == _AS_SEEN else chosen["servers"]
    columns = tuple(chosen[event] if date < 0 else (date, chosen[event]) for event in _EVENTS)
    return draw_log(axes, content, columns, servers, chosen["law"], options, unit)
