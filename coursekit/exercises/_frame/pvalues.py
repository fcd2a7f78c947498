"""Judging a statistical test that a student has written."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from coursekit import plots
from coursekit._judging.answers import Wrong, as_number
from coursekit._judging.counts import plausible, too_many
from coursekit._types import Floats
from coursekit.exercises._frame.calls import call_on_each

_LEVELS = np.array([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99])


def as_pvalue(result: object) -> float:
    """Return a test's p-value, whether it gave that alone or a whole outcome."""
    p = as_number(getattr(result, "pvalue", result), "The p-value")
    if not 0 <= p <= 1:
        raise Wrong(
            f"{p:g} is not a p-value. Is it the statistic, or is an absolute value missing?"
        )
    return p


def pvalues_of(function: Callable[..., object], cases: Iterable[tuple[object, ...]]) -> Floats:
    """Run a test on each tuple of arguments."""
    return np.array([as_pvalue(result) for result in call_on_each(function, cases)])


def are_flat(p: Floats, slack: float, may_be_cautious: bool = False) -> bool:
    """Tell whether p-values could be uniform. A cautious test need only have few small ones.

    A right test still rests on an approximation, or on a count. So the share below a level α may be
    off by ``slack`` at α = 1/2, and by less towards the ends, in proportion to √(α(1 − α)).
    """
    below, margin = (p[:, None] < _LEVELS).sum(0), 2 * slack * np.sqrt(_LEVELS * (1 - _LEVELS))
    if may_be_cautious:
        return not too_many(below[:2], len(p), (_LEVELS + margin)[:2])
    return plausible(below, len(p), _LEVELS, margin)


def not_flat(p: Floats, advice: str = "") -> Wrong:
    """Return the refusal of a test whose p-values, on good samples, are not as they should be."""
    return Wrong(
        f"On {len(p):,} good samples your p-values are not uniform: {(p < 0.05).mean():.1%} are "
        f"below 0.05, and {(p < 0.5).mean():.1%} below 0.5. {advice}",
        lambda ax: plots.pvalues(p, bins=20, ax=ax),
    )


def catches(function: Callable[..., object], faulty: Iterable[Floats]) -> bool:
    """Tell whether a test rejects at 1% most of the samples from a faulty source."""
    return bool(np.median(pvalues_of(function, zip(faulty))) < 0.01)
