"""Colours, line styles and figure sizes."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import NullLocator

from coursekit import _checks
from coursekit.plots import _projector

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, GREY, BLACK = "#56B4E9", "#CC79A7", "#999999", "#000000"

# Keyword arguments for a line, as in ax.plot(x, y, **THEORY).
SIMULATION: Mapping[str, Any] = MappingProxyType({"color": BLUE, "linestyle": "-"})
THEORY: Mapping[str, Any] = MappingProxyType({"color": BLACK, "linestyle": "--", "linewidth": 1.3})
# Keyword arguments for a legend that must fit on one line of a narrow panel.
TIGHT: Mapping[str, Any] = MappingProxyType(
    {"columnspacing": 0.8, "handletextpad": 0.3, "handlelength": 1.2}
)

WIDTH, HEIGHT, DPI = 9.0, 3.3, 100  # inches, and pixels to the inch: fits a laptop's notebook


def use_style() -> None:
    """Give every later matplotlib figure the course's look.

    Examples
    --------
    >>> with mpl.rc_context():
    ...     use_style()
    ...     mpl.rcParams["axes.spines.top"]
    False
    """
    mpl.rcParams.update(
        {
            "figure.figsize": (WIDTH, HEIGHT),
            "figure.dpi": DPI * _projector.scales()[1],
            "figure.facecolor": "white",  # black text must stay readable in a dark theme
            "font.size": 10.5,
            "axes.titlesize": 11,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.prop_cycle": mpl.rcsetup.cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY]),
            "legend.fontsize": 9.5,
            "legend.framealpha": 0.9,
            "legend.edgecolor": "none",
            "image.cmap": "cividis",
        }
    )


def panels(count: int = 1, rows: int = 1, *, height: float = HEIGHT) -> list[Axes]:
    """Make a figure as wide as the page, and return its axes as a flat list.

    Parameters
    ----------
    count, rows : int
        The number of panels in each row, and the number of rows; at most 8 each.
    height : float
        Of each row, in inches.

    Examples
    --------
    >>> len(panels(2, rows=2))
    4
    """
    count, rows = _checks.integer("count", count, 1, 8), _checks.integer("rows", rows, 1, 8)
    return _new_axes(rows, count, WIDTH, rows * _checks.positive("height", height))


def axes(ax: Axes | None, title: str | None, width: float = WIDTH, height: float = HEIGHT) -> Axes:
    """Return ``ax``, or the axes of a new figure, with the title if there is one."""
    if ax is None:
        [ax] = _new_axes(1, 1, width, height)
    elif not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, got {_checks.shown(ax)}")
    if title is not None:
        ax.set_title(title)
    return ax


def _new_axes(rows: int, columns: int, width: float, height: float) -> list[Axes]:
    import matplotlib.pyplot as plt  # explorers own their figures, and do without it

    figure = plt.figure(figsize=(width, height), layout="constrained")
    return list(figure.subplots(rows, columns, squeeze=False).flat)


def dots(count: int, colour: str = BLUE) -> dict[str, Any]:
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
