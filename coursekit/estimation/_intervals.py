"""Confidence intervals from independent observations."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._display import Result


@dataclass(frozen=True, repr=False)
class Interval(Result):
    """An estimate, with limits that hold the true value in a share ``confidence`` of samples.

    Attributes
    ----------
    estimate, low, high, confidence : float
    """

    estimate: float
    low: float
    high: float
    confidence: float

    def _summary(self) -> dict[str, object]:
        # Six digits would show a narrow interval around a large number as a single point.
        width, size = self.high - self.low, abs(self.estimate)
        digits = min(17, 3 + int(math.log10(size / width))) if 0 < 1e4 * width < size else 6
        return {name: f"{value:.{digits}g}" for name, value in super()._summary().items()}


def _upper_level(confidence: float) -> float:
    """Return the level of the quantile that leaves half of the risk above it."""
    if not 0 < _checks.real("confidence", confidence) < 1:
        raise ValueError(f"confidence must lie between 0 and 1, such as 0.95; got {confidence}")
    return (1 + confidence) / 2


def mean_interval(x: ArrayLike, confidence: float = 0.95) -> Interval:
    """Return Student's interval for the mean of independent values.

    It is exact for normal values, and nearly so for a large sample of any law with a variance.

    Examples
    --------
    >>> mean_interval([5.4, 16.6, 0.6, 1.4, 0.6, 7.3], confidence=0.9)
    Interval(estimate=5.31667, low=0.231..., high=10.40..., confidence=0.9)
    """
    from scipy.special import stdtrit  # slow to load

    values, level = _checks.finite_array("x", x), _upper_level(confidence)
    if len(values) < 2:
        raise ValueError("x must hold at least two values, to show how much they vary")
    shifted = values - values[0]  # constant data then has a spread of exactly 0
    mean = float(values[0] + shifted.mean())
    reach = float(stdtrit(len(values) - 1, level) * shifted.std(ddof=1)) / math.sqrt(len(values))
    return Interval(mean, mean - reach, mean + reach, confidence)


def proportion_interval(successes: int, trials: int, confidence: float = 0.95) -> Interval:
    """Return Wilson's interval for a probability, which stays useful with few successes or none.

    It holds every p from which the observed share is at most z standard errors away.

    Examples
    --------
    >>> proportion_interval(successes=0, trials=100)
    Interval(estimate=0, low=0, high=0.0369935, confidence=0.95)
    """
    from scipy.special import ndtri  # slow to load

    trials = _checks.integer("trials", trials, low=1, high=10**18)
    successes = _checks.integer("successes", successes, low=0, high=trials)
    z, share = float(ndtri(_upper_level(confidence))), successes / trials
    centre = (successes + z**2 / 2) / (trials + z**2)
    reach = z * math.sqrt(trials * share * (1 - share) + z**2 / 4) / (trials + z**2)
    low = centre - reach if successes else 0.0
    high = centre + reach if successes < trials else 1.0
    return Interval(share, low, high, confidence)
