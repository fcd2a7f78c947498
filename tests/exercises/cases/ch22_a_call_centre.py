"""Right and wrong answers for chapter 22."""

import numpy as np
from scipy import stats

from coursekit import estimation, queues


def lost(load, agents):
    return stats.poisson.pmf(agents, load) / stats.poisson.cdf(agents, load)


def by_scipy(prompt, calls):
    ratio = sum(prompt) / sum(calls)
    error = stats.sem(prompt - ratio * calls) / np.mean(calls)
    return stats.t.interval(0.95, len(calls) - 1, ratio, error)


RIGHT = {
    "22.1": [lambda a, c: lost(a, c) / (1 - a / c * (1 - lost(a, c)))],
    "22.2": [lambda waits, gave_up: np.mean(waits) / np.mean(gave_up)],
    "22.3": [np.array([31, 111, 422])],
    "22.4": [[8.0, 1.6, 4]],
    "22.5": [by_scipy],
}

WRONG = {
    "22.1": [
        (lost, "Erlang B"),
        (lambda a, c: a / c, "utilisation"),
        (lambda a, c: queues.theory.erlang_c(a, 1, c), "nothing from"),
    ],
    "22.2": [
        (lambda waits, gave_up: waits[gave_up].mean(), "patient for a while"),
        (lambda waits, gave_up: waits.mean(), "number who gave up"),
    ],
    "22.3": [([30, 110, 420], "too few"), ([31, 124, 496], "more than")],
    "22.4": [
        ((8 / 7, 40 / 7, 4), "gold first"),
        ((1.6, 8, 4), "first, and"),
        ((8, 1.6, 4.8), "Weight"),
    ],
    "22.5": [
        (lambda prompt, calls: estimation.mean_interval(prompt / calls), "quiet day"),
        (lambda p, c: estimation.proportion_interval(int(p.sum()), int(c.sum())), "should give"),
    ],
}
