"""Whether values could have come from a given distribution."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from coursekit._judging.counts import plausible
from coursekit.variates import Sampler

_TAIL = np.array([1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.02, 0.04])
LEVELS = np.array([*_TAIL, *np.arange(1, 12) / 12, *1 - _TAIL[::-1]])


def follows(x: ArrayLike, distribution: Sampler) -> bool:
    """Tell whether values could come from a sampler that has an ``inverse``.

    The counts below each of 25 quantiles show a shift or a cut tail. Those between neighbouring
    quantiles show a bump. Right values are refused less than once in ten million times.

    Examples
    --------
    >>> from coursekit.variates import Exponential
    >>> x = Exponential(1).sample(20_000, rng=1)
    >>> follows(x, Exponential(1)), follows(1.1 * x, Exponential(1))
    (True, False)
    """
    x = np.asarray(x, float)
    edges = np.unique(distribution.inverse(LEVELS))
    low, high = distribution.inverse([0, 1])
    slack = 1e-6 * (edges[-1] - edges[0])
    if x.min() < low - slack or x.max() > high + slack:
        return False
    if hasattr(distribution, "pmf") and (x % 1).any():
        return False
    below, cdf = np.sort(x).searchsorted(edges, "right"), distribution.cdf(edges)
    return plausible([*below, *np.diff(below)], len(x), [*cdf, *np.diff(cdf)], slack=1e-9)
