"""Explorers of evenly spread points: what they look like, and how fast their error falls."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from coursekit import montecarlo
from coursekit._drawing.style import BLUE, GREEN, GREY, ORANGE, dots, plain_log
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import counted, decimals, significant
from coursekit.variates import Normal

_PRIMES = {16: 17, 64: 61, 256: 257, 1024: 1021, 4096: 4093}  # a lattice's nearest size
_KINDS = [*montecarlo.POINT_SETS, "halton"]
_RACERS = {
    "random": (GREY, "o"),
    "latin": (ORANGE, "s"),
    "lattice": (GREEN, "^"),
    "sobol": (BLUE, "D"),
}
_REPEATS = 12


def point_sets(
    left: str = "random", right: str = "sobol", size: int = 256, first: int = 1, seed: int = 1
) -> Explorer:
    """Show two point sets side by side, in two successive coordinates, from ``first`` on.

    Examples
    --------
    >>> point_sets().message
    'Ideally, each of the 64 squares has 4 points. The squares have ... exactly 4 on the right.'
    """
    controls = {
        "left": Choice("left", _KINDS, left),
        "right": Choice("right", _KINDS, right),
        "size": Scale("points", list(_PRIMES), size),
        "first": Slider("first coordinate", 1, 30, first),
        "seed": Seed(seed),
    }
    return Explorer(_draw_point_sets, controls, panels=2, height=3.8)


def _true_size(kind: str, size: int) -> int:
    return _PRIMES[size] if kind == "lattice" else size


def _points(kind: str, dim: int, size: int, rng: np.random.Generator) -> Floats:
    if kind == "halton":
        from scipy.stats import qmc  # slow to load

        return (qmc.Halton(dim, scramble=False).random(size) + rng.random(dim)) % 1
    return montecarlo.point_set(kind, dim, _true_size(kind, size), rng)


def _draw_point_sets(
    left_axes: Axes, right_axes: Axes, left: str, right: str, size: int, first: int, seed: int
) -> str:
    rng, side, counts = np.random.default_rng(seed), min(8, math.isqrt(size)), []
    for ax, kind in [(left_axes, left), (right_axes, right)]:
        if kind == "stratified" and first > 1:
            raise ValueError("so few points can stratify only two coordinates: set the first to 1")
        x, y = _points(kind, first + 1, size, rng)[:, -2:].T
        lines = np.arange(side + 1) / side
        ax.hlines(lines, 0, 1, color="0.85", linewidth=0.6)
        ax.vlines(lines, 0, 1, color="0.85", linewidth=0.6)
        ax.plot(x, y, **dots(len(x)))
        ax.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", title=f"{kind}: {len(x):,} points")
        ax.set(xlabel=f"coordinate {first}", ylabel=f"coordinate {first + 1}")
        held = np.histogram2d(x, y, bins=[lines, lines])[0]
        fewest, most = int(held.min()), int(held.max())
        counts.append(f"exactly {most}" if fewest == most else f"{fewest} to {most}")
    each = counted(size // side**2, "point")
    caption = (
        f"Ideally, each of the {side**2} squares has {each}. The squares have {counts[0]} on the "
        f"left, and {counts[1]} on the right."
    )
    if "lattice" in (left, right):
        caption += (
            f" The size of a lattice must be a prime, so it has {_PRIMES[size]:,} points, or "
            f"{_PRIMES[size] / side**2:.2f} per square."
        )
    return caption


def _smooth(u: Floats) -> Floats:
    return (u + 0.5).prod(axis=1)


def _fading(u: Floats) -> Floats:
    return (1 + (u - 0.5) / np.arange(1, u.shape[1] + 1) ** 2).prod(axis=1)


def _additive(u: Floats) -> Floats:
    return 3 * (u**2).mean(axis=1)


def _jump(u: Floats) -> Floats:
    """Give 4 where a sum of normal values is in its top quarter."""
    normal = Normal()
    return 4.0 * (normal.inverse(u).sum(axis=1) > normal.inverse(0.75) * math.sqrt(u.shape[1]))


# The integral of each is 1.
_INTEGRANDS = {
    "a smooth product": _smooth,
    "later inputs matter less": _fading,
    "a sum of separate terms": _additive,
    "a jump": _jump,
}


def error_rates(integrand: str = "a smooth product", dim: int = 2, seed: int = 1) -> Explorer:
    """Measure the error of four kinds of points against their number, over twelve repeats.

    Examples
    --------
    >>> error_rates().message
    "The slopes are: random -0..., latin -0..., lattice -..., sobol -1.... With 4,096 ..."
    """
    controls = {
        "integrand": Choice("function", list(_INTEGRANDS), integrand),
        "dim": Scale("dimension", [2, 3, 5, 10, 20, 30], dim),
        "seed": Seed(seed),
    }
    return Explorer(_draw_error_rates, controls)


def _draw_error_rates(ax: Axes, integrand: str, dim: int, seed: int) -> str:
    rng, sizes, function = np.random.default_rng(seed), list(_PRIMES), _INTEGRANDS[integrand]

    def error(kind: str, size: int) -> float:
        means = [function(_points(kind, dim, size, rng)).mean() for _ in range(_REPEATS)]
        return math.dist(means, [1] * _REPEATS) / math.sqrt(_REPEATS)

    errors = {kind: [error(kind, size) for size in sizes] for kind in _RACERS}
    slopes = {}
    for kind, (colour, marker) in _RACERS.items():
        points = [_true_size(kind, size) for size in sizes]
        ax.plot(points, errors[kind], marker=marker, color=colour, label=kind)
        slopes[kind] = np.polyfit(np.log(points), np.log(errors[kind]), 1)[0]
    ax.set(xscale="log", yscale="log")
    ax.set(
        xlabel="number of points", ylabel="root mean square error", ylim=(1e-8, 3), xlim=(10, 6000)
    )
    plain_log(ax.xaxis)
    plain_log(ax.yaxis)
    ax.legend(loc="lower left")
    listed = ", ".join(f"{kind} {decimals(slope, 1)}" for kind, slope in slopes.items())
    gain = errors["random"][-1] / errors["sobol"][-1]
    return (
        f"The slopes are: {listed}. With 4,096 points, the error of random points is "
        f"{significant(gain, 2)} times that of Sobol's."
    )
