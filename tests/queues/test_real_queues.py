"""Patience, priorities, shifts, breakdowns and the rest, at one station: alone and together."""

import math

import ciw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from coursekit import CourseWarning, estimation, generators, queues
from coursekit.queues import Breakdowns, Rates, Shifts, Station, theory
from coursekit.variates import Constant, Discrete, Erlang, Exponential, Geometric, Normal
from tests.support.ticking import as_rows, as_station, scenarios, tick_by_tick

E = Exponential


def require_books_to_balance(trace):
    times, counts = trace.path()
    assert counts[-1] == trace.unfinished >= 0
    assert trace.mean_in_system * trace.horizon == pytest.approx(counts[:-1] @ np.diff(times))
    for part in ("system", "line"):
        law = queues.littles_law(trace, part)
        assert law.area == pytest.approx(law.customer_time + law.remainder, abs=1e-9)


@settings(max_examples=400)
@given(**scenarios, unit=st.sampled_from([1, 10]))
def test_against_a_clock_that_ticks(people, rota, room, discipline, preempt, horizon, unit):
    rows = as_rows([(0, *people[0][1:]), *people[1:]], horizon)
    arrivals, services, patience, priority = np.array(rows, float).T
    shifts = Shifts({t / unit: count for t, count in enumerate(rota)}, len(rota) / unit)
    trace = queues.replay(
        *(arrivals / unit, services / unit, shifts, room, discipline),
        horizon=horizon / unit,
        patience=patience / unit,
        priority=priority,
        preempt=preempt,
    )
    departures, gave_up = tick_by_tick(rows, rota, room, discipline, preempt, None, horizon)
    assert unit * trace.departures == pytest.approx(departures, nan_ok=True)
    assert unit * trace.abandonments == pytest.approx(gave_up, nan_ok=True)
    assert trace.sojourns == pytest.approx(trace.departures - trace.arrivals, nan_ok=True)
    for groups in (trace.by_class(), trace.by_period(4 / unit), trace.by_period(2, period=5)):
        for name in ("arrived", "finished", "lost", "abandoned", "unfinished"):
            total = sum(getattr(part, name) for part in groups.values())
            assert total == pytest.approx(getattr(trace, name))
    shares = [part.mean_busy for part in trace.by_class().values()]
    assert sum(shares) == pytest.approx(trace.mean_busy)
    for part in (trace, *trace.by_class().values()):
        require_books_to_balance(part)


@settings(max_examples=400)
@given(**scenarios, faults=st.tuples(st.integers(1, 6), st.integers(1, 4)))
def test_a_network_with_breakdowns_against_it(
    people, rota, room, discipline, preempt, horizon, faults
):
    rows = as_rows([(0, *people[0][1:]), *people[1:]], horizon)
    desk = as_station(rows, rota, room, discipline, preempt, Breakdowns(*map(Constant, faults)))
    run = queues.simulate_network({"desk": desk}, horizon=horizon, rng=1)
    departures, gave_up = tick_by_tick(rows, rota, room, discipline, preempt, faults, horizon)
    assert run.departures == pytest.approx(departures, nan_ok=True)
    assert run.abandonments == pytest.approx(gave_up, nan_ok=True)
    require_books_to_balance(run.stations["desk"])


def test_patience_ends_with_the_start_and_a_tie_is_served():
    trace = queues.replay([0, 1, 1, 2], [4, 9, 1, 1], patience=[0, 3, 2.5, math.inf])
    assert trace.departures == pytest.approx([4, 13, np.nan, 14], nan_ok=True)
    assert (trace.abandoned, trace.abandonments[2], trace.mean_wait_of_all) == (1, 3.5, 16.5 / 4)
    assert trace.found_on_arrival().tolist() == [0, 1, 2, 3]
    assert "abandoned=1" in repr(trace)
    assert list(trace.columns())[-1] == "abandonments"


def test_a_shift_of_none_finishes_its_service_and_starts_no_other():
    trace = queues.replay([16, 16, 16], [1, 3, 1], Shifts({8: 2, 17: 0}, period=24))
    assert trace.departures.tolist() == [17, 19, 33]
    with pytest.warns(CourseWarning, match="an overtime of 2, "):
        assert trace.utilisation == pytest.approx(5 / (2 * 9 + 2 * 1))


def test_an_urgent_customer_takes_over_once_the_overtime_is_done():
    rota = Shifts({8: 2, 17: 1}, period=24)
    trace = queues.replay([15, 16, 17.2], [2.5, 3, 0.2], rota, priority=[1, 1, 0], preempt=True)
    assert trace.departures.tolist() == [17.5, 19.2, 17.7]


