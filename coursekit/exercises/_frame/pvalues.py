"""Judging a statistical test that a student has written."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit import plots
from coursekit._types import Floats
from coursekit.exercises._frame.answers import as_number, call
from coursekit.exercises._frame.exercise import Wrong
from coursekit.exercises._frame.sampling import fits_law


def pvalue_of(function: Callable[..., object], *arguments: object) -> float:
    """Call a test, and return its p-value, whether it gives that alone or a whole outcome."""
    result = call(function, *arguments)
    p = as_number(getattr(result, "pvalue", result), "The p-value")
    if not 0 <= p <= 1:
        raise Wrong(
            f"{p:g} is not a p-value. Is it the statistic, or is an absolute value missing?"
        )
    return p


def require_fair_test(
    function: Callable[..., object], size: int, runs: int, flat: bool, advice: str
) -> None:
    """Refuse a test that raises too many false alarms on good samples of ``size`` uniforms.

    With ``flat``, refuse one that raises too few as well. That suits only a statistic with many
    possible values.
    """
    rng = np.random.default_rng(1)
    p = np.array([pvalue_of(function, rng.random(size)) for _ in range(runs)])
    if flat:
        edges = np.array([0, 0.01, 0.05, 0.5, 0.95, 1])
        fair = fits_law(np.histogram(p, edges)[0], np.diff(edges))
    else:
        # At 0.6 too, which catches a share returned in place of its p-value.
        alarms = {level: int((p < level).sum()) for level in (0.05, 0.6)}
        fair = all(
            count <= level * runs or fits_law([count, runs - count], [level, 1 - level])
            for level, count in alarms.items()
        )
    if not fair:
        raise Wrong(
            f"On a good generator your p-values are not uniform: {(p < 0.05).mean():.1%} are below "
            f"0.05, and {(p < 0.5).mean():.0%} below 0.5. {advice}",
            lambda ax: plots.pvalues(p, bins=20, ax=ax),
        )


def catches(
    function: Callable[..., object], faulty: Callable[[np.random.Generator], Floats]
) -> bool:
    """Tell whether a test rejects at 1% most of twenty samples from a faulty source."""
    rng = np.random.default_rng(2)
    return sum(pvalue_of(function, faulty(rng)) < 0.01 for _ in range(20)) > 10
