"""Reading an answer in any ordinary form, with advice when the form is wrong."""

from __future__ import annotations

import itertools
import math
import numbers
import re
from collections.abc import Callable, Mapping, Sequence, Set, ValuesView
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from coursekit._checks import is_finite, is_sequence, shown
from coursekit._types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LONGEST = 10**6  # entries in one answer
_DEEPEST = 5  # lists inside lists. There must be a limit, because a list can contain itself.
_PLAIN = {float, int, bool, np.float64, np.int64, np.bool_}


class Wrong(Exception):
    """A checker raises this when an answer is wrong. The student is shown the message.

    Parameters
    ----------
    advice : str
        What is wrong with the answer.
    draw : callable, optional
        A function that draws the evidence on the axes that it is given. Only exercises use it.
    """

    def __init__(
        self, advice: object = "", draw: Callable[[Axes], None] | None = None, *more: object
    ) -> None:
        # Like any exception, it accepts any arguments.
        super().__init__(advice.strip() if isinstance(advice, str) else advice, *more)
        self.draw = draw


class NotAttempted(Exception):
    """The blank, written ``...``, is still there."""


def refuse_blank(answer: object) -> None:
    """Raise `NotAttempted` if the answer is ``...`` or still has one among its first parts."""
    parts = answer.values() if isinstance(answer, dict) else answer
    if answer is ... or (
        isinstance(parts, (list, tuple, set, ValuesView))
        and id(...) in map(id, itertools.islice(parts, 20))
    ):
        raise NotAttempted


def as_number(answer: object, what: str = "The answer") -> float:
    """Return the answer as one finite float."""
    answer = unwrapped(answer)
    if not isinstance(answer, numbers.Real | Decimal) or not is_finite(answer):
        hint = _comma_hint(answer, 1, what) if isinstance(answer, tuple) else ""
        if answer is None:
            hint = " Is a return missing?"
        raise Wrong(f"{what} should be one finite number; got {shown(answer)}.{hint}")
    return float(answer)


def unwrapped(answer: object) -> object:
    """Return the only entry of a list or an array, as from ``rng.random(1)``, or else the answer.

    >>> unwrapped([0.5]), unwrapped(np.array([[0.5]])), unwrapped([1, 2])
    (0.5, 0.5, [1, 2])
    """
    for _ in range(_DEEPEST):
        if isinstance(answer, np.ndarray | np.bool_) and answer.size == 1:
            answer = answer.item()
        elif isinstance(answer, list | tuple) and len(answer) == 1:
            [answer] = answer
        else:
            break
    return answer


def _comma_hint(entries: Sequence[object], count: int, what: str) -> str:
    """Return advice if the entries could be ``count`` numbers typed with commas, such as 0,2."""
    was_typed = what == "The answer"  # and was not returned by the student's function
    are_integers = all(type(entry) is int for entry in entries)
    if not (was_typed and are_integers and count < len(entries) <= 5 * count):
        return ""
    return (
        " Python reads a comma as the start of another value. Write a large number without commas, "
        "as in 1000000 or 1_000_000, and write decimals with a point, as in 0.2."
    )


def as_integer(answer: object, what: str = "The answer") -> int:
    """Return the answer as one integer."""
    if not as_number(answer, what).is_integer():
        raise Wrong(f"{what} should be an integer; got {shown(answer)}.")
    return int(np.asarray(unwrapped(answer)).item())


def as_parts(
    answer: object, count: int | None, what: str = "The answer", longest: int = LONGEST
) -> list[object]:
    """Return the entries of anything that holds them in order. None allows any number of them."""
    if isinstance(answer, Mapping | ValuesView):
        entries = list(answer.values() if isinstance(answer, Mapping) else answer)
    elif isinstance(answer, np.ndarray) and answer.ndim == 1:
        entries = answer.tolist()
    elif (is_sequence(answer) or isinstance(answer, Sequence)) and not isinstance(answer, str):
        entries = list(itertools.islice(answer, max(count or 0, longest) + 1))
    else:
        how_many = f"{count:,} " if count else ""
        raise Wrong(f"{what} should be a list or a tuple of {how_many}values; got {shown(answer)}.")
    if len(entries) > longest if count is None else len(entries) != count:
        due = f"at most {longest:,}" if count is None else f"{count:,}"
        hint = _comma_hint(entries, count or 0, what)
        raise Wrong(f"{what} should have {due} values; got {len(entries):,}.{hint}")
    refuse_blank(entries)
    return entries


def as_numbers(answer: object, count: int | None, what: str = "The answer") -> Floats:
    """Return the answer as ``count`` finite floats."""
    return all_numbers(as_parts(answer, count, what), "Each value")


def all_numbers(values: list[object], what: str = "The result") -> Floats:
    """Apply `as_number` to each of very many values."""
    if set(map(type, values)) <= _PLAIN:
        x = np.array(values)
        if x.dtype != object and np.isfinite(x).all():
            return x.astype(float)
    return np.array([as_number(value, what) for value in values])


def as_integers(answer: object, count: int | None, what: str = "The answer") -> list[int]:
    """Return the answer as ``count`` integers."""
    parts = as_parts(answer, count, what)
    return [
        part if type(part) is int and part.bit_length() < 999 else as_integer(part, "Each value")
        for part in parts
    ]


def as_unordered(answer: object, count: int | None) -> Floats:
    """Return, sorted, the numbers of an answer whose order does not matter. It may be a set."""
    return np.sort(as_numbers(list(answer) if isinstance(answer, Set) else answer, count))


def as_shares(answer: object, count: int, most: float = 1) -> Floats:
    """Return ``count`` probabilities. If one is above ``most``, all are read as percentages."""
    parts = [_without_percent_sign(part) for part in as_parts(answer, count)]
    shares = all_numbers(parts, "Each value")
    return shares / 100 if shares.max() > most else shares


def _without_percent_sign(part: object) -> object:
    found = re.fullmatch(r"\s*(\d*\.?\d+)\s*%\s*", part) if isinstance(part, str) else None
    return float(found[1]) / 100 if found else part


def as_limits(answer: object) -> Floats:
    """Return the two ends of an interval, given as a pair or as an object with low and high."""
    ends = (answer.low, getattr(answer, "high", None)) if hasattr(answer, "low") else answer
    return as_numbers(ends, 2, "The interval")


def explained(
    given: float, mistakes: Mapping[str, float], *, right: float = math.nan, rel_tol: float = 0.005
) -> str:
    """Return the advice for the first mistake that leads to this very number, if one does.

    A mistake that would have led to the ``right`` number, in this case, explains nothing.
    """
    for advice, value in mistakes.items():
        if math.isclose(given, value, rel_tol=rel_tol) and not math.isclose(value, right):
            return advice
    return ""