def test_a_periods_time_averages_are_over_its_own_time():
    # The periods are so long that the queue is nearly always in its steady state.
    day, rota = Rates({0: 8, 600: 24}, period=1200), Shifts({0: 2, 600: 3}, period=1200)
    parts = queues.simulate(day, E(10), rota, horizon=24_300, rng=1).by_period(600, 1200).values()
    assert [part.utilisation for part in parts] == pytest.approx([0.4, 0.8], rel=0.015)
    exact = [theory.mmc(8, 10, 2).mean_in_system, theory.mmc(24, 10, 3).mean_in_system]
    assert [part.mean_in_system for part in parts] == pytest.approx(exact, rel=0.07)


def sequence(values):
    return ciw.dists.Sequential([*np.asarray(values).tolist(), 1e9])


def in_ciw(network, end=1e6):
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(end)
    return sorted(simulation.get_all_records(), key=lambda record: record.arrival_date)


class ByArrival(ciw.dists.Distribution):
    """Ciw draws a service when it starts, so the customer has to be looked up."""

    def __init__(self, values):
        self.values = values

    def sample(self, t=None, ind=None):
        return float(self.values[ind.id_number - 1])


def test_patience_against_ciw_customer_by_customer():
    gaps, services, patience = np.random.default_rng(1).exponential([[0.3], [1], [1.5]], (3, 500))
    network = ciw.create_network(
        arrival_distributions=[sequence(gaps)],
        service_distributions=[ByArrival(services)],
        reneging_time_distributions=[ByArrival(patience)],
        number_of_servers=[3],
    )
    records, ours = in_ciw(network), queues.replay(gaps.cumsum(), services, 3, patience=patience)
    assert 50 < ours.abandoned == sum(record.record_type == "renege" for record in records)
    assert np.fmin(ours.departures, ours.abandonments) == pytest.approx(
        [r.exit_date for r in records]
    )


@pytest.mark.parametrize("preempt", [False, True])
def test_priorities_against_ciw_customer_by_customer(preempt):
    rng = np.random.default_rng(2)
    arrivals, services, kinds = (
        rng.exponential(1, 500).cumsum(),
        rng.exponential(0.9, 500),
        rng.integers(2, size=500),
    )
    names = {"a": 0, "b": 1}
    network = ciw.create_network(
        arrival_distributions={
            x: [sequence(np.diff(arrivals[kinds == k], prepend=0))] for x, k in names.items()
        },
        service_distributions={x: [ByArrival(services)] for x in names},
        priority_classes=(names, ["resume" if preempt else False]),
        number_of_servers=[1],
    )
    theirs = [r.exit_date for r in in_ciw(network) if r.record_type == "service"]
    ours = queues.replay(arrivals, services, priority=kinds, preempt=preempt)
    assert ours.departures == pytest.approx(theirs)


def test_a_shift_and_a_closure_against_ciw_customer_by_customer():
    """Ciw brings in a whole new crew at each change, so the rules agree only across a closure."""
    rng = np.random.default_rng(3)
    gaps, services = rng.exponential(1, 400), rng.uniform(0.5, 2.5, 400)
    network = ciw.create_network(
        arrival_distributions=[sequence(gaps)],
        service_distributions=[ByArrival(services)],
        number_of_servers=[ciw.Schedule([3, 0], shift_end_dates=[8, 12], preemption=False)],
    )
    ours = queues.replay(gaps.cumsum(), services, Shifts({0: 3, 8: 0}, period=12))
    assert ours.departures == pytest.approx([r.exit_date for r in in_ciw(network, 2000)])


def near(values, truth, widest):
    found = estimation.steady_state_mean(values, confidence=0.999)
    return truth in found and found.half_width < widest * truth


def test_against_erlang_a():
    exact = theory.erlang_a(9, 1, 0.5, 8)
    trace = queues.simulate(E(9), E(1), 8, patience=E(0.5), customers=300_000, rng=1)
    assert near(np.isnan(trace.departures), exact.abandonment, 0.05)
    assert near(trace.waits <= 0.25, exact.service_level(0.25), 0.05)
    assert trace.service_level(0.25) == np.mean(trace.waits <= 0.25)
    assert trace.mean_wait_of_all == pytest.approx(exact.mean_wait, rel=0.03)
    assert trace.utilisation == pytest.approx(exact.utilisation, rel=0.005)


@pytest.mark.parametrize("preempt", [False, True])
def test_against_cobham(preempt):
    rates, services = (
        {"a": 0.3, "b": 0.4, "c": 0.1},
        {"a": E(2), "b": Erlang(2, 3), "c": Constant(2)},
    )
    rule = {"priority": {"a": 1, "b": 0, "c": 1}, "preempt": preempt}
    gaps = {kind: E(rate) for kind, rate in rates.items()}
    parts = queues.simulate(gaps, services, customers=250_000, rng=1, **rule).by_class()
    for kind, wait in theory.cobham(rates, services, **rule).items():
        assert near(parts[kind].waits, wait, 0.09), kind


