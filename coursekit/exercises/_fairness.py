"""Judging a statistical test that a student has written."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coursekit import plots
from coursekit._types import Floats
from coursekit.exercises._exercise import Wrong, as_number, call, fits_law


def pvalue_of(function: Any, *arguments: Any) -> float:
    """Call a test, and return its p-value, whether it gives that alone or a whole outcome."""
    result = call(function, *arguments)
    p = as_number(getattr(result, "pvalue", result), "The p-value")
    if not 0 <= p <= 1:
        raise Wrong(f"{p:g} is not a p-value. Is it the statistic?")
    return p


def require_fair_test(function: Any, size: int, runs: int, flat: bool, advice: str) -> None:
    """Refuse a test that raises too many false alarms on good samples of ``size`` uniforms.

    With ``flat``, refuse one that raises too few as well. That suits only a statistic with many
    possible values.
    """
    rng = np.random.default_rng(1)
    p = np.array([pvalue_of(function, rng.random(size)) for _ in range(runs)])
    edges = np.array([0, 0.01, 0.05, 0.5, 0.95, 1] if flat else [0, 0.05, 1])
    suspect = flat or (p < 0.05).mean() > 0.05
    if suspect and not fits_law(np.histogram(p, edges)[0], np.diff(edges)):
        raise Wrong(
            f"On a good generator your p-values are not uniform: {(p < 0.05).mean():.1%} are below "
            f"0.05, and {(p < 0.5).mean():.0%} below 0.5. {advice}",
            lambda ax: plots.pvalues(p, bins=20, ax=ax),
        )


def catches(function: Any, faulty: Callable[[np.random.Generator], Floats]) -> bool:
    """Tell whether a test rejects at 1% most of twenty samples from a faulty source."""
    rng = np.random.default_rng(2)
    return sum(pvalue_of(function, faulty(rng)) < 0.01 for _ in range(20)) > 10
