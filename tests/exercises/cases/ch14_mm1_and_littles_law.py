"""Right and wrong answers for chapter 14."""

import numpy as np

from coursekit import queues


def busy_walk(arrival_rate, service_rate, rng):
    present, served = 1, 0
    while present:
        if rng.random() < arrival_rate / (arrival_rate + service_rate):
            present += 1
        else:
            present, served = present - 1, served + 1
    return served


def busy_from_a_trace(arrival_rate, service_rate, rng):
    waits = queues.mm1(arrival_rate, service_rate, customers=500, rng=rng).waits
    return 1 + np.argmax(waits[1:] == 0)


RIGHT = {
    "14.1": [np.array([6.0, 7, 10, 14, 19])],
    "14.2": [lambda times, counts: np.average(counts[:-1], weights=np.diff(times))],
    "14.3": [[150.0, 120.0, 30.0]],
    "14.4": [21.7, 21.73, 21.8],
    "14.5": [busy_walk, busy_from_a_trace],
}


WRONG = {
    "14.1": [
        ([6, 4, 7, 14, 18], "Nobody waits"),
        ([2, 6, 7, 12, 14], "service starts"),
        ([6, 7, 10, 12, 17], "is idle"),
        ([4, 4, 6, 2, 6], "times spent"),
        ([6, 7, 10, 14, 18], "Customer 5"),
    ],
    "14.2": [
        (lambda times, counts: counts.mean(), "Weight it"),
        (lambda times, counts: counts[:-1] @ np.diff(times), "Divide it"),
        (lambda times, counts: counts[1:] @ np.diff(times) / times[-1], "not before"),
        (lambda times, counts: counts[1:-1] @ np.diff(times[1:]) / times[-1], "first interval"),
    ],
    "14.3": [((0.15, 0.12, 0.03), "seconds"), ((120, 150, 30), "order"), ((150, 145, 5), "line")],
    "14.4": [
        (26, "sojourn"),
        (14.2, "1/12"),
        (12, "exceed 14"),
        (22, "4.77"),
        (1e7, "larger than needed"),
    ],
    "14.5": [
        (lambda *arguments: min(6, busy_walk(*arguments)), "from 1 to 6"),
        (lambda *arguments: busy_walk(*arguments) - 1, "starts the busy period"),
        (lambda *arguments: busy_walk(*arguments) + 1, "one customer too many"),
        (lambda *arguments: 2 * busy_walk(*arguments) - 1, "both the arrivals"),
        (lambda a, s, rng: rng.exponential(1 / (s - a)), "not the length"),
        (lambda a, s, rng: rng.geometric(1 - a / s), "not have the right distribution"),
        (lambda a, s, rng: busy_walk(a, s, np.random.default_rng(1)), "fixed seed"),
    ],
}
