"""The captions of chapters 17 to 19, against matrix exponentials and plain simulations."""

import functools
import itertools
import math
import warnings

import numpy as np
import pytest
from scipy import linalg, sparse, stats

from coursekit import estimation, queues
from coursekit.explore._chapters import ch18_confidence_intervals as ch18
from coursekit.explore._frame import mm1_runs
from tests.support.captions import caption, each_setting, numbers
from tests.support.plain_models import (
    assert_shows,
    batch_averages,
    corrected_interval,
    fifo_sojourns,
    fifo_starts,
    mm1_customers,
    steady_state_interval,
    student_interval,
)


@pytest.mark.parametrize(("load", "customers"), [(0.3, 100), (0.95, 20_000)])
def test_the_fast_runs_are_those_of_mm1(load, customers):
    rng = np.random.default_rng(7)
    drawn = mm1_runs.customers_of_runs(load, customers, runs=3, seed=7)
    stored = mm1_runs.stored_customers(load, customers, runs=3, seed=7, most=30_000)
    for run, copy in zip(drawn, stored, strict=True):
        trace, waits = queues.mm1(load, 1, customers=customers, rng=rng), mm1_runs.fifo_waits(*run)
        np.testing.assert_allclose([run[0].cumsum(), run[1]], [trace.arrivals, trace.services])
        np.testing.assert_allclose(waits, trace.waits, atol=1e-8)
        np.testing.assert_array_equal(waits == 0, trace.waits == 0)
        np.testing.assert_allclose(copy, run, rtol=1e-7)


@pytest.mark.parametrize("count", [5, 30, 300])
def test_the_fast_coverage_is_that_of_batch_means(count):
    table = np.random.default_rng(1).exponential(size=(20, count + 1))
    for means in table[:, 1:] + table[:, :-1]:  # skewed, and correlated
        for corrected in (False, True):
            found = estimation.batch_means(means, count, corrected=corrected)
            for truth in np.add.outer([found.low, found.high], [-1e-9, 1e-9]).ravel():
                assert ch18._covering(means[None], truth)[corrected] == (truth in found)


@functools.cache
def exact_path(load, start, step, steps):
    """Return E[N(t)], and its integral from 0, at multiples of ``step``."""
    states = start + int(20 / (1 - load))
    rates = np.diag([load] * (states - 1), 1) + np.diag([1] * (states - 1), -1)
    rates = np.pad(rates - np.diag(rates.sum(axis=1)), (0, 1))
    rates[:-1, -1] = np.arange(states)  # an extra component, which grows at the rate E[N(t)]
    move = linalg.expm(step * rates).T
    move, rows = sparse.csr_array(move * (move > 1e-20)), [np.eye(states + 1)[start]]
    for _ in range(steps):
        rows.append(move @ rows[-1])
    return np.array(rows)[:, :-1] @ np.arange(states), np.array(rows)[:, -1]


def runs_of_mm1(load, start, length, runs, seed):
    rng = np.random.default_rng(seed)
    for _ in range(runs):
        arrivals, services = mm1_customers(load, 1, start + int(load * length) + 400, rng, start)
        yield arrivals, fifo_starts(arrivals, services) + services


@functools.cache
def deviations_after_cuts(load, start, length):
    cuts = np.arange(91) * length / 100
    areas = [
        (left.clip(cuts[:, None], length) - came.clip(cuts[:, None], length)).sum(axis=1)
        for came, left in runs_of_mm1(load, start, length, runs=400, seed=1)
    ]
    return np.std(areas, axis=0, ddof=1) / (length - cuts)


@each_setting(
    "cut",
    {"percent": 54},
    {"start": 100, "length": 500},
    {"load": 0.5, "start": 5, "length": 500, "percent": 20},
)
def test_cut(settings):
    percent, load, start, length = settings.values()
    _, areas = exact_path(load, start, length / 100, 100)
    truth, text = load / (1 - load), caption("cut", **settings)
    bias = (areas[-1] - areas[:91]) / (length * (1 - np.arange(91) / 100)) - truth
    deviation = deviations_after_cuts(load, start, length)
    error = np.hypot(bias, deviation)
    if abs(bias[percent]) < 0.005:
        assert "The exact bias is less than 0.01 in size" in text
    else:
        assert_shows(text, "The exact bias is #", bias[percent], margin=1e-4)  # for the quadrature
    assert_shows(text, "stationary mean is #", truth)
    assert_shows(
        text, "deviation is #, estimated from # runs", deviation[percent], 400, margin=1e-4
    )
    assert_shows(text, "error is #", error[percent], margin=1e-4)
    assert_shows(text, "smallest with #", error.argmin() / 100)


