"""Blocking, deadlock, classes with their own routes, closed networks, and the path by arrays."""

import itertools
import math

import ciw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coursekit import queues
from coursekit.queues import Breakdowns, Shifts, Station, _network, simulate_network, theory
from coursekit.variates import Constant, Erlang, Exponential, Lognormal

E = Exponential


def test_a_blocked_customer_holds_their_server():
    line = {
        "a": Station(Constant(1), arrivals=[0, 0, 0], routing={"b": 1}),
        "b": Station(Constant(3), capacity=1, when_full="block"),
    }
    run = simulate_network(line, rng=1)
    first = run.stations["a"]
    assert (first.departures.tolist(), first.blocked.tolist()) == ([1, 4, 7], [0, 2, 2])
    assert (first.waits.tolist(), first.utilisation) == ([0, 3, 6], 0.3)
    assert (run.departures.tolist(), run.lost) == ([4, 7, 10], 0)


def test_a_place_that_is_kept_is_not_taken_from_outside():
    shop = {
        "a": Station(Constant(1), arrivals=[0], routing={"b": 1}),
        "b": Station(Constant(2), capacity=1, when_full="block", arrivals=[0, 2]),
    }
    run = simulate_network(shop, rng=1)
    assert run.departures == pytest.approx([4, 2, np.nan], nan_ok=True)


@given(st.integers(0, 10**6), st.lists(st.integers(1, 3), min_size=3, max_size=3))
def test_a_line_against_its_recursion(seed, room):
    """A job leaves once it is served, and the one `room` ahead has left the next station."""
    gaps, *services = np.random.default_rng(seed).integers(0, 4, (5, 25)).astype(float)
    line = {
        k: Station(
            services[k],
            capacity=room[k - 1] if k else None,
            when_full="block" if k else "lose",
            arrivals=None if k else gaps.cumsum(),
            routing={k + 1: 1} if k < 3 else None,
        )
        for k in range(4)
    }
    left = np.zeros((4, 25))
    for n, k in itertools.product(range(25), range(4)):
        start = max(left[k - 1, n] if k else gaps.cumsum()[n], left[k, n - 1] if n else 0)
        ahead = left[k + 1, n - room[k]] if k < 3 and n >= room[k] else 0
        left[k, n] = max(start + services[k][n], ahead)
    run = simulate_network(line, rng=1)
    assert [trace.departures.tolist() for trace in run.stations.values()] == left.tolist()


def test_blocking_against_ciw_customer_by_customer():
    gaps, first, second = np.random.default_rng(1).exponential([[1], [1.5], [1.7]], (3, 400))
    line = {
        1: Station(first, servers=3, arrivals=gaps.cumsum(), routing={2: 1}),
        2: Station(second, servers=2, capacity=3, when_full="block"),
    }
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*gaps.tolist(), 1e9]), None],
        service_distributions=[ciw.dists.Sequential(x.tolist()) for x in (first, second)],
        routing=[[0.0, 1.0], [0.0, 0.0]],
        number_of_servers=[3, 2],
        queue_capacities=[math.inf, 1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(1e6)
    records = sorted(simulation.get_all_records(), key=lambda record: record.id_number)
    run = simulate_network(line, rng=1)
    assert run.departures == pytest.approx([r.exit_date for r in records if r.node == 2])
    blocked = [r.time_blocked for r in records if r.node == 1]
    assert run.stations[1].blocked == pytest.approx(blocked)
    assert np.count_nonzero(blocked) > 100


def ring(**options):
    room = {"capacity": 1, "when_full": "block", "population": 1}
    return {
        "door": Station(E(1), interarrival=E(1)),
        "cut": Station(Constant(1), routing={"sew": 1}, **room | options),
        "sew": Station(Constant(2), routing={"cut": 1}, **room),
    }


def test_a_deadlock_ends_the_run_at_once_and_names_its_stations():
    with pytest.raises(
        ValueError, match="deadlock at time 2: every server at 'cut' and 'sew' holds"
    ):
        simulate_network(ring(), horizon=10**6, rng=1)


def test_it_is_no_deadlock_if_someone_in_line_will_give_up():
    run = simulate_network(ring(capacity=2, population=2, patience=Constant(5)), horizon=9, rng=1)
    assert (run.abandoned, run.stations["sew"].departures[0]) == (1, 5)


sizes = st.tuples(st.integers(1, 2), st.integers(0, 2), st.sampled_from(["lose", "block"]))


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.lists(sizes, min_size=3, max_size=3), st.booleans())
def test_every_run_balances_or_is_a_deadlock(seed, sizes, is_whole):
    """With no horizon, a deadlock that went unseen would leave customers behind."""
    service = Constant(1) if is_whole else E(1)
    a, b, c = ({"servers": n, "capacity": n + room, "when_full": rule} for n, room, rule in sizes)
    network = {
        "a": Station(
            service,
            interarrival={"x": Constant(1) if is_whole else E(1), "y": E(0.3)},
            routing={"x": {"b": 0.7, "a": 0.1}, "y": {"c": 1}},
            priority={"x": 1, "y": 0},
            preempt=True,
            **a,
        ),
        "b": Station(service, routing={"c": 0.6, "a": 0.2}, patience={"x": Constant(1)}, **b),
        "c": Station(
            service,
            routing={"b": 0.2},
            breakdowns=Breakdowns(E(0.2), E(1)),
            balking=lambda n: 0.1,
            **c | {"servers": Shifts({0: c["servers"], 3: 0}, period=4)},
        ),
    }
    try:
        run = simulate_network(network, customers=40, rng=seed)
    except ValueError as error:
        assert "deadlock" in str(error)  # noqa: PT017
        assert [rule for *_, rule in sizes].count("block") >= 2
        return
    assert run.finished + run.lost + run.abandoned == 40
    for part in (run, *run.by_class().values()):
        stays = np.fmin.reduce([part.departures, part.losses, part.abandonments]) - part.arrivals
        assert stays.sum() == pytest.approx(part.horizon * part.mean_in_system)
    for trace, (servers, room, rule) in zip(run.stations.values(), sizes, strict=True):
        assert trace.path()[1].max() <= servers + room
        assert rule == "lose" or trace is not run.stations["b"] or trace.lost == 0
        law = queues.littles_law(trace, "line")
        assert law.area == pytest.approx(law.customer_time, abs=1e-9)


