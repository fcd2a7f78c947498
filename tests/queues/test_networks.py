"""Networks: by hand, against Ciw, against exact theory, and by what they must conserve."""

import ciw
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import generators
from coursekit.queues import Station, simulate_network, theory
from coursekit.variates import Constant, Exponential, Normal

E = Exponential


def computer(discipline="fifo"):
    return {
        "cpu": Station(
            E(5), discipline=discipline, interarrival=E(1), routing={"a": 0.4, "b": 0.2}
        ),
        "a": Station(E(1), servers=3, interarrival=E(0.2), routing={"cpu": 1}),
        "b": Station(E(2), routing={"cpu": 0.5, "b": 0.25}),
    }


def two_queues(rate, quantum):
    def back_if_empty(customer, present):
        return "first" if present["first"] == 0 else None

    return {
        "first": Station(
            E(1), discipline="lifo-preemptive", interarrival=E(rate), routing={"second": 1}
        ),
        "second": Station(E(1), discipline="round-robin", quantum=quantum, routing=back_if_empty),
    }


def test_a_customer_who_returns_goes_to_the_back():
    def first_comes_back(customer, present):
        return "desk" if (customer.number, customer.visits) == (0, 1) else None

    desk = Station(service=[1, 2, 1], arrivals=[0, 0.5], routing=first_comes_back)
    run = simulate_network({"desk": desk}, rng=1)
    assert run.departures.tolist() == [4, 3]
    assert run.services.tolist() == [2, 2]
    assert run.visitors["desk"].tolist() == [0, 1, 0]


def test_a_departure_makes_room_for_a_transfer_at_the_same_instant():
    line = {
        "a": Station(Constant(1), servers=3, arrivals=[0, 1, 1], routing={"b": 1}),
        "b": Station(Constant(1), capacity=1),
    }
    run = simulate_network(line, rng=1)
    assert run.departures == pytest.approx([2, 3, np.nan], nan_ok=True)
    assert run.losses == pytest.approx([np.nan, np.nan, 2], nan_ok=True)


def test_customers_who_choose_at_the_same_instant_see_one_another():
    door = Station(Constant(1), 2, arrivals=[1, 1], routing=lambda _, n: min("ab", key=n.get))
    shop = {"door": door, "a": Station(Constant(1)), "b": Station(Constant(1), routing={None: 1})}
    assert simulate_network(shop, rng=1).departures.tolist() == [3, 3]


