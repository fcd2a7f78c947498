"""Each discipline three ways: by hand, against other simulators, and by what it must conserve."""

import ciw
import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

from coursekit import estimation, queues
from coursekit.variates import Constant, Erlang, Exponential, Mixture, Normal, Truncated

IN_ORDER = queues.Discipline(lambda job: job.number)
LEAST_LEFT = queues.Discipline(lambda job: job.remaining, preemptive=True)
RULES = [
    *({"discipline": name} for name in ("fifo", "lifo", "lifo-preemptive", "processor-sharing")),
    {"discipline": "round-robin", "quantum": 0.75},
    {"discipline": LEAST_LEFT},
]
each_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: str(rule["discipline"])[:17])
quarters = st.integers(0, 12).map(lambda n: n / 4)
customers = st.lists(st.tuples(quarters, quarters), min_size=1, max_size=25)


def random_customers(count=600, mean=0.9):
    rng = np.random.default_rng(1)
    return rng.exponential(size=count).cumsum(), rng.exponential(mean, size=count)


@pytest.mark.parametrize(
    ("rule", "departures"),
    [
        ({"discipline": "fifo"}, [4, 6, 7]),
        ({"discipline": "lifo"}, [4, 7, 5]),
        ({"discipline": "lifo-preemptive"}, [7, 4, 3]),
        # Turns: A A B C A B A, since a turn that ends goes ahead of a simultaneous arrival.
        ({"discipline": "round-robin", "quantum": 1}, [7, 6, 5]),
        # At 2 they need 2.5, 1.5 and 1. Thirds until 5, halves until 6, and then A alone.
        ({"discipline": "processor-sharing"}, [7, 6, 5]),
        ({"discipline": LEAST_LEFT}, [7, 3, 4]),
        ({"discipline": "lifo-preemptive", "servers": 2}, [5, 3, 3]),
        # From 2 the three share two servers: B and C each need 1, at a speed of 2/3.
        ({"discipline": "processor-sharing", "servers": 2}, [4.5, 3.5, 3.5]),
        ({"discipline": "round-robin", "quantum": 2, "capacity": 2}, [6, 4, np.nan]),
    ],
)
def test_three_customers_by_hand(rule, departures):
    trace = queues.replay([0, 1, 2], [4, 2, 1], **rule)
    assert trace.departures == pytest.approx(departures, nan_ok=True)
    assert trace.waits == pytest.approx(trace.sojourns - trace.services, nan_ok=True)


@each_rule
@given(customers)
def test_decimal_times_break_ties_as_whole_ones_do(rule, rows):
    gaps, services = 4 * np.array(rows).T
    whole, tenths = (
        queues.replay(
            (gaps / unit).cumsum(),
            services / unit,
            1,
            3,
            **rule | ({"quantum": 3 / unit} if "quantum" in rule else {}),
        )
        for unit in (1, 10)
    )
    if rule["discipline"] != "processor-sharing":  # which divides, and so cannot be exact
        assert 10 * tenths.departures == pytest.approx(whole.departures, nan_ok=True)
    assert queues.simulate(Constant(0.1), Constant(0.3), 3, 3, customers=999, rng=1).lost == 0


def test_rounding_does_not_cost_an_extra_round():
    trace = queues.replay([0, 0], [0.3, 5], discipline="round-robin", quantum=0.1)
    assert trace.departures[0] == pytest.approx(0.5)


@given(customers, st.integers(1, 3), st.one_of(st.none(), st.integers(0, 2)), st.integers(1, 30))
def test_events_and_the_array_recursion_agree(rows, servers, room, horizon):
    gaps, services = np.array(rows).T
    size = servers, None if room is None else servers + room
    ours = queues.replay(gaps.cumsum(), services, *size, IN_ORDER, horizon=horizon)
    theirs = queues.replay(gaps.cumsum(), services, *size, horizon=horizon)
    for name in ("departures", "waits", "admitted", "partial_service", "horizon"):
        assert np.array_equal(getattr(ours, name), getattr(theirs, name), equal_nan=True), name


@each_rule
@given(customers, st.integers(1, 3), st.one_of(st.none(), st.integers(0, 2)), st.integers(1, 30))
def test_customers_and_work_are_conserved_and_littles_law_holds(rule, rows, servers, room, horizon):
    gaps, services = np.array(rows).T
    capacity = None if room is None else servers + room
    trace = queues.replay(gaps.cumsum(), services, servers, capacity, horizon=horizon, **rule)
    times, counts = trace.path()
    assert trace.arrived == (gaps.cumsum() <= horizon).sum()
    assert counts[-1] == trace.unfinished
    assert counts.max() <= (capacity or 25)
    busy = np.minimum(counts[:-1], servers) @ np.diff(times)
    assert busy == pytest.approx(trace.utilisation * servers * horizon, abs=1e-9)
    assert not (trace.waits < 0).any()
    for part in ("system", "line"):
        law = queues.littles_law(trace, part)
        assert law.area == pytest.approx(law.customer_time + law.remainder, abs=1e-9)


@each_rule
def test_one_server_has_the_same_busy_periods_under_every_rule(rule):
    ours, fifo = queues.replay(*random_customers(), **rule), queues.replay(*random_customers())
    assert ((ours.found_on_arrival() == 0) == (fifo.waits == 0)).all()
    assert ours.horizon == pytest.approx(fifo.horizon)
    assert queues.replay(*random_customers(), discipline=LEAST_LEFT).mean_wait <= ours.mean_wait


