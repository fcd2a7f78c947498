"""Colours, figure sizes, and touches that many figures need."""

from __future__ import annotations

import math
from types import MappingProxyType

from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import NullLocator

from coursekit._types import Keywords

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, GREY, BLACK = "#56B4E9", "#CC79A7", "#999999", "#000000"
FATE_COLOURS = {"reflected": BLUE, "absorbed": ORANGE, "through": GREEN, "undecided": PURPLE}

# Keyword arguments for a legend that must fit on one line of a narrow panel.
TIGHT: Keywords = MappingProxyType(
    {"columnspacing": 0.8, "handletextpad": 0.3, "handlelength": 1.2}
)

WIDTH, HEIGHT, DPI = 9.0, 3.3, 100  # inches, and pixels to the inch: fits a laptop's notebook
MOST_LINES = 80  # of a lattice: more would hide its points


def dots(count: int, colour: str = BLUE) -> Keywords:
    """Return the style of a scatter of ``count`` points: the more there are, the smaller."""
    size = min(6.0, max(1.4, 60 / max(count, 1) ** 0.5))
    return {"marker": "o", "markersize": size, "mew": 0, "linestyle": "none", "color": colour}


def unit_square(ax: Axes, side: float = 1.0) -> None:
    """Frame a plot of each value against the one before."""
    ax.set(xlim=(0, side), ylim=(0, side), xlabel="one value", ylabel="the next value")
    ax.set_aspect("equal")
    ax.spines[:].set_visible(True)


def plain_log(axis: Axis) -> None:
    """Label a log axis in plain text, which is quicker to draw than typeset powers of ten."""
    longest = 2e5 if isinstance(axis, XAxis) else 2e3  # there is less room beside a plot
    axis.set_major_formatter(
        lambda x, _: f"{x:,g}" if 5e-4 < x <= longest else f"1e{math.log10(x):.0f}"
    )
    axis.set_minor_locator(NullLocator())


def headroom(ax: Axes, top: float, columns: int = 3) -> None:
    """Show the values from 0 to ``top``, with a legend in a clear band above them."""
    ax.set_ylim(0, 1.25 * top if top > 0 else 1)
    ax.legend(loc="upper left", ncols=columns, borderaxespad=0.2, columnspacing=1.0)


def padded(number: float) -> str:
    """Write a number so that one digit is centred, and as wide as two."""
    return f"{number:g}" if len(f"{number:g}") > 1 else f" {number:g} "
