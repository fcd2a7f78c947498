from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from coursekit import queues
from coursekit.queues import theory
from coursekit.queues.theory import mm1, mmc
from coursekit.variates import Constant, Exponential


def test_the_lab_values():
    exact = mm1(8, 15)
    assert exact.mean_in_system == pytest.approx(8 / 7)
    assert exact.mean_sojourn == pytest.approx(1 / 7)
    assert exact.mean_wait == pytest.approx(1 / 7 - 1 / 15)


@given(st.floats(1e-6, 0.999999), st.floats(1e-6, 1e6))
def test_the_closed_forms(load, rate):
    exact = mm1(load * rate, rate)
    n = np.arange(50)
    assert exact.mean_in_system == pytest.approx(load / (1 - load), rel=1e-8)
    assert exact.mean_in_line == pytest.approx(load**2 / (1 - load), rel=1e-8)
    np.testing.assert_allclose(exact.probability(n), (1 - load) * load**n, rtol=1e-8)
    assert exact.probability(-1) == 0


def test_published_values():
    # Rossetti, Simulation Modeling using the KSL, appendix C.
    for servers, tail in enumerate([0.586182, 0.050972, 0.019034, 0.013022], start=1):
        head = mmc(1 / 2, 4 / 7, servers).probability(range(4))
        assert 1 - head.sum() == pytest.approx(tail, abs=1e-6)
    assert (mmc(10, 12).mean_in_system, mmc(10, 12).mean_sojourn) == pytest.approx((5, 0.5))
    assert round(mmc(1, 6 / 5, capacity=6).blocking, 3) == 0.077
    assert round(40 * mmc(40, 1, 10, 10).blocking, 1) == 30.3
    # HP-12C Solutions Handbook.
    bank = mmc(6 / 5, 1 / 2, 3)
    means = [bank.mean_wait, bank.mean_sojourn, bank.mean_in_line, bank.mean_in_system]
    assert np.round(means, 2).tolist() == [2.16, 4.16, 2.59, 4.99]


@pytest.mark.parametrize(
    ("rate", "servers", "capacity"), [(1, 1, 9), (190, 200, 900), (200, 200, 250), (900, 2, 400)]
)
def test_against_exact_fractions(rate, servers, capacity):
    weights = [Fraction(1)]
    for n in range(1, capacity + 1):
        weights.append(weights[-1] * rate / min(n, servers))
    total, exact = sum(weights), mmc(rate, 1, servers, capacity)
    mean = sum(n * weight for n, weight in enumerate(weights)) / total
    assert exact.mean_in_system == pytest.approx(float(mean), rel=1e-10)
    assert exact.blocking == pytest.approx(float(weights[-1] / total), rel=1e-10)
    assert exact.probability(capacity + 1) == 0


