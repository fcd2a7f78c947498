"""Calling a student's function and reading its result, with advice when the form is wrong."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping, ValuesView
from typing import Any

import numpy as np

from coursekit._checks import is_finite, shown
from coursekit._types import Floats
from coursekit.exercises._frame.exercise import NotAttempted, Wrong


def refuse_blank(answer: object) -> None:
    """Raise `NotAttempted` if the answer is ``...`` or still has one among its parts."""
    parts = answer.values() if isinstance(answer, Mapping) else answer
    if answer is ... or (
        isinstance(parts, list | tuple | ValuesView) and any(x is ... for x in parts)
    ):
        raise NotAttempted


def call(function: Callable[..., object], *arguments: object) -> Any:  # noqa: ANN401
    """Call the student's function, turning whatever goes wrong into advice."""
    if not callable(function):
        raise Wrong(f"Pass the function itself, with no brackets after it; got {shown(function)}.")
    try:
        result = function(*arguments)
    except Wrong:
        raise  # from something that the judge lent to the answer
    except (Exception, SystemExit) as error:
        raise Wrong(
            f"{_spelled(function, arguments)} raised {type(error).__name__}: {error}"
        ) from error
    refuse_blank(result)
    if result is None:
        raise Wrong(f"{_spelled(function, arguments)} returned None. Is a return missing?")
    return result


def _spelled(function: Callable[..., object], arguments: tuple[object, ...]) -> str:
    def spell(argument: object) -> str:
        if isinstance(argument, np.random.Generator):
            return "rng"
        if callable(argument):
            name = getattr(argument, "__name__", "")
            return name if name.isidentifier() and not name.startswith("_") else "step"
        return shown(argument)

    return f"{getattr(function, '__name__', 'your function')}({', '.join(map(spell, arguments))})"


def as_number(answer: object, what: str = "The answer") -> float:
    """Return the answer as one finite float."""
    if isinstance(answer, np.ndarray | np.bool_) and answer.size == 1:
        answer = answer.item()
    if not isinstance(answer, numbers.Real) or not is_finite(answer):
        raise Wrong(f"{what} should be one finite number; got {shown(answer)}.")
    return float(answer)


def as_integer(answer: object, what: str = "The answer") -> int:
    """Return the answer as one whole number."""
    if not as_number(answer, what).is_integer():
        raise Wrong(f"{what} should be a whole number; got {shown(answer)}.")
    return int(np.asarray(answer).item())


def as_parts(answer: object, count: int, what: str = "The answer") -> list[object]:
    """Return the ``count`` entries of a list, a tuple or an array."""
    entries = answer.tolist() if isinstance(answer, np.ndarray) else answer
    if not isinstance(entries, list | tuple | range):
        raise Wrong(f"{what} should be a list or a tuple of {count} values; got {shown(answer)}.")
    if len(entries) != count:
        raise Wrong(f"{what} should have {count} values; got {len(entries)}.")
    refuse_blank(entries)
    return list(entries)


def as_numbers(answer: object, count: int, what: str = "The answer") -> Floats:
    """Return the answer as ``count`` finite floats."""
    return np.array([as_number(part, "Each value") for part in as_parts(answer, count, what)])


def as_limits(answer: object) -> Floats:
    """Return the two ends of an interval, given as a pair or as an object with low and high."""
    ends = (answer.low, getattr(answer, "high", None)) if hasattr(answer, "low") else answer
    return as_numbers(ends, 2, "The interval")


def as_integers(answer: object, count: int, what: str = "The answer") -> list[int]:
    """Return the answer as ``count`` whole numbers."""
    return [as_integer(part, "Each value") for part in as_parts(answer, count, what)]
