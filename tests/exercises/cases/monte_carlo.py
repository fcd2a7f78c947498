"""Answers to the exercises of chapters 12 and 20."""

import math

import numpy as np


def integrator(scale_mean=True, scale_error=True):
    def integrate(f, low, high, n, rng):
        y, width = f(rng.uniform(low, high, n)), high - low
        return y.mean() * width**scale_mean, y.std() / math.sqrt(n) * width**scale_error

    return integrate


def finish(combine, at_the_end=max):
    def date(durations, before):
        def end(task):
            return durations[task] + combine([0, *map(end, before[task])])

        return at_the_end([end(task) for task in durations])

    return date


def swaps(lowest):
    def shuffle(cards, rng):
        for i in range(len(cards) - 1):
            j = rng.integers(lowest(i), len(cards))
            cards[i], cards[j] = cards[j], cards[i]
        return cards

    return shuffle


def step(chance):
    def move(weights, state, rng):
        candidate = state + rng.choice([-1, 1])
        weight = weights[candidate] if candidate in range(len(weights)) else 0
        return candidate if weight and rng.random() < chance(weight, weights[state]) else state

    return move


def insistent(weights, state, rng):
    moves = (step(np.divide)(weights, state, rng) for _ in range(999))
    return next(new for new in moves if new != state)


def wrapping(weights, state, rng):
    candidate = (state + rng.choice([-1, 1])) % len(weights)
    return candidate if rng.random() < weights[candidate] / weights[state] else state


RIGHT = {
    "12.1": [integrator()],
    "12.2": [[1 - 0.19**2, 0.99**2]],
    "12.3": [finish(max)],
    "12.4": [4e8],
    "12.5": [lambda rng: math.exp(-(x := 20 + rng.exponential())) / math.exp(20 - x)],
    "20.1": [lambda cards, rng: sorted(cards, key=lambda _: rng.random())],
    "20.2": [{"S": ["", "S0", "A1"], "A": ["", "S0"]}],
    "20.3": [(0.375, 0.25, 0.25, 0.125), (0.38, 0.25, 0.25, 0.12)],
    "20.4": [step(np.divide)],
    "20.5": [lambda here, there: here / max(here, there)],
}

WRONG = {
    "12.1": [(integrator(False), "times a width"), (integrator(True, False), "scaled just as")],
    "12.2": [
        ((0.9801, 0.9639), "first"),
        ((0.81, 0.98), "two routes"),
        ((0.964, 0.98), "four decimal"),
        ((96.39, 98.01), "from 0 to 1"),
        ((0.9639, 0.99), "one node"),
    ],
    "12.3": [(finish(sum), "latest"), (finish(max, lambda ends: ends[-1]), "need not end last")],
    "12.4": [(1e8, "twice"), (1e7, "Solve for n")],
    "12.5": [
        (lambda rng: rng.exponential() > 20, "gives 0"),
        (lambda rng: 3 * math.exp(-rng.uniform(20, 23)), "reach every x"),
        (lambda rng: math.exp(-20), "with rng"),
        (lambda rng: (rng.exponential(20) > 20) * math.exp(-20), "The weight is"),
        (
            lambda rng: ((x := rng.exponential(500)) > 20) * 500 * math.exp(x / 500 - x),
            "vary too much",
        ),
    ],
    "20.1": [(swaps(lambda i: i + 1), "stay where"), (swaps(lambda i: 0), "and no others")],
    "20.2": [
        ({"S": ["", "0S", "10S"]}, "cannot make '1'"),
        ({"Start": ["", "0Start", "1", "10Start"]}, "one character"),
        ({"S": ["", "0 S", "1", "1 0 S"]}, "A space"),
        ({"S": ["", "0S", "1S"]}, "makes '11'"),
        ({"S": ["", "0", "1", "0S", "10S"]}, "several ways"),
    ],
    "20.3": [([0.25] * 4, "not symmetric"), ([3, 2, 2, 1], "adds up to 1")],
    "20.4": [
        (insistent, "never stay"),
        (wrapping, "off the end"),
        (step(lambda new, old: old / new), "new weight / old"),
    ],
    "20.5": [
        (lambda here, there: min(1, there / here), "must be equal"),
        (lambda here, there: here / there, "from 0 to 1"),
        (lambda here, there: here / (here + there), "more than it need"),
    ],
}
