"""Intervals from one long run, cut into batches whose means are nearly independent."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import means_of_batches
from coursekit._types import Floats
from coursekit.estimation._intervals import (
    Interval,
    critical_value,
    mean_interval,
    observations,
    skewed_reaches,
)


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
    found = (
        corrected_interval(means, confidence)[0] if corrected else mean_interval(means, confidence)
    )
    return Interval(*around_the_mean(found, values - origin, origin), confidence)


def around_the_mean(found: Interval, values: Floats, origin: float) -> tuple[float, float, float]:
    """Put back the origin, and centre on the mean of the values, which unequal batches miss."""
    mean = origin + float(values.mean())
    return mean, mean + (found.low - found.estimate), mean + (found.high - found.estimate)


def corrected_interval(means: Floats, confidence: float) -> tuple[Interval, float]:
    """Return the corrected interval from batch means, and the standard error behind it."""
    k, mean, t = len(means), float(means.mean()), critical_value(confidence, len(means) - 1)
    if (spread := float((means - means[0]).std(ddof=1))) == 0:
        return Interval(mean, mean, mean, confidence), 0.0
    z = (means - mean) / spread
    # The sample correlation is too low by about 1/k. The cap keeps the factor below finite.
    phi = min(max(0.0, float(z[1:] @ z[:-1] / (z @ z)) + 1 / k), 0.95)
    error = spread * math.sqrt((1 + phi) / (1 - phi) / k)
    below, above = skewed_reaches(z, t)
    return Interval(mean, mean - below * error, mean + above * error, confidence), error
