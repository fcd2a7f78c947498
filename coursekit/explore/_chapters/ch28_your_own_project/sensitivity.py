"""How a decision depends on an input that was guessed."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from coursekit import _checks, estimation, plots
from coursekit._drawing.style import GREY
from coursekit._types import Keywords
from coursekit.explore._frame import Explorer, Scale

_Table = dict[float, dict[str, estimation.Interval]]  # The keys are the guess, and then the design.

_MOST_DESIGNS = 6
_MOST_BUTTONS = 7
_MARKERS = "os^Dv*"


def sensitivity(
    results: Mapping[float, Mapping[str, ArrayLike]],
    target: float,
    *,
    guessed: str = "guessed input",
    output: str = "mean output",
) -> Explorer:
    """Move a guessed input, and see which design is the first to meet a target.

    Parameters
    ----------
    results : dict
        From each value of the guessed input to a dictionary of results. That dictionary has the
        output of every run, for each of at most six designs. List the cheapest design first.
    target : float
        A design meets the target if its mean output is at most this number.
    guessed, output : str
        The names of the input and of the output, for the labels.

    Examples
    --------
    >>> results = {1: {"A": [4, 5, 4], "B": [1, 2, 1]}, 2: {"A": [9, 8, 9], "B": [2, 3, 2]}}
    >>> print(sensitivity(results, target=7).message)
    When the guessed input is 1, the first design that clearly meets the target is “A”. ...
    """
    table, target = _intervals(results), _checks.real("target", target)
    guesses = list(table)
    control = Scale("guess", guesses, value=guesses[(len(guesses) - 1) // 2])
    draw = partial(_draw, table, target, str(guessed), str(output))
    # A page of the book has no slider, but it has a button for each of these guesses.
    some = guesses[:: math.ceil(len(guesses) / _MOST_BUTTONS)]
    presets = {f"{guess:g}": {"guess": guess} for guess in some}
    return _StoredExplorer(draw, {"guess": control}, panels=2, presets=presets)


class _StoredExplorer(Explorer):
    _is_stored_whole = True


def _intervals(results: Mapping[float, Mapping[str, ArrayLike]]) -> _Table:
    if not isinstance(results, Mapping) or not all(
        isinstance(x, Mapping) for x in results.values()
    ):
        raise TypeError(
            "results must be a dictionary of dictionaries, such as {0.8: {'two nurses': waits}}; "
            f"got {_checks.shown(results)}"
        )
    _checks.integer("the number of guesses in results", len(results), low=2, high=200)
    names = list(next(iter(results.values())))
    _checks.integer("the number of designs in results", len(names), low=1, high=_MOST_DESIGNS)
    for guess, by_design in results.items():
        _checks.real("each guess in results", guess)
        if set(by_design) != set(names):
            raise ValueError(
                f"each guess needs the designs {names}, but {guess} has {[*by_design]}"
            )
    return {
        guess: {name: estimation.mean_interval(results[guess][name]) for name in names}
        for guess in sorted(results)
    }


def _draw(
    table: _Table, target: float, guessed: str, output: str, left: Axes, right: Axes, guess: float
) -> str:
    plots.compare(table[guess], target=target, label=output, ax=left)
    left.set_yticks([])  # There is no room for long names beside the panel, so they go inside it.
    style: Keywords = {"parse_math": False, "bbox": {"fc": "white", "ec": "none", "pad": 1}}
    for row, name in enumerate(table[guess]):
        left.text(0.02, row - 0.2, str(name), transform=left.get_yaxis_transform(), **style)
    for name, marker in zip(table[guess], _MARKERS, strict=False):
        rows = [(row[name].low, row[name].estimate, row[name].high) for row in table.values()]
        low, middle, high = np.transpose(rows)
        lines = right.plot(list(table), middle, marker=marker, markersize=4, label=f" {name}")
        right.fill_between(list(table), low, high, color=lines[0].get_color(), alpha=0.2, lw=0)
    right.axhline(target, **plots.THEORY)
    right.axvline(guess, color=GREY, linewidth=1)
    right.set_xlabel(guessed, parse_math=False)
    right.set_ylabel(output, parse_math=False)
    for text in right.legend(loc="best").get_texts():
        text.set_parse_math(False)
    left.set_xlim(right.get_ylim())  # The scale stays the same while the slider moves.
    decision = _decision(table[guess], target)
    return f"When the {guessed} is {guess:g}, {decision} {_range(table, target)}"


def _choice(intervals: Mapping[str, estimation.Interval], target: float) -> str | None:
    return next((name for name, interval in intervals.items() if interval.high <= target), None)


def _decision(intervals: Mapping[str, estimation.Interval], target: float) -> str:
    choice = _choice(intervals, target)
    if choice is None:
        text = "no design clearly meets the target."
    else:
        text = f"the first design that clearly meets the target is “{choice}”."
    for name, interval in intervals.items():
        if name == choice:
            break
        if target in interval:
            text += (
                f" The interval of “{name}” contains the target, so that design needs more runs."
            )
    return text


def _range(table: _Table, target: float) -> str:
    if len({tuple(intervals.values()) for intervals in table.values()}) == 1:
        return "The guess has no effect at all, so check that the model really uses it."
    if len({_choice(intervals, target) for intervals in table.values()}) == 1:
        return "This result is the same for all the guesses."
    return "This result changes with the guess, so the input is worth measuring."
