"""Pictures of a queue's run, beside its theory."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._drawing.style import BLUE, GREY, ORANGE, headroom
from coursekit._types import Floats, Integers
from coursekit.plots import _style
from coursekit.plots._style import SIMULATION, THEORY
from coursekit.queues import Journeys, Trace, theory

_MOST_STEPS = 4000  # drawn one by one; a longer path is drawn as a band
_MOST_BARS = 200
_MOST_SPELLS = 20_000
MOST_CUSTOMERS = 2000  # in a picture that shows each of them


def boxes(left: Floats, right: Floats, bottom: ArrayLike, top: ArrayLike) -> list[Floats]:
    """Return the corners of rectangles, for a `PolyCollection`."""
    x0, x1, y0, y1 = np.broadcast_arrays(left, right, bottom, top)
    return list(np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]).transpose(2, 0, 1))


def require_few(trace: Trace) -> None:
    """Refuse a run whose customers are too many to draw one by one."""
    if not isinstance(trace, Trace):
        raise TypeError("trace must be that of one station: for a network, give run.stations[name]")
    if trace.arrived > MOST_CUSTOMERS:
        raise ValueError(
            f"trace has {trace.arrived:,} customers, and this picture shows at most "
            f"{MOST_CUSTOMERS:,}: use a shorter run"
        )


def _checked_run(trace: Trace | Journeys) -> Trace | Journeys:
    if not isinstance(trace, Trace | Journeys):
        raise TypeError(
            f"trace must be the result of a simulation, got {_checks.shown(trace)}. For a log, use "
            "queues.from_times"
        )
    return trace


def timeline(
    trace: Trace, *, unit: str = "hours", title: str | None = None, ax: Axes | None = None
) -> None:
    """Draw a bar for each finished customer: orange while waiting, and blue in service.

    One who gave up has a grey bar. Under processor sharing, the blue part of a bar's height is the
    customer's share of a server.

    Examples
    --------
    >>> from coursekit.queues import replay
    >>> timeline(replay(arrivals=[1, 2, 4], services=[4, 2, 1]), unit="minutes")
    """
    require_few(trace)
    done = np.flatnonzero(~np.isnan(trace.departures))
    came, left = trace.arrivals[done], trace.departures[done]
    who, starts, ends, shares = _spells(trace, done)
    stays = boxes(came, left, done + 0.65, done + 1.35)
    spells = boxes(starts, ends, who + 1.35 - 0.7 * shares, who + 1.35)
    ax = _style.axes(ax, title)
    ax.add_collection(PolyCollection(stays, fc=ORANGE, label="waiting"))
    ax.add_collection(PolyCollection(spells, fc=BLUE, label="in service"))
    if trace.abandoned:
        gone = np.flatnonzero(~np.isnan(trace.abandonments))
        waits = boxes(trace.arrivals[gone], trace.abandonments[gone], gone + 0.65, gone + 1.35)
        ax.add_collection(PolyCollection(waits, fc=GREY, label="abandoned"))
    ax.set(xlim=(trace.path()[0][0], trace.horizon or 1), ylim=(trace.arrived + 0.6, 0.4))
    ax.set(xlabel=f"time ({unit})", ylabel="customer")
    ax.locator_params(axis="y", integer=True)
    ax.legend(loc="upper right")


def _spells(trace: Trace, done: Integers) -> tuple[Integers, Floats, Floats, Floats | float]:
    """Return the customer, the start, the end and the share of a server, for each spell."""
    if trace.discipline == "processor-sharing":
        times, counts = trace.path()
        present = (trace.arrivals[done, None] <= times) & (times < trace.departures[done, None])
        who, step = np.nonzero(present)
        return done[who], times[step], times[step + 1], np.minimum(1, trace.servers / counts[step])
    if len(spells := trace._spells) > _MOST_SPELLS:
        raise ValueError("trace has too many turns to draw: use a shorter run or a larger quantum")
    who, starts, ends = spells[np.isin(spells[:, 0], done)].T
    return who, starts, ends, 1


def population(
    trace: Trace | Journeys,
    exact: theory.Stationary | None = None,
    *,
    unit: str = "hours",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot N(t), the number at a station or in a network, and the stationary mean if it is given.

    Examples
    --------
    >>> from coursekit.queues import mm1
    >>> population(mm1(8, 15, horizon=12, rng=1), theory.mm1(8, 15))
    """
    times, counts = _checked_run(trace).path()
    ax = _style.axes(ax, title)
    if len(times) <= _MOST_STEPS:
        ax.step(times, counts, where="post", linewidth=1, label="N(t)", **SIMULATION)
    else:
        # Many steps share each pixel. The lowest and highest in each keep every peak.
        cuts = np.unique(times.searchsorted(np.linspace(times[0], times[-1], 800, endpoint=False)))
        low, high = np.minimum.reduceat(counts, cuts), np.maximum.reduceat(counts, cuts)
        ax.fill_between(times[cuts], low, high, color=BLUE, linewidth=0.6, label="N(t)")
    if exact is None:
        ax.set_ylim(0, 1.05 * counts.max() + 0.2)
    else:
        ax.axhline(exact.mean_in_system, label="stationary mean", **THEORY)
        headroom(ax, max(counts.max(), exact.mean_in_system))
    ax.set_xlim(times[0], times[-1] if len(times) > 1 else times[0] + 1)
    ax.set(xlabel=f"time ({unit})", ylabel="customers, N(t)")
    ax.ticklabel_format(scilimits=(-3, 4))
    ax.locator_params(axis="y", integer=True)


