"""Explorers of the Poisson and binomial distributions."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, variates
from coursekit._drawing.style import BLUE, GREEN, GREY, ORANGE, SKY, headroom
from coursekit.explore._frame import Explorer, Scale
from coursekit.explore._frame.wording import counted, decimals, significant

_DRAWS = 10_000


def poisson_table(mean: float = 6, table_size: int = 10) -> Explorer:
    """See how often a table of the Poisson CDF misses, and what each method then costs.

    Examples
    --------
    >>> poisson_table(mean=1, table_size=10).message
    'The table ends at F(9), and misses 11 times in 100,000,000 draws. ...'
    """
    controls = {
        "mean": Scale("mean λ", [0.5, 1, 2, 4, 6, 10, 20, 50, 100], mean),
        "table_size": Scale("table size", [1, 2, 3, 5, 10, 15, 20, 30, 50, 100, 150], table_size),
    }
    return Explorer(_draw_poisson_table, controls, panels=2)


def _how_often(chance: float) -> str:
    if chance > 0.985:
        return "in nearly every draw"
    if chance < 1e-14:
        return "less than once in 10^14 draws"
    among = 10 ** max(2, 1 - math.floor(math.log10(chance)))
    return f"{chance * among:.0f} times in {among:,} draws"


def _draw_poisson_table(left: Axes, right: Axes, mean: float, table_size: int) -> str:
    from scipy.special import pdtrc  # slow to load

    guided = variates.Poisson(mean, "guide", table_size)
    edges = np.arange(max(guided.inverse(0.9999), table_size) + 3) - 0.5
    masses = guided.pmf(edges[:-1] + 0.5)
    left.stairs(masses[:table_size], edges[: table_size + 1], fill=True, color=BLUE, label="head")
    left.stairs(masses[table_size:], edges[table_size:], fill=True, color=ORANGE, label="tail")
    left.vlines(table_size - 0.5, 0, masses.max(), color=GREY, label="end of table")
    left.set(xlabel="count k", ylabel="probability")
    left.locator_params(axis="x", integer=True)
    headroom(left, masses.max())

    samplers = [
        variates.Poisson(mean, "recurrence"),
        variates.Poisson(mean, "table", table_size),
        guided,
    ]
    costs, places = [sampler.cost(_DRAWS, rng=1) for sampler in samplers], np.arange(3)
    for shift, name, colour in [(-0.2, "comparisons", GREEN), (0.2, "evaluations", SKY)]:
        heights = [getattr(cost, name) for cost in costs]
        right.bar_label(
            right.bar(places + shift, heights, 0.4, color=colour, label=name),
            fmt=lambda y: decimals(y, 2 if y < 10 else 0),
        )
    right.set_xticks(places, [sampler.method for sampler in samplers])
    right.set(xlabel="method", ylabel="work per draw")
    headroom(right, 1.1 * max(cost.comparisons for cost in costs))
    miss = pdtrc(table_size - 1, mean)  # 1 - F would lose its digits when F is close to 1
    return (
        f"The table ends at F({table_size - 1}), and misses {_how_often(miss)}. The guide has "
        f"{counted(table_size, 'cell')}, and it covers the whole distribution, so it never misses. "
        f"The bars on the right are means over {_DRAWS:,} draws."
    )


def binomial(n: int = 10, p: float = 0.6) -> Explorer:
    """Compare the binomial distribution with its normal and its Poisson approximation.

    Examples
    --------
    >>> binomial(1000, 0.001).message
    'The normal approximation gives 7.3% of the probability to the wrong outcomes. For the Poisson
    approximation, this error is 0.028%. ...'
    """
    controls = {
        "n": Scale("trials n", [2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000], n),
        "p": Scale("probability p", [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.5, 0.6, 0.9, 0.99], p),
    }
    presets = {
        "n = 1000, p = 0.001": {"n": 1000, "p": 0.001},
        "both are good": {"n": 10_000, "p": 0.01},
        "neither is good": {"n": 100, "p": 0.99},
    }
    return Explorer(_draw_binomial, controls, panels=2, presets=presets)


def _draw_binomial(left: Axes, right: Axes, n: int, p: float) -> str:
    target = variates.Binomial(n, p)
    approximations: dict[str, variates.Sampler] = {
        "normal": target.normal_approximation(),
        "Poisson": variates.Poisson(n * p),
    }
    reach = 8 * math.sqrt(n * p) + 10
    k = np.arange(max(0, round(n * p - reach)), round(n * p + reach))
    exact, edges, wrong, top = target.pmf(k), np.append(k, k[-1] + 1) - 0.5, {}, 0.0
    left.stairs(exact, edges, fill=True, color="0.9")
    left.stairs(exact, edges, label="binomial", **plots.THEORY)
    for (name, sampler), colour, marker in zip(
        approximations.items(), (BLUE, ORANGE), "os", strict=True
    ):
        masses = sampler.pmf(k)
        style = {"color": colour, "marker": marker, "markersize": 5 if target.variance < 30 else 0}
        left.plot(k, masses, linewidth=1, label=name, **style)  # type: ignore[arg-type]
        right.plot(k, masses - exact, linewidth=1, label=name, **style)  # type: ignore[arg-type]
        wrong[name], top = np.abs(masses - exact).sum() / 2, max(top, masses.max(), exact.max())
    shown = 4 * math.sqrt(target.variance) + 2
    for ax in (left, right):
        ax.set(xlabel="successes k", xlim=(max(-0.6, n * p - shown), n * p + shown))
        ax.locator_params(axis="x", integer=True)
    left.set(ylabel="probability")
    headroom(left, top)
    right.axhline(0, **plots.THEORY)
    right.set(ylabel="error", title="approximation minus binomial")
    normal, poisson = (f"{significant(100 * share, 2)}%" for share in wrong.values())
    return (
        f"The normal approximation gives {normal} of the probability to the wrong outcomes. For "
        f"the Poisson approximation, this error is {poisson}. The variance np(1 − p) is "
        f"{significant(target.variance)}."
    )
