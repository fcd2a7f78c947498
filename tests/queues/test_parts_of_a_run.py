"""The warm-up, the periods of a day and the drain, against a clock that ticks."""

import itertools
import math
from functools import partial

import numpy as np
import pytest
import simpy
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from coursekit import CourseWarning, generators, queues
from coursekit.queues import Shifts, Station, theory
from coursekit.variates import Exponential
from tests.support.ticking import as_rows, as_station, scenarios, tick_by_tick

E = Exponential
near = partial(pytest.approx, nan_ok=True, abs=1e-9)
# These tests compare the numbers. The tests at the end of this file check the warnings.
ignoring_warnings = pytest.mark.filterwarnings("ignore::coursekit.CourseWarning")


class Oracle:
    """The statistics of any customers over any units of time, by counting."""

    def __init__(self, rows, rota, room, discipline, preempt, horizon):
        self.rows, self.rota, self.history = rows, rota, []
        self.departures, self.gave_up = tick_by_tick(
            rows, rota, room, discipline, preempt, None, horizon, self.history
        )

    def on_duty(self, t):
        return self.rota[t % len(self.rota)]

    def check(self, part, ticks, arrives, counted=None, unit=1):
        """The part has the customers for whom ``arrives`` is true, and counts all ``counted``."""
        counted = set(range(len(self.rows))) if counted is None else counted
        own = [n for n in sorted(counted) if arrives(self.rows[n][0])]
        assert unit * part.departures == near(self.departures[own])
        waits = [self.departures[n] - self.rows[n][0] - self.rows[n][1] for n in own]
        waits = [wait for wait in waits if not math.isnan(wait)]
        assert unit * part.mean_wait == near(np.mean(waits) if waits else math.nan)
        assert part.abandoned == np.isfinite(self.gave_up[own]).sum()
        if not ticks:
            return
        waiting, busy = np.array([[len(x & counted) for x in self.history[t]] for t in ticks]).T
        assert part.mean_in_system == near((waiting + busy).mean())
        assert part.time_shares() == near(np.bincount(waiting + busy) / len(ticks))
        assert part.mean_busy == near(busy.mean())
        if isinstance(part, queues.Trace):
            on_duty = np.array([self.on_duty(t) for t in ticks])
            assert part.mean_in_line == near(waiting.mean())
            assert queues.littles_law(part, "line").time_average == near(waiting.mean())
            everyone = np.array([len(self.history[t][1]) for t in ticks])
            extra = (everyone - on_duty).clip(0) / everyone.clip(1)
            assert unit * part.overtime == near(extra @ busy)
            if on_duty.any():
                assert part.utilisation == near(busy.sum() / on_duty.sum())
            else:
                assert part.utilisation == near(math.nan if busy.any() else 0)


def replayed(rows, rota, room, discipline, preempt, horizon, unit=1, drain=False):
    arrivals, services, patience, priority = np.array(rows, float).T
    shifts = Shifts({t / unit: count for t, count in enumerate(rota)}, len(rota) / unit)
    return queues.replay(
        *(arrivals / unit, services / unit, shifts, room, discipline),
        horizon=horizon / unit,
        drain=drain,
        patience=patience / unit,
        priority=priority,
        preempt=preempt,
    )


def as_network(rows, rota, room, discipline, preempt, horizon, drain=False):
    desk = as_station(rows, rota, room, discipline, preempt)
    return queues.simulate_network({"desk": desk}, horizon=horizon, drain=drain, rng=1)