def time_shares(
    trace: Trace | Journeys,
    exact: theory.Stationary | None = None,
    *,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot the share of time spent at each N, and its stationary value if ``exact`` is given.

    Examples
    --------
    >>> from coursekit.queues import mm1
    >>> time_shares(mm1(8, 15, horizon=12, rng=1), theory.mm1(8, 15))
    """
    shares = _checked_run(trace).time_shares()
    ax = _style.axes(ax, title)
    # Bars narrower than a pixel cannot be seen, so average neighbouring ones.
    edges = np.append(np.arange(0, len(shares), -(-len(shares) // _MOST_BARS)), len(shares))
    heights = np.add.reduceat(shares, edges[:-1]) / np.diff(edges)
    ax.stairs(heights, edges - 0.5, fill=True, color=BLUE, label="simulated")
    top = heights.max()
    if exact is not None:
        n = np.arange(max(len(shares) + 1, min(1000, round(2 * exact.mean_in_system))))
        distribution = exact.probability(n)
        ax.plot(
            n, distribution, marker="o" if len(n) < 40 else "", ms=4, label="stationary", **THEORY
        )
        top = max(top, distribution.max())
    ax.set(xlabel="customers in the system", ylabel="fraction of the time")
    ax.locator_params(axis="x", integer=True, nbins=6)
    ax.ticklabel_format(scilimits=(-3, 4))
    headroom(ax, top)


def delay(
    loads: ArrayLike,
    sojourns: ArrayLike,
    service_rate: float,
    *,
    unit: str = "hours",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Plot simulated mean sojourns against the load, on the exact M/M/1 curve.

    Parameters
    ----------
    loads, sojourns : array of float
        One entry for each run.
    service_rate : float
        μ, in customers per ``unit``.

    Examples
    --------
    >>> delay([0.5, 0.9], [0.14, 0.61], service_rate=15)
    """
    x, y = _checks.finite_array("loads", loads), _checks.finite_array("sojourns", sojourns)
    _checks.same_length(loads=x, sojourns=y)
    rate = _checks.positive("service_rate", service_rate)
    grid = 1 - np.geomspace(0.99, 0.002, 60)
    curve = np.array([theory.mm1(load * rate, rate).mean_sojourn for load in grid])
    ax = _style.axes(ax, title)
    ax.plot(x, y, "o", color=BLUE, markersize=5, mew=0, alpha=0.6, label="one run")
    ax.plot(grid, curve, label="stationary", **THEORY)
    ax.set(xlim=(0, max(1.0, x.max()) + 0.02), xlabel="load ρ", ylabel=f"mean sojourn ({unit})")
    headroom(ax, max(y.max(), np.interp(x[x < 1], grid, curve).max(initial=0)))
