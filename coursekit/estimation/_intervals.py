"""Confidence intervals from independent observations."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _arrays, _checks
from coursekit._display import Result, Table
from coursekit._types import Floats


@dataclass(frozen=True, repr=False)
class Interval(Result):
    """An estimate, with limits that hold the true value in a share ``confidence`` of samples.

    Attributes
    ----------
    estimate, low, high, confidence : float

    Examples
    --------
    >>> interval = Interval(estimate=10, low=9, high=12, confidence=0.95)
    >>> 11 in interval, interval.half_width
    (True, 1.5)
    """

    estimate: float
    low: float
    high: float
    confidence: float

    @property
    def half_width(self) -> float:
        """Half the distance between the limits, which need not be centred on the estimate."""
        return (self.high - self.low) / 2

    def __contains__(self, value: float) -> bool:
        return bool(self.low <= value <= self.high)

    def _digits(self, usual: int, limit: float) -> int:
        """Return ``usual`` digits, or more if the estimate is over ``limit`` times the width."""
        width, size = self.high - self.low, abs(self.estimate)
        return min(17, 3 + int(math.log10(size / width))) if 0 < limit * width < size else usual

    def _rounded(self) -> list[str]:
        """Return the estimate and the limits to four digits, or more if they would look equal."""
        digits = self._digits(usual=4, limit=1e3)
        return [f"{value:.{digits}g}" for value in (self.estimate, self.low, self.high)]

    def _summary(self) -> dict[str, object]:
        # Six digits would show a narrow interval around a large number as a single point.
        digits = self._digits(usual=6, limit=1e4)
        return {
            name: f"{value:.{digits}g}" if name in ("estimate", "low", "high") else value
            for name, value in super()._summary().items()
        }


class _Printer(Protocol):
    def text(self, text: str) -> None: ...


class Intervals(dict[Hashable, Interval]):
    """A dictionary of intervals for differences, which shows itself as a table."""

    def _table(self) -> Table:
        def row(name: Hashable, interval: Interval) -> tuple[object, ...]:
            label = " − ".join(map(str, name)) if isinstance(name, tuple) else name
            return label, *interval._rounded(), "no" if 0 in interval else "yes"

        header = ("", "estimate", "low", "high", "excludes 0")
        return Table(header, tuple(row(*item) for item in self.items()))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()

    def _repr_pretty_(self, printer: _Printer, _cycle: bool) -> None:
        printer.text(repr(self))  # or IPython would print it as it does any dictionary


def critical_value(confidence: float, df: float = math.inf) -> float:
    """Return the t of Student's distribution for which -t to t holds a share ``confidence``.

    With infinite degrees of freedom ``df``, that is the z of the normal distribution.

    Examples
    --------
    >>> round(critical_value(0.95), 2), round(critical_value(0.95, df=4), 2)
    (1.96, 2.78)
    """
    from scipy.special import ndtri, stdtrit  # slow to load

    level = (1 + _checks.confidence_level(confidence)) / 2
    return float(ndtri(level) if df == math.inf else stdtrit(_checks.positive("df", df), level))


def has_dictionaries(runs: object) -> TypeGuard[Sequence[Mapping[Hashable, object]]]:
    """Tell whether these are the results of a model that returns a dictionary."""
    return _checks.is_sequence(runs) and isinstance(next(iter(runs), None), Mapping)


def observations(name: str, x: ArrayLike, ndim: int = 1) -> Floats:
    """Return at least two finite values, or two rows of them, whose squares are finite too."""
    if has_dictionaries(x):
        raise TypeError(
            f"{name} has a dictionary for each run. Use summarise, or take one output from each "
            "run, as in [run['wait'] for run in runs]"
        )
    try:
        values = _checks.finite_array(name, x, ndim)
    except ValueError as error:
        if "NaN" in str(error):
            advice = "if NaN marks lost or unfinished customers, keep x[~np.isnan(x)]"
            raise ValueError(f"{error}; {advice}") from None
        raise
    if len(values) < 2:
        what = "values" if ndim == 1 else "runs, as rows (for their means use mean_interval)"
        raise ValueError(f"{name} must hold at least two {what}, to show how much they vary")
    return _checks.squarable(name, values)


def mean_and_error(values: Floats) -> tuple[float, float]:
    """Return the mean of independent values, and its standard error."""
    shifted = values - values[0]  # constant data then has a spread of exactly 0
    # The squares of tiny values would underflow. Dividing by a power of two changes no digit.
    unit = 2.0 ** math.frexp(np.abs(shifted).max())[1]
    spread = unit * float((shifted / unit).std(ddof=1))
    return float(values[0] + shifted.mean()), spread / math.sqrt(len(values))


def skewed_reaches(z: Floats, t: float) -> tuple[float, float]:
    """Return what replaces t below the mean, and above it, for these standardised values."""
    k = len(z)
    beta = k / ((k - 1) * (k - 2)) * float((z**3).sum()) / (6 * math.sqrt(k))
    return _willink(t, beta), -_willink(-t, beta)


def _willink(t: float, beta: float) -> float:
    """Return (∛(1 + 6β(t - β)) - 1) / 2β, rearranged so that β = 0 needs no special case."""
    root = math.cbrt(1 + 6 * beta * (t - beta))
    return 3 * (t - beta) / (root**2 + root + 1)


def mean_interval(x: ArrayLike, confidence: float = 0.95, *, method: str = "student") -> Interval:
    """Return an interval for the mean of independent values.

    Parameters
    ----------
    x : array of float
    confidence : float
    method : {"student", "normal", "skewed"}
        Student's is exact for normal values, and nearly so for a large sample of any distribution
        with a variance. The normal one is too narrow for a small sample, and warns below 30 values.
        "skewed" is Student's, widened by Willink's adjustment on the side of the longer tail.

    See Also
    --------
    steady_state_mean : For correlated values, such as the waits of one run.
    proportion_interval : For a probability.

    Examples
    --------
    >>> mean_interval([5.4, 16.6, 0.6, 1.4, 0.6, 7.3], confidence=0.9)
    Interval(estimate=5.31667, low=0.231..., high=10.40..., confidence=0.9)
    """
    _checks.one_of("method", method, ("student", "normal", "skewed"))
    values = observations("x", _arrays.unmasked(x))
    mean, error = mean_and_error(values)
    t = below = above = critical_value(
        confidence, math.inf if method == "normal" else len(values) - 1
    )
    if method == "skewed" and len(values) > 2 and error > 0:
        z = (values - mean) / (error * math.sqrt(len(values)))
        below, above = (max(t, reach) for reach in skewed_reaches(z, t))
    if method == "normal" and len(values) < 30:
        _checks.warn(f"with only {len(values)} values the normal interval is too narrow")
    return Interval(mean, mean - below * error, mean + above * error, confidence)


def proportion_interval(
    successes: int, trials: int, confidence: float = 0.95, *, method: str = "wilson"
) -> Interval:
    """Return an interval for a probability.

    Parameters
    ----------
    successes, trials : int
    confidence : float
    method : {"wilson", "wald"}
        Wilson's holds every p from which the observed share is at most z standard errors away. It
        stays useful with few successes or none. Wald's is the share ± z standard errors, kept
        between 0 and 1. It warns unless there are more than 10 successes and 10 failures.

    References
    ----------
    Wilson (1927), "Probable inference, the law of succession, and statistical inference", Journal
    of the American Statistical Association 22.

    Examples
    --------
    >>> proportion_interval(successes=0, trials=100)
    Interval(estimate=0, low=0, high=0.0369935, confidence=0.95)
    """
    _checks.one_of("method", method, ("wilson", "wald"))
    trials = _checks.integer("trials", trials, low=1, high=10**18)
    successes = _checks.integer("successes", successes, low=0, high=trials)
    z, share = critical_value(confidence), successes / trials
    if method == "wald":
        if min(successes, trials - successes) <= 10:
            _checks.warn(
                f"with {successes:,} successes in {trials:,} trials, Wald's interval is not to be "
                "trusted; use Wilson's"
            )
        reach = z * math.sqrt(share * (1 - share) / trials)
        return Interval(share, max(0.0, share - reach), min(1.0, share + reach), confidence)
    centre = (successes + z**2 / 2) / (trials + z**2)
    reach = z * math.sqrt(trials * share * (1 - share) + z**2 / 4) / (trials + z**2)
    low = centre - reach if successes else 0.0
    high = centre + reach if successes < trials else 1.0
    return Interval(share, low, high, confidence)


def replication_interval(runs: ArrayLike, deleted: int = 0, confidence: float = 0.95) -> Interval:
    """Return Student's interval from the means of independent runs, each without its start.

    Parameters
    ----------
    runs : array of shape (runs, observations)
    deleted : int
        How many observations to drop from the start of each. The interval allows for chance, and
        not for any bias that remains.
    confidence : float

    Examples
    --------
    >>> replication_interval([[0, 9, 9], [0, 10, 10], [0, 11, 11]], deleted=1)
    Interval(estimate=10, low=7.51586, high=12.4841, confidence=0.95)
    """
    table = observations("runs", as_runs(runs), ndim=2)
    deleted = _checks.integer("deleted", deleted, low=0, high=table.shape[1] - 1)
    return mean_interval(table[:, deleted:].mean(axis=1), confidence)


def as_runs(runs: ArrayLike) -> Floats:
    """Return runs of equal length as the rows of an array; a flat sequence is one run."""
    if _checks.is_sequence(runs) and len(runs) and _checks.is_sequence(next(iter(runs))):
        lengths = sorted({np.size(run) for run in runs})
        if len(lengths) > 1:
            raise ValueError(
                f"runs must all have the same length, but have from {lengths[0]} to {lengths[-1]} "
                "observations: cut them to the shortest"
            )
    return np.atleast_2d(_checks.finite_array("runs", runs, ndim=2 if np.ndim(runs) > 1 else 1))
