"""The families of laws that are fitted, each by maximum likelihood and with its origin at 0."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from coursekit import variates
from coursekit._types import Floats

# Each gives our sampler, and the family and the arguments of the same law in scipy.stats.
Fitted = tuple[Any, Any, tuple[float, ...]]


def _stats() -> Any:
    from scipy import stats  # slow to load

    return stats


def _exponential(x: Floats) -> Fitted:
    return variates.Exponential(1 / x.mean()), _stats().expon, (0, x.mean())


def _gamma(x: Floats) -> Fitted:
    shape, _, scale = found = _stats().gamma.fit(x, floc=0)
    return variates.Gamma(shape, scale), _stats().gamma, found


def _weibull(x: Floats) -> Fitted:
    # SciPy searches over both parameters, which is slow to repeat 200 times. The best scale follows
    # from the shape, so one equation is enough.
    from scipy.optimize import brentq  # slow to load

    logs = np.log(x / x.max())

    def slope(shape: float) -> float:
        return 1 / shape + logs.mean() - np.average(logs, weights=np.exp(shape * logs))

    shape = brentq(slope, 0.05, 1000)
    scale = x.max() * np.exp(shape * logs).mean() ** (1 / shape)
    return variates.Weibull(shape, scale), _stats().weibull_min, (shape, 0, scale)


def _lognormal(x: Floats) -> Fitted:
    sigma, _, median = found = _stats().lognorm.fit(x, floc=0)
    return variates.Lognormal(math.log(median), sigma), _stats().lognorm, found


def _pareto(x: Floats) -> Fitted:
    shape, _, scale = found = _stats().pareto.fit(x, floc=0)
    return variates.Pareto(shape, scale), _stats().pareto, found


FAMILIES: dict[str, Callable[[Floats], Fitted]] = {
    "exponential": _exponential,
    "gamma": _gamma,
    "Weibull": _weibull,
    "lognormal": _lognormal,
    "Pareto": _pareto,
}
