"""Fitting distributions to measurements, ranking them, and saying when none will do."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _arrays, _checks, variates
from coursekit._display import Result, Table
from coursekit._types import Floats
from coursekit.data._fitting.bootstrap import (
    LEVEL,
    BootstrapTest,
    distance,
    prepared,
    rivals,
    settle,
)
from coursekit.data._fitting.diagnosis import independence, steadiness
from coursekit.data._fitting.families import FITTERS
from coursekit.data._fitting.rounding import Rounding, rounding_of
from coursekit.generators import HasRandom, Rng, as_rng
from coursekit.variates import Sampler


@dataclass(frozen=True, repr=False)
class Fit(Result):
    """One distribution, fitted. The empirical distribution has no AIC and no p-value.

    Attributes
    ----------
    name : str
    law : Sampler
        It can go straight into `queues.simulate`.
    aic : float or None
        Akaike's criterion: twice the number of parameters, less twice the log-likelihood.
    distance : float
        Kolmogorov and Smirnov's: the largest difference between its F and that of the sample.
    pvalue : float or None
        The share of samples from this distribution that end up as far from their own fit.
    """

    name: str
    law: Sampler
    aic: float | None
    distance: float
    pvalue: float | None


@dataclass(frozen=True, repr=False)
class Fits:
    """The fits by increasing AIC, and then the empirical one. Index it by name or by rank.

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
        """The first that is not rejected at the 1% level; the empirical one if they all are."""
        return next(fit for fit in self.ranked if fit.pvalue is None or fit.pvalue > LEVEL)

    def __getitem__(self, key: str | int) -> Fit:
        if not isinstance(key, str):
            return self.ranked[key]
        by_name = {fit.name.lower(): fit for fit in self.ranked}
        _checks.one_of("the name of a distribution", key.lower(), by_name)
        return by_name[key.lower()]

    def __iter__(self) -> Iterator[Fit]:
        return iter(self.ranked)

    def _table(self) -> Table:
        def row(fit: Fit) -> tuple[object, ...]:
            moments = f"{fit.law.mean:.3g}", f"{math.sqrt(fit.law.variance):.3g}"
            least = self.ranked[0].aic
            if fit.aic is None or least is None:
                return fit.name, *moments, "", "", ""
            excess = fit.aic - least
            return fit.name, *moments, f"{excess:.1f}", f"{fit.distance:.3f}", f"{fit.pvalue:.3f}"

        header = ("distribution", "mean", "sd", "AIC above the least", "distance", "p-value")
        return Table(header, tuple(map(row, self.ranked)))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def fit(x: ArrayLike, rng: Rng, resamples: int = 199) -> Fits:
    """Fit the exponential, gamma, Weibull, lognormal and Pareto distributions to durations.

    The usual tables are wrong for a distribution that was fitted to the sample itself. So each
    p-value comes from drawing new samples from the fitted distribution, and fitting each of them
    afresh. Above 5,000 values the test is made on a random 5,000.

    Values that are visibly rounded, with ties or zeros, are first spread over their rounding step.
    The new samples are rounded and spread in the same way. The unit makes no difference.

    Parameters
    ----------
    x : array of float
        At least 20 values, none below 0, in the order in which they were measured.
    rng : int or generator
    resamples : int
        From 99 to 9,999. The smallest possible p-value is 1/(resamples + 1). A distribution whose
        p-value is near 1%, and decides which is the best, is checked with up to 1,999, whose
        p-value replaces the first only if it changes the verdict.

    Warns
    -----
    CourseWarning
        If no distribution fits, if the level varies over time, if the values are correlated, or if
        another ``rng`` could well make another distribution the best.

    See Also
    --------
    fit_family : One family, with no test.
    coursekit.plots.quantiles : Shows where a fit is wrong.

    Examples
    --------
    >>> found = fit(variates.Weibull(0.7, 3).sample(2000, rng=1), rng=1)
    >>> found.best.name, round(found.best.law.shape, 1)
    ('Weibull', 0.7)
    """
    values, source = _checks.finite_array("x", _arrays.unmasked(x)), as_rng(rng)
    resamples = _checks.integer("resamples", resamples, low=99, high=9999)
    if values.min() < 0:
        raise ValueError(
            f"x must be durations, at least 0, but x[{values.argmin()}] is {values.min():g}; for "
            "interarrival times, sort the arrivals before taking np.diff"
        )
    _warn_of_order(values)
    _checks.positive("the largest of x", values.max())
    rounding = rounding_of(values)
    spread, tested = prepared(values, rounding, source)
    trials = [_tested(name, spread, tested, rounding, resamples, source) for name in FITTERS]
    ranked = sorted(filter(None, trials), key=lambda trial: trial.aic)
    first = {test.name: test.pvalue for test in ranked}
    # A stream of its own, so that how much of rng is used does not depend on how close it is.
    spare, contenders = as_rng(0), set[str]()
    # This can fail for a fit that is at the very edge of its family.
    with contextlib.suppress(ValueError, RuntimeError):
        settle(ranked, spare)
        contenders = rivals(ranked, values, rounding, spare)
    # A p-value stays that of the resamples asked for, unless further ones have overturned it.
    pvalues = first | {
        t.name: t.pvalue for t in ranked if (t.pvalue > LEVEL) != (first[t.name] > LEVEL)
    }
    fits = [Fit(t.name, t.law, t.aic, distance(spread, t.law), pvalues[t.name]) for t in ranked]
    empirical = Fit("empirical", variates.Empirical(values), None, 0.0, None)
    result = Fits((*fits, empirical), rounding.step)
    _warn_of_choice(result.best.name, contenders - {result.best.name})
    return result


def _warn_of_order(values: Floats) -> None:
    steady, independent = steadiness(values).pvalue, independence(values).pvalue
    if (np.diff(values) >= 0).all():
        _checks.warn(
            "the values only increase. If they are arrival times, fit their differences, np.diff(x)"
        )
        return
    if steady < LEVEL:
        _checks.warn(
            f"the level varies over time ({_spelled(steady)}): for interarrival times, "
            "the rate is not steady. "
            "Fit a period in which it is, or model the variation"
        )
    if independent < LEVEL:
        _checks.warn(
            f"successive values are correlated ({_spelled(independent)}), so independent draws "
            "from any distribution will miss their bursts, "
            "and the p-values of the fits are not reliable"
        )


def _spelled(pvalue: float) -> str:
    return "p < 1e-6" if pvalue < 1e-6 else f"p = {pvalue:.1g}"


def _tested(
    name: str, x: Floats, tested: Floats, rounding: Rounding, resamples: int, source: HasRandom
) -> BootstrapTest | None:
    """Return the fit of one family, or None if it would need parameters beyond all reason."""
    try:
        trial = BootstrapTest(name, x, tested, rounding)
        trial.resample(resamples, source)
    except (ValueError, RuntimeError):
        return None
    return trial


def _warn_of_choice(best: str, others: set[str]) -> None:
    if best == "empirical":
        _checks.warn(
            "none of the five distributions fits. Use the empirical distribution, or see on a "
            "Q–Q plot whether the misfit matters for your question"
        )
    if others:
        _checks.warn(
            f"the choice is close: the best is {best}, but another rng could make it "
            f"{' or '.join(sorted(others, key=str.lower))}. See whether that changes your answer"
        )
