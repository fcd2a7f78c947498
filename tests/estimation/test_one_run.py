"""Warm-up rules, batches and regeneration, against brute force and against known means."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from coursekit import CourseWarning, estimation, queues, variates
from coursekit._checks import collected_warnings

NOISY = np.random.default_rng(1).exponential(size=(4, 203)) + 5 * 0.9 ** np.arange(203)


def sojourns(customers, load=0.9, start=0):
    return lambda rng: queues.mm1(load, 1, customers=customers, start=start, rng=rng).sojourns


def measured(method, series, truth, n=1000):
    return estimation.coverage(lambda rng: method(series(rng)), truth, n, seed=1)


def test_relative_change_against_its_definition():
    y = NOISY.mean(axis=0)
    by_definition = [(y[cut:].mean() - y.mean()) / y.mean() for cut in range(102)]
    assert estimation.knee(NOISY).curve == pytest.approx(by_definition)


def test_welch_against_its_definition():
    y = NOISY.mean(axis=0)
    windows = [y[j - min(j, 7) : j + min(j, 7) + 1].mean() for j in range(203 - 7)]
    assert estimation.welch(NOISY, window=7).curve == pytest.approx(windows)


def test_mser_against_its_definition():
    y = NOISY[0, :200].reshape(40, 5).mean(axis=1)
    statistic = [((y[d:] - y[d:].mean()) ** 2).sum() / (40 - d) ** 2 for d in range(21)]
    found = estimation.mser(NOISY[0])
    assert found.curve == pytest.approx(statistic)
    assert found.cut == 5 * np.argmin(statistic)


@pytest.mark.parametrize("side", [1, -1])
def test_all_three_find_the_end_of_a_ramp(side):
    ramp = 10 + side * 9 * (1 - np.arange(1000) / 100).clip(0)
    runs = ramp + np.random.default_rng(1).normal(size=(50, 1000))
    rules = estimation.knee(runs), estimation.welch(runs, 10), estimation.mser(runs.mean(axis=0))
    assert all(80 <= rule.cut <= 130 for rule in rules), rules


def test_the_rules_warn_of_a_run_that_grows():
    for rule in (estimation.mser, lambda x: estimation.welch(x, 10)):
        with pytest.warns(CourseWarning, match="too short|longer"):
            rule(np.arange(1000.0))


def test_the_corrected_batches_follow_the_published_formula():
    x = sojourns(10_000)(1)
    y, k = x.reshape(20, -1).mean(axis=1), 20
    phi = max(0, estimation.autocorrelations(y, 1)[1] + 1 / k)
    error = math.sqrt(y.var(ddof=1) / k * (1 + phi) / (1 - phi))
    beta, t = stats.skew(y, bias=False) / (6 * math.sqrt(k)), stats.t.ppf(0.975, k - 1)
    ends = [
        y.mean() - (np.cbrt(1 + 6 * beta * (s - beta)) - 1) / (2 * beta) * error for s in (t, -t)
    ]
    for found in (estimation.batch_means(x, corrected=True), estimation.steady_state_mean(x)):
        assert [found.low, found.high] == pytest.approx(ends)


@pytest.mark.sweep
def test_the_coverages_of_the_chapter():
    def after_mser(x):
        return estimation.batch_means(x[estimation.mser(x).cut :], corrected=True)

    methods = {
        0.08: estimation.mean_interval,
        0.81: lambda x: estimation.batch_means(x, 30),
        0.92: lambda x: estimation.batch_means(x, corrected=True),
        0.84: after_mser,
    }
    for share, method in methods.items():
        assert measured(method, sojourns(10_000), 10, 2000).share == pytest.approx(share, abs=0.025)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("customers", "share", "width"), [(100_000, 0.93, 0.15), (10_000, 0.9, 0.45)]
)
def test_the_recommended_method_earns_it(customers, share, width):
    found = measured(estimation.steady_state_mean, sojourns(customers), truth=10, n=2000)
    assert found.share >= share
    assert found.median_half_width <= 10 * width
    assert found.warned < 0.1


def heavy(rng):
    service = variates.Weibull(0.5, scale=0.5)  # mean 1, second moment 6
    return queues.simulate(variates.Exponential(0.6), service, customers=50_000, rng=rng).sojourns


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("series", "truth", "widest"),
    [
        (lambda rng: signal.lfilter([1], [1, -0.97], rng.normal(size=10_000)), 0, 1),
        (lambda rng: signal.lfilter([1], [1, -0.97], rng.normal(size=10_000), zi=[-90])[0], 0, 1),
        (lambda rng: rng.lognormal(0, 1.2, size=2000), math.exp(0.72), 0.25),
        (heavy, 1 + 0.6 * 6 / 0.8, 0.7),
        (sojourns(20_000, load=0.8, start=400), 5, 0.9),
    ],
    ids=["autoregressive", "far start", "skewed", "heavy services", "crowded start"],
)
def test_it_holds_on_other_series(series, truth, widest):
    found = measured(estimation.steady_state_mean, series, truth)
    assert 0.92 <= found.share <= 0.98
    assert found.median_half_width < widest


def test_it_warns_of_overload_and_of_short_runs():
    for seed in range(50):
        with pytest.warns(CourseWarning, match="not reaching a steady state: it keeps rising"):
            estimation.steady_state_mean(sojourns(2000, load=1.5)(seed))
    assert measured(estimation.steady_state_mean, sojourns(300), 10, n=200).warned > 0.8
    with pytest.warns(CourseWarning, match="too short"):
        estimation.steady_state_mean(np.random.default_rng(1).random(30))


def test_it_warns_of_a_rare_event_and_keeps_every_value():
    rare = measured(
        estimation.steady_state_mean, lambda rng: sojourns(10_000, 0.8)(rng) > 30, 0, 100
    )
    assert rare.warned == 1
    x = np.random.default_rng(1).random(219)
    assert estimation.steady_state_mean(x).deleted == 0
    assert estimation.batch_means(x).estimate == pytest.approx(x.mean())


def test_regeneration_by_hand():
    x, starts = [9, 1, 3, 2, 2, 4, 6, 9], np.array([0, 1, 0, 1, 1, 0, 0, 1], bool)
    with pytest.warns(CourseWarning, match="only 3 cycles"):
        found = estimation.regenerative_mean(x, starts)
    # Totals 4, 2, 12 and lengths 2, 1, 3 give a ratio of 3, and residuals -2, -1, 3.
    assert (found.estimate, found.cycles) == (3, 3)
    assert found.half_width == pytest.approx(stats.norm.ppf(0.975) * math.sqrt(7 / 3) / 2)


def test_regeneration_covers_customer_and_time_averages():
    def by_customer(trace):
        return estimation.regenerative_mean(trace.sojourns, trace.waits == 0)

    def by_time(trace):
        times, counts = trace.path()
        return estimation.regenerative_mean(counts[:-1], counts[:-1] == 0, durations=np.diff(times))

    for method, truth in [(by_customer, 2), (by_time, 1)]:
        found = measured(method, lambda rng: queues.mm1(0.5, 1, customers=10_000, rng=rng), truth)
        assert found.share == pytest.approx(0.95, abs=0.022)


def marks(x):
    return np.arange(len(x)) % 7 == 0


METHODS = [
    estimation.mean_interval,
    estimation.steady_state_mean,
    estimation.batch_means,
    lambda x: estimation.batch_means(x, corrected=True),
    lambda x: estimation.regenerative_mean(x, marks(x)),
    lambda x: estimation.replication_interval(np.reshape(x, (10, -1)), deleted=3),
]
each_method = pytest.mark.parametrize("method", METHODS)


@each_method
@pytest.mark.parametrize("value", [0.0, 0.1, 1e9 + 0.1])
def test_constant_data_gives_a_zero_width(method, value):
    found = method(np.full(1000, value))
    assert found.low == found.estimate == found.high == pytest.approx(value, rel=1e-15)


@each_method
def test_a_large_offset_loses_no_accuracy(method):
    shifted = 1e9 + np.random.default_rng(1).normal(size=1000)
    far, near = method(shifted), method(shifted - 1e9)
    assert (far.low - 1e9, far.high - 1e9) == pytest.approx((near.low, near.high), abs=5e-7)
    assert estimation.mser(shifted).curve == pytest.approx(estimation.mser(shifted - 1e9).curve)


@given(st.lists(st.floats(-1e6, 1e6), min_size=20, max_size=300), st.floats(0.5, 0.999))
def test_any_run_gives_an_ordered_interval_that_mirrors(x, confidence):
    with collected_warnings():
        found, mirrored = (
            estimation.steady_state_mean(s * np.array(x), confidence) for s in (1, -1)
        )
    assert found.low <= found.estimate <= found.high
    assert (mirrored.low, mirrored.deleted) == pytest.approx((-found.high, found.deleted))


@each_method
def test_nan_is_refused(method):
    with pytest.raises(ValueError, match="is NaN"):
        method([math.nan] + [1.0] * 99)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: estimation.steady_state_mean([1]), "at least two"),
        (lambda: estimation.steady_state_mean(range(10)), "make it longer"),
        (lambda: estimation.steady_state_mean(range(100), 95), "such as 0.95"),
        (lambda: estimation.steady_state_mean([1e300, -1e300] * 20), "another unit"),
        (lambda: estimation.batch_means(range(10), 20), "fewer batches"),
        (lambda: estimation.regenerative_mean([1, 2, 3], [True, False, True]), "1 complete cycle,"),
        (lambda: estimation.regenerative_mean([1, 2, 3], [0, 2]), "True or False"),
        (lambda: estimation.replication_interval([[1, 2], [3]]), "same length"),
        (lambda: estimation.replication_interval([1, 2, 3]), "two runs"),
        (lambda: estimation.replication_interval([[1], [2]], 1), "deleted must be at most 0"),
        (lambda: estimation.welch(range(20), 6), "window must be at most 5"),
        (lambda: estimation.knee([1, -1]), "mean of 0"),
        (lambda: estimation.mser(range(19)), "longer run"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
