"""Queues driven by samplers, crowded starts, and the exact transient."""

import numpy as np
import pytest
from scipy.linalg import expm

from coursekit import estimation, generators, queues
from coursekit.variates import Constant, Erlang, Exponential, Mixture, Normal

MIXED = Mixture([Exponential(5), Erlang(3, 1)], [4, 1])
RNGS = [lambda: 1, lambda: generators.named("minstd", 1)]


@pytest.mark.parametrize("rng", RNGS)
@pytest.mark.parametrize("end", [{"customers": 40_000}, {"horizon": 300.0, "start": 4}])
def test_exponential_samplers_give_the_run_of_mm1(rng, end):
    ours = queues.simulate(Exponential(0.9), Exponential(1), rng=rng(), **end)
    theirs = queues.mm1(0.9, 1, rng=rng(), **end)
    assert np.allclose(ours.departures, theirs.departures, equal_nan=True)


@pytest.mark.parametrize("rng", RNGS)
def test_two_designs_see_the_same_customers(rng):
    first = queues.simulate(MIXED, MIXED, customers=3000, rng=rng())
    second = queues.simulate(MIXED, MIXED, servers=2, capacity=2, horizon=500, rng=rng())
    assert second.lost > 50
    assert second.arrivals == pytest.approx(first.arrivals[: second.arrived], rel=1e-12)
    assert (second.services == first.services[: second.arrived]).all()
    other_services = queues.simulate(MIXED, Erlang(7, 9), customers=3000, rng=rng())
    assert (other_services.arrivals == first.arrivals).all()


def test_the_exact_transient_has_the_published_values():
    found = queues.theory.mm1_transient(0.9, 1, [0, 10, 100, 500, 50_000])
    assert found == pytest.approx([0, 2.530695, 6.443921, 8.685351, 9], abs=1e-6)


@pytest.mark.parametrize(("arrival", "service", "start"), [(1, 2, 0), (3, 3, 7), (3, 2, 30)])
def test_the_exact_transient_against_a_matrix_exponential(arrival, service, start):
    rates = np.diag([arrival] * 199, 1) + np.diag([service] * 199, -1)
    generator = rates - np.diag(rates.sum(axis=1))
    for t in (0.01, 1, 20):
        exact = expm(t * generator)[start] @ np.arange(200)
        assert queues.theory.mm1_transient(arrival, service, t, start) == pytest.approx(exact)


def test_a_crowded_start_follows_the_exact_transient():
    times = [0, 5, 20, 60]
    counts = estimation.replicate(
        lambda rng: queues.mm1(0.7, 1, horizon=60, start=12, rng=rng).in_system(times), 5000, seed=1
    )
    exact = queues.theory.mm1_transient(0.7, 1, times, start=12)
    assert (np.abs(counts.mean(axis=0) - exact) <= 4 * counts.std(axis=0) / 5000**0.5).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: queues.simulate(0.9, 1, customers=5, rng=1), "must be a sampler"),
        (lambda: queues.simulate(MIXED, Normal(1, 1), customers=5, rng=1), "truncated"),
        (lambda: queues.simulate(Constant(0), MIXED, horizon=5, rng=1), "not moved the clock"),
        (lambda: queues.simulate(MIXED, MIXED, horizon=1e12, rng=1), "over the limit"),
        (lambda: queues.simulate(MIXED, MIXED, rng=1), "either customers or horizon"),
        (lambda: queues.mm1(1, 1, customers=5, start=9, rng=1), "at least 9"),
        (lambda: queues.mm1(9, 1, horizon=5, rng=1).in_system([6]), "the horizon"),
        (lambda: queues.theory.mm1_transient(1, 1, [1e9]), "times must be from 0"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
