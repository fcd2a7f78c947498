"""A planned experiment: every combination of two levels of each factor."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from coursekit import _checks
from coursekit.estimation._intervals import Intervals, mean_interval
from coursekit.estimation._replication import SeedOrGenerator, replicate
from coursekit.generators import Rng

_MOST_FACTORS = 8


def factorial_effects(
    model: Callable[..., float],
    factors: Mapping[str, Sequence[object]],
    n: int,
    seed: SeedOrGenerator,
    confidence: float = 0.95,
    jobs: int = 1,
) -> Intervals:
    """Return the effect of each factor, and of each interaction, from a two-level design.

    An effect is the mean result where the product of the factors' signs is +, less the mean where
    it is -. Within a replication, all the combinations get the same random numbers.

    Parameters
    ----------
    model : callable
        Called as ``model(rng=rng, **levels)``; returns a number.
    factors : dict
        From each of at most 8 keywords of the model to its two levels, "-" and then "+".
    n, seed, jobs
        As for `replicate`. Each of the n replications runs every combination.
    confidence : float
        Of each interval by itself.

    Examples
    --------
    >>> def model(a, b, rng):
    ...     return a * b + rng.normal()
    >>> effects = factorial_effects(model, {"a": (0, 2), "b": (1, 5)}, n=5, seed=1)
    >>> {name: round(effect.estimate, 6) for name, effect in effects.items()}
    {'a': 6.0, 'b': 4.0, 'a × b': 4.0}
    """
    if not isinstance(factors, Mapping) or not all(
        _checks.is_sequence(levels) and len(levels) == 2 for levels in factors.values()
    ):
        raise TypeError(
            "factors must give two levels for each name, as in {'servers': (1, 2)}; got "
            f"{_checks.shown(factors)}"
        )
    count = _checks.integer("the number of factors", len(factors), low=1, high=_MOST_FACTORS)
    n, confidence = _checks.integer("n", n, low=2), _checks.confidence_level(confidence)
    names = list(factors)
    settings = [dict(zip(names, row, strict=True)) for row in itertools.product(*factors.values())]
    signs = np.array(list(itertools.product([-1, 1], repeat=count)))

    def every_setting(rng: Rng) -> list[float]:
        results = (model(rng=copy.deepcopy(rng), **levels) for levels in settings)
        return [_checks.real("the model's result", result) for result in results]

    table, effects = replicate(every_setting, n, seed, jobs), Intervals()
    for size in range(1, count + 1):
        for group in itertools.combinations(range(count), size):
            contrast = table @ signs[:, group].prod(axis=1) / (len(settings) / 2)
            contrast[np.abs(contrast) < 1e-13 * np.abs(table).max(axis=1)] = 0  # only rounding
            effects[" × ".join(names[i] for i in group)] = mean_interval(contrast, confidence)
    return effects
