"""The long-run mean, or a long-run quantile, from one run that nobody has prepared."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import means_of_batches
from coursekit._types import Booleans, Floats
from coursekit.estimation import _symptoms
from coursekit.estimation._batches import around_the_mean, corrected_interval
from coursekit.estimation._intervals import Interval, mean_and_error, mean_interval, observations
from coursekit.estimation._quantiles import checked_level, quantiles

_BATCHES = 20
_QUANTILE_BATCHES = 10  # extreme values come in a few clusters, so the batches must be longer
_FEW_INDEPENDENT = 15
_FEW_STRETCHES = 13  # out of 20, that reach the quantile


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
        If the run does not converge, is worth fewer than 15 independent values, counts an event
        that half of its batches never saw, or rises by jumps with a heavy tail. Silence is no
        guarantee: a short run that met no congestion looks calm.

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
    values = _one_run(x)
    origin = float(values[-1])
    kept = values[_symptoms.clear_transient(values - origin) :] - origin
    means = means_of_batches(kept, _BATCHES)
    found, error = corrected_interval(means, confidence)
    worth = (float(kept.std(ddof=1)) / error) ** 2 if error else float(len(kept))
    # Floats that never change are taken at their word, but not counts that have stayed at 0.
    if _symptoms.mostly_alike(means) or (not values.any() and np.asarray(x).dtype.kind in "biu"):
        _checks.warn(
            "the run is too short for so rare an event: many of its batches saw none, so the "
            "interval is not to be trusted. Run for much longer"
        )
    elif np.ptp(means) > 0 and (
        doubt := _symptoms.trend(means) or _symptoms.heavy_jumps(kept) or _short(worth, len(kept))
    ):
        _checks.warn(doubt)
    ends = around_the_mean(found, kept, origin)
    return SteadyState(*ends, confidence, len(values) - len(kept), worth)


def _short(worth: float, kept: int) -> str:
    if worth >= _FEW_INDEPENDENT and kept >= 5 * _BATCHES:
        return ""
    return (
        f"the run is too short: its {kept:,} values are worth about {worth:.0f} independent "
        "values, so the interval may have less than its stated coverage. Run for ten times as long"
    )


def steady_state_quantile(x: ArrayLike, p: float, confidence: float = 0.95) -> SteadyState:
    """Return an interval for a long-run quantile, from one run of correlated values.

    The share of values below the estimate is a mean, so batches give it an interval, and the
    limits are the quantiles at its two ends. The start is treated as by `steady_state_mean`.

    Parameters
    ----------
    x : array of float
        In order of time.
    p : float
        Between 0 and 1: 0.99 for the 99th percentile.
    confidence : float

    Raises
    ------
    ValueError
        If even independent values would be too few for so extreme a quantile.

    Warns
    -----
    CourseWarning
        If the run does not converge, or is too short: a few episodes decide the quantile.

    See Also
    --------
    quantile_interval : For independent values.

    References
    ----------
    Woodruff (1952), "Confidence intervals for medians and other position measures", Journal of
    the American Statistical Association 47.

    Examples
    --------
    >>> from coursekit import queues
    >>> sojourns = queues.mm1(0.8, 1, customers=100_000, rng=1).sojourns
    >>> 23.0259 in steady_state_quantile(sojourns, 0.99)
    True
    """
    values = _one_run(x)
    kept = values[_symptoms.clear_transient(values - values[-1]) :]
    p = checked_level(p, len(kept), confidence)
    [estimate] = quantiles(kept, [p])
    # Many values may equal the estimate, as waits of 0 do. Count them on whichever side leaves
    # more doubt: the other side may be empty, and would then claim that there is none.
    below = max(kept < estimate, kept <= estimate, key=lambda side: float(side.var()))
    shares = means_of_batches(below.astype(float), _QUANTILE_BATCHES)
    share, (_, error) = mean_interval(shares, confidence, method="skewed"), mean_and_error(shares)
    levels = [p + (limit - share.estimate) for limit in (share.low, share.high)]
    low, high = quantiles(kept, levels)
    medians = np.array([np.median(part) for part in np.array_split(kept, min(_BATCHES, len(kept)))])
    beyond = kept >= estimate if p >= 0.5 else kept <= estimate
    if doubt := _symptoms.trend(medians) or _seldom(beyond, levels):
        _checks.warn(doubt)
    worth = float(below.var()) / error**2 if error else float(len(kept))
    return SteadyState(estimate, low, high, confidence, len(values) - len(kept), worth)


def _seldom(beyond: Booleans, levels: list[float]) -> str:
    stretches = sum(part.any() for part in np.array_split(beyond, _BATCHES))
    if levels[0] <= 0 or levels[1] >= 1:
        sign = "a few episodes decide it, and one limit is only the most extreme value seen"
    elif stretches < _FEW_STRETCHES:
        sign = f"it is reached in only {stretches} of {_BATCHES} equal stretches"
    elif len(beyond) < 5 * _BATCHES:
        sign = f"it has only {len(beyond)} values"
    else:
        return ""
    return (
        f"the run is too short for this quantile: {sign}. The interval may miss more often than it "
        "says. Run for ten times as long"
    )


def _one_run(x: ArrayLike) -> Floats:
    values = observations("x", x)
    if len(values) < _BATCHES:
        raise ValueError(
            f"x has {len(values)} values, and one run needs at least {_BATCHES}: make it longer, "
            "or use mean_interval or quantile_interval if the values are independent"
        )
    return values
