"""Judging a function whose right result is known for every input."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

from coursekit._checks import shown
from coursekit._judging.answers import Wrong, as_integer, as_integers, as_number, as_numbers
from coursekit.exercises._frame.calls import call, scaled, spelled

Case: TypeAlias = tuple[Any, ...]  # the arguments of one call
Result: TypeAlias = float | list[int] | list[float]
Version: TypeAlias = Callable[..., Result]  # the right function, or a mistaken one
State = TypeVar("State")

_WITNESSES = 12  # further cases on which an answer must act like a mistake, to be accused of it


class Step:
    """A generator's transition, which a message shows by its rule."""

    def __init__(self, rule: str, step: Callable[[Any], Any]) -> None:
        self._rule, self._step = rule, step

    def __call__(self, state: State) -> State:
        return self._step(state)

    def __repr__(self) -> str:
        return self._rule


def require_cases(
    function: Callable[..., object],
    cases: Sequence[Case],
    right: Version,
    mistakes: Mapping[str, Version] | None = None,
    *,
    read: Callable[[object], Result] | None = None,
    tolerance: float = 1e-9,
) -> None:
    """Refuse a function that differs from ``right``, and show the first case on which it does.

    So put the smallest cases first. ``mistakes`` go from a piece of advice to a function that
    makes that mistake. ``read`` turns the answer's result into numbers; by default they must have
    the form that ``right`` gives. The tolerance is relative, and whole numbers get none.
    """
    chosen = np.linspace(0, len(cases) - 1, scaled(len(cases))).round().astype(int)

    def result(case: Case) -> Result:
        found = call(function, *copy.deepcopy(case))
        what = f"The result of {spelled(function, case)}"
        return read(found) if read else _in_the_form_of(right(*case), found, what)

    for index in chosen:
        case = cases[index]
        if _same(given := result(case), due := right(*case), tolerance):
            continue
        witnesses = cases[max(0, index - _WITNESSES) : index + _WITNESSES]
        advice = _mistake_made(result, witnesses, mistakes or {}, tolerance)
        yours, ours = _told_apart(given, due)
        raise Wrong(f"{spelled(function, case)} gives {yours}, and should give {ours}. {advice}")


def _in_the_form_of(model: Result, found: object, what: str) -> Result:
    if not isinstance(model, list):
        return (as_integer if isinstance(model, int) else as_number)(found, what)
    if all(isinstance(entry, int) for entry in model):
        return as_integers(found, len(model), what)
    return as_numbers(found, len(model), what).tolist()


def _same(given: Result, due: Result, tolerance: float) -> bool:
    if isinstance(due, int) or np.shape(given) != np.shape(due):
        return given == due
    return bool(np.allclose(np.array(given, float), due, rtol=tolerance, atol=1e-12))


def _mistake_made(
    result: Callable[[Case], Result],
    cases: Sequence[Case],
    mistakes: Mapping[str, Version],
    tolerance: float,
) -> str:
    """Return the advice for a mistake that gives what the answer gives, on all these cases."""
    suspects = dict(mistakes)
    for case in cases:
        if not suspects:
            break
        try:
            given = result(case)
        except Wrong:
            continue  # it has more than one fault, and this case says nothing of the first
        suspects = {x: f for x, f in suspects.items() if _same(given, f(*case), tolerance)}
    return next(iter(suspects), "")


def _told_apart(given: Result, due: Result) -> tuple[str, str]:
    """Write two results with as few digits as show that they differ."""

    def text(result: Result, digits: int) -> str:
        if isinstance(result, list):
            entries = [text(entry, digits) for entry in result[:16]]
            return f"[{', '.join(entries)}{', …' * (len(result) > 16)}]"
        return shown(result) if isinstance(result, int) else f"{result:.{digits}g}"

    digits = next((n for n in range(4, 17) if text(given, n) != text(due, n)), 4)
    return text(given, digits), text(due, digits)
