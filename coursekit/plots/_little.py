"""The area behind Little's law, sliced by time or by customer."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from coursekit import _checks
from coursekit._drawing.style import BLUE, ORANGE, SKY
from coursekit.plots import _style
from coursekit.plots._queues import boxes, require_few
from coursekit.queues import Trace


def area(
    trace: Trace,
    by: str = "time",
    part: str = "system",
    *,
    unit: str = "hours",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw the region between the count of arrivals and the count of departures, in slices.

    Parameters
    ----------
    trace : Trace
        A run with one server and no lost customer, of at most 2,000 customers.
    by : {"time", "customer"}
        Upright slices, whose height is the number present; or level ones, whose length is a
        customer's stay. The stays of unfinished customers are orange.
    part : {"system", "line"}
        Whether a stay ends at the departure, or at the start of service.

    Examples
    --------
    >>> from coursekit.queues import replay
    >>> area(replay(arrivals=[1, 2, 4], services=[4, 2, 1]), by="customer")
    """
    _checks.one_of("by", by, ("time", "customer"))
    _checks.one_of("part", part, ("system", "line"))
    require_few(trace)
    if trace.servers != 1 or trace.lost or trace.abandoned:
        raise ValueError("trace must have one server and no lost customer for this picture")
    came, ends = trace.arrivals, np.nan_to_num(trace.departures, nan=trace.horizon)
    if part == "line":
        ends = np.maximum(came, np.append(0, ends)[:-1])

    ax = _style.axes(ax, title)
    if by == "time":
        times = np.unique(np.append(came, ends))
        low, high = (instants.searchsorted(times[:-1], "right") for instants in (ends, came))
        ax.add_collection(PolyCollection(boxes(times[:-1], times[1:], low, high), fc=[BLUE, SKY]))
    else:
        rows = np.arange(trace.arrived)
        stays = boxes(came, ends, rows, rows + 1)
        ax.add_collection(PolyCollection(stays[: trace.finished], fc=[BLUE, SKY]))
        if trace.unfinished:
            rest = stays[trace.finished :]
            ax.add_collection(PolyCollection(rest, fc=ORANGE, ec=ORANGE, label="remainder"))
            ax.legend(loc="upper left")
    for instants in (came, ends):
        steps = np.append(np.arange(trace.arrived + 1), trace.arrived)
        ax.step([0, *instants, trace.horizon], steps, where="post", color="black", linewidth=0.7)
    ax.set(xlim=(trace.path()[0][0], trace.horizon or 1), ylim=(0, trace.arrived + 0.3))
    ax.set(xlabel=f"time ({unit})", ylabel="customers so far")
    ax.locator_params(axis="y", integer=True)
