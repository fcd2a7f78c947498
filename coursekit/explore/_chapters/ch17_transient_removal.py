"""Explorers of the transient: the effect of a cut, and three methods that choose the cut."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from coursekit import estimation, plots, queues
from coursekit._drawing.style import BLUE, GREEN, ORANGE, PURPLE, SKY, TIGHT, headroom
from coursekit._types import Floats, Integers
from coursekit.explore._frame import Explorer, Scale, Seed, Slider, announce
from coursekit.explore._frame.mm1_runs import customers_of_runs, fifo_waits, stored_customers
from coursekit.explore._frame.wording import counted

_LOADS, _STARTS = [0.5, 0.7, 0.8, 0.9, 0.95], [0, 5, 10, 20, 50, 100]
_RUNS, _LENGTHS = 400, [200, 500, 2000, 5000]  # in `cut`
_LENGTH = 4000  # of a run in `warm_up`


def _enough_customers(load: float, start: int, length: int) -> int:
    """Return a number of customers whose last one is practically sure to arrive after the end."""
    expected = load * length
    return start + math.ceil(expected + 8 * math.sqrt(expected))  # 8 standard deviations


def _arrivals_and_departures(run: Floats, start: int) -> tuple[Floats, Floats]:
    interarrivals, services = run
    interarrivals[:start] = 0  # these customers are present at time 0
    arrivals = interarrivals.cumsum()
    return arrivals, arrivals + fifo_waits(interarrivals, services) + services


def cut(percent: int = 5, load: float = 0.9, start: int = 50, length: int = 2000) -> Explorer:
    """Delete the start of M/M/1 runs, and see how their bias and variance change.

    Examples
    --------
    >>> cut(percent=0, start=0).message
    'The exact bias is -0.45, and the stationary mean is 9. ...'
    """
    controls = {
        "percent": Slider("deleted (%)", 0, 90, percent),
        "load": Scale("load", _LOADS, load),
        "start": Scale("present at start", _STARTS, start),
        "length": Scale("length of a run", _LENGTHS, length),
    }
    return Explorer(_draw_cut, controls, panels=2)


@lru_cache(maxsize=64)
def _exact_by_percent(load: float, start: int, length: int) -> tuple[Floats, Floats, Floats]:
    """Return times, E[N(t)] at those times, and its time average over each 1% of the run.

    The averages come from Gauss–Legendre quadrature, with four times in each 1%.
    """
    nodes, weights = np.polynomial.legendre.leggauss(4)
    times = (np.arange(100)[:, None] + (nodes + 1) / 2) * length / 100
    means = np.asarray(queues.theory.mm1_transient(load, 1, times, start))
    return times.ravel(), means.ravel(), means @ weights / 2


def _area_under_count(events: Floats, counts: Integers, times: Floats) -> Floats:
    """Return the integral, up to each time, of the number of events so far, which is ``counts``."""
    return counts * times - np.where(counts > 0, events.cumsum()[counts - 1], 0)


@lru_cache(maxsize=8)
def _runs_by_percent(load: float, start: int, length: int) -> tuple[Floats, Floats, Floats]:
    """Return times, each run's N(t) at those times, and its time average over each 1%."""
    announce(f"Simulating {_RUNS} runs")
    customers = _enough_customers(load, start, length)
    most = _enough_customers(_LOADS[-1], _STARTS[-1], _LENGTHS[-1])
    times, present, areas = np.linspace(0, length, 201), [], []
    for run in stored_customers(load, customers, _RUNS, seed=1, most=most):
        arrivals, departures = _arrivals_and_departures(run, start)
        came, left = arrivals.searchsorted(times, "right"), departures.searchsorted(times, "right")
        present.append(came - left)
        areas.append(
            _area_under_count(arrivals, came, times) - _area_under_count(departures, left, times)
        )
    return times, np.array(present), np.diff(np.array(areas)[:, ::2]) / (length / 100)


