"""Pictures of a generator's orbit, periods and bits."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from numpy.typing import ArrayLike

from coursekit import _checks, generators
from coursekit._drawing.style import BLUE, GREY, ORANGE, RED
from coursekit.plots import _style

_LARGEST_CLOCK = 4096


def clock(states: ArrayLike, m: int, *, title: str | None = None, ax: Axes | None = None) -> None:
    """Draw successive states as hops across a clock face with m positions.

    The first state has a ring around it, and the latest hop is an orange arrow.

    Parameters
    ----------
    states : array of int
        From 0 to m - 1, starting with the seed.
    m : int
        At most 4,096.

    Examples
    --------
    >>> clock([7, 6, 9, 0, 7], m=10)
    """
    m = _checks.integer("the modulus m", m, low=1, high=_LARGEST_CLOCK)
    x = _checks.finite_array("states", states)
    if not np.isin(x, np.arange(m)).all():
        raise ValueError(f"states must be whole numbers from 0 to m - 1 = {m - 1}")
    angles = 2 * np.pi * np.arange(m) / m
    face = np.column_stack([np.sin(angles), np.cos(angles)])
    path = face[x.astype(int)]

    ax = _style.axes(ax, title, width=4, height=4)
    ax.plot(*face.T, "o", color=GREY, markerfacecolor="white", markersize=min(6, 300 / m))
    ax.plot(*path.T, "o-", color=BLUE, linewidth=1, markersize=min(6, 300 / m))
    ax.plot(*path[0], "o", markersize=13, markerfacecolor="none", color=BLUE)
    if len(path) > 1:
        arrow = {"arrowstyle": "-|>", "color": ORANGE, "linewidth": 2.5, "mutation_scale": 18}
        ax.annotate("", path[-1], path[-2], arrowprops=arrow)
    for state in range(0, m, 1 if m <= 32 else -(-m // 16)):
        ax.annotate(str(state), 1.19 * face[state], ha="center", va="center", fontsize=9)
    ax.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal")
    ax.set_axis_off()


def period_map(periods: ArrayLike, *, title: str | None = None, ax: Axes | None = None) -> None:
    """Shade each pair (a, c) by its period, and show those of full period in orange.

    Parameters
    ----------
    periods : array of shape (m, m)
        From `generators.period_table`.

    Examples
    --------
    >>> period_map(generators.period_table(16, seed=1))
    """
    table = _checks.finite_array("periods", periods, ndim=2)
    m = len(table)
    ax = _style.axes(ax, title, width=5, height=4)
    shades = colormaps["Blues"].with_extremes(over=ORANGE)
    image = ax.imshow(
        table.T, shades, vmin=0, vmax=m - 0.5, origin="lower", interpolation="nearest"
    )
    side = ax.inset_axes((1.04, 0, 0.05, 1))
    bar = ax.figure.colorbar(image, cax=side, extend="max", label="period (full in orange)")
    bar.set_ticks(sorted({1, m // 2, m - 1}))
    ax.locator_params(integer=True, nbins=6)
    ax.set(xlabel="multiplier a", ylabel="increment c")


def bit_planes(
    values: ArrayLike, bits: int, *, title: str | None = None, ax: Axes | None = None
) -> None:
    """Draw each value as a column of its binary digits, the lowest at the bottom and 1 in blue.

    Parameters
    ----------
    values : array of int
        A generator's ``raw`` outputs.
    bits : int
        How many of the low bits to show, at most 512.

    Examples
    --------
    >>> bit_planes(generators.named("randu", seed=1).raw(100), bits=31)
    """
    bits = _checks.integer("bits", bits, low=1, high=512)
    count = len(_checks.finite_array("values", values))
    rows = np.array([generators.bit(values, position) for position in range(1, bits + 1)])
    ax = _style.axes(ax, title)
    _bitmap(ax, rows, extent=(0.5, count + 0.5, 0.5, bits + 0.5))
    ax.set_yticks(sorted({1, *range(4, bits + 1, 4 * -(-bits // 32))}))
    ax.set(xlabel="step n", ylabel="bit (1 is the lowest)", aspect="auto")


def _bitmap(ax: Axes, rows: ArrayLike, extent: tuple[float, float, float, float]) -> None:
    colours = ListedColormap(["white", BLUE])
    ax.imshow(rows, colours, vmin=0, vmax=1, origin="lower", extent=extent, interpolation="nearest")
    ax.spines[:].set_visible(True)


def switch_network(routes: ArrayLike, *, title: str | None = None, ax: Axes | None = None) -> None:
    """Draw the traffic through two stages of two-way switches.

    Parameters
    ----------
    routes : array of int
        For each packet, 2 × its first choice + its second, where 0 is up and 1 is down. That is
        the switch it reaches, from 0 for A to 3 for D.

    Examples
    --------
    >>> switch_network([0, 1, 2, 2, 3])
    """
    reached = _checks.finite_array("routes", routes)
    if not np.isin(reached, range(4)).all():
        raise ValueError("routes must hold only 0, 1, 2 and 3")
    shares = np.bincount(reached.astype(int), minlength=4) / len(reached)

    ax = _style.axes(ax, title, width=6)
    _switch(ax, (0, 1.5), "in")
    for first, middle in enumerate([(1.0, 2.5), (1.0, 0.5)]):
        _link(ax, (0, 1.5), middle, shares[2 * first : 2 * first + 2].sum(), choice=first)
        _switch(ax, middle, "  ")
        for second in (0, 1):
            index = 2 * first + second
            _link(ax, middle, (2, 3 - index), shares[index], choice=second)
            _switch(ax, (2, 3 - index), "ABCD"[index])
            colour = RED if shares[index] > 0.4 else "black"
            ax.text(2.2, 3 - index, f"{shares[index]:.1%}", va="center", color=colour, size=12)
    ax.set(xlim=(-0.2, 2.7), ylim=(-0.4, 3.4))
    ax.set_axis_off()


def _switch(ax: Axes, place: tuple[float, float], name: str) -> None:
    box = {"boxstyle": "round,pad=0.45", "facecolor": "white"}
    ax.text(*place, name, ha="center", va="center", bbox=box, size=11)


def _link(
    ax: Axes, start: tuple[float, float], end: tuple[float, float], share: float, choice: int
) -> None:
    x, y = np.transpose([start, end])
    colour, dashes = (BLUE, "-") if share else (GREY, ":")
    ax.plot(x, y, color=colour, linestyle=dashes, linewidth=1 + 13 * share, solid_capstyle="butt")
    ax.text(x.mean(), y.mean() + (-0.32 if choice else 0.32), str(choice), ha="center", va="center")
