"""Three ways to judge where the start of a run stops mattering."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import means_of_batches
from coursekit._display import Result
from coursekit._types import Floats
from coursekit.estimation._intervals import as_runs, observations


@dataclass(frozen=True, repr=False, eq=False)
class Warmup(Result):
    """A suggested cut, and the curve that it was read from. Look at the curve before trusting it.

    Attributes
    ----------
    cut : int
        How many observations to delete; never more than half.
    curve : ndarray
    """

    cut: int
    curve: Floats = field(repr=False)


def _averaged(runs: ArrayLike) -> Floats:
    return observations("each of runs", as_runs(runs).mean(axis=0))


def _means_from_each_point(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1] / np.arange(len(values), 0, -1)


def knee(runs: ArrayLike) -> Warmup:
    """Find the knee of R(l), the relative change in the mean when l observations are deleted.

    The runs are averaged first. ``curve[l]`` is R(l), for l up to half of their length, and the
    knee is the point farthest from the straight line that joins its two ends.

    Parameters
    ----------
    runs : array of shape (runs, observations), or one run

    Examples
    --------
    >>> found = knee([[0, 2, 4, 4, 4, 4, 4, 4, 4, 4]])
    >>> found.cut, found.curve.round(2)
    (2, array([0.  , 0.11, 0.18, 0.18, 0.18, 0.18]))
    """
    y = _averaged(runs)
    if (overall := y.mean()) == 0:
        raise ValueError("runs have a mean of 0, so a relative change is undefined; use welch")
    change = _means_from_each_point(y - overall)[: len(y) // 2 + 1]
    curve = (change - change[0]) / overall + 0.0
    chord = np.linspace(0, curve[-1], len(curve))
    return Warmup(int(np.abs(curve - chord).argmax()), curve)


def welch(runs: ArrayLike, window: int) -> Warmup:
    """Average the runs, smooth the result, and see where it first reaches its final level.

    Parameters
    ----------
    runs : array of shape (runs, observations), or one run
    window : int
        ``curve[j]`` is the mean of observation j and of this many on each side; near the start,
        of as many as there is room for. At most a quarter of the length. The final level is the
        mean of the second half.

    Examples
    --------
    >>> found = welch([0, 3, 6, 6, 6, 6, 6, 6], window=1)
    >>> found.cut, found.curve
    (3, array([0., 3., 5., 6., 6., 6., 6.]))
    """
    y = _averaged(runs)
    window = _checks.integer("window", window, low=0, high=len(y) // 4)
    half, j = len(y) // 2, np.arange(len(y) - window)
    level = y[-1] + (y[half:] - y[-1]).mean()
    sums, reach = np.append(0, np.cumsum(y - level)), np.minimum(j, window)
    away = (sums[j + reach + 1] - sums[j - reach]) / (2 * reach + 1)
    arrived = np.flatnonzero(away[: half + 1] * np.sign(away[0]) <= 1e-9 * abs(away[0]))
    if not arrived.size:
        _checks.warn("the runs do not reach a level in their first half: make them longer")
    return Warmup(int(arrived[0]) if arrived.size else half, level + away)


def mser(x: ArrayLike, batch: int = 5) -> Warmup:
    """Find the cut that minimises the variance of what is left, divided by its length (MSER-5).

    Parameters
    ----------
    x : array of float
        One run; or several as rows, which are averaged.
    batch : int
        The values are first averaged in groups of this many. ``curve[d]`` is the quantity that is
        minimised, when d groups are deleted; d goes up to half of them.

    Warns
    -----
    CourseWarning
        If the best cut is at the halfway limit, as for a run that is too short or never settles.

    Examples
    --------
    >>> mser([30, 20, 15, 10, 11, 9, 10, 11, 9, 10], batch=1).cut
    3
    """
    values = _averaged(x) if np.ndim(x) > 1 else observations("x", x)
    batch = _checks.integer("batch", batch, low=1)
    if (groups := len(values) // batch) < 4:
        raise ValueError(
            f"x has {len(values)} values, too few for four batches of {batch}: make a longer run"
        )
    y = means_of_batches(values[: groups * batch] - values[-1], groups)
    y -= y[groups // 2 :].mean()  # so that the subtraction below loses no accuracy
    variances = _means_from_each_point(y**2) - _means_from_each_point(y) ** 2
    curve = (variances.clip(0) / np.arange(groups, 0, -1))[: groups // 2 + 1]
    best = int(curve.argmin())
    if best == groups // 2:
        _checks.warn(
            "the best cut is at the halfway limit, so the run is too short or has no steady state"
        )
    return Warmup(batch * best, curve)
