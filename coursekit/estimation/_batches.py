"""Intervals from one long run, cut into batches whose means are nearly independent."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import means_of_batches
from coursekit._types import Floats
from coursekit.estimation._intervals import Interval, critical_value, mean_interval, observations

_BATCHES = 20
_SLICES = 100  # the start of a run is examined a hundredth at a time
_FEW_INDEPENDENT = 15
_TREND = 0.85  # a rank correlation with time that 20 settled batches all but never reach


def batch_means(
    x: ArrayLike, batches: int = 20, confidence: float = 0.95, *, corrected: bool = False
) -> Interval:
    """Return an interval for the mean of one run, from the means of consecutive batches.

    Parameters
    ----------
    x : array of float
        In order of time. If it does not divide evenly, some batches have one value more.
    batches : int
    confidence : float
    corrected : bool
        Allow for the correlation between neighbouring batches, and for their skewness. This needs
        at least five batches, and gives an interval that is not centred on the estimate.

    Examples
    --------
    >>> batch_means([8, 10, 10, 10, 10, 12], batches=3)
    Interval(estimate=10, low=7.51586, high=12.4841, confidence=0.95)
    """
    values = observations("x", x)
    batches = _checks.integer("batches", batches, low=5 if corrected else 2)
    if batches > len(values):
        raise ValueError(
            f"batches is {batches}, but x has only {len(values)} values: ask for fewer batches, "
            "or make a longer run"
        )
    origin = float(values[-1])  # so that a large offset costs no accuracy
    means = means_of_batches(values - origin, batches)
    found = _corrected(means, confidence)[0] if corrected else mean_interval(means, confidence)
    return Interval(*_around_the_mean(found, values - origin, origin), confidence)


def _around_the_mean(found: Interval, values: Floats, origin: float) -> tuple[float, float, float]:
    """Put back the origin, and centre on the mean of the values, which unequal batches miss."""
    mean = origin + float(values.mean())
    return mean, mean + (found.low - found.estimate), mean + (found.high - found.estimate)


def _corrected(means: Floats, confidence: float) -> tuple[Interval, float]:
    """Return the corrected interval from batch means, and the standard error behind it."""
    k, mean, t = len(means), float(means.mean()), critical_value(confidence, len(means) - 1)
    if (spread := float((means - means[0]).std(ddof=1))) == 0:
        return Interval(mean, mean, mean, confidence), 0.0
    z = (means - mean) / spread
    # The sample correlation is too low by about 1/k. The cap keeps the factor below finite.
    phi = min(max(0.0, float(z[1:] @ z[:-1] / (z @ z)) + 1 / k), 0.95)
    error = spread * math.sqrt((1 + phi) / (1 - phi) / k)
    beta = k / ((k - 1) * (k - 2)) * float((z**3).sum()) / (6 * math.sqrt(k))
    low, high = (mean - _willink(side * t, beta) * error for side in (1, -1))
    return Interval(mean, low, high, confidence), error


def _willink(t: float, beta: float) -> float:
    """Return (∛(1 + 6β(t - β)) - 1) / 2β, rearranged so that β = 0 needs no special case."""
    root = math.cbrt(1 + 6 * beta * (t - beta))
    return 3 * (t - beta) / (root**2 + root + 1)


@dataclass(frozen=True, repr=False)
class SteadyState(Interval):
    """An interval from one run, with what was done to the run and what it was worth.

    Attributes
    ----------
    deleted : int
        The number of values left out at the start.
    effective_size : float
        How many independent values would give the same standard error.
    """

    deleted: int
    effective_size: float


def steady_state_mean(x: ArrayLike, confidence: float = 0.95) -> SteadyState:
    """Return an interval for the long-run mean, from one run of correlated values.

    This is the method that the course recommends. It deletes the start only if that is clearly
    unlike the rest, and then uses 20 batch means, corrected for correlation and skewness.

    Parameters
    ----------
    x : array of float
        At least 20 values, in order of time. A useful run has thousands.
    confidence : float

    Warns
    -----
    CourseWarning
        If the run is not settling, is worth fewer than fifteen independent values, or counts an
        event that half of its batches never saw. Silence is no guarantee: a short run that met no
        congestion looks calm.

    See Also
    --------
    batch_means : The plain method, with a choice of batches.
    replication_interval : From several independent runs.

    Examples
    --------
    >>> from coursekit import queues
    >>> result = steady_state_mean(queues.mm1(0.9, 1, customers=100_000, rng=1).sojourns)
    >>> queues.theory.mm1(0.9, 1).mean_sojourn in result, result.deleted
    (True, 0)
    """
    values = observations("x", x)
    if len(values) < _BATCHES:
        raise ValueError(
            f"x has {len(values)} values, and one run needs at least {_BATCHES}: make it longer, "
            "or use mean_interval if the values are independent"
        )
    origin = float(values[-1])
    kept = values[_clear_transient(values - origin) :] - origin
    means = means_of_batches(kept, _BATCHES)
    found, error = _corrected(means, confidence)
    worth = (float(kept.std(ddof=1)) / error) ** 2 if error else float(len(kept))
    # Floats that never change are taken at their word, but not counts that have stayed at 0.
    if _mostly_alike(means) or (not values.any() and np.asarray(x).dtype.kind in "biu"):
        _checks.warn(
            "the run is too short for so rare an event: many of its batches saw none, so the "
            "interval is not to be trusted. Run for much longer"
        )
    else:
        _warn_of_doubts(means, worth, len(kept))
    ends = _around_the_mean(found, kept, origin)
    return SteadyState(*ends, confidence, len(values) - len(kept), worth)


def _clear_transient(values: Floats) -> int:
    """Return how many values to delete: none, unless the run opens far outside its later range.

    A rule that is keener to delete also cuts genuine congestion, which lowers the mean and the
    spread together, and so spoils the interval.
    """
    if len(values) < 2 * _SLICES:
        return 0
    size = len(values) // _SLICES
    slices = means_of_batches(values[: size * _SLICES], _SLICES)
    away = slices - np.median(slices[_SLICES // 2 :])
    usual = np.abs(away[_SLICES // 2 :]).max()
    # A crowd that arrives at once takes a moment to show, so the second slice is looked at too.
    first = int(np.abs(away[:2]).argmax())
    if abs(away[first]) <= (1 + first) * usual:
        return 0
    crossing = first + int(np.argmax(away[first:] * away[first] <= 0))
    return size * min(crossing, _SLICES // 2)


def _warn_of_doubts(means: Floats, worth: float, kept: int) -> None:
    if np.ptp(means) == 0:
        return
    ranks = np.sort(means).searchsorted(means)
    trend = float(np.corrcoef(ranks, np.arange(len(means)))[0, 1])
    if abs(trend) > _TREND:
        _checks.warn(
            f"the run is not settling: it keeps {'rising' if trend > 0 else 'falling'} to the end, "
            "so the interval means nothing. Run for longer; for a queue, check that the load is "
            "below 1"
        )
    elif worth < _FEW_INDEPENDENT or kept < 5 * _BATCHES:
        _checks.warn(
            f"the run is too short: its {kept:,} values are worth about {worth:.0f} independent "
            "ones, and the interval may miss more often than it says. Run for ten times as long"
        )


def _mostly_alike(means: Floats) -> bool:
    """Tell whether half of the batches sit at the very bottom, or at the very top."""
    ends = (np.abs(means - end) < 1e-9 * np.ptp(means) for end in (means.min(), means.max()))
    return any(np.count_nonzero(at_end) >= len(means) / 2 for at_end in ends)