def test_a_tandem_against_ciw_customer_by_customer():
    gaps, first, second = np.random.default_rng(1).exponential([[1], [1.6], [0.9]], (3, 400))
    line = {
        1: Station(first, servers=2, arrivals=gaps.cumsum(), routing={2: 1}),
        2: Station(second),
    }
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*gaps.tolist(), 1e9]), None],
        service_distributions=[ciw.dists.Sequential(x.tolist()) for x in (first, second)],
        routing=[[0.0, 1.0], [0.0, 0.0]],
        number_of_servers=[2, 1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(1e6)
    theirs = sorted((r.id_number, r.exit_date) for r in simulation.get_all_records() if r.node == 2)
    assert simulate_network(line, rng=1).departures == pytest.approx([date for _, date in theirs])


def test_the_traffic_equations_by_hand():
    # b = 0.2 cpu + b/4, a = 0.2 + 0.4 cpu, and cpu = 1 + a + b/2.
    cpu = 1.2 / (1 - 0.4 - 0.4 / 3)
    exact = theory.jackson(computer() | {"idle": Station(E(1), routing={"idle": 1})})
    assert exact.rates == pytest.approx(
        {"cpu": cpu, "a": 0.2 + 0.4 * cpu, "b": cpu / 3.75, "idle": 0}
    )
    assert exact.stations["cpu"].mean_in_system == pytest.approx(cpu / (5 - cpu))


@pytest.mark.parametrize(
    ("discipline", "rng"), [("fifo", 1), ("processor-sharing", generators.named("mrg32k3a", 1))]
)
def test_against_jackson(discipline, rng):
    exact = theory.jackson(computer(discipline))
    run = simulate_network(computer(discipline), customers=60_000, rng=rng)
    assert (run.arrived, run.finished) == (60_000, 60_000)
    assert run.mean_sojourn == pytest.approx(exact.mean_sojourn, rel=0.035)
    for name, trace in run.stations.items():
        assert trace.arrived / run.horizon == pytest.approx(exact.rates[name], rel=0.035)
        assert trace.mean_in_system == pytest.approx(exact.stations[name].mean_in_system, rel=0.06)


@pytest.mark.parametrize(
    ("rate", "means"),
    [(0.3, (0.928571, 1.171878)), (0.5, (1.5, 2.106394)), (0.7, (2.833333, 4.329402))],
)
def test_the_two_queue_chain(rate, means):
    assert theory.two_queues(rate, 1) == pytest.approx(means, abs=5e-7)
    assert theory.two_queues(3 * rate, 3) == pytest.approx(means, abs=1e-6)


@pytest.mark.parametrize("quantum", [0.4, 50])
def test_the_two_queue_example_for_any_quantum(quantum):
    run = simulate_network(two_queues(0.3, quantum), horizon=100_000, rng=1)
    found = [trace.mean_in_system for trace in run.stations.values()]
    assert found == pytest.approx((0.928571, 1.171878), rel=0.035)
    assert run.arrived == pytest.approx(30_000, rel=0.025), "returns must not start new arrivals"


def test_each_source_has_its_own_stream():
    before = simulate_network(computer(), horizon=300, rng=1)
    after = simulate_network(
        computer() | {"b": Station(Constant(9), capacity=1)}, horizon=200, rng=1
    )
    assert (after.arrivals == before.arrivals[: after.arrived]).all()
    assert (after.stations["cpu"].services[:200] == before.stations["cpu"].services[:200]).all()


@given(st.integers(0, 10**6), st.integers(1, 4), st.floats(0, 1))
def test_customers_are_conserved_and_littles_law_holds(seed, capacity, back):
    ring = {
        "a": Station(E(2), capacity=capacity, interarrival=E(1.5), routing={"b": 0.9}),
        "b": Station(Constant(0.5), 1, capacity, "processor-sharing", routing={"a": back}),
    }
    run = simulate_network(ring, horizon=30, rng=seed)
    assert run.unfinished == sum(trace.unfinished for trace in run.stations.values())
    assert run.lost == sum(trace.lost for trace in run.stations.values())
    stays = np.fmin(np.fmin(run.departures, run.losses), 30) - run.arrivals
    assert stays.sum() == pytest.approx(30 * run.mean_in_system)


def alone(**options):
    return {"desk": Station(**{"service": E(2), "interarrival": E(1)} | options)}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Station(E(1), routing={"a": 0.7, "b": 0.4}), "add up to 1.1"),
        (lambda: Station(E(1), routing={"a": -0.1}), "from 0 to 1"),
        (lambda: Station(E(1), routing="a"), "dictionary such as"),
        (lambda: Station([1, np.nan]), "NaN"),
        (lambda: Station(2.0), "must be a sampler"),
        (lambda: Station(E(1), discipline="round-robin", quantum=0), "greater than 0"),
        (lambda: simulate_network(alone(routing={"dsk": 0.1}), horizon=9, rng=1), "'dsk'.*'desk'"),
        (lambda: simulate_network(alone(routing=lambda *_: "x"), horizon=9, rng=1), "not exist"),
        (
            lambda: simulate_network(alone(routing=lambda *_: {"desk": 2}), horizon=9, rng=1),
            "0 to 1",
        ),
        (lambda: simulate_network(alone(interarrival=None), horizon=9, rng=1), "nobody enters"),
        (lambda: simulate_network(alone(service=[1]), horizon=9, rng=1), "more visits"),
        (lambda: simulate_network(alone(service=Normal()), horizon=9, rng=1), "truncated"),
        (lambda: simulate_network(alone(), rng=1), "either customers or horizon"),
        (lambda: simulate_network(alone(), horizon=1e9, rng=1), "visits"),
        (lambda: simulate_network([E(1)], horizon=1, rng=1), "dictionary"),
        (lambda: simulate_network(alone(routing={"desk": 1}), customers=3, rng=1), "way out"),
        (
            lambda: simulate_network(
                alone(service=Constant(0), routing={"desk": 1}), horizon=9, rng=1
            ),
            "clock has stayed",
        ),
        (lambda: theory.jackson(alone(routing={"desk": 1})), "never leave"),
        (lambda: theory.jackson(alone(routing={"desk": 0.5})), "load of 1"),
        (lambda: theory.jackson(alone(capacity=3)), "finite capacity"),
        (lambda: theory.mmc(0.3, 0.1, servers=3), "below 1"),
        (lambda: theory.two_queues(1, 1), "to 0.9"),
        (lambda: theory.mg1(0.5, Normal(1, 1)), "Truncated"),
        (lambda: theory.mg1(1, Constant(1)), "below 1"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
