"""Explorers of confidence intervals for the mean sojourn time in an M/M/1 queue."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from coursekit import _checks, estimation, plots, queues
from coursekit._arrays import means_of_batches
from coursekit._drawing.style import BLUE, ORANGE, headroom, plain_log
from coursekit._types import Floats
from coursekit.estimation import Interval
from coursekit.explore._frame import Choice, Explorer, Scale, Seed, announce
from coursekit.explore._frame.mm1_runs import customers_of_runs, fifo_waits, stored_customers
from coursekit.explore._frame.wording import decimals, ends, percent, significant

_LOADS = [0.3, 0.5, 0.7, 0.8, 0.9, 0.95]
_COUNTS = [5, 10, 20, 30, 50, 100, 300, 1000]
_METHODS = ["plain", "10 replications", "30 batches", "regeneration", "steady_state_mean"]
_CUSTOMERS = [3000, 10_000, 30_000]  # in a run of `batches`
_RUNS = 200  # for each coverage that `batches` shows


def intervals(
    method: str = "plain", load: float = 0.9, customers: int = 10_000, seed: int = 1
) -> Explorer:
    """Make 100 intervals for the mean sojourn time, and count those that contain its true value.

    Examples
    --------
    >>> intervals("steady_state_mean", load=0.5).message
    '9... of the 100 intervals contain the true mean of 2, ...'
    """
    controls = {
        "method": Choice("method", _METHODS, method),
        "load": Scale("load", _LOADS, load),
        "customers": Scale("total customers", [1000, 3000, 10_000, 30_000, 100_000], customers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_intervals, controls)


def _from_one_run(method: str, interarrivals: Floats, services: Floats) -> Interval | None:
    """Return the method's interval, or None if the run has too few cycles to give one."""
    waits = fifo_waits(interarrivals, services)
    sojourns = waits + services
    if method == "regeneration":
        starts = waits == 0
        return estimation.regenerative_mean(sojourns, starts) if starts.sum() >= 3 else None
    if method == "30 batches":
        return estimation.batch_means(sojourns, 30)
    if method == "plain":
        return estimation.mean_interval(sojourns)
    return estimation.steady_state_mean(sojourns)


