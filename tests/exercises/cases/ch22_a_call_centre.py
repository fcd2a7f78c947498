"""Right and wrong answers for chapter 22."""

import numpy as np
from scipy import stats

from coursekit import estimation, queues


def lost(load, agents):
    return stats.poisson.pmf(agents, load) / stats.poisson.cdf(agents, load)


def by_scipy(prompt, calls, divide=True):
    ratio = sum(prompt) / sum(calls)
    error = stats.sem(prompt - ratio * calls) / (np.mean(calls) if divide else 1)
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
        (lambda waits, gave_up: waits[gave_up].mean(), "also waited"),
        (lambda waits, gave_up: waits[~gave_up].sum() / gave_up.sum(), "only the waits"),
        (lambda waits, gave_up: gave_up.sum() / waits.sum(), "the rate"),
        (lambda waits, gave_up: waits.sum() / gave_up[1:].sum(), "should give"),
        (lambda waits, gave_up: waits.mean(), "number who abandoned"),
    ],
    "22.3": [([30, 110, 420], "too few"), ([31, 124, 496], "more than"), ([6, 11, 22], "spare")],
    "22.4": [
        ((8 / 7, 40 / 7, 4), "gold customers go first"),
        ((40 / 7, 8 / 7, 4), "swapped the two waits"),
        ((5.7, 1.1, 4), "swapped the two waits"),
        ((9, 2.6, 5), "include the service"),
        ((4, 1.6, 2.5), "gold customers is not 4"),
        ((8, 1.6, 3.2), "divide"),
        ((8, 1.6, 5.6), "weights are swapped"),
        ((1.6, 8, 4), "wrong order"),
        ((8, 1.6, 4.8), "Weight"),
    ],
    "22.5": [
        (lambda prompt, calls: estimation.mean_interval(prompt / calls), "quiet day"),
        (lambda prompt, calls: by_scipy(prompt, calls, divide=False), "Divide it"),
        (lambda p, c: estimation.proportion_interval(int(p.sum()), int(c.sum())), "should give"),
    ],
}
