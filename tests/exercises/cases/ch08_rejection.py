"""Right and wrong answers for chapter 08."""

import itertools
import random

import numpy as np


def until(trial):
    return next(x for x in (trial() for _ in itertools.count()) if x is not None)


def fair(coin):
    return until(lambda: {(0, 1): 1, (1, 0): 0}.get((coin(), coin())))


def sticky(coin):
    first = coin()
    until(lambda: True if coin() != first else None)
    return first


def at_most_100_pairs(coin):
    for _ in range(100):
        first = coin()
        if first != coin():
            break
    return first


def recursive(coin):
    first = coin()
    return first if first != coin() else recursive(coin)


def box(height):
    def trial(rng):
        x, y = rng.random(2)
        return x if height * y < 20 * x * (1 - x) ** 3 else None

    return lambda rng: until(lambda: trial(rng))


def cosine(keep, low=-1):
    def trial(f, rng):
        x = low + (1 - low) * rng.random()
        return x if keep(f, x, rng.random(), 1 - x * x / 2) else None

    return lambda f, rng: until(lambda: trial(f, rng))


def both_bounds(f, x, y, lower):
    return y <= lower + x**4 / 24 and (y <= lower or y <= f(x))


RIGHT = {
    "08.1": [fair, recursive, lambda coin: bool(fair(coin))],
    "08.2": [[1.78, 3.56]],
    "08.3": [box(3), lambda rng: np.sort(rng.random(5))[1]],
    "08.4": [(0.6, 1.29), (0.7, 1.3)],
    "08.5": [cosine(both_bounds)],
}


WRONG = {
    "08.1": [
        (lambda coin: random.getrandbits(1), "different results"),
        (lambda coin: coin() ^ coin(), "equally likely"),
        (lambda coin: sum(coin() for _ in range(20)) % 2, "equally likely"),
        (sticky, "two new tosses"),
        (at_most_100_pairs, "Do not limit"),
        (lambda coin, flips=itertools.cycle([0, 1]): next(flips) + 0 * coin(), "depends on"),
    ],
    "08.2": [
        ((2 / 3, 1), "position of the peak"),
        ((16 / 9, 16 / 9), "two uniforms"),
        ((2, 4), "higher"),
        ((1.77, 3.55), "Round c up"),
    ],
    "08.3": [
        (lambda rng: random.betavariate(2, 4), "different results"),
        (lambda rng: np.random.default_rng(int(1e9 * rng.random())).beta(2, 4), "a library's"),
        (lambda rng: rng.random(), "new x"),
        (box(1), "too low"),
        (box(2), "too low"),
        (lambda rng: rng.beta(2, 4), "only random()"),
    ],
    "08.4": [
        ((1, 1.3), "no c is enough"),
        ((2 / 3, 1.257), "round c up"),
        ((0.3, 3), "try another"),
        ((2 / 3, 2), "Lower c"),
        ((1.26, 2 / 3), "rate first"),
    ],
    "08.5": [
        (
            cosine(lambda f, x, y, low: y < low or (y < low + x**4 / 24 and y < f(y))),
            "under the density",
        ),
        (cosine(lambda f, x, y, lower: y < np.cos(x)), "a library's"),
        (cosine(lambda f, x, y, lower: y < f(x)), "1.19 times"),
        (cosine(lambda f, x, y, lower: y < lower or y < f(x)), "above the upper bound"),
        (cosine(lambda f, x, y, lower: y < lower), "never calls f"),
        (
            cosine(lambda f, x, y, low: y < low or f(x) < y if y < low + x**4 / 24 else False),
            "under the density",
        ),
        (cosine(both_bounds, low=0), "from -1 to 1"),
    ],
}
