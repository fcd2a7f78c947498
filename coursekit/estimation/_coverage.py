"""Measuring how often an interval really holds the truth."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from coursekit import _checks
from coursekit._display import Result
from coursekit.estimation._intervals import Interval, proportion_interval
from coursekit.estimation._progress import ProgressBar
from coursekit.estimation._replication import MOST_RUNS, Model, Runs, SeedOrGenerator


@dataclass(frozen=True, repr=False)
class Coverage(Result):
    """How a method did over many experiments.

    Attributes
    ----------
    share : float
        Of the intervals that held the truth.
    margin : float
        The half-width of a 95% interval for that share, which is itself an estimate.
    too_low, too_high : float
        The shares that lay wholly below the truth, and wholly above it.
    median_half_width : float
    warned : float
        The share of the experiments that gave a `CourseWarning`. These are counted, not shown.
    intervals : tuple of Interval
    """

    share: float
    margin: float
    too_low: float
    too_high: float
    median_half_width: float
    warned: float
    intervals: tuple[Interval, ...] = field(repr=False)

    def _summary(self) -> dict[str, object]:
        return {name: f"{value:.3g}" for name, value in super()._summary().items()}


def coverage(
    experiment: Model,
    truth: float,
    n: int,
    seed: SeedOrGenerator,
    jobs: int = 1,
    *,
    progress: bool = True,
) -> Coverage:
    """Repeat an experiment whose answer is known, and count the intervals that hold it.

    Parameters
    ----------
    experiment : callable
        Takes an ``rng``, makes its data, and returns an `Interval` or a pair (low, high).
    truth : float
    n, seed, jobs, progress
        As for `replicate`.

    Examples
    --------
    >>> def range_of_three(rng):
    ...     x = rng.normal(size=3)
    ...     return x.min(), x.max()
    >>> round(coverage(range_of_three, truth=0, n=10_000, seed=1).share, 2)
    0.75
    """
    truth, n = _checks.real("truth", truth), _checks.integer("n", n, low=1, high=MOST_RUNS)
    _checks.function("experiment", experiment, of="rng")
    runs = Runs(lambda rng: _as_interval(experiment(rng)), seed, n, jobs)
    with ProgressBar(n, progress) as bar:
        runs.extend(n, bar)
    low, high = np.array([(found.low, found.high) for found in runs.results]).T
    below, above = int((high < truth).sum()), int((low > truth).sum())
    held = proportion_interval(n - below - above, n)
    return Coverage(
        share=held.estimate,
        margin=held.half_width,
        too_low=below / n,
        too_high=above / n,
        median_half_width=float(np.median(high - low)) / 2,
        warned=len(runs.warnings) / n,
        intervals=tuple(runs.results),
    )


def _as_interval(result: object) -> Interval:
    ends = (result.low, getattr(result, "high", None)) if hasattr(result, "low") else result
    try:
        low, high = map(float, ends)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        raise TypeError(
            f"experiment must return an Interval or a pair (low, high), got {_checks.shown(result)}"
        ) from None
    if not low <= high:
        raise ValueError(f"an interval needs low ≤ high, got {low:g} and {high:g}")
    return (
        result if isinstance(result, Interval) else Interval((low + high) / 2, low, high, math.nan)
    )
