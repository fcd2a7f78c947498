import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from coursekit.queues import littles_law, replay

NAN = float("nan")


def customers(durations):
    pairs = st.lists(st.tuples(durations, durations), min_size=1, max_size=40)
    return pairs.map(lambda rows: (np.cumsum([r[0] for r in rows]), np.array([r[1] for r in rows])))


# Whole numbers make ties and zero services common, and the arithmetic exact.
whole = customers(st.integers(0, 4))
horizons = st.none() | st.integers(1, 60)


def lecture_loop(arrivals, services):
    departures, free_at = [], 0
    for arrival, service in zip(arrivals, services, strict=True):
        free_at = max(arrival, free_at) + service
        departures.append(free_at)
    return np.array(departures)


def test_a_run_worked_by_hand():
    trace = replay([1, 2, 4, 10], [4, 2, 1, 2])
    assert_array_equal(trace.departures, [5, 7, 8, 12])
    assert_array_equal(trace.waits, [0, 3, 3, 0])
    assert_array_equal(trace.sojourns, [4, 5, 4, 2])
    assert (trace.mean_in_system, trace.mean_in_line, trace.utilisation) == (15 / 12, 0.5, 0.75)
    assert_allclose(trace.time_shares(), np.array([3, 4, 4, 1]) / 12)


def test_the_same_run_cut_at_a_horizon():
    trace = replay([1, 2, 4, 10], [4, 2, 1, 2], horizon=6)
    assert (trace.arrived, trace.finished, trace.unfinished, trace.lost) == (3, 1, 2, 0)
    assert_array_equal(trace.waits, [0, NAN, NAN])
    assert_array_equal(trace.sojourns, [4, NAN, NAN])
    assert (trace.mean_in_system, trace.mean_in_line, trace.utilisation) == (10 / 6, 5 / 6, 5 / 6)
    assert (littles_law(trace).remainder, littles_law(trace, "line").remainder) == (6, 5)
    assert "unfinished=2" in repr(trace)


def test_the_published_trace(traces):
    # Leemis and Park, Discrete-Event Simulation: A First Course (2006).
    arrivals, services = np.loadtxt(traces / "queue_trace.csv", delimiter=",", skiprows=1).T
    trace = replay(arrivals, services)
    assert (round(trace.mean_wait, 2), round(trace.mean_sojourn, 2)) == (18.59, 25.72)
    assert trace.waits.mean() == pytest.approx(18.593993, abs=1e-6)


@given(customers(st.floats(0, 1e3)))
def test_the_array_form_is_the_lecture_loop(run):
    arrivals, services = run
    trace = replay(arrivals, services)
    assert_allclose(trace.departures, lecture_loop(arrivals, services), rtol=1e-13, atol=1e-11)
    assert_allclose(trace.sojourns, trace.departures - arrivals, atol=1e-10)
    assert (trace.waits >= 0).all()
    assert (trace.departures >= arrivals).all()
    assert (np.diff(trace.departures) >= 0).all()


@pytest.mark.parametrize("load", [0.5, 0.99, 1.5])
def test_long_runs_agree_across_blocks(load):
    gaps, services = np.random.default_rng(1).exponential([[1 / load], [1]], (2, 70_000))
    arrivals = gaps.cumsum()
    trace, expected = replay(arrivals, services), lecture_loop(arrivals, services)
    assert_allclose(trace.departures, expected, rtol=1e-13)
    assert_array_equal(trace.waits[1:] == 0, arrivals[1:] >= expected[:-1])


