"""Right and wrong answers for chapter 15."""

import heapq

import numpy as np

from coursekit import events


def sift(swap, parent=lambda i: (i - 1) // 2):
    def push(heap, time):
        heap, i = [*heap, time], len(heap)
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


def by_events(arrivals, services, patience, cancels=True):
    sim, free_at, gone = events.Simulator(), [0], []

    def arrive(service):
        start = max(sim.now, free_at[0])
        if start + service * (not cancels) > sim.now + patience:
            sim.schedule(patience, gone.append, service)
        if start <= sim.now + patience:
            free_at[0] = start + service

    for arrival, service in zip(arrivals, services, strict=True):
        sim.schedule_at(arrival, arrive, service)
    sim.run()
    return len(gone)


RIGHT = {
    "15.1": [{15, 16}, (16, 15)],
    "15.2": [np.array([4, 7, 5, 9, 8, 6])],
    "15.3": [sift(lambda a, b: a <= b)],
    "15.4": [by_events],
    "15.5": [24.0],
}


WRONG = {
    "15.1": [
        ([14, 15], "carried out"),
        ([13, 15], "service starts"),
        ([15, 18], "15 is right"),
        ([14, 16], "Check the next arrival"),
        ([16, 19], "the fourth"),
    ],
    "15.2": [([4, 5, 6, 7, 8, 9], "not the one"), ([7, 5, 4, 9, 8, 6], "earlier child")],
    "15.3": [
        (lambda heap, time: heapq.heappush(heap, time) or heap, "a library's"),
        (sift(lambda a, b: a > b), "latest entry rises"),
        (sift(lambda a, b: a < b, lambda i: i // 2), "(i - 1) // 2"),
        (lambda heap, time: sorted([*heap, time]), "No sorting"),
    ],
    "15.4": [
        (lambda *case: by_events(*case, cancels=False), "cancelled"),
        (impatient(lambda wait, service, patience: wait >= patience), "does not use Simulator"),
        (impatient(lambda *_: False), "get a deadline"),
        (lambda *case: len(case[0]) - by_events(*case), "number who are served"),
    ],
    "15.5": [
        (20, "more than 20"),
        (23, "33 seconds"),
        (25, "so are 24"),
        (1200, "far more than enough"),
    ],
}
