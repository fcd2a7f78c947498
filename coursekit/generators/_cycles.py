"""The tail and the cycle of any sequence x ← step(x), in constant memory."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import State

_UNSTEADY = "step gave two different results for one state: it must use the state alone"


@dataclass(frozen=True, repr=False)
class Cycle(Result):
    """The shape of an orbit. It unpacks as ``tail, period``.

    Attributes
    ----------
    tail : int
        The number of states, the start included, that are never seen again.
    period : int
        The number of states on the cycle.
    """

    tail: int
    period: int

    def __iter__(self) -> Iterator[int]:
        return iter((self.tail, self.period))


def find_cycle(
    step: Callable[[State], State], start: State, method: str = "brent", *, max_steps: int = 10**7
) -> Cycle:
    """Find the tail and the period of start, step(start), step(step(start)), ….

    Parameters
    ----------
    step : callable
        Returns the next state, leaving its argument unchanged.
    start : object
        The first state: a number, a tuple or an array.
    method : {"brent", "floyd"}
        Both keep two states in memory. Brent's usually calls ``step`` less often.
    max_steps : int
        Give up, with a ValueError, if no cycle has closed after this many steps.

    See Also
    --------
    LCG.period : The same by number theory, with no walk.

    References
    ----------
    Brent (1980), "An improved Monte Carlo factorization algorithm", BIT 20.

    Examples
    --------
    >>> find_cycle(lambda x: (x * x + 1) % 255, 3)
    Cycle(tail=2, period=6)
    """
    _checks.function("step", step, of="the state")
    max_steps = _checks.integer("max_steps", max_steps, low=1)
    _checks.one_of("method", method, ("brent", "floyd"))
    _try_one_step(step, start)
    period, ahead = (_brent if method == "brent" else _floyd)(step, start, max_steps)
    # Two walkers a whole number of periods apart first meet where the cycle begins.
    behind = start
    for tail in range(max_steps + 1):
        if _same(behind, ahead):
            return Cycle(tail, period)
        behind, ahead = step(behind), step(ahead)
    raise ValueError(_UNSTEADY)


def _floyd(step: Callable[[State], State], start: State, max_steps: int) -> tuple[int, State]:
    """Return the period, and a state a whole number of periods after the start.

    The hare takes two steps for each of the tortoise's, until they meet.
    """
    tortoise = hare = start
    for _ in range(max_steps):
        tortoise, hare = step(tortoise), step(step(hare))
        if _same(tortoise, hare):
            break
    else:
        raise _gave_up(max_steps)
    for period in range(1, max_steps + 1):
        hare = step(hare)
        if _same(tortoise, hare):
            return period, hare
    raise ValueError(_UNSTEADY)


def _brent(step: Callable[[State], State], start: State, max_steps: int) -> tuple[int, State]:
    """Return the period, and the state one period after the start.

    A marker waits while a walker goes on, and is moved up to it after 1, 2, 4, 8, … steps.
    """
    marker = walker = start
    distance, patience = 0, 1
    for _ in range(max_steps):
        walker, distance = step(walker), distance + 1
        if _same(walker, marker):
            break
        if distance == patience:
            marker, distance, patience = walker, 0, 2 * patience
    else:
        raise _gave_up(max_steps)
    for _ in range(distance):
        start = step(start)
    return distance, start


def _try_one_step(step: Callable[[State], State], start: State) -> None:
    """Catch a step that returns nothing, or that alters the state which both walkers share."""
    probe = copy.copy(start) if isinstance(start, np.ndarray | list) else start
    if step(probe) is None or (probe is not start and not _same(probe, start)):
        raise ValueError("step must return a new state, and leave its argument unchanged")


def _gave_up(max_steps: int) -> ValueError:
    return ValueError(f"no cycle closed within max_steps = {max_steps:,}: raise it to look further")


def _same(first: object, second: object) -> bool:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(np.asarray(first), np.asarray(second))
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        return tuple(first) == tuple(second)  # the start may be a list, and later states tuples
    return bool(first == second)
