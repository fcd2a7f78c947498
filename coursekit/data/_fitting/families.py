"""The families that are fitted, each by maximum likelihood and with its origin at 0."""

from __future__ import annotations

import math
from collections.abc import Callable
from types import ModuleType
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _arrays, _checks, variates
from coursekit._types import Floats
from coursekit.variates import Sampler


class _ScipyFamily(Protocol):
    def logpdf(self, x: Floats, *arguments: float) -> Floats: ...


# Each gives our sampler, and the family and the arguments of the same distribution in scipy.stats.
Fitted = tuple[Sampler, _ScipyFamily, tuple[float, ...]]


def _stats() -> ModuleType:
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


FITTERS: dict[str, Callable[[Floats], Fitted]] = {
    "exponential": _exponential,
    "gamma": _gamma,
    "Weibull": _weibull,
    "lognormal": _lognormal,
    "Pareto": _pareto,
}
FAMILIES = tuple(FITTERS)


def fit_family(x: ArrayLike, family: str) -> Sampler:
    """Return the likeliest distribution of one family for these values, with no test of its fit.

    Parameters
    ----------
    x : array of float
        All above 0, and not all the same.
    family : {"exponential", "gamma", "Weibull", "lognormal", "Pareto"}

    See Also
    --------
    fit : All five families, tested and ranked, from values that may be rounded.

    Examples
    --------
    >>> fit_family([1, 2, 9], "exponential")
    Exponential(rate=0.25)
    """
    _checks.one_of("family", family, FAMILIES)
    values = _checks.finite_array("x", _arrays.unmasked(x))
    if values.min() <= 0 or np.ptp(values) == 0:
        raise ValueError("x must be above 0, and not all the same; for rounded values, use fit")
    try:
        return FITTERS[family](values)[0]
    except (ValueError, RuntimeError) as error:
        raise ValueError(f"the {family} family is too far from x to be fitted") from error
