"""The chance that a trajectory climbs high before it falls to 0, when that is very small."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Array, Floats
from coursekit.estimation import Interval, mean_interval, proportion_interval
from coursekit.generators import HasRandom, Rng, as_rng, uniforms
from coursekit.montecarlo._reduction import Reduced, warn_of_few

Step: TypeAlias = Callable[[Array, HasRandom], ArrayLike]  # moves each of an array of states
Score: TypeAlias = Callable[[Array], ArrayLike]  # says how high each is

_GROUPS = 10
_MOST_TRAJECTORIES = 10**7
_MOST_STEPS = 100_000  # of one trajectory, between two levels
_MOST_WORK = 5 * 10**8  # steps of all of them together: some seconds


def overflow(
    arrival_rate: float,
    service_rate: float,
    level: int,
    size: int,
    rng: Rng,
    up: float | None = None,
    confidence: float = 0.95,
) -> Reduced:
    """Estimate the chance that M/M/1, from one customer, reaches a level before it empties.

    The number present is a walk. It is simulated with the wrong chance of going up, and each
    overflow is weighted by how much less likely its path really is.

    Parameters
    ----------
    arrival_rate, service_rate : float
    level : int
        From 2 to 1,000. No walk may take over 100,000 steps, so near a load of 1, to about 200.
    size : int
        The number of trajectories: at most ten million, and at most 250 million over the level.
        With the rates swapped, the same relative error needs a size in proportion to
        ``load / (1 - load)``.
    rng : int or generator
    up : float, optional
        The chance that a simulated step is an arrival. By default the two rates are swapped, if
        the load is below 1.
    confidence : float

    Warns
    -----
    CourseWarning
        If few trajectories carry the estimate, or ``up`` gives the weights an infinite variance.

    See Also
    --------
    splitting : For a model whose weights you cannot work out.

    Examples
    --------
    >>> found = overflow(0.5, 1, level=30, size=100_000, rng=1)
    >>> f"{found.estimate:.1e}", 1 / (2**30 - 1) in found
    ('9.3e-10', True)
    """
    load = _checks.positive("arrival_rate", arrival_rate) / _checks.positive(
        "service_rate", service_rate
    )
    level, source = _checks.integer("level", level, low=2, high=1000), as_rng(rng)
    size = _checks.integer("size", size, low=2, high=_MOST_TRAJECTORIES)
    _checks.integer("size × level", size * level, high=_MOST_WORK // 2)
    p = 1 / (1 + 1 / _checks.between("the load", load, 1e-9, 1e9))
    q = max(p, 1 - p) if up is None else _checks.between("up", up, 1e-9, 1 - 1e-9)

    def step(walks: Array, rng: HasRandom) -> Array:
        rises = uniforms(rng, len(walks)) < q
        return np.column_stack([walks[:, 0] + 2 * rises - 1, walks[:, 1] + ~rises])

    # A walk is its height and its number of falls. To overflow, it needs level - 1 more rises.
    falls = _climb(step, lambda walks: walks[:, 0], np.tile([1, 0], (size, 1)), level, source)[:, 1]
    if len(falls) == 0:
        raise ValueError(
            f"none of the {size:,} trajectories reached level {level}, with up = {q:.3g}: raise "
            "up or size, or leave up out"
        )
    logs = (falls + level - 1) * math.log(p / q) + falls * math.log((1 - p) / (1 - q))
    if 4 * (p * (1 - p) * math.cos(math.pi / level)) ** 2 >= q * (1 - q):
        _checks.warn(
            f"with up = {q:.3g} the weights have an infinite variance, so the interval is not to "
            f"be trusted, however narrow: bring it nearer to {max(p, 1 - p):.3g}"
        )
    return _weighted(logs, size, confidence)


def _weighted(logs: Floats, size: int, confidence: float) -> Reduced:
    """Average weights that are given as logarithms, and zeros up to ``size``."""
    unit = math.exp(logs.max())  # in this unit, squares cannot underflow
    if unit < 1e-290:
        raise ValueError("the estimate is below 1e-290, too small for a float: lower the level")
    weights = np.append(np.exp(logs - logs.max()), np.zeros(size - len(logs)))
    warn_of_few(size, float(weights.mean()), float(weights.var()))
    if np.ptp(logs) < 1e-9:  # only the number of overflows is in doubt, and nearly all may overflow
        found = proportion_interval(len(logs), size, confidence)
    else:
        found = mean_interval(weights, confidence)
    variance = float(weights.var(ddof=1))
    plain = found.estimate * max(0.0, 1 / unit - found.estimate)
    gain = plain / variance if variance else math.inf
    return Reduced(*_in_units(found, unit), confidence, gain)


def _in_units(found: Interval, unit: float) -> tuple[float, float, float]:
    return unit * found.estimate, unit * max(0.0, found.low), min(1.0, unit * found.high)


def splitting(
    step: Step,
    start: ArrayLike,
    levels: ArrayLike,
    size: int,
    rng: Rng,
    score: Score | None = None,
    confidence: float = 0.95,
) -> Interval:
    """Estimate the chance that a Markov chain reaches the last level before it falls to 0.

    Trajectories that reach a level are copied, to replace those that fell. The estimate is the
    product of the shares that got through. Ten independent groups of them give the interval.

    Parameters
    ----------
    step : callable
        ``step(states, rng)`` takes an array with an entry or a row for each trajectory, and returns
        the next states. It draws from ``rng.random(size)``.
    start : number or array
        The first state.
    levels : array of float
        Rising scores, at most 1,000. It is best if a fifth to a half get from each to the next.
    size : int
        The trajectories at each level, in all the groups together: from 100 to ten million.
    rng : int or generator
    score : callable, optional
        Gives a number for each of an array of states. By default a state is its own score.
    confidence : float

    Raises
    ------
    ValueError
        If no trajectory reaches a level, or some take 100,000 steps to neither reach it nor fall.

    Examples
    --------
    >>> def step(present, rng):
    ...     return present + np.where(rng.random(len(present)) < 1 / 3, 1, -1)
    >>> 1 / (2**20 - 1) in splitting(step, 1, range(2, 21, 2), size=10_000, rng=1)
    True
    """
    _checks.function("step", step, of="the states and rng")
    score = np.asarray if score is None else score
    _checks.function("score", score, of="the states")
    heights, source = _checks.finite_array("levels", levels), as_rng(rng)
    if len(heights) > 1000 or (np.diff(heights, prepend=0) <= 0).any():
        raise ValueError("levels must be at most 1,000 numbers above 0, each higher than the last")
    each = _checks.integer("size", size, low=10 * _GROUPS, high=_MOST_TRAJECTORIES) // _GROUPS
    _checks.fits_in_memory("size × the numbers in a state", each * _GROUPS * np.size(start), 8)
    confidence = _checks.confidence_level(confidence)
    shares = [_group(step, score, np.array([start]), heights, each, source) for _ in range(_GROUPS)]
    _report_losses(shares, heights, each)
    products = np.array([math.prod(group) for group in shares])
    if (unit := float(products.max())) < 1e-290:
        raise ValueError("the estimate is below 1e-290, too small for a float: lower the levels")
    if products.min() == 1:  # the groups agree, but only because a fall is rare
        return proportion_interval(each * _GROUPS, each * _GROUPS, confidence)
    found = mean_interval(products / unit, confidence, method="skewed")
    return Interval(*_in_units(found, unit), confidence)


def _group(
    step: Step, score: Score, states: Array, levels: Floats, size: int, rng: HasRandom
) -> list[float]:
    """Return the share that gets through to each level, up to the first that none reaches."""
    shares = []
    for level in levels.tolist():
        copies = states[(uniforms(rng, size) * len(states)).astype(int)]
        states = _climb(step, score, copies, level, rng)
        shares.append(len(states) / size)
        if len(states) == 0:
            break
    return shares


def _report_losses(shares: list[list[float]], levels: Floats, size: int) -> None:
    lost = [len(group) - 1 for group in shares if group[-1] == 0]
    if lost and any(group[0] for group in shares) and all(x in (0, 1) for g in shares for x in g):
        raise ValueError(
            "the trajectories of a group all rose or fell together: step must draw a number for "
            "each of them, with rng.random(len(states))"
        )
    if len(lost) == len(shares):
        raise ValueError(
            f"no trajectory reached level {levels[max(lost)]:g}: put more levels below it, or "
            "raise size, or check that it can be reached at all"
        )
    # A share p adds (1 - p)/(p × size) to a group's relative variance. Above 1 is too much.
    if lost or ((1 / np.mean(shares, axis=0) - 1) / size).sum() > 1:
        _checks.warn(
            "so few trajectories get through the levels that the interval is not to be trusted: "
            "put the levels closer together, or raise size"
        )


def _climb(step: Step, score: Score, states: Array, level: float, rng: HasRandom) -> Array:
    """Move the states until each has reached the level or fallen, and return those that reached."""
    arrived: list[Array] = []
    work = 0
    while len(arrived) <= _MOST_STEPS and work <= _MOST_WORK:
        heights = np.asarray(score(states))
        if heights.shape != (len(states),) or np.isnan(heights).any():
            raise ValueError("score must give one number, not NaN, for each of the states")
        arrived.append(states.compress(heights >= level, axis=0))
        states = states.compress((heights > 0) & (heights < level), axis=0)
        if len(states) == 0:
            return np.concatenate(arrived)
        shape, work = states.shape, work + len(states)
        if (states := np.asarray(step(states, rng))).shape != shape:
            raise ValueError(f"step must return states of shape {shape}, got {states.shape}")
    raise ValueError(
        f"after {len(arrived):,} steps, {len(states):,} trajectories have neither reached level "
        f"{level:g} nor fallen to 0: check that they can, or ask for a nearer level, or take "
        "fewer of them"
    )
