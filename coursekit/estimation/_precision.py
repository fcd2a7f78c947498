"""Making runs until an interval is narrow enough."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from coursekit import _checks
from coursekit.estimation._intervals import Interval, mean_interval
from coursekit.estimation._progress import ProgressBar
from coursekit.estimation._replication import MOST_RUNS, Model, Runs, SeedOrGenerator


@dataclass(frozen=True, repr=False)
class Sequential(Interval):
    """An interval from as many runs as it took.

    Attributes
    ----------
    runs : int
    reached : bool
        False if the budget ran out first.
    """

    runs: int
    reached: bool


def until_precise(
    model: Model,
    precision: float,
    seed: SeedOrGenerator,
    *,
    relative: bool = False,
    budget: int = 10_000,
    least: int = 30,
    confidence: float = 0.95,
    jobs: int = 1,
    progress: bool = True,
) -> Sequential:
    """Replicate a model until Student's interval for its mean is as narrow as asked.

    After each look it makes a tenth more runs. It does not stop until at least ten results differ
    from the commonest one (or a third of them, in a small sample): a rare event must be seen.

    Parameters
    ----------
    model, seed, jobs, progress
        As for `replicate`, whose runs these are. The model returns one number.
    precision : float
        The largest half-width that will do.
    relative : bool
        Read the precision as a share of the estimate, such as 0.05.
    budget : int
        The most runs to make. If they are not enough there is a warning.
    least : int
        The runs to make before the first look. With few, a lucky agreement ends it too soon.
    confidence : float

    Examples
    --------
    >>> result = until_precise(lambda rng: rng.normal(), precision=0.1, seed=1)
    >>> result.reached, result.half_width <= 0.1, 300 < result.runs < 500
    (True, True, True)
    """
    precision, confidence = (
        _checks.positive("precision", precision),
        _checks.confidence_level(confidence),
    )
    if relative and precision >= 1:
        raise ValueError(f"a relative precision is a share, such as 0.05; got {precision:g}")
    total = _checks.integer("least", least, low=2)
    budget = _checks.integer("budget, which includes the first runs,", budget, total, MOST_RUNS)
    runs = Runs(model, seed, budget, jobs)
    with ProgressBar(None, progress) as bar:
        while True:
            runs.extend(total, bar)
            found = mean_interval(_checks.finite_array("the results", runs.results), confidence)
            wanted = precision * abs(found.estimate) if relative else precision
            if (reached := found.half_width <= wanted and _varied(runs.results)) or total == budget:
                break
            total = min(budget, total + max(1, total // 10))
    runs.warn()
    if not reached:
        _checks.warn(
            f"the budget of {budget:,} runs is spent, and {_shortfall(found, wanted, total)}"
        )
    return Sequential(found.estimate, found.low, found.high, confidence, total, reached)


def _varied(results: list[float]) -> bool:
    commonest = np.unique(results, return_counts=True)[1].max()
    return bool(len(results) - commonest >= min(10, len(results) / 3))


def _shortfall(found: Interval, wanted: float, runs: int) -> str:
    if found.half_width <= wanted:
        return "nearly all gave the same value; if the event is rare, use proportion_interval"
    if wanted < 1e-9 * found.half_width:
        return "the precision is out of reach; near a mean of 0, ask for an absolute one"
    needed = float(f"{runs * (found.half_width / wanted) ** 2:.2g}")
    return f"the half-width is still {found.half_width:.3g}; about {needed:,.0f} would be needed"
