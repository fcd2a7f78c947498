"""Explorers that compare two systems, with common or independent random numbers."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from coursekit import estimation, processes, queues, variates
from coursekit._drawing.style import BLUE, ORANGE, RED, TIGHT
from coursekit._types import Floats
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, Slider
from coursekit.explore._frame.wording import counted, decimals, probability

_SLOTS = 50


def common_numbers(
    numbers: str = "independent", faster: int = 5, runs: int = 20, seed: int = 1
) -> Explorer:
    """Compare a server with a faster one, on the same days or on different days.

    A day has 200 customers, at a load of 0.9 for the old server. ``faster`` is in per cent.

    Examples
    --------
    >>> common_numbers("common").message
    "The two tills' waits have a correlation of 0.9... The saving is ... excludes 0. ..."
    """
    controls = {
        "numbers": Choice("random numbers", ["independent", "same arrivals", "common"], numbers),
        "faster": Scale("faster by (%)", [1, 2, 5, 10, 20, 50], faster),
        "runs": Scale("days", [5, 10, 20, 50, 100, 200], runs),
        "seed": Seed(seed),
    }
    return Explorer(_draw_common_numbers, controls, panels=2)


def _draw_common_numbers(
    left: Axes, right: Axes, numbers: str, faster: int, runs: int, seed: int
) -> str:
    draws = np.random.default_rng(seed).exponential(size=(runs, 4, 200))
    interarrivals, demands = {"independent": (2, 3), "same arrivals": (0, 3), "common": (0, 1)}[
        numbers
    ]

    def waits(interarrivals: int, demands: int, speed: float) -> Floats:
        days = (
            queues.replay(day[interarrivals].cumsum() / 0.9, day[demands] / speed) for day in draws
        )
        return np.array([day.mean_wait for day in days])

    old, new = waits(0, 1, 1), waits(interarrivals, demands, 1 + faster / 100)
    found, top = estimation.paired(old, new), 1.05 * max(*old, *new)
    left.plot([0, top], [0, top], color="0.6", linewidth=1)
    left.plot(old, new, "o", color=BLUE, markersize=4)
    left.set(
        xlabel="mean wait, old till", ylabel="mean wait, new till", title="each dot is one day"
    )
    left.set(xlim=(0, top), ylim=(0, top))
    right.axhspan(found.low, found.high, color=ORANGE, alpha=0.4, lw=0, label="95% interval")
    right.axhline(0, color="0.6", linewidth=1)
    right.plot(np.arange(1, runs + 1), old - new, "o", color=BLUE, markersize=4)
    right.set(xlabel="day", ylabel="saving: old minus new", xlim=(0, runs + 1), ylim=(-top, top))
    right.locator_params(axis="x", integer=True)
    right.legend(loc="lower left")
    gain = (old.var() + new.var()) / (old - new).var()
    correlation = np.corrcoef(old, new)[0, 1]  # like a probability, it must not be rounded up to 1
    caption = (
        f"The two tills' waits have a correlation of {probability(correlation, 3)}. The saving is "
        f"{decimals(found.estimate, 2)} ± {decimals(found.half_width, 2)}, and this interval "
        f"{'contains' if 0 in found else 'excludes'} 0."
    )
    if numbers != "independent":
        caption += f" Independent runs would need {gain:,.1f} times as many days."
    return caption


def buffers(time: str = "slotted", size: int = 3, load: float = 1.1, seed: int = 1) -> Explorer:
    """Give the same arrivals to buffers of size B and B - 1, and mark the losses of each.

    Every service takes one unit of time.

    Examples
    --------
    >>> buffers().message
    'Size 3 loses ... packets, and size 2 loses .... Whenever the larger buffer loses a packet, ...'
    """
    controls = {
        "time": Choice("time", ["slotted", "continuous"], time),
        "size": Slider("larger size B", 2, 8, size),
        "load": Slider("load", 0.6, 1.6, load, step=0.1),
        "seed": Seed(seed),
    }
    return Explorer(_draw_buffers, controls)


def _history(time: str, arrivals: Floats, size: int) -> tuple[Floats, Floats, Floats]:
    """Return the times at which the content changes, its values, and the time of each loss."""
    if time == "slotted":
        buffer = processes.slotted_buffer(np.bincount(arrivals.astype(int), minlength=_SLOTS), size)
        slots = np.arange(_SLOTS, dtype=float)
        return slots, buffer.content, np.repeat(slots, buffer.losses)
    trace = queues.replay(arrivals, np.ones_like(arrivals), capacity=size, horizon=_SLOTS)
    return *trace.path(), trace.arrivals[~trace.admitted]


def _draw_buffers(ax: Axes, time: str, size: int, load: float, seed: int) -> str:
    arrivals = variates.Exponential(load).sample(10 * _SLOTS, seed).cumsum()
    larger, smaller = (_history(time, arrivals[arrivals < _SLOTS], b) for b in (size, size - 1))
    for (at, content, lost), b, colour in [(larger, size, BLUE), (smaller, size - 1, ORANGE)]:
        lift = 0.04 if b == size else -0.04  # so that neither line hides the other
        ax.step(at, content + lift, where="post", color=colour, linewidth=1.2, label=f"size {b}")
        ax.plot(lost, np.full_like(lost, size * (1.14 + 0.1 * (b == size))), "x", color=colour)
    alone = np.setdiff1d(larger[2], smaller[2])
    if alone.size:
        style = {"mfc": "none", "mec": RED, "markersize": 12, "label": "lost only by the larger"}
        ax.plot(alone, np.full_like(alone, 1.24 * size), "o", **style)  # type: ignore[arg-type]
    ax.set(xlabel="time", ylabel="packets in buffer; × = loss", xlim=(0, _SLOTS))
    ax.set(ylim=(-0.2, 1.55 * size), yticks=range(size + 1))
    ax.legend(loc="upper left", ncols=3, borderaxespad=0, **TIGHT)
    comparison = "Whenever the larger buffer loses a packet, so does the smaller buffer."
    if alone.size:
        comparison = (
            f"The larger buffer loses {counted(alone.size, 'packet')} that the smaller one accepts."
        )
    return (
        f"Size {size} loses {counted(len(larger[2]), 'packet')}, and size {size - 1} loses "
        f"{len(smaller[2])}. {comparison}"
    )
