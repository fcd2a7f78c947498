"""Right and wrong answers for chapter 20."""

import random

import numpy as np


def swaps(lowest, skipped=1, unreachable=0):
    def shuffle(cards, rng):
        for i in range(len(cards) - skipped):
            j = rng.integers(lowest(i), len(cards) - unreachable)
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


def reflecting(weights, state, rng):
    candidate = rng.choice([j for j in (state - 1, state + 1) if j in range(len(weights))])
    return candidate if rng.random() < weights[candidate] / weights[state] else state


RIGHT = {
    "20.1": [lambda cards, rng: sorted(cards, key=lambda _: rng.random())],
    "20.2": [{"S": ["", "S0", "A1"], "A": ["", "S0"]}],
    "20.3": [
        [37.5, 25, 25, 12.5],
        (0.375, 0.25, 0.25, 0.125),
        (0.38, 0.25, 0.25, 0.12),
        (0.38, 0.25, 0.25, 0.13),
    ],
    "20.4": [step(np.divide)],
    "20.5": [lambda here, there: here / max(here, there)],
}


WRONG = {
    "20.1": [
        (lambda cards, rng: random.sample(cards, len(cards)), "different results"),
        (lambda cards, rng: rng.permutation(cards), "a library's"),
        (swaps(lambda i: i + 1), "stay where"),
        (swaps(lambda i: 0), "and no others"),
        (swaps(lambda i: 0, skipped=0), "not among all the places"),
        (swaps(lambda i: i, skipped=2), "too early"),
        (swaps(lambda i: i, unreachable=1), "never chosen"),
    ],
    "20.2": [
        ({"S": ["", "0S", "10S"]}, "cannot make '1'"),
        ({"Start": ["", "0Start", "1", "10Start"]}, "one character"),
        ({"S": ["", "0 S", "1", "1 0 S"]}, "A space"),
        ({"S": ["", "0S", "1S"]}, "makes '11'"),
        ({"S": ["", "0", "1", "0S", "10S"]}, "several ways"),
        ({"S": ["", "1", "0S", "10S", "0000000000"]}, "words of length 10"),
    ],
    "20.3": [
        ([0.25] * 4, "not symmetric"),
        ([3, 2, 2, 1], "add up to 1"),
        ([0.125, 0.25, 0.25, 0.375], "wrong order"),
    ],
    "20.4": [
        (insistent, "never stay"),
        (wrapping, "outside the list"),
        (reflecting, "outside the list"),
        (step(lambda new, old: old / new), "new weight / old"),
    ],
    "20.5": [
        (lambda here, there: min(1, there / here), "upside down"),
        (lambda here, there: here / there, "from 0 to 1"),
        (lambda here, there: here / (here + there), "more often than is necessary"),
    ],
}
