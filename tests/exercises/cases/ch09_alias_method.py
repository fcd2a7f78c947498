"""Right and wrong answers for chapter 09."""

import math

import numpy as np

from coursekit import variates


def vose(put_back):
    def make(p):
        heights, n = [len(p) * share for share in p], len(p)
        table = [1] * n, list(range(n))
        short, tall = ([i for i in range(n) if (heights[i] < 1) == kind] for kind in (True, False))
        while short and tall:
            taker, giver = short.pop(0), tall.pop(0)
            table[0][taker], table[1][taker] = heights[taker], giver
            heights[giver] -= 1 - heights[taker]
            put_back(short, tall, heights[giver]).append(giver)
        return table

    return make


def walker(p):
    table = variates.Alias(p, "walker")
    return table.thresholds, table.aliases


def column(height):
    def draw(thresholds, aliases, u):
        i = math.floor(u * len(aliases))
        return aliases[i] if height(u, len(aliases)) >= thresholds[i] else i

    return draw


def exchanged(thresholds, aliases, u):
    i, height = divmod(u * len(aliases), 1)
    return aliases[int(i)] if height < thresholds[int(i)] else i


RIGHT = {
    "09.1": [np.array([10, 47, 5, 26, 12]) / 100],
    "09.2": [
        ([0.2, 0.4, 1, 1], [3, 2, None, None]),
        ([0.2, 0.4, 0.8, 0], [2, 3, 3, 3]),
        walker([0.05, 0.1, 0.4, 0.45]),
    ],
    "09.3": [vose(lambda short, tall, left: short if left < 1 else tall)],
    "09.4": [column(lambda u, n: u * n % 1), column(lambda u, n: 1 - u * n % 1)],
}


WRONG = {
    "09.1": [
        ([0.5, 2.35, 0.25, 1.3, 0.6], "1/5"),
        ([0.1, 0.2, 0.05, 0.18, 0.12], "other columns"),
        ([0.1, 0.45, 0.05, 0.28, 0.12], "Outcome 1"),
    ],
    "09.2": [
        (([0.2, 0.4, 1, 1], [3, None, 2, 3]), "needs an alias"),
        (([0.2, 0.4, 1, 1], [2, 3, 2, 3]), "outcome 2"),
        (([0.2, 0.4, 1, 1], [4, 3, 3, 4]), "from 0 to 3"),
        (([0.2, 0.4, 1.6, 1.8], [3, 2, 2, 3]), "between 0 and 1"),
        (([0.2, 0.4, 1, 1], [3, 3, 2, 3]), "still tall"),
        (([0.8, 0.6, 1, 1], [3, 2, 2, 3]), "its own height"),
        (([0.05, 0.1, 1, 1], [3, 3, 2, 3]), "its own height"),
    ],
    "09.3": [
        (walker, "a library's"),
        (vose(lambda short, tall, left: []), "still tall"),
        (vose(lambda short, tall, left: tall), "still tall"),
    ],
    "09.4": [
        (column(lambda u, n: u * n % 1 - 1e-300), "strict"),
        (column(lambda u, n: u), "u itself"),
        (column(lambda u, n: 10 * u % 1), "should be"),
        (column(lambda u, n: 100 * u % 1), "should be"),
        (exchanged, "exchanged"),
        (column(lambda u, n, rng=np.random.default_rng(1): rng.random()), "different results"),
    ],
}
