"""An interval for a quantile of independent values, whatever their distribution."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _arrays, _checks
from coursekit._types import Floats
from coursekit.estimation._intervals import Interval, observations


def quantile_interval(x: ArrayLike, p: float, confidence: float = 0.95) -> Interval:
    """Return an interval for the value below which a share p of a distribution lies.

    Its limits are two of the sorted values. The number of values below the true quantile is
    binomial, so the coverage is at least ``confidence``, for any distribution and any size.

    Parameters
    ----------
    x : array of float
        Independent values.
    p : float
        Between 0 and 1: 0.99 for the 99th percentile.
    confidence : float

    Raises
    ------
    ValueError
        If the quantile may well lie beyond all the values. It says how many are needed.

    See Also
    --------
    steady_state_quantile : For correlated values, such as the waits of one run.

    Examples
    --------
    >>> quantile_interval(range(1, 201), p=0.9)
    Interval(estimate=180, low=171, high=189, confidence=0.95)
    """
    from scipy.stats import binom  # slow to load

    values = np.sort(observations("x", _arrays.unmasked(x)))
    n = len(values)
    p, risk = checked_level(p, n, confidence), (1 - confidence) / 2
    # The limits are right if from `fewest` to `most` of the values lie below the true quantile.
    fewest, most = max(1, int(binom.ppf(risk, n, p))), min(n - 1, int(binom.isf(risk, n, p)))
    [estimate] = quantiles(values, [p])
    return Interval(estimate, float(values[fewest - 1]), float(values[most]), confidence)


def quantiles(values: Floats, levels: list[float]) -> list[float]:
    """Return, for each level, the first sorted value that has that share at or below it."""
    return np.quantile(values, np.clip(levels, 0, 1), method="inverted_cdf").tolist()


def checked_level(p: float, size: int, confidence: float) -> float:
    """Return p, unless this many independent values could easily all fall on one side of it."""
    if not 0 < _checks.real("p", p) < 1:
        raise ValueError(f"p must lie between 0 and 1, as 0.99 for the 99th percentile; got {p:g}")
    risk = (1 - _checks.confidence_level(confidence)) / 2
    needed = math.log(risk) / math.log1p(-min(p, 1 - p))
    if size < needed:
        amount = f"{math.ceil(needed):,}" if needed < 1e15 else "10**15"
        raise ValueError(
            f"p = {p} is too extreme for {size:,} values: the quantile could be outside their "
            f"range. An interval needs at least {amount} values, and far more if they are "
            "correlated"
        )
    return float(p)
