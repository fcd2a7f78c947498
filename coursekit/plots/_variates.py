"""How inversion, rejection and the alias method work, in pictures."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from numpy.typing import ArrayLike

from coursekit import _checks, variates
from coursekit._drawing.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, TIGHT, dots
from coursekit._types import Floats
from coursekit.plots import _style
from coursekit.plots._distributions import Curve
from coursekit.plots._style import THEORY
from coursekit.variates import SamplerLike, as_sampler

_MOST_COLUMNS = 20
_MOST_PATHS = 100


def inversion(
    law: SamplerLike,
    u: ArrayLike,
    *,
    span: tuple[float, float] | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot a CDF, and the path of each uniform: across to it, then down.

    Parameters
    ----------
    law : Sampler
        One that has an ``inverse``.
    u : array of float
        The last hundred are drawn, and the very last in red.
    span : pair of float, optional
        The range of x to show.

    Examples
    --------
    >>> inversion(variates.Exponential(0.5), u=[0.2, 0.9])
    """
    levels = _checks.unit_array("u", u)[-_MOST_PATHS:]
    law = as_sampler(law, "law")
    x = law.inverse(levels)
    low, high = law.inverse([0.002, 0.995])
    low, high = span or (low - 0.1 * (high - low or 1), high + 0.1 * (high - low or 1))
    grid, start = np.linspace(low, high, 1200), np.full_like(levels, low)
    paths = np.array([[start, x, x, start * np.nan], [levels, levels, 0 * levels, levels]])
    ax = _style.axes(ax, title)
    ax.plot(*paths.transpose(0, 2, 1).reshape(2, -1), color=BLUE, linewidth=0.8, alpha=0.6)
    ax.plot(*paths[:, :, -1], color=RED, linewidth=1.6)
    ax.plot(x[-1], 0.015, "v", color=RED, clip_on=not low <= x[-1] <= high)
    ax.plot(grid, law.cdf(grid), **THEORY)
    ax.set(xlim=(low, high), ylim=(0, 1.03), xlabel="draw x", ylabel="uniform u, and F(x)")


def rejection(
    x: ArrayLike,
    y: ArrayLike,
    density: Curve,
    envelope: Curve,
    *,
    squeeze: Curve | None = None,
    span: tuple[float, float] = (0, 1),
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot darts under an envelope, coloured by their fate.

    Parameters
    ----------
    x, y : array of float
        The position and the height of each dart.
    density, envelope, squeeze : callable
        Each takes an array. Any part of the density above the envelope is shaded red.
    span : pair of float
        The range of x to show.

    Examples
    --------
    >>> rejection([0.2, 0.7], [1.5, 0.3], density=lambda x: 2 * x, envelope=lambda x: 2)
    """
    x, y = _checks.finite_array("x", x), _checks.finite_array("y", y)
    _checks.same_length(x=x, y=y)
    grid = np.linspace(*span, 600)
    curve, roof = _heights(density, grid), _heights(envelope, grid)
    kept = y < _heights(density, x)
    quick = y < _heights(squeeze, x) if squeeze else np.zeros_like(kept)
    ax = _style.axes(ax, title)
    fates = [(kept & ~quick, BLUE, "kept"), (~kept, ORANGE, "rejected")]
    for chosen, colour, name in [(quick, SKY, "kept by squeeze")] * bool(squeeze) + fates:
        ax.plot(x[chosen], y[chosen], label=name, **dots(len(x) // 4, colour))
    if squeeze:
        ax.plot(grid, _heights(squeeze, grid), color=GREEN, linewidth=1.2)
    if (curve > 1.0001 * roof).any():
        ax.fill_between(
            grid, roof, curve, where=curve > roof, color=RED, label="above the envelope"
        )
    ax.plot(grid, roof, color=GREY, linewidth=1.5)
    ax.plot(grid, curve, **THEORY)
    ax.set(xlim=span, xlabel="proposal x", ylabel="height y", ylim=(0, 1.25 * max(*roof, *curve)))
    ax.legend(loc="upper left", ncols=3, borderaxespad=0.2, markerscale=2, **TIGHT)


def _heights(curve: Curve, x: Floats) -> Floats:
    return np.broadcast_to(np.asarray(curve(x), dtype=float), x.shape)


def alias_table(
    weights: ArrayLike,
    steps: int | None = None,
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw the columns of Walker's table for at most 20 weights. Each piece bears its outcome.

    Parameters
    ----------
    weights : sequence of float
    steps : int, optional
        Stop after this many steps, and outline the piece that moved last.

    Examples
    --------
    >>> alias_table([0.1, 0.4, 0.2, 0.3], steps=1)
    """
    n = _checks.integer("the number of weights", np.size(weights), high=_MOST_COLUMNS)
    done = variates.walker_steps(weights)
    if steps is not None:
        done = done[: _checks.integer("steps", steps, low=0)]
    start = n * variates.Alias(weights).weights
    own = 1 + n * done[-1].surplus if done else start.copy()
    ax = _style.axes(ax, title)
    for step in done:
        own[step.shortest] = step.thresholds[step.shortest]
        outline = steps == len(done) and step is done[-1]
        _piece(ax, step.shortest, own[step.shortest], 1, step.tallest, start.max(), outline)
    for column, height in enumerate(own):
        _piece(ax, column, 0, height, column, start.max())
    ax.axhline(1, **THEORY)
    ax.set(xticks=range(n), xlabel="column", ylabel="n × probability", ylim=(0, 1.08 * start.max()))


def _piece(
    ax: Axes, column: int, low: float, high: float, outcome: int, top: float, outline: bool = False
) -> None:
    colours = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY)
    fill = to_rgba(colours[outcome % len(colours)], alpha=0.6)
    edge = (
        {"edgecolor": "black", "linewidth": 0.9, "zorder": 3} if outline else {"edgecolor": "white"}
    )
    ax.bar(column, high - low, 0.85, low, color=fill, **edge)
    if high - low > 0.05 * top:
        ax.text(column, (low + high) / 2, str(outcome), ha="center", va="center_baseline", zorder=4)
