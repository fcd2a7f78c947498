"""Right and wrong answers for chapter 13."""

import itertools
import math

import numpy as np

from coursekit import processes


def by_old_rate(rate, bound, horizon, rng):
    times = [0]
    while times[-1] <= horizon:
        times.append(times[-1] - math.log(1 - rng.random()) / max(rate(times[-1]), 1e-9))
    return times[1:-1]


def thinning(mean_gap, chance):
    def arrivals(rate, bound, horizon, rng):
        times, clock = [], rng.exponential(mean_gap(bound))
        while clock <= horizon:
            if rng.random() < chance(rate(clock), bound):
                times.append(clock)
            clock += rng.exponential(mean_gap(bound))
        return times

    return arrivals


def reservoir(order, starts_full=False):
    def count(inflows, demand, capacity):
        level, short = capacity if starts_full else 0, 0
        for inflow in inflows:
            water = order(level + inflow, capacity)
            short, level = short + (water < demand), min(capacity, max(water - demand, 0))
        return short

    return count


def in_turn(healthy, ill, dt):
    healthy += dt * (0.1 * ill - 0.0004 * healthy * ill)
    return healthy, ill + dt * (0.0004 * healthy * ill - 0.1 * ill)


def ill_first(healthy, ill, dt):
    ill += dt * (0.0004 * healthy * ill - 0.1 * ill)
    return healthy + dt * (0.1 * ill - 0.0004 * healthy * ill), ill


def all_at_once(rate, bound, horizon, rng):
    times = np.sort(rng.uniform(0, horizon, rng.poisson(bound * horizon)))
    return times[rng.uniform(0, bound, len(times)) < rate(times)]


RIGHT = {
    "13.1": [[2.0, 0.67]],
    "13.2": [all_at_once],
    "13.3": [(0.0045, 0.473)],
    "13.4": [reservoir(min)],
    "13.5": [lambda h, i, dt: np.array([h, i]) + np.array([-1, 1]) * dt * i * (0.0004 * h - 0.1)],
}


WRONG = {
    "13.1": [
        ((4.5, 0.5), "rates add up"),
        ((1, 2 / 3), "no memory"),
        ((2, 1 / 3), "total rate"),
        ((9, 2 / 3), "added the means"),
        ((2 / 3, 2), "wait first"),
    ],
    "13.2": [
        (processes.thinned_arrivals, "a library's"),
        (
            lambda rate, *rest: [
                b
                for a, b in itertools.pairwise(processes.poisson_arrivals(*rest))
                if rest[2].random() < rate(a) / rest[0]
            ],
            "new time",
        ),
        (by_old_rate, "almost stop"),
        (thinning(lambda bound: bound, lambda rate, bound: rate / bound), "takes the mean"),
        (thinning(lambda bound: 1 / bound, lambda rate, bound: rate), "divide by bound"),
        (lambda rate, bound, *rest: processes.poisson_arrivals(bound / 2, *rest), "it should give"),
    ],
    "13.3": [
        ((0.9955, 0.527), "of ruin"),
        ((0.00447, 0.527), "of ruin"),
        ((0.00447, 0.486), "units of 50"),
        ((0.00447, 0.475), "is close"),
        ((0.473, 0.00447), "bets of 1 first"),
    ],
    "13.4": [
        (reservoir(lambda water, capacity: water), "before the town takes"),
        (reservoir(min, starts_full=True), "starts empty"),
    ],
    "13.5": [
        (in_turn, "new value of healthy"),
        (ill_first, "new value of ill"),
        (lambda h, i, dt: (h - i * (0.0004 * h - 0.1), i + i * (0.0004 * h - 0.1)), "by dt"),
    ],
}