def three_cuts(y, window):
    """Return the cuts of the knee, of Welch's method and of MSER-5, from their definitions."""
    half = len(y) // 2
    left = np.array([y[i:].mean() for i in range(half + 1)])
    knee = np.abs(left - np.linspace(left[0], left[-1], half + 1)).argmax()
    smooth = (y[j - min(j, window) : j + min(j, window) + 1].mean() for j in range(half + 1))
    crossed = (j for j, x in enumerate(smooth) if (x - left[-1]) * (y[0] - left[-1]) <= 0)
    fives = y.reshape(-1, 5).mean(axis=1)
    mser = np.argmin([fives[d:].var() / len(fives[d:]) for d in range(len(fives) // 2 + 1)])
    return knee, next(crossed, half), 5 * mser


@each_setting(
    "warm_up",
    {"replications": 1},
    {"start": 10},  # the mean passes through its limit, and comes back to it later
    {"load": 0.5, "start": 0},
    {"load": 0.95, "start": 100},
)
def test_warm_up(settings):
    load, start, replications, window, seed = settings.values()
    times, text = np.arange(1, 4001), caption("warm_up", **settings)
    present = [
        came.searchsorted(times) - left.searchsorted(times)
        for came, left in runs_of_mm1(load, start, 4000, replications, seed)
    ]
    cuts = three_cuts(np.mean(present, axis=0), window)
    assert_shows(text, "a cut of #, Welch's method gives #, and MSER-5 gives #", *cuts)
    means, _ = exact_path(load, start, 1, 6000)
    end = np.flatnonzero(abs(means - load / (1 - load)) > 0.05 * load / (1 - load))[-1] + 1
    if end <= 4000:
        assert_shows(text, "stays within 5% of its limit from time # onwards", end)
    else:
        assert "only after time 4,000" in text


def cycles_of(arrivals, services):
    """Return the total sojourn time and the number of customers of each complete cycle."""
    starts = fifo_starts(arrivals, services)
    sojourns, borders = starts + services - arrivals, np.flatnonzero(starts == arrivals)
    totals = [sojourns[i:j].sum() for i, j in itertools.pairwise(borders)]
    return np.array(totals), np.diff(borders)


def ratio_interval(totals, lengths):
    ratio = totals.sum() / lengths.sum()
    error = np.std(totals - ratio * lengths, ddof=1) / math.sqrt(len(totals)) / lengths.mean()
    return ratio + stats.norm.ppf([0.025, 0.975]) * error


def experiment(method, load, customers, rng):
    """Return the method's interval, or None if it has none, and whether it should warn."""
    if method == "10 replications":
        runs = [fifo_sojourns(*mm1_customers(load, 1, customers // 10, rng)) for _ in range(10)]
        return student_interval([run[len(run) // 5 :].mean() for run in runs]), False
    run = mm1_customers(load, 1, customers, rng)
    if method == "regeneration":
        totals, lengths = cycles_of(*run)
        return ratio_interval(totals, lengths) if len(totals) > 1 else None, 1 < len(totals) < 30
    x = fifo_sojourns(*run)
    if method == "steady_state_mean":
        with warnings.catch_warnings(record=True, action="always") as caught:
            estimation.steady_state_mean(x)
        return steady_state_interval(x), bool(caught)
    means = x if method == "plain" else batch_averages(x, 30)
    return student_interval(means) - means.mean() + x.mean(), False


@each_setting(
    "intervals",
    {"method": "10 replications"},
    {"method": "30 batches"},
    {"method": "regeneration"},
    {"method": "regeneration", "load": 0.95, "customers": 1000, "seed": 4},  # some have no cycles
)
def test_intervals(settings):
    method, load, customers, seed = settings.values()
    rng, truth, text = np.random.default_rng(seed), 1 / (1 - load), caption("intervals", **settings)
    results = [experiment(method, load, customers, rng) for _ in range(100)]
    low, high = np.transpose([ends for ends, _ in results if ends is not None])
    assert_shows(text, "# of the # intervals", ((low <= truth) & (truth <= high)).sum(), len(low))
    misses = (high < truth).sum(), (low > truth).sum()
    assert_shows(text, "mean of #, with # too low and # too high", truth, *misses)
    assert_shows(text, "half-width is #", np.median(high - low) / 2)
    for template, count in [
        ("a warning for #", sum(warned for _, warned in results)),
        ("In # of the 100 runs", 100 - len(low)),
    ]:
        if count:
            assert_shows(text, template, count)
        else:
            assert template.split("#")[0] not in text


@functools.lru_cache(maxsize=1)
def hidden_runs(load, customers):
    rng = np.random.default_rng(2)
    return [fifo_sojourns(*mm1_customers(load, 1, customers, rng)) for _ in range(200)]


@each_setting("batches", {"load": 0.5, "count": 100})
def test_batches(settings):
    count, load, customers = settings.values()
    text, truth = caption("batches", **settings), 1 / (1 - load)
    sizes = sorted({len(batch) for batch in np.array_split(range(customers), count)})
    assert numbers(text, f"With # batches of {' or '.join('#' for _ in sizes)} customers") == [
        count,
        *sizes,
    ]
    means = batch_averages(fifo_sojourns(*mm1_customers(load, 1, customers, 1)), count)
    centred = means - means.mean()
    assert_shows(text, "correlation of #", centred[1:] @ centred[:-1] / (centred @ centred))
    tables = [batch_averages(run, count) for run in hidden_runs(load, customers)]
    coverages = [
        np.mean([low <= truth <= high for low, high in map(interval, tables)])
        for interval in (student_interval, corrected_interval)
    ]
    assert_shows(text, "The coverage is about #, or # after the corrections", *coverages)


@each_setting("cycles", {"load": 0.95}, {"load": 0.3, "customers": 50_000})
def test_cycles(settings):
    load, customers, seed = settings.values()
    totals, lengths = cycles_of(*mm1_customers(load, 1, customers, seed))
    text = caption("cycles", **settings)
    assert_shows(text, "# complete cycles", len(totals))
    assert_shows(text, "The largest contains #", totals.max() / totals.sum())
    assert_shows(text, "interval is from # to #", *ratio_interval(totals, lengths))
    assert_shows(text, "the true mean is #", 1 / (1 - load))


@each_setting(
    "common_numbers",
    {"numbers": "common", "faster": 50},
    {"numbers": "common", "runs": 200},
    {"numbers": "same arrivals", "runs": 200},
)
def test_common_numbers(settings):
    shared, faster, runs, seed = settings.values()

    def mean_wait(gaps, services):
        arrivals = gaps.cumsum() / 0.9
        return (fifo_starts(arrivals, services) - arrivals).mean()

    old, new = np.zeros((2, runs))
    for day, draws in enumerate(np.random.default_rng(seed).exponential(size=(runs, 4, 200))):
        gaps = draws[2] if shared == "independent" else draws[0]
        services = draws[1] if shared == "common" else draws[3]
        old[day] = mean_wait(draws[0], draws[1])
        new[day] = mean_wait(gaps, services / (1 + faster / 100))
    (low, high), text = student_interval(old - new), caption("common_numbers", **settings)
    assert_shows(text, "a correlation of #", stats.pearsonr(old, new).statistic)
    assert numbers(text, "a correlation of #") != [1]
    assert_shows(text, "The saving is # ± #", (low + high) / 2, (high - low) / 2)
    assert ("contains 0" in text) == (low <= 0 <= high)
    if shared != "independent":
        assert_shows(text, "would need # times", (old.var() + new.var()) / (old - new).var())


def lost_packets(arrivals, size, time):
    """Return the numbers of the packets that find the buffer full."""
    lost, leaving = set(), []
    # In slotted time, the packets of a slot arrive together, just after that slot's departure.
    for packet, now in enumerate(np.floor(arrivals) if time == "slotted" else arrivals):
        leaving = [departure for departure in leaving if departure > now]
        if len(leaving) == size:
            lost.add(packet)
        else:
            leaving.append(max([now, *leaving]) + 1)
    return lost


@each_setting("buffers", {"time": "continuous", "size": 2, "load": 1.6}, {"load": 1.6, "seed": 3})
def test_buffers(settings):
    time, size, load, seed = settings.values()
    arrivals = -np.log(1 - np.random.default_rng(seed).random(500)).cumsum() / load
    larger, smaller = (lost_packets(arrivals[arrivals < 50], b, time) for b in (size, size - 1))
    text = caption("buffers", **settings)
    assert_shows(text, "Size # loses # packet", size, len(larger))
    assert_shows(text, "and size # loses #", size - 1, len(smaller))
    if larger <= smaller:
        assert "Whenever the larger buffer loses a packet, so does the smaller buffer" in text
    else:
        assert_shows(text, "The larger buffer loses # packet", len(larger - smaller))
