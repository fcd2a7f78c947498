"""Judging a function that turns one uniform into a draw, on evenly spread uniforms.

With no chance in them, these show a small error that a random sample would hide.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit._judging.answers import Wrong, all_numbers
from coursekit._types import Floats
from coursekit.exercises._frame.calls import call_on_each, scaled, spelled
from coursekit.exercises._frame.sampling import Mistakes, mistake_made, picture
from coursekit.variates import Sampler

_POINTS = 20_000


def transformed(function: Callable[..., object], *arguments: object) -> tuple[Floats, Floats]:
    """Return evenly spread uniforms, and what an answer makes of each as its last argument."""
    count = scaled(_POINTS)
    u = (np.arange(count) + 0.5) / count
    u[[0, -1]] = 0.5 / _POINTS, 1 - 0.5 / _POINTS  # however few there are, they reach the tails
    return u, all_numbers(call_on_each(function, ((*arguments, each) for each in u.tolist())))


def _misplaced(u: Floats, x: Floats, distribution: Sampler) -> Floats:
    """Tell, for each rank, whether the value of that rank is too far from its quantile."""
    steps = np.diff(x)
    margin = 2e-3 * np.sqrt(u * (1 - u))  # which lets 0.333 stand for a third
    if (steps > 0).any() and (steps < 0).any():
        margin += 5 / len(u)  # each piece of a function that jumps about may gain or lose a point
    low, high = (distribution.inverse(np.clip(u + side * margin, 0, 1)) for side in (-1, 1))
    ordered = np.sort(x)
    not_whole = ordered % 1 != 0 if hasattr(distribution, "pmf") else False
    return (ordered < low - 1e-9) | (ordered > high + 1e-9) | not_whole


def require_inverse(
    function: Callable[..., object],
    arguments: tuple[object, ...],
    distribution: Sampler,
    mistakes: Mistakes | None = None,
) -> None:
    """Refuse a function of these arguments and a uniform that does not give this distribution."""
    u, x = transformed(function, *arguments)
    if not (wrong := np.flatnonzero(_misplaced(u, x, distribution))).size:
        return
    x = x.clip(-1e100, 1e100)
    advice = mistake_made(x, mistakes or {}, lambda other: not _misplaced(u, x, other).any())
    rank = wrong[np.abs(u[wrong] - 0.5).argmin()]  # the most ordinary of them
    where = np.argsort(x if x[0] <= x[-1] else x[::-1], kind="stable")[rank]
    where = where if x[0] <= x[-1] else len(x) - 1 - where
    raise Wrong(
        f"The distribution is not right. {spelled(function, (*arguments, round(u[where], 6)))} "
        f"gives {x[where]:.5g}, and {100 * u[rank]:.4g}% of your results are at most this value. "
        f"The right quantile for that percentage is {distribution.inverse(u[rank]):.5g}. {advice}",
        picture(x, distribution),
    )
