"""Means, variances and correlations along a sequence."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Floats


def running_moments(x: ArrayLike) -> tuple[Floats, Floats]:
    """Return the mean and the variance of the first n values, for each n.

    The variance divides by n - 1, and is given as 0 for the first value alone.

    Examples
    --------
    >>> running_moments([2, 4, 9])
    (array([2., 3., 5.]), array([ 0.,  2., 13.]))
    """
    values = _checks.finite_array("x", x)
    n = np.arange(1, len(values) + 1)
    shifted = values - values[0]  # so that a large offset costs no accuracy
    means = np.cumsum(shifted) / n
    # Welford's update: each value adds its distance from the old mean times that from the new.
    squares = np.cumsum((shifted - np.append(0, means[:-1])) * (shifted - means))
    return means + values[0], squares / np.maximum(n - 1, 1)


def autocorrelations(x: ArrayLike, max_lag: int) -> Floats:
    """Return the correlation of a sequence with itself k steps later, for k = 0 … ``max_lag``.

    Examples
    --------
    >>> autocorrelations([1, -1] * 50, max_lag=2).round(2)
    array([ 1.  , -0.99,  0.98])
    """
    values = _checks.finite_array("x", x)
    max_lag = _checks.integer("max_lag", max_lag, low=0, high=len(values) - 1)
    if np.ptp(values) == 0:
        raise ValueError("x is constant, so it has no correlation")
    # By Fourier transform, all the lags cost no more than a few. The padding stops wrap-around.
    length = 1 << (len(values) + max_lag).bit_length()
    spectrum = np.fft.rfft(values - values.mean(), length)
    sums = np.fft.irfft(np.abs(spectrum) ** 2, length)[: max_lag + 1]
    return sums / sums[0]
