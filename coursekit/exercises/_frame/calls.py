"""Calling a student's function, as often as there is time for."""

from __future__ import annotations

import contextlib
import itertools
import pickle
import reprlib
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import GeneratorType
from typing import Any

import numpy as np

from coursekit._checks import shown
from coursekit._judging.answers import LONGEST, Wrong, refuse_blank

FEWEST = 20  # no judge may refuse a right answer for having so few results to go on
_SHORT = reprlib.Repr()
_SHORT.maxlist = _SHORT.maxdict = 10


@dataclass
class Round:
    """One run of a judge.

    Attributes
    ----------
    most : float
        The size to which `scaled` cuts each experiment.
    seed : int
        Of all the judge's random numbers.
    results : list of bytes, or None
        If a list, a copy of each result is added to it.
    calls : int
        How many calls of the answer have returned.
    wanted : int
        The size of the largest experiment, had it not been cut.
    running : tuple or None
        The function and the arguments of the call in progress.
    """

    most: float
    seed: int
    results: list[bytes] | None = field(default=None, repr=False)
    calls: int = 0
    wanted: int = 0
    running: tuple[object, tuple[object, ...]] | None = None

    @contextlib.contextmanager
    def in_progress(self) -> Iterator[None]:
        """Make this the round that the functions of this file work for."""
        token = _round.set(self)
        try:
            yield
        finally:
            _round.reset(token)


_round: ContextVar[Round] = ContextVar("round")


def scaled(count: int, least: int = FEWEST) -> int:
    """Return the size to give an experiment: ``count`` if there is time, and at least ``least``."""
    current = _round.get()
    current.wanted = max(current.wanted, count if count > least else 0)
    return int(min(count, max(least, current.most)))


def generator(number: int = 0) -> np.random.Generator:
    """Return a new generator. Within a check, the same number gives the same values."""
    return np.random.default_rng([_round.get().seed, number])


def call(function: Callable[..., object], *arguments: object) -> Any:  # noqa: ANN401
    """Call the student's function once, turning whatever goes wrong into advice."""
    return call_on_each(function, [arguments])[0]


def call_on_each(
    function: Callable[..., object], cases: Iterable[tuple[object, ...]]
) -> list[object]:
    """Call the student's function on each tuple of arguments, and return the results."""
    if not callable(function):
        raise Wrong(f"Pass the function itself, with no brackets after it; got {shown(function)}.")
    current, results = _round.get(), []
    for arguments in cases:
        current.running = function, arguments
        try:
            result = function(*arguments)
            if type(result) in (GeneratorType, map):  # its work is still to be done
                result = list(itertools.islice(result, LONGEST + 1))  # type: ignore[call-overload]
        except Wrong:
            raise  # from something that the judge lent to the answer
        except (Exception, SystemExit) as error:
            where = spelled(function, arguments)
            raise Wrong(f"{where} raised {type(error).__name__}: {error}") from error
        current.running = None
        current.calls += 1
        if type(result) not in (float, int):
            refuse_blank(result)
            if result is None:
                raise Wrong(f"{spelled(function, arguments)} returned None. Is a return missing?")
        results.append(result)
    if current.results is not None:
        with contextlib.suppress(Exception):  # what cannot be copied has the wrong form anyway
            current.results.append(pickle.dumps(results))
    return results


def spelled(function: object, arguments: Iterable[object]) -> str:
    """Write out a call as the student could type it, with long arguments cut short."""

    def spell(argument: object) -> str:
        if isinstance(argument, np.random.Generator):
            return "rng"
        if callable(argument):
            return str(getattr(argument, "__name__", argument)).lstrip("_")
        if isinstance(argument, np.ndarray) and argument.dtype.kind in "iuf":
            return f"np.array({_SHORT.repr(argument.round(6).tolist())})"
        return _SHORT.repr(argument) if isinstance(argument, list | dict) else shown(argument)

    name = getattr(function, "__name__", "")
    return f"{name if name.isidentifier() else 'answer'}({', '.join(map(spell, arguments))})"
