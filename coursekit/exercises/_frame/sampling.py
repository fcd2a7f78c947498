"""Judging a sampler by the distribution of what it draws."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots
from coursekit._judging.answers import Wrong, all_numbers
from coursekit._judging.distributions import LEVELS, follows
from coursekit._judging.uniforms import Uniforms
from coursekit._types import Floats
from coursekit.exercises._frame.calls import call_on_each, generator, scaled, spelled
from coursekit.variates import Sampler

# From a piece of advice to the distribution that the mistake gives, or to a test of the values.
Mistakes: TypeAlias = Mapping[str, Sampler | Callable[[Floats], object]]


class ExerciseRng(Uniforms):
    """The ``rng`` for an exercise that must be solved from uniforms alone.

    It begins with the values in ``first``, which lead an answer to a case that chance seldom finds.
    An answer that takes over ``most`` values is refused, with this advice.
    """

    _TASK = "exercise"

    def __init__(
        self, most: int | None = None, advice: str = "", first: Sequence[float] = ()
    ) -> None:
        self.budget = math.inf if most is None else most
        self._source = generator()
        self._waiting = list(reversed(first))
        self._advice = advice

    def _run_out(self) -> NoReturn:
        raise Wrong(self._advice)

    def __repr__(self) -> str:
        return "rng"


def draws(function: Callable[..., object], *arguments: object, count: int) -> Floats:
    """Call an answer ``count`` times, if there is time, and return the number that each gives."""
    return all_numbers(call_on_each(function, itertools.repeat(arguments, scaled(count))))


def require_draws(
    function: Callable[..., object],
    arguments: tuple[object, ...],
    distribution: Sampler,
    mistakes: Mistakes | None = None,
    *,
    count: int,
) -> None:
    """Refuse, with a picture, an answer whose ``count`` results do not have this distribution."""
    x = draws(function, *arguments, count=count)
    if follows(x, distribution):
        return
    x, what = x.clip(-1e100, 1e100), spelled(function, arguments)
    advice = mistake_made(x, mistakes or {}, lambda mistaken: follows(x, mistaken))
    if x.min() == x.max():
        advice = advice if x[0] == 0 else ""  # any other constant fits a mistake only by accident
        raise Wrong(f"{what} gives {x[0]:g} every time, whatever rng gives it. {advice}")
    raise Wrong(
        f"The {len(x):,} results of {what} do not have the right distribution. "
        f"{_clearest_difference(x, distribution)} {advice}",
        picture(x, distribution),
    )


def mistake_made(x: Floats, mistakes: Mistakes, fits: Callable[[Sampler], bool]) -> str:
    """Return the advice for the first mistake that the values fit, if they fit any."""
    fitting = (
        advice for advice, sign in mistakes.items() if (sign(x) if callable(sign) else fits(sign))
    )
    return next(fitting, "")


def _clearest_difference(x: Floats, distribution: Sampler) -> str:
    edges = np.unique(distribution.inverse(LEVELS))
    seen, due = np.sort(x).searchsorted(edges, "right") / len(x), distribution.cdf(edges)
    # On the scale of the arcsine, a share has the same standard error whatever its size.
    i = np.abs(np.arcsin(np.sqrt(seen)) - np.arcsin(np.sqrt(due.clip(0, 1)))).argmax()
    side, yours, ours = (
        ("at most", seen[i], due[i]) if due[i] < 0.5 else ("above", 1 - seen[i], 1 - due[i])
    )
    return (
        f"They range from {x.min():.4g} to {x.max():.4g}. Their mean is {x.mean():.4g}, and the "
        f"true mean is {distribution.mean:.4g}. Also, {100 * yours:.3g}% "
        f"of them are {side} {edges[i]:.6g}, but the true figure is {100 * ours:.3g}%."
    )


def picture(x: Floats, distribution: Sampler) -> Callable[[Axes], None]:
    """Return a function that draws the values beside the distribution that they should have."""
    low, high = distribution.inverse([0.001, 0.995])

    def draw(ax: Axes) -> None:
        if hasattr(distribution, "pmf"):
            plots.masses(x.round(), distribution.pmf, span=(int(low) - 1, int(high) + 1), ax=ax)
        else:
            plots.distribution(x.clip(2 * low - high, 2 * high - low), distribution.cdf, ax=ax)

    return draw
