"""Explorers of the envelope and the squeeze."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, variates
from coursekit._drawing.style import BLUE, GREY, plain_log
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import percent


def _hump(x: Floats) -> Floats:
    return 20 * x * (1 - x) ** 3


_TARGETS: dict[str, Callable[[Floats], Floats]] = {
    "Beta(2, 4)": _hump,
    "logarithmic": lambda x: 2 * np.log1p(x) / ((1 + x) * math.log(2) ** 2),
    "two peaks": lambda x: 8 / 3 * np.sin(2 * np.pi * x) ** 4,
}
_BOX = 2.11  # just above the peak of the hump


def envelope(
    target: str = "Beta(2, 4)", c: float = 3.0, tilt: float = 0.0, darts: int = 3000, seed: int = 1
) -> Explorer:
    """Raise, lower and tilt an envelope, and see which darts are kept.

    The proposal's density is proportional to exp(-tilt × x) on [0, 1]. A tilt of 0 gives a box.

    Examples
    --------
    >>> envelope(c=1.5).message
    'The envelope is too low: with this tilt, c must be at least 2.11. ...'
    """
    controls = {
        "target": Choice("density", list(_TARGETS), target),
        "darts": Scale("darts", [30, 300, 3000, 30_000], darts),
        "c": Slider("constant c", 0.5, 5, c, step=0.01),
        "tilt": Slider("tilt", -3, 5, tilt, step=0.25),
        "seed": Seed(seed),
    }
    presets = {
        "the tightest box": {"target": "Beta(2, 4)", "c": _BOX, "tilt": 0},
        "too low": {"target": "Beta(2, 4)", "c": 1.4, "tilt": 0, "darts": 30_000},
    }
    return Explorer(_draw_envelope, controls, panels=2, presets=presets)


def _draw_envelope(
    left: Axes, right: Axes, target: str, c: float, tilt: float, darts: int, seed: int
) -> str:
    slope = tilt if abs(tilt) > 1e-9 else 1e-9  # the formulas below divide by it

    def roof(x: Floats) -> Floats:
        return c * slope * np.exp(-slope * x) / -math.expm1(-slope)

    density, (u, v) = _TARGETS[target], np.random.default_rng(seed).random((darts, 2)).T
    x = -np.log1p(u * math.expm1(-slope)) / slope
    y = v * roof(x)
    kept = x[y < density(x)]
    plots.rejection(x[:5000], y[:5000], density, roof, title=f"{darts:,} darts", ax=left)
    if len(kept):
        plots.density(kept, density, span=(0, 1), xlabel="x", title=f"{len(kept):,} kept", ax=right)

    grid = np.linspace(0, 1, 2001)
    needed = c * (density(grid) / roof(grid)).max()
    share = percent(len(kept) / darts, 1)
    least = math.ceil(100 * needed) / 100
    if needed > c:
        return (
            f"The envelope is too low: with this tilt, c must be at least {least:.2f}. {share} of "
            "the darts are kept, but they have the wrong distribution."
        )
    return (
        f"{share} of the darts are kept, and theory gives 1/c = {1 / c:.1%}. With this tilt, the "
        f"smallest valid c is {least:.2f}."
    )


def squeeze(steps: int = 4, darts: int = 3000, seed: int = 1) -> Explorer:
    """Put a staircase under the density, and count the evaluations that it saves.

    Examples
    --------
    >>> squeeze(steps=1).message
    'A draw needs 2.08 evaluations of f with the squeeze, and 2.08 without it. ...'
    """
    controls = {
        "steps": Scale("steps", [1, 2, 3, 4, 6, 8, 12, 16, 32, 64], steps),
        "darts": Scale("darts", [300, 1000, 3000, 10_000], darts),
        "seed": Seed(seed),
    }
    return Explorer(_draw_squeeze, controls, panels=2)


def _stairs(steps: int) -> Floats:
    """Return the lowest value of the hump over each step: it has one peak, so that is at an end."""
    ends = _hump(np.linspace(0, 1, steps + 1))
    return np.minimum(ends[:-1], ends[1:])


def _draw_squeeze(left: Axes, right: Axes, steps: int, darts: int, seed: int) -> str:
    heights = _stairs(steps)

    def floor(x: Floats) -> Floats:
        return heights[np.minimum((steps * x).astype(int), steps - 1)]

    x, v = np.random.default_rng(seed).random((darts, 2)).T
    title = f"the squeeze has {heights.mean():.0%} of the area under f"
    plots.rejection(x, _BOX * v, _hump, lambda _: _BOX, squeeze=floor, title=title, ax=left)
    sampler = variates.Rejection(_hump, variates.Uniform(), _BOX, squeeze=floor)
    cost = sampler.cost(round(darts / _BOX), seed)

    counts = range(1, 65)
    right.semilogx(
        counts, [_BOX - _stairs(k).mean() for k in counts], label="exact", **plots.THEORY
    )
    right.plot(steps, cost.evaluations, "o", color=BLUE, label="counted")
    right.axhline(_BOX - 1, color=GREY, label="limit: c − 1 rejected darts")
    right.set(xlabel="steps of the staircase", ylabel="evaluations of f per draw", ylim=(0, 2.5))
    right.legend(loc="lower left")
    plain_log(right.xaxis)
    right.set_xticks([1, 2, 4, 8, 16, 32, 64])
    # With no squeeze, each of the same darts would take one evaluation and one comparison. To
    # compare the count with its expected value would make sampling error look like a saving.
    plain = cost.uniforms / 2
    return (
        f"A draw needs {cost.evaluations:.2f} evaluations of f with the squeeze, and {plain:.2f} "
        f"without it. It needs {cost.comparisons:.2f} comparisons with the squeeze, and "
        f"{plain:.2f} without it. The number of uniforms is the same."
    )
