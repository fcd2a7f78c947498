"""The statistical test that judges use: whether chance could have given a count.

It rests on the binomial distribution itself, and not on an approximation, so it holds for twenty
results as it does for a million.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

# For each tail of each count. A check may look at 5,000 tails, and still refuse a right answer less
# than once in a million times.
LEVEL = 2e-10
STANDARD_ERRORS = 6.3  # the same level, for a mean of many values


def too_many(count: ArrayLike, trials: float, probability: ArrayLike) -> bool:
    """Tell whether any count is too high to be a binomial count with this probability."""
    from scipy.special import betainc  # slow to load

    k, p = np.asarray(count, float), np.clip(probability, 0, 1)
    at_least_k = betainc(np.maximum(k, 1), trials - k + 1, p)
    return bool(((k > 0) & (at_least_k < LEVEL)).any())


def too_few(count: ArrayLike, trials: float, probability: ArrayLike) -> bool:
    """Tell whether any count is too low to be a binomial count with this probability."""
    return too_many(trials - np.asarray(count), trials, 1 - np.asarray(probability))


def plausible(
    count: ArrayLike, trials: float, probability: ArrayLike, slack: ArrayLike = 0
) -> bool:
    """Tell whether each count fits its probability, or one that is within ``slack`` of it.

    Examples
    --------
    >>> plausible(530, 1000, 0.5), plausible(630, 1000, 0.5)
    (True, False)
    """
    p = np.asarray(probability)
    return not (too_many(count, trials, p + slack) or too_few(count, trials, p - slack))


def equally_common(outcomes: ArrayLike, kinds: int) -> bool:
    """Tell whether the whole numbers from 0 to ``kinds - 1`` could be equally likely."""
    counts = np.bincount(np.asarray(outcomes, int), minlength=kinds)
    return plausible(counts, counts.sum(), 1 / kinds)