def test_balking_at_the_chance_n_over_n_plus_1_gives_a_poisson_number():
    trace = queues.simulate(E(2), E(1), balking=lambda n: n / (n + 1), customers=150_000, rng=1)
    assert trace.time_shares()[:6] == pytest.approx(stats.poisson(2).pmf(range(6)), abs=0.006)


def test_batches_against_the_formula_for_geometric_ones():
    trace = queues.simulate(E(0.2), E(1), batch=Geometric(1 / 3), customers=1_000_000, rng=1)
    assert near(trace.sojourns, 3 / (1 - 0.6), 0.04)


def test_breakdowns_against_their_markov_chain():
    """The state is (number present, working), with failures at 0.1 and repairs at 0.5."""
    size, rates = 300, np.zeros((600, 600))
    for n in range(size):
        rates[n, n + size], rates[n + size, n] = 0.1, 0.5
        rates[n, max(n - 1, 0)] = 1
        rates[[n, n + size], [min(n + 1, size - 1), min(n + 1, size - 1) + size]] += 0.5
    np.fill_diagonal(rates, 0)
    balance = (rates - np.diag(rates.sum(axis=1))).T
    balance[0] = 1
    mean = np.linalg.solve(balance, np.eye(600)[0]) @ np.tile(np.arange(size), 2)
    trace = queues.simulate(
        E(0.5), E(1), breakdowns=Breakdowns(E(0.1), E(0.5)), customers=200_000, rng=1
    )
    assert near(trace.sojourns, mean / 0.5, 0.06)


DAY = Rates({2: 5, 3: 0, 5: 40, 5.5: 12, 9: 1}, period=10)


def test_arrivals_at_a_varying_rate_are_poisson_and_can_be_estimated():
    trace = queues.simulate(DAY, E(1), math.inf, horizon=20_000, rng=1)
    assert stats.kstest(np.diff(DAY.integral(trace.arrivals)), "expon").pvalue > 0.001
    found, starts = queues.estimate_rates(trace.arrivals, 0.5, 10), np.arange(20) / 2
    truth = np.repeat([1, 5, 0, 40, 12, 1], [4, 2, 4, 1, 7, 2])
    assert DAY.at(starts) == pytest.approx(truth)
    assert (np.abs(found.at(starts) - truth) <= 4 * np.sqrt(truth / 1000)).all()
    assert trace.mean_wait == 0


def test_a_log_that_stops_midway_counts_only_the_time_watched():
    rates = queues.estimate_rates([1, 2, 7, 11, 13], width=4, period=10, horizon=13)
    assert rates.values == pytest.approx([4 / 7, 1 / 4, 0])


def test_the_rate_at_tylers_grill(traces):
    arrivals = np.loadtxt(traces / "tylers_grill_arrivals.csv", skiprows=1)
    rates = queues.estimate_rates(
        arrivals, width=1800, period=1800 * math.ceil(arrivals[-1] / 1800)
    )
    assert rates.integral(rates.period) == pytest.approx(len(arrivals))
    assert rates.values.max() > 2 * rates.mean
    days = queues.simulate(rates, E(1 / 20), 2, horizon=100 * rates.period, rng=1)
    counts = [part.arrived / 100 for part in days.by_period(1800, rates.period).values()]
    assert counts == pytest.approx(1800 * rates.values, abs=6)


EVERYTHING = {
    "interarrival": {"a": DAY, "b": E(1)},
    "service": {"a": E(3), "b": Erlang(2, 4)},
    "servers": Shifts({0: 3, 4: 0, 5: 6}, period=10),
    "capacity": 15,
    "patience": {"a": E(1)},
    "priority": {"a": 1, "b": 0},
    "preempt": True,
    "balking": {"b": lambda n: n > 10},
    "batch": {"b": Discrete([1, 3], [1, 1])},
    "breakdowns": Breakdowns(E(0.1), E(2)),
}


@pytest.mark.parametrize("end", [{"horizon": 200}, {"customers": 2000}])
def test_they_all_combine_and_a_network_of_one_station_agrees(end):
    trace = queues.simulate(**EVERYTHING, **end, rng=1)
    assert min(trace.lost, trace.abandoned, trace.finished) > 20
    assert trace.by_class()["b"].abandoned == 0
    require_books_to_balance(trace)
    other = queues.simulate(**EVERYTHING, **end, rng=generators.named("mrg32k3a", 1))
    assert other.finished == pytest.approx(trace.finished, rel=0.2)
    run = queues.simulate_network({"desk": Station(**EVERYTHING)}, **end, rng=1)
    assert (run.classes == trace.classes).all()
    assert run.departures == pytest.approx(trace.departures, nan_ok=True)
    assert run.abandonments == pytest.approx(trace.abandonments, nan_ok=True)