@pytest.mark.parametrize("arguments", [(15, 15), (20, 15), (30, 15, 2)])
def test_no_stationary_regime_at_a_load_of_one_or_more(arguments):
    with pytest.raises(ValueError, match="load below 1"):
        mmc(*arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0, 1), "arrival_rate"),
        ((1, float("nan")), "service_rate"),
        ((1, 2, 1.0), "servers"),
        ((1, 2, 10**10), "servers must be at most"),
        ((1, 2, 1, 10**10), "capacity must be at most"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises((TypeError, ValueError), match=words):
        mmc(*arguments)


def test_the_call_centres_published_values():
    centre = theory.erlang_a(48, 1, 0.5, 50)
    assert theory.erlang_b(48, 1, 50) == pytest.approx(0.083337, abs=5e-7)
    assert theory.erlang_c(48, 1, 50) == pytest.approx(0.694456, abs=5e-7)
    assert 60 * theory.mmc(48, 1, 50).mean_wait == pytest.approx(20.83, abs=5e-3)
    assert centre.abandonment == pytest.approx(0.030912, abs=5e-7)
    assert 60 * centre.mean_wait == pytest.approx(3.709, abs=5e-4)


@pytest.mark.parametrize(("offered", "servers"), [(0.5, 1), (950, 1000), (99_000, 100_000)])
def test_a_large_centre_does_not_overflow(offered, servers):
    lost = 1.0
    for n in range(1, servers + 1):
        lost = offered * lost / (n + offered * lost)
    waits = servers * lost / (servers - offered * (1 - lost))
    assert theory.erlang_b(offered, 1, servers) == pytest.approx(lost, rel=1e-7)
    assert theory.erlang_c(offered, 1, servers) == pytest.approx(waits, rel=1e-7)
    # Endless patience is Erlang C, and none at all is Erlang B.
    patient = theory.erlang_a(offered, 1, 1e-9, servers)
    assert patient.waiting == pytest.approx(waits, rel=1e-5)
    time = 1 / (servers - offered)
    assert patient.service_level(time) == pytest.approx(1 - waits / np.e, rel=1e-5)
    assert theory.erlang_a(offered, 1, 1e12, servers).abandonment == pytest.approx(lost, rel=1e-5)


@pytest.mark.parametrize("offered", [3, 990, 1000, 5000])
@pytest.mark.parametrize("patience", [0.01, 1, 50])
def test_erlang_a_at_any_load(offered, patience):
    centre = theory.erlang_a(offered, 1, patience, 1000)
    assert 1000 * centre.utilisation == pytest.approx(offered * (1 - centre.abandonment))
    assert centre.service_level(1e9) == pytest.approx(1 - centre.abandonment, abs=1e-6)
    if patience == 1:  # then everyone present leaves at the same rate, and their number is Poisson
        assert centre.waiting == pytest.approx(stats.poisson(offered).sf(999), abs=1e-9)


def test_cobham_by_hand():
    rates, order = {"a": 0.3, "b": 0.5}, {"a": 0, "b": 1}
    assert theory.cobham(rates, Exponential(1), order) == pytest.approx({"a": 8 / 7, "b": 40 / 7})
    first = theory.cobham(rates | {"b": 0.9}, Exponential(1), order, preempt=True)
    assert first == pytest.approx({"a": 3 / 7, "b": np.inf})
    with pytest.raises(ValueError, match="priority must be a dictionary with an entry for each"):
        theory.cobham(rates, Exponential(1), {"a": 0})


@pytest.mark.parametrize(
    ("users", "throughput", "response"), [(10, 3.119786, 0.205348), (50, 12.245122, 1.083259)]
)
def test_mean_value_analysis(users, throughput, response):
    found = theory.mva([0.05, 0.08, 0.04], users, think_time=3)
    assert (found.throughput, found.response_time) == pytest.approx(
        (throughput, response), abs=5e-7
    )
    assert found.mean_in_system.sum() + 3 * found.throughput == pytest.approx(users)


@pytest.mark.parametrize("within", [0, 0.2, 1])
def test_the_service_level_of_erlang_c(within):
    exact = theory.erlang_c_service_level(4, 1, 5, within)
    # Callers with a huge patience almost never abandon, and erlang_a integrates numerically.
    assert exact == pytest.approx(theory.erlang_a(4, 1, 1e-7, 5).service_level(within), abs=1e-5)
    trace = queues.simulate(Exponential(4), Exponential(1), 5, customers=400_000, rng=1)
    assert trace.service_level(within) == pytest.approx(exact, abs=0.015)


def test_a_simplified_model_keeps_each_stations_visits_and_work():
    stations = {
        "desk": queues.Station(
            {"a": Constant(1), "b": Exponential(2)},
            queues.Shifts({0: 1, 5: 3}, 10),
            interarrival={"a": queues.Rates({0: 0.2, 5: 0.6}, 10), "b": Constant(5)},
            batch={"b": Constant(2)},
            routing={"a": {"lab": 0.5}, "b": {"desk": 0.2}},
        ),
        "lab": queues.Station(Constant(2), routing={"desk": 0.1}),
    }
    run = queues.simulate_network(stations, horizon=100_000, rng=1)
    exact = theory.jackson(theory.as_jackson(stations))
    for name, servers in [("desk", 3), ("lab", 1)]:
        trace = run.stations[name]
        assert exact.rates[name] == pytest.approx(trace.arrived / 100_000, rel=0.02)
        assert servers * exact.stations[name].load == pytest.approx(trace.mean_busy, rel=0.02)
    with pytest.raises(ValueError, match="mean for the interarrival of station 'a'"):
        theory.as_jackson({"a": queues.Station(Constant(1), population=2)})
