"""The tail and the cycle of any sequence x ← step(x), in constant memory."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from coursekit import _checks
from coursekit._display import Result


@dataclass(frozen=True, repr=False)
class Cycle(Result):
    """The shape of an orbit.

    Attributes
    ----------
    tail : int
        The number of states, the start included, that are never seen again.
    period : int
        The number of states on the cycle.
    """

    tail: int
    period: int


def find_cycle(step: Callable[[Any], Any], start: Any, *, max_steps: int = 10**7) -> Cycle:
    """Find the tail and the period of start, step(start), step(step(start)), … by Brent's method.

    Parameters
    ----------
    step : callable
        Returns the next state, leaving its argument unchanged.
    start : object
        The first state: a number, a tuple or an array.
    max_steps : int
        Give up, with a ValueError, if no cycle has closed after this many steps.

    Examples
    --------
    >>> find_cycle(lambda x: (x * x + 1) % 255, 3)
    Cycle(tail=2, period=6)
    """
    if not callable(step):
        raise TypeError(f"step must be a function of the state, got {_checks.shown(step)}")
    max_steps = _checks.integer("max_steps", max_steps, low=1)
    period = _period(step, start, max_steps)

    # Two walkers one period apart first meet where the cycle begins.
    behind = ahead = start
    for _ in range(period):
        ahead = step(ahead)
    for tail in range(max_steps):
        if _same(behind, ahead):
            return Cycle(tail, period)
        behind, ahead = step(behind), step(ahead)
    raise ValueError("step gave two different results for one state: it must use the state alone")


def _period(step: Callable[[Any], Any], start: Any, max_steps: int) -> int:
    """Leave a marker, walk on, and move the marker up after 1, 2, 4, 8, … steps."""
    marker = walker = start
    distance, patience = 0, 1
    for _ in range(max_steps):
        walker, distance = step(walker), distance + 1
        if _same(walker, marker):
            return distance
        if distance == patience:
            marker, distance, patience = walker, 0, 2 * patience
    raise ValueError(f"no cycle closed within max_steps = {max_steps:,}: raise it to look further")


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)
