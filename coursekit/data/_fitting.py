"""Fitting laws to measurements, ranking them, and saying when none will do."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks, variates
from coursekit._display import Result, Table
from coursekit._types import Floats
from coursekit.data._diagnosis import independence, steadiness
from coursekit.data._families import FAMILIES
from coursekit.generators import Rng, as_rng
from coursekit.generators._streams import uniforms

LEVEL = 0.01  # below which a p-value counts against a law, or against the sample
_MOST_TESTED = 5000


@dataclass(frozen=True, repr=False)
class Fit(Result):
    """One law, fitted. The empirical law has no AIC and no p-value.

    Attributes
    ----------
    name : str
    law : Sampler
        It can go straight into `queues.simulate`.
    aic : float or None
        Akaike's criterion: twice the number of parameters, less twice the log-likelihood.
    distance : float
        Kolmogorov and Smirnov's: the largest gap between its F and that of the sample.
    pvalue : float or None
        The share of samples from this law that end up as far from their own fit.
    """

    name: str
    law: Any
    aic: float | None
    distance: float
    pvalue: float | None


@dataclass(frozen=True, repr=False)
class Fits:
    """The fitted laws by increasing AIC, and then the empirical one. Index it by name or by rank.

    Attributes
    ----------
    ranked : tuple of Fit
    resolution : float
        The step to which the values were found to be rounded, or 0.
    """

    ranked: tuple[Fit, ...]
    resolution: float

    @property
    def best(self) -> Fit:
        """The first that is not rejected at the 1% level; the empirical law if they all are."""
        return next(fit for fit in self.ranked if fit.pvalue is None or fit.pvalue > LEVEL)

    def __getitem__(self, key: str | int) -> Fit:
        if not isinstance(key, str):
            return self.ranked[key]
        by_name = {fit.name.lower(): fit for fit in self.ranked}
        _checks.one_of("the name of a law", key.lower(), by_name)
        return by_name[key.lower()]

    def __iter__(self) -> Iterator[Fit]:
        return iter(self.ranked)

    def _table(self) -> Table:
        def row(fit: Any) -> tuple[object, ...]:
            moments = f"{fit.law.mean:.3g}", f"{math.sqrt(fit.law.variance):.3g}"
            if fit.aic is None:
                return fit.name, *moments, "", "", ""
            excess = fit.aic - self.ranked[0].aic
            return fit.name, *moments, f"{excess:.1f}", f"{fit.distance:.3f}", f"{fit.pvalue:.3f}"

        header = ("law", "mean", "sd", "AIC above the least", "distance", "p-value")
        return Table(header, tuple(map(row, self.ranked)))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def fit(x: ArrayLike, rng: Rng, resamples: int = 199) -> Fits:
    """Fit the exponential, gamma, Weibull, lognormal and Pareto laws to durations or to gaps.

    The usual tables are wrong for a law that was fitted to the sample itself. So each p-value comes
    from drawing new samples from the fitted law, and fitting each of them afresh. Above 5,000
    values the test is made on a random 5,000.

    Values that are visibly rounded, with ties or zeros, are first spread over their rounding step.
    The new samples are rounded and spread in the same way.

    Parameters
    ----------
    x : array of float
        At least 20 values, none below 0, in the order in which they were measured.
    rng : int or generator
    resamples : int
        From 99 to 9,999. The smallest possible p-value is 1/(resamples + 1).

    Warns
    -----
    CourseWarning
        If no law fits, if the level varies over time, or if the values are correlated.

    Examples
    --------
    >>> found = fit(variates.Weibull(0.7, 3).sample(2000, rng=1), rng=1)
    >>> found.best.name, round(found.best.law.shape, 1)
    ('Weibull', 0.7)
    """
    values, source = _checks.finite_array("x", x), as_rng(rng)
    resamples = _checks.integer("resamples", resamples, low=99, high=9999)
    if values.min() < 0:
        raise ValueError(
            f"x must be durations, at least 0, but x[{values.argmin()}] is {values.min():g}; for "
            "gaps, sort the dates before taking np.diff"
        )
    _warn_of_order(values)
    _checks.positive("the largest of x", values.max())
    step = _resolution(values)
    spread = tested = _spread(values, step, source)
    if len(spread) > _MOST_TESTED:
        tested = spread[np.argpartition(uniforms(source, len(spread)), _MOST_TESTED)[:_MOST_TESTED]]
    fits = [_fitted(name, spread, tested, step, resamples, source) for name in FAMILIES]
    ranked = sorted(filter(None, fits), key=lambda fit: fit.aic or 0)
    result = Fits((*ranked, Fit("empirical", variates.Empirical(values), None, 0.0, None)), step)
    if result.best.pvalue is None:
        _checks.warn(
            "none of the five laws fits. Use the empirical law, or see on a Q–Q plot whether the "
            "misfit matters for your question"
        )
    return result


def _warn_of_order(values: Floats) -> None:
    steady, independent = steadiness(values).pvalue, independence(values).pvalue
    if (np.diff(values) >= 0).all():
        _checks.warn("the values only increase. If they are dates, fit their gaps, np.diff(x)")
        return
    if steady < LEVEL:
        _checks.warn(
            f"the level varies over time ({_spelled(steady)}): for gaps, the rate is not steady. "
            "Fit a period in which it is, or model the variation"
        )
    if independent < LEVEL:
        _checks.warn(
            f"successive values are correlated ({_spelled(independent)}), so independent draws "
            "from any law will miss their bursts, and the p-values of the fits are not reliable"
        )


def _spelled(pvalue: float) -> str:
    return "p < 1e-6" if pvalue < 1e-6 else f"p = {pvalue:.1g}"


def _resolution(values: Floats) -> float:
    """Return the step that the values are rounded to, if that has made ties or zeros; or else 0."""
    top = math.floor(math.log10(values.max()))
    for unit in (10.0**power for power in range(top, top - 10, -1)):
        whole = np.rint(values / unit)
        if np.abs(values / unit - whole).max() < 1e-3:
            tied = whole.min() == 0 or len(np.unique(whole)) < 0.98 * len(whole)
            return float(unit * np.gcd.reduce(whole.astype(np.int64))) if tied else 0.0
    return float(values[values > 0].min()) if values.min() == 0 else 0.0


def _spread(values: Floats, step: float, source: Any) -> Floats:
    """Put each value anywhere in its rounding step. A 0 stands for the half-step above it."""
    if not step:
        return values.clip(1e-300)
    shifts = step * (0.5 + 2.0**-54 - uniforms(source, len(values)))
    return np.abs(step * np.rint(values / step) + shifts).clip(1e-9 * step)


def _distance(x: Floats, law: Any) -> float:
    gaps = law.cdf(np.sort(x)) - (np.arange(len(x)) + 0.5) / len(x)
    return float(np.abs(gaps).max() + 0.5 / len(x))


def _fitted(
    name: str, x: Floats, tested: Floats, step: float, resamples: int, source: Any
) -> Fit | None:
    """Return the fit of one family, or None if it would need parameters beyond all reason."""
    estimate = FAMILIES[name]
    try:
        law, family, arguments = estimate(x)
        null, *_ = estimate(tested)
        observed, farther = _distance(tested, null), 0
        # A table of F⁻¹ is much quicker than the gamma law's own inverse, and as good for this.
        draw = _tabulated(null) if name == "gamma" else null.inverse
        for _ in range(resamples):
            again = _spread(draw(uniforms(source, len(tested))), step, source)
            farther += _distance(again, estimate(again)[0]) >= observed
    except (ValueError, RuntimeError):
        return None
    aic = 2 * (len(arguments) - 1) - 2 * float(family.logpdf(x, *arguments).sum())
    return Fit(name, law, aic, _distance(x, law), (farther + 1) / (resamples + 1))


def _tabulated(law: Any) -> Any:
    from scipy.special import expit, logit  # slow to load

    grid = np.linspace(-16, 16, 3001)
    logs = np.log(law.inverse(expit(grid)).clip(1e-300))
    return lambda u: np.exp(np.interp(logit(u), grid, logs))
