"""Explorers of inversion, and of the searches that it needs for a discrete distribution."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from coursekit import generators, plots, variates
from coursekit._drawing.style import BLUE, GREY, SKY
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Numbers, Scale, Seed
from coursekit.explore._frame.wording import counted, decimals, probability, significant
from coursekit.variates import SEARCHES

_TWO_HUMPS = variates.Mixture([variates.Normal(2, 0.5), variates.Normal(6, 0.8)], [2, 3])
_DISTRIBUTIONS: dict[str, tuple[variates.Sampler, tuple[int, int]]] = {
    "exponential, rate 0.5": (variates.Exponential(0.5), (0, 10)),
    "Weibull, shape 3": (variates.Weibull(3), (0, 2)),
    "Gumbel": (variates.Gumbel(), (-2, 6)),
    "two humps": (variates.NumericalInverse(_TWO_HUMPS.cdf, -2, 12, steps=24), (0, 9)),
    "die": (variates.Die(), (0, 7)),
    "Bernoulli, p = 0.6": (variates.Bernoulli(0.6), (-1, 2)),
    "geometric, p = 0.3": (variates.Geometric(0.3), (0, 14)),
}


def inversion(law: str = "exponential, rate 0.5", draws: int = 5, seed: int = 1) -> Explorer:
    """Turn uniforms into draws by inverting a CDF, and watch their histogram grow.

    Examples
    --------
    >>> inversion("die", draws=1).message
    'The latest uniform is 0.512, and it gives the draw x = 4. ...'
    """
    controls = {
        "law": Choice("distribution", list(_DISTRIBUTIONS), law),
        "draws": Scale("draws", [*range(1, 11), 20, 50, 100, 300, 1000, 3000, 10_000], draws),
        "seed": Seed(seed),
    }
    return Explorer(_draw_inversion, controls, panels=2)


def _draw_inversion(left: Axes, right: Axes, law: str, draws: int, seed: int) -> str:
    sampler, span = _DISTRIBUTIONS[law]
    u = np.random.default_rng(seed).random(draws)
    x = sampler.inverse(u)
    plots.inversion(sampler, u, span=span, title="from u across to F, then down to x", ax=left)
    title = counted(draws, "draw")
    if hasattr(sampler, "pmf"):
        plots.masses(x, sampler.pmf, span=span, xlabel="draw x", title=title, ax=right)
    else:
        density = getattr(sampler, "pdf", _TWO_HUMPS.pdf)
        plots.density(x, density, span=span, xlabel="draw x", title=title, ax=right)
    return (
        f"The latest uniform is {probability(u[-1], 3)}, and it gives the draw x = {x[-1]:.3g}. "
        f"The mean of the draws is {decimals(x.mean(), 2)}, "
        f"and the exact mean is {sampler.mean:.2f}."
    )


def searches(
    weights: Sequence[float] = (0.1, 0.05, 0.1, 0.75), search: str = "sequential"
) -> Explorer:
    """Count the comparisons that each search makes, for weights that you type.

    Examples
    --------
    >>> searches(search="sorted").message
    'The sorted search makes 1.4 comparisons per draw on average. This equals the total area ...'
    """
    controls = {
        "weights": Numbers("weights", weights, most=16),
        "search": Choice("search", SEARCHES, search),
    }
    presets = {
        "one likely outcome": {"weights": [1] * 11 + [89]},
        "twelve equal": {"weights": [1] * 12},
        "sum of two dice": {"weights": [1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1]},
    }
    return Explorer(_draw_searches, controls, panels=2, presets=presets)


def _comparisons(sampler: variates.Discrete) -> tuple[Floats, Floats]:
    """Cut [0, 1) into intervals over which the search runs the same way, and count each once."""
    shares = np.sort(sampler.weights)[::-1] if sampler.search == "sorted" else sampler.weights
    cells = np.linspace(0, 1, len(shares) + 1 if sampler.search == "guide" else 2)
    edges = np.unique(np.concatenate([cells, np.cumsum(shares)]).round(12))
    middles = (edges[:-1] + edges[1:]) / 2
    if sampler.search == "guide":
        # Each search starts at the first outcome of its cell, as chapter 10 defines the guide. The
        # sampler may start one earlier, to be safe from rounding, if a sum is on a cell's edge.
        outcomes, cell = sampler.inverse(middles), cells.searchsorted(middles)
        return edges, 1 + outcomes - outcomes[cell.searchsorted(cell)]
    rng = generators.from_function(iter(middles.tolist()).__next__)
    return edges, np.array([sampler.cost(1, rng).comparisons for _ in middles])


def _draw_searches(left: Axes, right: Axes, weights: tuple[float, ...], search: str) -> str:
    samplers = {
        name: variates.Discrete(range(1, len(weights) + 1), weights, name) for name in SEARCHES
    }
    intervals = {name: _comparisons(sampler) for name, sampler in samplers.items()}
    means = {name: float(np.diff(edges) @ counts) for name, (edges, counts) in intervals.items()}

    edges, counts = intervals[search]
    middles, widths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    outcomes = samplers[search].inverse(middles)
    colours = [(BLUE, SKY)[turn % 2] for turn in np.cumsum(np.diff(outcomes, prepend=0) != 0)]
    bars = left.bar(middles, counts, widths, color=colours, edgecolor="white", linewidth=0.5)
    left.bar_label(
        bars,
        [str(k) if w > 0.03 else "" for k, w in zip(outcomes, widths.tolist(), strict=True)],
        label_type="center",
        color="white",
        weight="bold",
    )
    left.set(xlim=(0, 1), ylim=(0, 1.15 * max(len(weights) - 1, *counts, 1)))
    left.set(xlabel="uniform u", ylabel="comparisons", title="the interval of each outcome")
    left.locator_params(axis="y", integer=True)

    shades = [BLUE if name == search else GREY for name in means]
    right.bar_label(right.bar(range(4), list(means.values()), color=shades), fmt="%.3g")
    right.set_xticks(range(4), SEARCHES)
    right.set(xlabel="search", ylabel="mean comparisons", ylim=(0, 1.15 * max(*means.values(), 1)))
    mean = significant(means[search])
    return (
        f"The {search} search makes {mean} {'comparison' if mean == '1' else 'comparisons'} per "
        "draw on average. This equals the total area of the bars on the left."
    )
