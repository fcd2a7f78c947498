"""Intervals for quantiles, and the warning of a heavy tail."""

import math
import warnings
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from coursekit import CourseWarning, queues, variates
from coursekit.estimation import (
    coverage,
    quantile_interval,
    steady_state_mean,
    steady_state_quantile,
)


@given(st.integers(400, 5000), st.floats(0.011, 0.989), st.sampled_from([0.8, 0.9, 0.95]))
def test_the_limits_are_the_tightest_ranks_that_keep_each_risk(n, p, confidence):
    found, below = quantile_interval(range(n, 0, -1), p, confidence), stats.binom(n, p)
    risk = (1 - confidence) / 2
    assert below.cdf(found.low - 1) <= risk <= below.cdf(found.low)
    assert below.sf(found.high - 1) <= risk <= below.sf(found.high - 2)
    assert found.low <= found.estimate <= found.high


def test_it_agrees_with_scipy():
    x = np.random.default_rng(1).lognormal(size=1000)
    found = quantile_interval(x, 0.9)
    assert (found.low, found.high) == tuple(stats.quantile_test(x, p=0.9).confidence_interval())


@pytest.mark.parametrize("method", [quantile_interval, steady_state_quantile])
def test_bad_input(method):
    x = np.random.default_rng(1).random(367)
    for p, words in [
        (0.99, "at least 368"),
        (0.01, "at least 368"),
        (99, "as 0.99"),
        (1, "0 and 1"),
    ]:
        with pytest.raises(ValueError, match=words):
            method(x, p)
    with pytest.raises(ValueError, match="NaN"):
        method([*x, math.nan], 0.5)


def sojourns(load, service, customers, rng, **options):
    gaps = variates.Exponential(load / service.mean)
    return queues.simulate(gaps, service, customers=customers, rng=rng, **options).sojourns


RARE_FAULTS = queues.Breakdowns(variates.Exponential(1 / 50), variates.Exponential(1 / 5))
MM1 = partial(sojourns, 0.8, variates.Exponential(1))


@pytest.mark.sweep
def test_one_run_covers_without_crying_wolf():
    p, truth = 0.99, 5 * math.log(100)
    found = coverage(lambda rng: steady_state_quantile(MM1(100_000, rng), p), truth, 1000, 1)
    assert found.share >= 0.92
    assert found.warned < 0.05
    assert found.median_half_width < 0.2 * truth


def test_a_short_run_warns():
    found = coverage(lambda rng: steady_state_quantile(MM1(5000, rng), 0.99), 23.0259, 200, 1)
    assert found.warned > 0.98
    with pytest.warns(CourseWarning, match="not reaching a steady state"):
        steady_state_quantile(sojourns(1.2, variates.Exponential(1), 10_000, 1), 0.5)


def test_ties_either_tail_and_a_crowded_start():
    trace = queues.mm1(0.5, 1, customers=100_000, start=1000, rng=1)
    idle = steady_state_quantile(trace.waits, 0.2)  # half of the customers do not wait
    assert (idle.low, idle.high) == (0, 0)
    upper = steady_state_quantile(trace.sojourns, 0.99)
    assert upper.estimate == pytest.approx(2 * math.log(100), rel=0.1)
    assert steady_state_quantile(-trace.sojourns, 0.01).low == pytest.approx(-upper.high, rel=0.01)
    assert steady_state_quantile(np.full(500, 3.0), 0.9).half_width == 0


def test_a_sampled_queue_length_is_not_taken_for_a_heavy_tail():
    for seed in range(20):
        times, present = queues.mm1(0.95, 1, customers=20_000, rng=seed).path()
        sampled = present[np.searchsorted(times, np.arange(1, times[-1], 0.2)) - 1]
        with warnings.catch_warnings(record=True, action="always") as caught:
            steady_state_mean(sampled)
        assert not any("heavy" in str(warning.message) for warning in caught)


def share_warned(series, runs):
    return coverage(lambda rng: steady_state_mean(series(rng)), 0, runs, seed=1).warned


@pytest.mark.parametrize("service", [variates.Pareto(2.5), variates.as_sampler(stats.lomax(2.2))])
def test_heavy_services_are_flagged(service):
    with pytest.warns(CourseWarning, match="heavy tail"):
        steady_state_mean(sojourns(0.7, service, 50_000, 1))
    assert share_warned(partial(sojourns, 0.7, service, 50_000), 100) > 0.95


@pytest.mark.parametrize(
    "series",
    [
        partial(sojourns, 0.5, variates.Exponential(1), 5000),
        partial(sojourns, 0.7, variates.Pareto(4.5), 50_000),
        partial(MM1, 6000, discipline="lifo"),  # its long sojourns do not linger
        partial(sojourns, 0.7, variates.Constant(1), 20_000, breakdowns=RARE_FAULTS),
        lambda rng: rng.integers(3, size=10_000),
    ],
)
def test_light_ones_are_not(series):
    assert share_warned(series, 100) == 0


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("run", "p", "truth"),
    [
        (
            lambda rng: queues.mm1(0.5, 1, customers=10_000, rng=rng).waits,
            0.505,
            -2 * math.log(0.99),
        ),
        (lambda rng: rng.random(1000) < 0.1, 0.905, 1),
        (lambda rng: np.minimum(rng.random(1000), 0.2), 0.19, 0.19),
    ],
    ids=["waits of 0", "0 or 1", "a cap"],
)
def test_a_quantile_just_beyond_many_equal_values(run, p, truth):
    found = coverage(lambda rng: steady_state_quantile(run(rng), p), truth, 1000, seed=1)
    assert found.share >= 0.92
