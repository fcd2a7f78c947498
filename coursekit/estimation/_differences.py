"""Intervals for the differences between systems."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import overload

from numpy.typing import ArrayLike

from coursekit import _arrays, _checks
from coursekit._types import Array, Floats
from coursekit.estimation._intervals import (
    Interval,
    Intervals,
    critical_value,
    has_dictionaries,
    mean_and_error,
    observations,
)
from coursekit.estimation._outputs import ManyOutputs, by_output, defined_runs, require_same_outputs

_MOST_SYSTEMS = 100


@dataclass(frozen=True, repr=False)
class Difference(Interval):
    """An interval for the mean of x less the mean of y.

    Attributes
    ----------
    df : float
        The degrees of freedom of Student's distribution.
    """

    df: float


def _difference(estimate: float, error: float, df: float, confidence: float) -> Difference:
    reach = critical_value(confidence, df) * error
    return Difference(estimate, estimate - reach, estimate + reach, confidence, df)


def _compared(name: str, x: ArrayLike) -> Floats:
    values = observations(name, x)
    _checks.not_dates(name, x)
    return values


@overload
def paired(x: ArrayLike, y: ArrayLike, confidence: float = 0.95) -> Difference: ...
@overload
def paired(x: ManyOutputs, y: ManyOutputs, confidence: float = 0.95) -> Intervals: ...
def paired(
    x: ArrayLike | ManyOutputs, y: ArrayLike | ManyOutputs, confidence: float = 0.95
) -> Difference | Intervals:
    """Return an interval for the mean of x - y, when x[i] and y[i] come from the same conditions.

    The pairs must be independent of one another. If each run gave a dictionary of outputs, then
    the result is a dictionary with an interval for each output, which is shown as a table.

    See Also
    --------
    unpaired : For independent samples.
    all_differences : For more than two systems.

    Examples
    --------
    >>> paired([5.4, 16.6, 0.6, 1.4, 0.6, 7.3], [19.1, 3.5, 3.4, 2.5, 3.6, 1.7], confidence=0.9)
    Difference(estimate=-0.316667, low=-7.74878, high=7.11545, confidence=0.9, df=5)
    >>> before = [{"wait": 10}, {"wait": 12}, {"wait": 20}]
    >>> paired(before, [{"wait": 6}, {"wait": 7}, {"wait": 14}])
          estimate    low   high  excludes 0
    wait         5  2.516  7.484         yes
    """
    if has_dictionaries(x) and has_dictionaries(y):
        return _paired_outputs(by_output("x", x), by_output("y", y), confidence)
    first, second = _compared("x", x), _compared("y", y)  # type: ignore[arg-type]
    _require_pairs(first, second)
    return _difference(*mean_and_error(first - second), len(first) - 1, confidence)


def _require_pairs(first: Array, second: Array) -> None:
    if len(first) != len(second):
        raise ValueError(
            f"x and y must have the same length to be paired, got {len(first)} and {len(second)}; "
            "for independent samples use unpaired"
        )


def _paired_outputs(
    x: Mapping[Hashable, Array], y: Mapping[Hashable, Array], confidence: float
) -> Intervals:
    require_same_outputs("x", x, "y", y)
    intervals = Intervals()
    for name in x:
        _require_pairs(x[name], y[name])
        differences = x[name] - y[name]
        differences = differences[defined_runs(name, differences)]
        df = len(differences) - 1
        intervals[name] = _difference(*mean_and_error(differences), df, confidence)
    return intervals


def unpaired(
    x: ArrayLike, y: ArrayLike, confidence: float = 0.95, *, method: str = "satterthwaite"
) -> Difference:
    """Return an interval for the difference of two means, from independent samples.

    The sizes and the variances may differ.

    Parameters
    ----------
    x, y : array of float
    confidence : float
    method : {"satterthwaite", "welch-1947"}
        The formula for the degrees of freedom. The first is Welch–Satterthwaite's, as in SciPy.
        The second, found in some textbooks, divides by n + 1 in place of n - 1 and subtracts 2.

    Examples
    --------
    >>> unpaired([5.4, 16.6, 0.6, 1.4, 0.6, 7.3], [19.1, 3.5, 3.4, 2.5, 3.6, 1.7], confidence=0.9)
    Difference(estimate=-0.316667, low=-7.031..., high=6.398..., confidence=0.9, df=9.9...)
    """
    _checks.one_of("method", method, ("satterthwaite", "welch-1947"))
    first, second = _compared("x", _arrays.unmasked(x)), _compared("y", _arrays.unmasked(y))
    # A common origin keeps a large offset out of the subtraction.
    (mean_x, error_x), (mean_y, error_y) = (mean_and_error(z - first[0]) for z in (first, second))
    error = math.hypot(error_x, error_y)
    share = (error_x / error) ** 2 if error else 0.5  # of the variance, that comes from x
    shift = -1 if method == "satterthwaite" else 1
    df = 1 / (share**2 / (len(first) + shift) + (1 - share) ** 2 / (len(second) + shift))
    return _difference(mean_x - mean_y, error, df - (1 + shift), confidence)


def all_differences(
    results: Mapping[str, ArrayLike], confidence: float = 0.95, *, method: str = "paired"
) -> Intervals:
    """Return an interval for every pair of systems, wide enough that all hold at once.

    The risk is shared equally among the intervals, by Bonferroni's inequality.

    Parameters
    ----------
    results : dict
        From the name of each of 2 to 100 systems to its results.
    confidence : float
        That of the whole set.
    method : {"paired", "unpaired"}

    Returns
    -------
    Intervals
        A dictionary from each pair of names to its `Difference`.

    Examples
    --------
    >>> found = all_differences({"A": [1, 2, 3], "B": [2, 4, 4], "C": [9, 10, 11.5]})
    >>> 0 in found["A", "B"], 0 in found["A", "C"]
    (True, False)
    """
    _checks.one_of("method", method, ("paired", "unpaired"))
    if not isinstance(results, Mapping):
        raise TypeError(f"results must be a dictionary by system, got {_checks.shown(results)}")
    _checks.integer("the number of systems in results", len(results), low=2, high=_MOST_SYSTEMS)
    samples = {name: _compared(f"results[{name!r}]", x) for name, x in results.items()}
    if method == "paired" and len({len(x) for x in samples.values()}) > 1:
        sizes = ", ".join(f"{name!r} has {len(x)}" for name, x in samples.items())
        raise ValueError(f"paired results need equal lengths, but {sizes}; give method='unpaired'")
    pairs = list(itertools.combinations(samples, 2))
    each = 1 - (1 - _checks.confidence_level(confidence)) / len(pairs)
    compare = paired if method == "paired" else unpaired
    return Intervals({(a, b): compare(samples[a], samples[b], each) for a, b in pairs})
