"""The calendars against sorting, and the simulator against exact event logs."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import events

CALENDARS = ["heapq", "heap", "list"]
each_calendar = pytest.mark.parametrize("calendar", CALENDARS)


def note(*_):
    pass


def log_of(sim):
    return [(event.time, *event.arguments) for event in sim.log]


@given(st.lists(st.one_of(st.none(), st.integers(0, 20))))
def test_both_calendars_give_the_earliest_and_the_heap_keeps_its_rule(operations):
    heap, in_order, oracle = events.ArrayHeap(), events.SortedList(), []
    for date in operations:
        if date is not None:
            heap.push(date), in_order.push(date), oracle.append(date)
        elif oracle:
            oracle.remove(earliest := min(oracle))
            assert heap.pop() == in_order.pop() == earliest
        assert all(heap.entries[(i - 1) // 2] <= heap.entries[i] for i in range(1, len(oracle)))


def test_the_list_costs_n_and_the_heap_log_n():
    heap, in_order, rng = events.ArrayHeap(), events.SortedList(), random.Random(1)
    for _ in range(1024):
        date = rng.random()
        heap.push(date), in_order.push(date)
    assert in_order.comparisons == pytest.approx(1024**2 / 4, rel=0.05)
    for _ in range(1024):
        heap.pop()
    assert 1024 * 10 < heap.comparisons < 1024 * 20
    with pytest.raises(IndexError, match="empty"):
        heap.pop()


@each_calendar
def test_ties_cancelling_delaying_and_stations(calendar):
    sim = events.Simulator(calendar, log=True)
    moved = sim.schedule(1, note, "moved")
    sim.schedule(2, note, "second")
    sim.schedule_at(2, note, "first", priority=-1)
    sim.cancel(sim.schedule(0, note, "cancelled"))
    doomed = [sim.schedule(t, note, "closed", station="B") for t in (1, 4)]
    sim.schedule(3, note, "open", station="A")
    sim.delay(moved, 1)
    assert sim.cancel_station("B") == doomed
    due = sim.pending()
    sim.run(until=2)
    assert log_of(sim) == [(2, "first"), (2, "second"), (2, "moved")]
    assert (sim.step().arguments, sim.step(), sim.now) == (("open",), None, 3)
    assert sim.log == due
    assert not any(event.pending for event in due + doomed)


@given(st.integers(0, 10**6))
def test_all_three_calendars_give_the_same_log(seed):
    def run(calendar):
        sim, rng, made = events.Simulator(calendar, log=True), random.Random(seed), []

        def act(_number):
            for _ in range(3):
                delay, station = rng.randrange(30), rng.randrange(40)
                made.append(
                    sim.schedule(delay, act, len(made), station=station, priority=delay % 2)
                )
            sim.cancel(rng.choice(made))
            if (event := rng.choice(made)).pending:
                sim.delay(event, rng.randrange(3))
            if len(sim.log) % 10 == 0:
                sim.cancel_station(rng.randrange(40))
            if len(sim.log) == 150:
                sim.stop()

        act(0)
        sim.run()
        return log_of(sim), [event.arguments for event in sim.pending()]

    assert run("heapq") == run("heap") == run("list")


@each_calendar
def test_cancelled_and_delayed_events_do_not_pile_up(calendar):
    sim = events.Simulator(calendar, log=True)
    kept = [sim.schedule(t, note, t) for t in range(10, 0, -1)]
    for _ in range(5000):
        sim.cancel(sim.schedule(1e9, note))
        sim.delay(kept[0], 1)
        assert len(sim._calendar.entries) < 100
    sim.run()
    assert log_of(sim) == [*((t, t) for t in range(1, 10)), (5010, 10)]


def test_a_date_is_kept_exactly_and_a_run_can_be_continued():
    sim = events.Simulator(log=True)
    sim.run(until=0.1 + 0.2 + 0.4)
    assert sim.schedule_at(3.3, sim.stop).time == 3.3
    sim.schedule_at(9, note)
    sim.run(until=20)
    assert sim.now == 3.3
    sim.run()
    assert (sim.now, len(sim.log)) == (9, 2)


@pytest.mark.parametrize(("delay", "words"), [(0, "clock has stayed at 0"), (1, "still going")])
def test_a_model_that_never_ends_is_stopped(delay, words):
    sim = events.Simulator(max_ties=1000)

    def again():
        sim.schedule(delay, again)

    again()
    with pytest.raises(ValueError, match=words):
        sim.run(max_events=5000)
    assert len(sim.pending()) == 1, "the model is left as it was, to be looked at"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda sim: sim.schedule(-1.0, note), "at least 0"),
        (lambda sim: sim.schedule(math.nan, note), "finite"),
        (lambda sim: sim.schedule(math.inf, note), "finite"),
        (lambda sim: sim.schedule(note, 1), "delay must be a number"),
        (lambda sim: sim.schedule(1, note()), "no brackets"),
        (lambda sim: sim.schedule_at(4.0, note), "in the past: the clock is at 5"),
        (lambda sim: sim.schedule_at(6.0, None), "no brackets"),
        (lambda sim: sim.run(until=1), "in the past"),
        (lambda sim: sim.delay(sim.schedule(1, note), -1), "at least 0"),
        (lambda sim: sim.delay(None, 1), "pending"),
        (lambda sim: sim.cancel(note), "what schedule returned"),
        (lambda sim: events.Simulator("tree"), "'heapq'"),
    ],
)
def test_bad_input(call, words):
    sim = events.Simulator()
    sim.run(until=5)
    with pytest.raises((TypeError, ValueError), match=words):
        call(sim)
    assert sim.now == 5
