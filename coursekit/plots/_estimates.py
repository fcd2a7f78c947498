"""How far estimates can be trusted: correlations, and intervals beside the truth."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._drawing.style import BLUE, RED, SKY, TIGHT
from coursekit.estimation import Difference, Interval, mean_interval, summarise
from coursekit.plots import _style
from coursekit.plots._style import THEORY

_MOST_DESIGNS = 50


def correlogram(
    correlations: ArrayLike, size: int, *, title: str | None = None, ax: Axes | None = None
) -> None:
    """Plot autocorrelations from lag 1 on, with the band ±2/√size that chance seldom leaves.

    Parameters
    ----------
    correlations : array of float
        From lag 0, as `estimation.autocorrelations` gives them.
    size : int
        The length of the sequence.

    Examples
    --------
    >>> correlogram([1, 0.5, 0.25], size=400)
    """
    values = _checks.finite_array("correlations", correlations)
    band = 2 / _checks.integer("size", size, low=1) ** 0.5
    ax = _style.axes(ax, title)
    ax.bar(range(1, len(values)), values[1:], color=BLUE)
    ax.axhline(band, label="±2/√n", **THEORY)
    ax.axhline(-band, **THEORY)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="lag", ylabel="autocorrelation", ylim=(min(-0.2, 1.1 * values.min()), 1))
    ax.legend(loc="upper right")


def intervals(
    results: Sequence[Interval],
    exact: float,
    *,
    label: str = "exact",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw confidence intervals side by side; those that miss ``exact`` are red, with a cross.

    Examples
    --------
    >>> intervals([Interval(2.1, 1.8, 2.4, 0.95), Interval(2.5, 2.2, 2.8, 0.95)], exact=2)
    """
    rows = [(result.low, result.estimate, result.high) for result in results]
    low, middle, high = _checks.finite_array("results", rows, ndim=2).T
    missed = (_checks.real("exact", exact) < low) | (high < exact)
    numbers = np.arange(1, len(rows) + 1)
    ax = _style.axes(ax, title)
    ax.vlines(numbers, low, high, color=np.where(missed, RED, BLUE).tolist())
    ax.plot(numbers[~missed], middle[~missed], ".", color=BLUE)
    ax.plot(
        numbers[missed], middle[missed], "X", color=RED, markersize=5, label=f"{missed.sum()} miss"
    )
    ax.axhline(exact, label=label, **THEORY)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="experiment", ylabel="interval")
    ax.margins(y=0.2)
    ax.legend(loc="upper left", ncols=2, borderaxespad=0)


def compare(
    designs: Mapping[str, ArrayLike | Interval],
    output: str | None = None,
    *,
    target: float | None = None,
    show_runs: bool = False,
    confidence: float = 0.95,
    label: str | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw each design's mean result with its confidence interval, one design above another.

    Two designs can differ even if their intervals overlap, especially with common random numbers.
    To decide whether they differ, use `estimation.paired`.

    Parameters
    ----------
    designs : dict
        From the name of each design to the results of its runs, or to an `Interval`.
    output : str, optional
        If each run gave a dictionary, this is the key of the output to draw.
    target : float, optional
        A value to mark with a dashed line.
    show_runs : bool
        Also draw the result of each single run, as a faint dot.
    confidence : float
    label : str, optional
        The label of the axis. By default it names the output.

    Examples
    --------
    >>> compare({"two nurses": [12, 18, 15, 9], "three nurses": [4, 6, 5, 3]}, target=10)
    """
    if not isinstance(designs, Mapping):
        raise TypeError(f"designs must be a dictionary by name, got {_checks.shown(designs)}")
    _checks.integer("the number of designs", len(designs), low=1, high=_MOST_DESIGNS)
    found = [_interval_and_runs(name, x, output, confidence) for name, x in designs.items()]
    if target is not None:
        target = _checks.real("target", target)
    ax = _style.axes(ax, title, height=max(2.2, 0.9 + 0.5 * len(found)))
    for row, (interval, runs) in enumerate(found):
        if show_runs and runs:
            # Multiples of the golden ratio spread the dots without using random numbers.
            heights = row + 0.5 * (np.arange(len(runs)) * 0.618034 % 1 - 0.5)
            ax.plot(runs, heights, ".", color=SKY, alpha=0.55, mew=0, label=_once("one run", row))
        reaches = [[interval.estimate - interval.low], [interval.high - interval.estimate]]
        name = _once(f"mean, with its {100 * interval.confidence:.3g}% interval", row)
        ax.errorbar(
            interval.estimate, row, xerr=reaches, fmt="o", ms=4, capsize=5, color=BLUE, label=name
        )
    if target is not None:
        ax.axvline(target, label="target", **THEORY)
    elif all(isinstance(interval, Difference) for interval, _ in found):
        ax.axvline(0, label="no difference", **THEORY)
    names = [" − ".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in designs]
    ax.set_yticks(range(len(found)), names, parse_math=False)
    ax.set_ylim(len(found) - 0.5, -0.5)
    ax.set_xlabel(str(label or output or "result"), parse_math=False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0, **TIGHT)
    if title is not None:
        ax.set_title(title, pad=24)


def _once(label: str, row: int) -> str | None:
    return label if row == 0 else None


def _interval_and_runs(
    name: Hashable, results: ArrayLike | Interval, output: str | None, confidence: float
) -> tuple[Interval, list[float]]:
    if isinstance(results, Mapping):  # This is a table from summarise or from paired.
        _checks.one_of("output", output, results)
        results = results[output]
    if isinstance(results, Interval):
        return results, []
    if _checks.is_sequence(results) and isinstance(first := next(iter(results), None), Mapping):
        _checks.one_of("output", output, first)
        chosen = [{key: run[key] for key in run if key == output} for run in results]
        return summarise(chosen, confidence)[output], [float(run[output]) for run in chosen]
    values = _checks.finite_array(f"the results of {name!r}", results)
    return mean_interval(values, confidence), values.tolist()
