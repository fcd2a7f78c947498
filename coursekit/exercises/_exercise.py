"""What an exercise is made of, and the tools that its judge uses to read an answer."""

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from coursekit._checks import is_finite, shown
from coursekit._types import Floats


@dataclass(frozen=True)
class Exercise:
    """One exercise. Its statement is in the notebook.

    Attributes
    ----------
    name : str
        The variable or function that the notebook asks for.
    judge : callable
        Takes the answer. Returns a closing remark if it is right, and raises `Wrong` if not.
    hints : tuple of str
        Markdown, from a nudge to nearly the method.
    explanation, code : str
        The solution: Markdown, and Python that defines ``name``.
    if_endless : str
        The likely cause, should the answer never finish.
    """

    name: str
    judge: Callable[[Any], str]
    hints: tuple[str, ...]
    explanation: str
    code: str
    if_endless: str = "Is there a loop whose condition never changes?"


class Wrong(Exception):
    """The answer is wrong. Carries advice, and perhaps a function that draws the evidence."""

    def __init__(self, advice: str, draw: Callable[[Axes], None] | None = None) -> None:
        super().__init__(advice)
        self.draw = draw


class NotAttempted(Exception):
    """The blank, written ``...``, is still there."""


def refuse_blank(answer: Any) -> None:
    """Raise `NotAttempted` if the answer is ``...`` or still has one among its parts."""
    parts = answer.values() if isinstance(answer, Mapping) else answer
    if answer is ... or (
        isinstance(answer, list | tuple | Mapping) and any(x is ... for x in parts)
    ):
        raise NotAttempted


def call(function: Any, *arguments: Any) -> Any:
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


def _spelled(function: Any, arguments: tuple[Any, ...]) -> str:
    def spell(argument: Any) -> str:
        if isinstance(argument, np.random.Generator):
            return "rng"
        if callable(argument):
            name = getattr(argument, "__name__", "")
            return name if name.isidentifier() and not name.startswith("_") else "step"
        return shown(argument)

    return f"{getattr(function, '__name__', 'your function')}({', '.join(map(spell, arguments))})"


def as_number(answer: Any, what: str = "The answer") -> float:
    """Return the answer as one finite float."""
    if isinstance(answer, np.ndarray | np.bool_) and answer.size == 1:
        answer = answer.item()
    if not isinstance(answer, numbers.Real) or not is_finite(answer):
        raise Wrong(f"{what} should be one finite number; got {shown(answer)}.")
    return float(answer)


def as_integer(answer: Any, what: str = "The answer") -> int:
    """Return the answer as one whole number."""
    if not as_number(answer, what).is_integer():
        raise Wrong(f"{what} should be a whole number; got {shown(answer)}.")
    return int(np.asarray(answer).item())


def as_parts(answer: Any, count: int, what: str = "The answer") -> list[Any]:
    """Return the ``count`` entries of a list, a tuple or an array."""
    entries = answer.tolist() if isinstance(answer, np.ndarray) else answer
    if not isinstance(entries, list | tuple | range):
        raise Wrong(f"{what} should be a list or a tuple of {count} values; got {shown(answer)}.")
    if len(entries) != count:
        raise Wrong(f"{what} should have {count} values; got {len(entries)}.")
    refuse_blank(entries)
    return list(entries)


def as_numbers(answer: Any, count: int, what: str = "The answer") -> Floats:
    """Return the answer as ``count`` finite floats."""
    return np.array([as_number(part, "Each value") for part in as_parts(answer, count, what)])


def as_limits(answer: Any) -> Floats:
    """Return the two ends of an interval, given as a pair or as an object with low and high."""
    ends = (answer.low, answer.high) if hasattr(answer, "low") else answer
    return as_numbers(ends, 2, "The interval")


def as_integers(answer: Any, count: int, what: str = "The answer") -> list[int]:
    """Return the answer as ``count`` whole numbers."""
    return [as_integer(part, "Each value") for part in as_parts(answer, count, what)]


def fits_law(observed: Any, probabilities: Any) -> bool:
    """Tell whether counts could come from these probabilities, by a χ² test.

    The level is a hundredth of the one in a million that a check may risk. That leaves room for
    several tests in one check, and for the χ² law being approximate so far out in its tail.
    """
    from scipy.stats import chisquare  # slow to load

    return bool(chisquare(observed, np.sum(observed) * np.asarray(probabilities)).pvalue > 1e-8)
