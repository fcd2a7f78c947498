"""Answers to the exercises of chapters 13, 15 and 16."""

import heapq
import itertools
import math

import numpy as np

from coursekit import processes, queues, variates


def by_old_rate(rate, bound, horizon, rng):
    dates = [0]
    while dates[-1] <= horizon:
        dates.append(dates[-1] - math.log(1 - rng.random()) / max(rate(dates[-1]), 1e-9))
    return dates[1:-1]


def reservoir(order):
    def count(inflows, demand, capacity):
        level, short = 0, 0
        for inflow in inflows:
            water = order(level + inflow, capacity)
            short, level = short + (water < demand), min(capacity, max(water - demand, 0))
        return short

    return count


def sift(swap, parent=lambda i: (i - 1) // 2):
    def push(heap, date):
        heap, i = [*heap, date], len(heap)
        while i and swap(heap[i], heap[parent(i)]):
            heap[i], heap[parent(i)], i = heap[parent(i)], heap[i], parent(i)
        return heap

    return push


def impatient(too_long):
    def count(arrivals, services, patience):
        free_at, gone = 0, 0
        for arrival, service in zip(arrivals, services, strict=True):
            if too_long(max(0, free_at - arrival), service, patience):
                gone += 1
            else:
                free_at = max(free_at, arrival) + service
        return gone

    return count


def completed(rate):
    def run(back, horizon, rng):
        gaps = variates.Exponential(rate(back))
        desk = queues.Station(variates.Exponential(2), interarrival=gaps, routing={0: back})
        return queues.simulate_network({0: desk}, horizon=horizon, rng=rng).stations[0].finished

    return run


def in_turn(healthy, ill, dt):
    healthy += dt * (0.1 * ill - 0.0004 * healthy * ill)
    return healthy, ill + dt * (0.0004 * healthy * ill - 0.1 * ill)


RIGHT = {
    "13.1": [[2.0, 0.67]],
    "13.2": [processes.thinned_arrivals],
    "13.3": [(0.0045, 0.473)],
    "13.4": [reservoir(min)],
    "13.5": [lambda h, i, dt: np.array([h, i]) + np.array([-1, 1]) * dt * i * (0.0004 * h - 0.1)],
    "15.1": [(16, 15)],
    "15.2": [np.array([4, 7, 5, 9, 8, 6])],
    "15.3": [lambda heap, date: heapq.heappush(heap, date) or heap, sift(lambda a, b: a <= b)],
    "15.4": [impatient(lambda wait, service, patience: wait >= patience)],
    "15.5": [24.0],
    "16.1": [(9.0, 8.0, 7.0)],
    "16.2": [lambda job: (job.remaining**2, job.number)],
    "16.3": [[4, 4, 1.67]],
    "16.4": [lambda customer, present: {min(["right", "left"], key=present.get): 1}],
    "16.5": [completed(lambda back: 0.5)],
}

WRONG = {
    "13.1": [((4.5, 0.5), "rates add up"), ((1, 2 / 3), "no memory"), ((2, 1 / 3), "share")],
    "13.2": [
        (
            lambda rate, *rest: [
                b
                for a, b in itertools.pairwise(processes.poisson_arrivals(*rest))
                if rest[2].random() < rate(a) / rest[0]
            ],
            "new date",
        ),
        (by_old_rate, "at the new date"),
        (lambda rate, bound, *rest: processes.poisson_arrivals(bound / 2, *rest), "rate is high"),
    ],
    "13.3": [((0.9955, 0.527), "of ruin"), ((0.00447, 0.486), "units of 50")],
    "13.4": [(reservoir(lambda water, capacity: water), "fill, spill")],
    "13.5": [
        (in_turn, "come out"),
        (lambda h, i, dt: (h - i * (0.0004 * h - 0.1), i + i * (0.0004 * h - 0.1)), "by dt"),
    ],
    "15.1": [([14, 15], "carried out"), ([13, 15], "service starts")],
    "15.2": [([4, 5, 6, 7, 8, 9], "not the one"), ([7, 5, 4, 9, 8, 6], "earlier child")],
    "15.3": [
        (sift(lambda a, b: a > b), "latest entry"),
        (sift(lambda a, b: a < b, lambda i: i // 2), "(i - 1) // 2"),
        (lambda heap, date: sorted([*heap, date]), "No sorting"),
    ],
    "15.4": [
        (impatient(lambda wait, service, patience: wait + service > patience), "cancelled"),
        (impatient(lambda *_: False), "get a deadline"),
    ],
    "15.5": [(20, "more than 20"), (23, "33 seconds"), (25, "so are 24")],
    "16.1": [([5, 8, 9], "FIFO"), ([9, 8, 5], "before C has come")],
    "16.2": [(lambda job: job.service, "all but finished"), (lambda job: job.number, "soonest")],
    "16.3": [((3.75, 3.75, 1), "more than once"), ((4, 4, 1.25), "one pass")],
    "16.4": [(lambda c, present: "left", "longer line"), (lambda c, p: min(p, key=p.get), "door")],
    "16.5": [
        (completed(lambda back: 0.5 + 4 * back), "from outside"),
        (completed(lambda back: 0.5 * (1 - back)), "every service"),
    ],
}
