"""Pictures of counts, p-values and report cards."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import IdentityTransform
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._drawing.style import BLUE, ORANGE, PURPLE, RED, headroom
from coursekit.plots import _style
from coursekit.plots._style import THEORY
from coursekit.randomness import ReportCard

_VERDICTS = {
    "pass": ("#E4F1F9", ""),
    "suspect": (ORANGE, "?"),
    "fail": (RED, "×"),
    "too good": (PURPLE, "="),
}


def counts(
    observed: ArrayLike,
    expected: ArrayLike,
    labels: Sequence[object] | None = None,
    *,
    xlabel: str = "cell",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot observed counts as bars, beside the expected ones. Cells are numbered from 1.

    Examples
    --------
    >>> counts([8, 12], expected=[10, 10], labels=["heads", "tails"])
    """
    seen = _checks.finite_array("observed", observed)
    due = _checks.finite_array("expected", expected)
    _checks.same_length(observed=seen, expected=due)
    cells = np.arange(1, len(seen) + 1)
    ax = _style.axes(ax, title)
    ax.bar(cells, seen, width=0.9, color=BLUE, label="observed")
    ax.stairs(due, np.arange(len(due) + 1) + 0.5, baseline=None, label="expected", **THEORY)
    ax.locator_params(axis="x", integer=True)
    if labels is not None:
        ax.set_xticks(cells, [str(label) for label in labels])
    ax.set(xlabel=xlabel, ylabel="count", xlim=(0.4, len(seen) + 0.6))
    headroom(ax, max(seen.max(), due.max()))


def pvalues(
    p: ArrayLike, bins: int = 10, *, title: str | None = None, ax: Axes | None = None
) -> None:
    """Plot a histogram of p-values, beside the flat one that a fair test of a good source gives.

    Examples
    --------
    >>> pvalues([0.001, 0.03, 0.5, 1.0])
    """
    values = _checks.unit_array("p", p)
    heights, edges = np.histogram(values, _checks.integer("bins", bins, 1, 1000), range=(0, 1))
    ax = _style.axes(ax, title)
    ax.stairs(heights, edges, fill=True, color=BLUE)
    ax.axhline(len(values) / bins, **THEORY)
    ax.set(xlim=(0, 1), xlabel="p-value", ylabel="count")


def report_cards(
    cards: Mapping[str, ReportCard], *, title: str | None = None, ax: Axes | None = None
) -> None:
    """Draw a row of verdicts for each generator: × fails, ? is suspect, = is too good.

    A test that passes shows its p-value. Resolution appears only if some card is at fault on it.

    Examples
    --------
    >>> from coursekit import generators, randomness
    >>> report_cards({"randu": randomness.report_card(generators.named("randu", 1), size=1000)})
    """
    if not cards:
        raise ValueError("cards is empty: give at least one report card")
    tests = list(dict.fromkeys(test for card in cards.values() for test in card.outcomes))
    ax = _style.axes(ax, title, height=1.6 + 0.3 * len(cards))
    rows = [[card.verdicts.get(test, "pass") for test in tests] for card in cards.values()]
    colours = [[to_rgb(_VERDICTS[verdict][0]) for verdict in row] for row in rows]
    ax.pcolormesh(colours, edgecolors="white", linewidth=1)
    passes = {}
    for row, card in enumerate(cards.values()):
        for column, (test, verdict) in enumerate(card.verdicts.items()):
            if mark := _VERDICTS[verdict][1]:
                ax.text(column + 0.5, row + 0.5, mark, ha="center", va="center", size=13)
            else:
                passes[column + 0.5, row + 0.5] = f"{card.outcomes[test].pvalue:.3f}"
    _write_numbers(ax, passes)
    # The names are plain text, because slanted tick labels are slow to make on each redraw.
    ax.set_xticks([])
    for column, test in enumerate(tests):
        ax.text(column + 0.5, len(cards) + 0.1, test, rotation=30, ha="right", va="top", size=9.5)
    ax.set_yticks(np.arange(len(cards)) + 0.5, list(cards))
    ax.set_ylim(len(cards), 0)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def _write_numbers(ax: Axes, numbers: Mapping[tuple[float, float], str]) -> None:
    """Centre each number on its point.

    The numbers are drawn as the outlines of their digits. Fifty separate pieces of text would take
    as long to draw as all the rest of the figure.
    """
    shapes = []
    for number in numbers.values():
        outlines, widths = zip(*map(_character, number), strict=True)
        lefts = np.cumsum([0, *widths[:-1]]) - sum(widths) / 2
        points = [x.vertices + np.array([left, 0]) for x, left in zip(outlines, lefts, strict=True)]
        shapes.append(Path(np.concatenate(points), np.concatenate([x.codes for x in outlines])))
    # A size of 1 means that the outlines are measured in points.
    drawn = PathCollection(shapes, sizes=[1], color="black", linewidth=0.1, snap=False)
    drawn.set(offsets=np.reshape(list(numbers), (-1, 2)), offset_transform=ax.transData)
    drawn.set_transform(IdentityTransform())
    ax.add_collection(drawn, autolim=False)


@cache
def _character(character: str) -> tuple[Path, float]:
    """Return the outline of a digit or a decimal point, and its width in points."""
    return TextPath((0, -3), character, size=8), 2.5 if character == "." else 5.1