def _after_each_cut(averages: Floats) -> Floats:
    """Return the time average of what is left when 0%, 1%, …, 90% of a run is deleted."""
    totals = averages[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return (totals / np.arange(100, 0, -1))[..., :91]


def _draw_cut(left: Axes, right: Axes, percent: int, load: float, start: int, length: int) -> str:
    exact_times, means, exact_averages = _exact_by_percent(load, start, length)
    times, runs, averages = _runs_by_percent(load, start, length)
    truth = load / (1 - load)
    left.axvspan(0, length * percent / 100, color="0.88")
    left.plot(times, runs[:3].T, color=SKY, linewidth=0.7)
    left.plot(times, runs.mean(axis=0), label=f"mean of {_RUNS} runs", **plots.SIMULATION)
    left.plot(exact_times, means, label="exact", **plots.THEORY)
    left.set(xlabel="time", ylabel="number in the system", xlim=(0, length))
    left.locator_params(axis="x", nbins=4)
    headroom(left, max(runs[:3].max(), means.max()))

    bias = _after_each_cut(exact_averages) - truth
    deviation = _after_each_cut(averages).std(axis=0, ddof=1)
    error = np.hypot(bias, deviation)
    curves = [
        ("|bias|", np.abs(bias), ORANGE),
        ("st. dev.", deviation, GREEN),
        ("error", error, BLUE),
    ]
    for name, curve, colour in curves:
        right.plot(curve, color=colour, label=name, marker="o", markevery=[percent])
    right.lines[1].set_linewidth(3.5)  # the error often lies on top of this curve
    right.set(xlabel="deleted (% of the run)", ylabel="customers")
    headroom(right, error.max())
    size = f"{bias[percent]:+.2f}" if abs(bias[percent]) > 0.005 else "less than 0.01 in size"
    return (
        f"The exact bias is {size}, and the stationary mean is {truth:.3g}. The standard deviation "
        f"is {deviation[percent]:.2f}, estimated from {_RUNS} runs. The root-mean-square error is "
        f"{error[percent]:.2f}, and it is smallest with {error.argmin()}% deleted."
    )


def warm_up(
    load: float = 0.9, start: int = 50, replications: int = 10, window: int = 25, seed: int = 1
) -> Explorer:
    """See where the knee of R(l), Welch's method and MSER-5 put the end of the transient.

    Examples
    --------
    >>> warm_up(start=100).message
    "The knee gives a cut of ..., Welch's method gives ..., and MSER-5 gives .... The exact ..."
    """
    controls = {
        "load": Scale("load", _LOADS, load),
        "start": Scale("present at start", _STARTS, start),
        "replications": Scale("replications", [1, 3, 10, 30, 100, 300], replications),
        "window": Scale("Welch's window", [0, 5, 25, 100, 250], window),
        "seed": Seed(seed),
    }
    return Explorer(_draw_warm_up, controls, panels=2)


@lru_cache(maxsize=32)
def _averaged_runs(load: float, start: int, replications: int, seed: int) -> Floats:
    """Return the mean of N(t) over the runs, at the times 1, 2, 3, …."""
    times, total = np.arange(1.0, _LENGTH + 1), np.zeros(_LENGTH)
    announce(f"Simulating {counted(replications, 'run')}")
    for run in customers_of_runs(load, _enough_customers(load, start, _LENGTH), replications, seed):
        arrivals, departures = _arrivals_and_departures(run, start)
        total += arrivals.searchsorted(times, "right") - departures.searchsorted(times, "right")
    return total / replications


@lru_cache(maxsize=32)
def _exact_curve(load: float, start: int) -> tuple[Floats, Floats]:
    times = np.linspace(0, _LENGTH, 401)
    return times, np.asarray(queues.theory.mm1_transient(load, 1, times, start))


@lru_cache(maxsize=32)
def _end_of_transient(load: float, start: int) -> float | None:
    """Return the first integer time from which E[N(t)] stays within 5% of its limit.

    Return None if that time is after the end of the run.
    """

    def last_time_outside(times: Floats, means: ArrayLike) -> float:
        return float(times[np.abs(np.divide(means, load / (1 - load)) - 1) > 0.05][-1])

    roughly = last_time_outside(*_exact_curve(load, start))
    if roughly == _LENGTH:
        return None
    times = np.linspace(roughly, roughly + 9, 10)  # the curve has only every tenth time
    return last_time_outside(times, queues.theory.mm1_transient(load, 1, times, start)) + 1


def _draw_warm_up(
    left: Axes, right: Axes, load: float, start: int, replications: int, window: int, seed: int
) -> str:
    averaged = _averaged_runs(load, start, replications, seed)
    times, means = _exact_curve(load, start)
    knee, welch = estimation.knee(averaged), estimation.welch(averaged, window)
    rules = {"knee": knee, "Welch": welch, "MSER-5": estimation.mser(averaged)}
    left.plot(averaged, color=SKY, linewidth=0.6, label="averaged")
    left.plot(welch.curve, label="smoothed", **plots.SIMULATION)
    left.plot(times, means, label="exact", **plots.THEORY)
    left.set(xlabel="time", ylabel="number in the system", xlim=(0, _LENGTH))
    left.locator_params(axis="x", nbins=4)
    left.set_ylim(0, 1.25 * max(averaged.max(), means.max()))
    left.legend(loc="upper left", ncols=3, borderaxespad=0, **TIGHT)

    right.plot(100 * knee.curve, **plots.SIMULATION)
    # Each marker is smaller than the one before, so that all three show when the cuts agree.
    markers = [("o", ORANGE, 16), ("s", GREEN, 9), ("D", PURPLE, 5)]
    for (name, rule), (marker, colour, size) in zip(rules.items(), markers, strict=True):
        height = 100 * knee.curve[rule.cut]
        right.plot(rule.cut, height, marker, color=colour, ms=size, mec="black", label=name)
    right.set(xlabel="observations deleted, l", ylabel="R(l), in %", ymargin=0.25)
    right.legend(loc="upper left", ncols=3, borderaxespad=0, markerscale=0.7, **TIGHT)
    end = _end_of_transient(load, start)
    when = f"from time {end:,.0f} onwards" if end else f"only after time {_LENGTH:,}"
    return (
        f"The knee gives a cut of {knee.cut:,}, Welch's method gives {welch.cut:,}, and MSER-5 "
        f"gives {rules['MSER-5'].cut:,}. The exact mean stays within 5% of its limit {when}."
    )
