"""Whether measurements can be treated as independent draws from one distribution.

Both tests use only the ranks of the values, so a heavy tail does not upset them.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._types import Floats
from coursekit.estimation import autocorrelations
from coursekit.randomness import Outcome

_FEWEST = 20


def _ranks(x: ArrayLike) -> Floats:
    from scipy.stats import rankdata  # slow to load

    values = _checks.finite_array("x", x)
    _checks.integer("the number of values", len(values), low=_FEWEST)
    if np.ptp(values) == 0:
        raise ValueError(f"x is always {values[0]:g}: model it by variates.Constant")
    return rankdata(values)


def steadiness(x: ArrayLike) -> Outcome:
    """Test that values stay at one level; for interarrival times, that the rate is steady.

    It is Kruskal and Wallis's test, on ten consecutive parts (fewer below 100 values). Strong
    correlation also makes it reject, and a rhythm much shorter than a part escapes it.

    Examples
    --------
    >>> gaps = np.random.default_rng(1).exponential(size=1000)
    >>> steadiness(gaps).pvalue > 0.01, steadiness(gaps * np.linspace(1, 2, 1000)).pvalue < 0.01
    (True, True)
    """
    from scipy.stats import kruskal  # slow to load

    ranks = _ranks(x)
    found = kruskal(*np.array_split(ranks, min(10, len(ranks) // 10)))
    return Outcome(float(found.statistic), float(found.pvalue))


def independence(x: ArrayLike) -> Outcome:
    """Test that values are unrelated to those just before them.

    It is Ljung and Box's test, on the autocorrelations of the ranks at lags 1 to 10 (fewer below
    200 values). A level that drifts also makes it reject.

    Examples
    --------
    >>> from coursekit import queues
    >>> trace = queues.mm1(0.5, 1, customers=1000, rng=1)
    >>> independence(trace.services).pvalue > 0.01, independence(trace.sojourns).pvalue < 0.01
    (True, True)
    """
    from scipy.special import chdtrc  # slow to load

    ranks = _ranks(x)
    n, lags = len(ranks), np.arange(1, min(10, len(ranks) // 20) + 1)
    # Even independent values have sample autocorrelations that average about -1/n.
    correlations = autocorrelations(ranks, len(lags))[1:] + (n - lags) / (n * (n - 1))
    statistic = float(n * (n + 2) * (correlations**2 / (n - lags)).sum())
    return Outcome(statistic, float(chdtrc(len(lags), statistic)), len(lags))
