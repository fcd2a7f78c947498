"""From a sample to an estimate, and to how far it may be off.

>>> from coursekit import estimation
>>> estimation.mean_interval([9, 10, 11])
Interval(estimate=10, low=7.51586, high=12.4841, confidence=0.95)
"""

from coursekit.estimation._intervals import Interval, mean_interval, proportion_interval
from coursekit.estimation._moments import autocorrelations, running_moments

__all__ = [
    "Interval",
    "autocorrelations",
    "mean_interval",
    "proportion_interval",
    "running_moments",
]