def test_a_feature_moves_no_other_number_and_a_longer_run_begins_with_the_shorter():
    plain = queues.simulate(E(1), E(1), customers=300, rng=1)
    more = queues.simulate(E(1), E(1), patience=E(1), balking=lambda n: 0.1, customers=300, rng=1)
    assert (plain.arrivals == more.arrivals).all()
    assert (plain.services == more.services).all()
    short, long = (queues.simulate(**EVERYTHING, horizon=end, rng=1) for end in (50, 400))
    done = np.flatnonzero(~np.isnan(short.departures))
    assert short.departures[done] == pytest.approx(long.departures[done])


def simulate(**options):
    return queues.simulate(
        **{"interarrival": E(1), "service": E(2), "customers": 50, "rng": 1} | options
    )


TWO = {"a": E(1), "b": E(1)}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Shifts({0: 0, 8: 0}, 24), "never has a server on duty"),
        (lambda: Shifts({0: 1, 24: 2}, 24), "the time 24 is outside the period"),
        (lambda: Shifts({-1: 1}, 24), "the time -1 is outside"),
        (lambda: Shifts({8: -1}, 24), "on duty from 8 must be at least 0"),
        (lambda: Shifts({8: 1.5}, 24), "must be an integer"),
        (lambda: Shifts([1, 2], 24), "a dictionary"),
        (lambda: Rates({0: 0}, 24), "always 0"),
        (lambda: Rates({0: -2}, 24), "the rate from 0 must be"),
        (lambda: Breakdowns(Constant(0), E(1)), "always 0"),
        (lambda: Breakdowns(5, 1), "uptime must be a sampler"),
        (lambda: queues.estimate_rates([1, 30], 1, 24, horizon=25), "the last arrival"),
        (lambda: queues.replay([0, 1], [1, 1], patience=[1, -2]), r"patience\[1\] is -2"),
        (lambda: queues.replay([0, 1], [1, 1], patience=[1, np.nan]), r"patience\[1\] is NaN"),
        (lambda: queues.replay([0, 1], [1, 1], patience=3), "for each customer"),
        (lambda: queues.replay([0, 1], [1, 1], priority=[1]), "priority"),
        (lambda: queues.replay([0, 1], [1, 1], preempt=True), "needs a priority"),
        (lambda: queues.replay([1.7e9], [1], Shifts({0: 1, 1: 2}, 2)), "near time 0"),
        (lambda: queues.estimate_rates([1.7e9, 1.7e9 + 60], 60, 86400), "start of the log"),
        (lambda: queues.replay([0], [1], {0: 1, 8: 2}), "queues.Shifts"),
        (lambda: queues.replay([0], [1]).by_period(24, 8), "more than the period"),
        (lambda: simulate(interarrival={(1, 2): E(1)}), "named by text"),
        (lambda: queues.replay([0], [1]).by_class(), "no classes"),
        (lambda: queues.replay([0], [1]).select([0]), "True or False"),
        (lambda: simulate(patience=Normal()), "patience must give times from 0"),
        (lambda: simulate(patience=2), "patience must be a sampler"),
        (
            lambda: simulate(interarrival=TWO, service=TWO | {"c": E(1)}),
            "service names the class 'c'",
        ),
        (lambda: simulate(interarrival=TWO, service={"a": E(1)}), "'b' has no service"),
        (lambda: simulate(interarrival=TWO, priority={"a": 1}), "'b' has no priority"),
        (lambda: simulate(priority={"a": 1}), "there are none"),
        (lambda: simulate(priority=1), "dictionary from each class"),
        (lambda: simulate(interarrival=TWO, start=3), "start does not combine"),
        (lambda: simulate(batch=E(1)), "batch must give whole numbers"),
        (lambda: simulate(balking=lambda n: 2), r"balking\(0\), a probability"),
        (lambda: simulate(discipline="processor-sharing", patience=E(1)), "combine with patience"),
        (
            lambda: simulate(discipline="processor-sharing", servers=Shifts({0: 1}, 9)),
            "with shifts",
        ),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_a_rank_that_changes_loses_no_customer_during_overtime():
    rng = np.random.default_rng(1)
    rule = queues.Discipline(lambda job: rng.random(), preemptive=True)
    rota = Shifts({0: 4, 1: 1}, period=2)
    trace = queues.simulate(E(2), E(1), rota, discipline=rule, customers=2000, rng=1)
    assert trace.finished == 2000
    assert trace.sojourns == pytest.approx(trace.departures - trace.arrivals)
