"""From a sample to an estimate, and to how far it may be off.

>>> from coursekit import estimation
>>> estimation.mean_interval([9, 10, 11])
Interval(estimate=10, low=7.51586, high=12.4841, confidence=0.95)
"""

from coursekit.estimation._batches import batch_means
from coursekit.estimation._coverage import Coverage, coverage
from coursekit.estimation._differences import Difference, all_differences, paired, unpaired
from coursekit.estimation._factorial import factorial_effects
from coursekit.estimation._intervals import (
    Interval,
    Intervals,
    critical_value,
    mean_interval,
    proportion_interval,
    replication_interval,
)
from coursekit.estimation._moments import autocorrelations, running_moments
from coursekit.estimation._outputs import Summary, summarise
from coursekit.estimation._precision import Sequential, until_precise
from coursekit.estimation._quantiles import quantile_interval
from coursekit.estimation._regeneration import Regenerative, regenerative_mean
from coursekit.estimation._replication import ReplicationError, replicate, replication_rng
from coursekit.estimation._selection import Selection, select_best
from coursekit.estimation._steady_state import SteadyState, steady_state_mean, steady_state_quantile
from coursekit.estimation._warmup import Warmup, knee, mser, welch

__all__ = [
    "Coverage",
    "Difference",
    "Interval",
    "Intervals",
    "Regenerative",
    "ReplicationError",
    "Selection",
    "Sequential",
    "SteadyState",
    "Summary",
    "Warmup",
    "all_differences",
    "autocorrelations",
    "batch_means",
    "coverage",
    "critical_value",
    "factorial_effects",
    "knee",
    "mean_interval",
    "mser",
    "paired",
    "proportion_interval",
    "quantile_interval",
    "regenerative_mean",
    "replicate",
    "replication_interval",
    "replication_rng",
    "running_moments",
    "select_best",
    "steady_state_mean",
    "steady_state_quantile",
    "summarise",
    "unpaired",
    "until_precise",
    "welch",
]