@ignoring_warnings
@seed(1)
@settings(max_examples=150, deadline=None)
@given(**scenarios, cut=st.integers(0, 59), width=st.integers(2, 5), unit=st.sampled_from([1, 10]))
def test_the_warm_up_and_the_periods(people, horizon, cut, width, unit, **rules):
    rows, cut = as_rows([(0, *people[0][1:]), *people[1:]], horizon), cut % horizon
    oracle = Oracle(rows, **rules, horizon=horizon)
    trace = replayed(rows, **rules, horizon=horizon, unit=unit)
    later = trace.after(cut / unit)
    oracle.check(trace, range(horizon), lambda t: True, unit=unit)
    oracle.check(later, range(cut, horizon), lambda t: t >= cut, unit=unit)
    assert (later.found_on_arrival() == trace.found_on_arrival()[-later.arrived or 99 :]).all()
    for name, part in later.by_class().items():
        members = {n for n, row in enumerate(rows) if row[3] == name}
        oracle.check(part, range(cut, horizon), lambda t: t >= cut, members, unit)
    for i, part in enumerate(later.by_period(width / unit, period=7 / unit).values()):
        inside = [t for t in range(cut, horizon + 1) if t % 7 // width == i]
        oracle.check(part, [t for t in inside if t < horizon], inside.__contains__, unit=unit)

    run = as_network(rows, **rules, horizon=horizon)
    for part in (run.after(cut), run.after(cut).stations["desk"]):
        oracle.check(part, range(cut, horizon), lambda t: t >= cut)
    for start, part in run.by_period(width).items():
        ticks = range(int(start), min(int(start) + width, horizon))
        inside = [*ticks, horizon] if ticks.stop == horizon else ticks
        oracle.check(part, ticks, inside.__contains__)
        oracle.check(part.stations["desk"], ticks, inside.__contains__)


@ignoring_warnings
@seed(2)
@settings(max_examples=200, deadline=None)
@given(**scenarios, within=st.integers(0, 6))
def test_starts_and_the_service_level(people, horizon, within, **rules):
    rows = as_rows([(0, *people[0][1:]), *people[1:]], horizon)
    oracle, trace = Oracle(rows, **rules, horizon=horizon), replayed(rows, **rules, horizon=horizon)
    prompt = undecided = 0
    steps = itertools.pairwise(oracle.history[:horizon])
    is_interrupted = any(serving & line for (_, serving), (line, _) in steps)
    for n in range(len(rows)):
        served = [t for t, (_, serving) in enumerate(oracle.history[:horizon]) if n in serving]
        assert trace.starts[n] == near(served[0] if served else math.nan)
        in_time = sum(n in line for line, _ in oracle.history[:horizon]) <= within
        is_inside = any(n in x for x in oracle.history[horizon])
        is_undecided = in_time and is_inside and (is_interrupted or not served)
        prompt += in_time and bool(served) and not is_undecided
        undecided += is_undecided
    decided = len(rows) - undecided
    assert trace.service_level(within) == near(prompt / decided if decided else math.nan)


def rota_with_staying(rota, closing, length):
    """Write out the rota, and keep its last servers once it has ended."""
    plan = [rota[t % len(rota)] for t in range(length)]
    end = closing
    if plan[end - 1] == 0 and any(plan[:end]):
        while plan[end - 1] == 0:
            end -= 1
    elif all(rota) or end % len(rota) == 0:
        end += -end % len(rota)
    else:
        while not (plan[end - 1] and not plan[end]):
            end += 1
    return plan[:end] + [plan[end - 1]] * (length - end), end


@ignoring_warnings
@seed(3)
@settings(max_examples=200, deadline=None)
@given(**scenarios, unit=st.sampled_from([1, 10]))
def test_the_drain(people, rota, horizon, unit, **rules):
    everyone = as_rows([(0, *people[0][1:]), *people[1:]], math.inf)
    rows = [row for row in everyone if row[0] <= horizon]
    plan, end = rota_with_staying(rota, horizon, 200)
    oracle = Oracle(rows, plan, **rules, horizon=199)
    trace = replayed(everyone, rota, **rules, horizon=horizon, unit=unit, drain=True)
    run = as_network(everyone, rota, **rules, horizon=horizon, drain=True)
    assert unit * trace.departures == near(oracle.departures)
    assert run.departures == near(oracle.departures)
    assert (trace.unfinished, run.unfinished) == (0, 0)
    emptied = int(np.nanmax([*oracle.departures, *oracle.gave_up, rows[-1][0]]))
    last = max(horizon, emptied)
    assert (unit * trace.horizon, run.horizon, run.closing_time) == near((last, last, horizon))
    busy = np.array([len(serving) for _, serving in oracle.history[:last]])
    on_rota = np.array([plan[t] if t < end else 0 for t in range(last)])
    on_duty = sum(plan[t] for t in range(last) if t < max(end, emptied))
    for station, scale in [(trace, unit), (run.stations["desk"], 1)]:
        assert scale * station.overtime == near((busy - on_rota).clip(0).sum())
        assert station.utilisation == near(busy.sum() / on_duty if on_duty else 0)


@pytest.mark.parametrize(
    ("rota", "horizon", "departures"),
    [
        (Shifts({0: 2, 8: 0}, 24), 8, [9, 9, 11, 11]),  # The rota ends when the doors close.
        (Shifts({0: 2, 8: 0}, 24), 24, [9, 9, 11, 11]),  # The rota ends before the doors close.
        (Shifts({0: 1, 4: 2}, 8), 8, [9, 9, 11, 11]),  # The period ends when the doors close.
        (Shifts({0: 2, 8: 1, 10: 0}, 24), 8, [9, 9, 11, 13]),  # One server has a later shift.
        (Shifts({0: 4, 3: 0, 6: 1}, 8), 7.5, [9, 10, 10, 10]),  # The night shift passes midnight.
    ],
)
def test_the_last_servers_stay(rota, horizon, departures):
    trace = queues.replay([7] * 4, [2] * 4, rota, horizon=horizon, drain=True)
    assert trace.departures.tolist() == departures


@pytest.mark.parametrize("discipline", queues.DISCIPLINES)
def test_a_drained_day_has_the_same_customers_and_its_periods_add_up(discipline):
    rules = {"discipline": discipline, "quantum": 0.3 if discipline == "round-robin" else None}
    day = partial(queues.simulate, {"a": E(1), "b": E(1.5)}, E(1), 2, **rules, horizon=30, rng=1)
    stopped, drained = day(), day(drain=True)
    assert (drained.arrivals == stopped.arrivals).all()
    assert stopped.unfinished > drained.unfinished == 0
    whole = queues.replay(drained.arrivals, drained.services, 2, **rules)
    assert drained.departures == near(whole.departures)
    assert drained.overtime == near(drained.services.sum() - 30 * stopped.mean_busy)
    # No server is idle while a customer waits, under any of these disciplines.
    grid = np.linspace(0, 30, 300_000, endpoint=False).reshape(3, -1)
    for times, part in zip(grid, stopped.by_period(10).values(), strict=True):
        assert part.mean_busy == pytest.approx(stopped.in_system(times).clip(max=2).mean(), 1e-3)
        assert sum(x.mean_busy for x in part.by_class().values()) == near(part.mean_busy)


@pytest.mark.parametrize("rng", [1, "minstd"], ids=["by recursion", "by events"])
def test_a_drained_network_serves_everyone_who_came(rng):
    line = {
        "cut": Station(E(1), interarrival=E(2), routing={"paint": 0.7}),
        "paint": Station(E(1)),
    }
    rng = rng if rng == 1 else generators.named(rng, 1)
    run = queues.simulate_network(line, horizon=50, drain=True, rng=rng)
    assert run.arrivals.max() <= 50 < run.departures.max() == run.horizon
    assert run.finished == run.arrived > 70
    waits = np.zeros(run.arrived)
    for name, trace in run.stations.items():
        assert trace.departures == near(queues.replay(trace.arrivals, trace.services).departures)
        waits[run.visitors[name]] += trace.waits
    assert run.waits == near(waits)
    assert run.mean_wait == near(waits.mean())


def test_mm1_drains_too():
    trace = queues.mm1(2, 1, horizon=20, drain=True, rng=1)
    longer = queues.mm1(2, 1, customers=trace.arrived, rng=1)
    assert trace.departures == near(longer.departures)
    assert trace.arrived == queues.mm1(2, 1, horizon=20, rng=1).arrived


def test_after_gives_the_load_and_select_points_to_it():
    trace = queues.mm1(0.8, 1, horizon=200_000, rng=1)
    assert trace.after(100_000).utilisation == pytest.approx(0.8, abs=0.01)
    for chosen in (trace.arrivals > 100_000, (trace.arrivals > 100_000) & (trace.services > 1)):
        for name in ("utilisation", "mean_in_system", "mean_in_line", "mean_busy"):
            with pytest.warns(CourseWarning, match=r"use after\(time\)"):
                getattr(trace.select(chosen), name)
    assert trace.select(trace.services > 1).utilisation == pytest.approx(1.6 / math.e, abs=0.01)


def test_a_closed_network_has_its_population_in_every_period_and_after_its_warm_up():
    loop = {
        "think": Station(E(1), math.inf, population=3, routing={"disk": 1}),
        "disk": Station(E(2), routing={"think": 1}),
    }
    run = queues.simulate_network(loop, horizon=40_000, rng=1)
    exact = theory.mva([0.5], 3, 1)
    for part in [*run.by_period(10_000).values(), run.after(20_000)]:
        assert part.mean_in_system == near(3)
        assert part.stations["disk"].utilisation == pytest.approx(exact.throughput / 2, rel=0.03)
        assert part.response_times("think").mean() == pytest.approx(exact.response_time, rel=0.05)


def test_an_hour_with_work_and_nobody_on_duty_and_a_busy_hour():
    trace = queues.replay([0], [10], Shifts({0: 1, 8: 0}, 24), horizon=24)
    assert trace.overtime == 2
    assert "overtime=2" in repr(trace)
    with pytest.warns(CourseWarning, match="overtime of 2, .* the utilisation is 1$"):
        assert trace.utilisation == 1.25
    late = trace.by_period(1)[8]
    assert (late.mean_busy, late.overtime) == (1, 1)
    with pytest.warns(CourseWarning, match="nobody was on duty"):
        assert math.isnan(late.utilisation)
    hours = queues.replay([0, 0, 0], [0.5] * 3, horizon=2).by_period(1).values()
    assert [hour.utilisation for hour in hours] == [1, 0.5]


@pytest.mark.parametrize("times", [np.round(np.arange(100) * 0.1, 1), np.arange(100) * 0.1])
def test_an_arrival_on_the_edge_of_a_slice_belongs_to_that_slice(times):
    assert queues.estimate_rates(times, 0.1, 1).values == near([10] * 10)
    trace = queues.replay(times, [0.01] * 100)
    assert [part.arrived for part in trace.by_period(0.1, 1).values()] == [10] * 10
    assert [part.arrived for part in trace.by_period(0.1).values()] == [1] * 100


def test_rates_from_separate_days():
    day = 43_200 + 60.0 * np.arange(60)
    assert 3600 * queues.estimate_rates([day] * 3, 3600, 86_400).at(45_000) == near(60)
    assert 3600 * queues.estimate_rates([day, []], 3600, 86_400).at(45_000) == near(30)
    with pytest.warns(CourseWarning, match="3 separate days"):
        queues.estimate_rates(np.tile(day, 3), 3600, 86_400)
    with pytest.warns(CourseWarning, match="not from midnight"):
        queues.estimate_rates(np.append(day, day + 86_400) - day[0], 3600, 86_400)


def test_the_unfinished_count_in_the_service_level_once_their_fate_is_known():
    assert queues.replay([0, 1, 2, 3], [1, 500, 1, 1], horizon=100).service_level(5) == 0.5
    with pytest.warns(CourseWarning, match="leaves out 2 of 4 customers.*drain=True"):
        queues.replay([0, 1, 98, 99], [1, 500, 1, 1], horizon=100).service_level(5)


@pytest.mark.parametrize("name", ["mean_wait", "mean_wait_of_all", "mean_sojourn"])
def test_a_mean_that_leaves_out_the_unfinished_warns_if_that_matters(name):
    overloaded = partial(queues.simulate, E(1.5), E(1), horizon=200, rng=1)
    with pytest.warns(CourseWarning, match=f"^{name} leaves out .*drain=True"):
        biased = getattr(overloaded(), name)
    assert getattr(overloaded(drain=True), name) > 1.2 * biased
    # One customer in 1,000 is never served, and has waited as long as all the others together.
    priority = [0, 1] + [0] * 998
    starved = queues.replay([0, 0, *range(998)], [1] * 1000, priority=priority, horizon=998)
    with pytest.warns(CourseWarning, match="drain=True"):
        getattr(starved, name)
    assert getattr(queues.mm1(0.9, 1, horizon=10_000, rng=1), name) > 0  # This gives no warning.


@pytest.mark.parametrize("name", ["mean_wait", "mean_sojourn"])
def test_a_network_warns_of_its_unfinished_too(name):
    clinic = {
        "desk": Station(E(5), interarrival=E(1), routing={"doctor": 0.5}),
        "doctor": Station(E(0.3)),
    }
    run = queues.simulate_network(clinic, horizon=300, rng=1)
    assert "unfinished" in repr(run) + repr(run.by_period(100))  # A table gives no warning.
    with pytest.warns(CourseWarning, match="drain=True"):
        getattr(run, name)


def test_the_times_of_a_simpy_model_give_the_trace_of_our_own():
    rng = np.random.default_rng(1)
    arrivals, services, patience = rng.exponential([[0.45], [1], [3]], (3, 400))
    arrivals, world, rows = arrivals.cumsum(), simpy.Environment(), []
    desk = simpy.Resource(world, 2)

    def customer(n):
        yield world.timeout(arrivals[n])
        rows.append(row := [world.now, None, None])
        with desk.request() as request:
            if request in (yield request | world.timeout(patience[n])):
                row[1] = world.now
                yield world.timeout(services[n])
        row[2] = world.now

    for n in range(400):
        world.process(customer(n))
    world.run(until=150)
    theirs = queues.from_times(*zip(*rows[::-1], strict=True), servers=2, horizon=150)
    ours = queues.replay(arrivals, services, 2, patience=patience, horizon=150)
    assert min(ours.abandoned, ours.unfinished) > 0
    names = ["starts", "waits", "abandonments", "unfinished", "utilisation", "mean_in_line"]
    for name in [*names, "mean_wait_of_all"]:
        assert getattr(theirs, name) == near(getattr(ours, name))
        assert getattr(theirs.after(50), name) == near(getattr(ours.after(50), name))
    assert theirs.service_level(0.5) == ours.service_level(0.5)


def test_servers_who_stay_for_new_arrivals_are_pointed_out():
    with pytest.warns(
        CourseWarning, match="a rota ends at 17, but customers kept arriving until 20"
    ):
        queues.replay([9, 18, 20], [1] * 3, Shifts({8: 1, 17: 0}, 24), horizon=24, drain=True)


def test_the_drain_is_not_added_to_the_first_hours_of_the_day():
    day = queues.replay([0, 7], [1, 3], horizon=8, drain=True)
    assert [part.mean_busy for part in day.by_period(4, period=8).values()] == [0.25, 0.25]


def test_a_shared_server_leaves_the_service_level_undecided():
    trace = queues.replay([0, 1], [10, 10], discipline="processor-sharing", horizon=5)
    assert math.isnan(trace.service_level(3))


@pytest.mark.parametrize("arrivals", [[480, 490, 500], [0, 9, 20, 30, 1440, 1450, 1460, 1470]])
def test_closed_time_in_a_log_is_pointed_out(arrivals):
    with pytest.warns(CourseWarning, match="one trace for each session"):
        queues.from_times(arrivals, arrivals, np.add(arrivals, 9))


def test_one_late_time_in_a_log_is_only_a_warning():
    with pytest.warns(CourseWarning, match="2 customers are in service at time 60"):
        assert queues.from_times([0, 10], [0, 60], [61, 120]).mean_wait == 25


def drained(stations):
    return queues.simulate_network(stations, horizon=10, drain=True, rng=1)


DOOR = partial(Station, E(1), interarrival=E(1))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: queues.replay([0], [1], horizon=5).after(5), "not before the horizon, 5"),
        (lambda: queues.replay([0], [9], horizon=5, drain=True).after(6), "the horizon, 5"),
        (lambda: drained({"a": DOOR()}).after(99), "not before the horizon, 10"),
        (lambda: queues.replay([0], [1]).after(-1), "the end of the warm-up must be"),
        (lambda: queues.replay([0], [1], horizon=1, drain="yes"), "drain must be one of"),
        (lambda: queues.replay([0], [1], Shifts({0: 1}, 8), drain=True), "needs a horizon"),
        (lambda: drained({"a": Station(E(1), population=2, routing={"a": 1})}), "never finish"),
        (
            lambda: drained({"a": DOOR(routing={"b": 0.01}), "b": Station(E(1), routing={"b": 1})}),
            "customers at 'b' can never leave",
        ),
        (lambda: drained({"a": DOOR(routing=lambda *_: "a")}), "do not use drain=True"),
        (lambda: queues.from_times([0, 5], [0, 4], [1, 6]), r"starts\[1\] is 4, which is before"),
        (lambda: queues.from_times([0, 5], [0, 5], [1, 2]), r"departures\[1\] is 2, .*durations"),
        (lambda: queues.from_times([0, 1], [0, 1], [5, 5]), "servers, which may be 2"),
        (lambda: queues.from_times([0, 1], [0], [1]), "same length"),
        (lambda: queues.from_times([0], ["0"], [1]), "starts must hold real numbers"),
        (lambda: queues.estimate_rates([[1], [30]], 1, 24), r"arrivals\[1\] has the time 30"),
        (lambda: queues.estimate_rates([np.arange(50) % 24], 1, 24), "more than one day"),
        (lambda: queues.estimate_rates([[], []], 1, 24), "always 0"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