def by_simpy(arrivals, services, servers, discipline, quantum=np.inf):
    env, left = simpy.Environment(), np.zeros(len(arrivals))
    desk = simpy.PreemptiveResource(env, servers)

    def customer(n, remaining):
        yield env.timeout(arrivals[n])
        while remaining > 1e-12:
            rank = -n if "lifo" in discipline else 0
            with desk.request(priority=rank, preempt=discipline == "lifo-preemptive") as turn:
                yield turn
                began = env.now
                try:
                    yield env.timeout(min(remaining, quantum))
                except simpy.Interrupt:
                    continue
                finally:
                    remaining -= env.now - began
        left[n] = env.now

    for n, service in enumerate(services):
        env.process(customer(n, service))
    env.run()
    return left


@pytest.mark.parametrize("servers", [1, 3])
@pytest.mark.parametrize("rule", [*RULES[:3], RULES[4]], ids=lambda rule: rule["discipline"])
def test_against_simpy_customer_by_customer(rule, servers):
    given = random_customers(mean=0.9 * servers)
    ours = queues.replay(*given, servers, **rule)
    assert ours.departures == pytest.approx(by_simpy(*given, servers, **rule))


def test_processor_sharing_against_ciw_customer_by_customer():
    arrivals, services = random_customers(300)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*np.diff(arrivals, prepend=0).tolist(), 1e9])],
        service_distributions=[ciw.dists.Sequential(services.tolist())],
        number_of_servers=[float("inf")],
    )
    simulation = ciw.Simulation(network, node_class=ciw.PSNode)
    simulation.simulate_until_max_time(1e6)
    theirs = sorted((record.id_number, record.exit_date) for record in simulation.get_all_records())
    ours = queues.replay(arrivals, services, discipline="processor-sharing")
    assert ours.departures == pytest.approx([date for _, date in theirs])


def test_a_small_quantum_approaches_processor_sharing():
    given = random_customers(100)
    shared = queues.replay(*given, discipline="processor-sharing").departures
    turns = queues.replay(*given, discipline="round-robin", quantum=0.001).departures
    assert np.abs(turns - shared).max() < 0.05


@each_rule
def test_a_day_with_ties_and_zero_services(rule, traces):
    arrivals = np.loadtxt(traces / "tylers_grill_arrivals.csv", skiprows=1)
    services = np.resize([20.0, 0, 35, 0, 0, 12], len(arrivals))
    trace = queues.replay(arrivals, services, **rule)
    assert (np.diff(arrivals) == 0).sum() == 93
    assert trace.finished == 1434
    assert trace.horizon == pytest.approx(queues.replay(arrivals, services).horizon)


@pytest.mark.parametrize(
    ("service", "wait"), [(Constant(1), 2), (Erlang(2, 2), 3), (Exponential(1), 4)]
)
def test_pollaczek_khinchine(service, wait):
    assert queues.theory.mg1(0.8, service).mean_wait == pytest.approx(wait)
    trace = queues.simulate(Exponential(0.8), service, customers=2_000_000, rng=1)
    assert trace.mean_wait == pytest.approx(wait, rel=0.04)


@pytest.mark.parametrize(
    "service", [Mixture([Constant(0.5), Constant(5.5)], [9, 1]), Truncated(Normal(1, 1), 0)]
)
@pytest.mark.parametrize("discipline", ["fifo", "lifo", "lifo-preemptive", "processor-sharing"])
def test_mg1_under_each_discipline(discipline, service):
    trace = queues.simulate(
        Exponential(0.4), service, discipline=discipline, customers=80_000, rng=1
    )
    found = estimation.steady_state_mean(trace.waits, confidence=0.999)
    assert queues.theory.mg1(0.4, service, discipline).mean_wait in found
    assert found.half_width < 0.15 * found.estimate


@pytest.mark.parametrize(
    ("rate", "servers", "capacity", "tolerance"), [(180, 200, None, 0.01), (2, 2, 7, 0.03)]
)
def test_200_servers_and_a_load_of_exactly_1(rate, servers, capacity, tolerance):
    laws = Exponential(rate), Exponential(1)
    trace = queues.simulate(*laws, servers, capacity, "lifo", customers=150_000, rng=1)
    exact = queues.theory.mmc(rate, 1, servers, capacity)
    assert trace.mean_sojourn == pytest.approx(exact.mean_sojourn, rel=tolerance)
    assert trace.lost / trace.arrived == pytest.approx(exact.blocking, rel=0.05)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"discipline": "round-robin"}, "needs a quantum"),
        ({"discipline": "round-robin", "quantum": 0}, "quantum must be greater than 0"),
        ({"discipline": "round-robin", "quantum": 1e-9}, "processor-sharing"),
        ({"discipline": "round-robin", "quantum": 1e-9, "capacity": 3}, "processor-sharing"),
        ({"quantum": 1}, "has no turns"),
        ({"discipline": lambda job: None}, "must give each job a number"),
    ],
)
def test_bad_rules(rule, words):
    with pytest.raises(ValueError, match=words):
        queues.replay([0, 1, 2], [4, 2, 1], **rule)


def test_a_newcomer_who_does_not_interrupt_a_turn_does_not_shorten_the_service():
    rule = queues.Discipline(lambda job: job.service, preemptive=True)
    trace = queues.replay([0, 0.75], [3, 5], discipline=rule, quantum=1)
    assert trace.departures.tolist() == [3, 8]
