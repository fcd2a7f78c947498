"""Colours, line styles and figure sizes."""

from __future__ import annotations

from types import MappingProxyType

import matplotlib as mpl
from matplotlib.axes import Axes

from coursekit import _checks
from coursekit._drawing import projector
from coursekit._drawing.style import (
    BLACK,
    BLUE,
    DPI,
    GREEN,
    HEIGHT,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    WIDTH,
)
from coursekit._types import Keywords

# Keyword arguments for a line, as in ax.plot(x, y, **THEORY).
SIMULATION: Keywords = MappingProxyType({"color": BLUE, "linestyle": "-"})
THEORY: Keywords = MappingProxyType({"color": BLACK, "linestyle": "--", "linewidth": 1.3})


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
            "figure.dpi": DPI * projector.scales()[1],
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
