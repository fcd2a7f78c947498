"""Explorers of a rare overflow, in M/M/1 at a load of one half."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from coursekit import estimation, plots, processes
from coursekit._drawing.style import BLUE, GREY, ORANGE, RED, plain_log
from coursekit._types import Floats
from coursekit.explore._frame import Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import significant

_UP = 1 / 3  # the true chance that the next event is an arrival
_TOP = 13
_REPEATS = 20


def splitting(spacing: int = 2, copies: int = 30, seed: int = 1) -> Explorer:
    """Follow trajectories from 1 up to 13, with fresh copies at each level on the way.

    Examples
    --------
    >>> splitting(spacing=12).message
    'None of the 30 trajectories got from 1 to 13, so the estimate is 0. The true value is ...'
    """
    controls = {
        "spacing": Scale("level spacing", [1, 2, 3, 4, 6, 12], spacing),
        "copies": Scale("trajectories", [3, 10, 30, 100, 300], copies),
        "seed": Seed(seed),
    }
    return Explorer(_draw_splitting, controls, panels=2)


def _draw_splitting(left: Axes, right: Axes, spacing: int, copies: int, seed: int) -> str:
    rng, levels = np.random.default_rng(seed), np.arange(1, _TOP + 1, spacing)
    times, shares = np.zeros(1), [1.0]
    fell: list[Floats] = []
    rose: list[Floats] = []
    for level in levels[1:].tolist():
        arrivals = []
        for began in rng.choice(times, copies):
            path = processes.ruin_path(level - spacing, level, _UP, rng)
            line = np.column_stack([began + np.arange(len(path)), path])
            (rose if path[-1] else fell).append(line)
            if path[-1]:
                arrivals.append(line[-1, 0])
        times = np.array(arrivals)
        shares.append(len(times) / copies)
        if not arrivals:
            break
    left.add_collection(LineCollection(fell, color=GREY, linewidth=0.6, alpha=0.35))
    left.add_collection(LineCollection(rose, color=BLUE, linewidth=1))
    end = max(20, *(line[-1, 0] for line in rose or fell)) * 1.2
    left.hlines(levels[1:], 0, end, color=ORANGE, linewidth=0.8)
    left.set(xlim=(0, end), ylim=(0, _TOP + 0.5), xlabel="events", ylabel="packets present")
    left.set_title("blue: reached the next level")

    products, every = np.cumprod(shares), np.arange(1, _TOP + 1)
    alive = products[products > 0]
    right.semilogy(every, 1 / (2.0**every - 1), label="exact", **plots.THEORY)
    right.semilogy(levels[: len(alive)], alive, "o", color=BLUE, label="estimate")
    right.set(xlabel="level", ylabel="probability of reaching the level", ylim=(1e-5, 2))
    plain_log(right.yaxis)
    right.legend(loc="upper right")
    exact, last = f"The true value is {1 / (2**_TOP - 1):.3g}.", levels[len(shares) - 1]
    if not products[-1]:
        return (
            f"None of the {copies} trajectories got from {last - spacing} to {last}, so the "
            f"estimate is 0. {exact}"
        )
    # Rounded factors would not multiply to the estimate, so they are written as fractions.
    factors = " × ".join(f"{round(share * copies)}/{copies}" for share in shares[1:])
    return f"The estimate is {factors} = {products[-1]:.3g}. {exact}"


def tilt(up: float = 0.55, level: int = 30, seed: int = 1) -> Explorer:
    """Estimate an overflow twenty times, with a chosen probability of a step up, from 500 walks.

    Examples
    --------
    >>> tilt(up=0.85).message
    '... of 20 intervals contain the true value, 9.31e-10. The variance is infinite.'
    """
    controls = {
        "up": Slider("probability up, q", 0.45, 0.95, up, step=0.01),
        "level": Scale("level", [5, 10, 20, 30, 50], level),
        "seed": Seed(seed),
    }
    return Explorer(_draw_tilt, controls, panels=2)


def _relative_error(up: float, level: int) -> float:
    """Return the standard deviation of one weighted walk, over its mean; see problem 26.B."""
    before, now = 0.0, 1.0
    for _ in range(level - 1):
        before, now = now, (now - (1 - _UP) ** 2 / (1 - up) * before) / (_UP**2 / up)
        if now <= 0:
            return math.inf
    return math.sqrt((2**level - 1) ** 2 / now - 1)


@lru_cache(maxsize=8)
def _error_curve(level: int) -> tuple[Floats, Floats]:
    grid = np.linspace(0.45, 0.95, 501)
    return grid, np.array([_relative_error(up, level) for up in grid.tolist()])


def _draw_tilt(left: Axes, right: Axes, up: float, level: int, seed: int) -> str:
    (grid, curve), error = _error_curve(level), _relative_error(up, level)
    left.semilogy(grid, np.minimum(curve, 1e9), **plots.THEORY)
    plain_log(left.yaxis)
    if np.isinf(curve[-1]):
        edge = grid[np.isfinite(curve)][-1]
        left.axvspan(edge, 0.95, color=RED, alpha=0.15, linewidth=0)
        left.text(0.945, 0.7, "infinite", ha="right")
    left.axvline(up, color=ORANGE)
    left.set(
        xlabel="probability of a step up, q",
        ylabel="relative error",
        title="exact error of one walk",
    )
    left.set(xlim=(0.45, 0.955), ylim=(0.5, 300))

    exact = 1 / (2**level - 1)
    weights = _weights(up, level, 500 * _REPEATS, np.random.default_rng(seed))
    ratios = [estimation.mean_interval(walks / exact) for walks in np.split(weights, _REPEATS)]
    held = sum(1 in ratio for ratio in ratios)
    plots.intervals(ratios, 1, ax=right)
    right.set(ylabel="estimate ÷ true value", ylim=(-0.05, 2.8))
    needs = "The variance is infinite."
    if error < math.inf:
        needs = f"An interval of ±2% needs {significant((1.96 * error / 0.02) ** 2, 2)} walks."
    verb = "contains" if held == 1 else "contain"
    return f"{held} of {_REPEATS} intervals {verb} the true value, {exact:.3g}. {needs}"


def _weights(up: float, level: int, size: int, rng: np.random.Generator) -> Floats:
    """Walk all the repeats at once: a call of `overflow` for each is too slow for a slider."""
    heights, falls, going = np.ones(size, int), np.zeros(size), np.arange(size)
    while len(going):
        rises = rng.random(len(going)) < up
        heights[going] += 2 * rises - 1
        falls[going] += ~rises
        going = going[heights[going] % level > 0]
    logs = (falls + level - 1) * math.log(_UP / up) + falls * math.log((1 - _UP) / (1 - up))
    return np.exp(np.where(heights == level, logs, -np.inf))
