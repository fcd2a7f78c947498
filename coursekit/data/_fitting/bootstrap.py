"""The parametric bootstrap that tests a fit, and how far its verdict hangs on chance."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from coursekit._types import Floats
from coursekit.data._fitting.families import FITTERS
from coursekit.data._fitting.rounding import Rounding
from coursekit.generators import HasRandom, uniforms
from coursekit.variates import Sampler

# A p-value at or below this level is evidence against a distribution, or against the sample.
LEVEL = 0.01
_MOST_TESTED = 5000
_MOST_WHEN_CLOSE = 1999  # This is a number of resamples.
_RETRIALS = 20


def prepared(values: Floats, rounding: Rounding, source: HasRandom) -> tuple[Floats, Floats]:
    """Return the values spread over their rounding step, and those of them that are tested."""
    x = rounding.spread(values, source)
    if len(x) <= _MOST_TESTED:
        return x, x
    return x, x[np.argpartition(uniforms(source, len(x)), _MOST_TESTED)[:_MOST_TESTED]]


def distance(x: Floats, law: Sampler) -> float:
    """Return Kolmogorov and Smirnov's distance."""
    gaps = law.cdf(np.sort(x)) - (np.arange(len(x)) + 0.5) / len(x)
    return float(np.abs(gaps).max() + 0.5 / len(x))


class BootstrapTest:
    """One family, fitted to ``x`` and tested on ``tested``.

    A ValueError or a RuntimeError means that it would need parameters beyond all reason.
    """

    def __init__(self, name: str, x: Floats, tested: Floats, rounding: Rounding) -> None:
        self.name, self._rounding, self._size = name, rounding, len(tested)
        self.law, family, arguments = FITTERS[name](x)
        self.aic = 2 * (len(arguments) - 1) - 2 * float(family.logpdf(x, *arguments).sum())
        self._null = self.law if tested is x else FITTERS[name](tested)[0]
        self.observed = distance(tested, self._null)
        self.resampled: list[float] = []  # the distance of each new sample from its own fit

    def resample(self, count: int, source: HasRandom) -> None:
        """Draw bootstrap samples from the fit, rounded like the real one, and fit each afresh."""
        # A table of F⁻¹ is much quicker than the gamma distribution's own inverse, and as good for
        # this.
        draw = _tabulated(self._null) if self.name == "gamma" else self._null.inverse
        for _ in range(count):
            again = self._rounding.spread(draw(uniforms(source, self._size)), source)
            self.resampled.append(distance(again, FITTERS[self.name](again)[0]))

    @property
    def pvalue(self) -> float:
        """The share of samples, the real one included, that are at least as far as it is."""
        return (self._farther(self.observed) + 1) / (len(self.resampled) + 1)

    def _farther(self, observed: float) -> int:
        return int((np.array(self.resampled) >= observed).sum())

    def verdicts(self, observed: float) -> set[bool]:
        """Return whether this distance passes: both answers, if other resamples could differ."""
        if observed > 1.25 * max(self.resampled):  # The p-value is then at most about 1e-4.
            return {False}
        farther, due = self._farther(observed), LEVEL * (len(self.resampled) + 1)
        return {farther + 1 > due + errors * math.sqrt(due) for errors in (-3, 4)}


def _tabulated(law: Sampler) -> Callable[[Floats], Floats]:
    from scipy.special import expit, logit  # slow to load

    grid = np.linspace(-16, 16, 3001)
    logs = np.log(law.inverse(expit(grid)).clip(1e-300))
    return lambda u: np.exp(np.interp(logit(u), grid, logs))


def settle(ranked: Sequence[BootstrapTest], source: HasRandom) -> None:
    """Draw more resamples wherever a p-value near the level decides which fit is the best."""
    for trial in ranked:
        while len(trial.verdicts(trial.observed)) > 1 and len(trial.resampled) < _MOST_WHEN_CLOSE:
            trial.resample(min(600, _MOST_WHEN_CLOSE - len(trial.resampled)), source)
        if trial.pvalue > LEVEL:
            return


def rivals(
    ranked: Sequence[BootstrapTest], values: Floats, rounding: Rounding, source: HasRandom
) -> set[str]:
    """Return the distributions that other random numbers could make the best.

    They decide the resamples, the spreading of rounded values, and which values of many are tested.
    """
    hopeful = {t.name: t for t in ranked if t.observed < 2 * max(t.resampled)}
    found = _winners(ranked, hopeful)
    if hopeful and (rounding.step or len(values) > _MOST_TESTED):
        for _ in range(_RETRIALS):
            x, tested = prepared(values, rounding, source)
            again = [BootstrapTest(name, x, tested, rounding) for name in hopeful]
            found |= _winners(sorted(again, key=lambda trial: trial.aic), hopeful)
    return found


def _winners(ranked: Sequence[BootstrapTest], judges: dict[str, BootstrapTest]) -> set[str]:
    found = set()
    for trial in (trial for trial in ranked if trial.name in judges):
        verdicts = judges[trial.name].verdicts(trial.observed)
        found |= {trial.name} if True in verdicts else set()
        if False not in verdicts:
            return found
    return found | {"empirical"}