@pytest.mark.parametrize(("servers", "capacity"), [(1, None), (3, None), (1, 4), (2, 2), (2, 5)])
def test_against_simpy(servers, capacity):
    gaps, services = np.random.default_rng(2).exponential([[1], [0.9 * servers]], (2, 2000))
    env, departures = simpy.Environment(), np.full(2000, NAN)
    desk = simpy.Resource(env, servers)

    def customer(n, arrival):
        yield env.timeout(arrival)
        if desk.count + len(desk.queue) != capacity:
            with desk.request() as turn:
                yield turn
                yield env.timeout(services[n])
                departures[n] = env.now

    for n, arrival in enumerate(gaps.cumsum()):
        env.process(customer(n, arrival))
    env.run()
    trace = replay(gaps.cumsum(), services, servers, capacity)
    assert_allclose(trace.departures, departures)
    assert (trace.lost, trace.unfinished) == (np.isnan(departures).sum(), 0)


def test_a_departure_makes_room_for_an_arrival_at_the_same_instant():
    assert_array_equal(replay([0, 1, 2], [2, 9, 1], capacity=1).departures, [2, NAN, 3])


@given(whole, st.integers(1, 3), st.none() | st.integers(3, 5), horizons)
def test_averages_agree_with_counting_heads(run, servers, capacity, horizon):
    full, trace = replay(*run, servers, capacity), replay(*run, servers, capacity, horizon=horizon)
    came, left = full.arrivals, full.departures
    heads = np.array([((came <= t) & (t < left)).sum() for t in range(int(trace.horizon))], int)
    line = (heads - servers).clip(0)
    assert trace.mean_in_system * trace.horizon == pytest.approx(heads.sum())
    assert trace.mean_in_line * trace.horizon == pytest.approx(line.sum())
    assert trace.utilisation * trace.horizon * servers == pytest.approx((heads - line).sum())
    assert trace.unfinished == ((came <= trace.horizon) & (left > trace.horizon)).sum()
    assert trace.found_on_arrival().tolist() == [
        (left[:n] > came[n]).sum() for n in range(trace.arrived)
    ]
    assert trace.time_shares().sum() == pytest.approx(1)
    for part, counts in (("system", heads), ("line", line)):
        law = littles_law(trace, part)
        assert law.area == counts.sum() == law.customer_time + law.remainder
        assert trace.unfinished or law.remainder == 0


def test_a_horizon_before_the_first_arrival():
    trace = replay([5], [1], horizon=2)
    assert (trace.arrived, trace.mean_in_system) == (0, 0)
    assert np.isnan(trace.mean_wait)
    assert np.isnan(littles_law(trace).customer_average)


def test_the_trace_and_the_callers_arrays_are_separate():
    arrivals = np.array([0.0, 1.0])
    trace = replay(arrivals, arrivals)
    arrivals[1] = 9
    assert trace.arrivals[1] == trace.services[1] == 1
    with pytest.raises(ValueError, match="read-only"):
        trace.waits[0] = 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"arrivals": [2, 1]}, r"arrivals must be sorted.*arrivals\[1\] = 1.0"),
        ({"arrivals": [0, NAN]}, r"arrivals\[1\] is NaN"),
        ({"arrivals": [-1, 0]}, r"arrivals\[0\] is -1"),
        ({"arrivals": [0, 1, 2]}, "same length.*3 and 2"),
        ({"arrivals": []}, "arrivals is empty"),
        ({"arrivals": [[0, 1]]}, "arrivals must be a flat"),
        ({"arrivals": range(10**12)}, "limit of 50,000,000"),
        ({"services": [1, np.inf]}, r"services\[1\] is inf"),
        ({"services": [1, -2]}, r"services\[1\] is -2"),
        ({"services": [1e308, 1e308]}, "services must be at least 0 and at most"),
        ({"services": ["a", "b"]}, "services must hold real numbers"),
        ({"services": np.array([1j, 1])}, "services must hold real numbers"),
        ({"servers": 0}, "servers"),
        ({"servers": 1.5}, "servers"),
        ({"servers": 3, "capacity": 2}, "capacity"),
        ({"discipline": "random"}, "discipline must be one of 'fifo'"),
        ({"horizon": 0}, "horizon"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises((TypeError, ValueError), match=words):
        replay(**{"arrivals": [0, 1], "services": [1, 1]} | change)
