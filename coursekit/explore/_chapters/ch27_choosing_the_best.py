"""Explorers of the search for the cheapest way to keep a stock."""

from __future__ import annotations

from functools import cache, partial

import numpy as np
from matplotlib.axes import Axes

from coursekit import estimation, plots, processes
from coursekit._drawing.style import BLACK, ORANGE
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Scale, Seed

_POLICIES = [(20, 80), (20, 40), (20, 60), (15, 70), (30, 70), (40, 60)]
_NUMBERS = ["independent", "common"]
_LOWS, _HIGHS = range(5, 36, 2), range(40, 101, 4)


def race(delta: float = 1, numbers: str = "independent", seed: int = 1) -> Explorer:
    """Race six stock policies by `select_best`, and see when each is eliminated.

    Examples
    --------
    >>> race(numbers="common").message
    'The winner is (20, 60), after ... runs in total. It is the true best.'
    """
    controls = {
        "delta": Scale("delta", [0.2, 0.5, 1, 2, 5, 10], delta),
        "numbers": Choice("random numbers", _NUMBERS, numbers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_race, controls, panels=2)


def _cost(policy: tuple[int, int], row: int, rng: np.random.Generator) -> float:
    """Run a policy on one row of demands. Policies that take different rows are independent."""
    return processes.inventory_cost(*policy, rng.poisson(25, (row + 1, 30))[row])


@cache
def _exact_costs() -> dict[tuple[int, int], float]:
    return {policy: processes.inventory_theory(*policy) for policy in _POLICIES}


def _draw_race(left: Axes, right: Axes, delta: float, numbers: str, seed: int) -> str:
    rows = {policy: i * (numbers == "independent") for i, policy in enumerate(_POLICIES)}
    found = estimation.select_best(
        {policy: partial(_cost, policy, row) for policy, row in rows.items()},
        delta,
        seed,
        least=10,
        progress=False,
    )
    exact = _exact_costs()
    for i, policy in enumerate(_POLICIES):
        runs = np.arange(1, found.runs[policy] + 1)
        marker = {"marker": "*", "markersize": 12} if policy == found.best else {"marker": "x"}
        left.plot(
            runs, found.results[policy].cumsum() / runs, color=f"C{i}", markevery=[-1], **marker
        )
        label = f"{policy} costs {exact[policy]:.1f}"
        right.bar_label(right.barh(i, len(runs), color=f"C{i}"), [label], padding=3)
    left.set(xlabel="runs", ylabel="mean cost so far", title="× is eliminated, ★ wins")
    right.set(xlabel="runs", yticks=[], xlim=(0, 2 * max(found.runs.values())))
    right.set_title("runs used, and exact costs")
    right.invert_yaxis()
    right.locator_params(axis="x", integer=True)
    loss = next(cost for policy, cost in exact.items() if policy == found.best) - min(
        exact.values()
    )
    return f"The winner is {found.best}, after {sum(found.runs.values()):,} runs in total. " + (
        f"It costs {loss:.2f} more than the true best." if loss else "It is the true best."
    )


def cost_surface(runs: int = 1, numbers: str = "independent", seed: int = 1) -> Explorer:
    """Simulate 256 stock policies, and take the one that looks cheapest.

    Examples
    --------
    >>> cost_surface().message
    '(..., ...) has the lowest estimate, .... Its true cost is ..., and the best policy costs ...'
    """
    controls = {
        "runs": Scale("runs per policy", [1, 3, 10, 30, 100], runs),
        "numbers": Choice("random numbers", _NUMBERS, numbers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_cost_surface, controls, panels=2)


@cache
def _exact_surface() -> Floats:
    return np.array([[processes.inventory_theory(low, high) for high in _HIGHS] for low in _LOWS])


def _simulated_surface(runs: int, numbers: str, seed: int) -> Floats:
    """Return the mean cost of each policy over its runs, with a row for each s."""
    rng = np.random.default_rng(seed)
    demands = rng.poisson(25, (runs, 30))
    if numbers == "independent":
        demands = rng.poisson(25, (len(_LOWS), len(_HIGHS), runs, 30))
    # One call simulates every run of every policy, which is far faster than a call for each.
    lows, highs, _ = np.meshgrid(_LOWS, _HIGHS, range(runs), indexing="ij")
    demands = np.broadcast_to(demands, (*lows.shape, 30)).reshape(-1, 30)
    costs = processes.inventory_cost(lows.ravel(), highs.ravel(), demands)
    return np.reshape(costs, lows.shape).mean(axis=-1)


def _draw_cost_surface(left: Axes, right: Axes, runs: int, numbers: str, seed: int) -> str:
    seen, exact = _simulated_surface(runs, numbers, seed), _exact_surface()
    i, j = np.unravel_index(seen.argmin(), seen.shape)
    left.pcolormesh(_HIGHS, _LOWS, seen, vmin=105, vmax=130)
    best = np.unravel_index(exact.argmin(), exact.shape)
    star = {"markersize": 14, "markeredgecolor": BLACK}
    left.plot(_HIGHS[best[1]], _LOWS[best[0]], "*", color="white", **star)  # type: ignore[arg-type]
    left.plot(_HIGHS[j], _LOWS[i], "o", color=ORANGE, markeredgecolor="white", markersize=8)
    left.set(
        xlabel="order up to S",
        ylabel="order when below s",
        title="dark is cheap; ★ is the true best",
    )
    right.plot(_HIGHS, exact[i], label="exact", **plots.THEORY)
    right.plot(_HIGHS, seen[i], marker=".", label="simulated", **plots.SIMULATION)
    right.plot(_HIGHS[j], seen[i, j], "o", color=ORANGE, label="chosen")
    right.set(
        xlabel="order up to S", ylabel="cost", title=f"the row s = {_LOWS[i]}", ylim=(95, 135)
    )
    right.legend(loc="upper center", ncols=3, columnspacing=0.8)
    return (
        f"{_LOWS[i], _HIGHS[j]} has the lowest estimate, {seen[i, j]:.1f}. Its true cost is "
        f"{exact[i, j]:.1f}, and the best policy costs {exact.min():.1f}."
    )
