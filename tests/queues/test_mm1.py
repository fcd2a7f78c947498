import random
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from coursekit import CourseWarning
from coursekit.generators import LCG, named
from coursekit.queues import mm1


def stuck_on(value):
    return SimpleNamespace(random=lambda size: np.full(size, value))


def test_gaps_and_services_are_independent_exponentials():
    trace = mm1(8, 15, customers=200_000, rng=1)
    gaps = np.diff(trace.arrivals, prepend=0)
    assert stats.kstest(gaps, stats.expon(scale=1 / 8).cdf).pvalue > 1e-4
    assert stats.kstest(trace.services, stats.expon(scale=1 / 15).cdf).pvalue > 1e-4
    assert stats.pearsonr(gaps, trace.services).pvalue > 1e-4


@pytest.mark.parametrize("make", [int, lambda seed: named("mt19937", seed)])
def test_long_runs_match_the_formulas(make):
    def measure(trace):
        means = [trace.mean_in_system, trace.mean_sojourn, trace.mean_wait, trace.mean_in_line]
        return [*means, trace.utilisation, *trace.time_shares()[:3]]

    load = 8 / 15
    exact = [8 / 7, 1 / 7, 1 / 7 - 1 / 15, 8 / 7 - load, load, *(1 - load) * load ** np.arange(3)]
    runs = np.array([measure(mm1(8, 15, customers=100_000, rng=make(s))) for s in range(30)])
    assert (np.abs(runs.mean(axis=0) - exact) < 4.5 * stats.sem(runs)).all()
    assert (stats.sem(runs) < 0.005 * np.array(exact)).all()  # so that a 3% error would show


def test_a_course_generator_is_used_directly_gap_then_service():
    u = named("randu", 1).random((20_000, 2))
    trace = mm1(2, 5, customers=20_000, rng=named("randu", 1))
    assert_allclose(trace.arrivals, np.cumsum(-np.log(1 - u[:, 0]) / 2))
    assert_allclose(trace.services, -np.log(1 - u[:, 1]) / 5)


@pytest.mark.parametrize("make", [int, np.random.default_rng, lambda seed: named("minstd", seed)])
@pytest.mark.parametrize("horizon", [12, 5000])
def test_a_longer_run_begins_with_the_shorter(make, horizon):
    cut, full = mm1(20, 15, horizon=horizon, rng=make(3)), mm1(20, 15, customers=10**6, rng=make(3))
    assert_array_equal(cut.arrivals, full.arrivals[full.arrivals <= horizon])
    assert_array_equal(cut.departures[: cut.finished], full.departures[full.departures <= horizon])
    assert cut.unfinished == cut.arrived - cut.finished == np.isnan(cut.sojourns).sum() > 0


def test_changing_the_server_leaves_the_arrivals_alone():
    slow, fast = (mm1(8, rate, customers=100, rng=1) for rate in (10, 20))
    assert_array_equal(slow.arrivals, fast.arrivals)
    assert_allclose(slow.services, 2 * fast.services)


def test_the_state_of_a_numpy_generator_decides_the_run():
    first, second = (np.random.Generator(np.random.PCG64(1).jumped()) for _ in range(2))
    runs = [mm1(1, 2, customers=9, rng=rng).arrivals.tolist() for rng in (first, second, second)]
    assert runs[0] == runs[1] != runs[2]


def test_an_overloaded_queue_grows_at_the_difference_of_the_rates():
    assert mm1(20, 15, horizon=10_000, rng=1).unfinished == pytest.approx(50_000, abs=5 * 592)


def test_a_uniform_of_exactly_zero_gives_no_infinity():
    # An odd period brings the zero to a gap and to a service in turn.
    trace = mm1(1, 2, customers=64, rng=LCG(4, 1, 27, seed=1))
    assert np.isfinite(trace.departures).all()
    assert trace.services.min() == np.diff(trace.arrivals).min() == 0
    assert not np.signbit(trace.services).any()


@pytest.mark.parametrize("value", [0.0, 1e-300, 1e-9, 0.01])
def test_a_generator_stuck_near_zero_cannot_run_for_ever(value):
    with pytest.raises(ValueError, match="rng seems stuck"):
        mm1(8, 15, horizon=1000, rng=stuck_on(value))


@pytest.mark.parametrize("value", [0.0, 0.5, 1 - 2**-53])
def test_a_stuck_generator_gives_a_finite_run_and_a_warning(value):
    with pytest.warns(CourseWarning, match="stuck"):
        trace = mm1(8, 15, customers=100, rng=stuck_on(value))
    assert np.isfinite([*trace.sojourns, trace.mean_in_system, trace.utilisation]).all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"arrival_rate": 0}, "arrival_rate must be greater than 0"),
        ({"arrival_rate": float("nan")}, "arrival_rate"),
        ({"arrival_rate": 1e-320}, "arrival_rate"),
        ({"arrival_rate": "8"}, "arrival_rate"),
        ({"service_rate": -1}, "service_rate"),
        ({"service_rate": float("inf")}, "service_rate"),
        ({"service_rate": 10**400}, "service_rate"),
        ({"customers": 1e4}, "customers must be an integer, got 10000.0: write 10000"),
        ({"customers": 0}, "customers"),
        ({"customers": 10**12}, "customers is 1,000,000,000,000, over the limit of 50,000,000"),
        ({"customers": None}, "either customers or horizon"),
        ({"horizon": 5}, "either customers or horizon"),
        ({"customers": None, "horizon": 1e12}, "horizon.*limit of 50,000,000"),
        ({"customers": None, "horizon": float("inf")}, "horizon"),
        ({"rng": None}, "rng"),
        ({"rng": stuck_on(1.0)}, r"rng.random must give values in \[0, 1\)"),
        ({"rng": stuck_on(np.nan)}, "rng.random.*NaN"),
        ({"rng": SimpleNamespace(random=lambda size: [0.5])}, "must give 20 values"),
        ({"rng": random.Random(1)}, "from_function"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises((TypeError, ValueError), match=words):
        mm1(**{"arrival_rate": 8, "service_rate": 15, "customers": 10, "rng": 1} | change)
