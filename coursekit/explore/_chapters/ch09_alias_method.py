"""Explorers of the alias method."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, variates
from coursekit._drawing.style import BLUE, plain_log
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Numbers, Scale, Slider
from coursekit.explore._frame.wording import counted, probability, significant

_MOST_WEIGHTS = 10


def levelling(weights: Sequence[float] = (0.1, 0.2, 0.44, 0.26), step: int = 0) -> Explorer:
    """Follow Walker's construction one step at a time, for weights that you type.

    Examples
    --------
    >>> levelling(step=1).message
    'Step 1 of 3: column 0 takes a piece of height 0.6 from column 2. Column 0 has the threshold
    0.4 and the alias 2.'
    """
    controls = {
        "weights": Numbers("weights", weights, most=_MOST_WEIGHTS),
        "step": Slider("step", 0, _MOST_WEIGHTS - 1, step, play=True),
    }
    presets = {
        "10 10 1 1": {"weights": [10, 10, 1, 1], "step": 0},
        "one large weight": {"weights": [1, 1, 20, 1, 1], "step": 0},
        "with a zero": {"weights": [3, 0, 5, 1, 7, 2, 4], "step": 0},
    }
    return Explorer(_draw_levelling, controls, presets=presets)


def _draw_levelling(ax: Axes, weights: tuple[float, ...], step: int) -> str:
    steps, n = variates.walker_steps(weights), len(weights)
    title = f"after step {step}" if step else "before the first step"
    if step > len(steps):
        step, title = _MOST_WEIGHTS, "the finished table"
    plots.alias_table(weights, step, title=title, ax=ax)
    if 0 < step <= len(steps):
        last = steps[step - 1]
        _label_thin_piece(ax, last.shortest, n * last.moved, last.tallest)
        caption = (
            f"Step {step} of {len(steps)}: column {last.shortest} takes a piece of height "
            f"{_height(n * last.moved)} from column {last.tallest}. Column {last.shortest} has the "
            f"threshold {_height(last.thresholds[last.shortest])} and the alias {last.tallest}."
        )
        return f"{caption} Every column now has height 1." if step == len(steps) else caption
    if step == 0 and steps:
        return "Which column is the shortest, and which is the tallest?"
    table = variates.Alias(weights, method="walker")
    thresholds = ", ".join(map(_height, table.thresholds))
    return (
        f"The table is finished, after {counted(len(steps), 'step')}. The thresholds are "
        f"[{thresholds}], and the aliases are {table.aliases.tolist()}."
    )


def _label_thin_piece(ax: Axes, column: int, height: float, outcome: int) -> None:
    """Point to the upper piece of a column, if the piece is too thin to contain its own label."""
    top = ax.get_ylim()[1]
    if height > 0.047 * top:
        return
    has_room_above = top > 1.3
    ax.annotate(
        f"outcome {outcome}",
        (column, 1 - height / 2),
        (0, 22 if has_room_above else -28),
        textcoords="offset points",
        ha="center",
        arrowprops={"arrowstyle": "->"},
    )


def _height(value: float) -> str:
    """Write a part of a column to three digits, or more if it would wrongly show as all of it."""
    return probability(value, 3) if 0.999 < value < 1 else significant(value)


def lookup_cost(outcomes: int = 1000, skew: float = 1.0, order: str = "shuffled") -> Explorer:
    """Count comparisons against the number of outcomes, for four searches and the alias method.

    The weight of the k-th likeliest outcome is 1/k^skew.

    Examples
    --------
    >>> lookup_cost(skew=0).message
    'With 1,000 outcomes, the mean comparisons per draw are: sequential 500, sorted 500, ...'
    """
    controls = {
        "outcomes": Scale("outcomes", [10, 100, 1000, 10_000], outcomes),
        "skew": Slider("skew", 0, 3, skew, step=0.25),
        "order": Choice("order", ["shuffled", "likeliest first", "likeliest last"], order),
    }
    return Explorer(_draw_lookup_cost, controls, panels=2)


def _weights(n: int, skew: float, order: str) -> Floats:
    weights = np.arange(1.0, n + 1) ** -skew
    weights /= weights.sum()
    if order == "shuffled":
        return np.random.default_rng(1).permutation(weights)
    return weights if order == "likeliest first" else weights[::-1]


def _sequential_cost(weights: Floats) -> float:
    """Count k comparisons for the k-th outcome, except that the last needs no test of its own."""
    n = len(weights)
    return float(weights @ np.minimum(np.arange(1, n + 1), n - 1))


@lru_cache(maxsize=256)
def _halvings(n: int) -> Floats:
    """Return the comparisons that a binary search makes to find each of n outcomes."""
    if n == 1:
        return np.zeros(1)
    return 1 + np.concatenate([_halvings(n - n // 2), _halvings(n // 2)])


def _guide_cost(weights: Floats) -> float:
    """Count one comparison, and one more for each running sum that is below u and in its cell."""
    n = len(weights)
    sums = n * np.cumsum(weights[:-1])  # measured in cells
    # A sum on the edge of a cell costs nothing. Rounding must not move it into the next cell.
    cell_ends = np.ceil(sums * (1 - 1e-11))
    return float(1 + (cell_ends - sums).sum() / n)


def _mean_comparisons(weights: Floats) -> dict[str, float]:
    """Return the exact cost of each method. A sample would miss the rare, expensive draws."""
    return {
        "sequential": _sequential_cost(weights),
        "sorted": _sequential_cost(np.sort(weights)[::-1]),
        "binary": float(weights @ _halvings(len(weights))),
        "guide": _guide_cost(weights),
        "alias": 1.0,
    }


def _draw_lookup_cost(left: Axes, right: Axes, outcomes: int, skew: float, order: str) -> str:
    sizes = np.unique(np.geomspace(2, outcomes, 7).round().astype(int))
    costs = [_mean_comparisons(_weights(n, skew, order)) for n in sizes]
    weights = _weights(outcomes, skew, order)
    left.semilogy(weights, ".", color=BLUE, markersize=8 if outcomes <= 100 else 3)
    left.set(xlabel="outcome", ylabel="probability", ylim=(weights.min() / 3, 1.5))
    for name, marker in zip(costs[-1], "osd^x", strict=True):
        right.plot(sizes, [cost[name] for cost in costs], marker=marker, markersize=4, label=name)
    right.set(xscale="log", yscale="log")
    right.set(xlabel="number of outcomes", ylabel="comparisons per draw", ylim=(0.7, 2 * outcomes))
    right.legend(loc="upper left", labelspacing=0.2)
    for axis in (left.yaxis, right.xaxis, right.yaxis):
        plain_log(axis)
    listed = ", ".join(f"{name} {significant(cost)}" for name, cost in costs[-1].items())
    return f"With {outcomes:,} outcomes, the mean comparisons per draw are: {listed}."