def _hundred_intervals(method: str, load: float, customers: int, seed: int) -> list[Interval]:
    """Return the intervals of 100 experiments, leaving out any experiment that gives none."""
    if method == "10 replications":
        deleted = customers // 50  # the first fifth of each replication
        runs = customers_of_runs(load, customers // 10, 1000, seed)
        means = [
            (fifo_waits(gaps, services) + services)[deleted:].mean() for gaps, services in runs
        ]
        return [estimation.mean_interval(ten) for ten in np.reshape(means, (100, 10))]
    found = (_from_one_run(method, *run) for run in customers_of_runs(load, customers, 100, seed))
    return [interval for interval in found if interval is not None]


def _draw_intervals(ax: Axes, method: str, load: float, customers: int, seed: int) -> str:
    truth = 1 / (1 - load)
    with _checks.collected_warnings() as doubts:
        found = _hundred_intervals(method, load, customers, seed)
    plots.intervals(found, truth, ax=ax)
    bottom, top = ax.get_ylim()
    ax.set(ylabel="mean sojourn time", ylim=(max(0, bottom), min(3 * truth, top)))
    below, above = sum(x.high < truth for x in found), sum(x.low > truth for x in found)
    held, half_width = len(found) - below - above, np.median([x.half_width for x in found])
    caption = (
        f"{held} of the {len(found)} intervals {'contains' if held == 1 else 'contain'} the true "
        f"mean of {truth:.3g}, with {below} too low and {above} too high. The median half-width is "
        f"{significant(half_width, 2)}."
    )
    if doubts:
        caption += f" The method gave a warning for {len(doubts)} of the runs."
    if len(found) < 100:
        caption += (
            f" In {100 - len(found)} of the 100 runs there were fewer than 2 complete cycles, so "
            "the method gave no interval."
        )
    return caption


def batches(count: int = 30, load: float = 0.9, customers: int = 10_000) -> Explorer:
    """Cut a run into batches, and see what their number does to the coverage.

    Examples
    --------
    >>> batches(count=1000).message
    'With 1,000 batches of 10 customers, neighbouring batch means have a correlation of 0.9...'
    """
    controls = {
        "count": Scale("batches", _COUNTS, count),
        "load": Scale("load", _LOADS, load),
        "customers": Scale("customers", _CUSTOMERS, customers),
    }
    for slow in ("load", "customers"):  # each new value takes 200 runs, so wait for the release
        controls[slow].widget.continuous_update = False
    return Explorer(_draw_batches, controls, panels=2)


def _covering(means: Floats, truth: float) -> tuple[int, int]:
    """Count the runs whose interval contains ``truth``, without and with the corrections.

    ``means`` has a row of batch means for each run. These are the formulas of
    `estimation.batch_means`, applied to all the rows at once.
    """
    k = means.shape[1]
    t, spread = estimation.critical_value(0.95, k - 1), means.std(axis=1, ddof=1)
    errors = (means.mean(axis=1) - truth) / (spread / np.sqrt(k))  # in standard errors
    z = (means - means.mean(axis=1, keepdims=True)) / spread[:, None]
    correlation = ((z[:, 1:] * z[:, :-1]).sum(axis=1) / (k - 1) + 1 / k).clip(0, 0.95)
    corrected = errors / np.sqrt((1 + correlation) / (1 - correlation))
    # Willink's transformation removes the skewness from the errors.
    beta = np.sqrt(k) / (6 * (k - 1) * (k - 2)) * (z * z * z).sum(axis=1)
    corrected = beta + corrected + 2 * beta * corrected**2 + 4 / 3 * beta**2 * corrected**3
    return int((np.abs(errors) <= t).sum()), int((np.abs(corrected) <= t).sum())


@lru_cache(maxsize=32)
def _coverages(load: float, customers: int) -> Floats:
    """Return the coverage in per cent for each number of batches, uncorrected and corrected."""
    borders = [np.arange(count + 1) * customers // count for count in _COUNTS]
    # Each run is added up once, in pieces so short that every batch consists of whole pieces.
    cuts = np.unique(np.concatenate(borders))
    totals = np.zeros((_RUNS, len(cuts)))
    runs = stored_customers(load, customers, _RUNS, seed=2, most=_CUSTOMERS[-1])
    for run, (interarrivals, services) in enumerate(runs):
        if run % 40 == 0:
            announce(f"Simulating {_RUNS} runs", run / _RUNS)
        sojourns = fifo_waits(interarrivals, services) + services
        totals[run, 1:] = np.add.reduceat(sojourns, cuts[:-1]).cumsum()
    means = (np.diff(totals[:, cuts.searchsorted(at)]) / np.diff(at) for at in borders)
    return 100 * np.transpose([_covering(table, 1 / (1 - load)) for table in means]) / _RUNS


def _draw_batches(left: Axes, right: Axes, count: int, load: float, customers: int) -> str:
    x = queues.mm1(load, 1, customers=customers, rng=1).sojourns
    plots.batches(x, count, exact=1 / (1 - load), ylabel="sojourn time", title="one run", ax=left)
    left.set_xlabel("customer")
    shares, at = _coverages(load, customers), _COUNTS.index(count)
    for row, name, colour in zip(shares, ("uncorrected", "corrected"), (BLUE, ORANGE), strict=True):
        right.semilogx(_COUNTS, row, "o-", color=colour, markevery=[at], label=name)
    right.axhline(95, label="nominal 95%", **plots.THEORY)
    right.set(xlabel="number of batches", ylabel="coverage (%)", ylim=(0, 102), title="200 runs")
    right.legend(loc="lower left")
    plain_log(right.xaxis)
    correlation = estimation.autocorrelations(means_of_batches(x, count), 1)[1]
    size, left_over = divmod(customers, count)
    sizes = f"{size:,} or {size + 1:,}" if left_over else f"{size:,}"
    return (
        f"With {count:,} batches of {sizes} customers, neighbouring batch means have a correlation "
        f"of {decimals(correlation, 2)} in this run. The coverage is about {shares[0, at]:.0f}%, "
        f"or {shares[1, at]:.0f}% after the corrections for correlation and skewness."
    )


def cycles(load: float = 0.7, customers: int = 200, seed: int = 1) -> Explorer:
    """Cut a run where a customer finds the system empty, and see how unequal the cycles are.

    Examples
    --------
    >>> cycles().message
    'The run has ... complete cycles. The largest contains ...'
    """
    controls = {
        "load": Scale("load", _LOADS, load),
        "customers": Scale("customers", [200, 500, 2000, 10_000, 50_000], customers),
        "seed": Seed(seed),
    }
    return Explorer(_draw_cycles, controls, panels=2)


def _draw_cycles(left: Axes, right: Axes, load: float, customers: int, seed: int) -> str:
    run = queues.mm1(load, 1, customers=customers, rng=seed)
    starts, truth = run.waits == 0, 1 / (1 - load)
    found = estimation.regenerative_mean(run.sojourns, starts)
    title = "the colour changes at each cycle"
    plots.cycles(run.sojourns, starts, ylabel="sojourn time", title=title, ax=left)
    left.set_xlabel("customer")
    borders = np.flatnonzero(starts)
    totals, lengths = np.add.reduceat(run.sojourns, borders)[:-1], np.diff(borders)
    right.plot(lengths, totals, "o", color=BLUE, markersize=4, alpha=0.6, mew=0, label="a cycle")
    span = np.array([0, lengths.max()])
    right.plot(span, truth * span, label="true mean × length", **plots.THEORY)
    right.set(xlabel="customers in the cycle", ylabel="total sojourn time")
    headroom(right, max(totals.max(), truth * lengths.max()))
    right.yaxis.set_major_formatter(
        lambda y, _: f"{y / 1000:g}k" if y and totals.max() > 5000 else f"{y:g}"
    )
    low, high = ends(found.low, found.high)
    return (
        f"The run has {found.cycles:,} complete cycles. The largest contains "
        f"{percent(totals.max() / totals.sum(), 0)} of their total sojourn time. The 95% interval "
        f"is from {low} to {high}, and the true mean is {truth:.3g}."
    )
