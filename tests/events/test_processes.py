"""Processes, against the queues' own engine and against SimPy."""

import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

from coursekit import CourseWarning, queues
from coursekit.events import Process, Resource, Simulator
from coursekit.variates import Exponential


def as_processes(arrivals, services, patience, servers):
    sim, left = Simulator(), np.full(len(arrivals), np.nan)
    desk = Resource(sim, servers)

    def customer(n):
        yield arrivals[n]
        if (yield desk.request(patience[n])):
            yield services[n]
            desk.release()
            left[n] = sim.now

    processes = [Process(sim, customer(n)) for n in range(len(arrivals))]
    sim.run()
    assert (desk.busy, desk.waiting, any(each.alive for each in processes)) == (0, 0, False)
    return left


whole = st.integers(0, 5)


@given(st.lists(st.tuples(whole, whole, whole), min_size=1, max_size=25), st.integers(1, 3))
def test_against_replay_even_with_ties(rows, servers):
    gaps, services, patience = np.array(rows, float).T
    trace = queues.replay(gaps.cumsum(), services, servers, patience=patience)
    ours = as_processes(gaps.cumsum(), services, patience, servers)
    assert ours == pytest.approx(trace.departures, nan_ok=True)


def test_against_simpy():
    gaps, services, patience = np.random.default_rng(1).exponential([[0.4], [1], [2]], (3, 500))
    env, left = simpy.Environment(), np.full(500, np.nan)
    desk = simpy.Resource(env, 2)

    def customer(n):
        yield env.timeout(gaps.cumsum()[n])
        with desk.request() as turn:
            if turn in (yield turn | env.timeout(patience[n])):
                yield env.timeout(services[n])
                left[n] = env.now

    for n in range(500):
        env.process(customer(n))
    env.run()
    assert 50 < np.isnan(left).sum() < 250
    assert as_processes(gaps.cumsum(), services, patience, 2) == pytest.approx(left, nan_ok=True)


@pytest.mark.parametrize(
    ("life", "words"),
    [
        (lambda desk: (yield -1), "what a process yields.* from 0"),
        (lambda desk: (yield), "what a process yields"),
        (lambda desk: (yield desk.request), "what a process yields"),
        (lambda desk: (yield desk.release()), "no server is taken"),
        (lambda desk: (yield desk.request(-1)), "patience must be"),
        (lambda desk: None, "must be a generator"),
        (lambda desk: (0 for _ in iter(int, 1)), "clock has stayed"),
    ],
)
def test_bad_lives(life, words):
    def run(sim):
        Process(sim, life(Resource(sim)))
        sim.run()

    with pytest.raises((TypeError, ValueError), match=words):
        run(Simulator(max_ties=1000))


@given(st.integers(0, 10**6), st.lists(st.integers(0, 3), min_size=1, max_size=5).filter(any))
def test_changing_the_servers_is_the_same_as_a_rota(seed, rota):
    gaps, services = np.random.default_rng(seed).exponential([[1], [1.5]], (2, 30))
    sim = Simulator()
    desk, left = Resource(sim, rota[0]), np.full(30, np.nan)

    def manager():
        for hour in range(1, 400):
            yield 1
            desk.servers = rota[hour % len(rota)]

    def customer(n):
        yield gaps.cumsum()[n]
        yield desk.request()
        yield services[n]
        desk.release()
        left[n] = sim.now

    for life in [manager(), *map(customer, range(30))]:
        Process(sim, life)
    sim.run()
    shifts = queues.Shifts(dict(enumerate(rota)), len(rota))
    assert left == pytest.approx(queues.replay(gaps.cumsum(), services, shifts).departures)
    with pytest.raises(ValueError, match="servers must be at least 0"):
        desk.servers = -1


def test_a_process_can_yield_one_draw():
    sim, rng, delay = Simulator(), np.random.default_rng(1), Exponential(1)

    def life():
        yield delay.draw(rng)
        yield delay.sample(1, rng)

    Process(sim, life())
    sim.run()
    assert sim.now == pytest.approx(delay.sample(2, rng=1).sum())
    with pytest.raises(TypeError, match=r"use draw\(rng\)"):
        delay.sample(None, rng)
    with pytest.warns(CourseWarning, match="the same value every time"):
        delay.draw(1)
