from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit.queues.theory import mm1, mmc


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
