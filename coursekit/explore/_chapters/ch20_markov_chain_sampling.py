"""Explorers of shuffles, of a chain's convergence, and of the walk among independent sets."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import cast

import numpy as np
from matplotlib.axes import Axes

from coursekit import markov, plots
from coursekit._drawing.style import BLUE, ORANGE, headroom, plain_log
from coursekit._types import Floats
from coursekit.explore._frame import (
    PALE_GREY,
    Choice,
    Explorer,
    Film,
    FilmExplorer,
    Scale,
    Seed,
    Slider,
)
from coursekit.explore._frame.wording import counted, probability

_STATES, _STEPS, _SWEEPS = 12, 300, 200
# For each place i, the lowest place that it may be swapped with.
_SHUFFLES: dict[str, Callable[[int], int]] = {
    "swap with any place": lambda i: 0,
    "with this or a later one": lambda i: i,
    "with a later one only": lambda i: i + 1,
}


def shuffles(
    method: str = "swap with any place", cards: int = 12, rounds: int = 1, runs: int = 0
) -> Explorer:
    """Show where each card ends up, beside what a fair shuffle would give.

    With ``runs`` at 0 the probabilities are exact; otherwise they are counted over so many
    shuffles.

    Examples
    --------
    >>> shuffles("with this or a later one").message
    'The probability that a card ends in a place is from 1.000 to 1.000 times the fair value.'
    """
    controls = {
        "method": Choice("method", list(_SHUFFLES), method),
        "cards": Scale("cards", [3, 4, 6, 12, 26, 52], cards),
        "rounds": Slider("rounds", 1, 3, rounds),
        "runs": Scale("runs (0: exact)", [0, 100, 1000, 10_000], runs),
    }
    return Explorer(_draw_shuffles, controls, panels=2)


def _landing(method: str, cards: int, rounds: int, runs: int) -> Floats:
    """Return the fraction of shuffles in which each card (a row) ends in each place."""
    swaps = [(i, low) for i in range(cards) if (low := _SHUFFLES[method](i)) < cards] * rounds
    shares, rng = np.eye(cards), np.random.default_rng(1)
    decks, rows = np.tile(np.arange(cards), (runs, 1)), np.arange(runs)
    for i, low in swaps:
        traded = (shares[:, low:] - shares[:, [i]]) / (cards - low)
        shares[:, low:] -= traded
        shares[:, i] += traded.sum(axis=1)
        j = rng.integers(low, cards, runs)
        decks[rows, i], decks[rows, j] = decks[rows, j], decks[rows, i]
    return _counted(decks) if runs else shares


def _counted(decks: np.ndarray) -> Floats:
    runs, cards = decks.shape
    cells = np.bincount((decks * cards + np.arange(cards)).ravel(), minlength=cards**2)
    return cells.reshape(cards, cards) / runs


def _draw_shuffles(left: Axes, right: Axes, method: str, cards: int, rounds: int, runs: int) -> str:
    ratios = cards * _landing(method, cards, rounds, runs)
    left.imshow(ratios, cmap="PuOr_r", vmin=0.6, vmax=1.4)
    left.set(xlabel="place at the end", ylabel="place at the start")
    left.set_title("orange: too often; purple: too seldom")
    right.plot(ratios[cards // 2], "o-", color=BLUE, markersize=3, label="the middle card")
    right.axhline(1, label="a fair shuffle", **plots.THEORY)
    right.set(xlabel="place at the end", ylabel="probability / fair value")
    headroom(right, max(1.4, ratios[cards // 2].max()))
    for ax, axis in [(left, "both"), (right, "x")]:
        ax.locator_params(axis=axis, integer=True)  # type: ignore[arg-type]
    # A small bias gets more digits, so that it does not look like a fair shuffle. The rounding to
    # ten decimals removes the error of floating-point arithmetic.
    least, most = (probability(round(ratio, 10), 3) for ratio in (ratios.min(), ratios.max()))
    return (
        f"The probability that a card ends in a place is from {least} to {most} times the fair "
        "value."
    )


def _ring(states: int) -> Floats:
    return (np.roll(np.eye(states), 1, axis=1) + np.roll(np.eye(states), -1, axis=1)) / 2


@lru_cache(maxsize=32)
def _chain(name: str, stay: float) -> markov.Chain[int]:
    x = np.arange(_STATES)
    line = _ring(_STATES)
    line[0, -1] = line[-1, 0] = 0
    line[0, 0] = line[-1, -1] = 0.5
    targets = {
        "a line of 12": np.ones(_STATES),
        "one hill": x + 1.0,
        "two hills": 4.0 ** -np.minimum(x, 11 - x),
    }
    rings = {"a ring of 11": _ring(11), "a ring of 12": _ring(12)}
    moves = rings[name] if name in rings else markov.metropolis_chain(targets[name], line).matrix
    return markov.Chain(stay * np.eye(len(moves)) + (1 - stay) * moves)


def converging(step: int = 5, chain: str = "a line of 12", stay: float = 0.0) -> Explorer:
    """Follow the exact distribution of a walk from state 0, as it nears the stationary one.

    Examples
    --------
    >>> converging(chain="a ring of 12").message
    'After 5 steps the distance is 0.604. ... Warning: the chain is periodic, with period 2, ...'
    """
    names = ["a line of 12", "one hill", "two hills", "a ring of 11", "a ring of 12"]
    controls = {
        "step": Slider("step", 0, _STEPS, step, play=True),
        "chain": Choice("chain", names, chain),
        "stay": Slider("chance to stay", 0, 0.9, stay, step=0.1),
    }
    return Explorer(_draw_converging, controls, panels=2)


def _draw_converging(left: Axes, right: Axes, step: int, chain: str, stay: float) -> str:
    walk = _chain(chain, stay)
    current, limit, distances = walk.law(0, step), walk.invariant(), walk.distance(0, _STEPS)
    steps = counted(step, "step")
    left.bar(walk.states, current, color=BLUE, label=f"after {steps}")
    left.stairs(
        limit, np.arange(len(limit) + 1) - 0.5, baseline=None, label="stationary", **plots.THEORY
    )
    left.set(xlabel="state", ylabel="probability")
    headroom(left, max(0.3, current.max(), limit.max()))
    right.semilogy(distances.clip(1e-5), color=BLUE, marker="o", mfc=ORANGE, markevery=[step])
    right.set(xlabel="steps", ylabel="total variation distance", ylim=(8e-6, 2))
    plain_log(right.yaxis)
    close = np.flatnonzero(distances < 0.01)
    distance = f"{distances[step]:.3f}" if distances[step] > 0.0005 else "less than 0.001"
    convergence = (
        f"It first falls below 0.01 at step {close[0]}."
        if close.size
        else f"It does not fall below 0.01 in {_STEPS} steps."
    )
    return f"After {steps} the distance is {distance}. {convergence}"


def independent_sets(weight: float = 1, side: int = 10, seed: int = 1) -> Explorer:
    """Watch the walk among the independent sets of a grid. A sweep is one step for each node.

    The nodes of the set are blue or orange, as they stand on the black or white squares of a
    chessboard.

    Examples
    --------
    >>> independent_sets(side=4).message
    'The mean size is ... of the 16 nodes (95% interval). The exact mean is 4.06. ...'
    """
    controls = {
        "weight": Scale("weight λ", [0.2, 0.5, 1, 2, 4, 10, 30], weight),
        "side": Scale("side of the grid", [3, 4, 6, 10, 16], side),
        "seed": Seed(seed),
    }
    return FilmExplorer(_draw_independent_sets, controls)


def _draw_independent_sets(
    display: Callable[[Film], None], weight: float, side: int, seed: int
) -> str:
    grid, nodes = markov.grid_graph(side, side), side * side
    walk = markov.independent_set_walk(grid, _SWEEPS * nodes, seed, weight)
    film = Film(height=330, duration=_SWEEPS, speed=40 / side, still=_SWEEPS / 4, unit="sweep")
    _add_grid(film, walk, side)
    _add_sizes(film, walk.sizes[::nodes] / nodes)
    display(film)
    found, exact = walk.mean_size(), ""
    if side <= 4:
        sizes = np.array([len(chosen) for chosen in markov.independent_sets(grid)])
        exact = f" The exact mean is {np.average(sizes, weights=float(weight) ** sizes):.2f}."
    return (
        f"The mean size is {found.low:.2f} to {found.high:.2f} of the {nodes} nodes (95% interval)."
        f"{exact} The largest size in this run is {walk.sizes.max()}, of a possible "
        f"{(nodes + 1) // 2}."
    )


def _add_grid(film: Film, walk: markov.SetWalk, side: int) -> None:
    ticks = np.linspace(45, 305, side).tolist()
    for tick in ticks:
        film.lines += [[(tick, 45 - 15), (tick, 305 - 15)], [(45, tick - 15), (305, tick - 15)]]
    radius = min(14, 95 / side)
    for index, (x, y) in enumerate(cast(list[tuple[int, int]], walk.nodes)):
        centre = (ticks[x], ticks[y] - 15)
        changes = np.append(np.flatnonzero(walk.changes == index) / side**2, _SWEEPS)
        film.add_dots(0, _SWEEPS, (centre, centre), radius / 2, PALE_GREY)
        film.add_dots(
            changes[:-1:2], changes[1::2], (centre, centre), radius, (BLUE, ORANGE)[(x + y) % 2]
        )


def _add_sizes(film: Film, shares: Floats) -> None:
    x, y = np.linspace(430, 870, len(shares)), 290 - 440 * shares
    film.lines += [
        [(430, 30), (430, 290), (870, 290)],
        list(zip(x.tolist(), y.tolist(), strict=True)),
    ]
    film.labels += [(650, 15, "fraction of the nodes that are in the set"), (650, 310, "sweeps")]
    film.labels += [(410, 290, "0"), (405, 70, "50%"), (870, 310, str(_SWEEPS))]
    sweeps = np.arange(_SWEEPS)
    film.add_dots(sweeps, sweeps + 1, ((x[:-1], y[:-1]), (x[1:], y[1:])), 5, BLUE)