def test_classes_have_their_own_services_and_routes():
    """Under processor sharing, each visit takes its mean over one less the load (BCMP)."""
    clinic = {
        "nurse": Station(
            {"new": Erlang(3, 3), "known": Constant(0.25)},
            discipline="processor-sharing",
            interarrival={"new": E(0.3), "known": E(0.8)},
            routing={"new": {"doctor": 1}, "known": lambda customer, _: {"doctor": 0.25}},
        ),
        "doctor": Station(E(1)),
    }
    run = simulate_network(clinic, customers=100_000, rng=1)
    parts = run.by_class()
    assert parts["new"].mean_sojourn == pytest.approx(1 / 0.5 + 1 / 0.5, rel=0.03)
    assert parts["known"].mean_sojourn == pytest.approx(0.25 / 0.5 + 0.25 / 0.5, rel=0.03)
    assert parts["new"].stations["doctor"].arrived == parts["new"].arrived
    assert run.stations["doctor"].by_class()["known"].arrived == pytest.approx(18_182, rel=0.03)
    assert repr(parts).split()[:3] == ["class", "arrived", "finished"]


@pytest.mark.parametrize("users", [10, 50])
def test_a_closed_network_against_mean_value_analysis(users):
    loop = {
        "think": Station(
            Lognormal(math.log(3) - 0.5, 1), math.inf, population=users, routing={0: 1}
        ),
        0: Station(E(1 / 0.05), routing={1: 1}),
        1: Station(E(1 / 0.08), routing={2: 1}),
        2: Station(Constant(0.04), discipline="processor-sharing", routing={"think": 1}),
    }
    exact = theory.mva([0.05, 0.08, 0.04], users, think_time=3)
    run = simulate_network(loop, horizon=60_000 / exact.throughput, rng=1)
    times = run.response_times("think")
    assert len(times) == pytest.approx(60_000, rel=0.015)
    assert times.mean() == pytest.approx(exact.response_time, rel=0.06 if users > 10 else 0.015)
    assert run.mean_in_system == pytest.approx(users)


@pytest.mark.parametrize("end", [{"customers": 3000}, {"horizon": 900}, {"horizon": 0.01}])
@pytest.mark.parametrize("seed", range(3))
def test_without_loops_the_arrays_give_what_the_events_give(end, seed, monkeypatch):
    network = {
        "last": Station(Erlang(2, 5)),
        "a": Station(E(1), 3, interarrival=E(2), routing={"b": 0.5, "last": 0.3}),
        "b": Station(E(1.4), interarrival=E(0.5), routing={"last": 1}),
        "idle": Station(E(1), routing={"b": 1}),
    }
    assert _network.feed_forward_order(network)
    quick = simulate_network(network, **end, rng=seed)
    monkeypatch.setattr(_network, "feed_forward_order", lambda _: [])
    slow = simulate_network(network, **end, rng=seed)
    assert repr(quick) == repr(slow)
    for name in network:
        assert (quick.visitors[name] == slow.visitors[name]).all()
        assert quick.stations[name].utilisation == pytest.approx(slow.stations[name].utilisation)
    for ours, theirs in [
        (quick, slow),
        *zip(quick.stations.values(), slow.stations.values(), strict=True),
    ]:
        for name, values in ours.columns().items():
            np.testing.assert_allclose(values, theirs.columns()[name], rtol=1e-10, atol=1e-9)


def two(first, second):
    return {"a": Station(E(1), interarrival={"x": E(1)}, **first), "b": Station(E(1), **second)}


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (lambda: two({"routing": {"z": {"b": 1}}}, {}), "routing names the class 'z'"),
        (lambda: two({"routing": {"x": {"c": 1}}}, {}), "routes to 'c'"),
        (lambda: two({}, {"interarrival": E(1)}), "all must"),
        (lambda: two({"routing": {"b": 1}}, {"routing": {"a": 1}}), "'x' can never leave"),
        (lambda: two({}, {"when_full": "wait"}), "when_full must be one of"),
        (lambda: two({}, {"population": 3, "capacity": 2}), "must fit"),
        (lambda: two({"population": 3}, {}), "interarrival or population"),
        (lambda: two({"when_full": "block"}, {}), "goes on the station that fills"),
        (lambda: two({}, {"population": {"x": 10}}), "counts the population"),
        (lambda: two({}, {"batch": Constant(2)}), "batch needs an interarrival"),
        (
            lambda: two(
                {"discipline": "processor-sharing", "routing": {"b": 1}},
                {"capacity": 1, "when_full": "block"},
            ),
            "does not combine with blocking by 'b'",
        ),
    ],
)
def test_bad_input(network, words):
    with pytest.raises((TypeError, ValueError), match=words):
        simulate_network(network(), customers=9, rng=1)


def test_jacksons_formula_refuses_what_it_does_not_cover():
    for option in [{"patience": E(1)}, {"servers": Shifts({0: 1}, 1)}, {"batch": Constant(2)}]:
        with pytest.raises(ValueError, match="does not apply"):
            theory.jackson({"a": Station(E(9), interarrival=E(1), **option)})
