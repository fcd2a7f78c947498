"""The gambler's ruin: a walk by steps of one, until it reaches 0 or a goal."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Integers
from coursekit.generators import Rng, as_rng, uniforms

_MOST_BETS = 10**8


def _checked(fortune: int, goal: int, p: float) -> tuple[int, int, float]:
    goal = _checks.integer("goal", goal, low=1, high=10**9)
    return _checks.integer("fortune", fortune, 0, goal), goal, _checks.between("p", p, 0, 1)


def ruin_path(fortune: int, goal: int, p: float, rng: Rng, max_bets: int = 10**7) -> Integers:
    """Return a gambler's fortune before the first bet and after each, until it is 0 or ``goal``.

    A uniform below ``p`` wins 1, and any other loses 1. The path also ends after ``max_bets``, at
    most 100 million, so look at its last value to see how it ended.

    Examples
    --------
    >>> ruin_path(fortune=2, goal=4, p=0.6, rng=1)
    array([2, 3, 2, 3, 2, 3, 4])
    """
    fortune, goal, p = _checked(fortune, goal, p)
    left, source = _checks.integer("max_bets", max_bets, low=0, high=_MOST_BETS), as_rng(rng)
    pieces, count = [np.array([fortune])], 256
    while 0 < pieces[-1][-1] < goal and left:
        steps = np.where(uniforms(source, min(count, left)) < p, 1, -1)
        walk = pieces[-1][-1] + np.cumsum(steps)
        ends = np.flatnonzero((walk == 0) | (walk == goal))
        pieces.append(walk[: ends[0] + 1] if ends.size else walk)
        left, count = left - len(walk), min(2 * count, 2**16)
    return np.concatenate(pieces)


@dataclass(frozen=True, repr=False)
class Ruin(Result):
    """The exact outlook of a gambler.

    Attributes
    ----------
    probability : float
        Of reaching 0 before the goal.
    mean_bets : float
        Until one or the other.
    """

    probability: float
    mean_bets: float


def ruin_theory(fortune: int, goal: int, p: float) -> Ruin:
    """Return the exact probability of ruin, and the mean length of the game.

    Examples
    --------
    >>> ruin_theory(fortune=10, goal=40, p=0.5)
    Ruin(probability=0.75, mean_bets=300)
    """
    fortune, goal, p = _checked(fortune, goal, p)
    if fortune in (0, goal):
        return Ruin(float(fortune == 0), 0.0)
    if abs(2 * p - 1) * goal < 1e-7:  # so nearly fair that the general formula is 0/0
        return Ruin(1 - fortune / goal, float(fortune * (goal - fortune)))
    # Look from the side of the player who has the edge, so that the powers cannot overflow.
    own, edge = (fortune if p > 0.5 else goal - fortune), abs(2 * p - 1)
    log_odds = -2 * math.atanh(edge) if edge < 1 else -1000.0
    wins = math.expm1(own * log_odds) / math.expm1(goal * log_odds)
    loses = (
        math.exp(own * log_odds) * math.expm1((goal - own) * log_odds) / math.expm1(goal * log_odds)
    )
    return Ruin(loses if p > 0.5 else wins, (goal * wins - own) / edge)
