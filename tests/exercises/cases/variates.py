"""Answers to the exercises of chapters 07 to 11."""

import bisect
import itertools
import math

import numpy as np
from scipy import stats

from coursekit import variates


def until(trial):
    return next(x for x in (trial() for _ in itertools.count()) if x is not None)


def fair(coin):
    return until(lambda: {(0, 1): 1, (1, 0): 0}.get((coin(), coin())))


def sticky(coin):
    first = coin()
    until(lambda: True if coin() != first else None)
    return first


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


def factors(mean, rng):
    return int((np.cumprod(rng.random(40)) > math.exp(-mean)).sum())


def events(mean, rng):
    return int((-np.log(1 - rng.random(int(2 * mean) + 40))).cumsum().searchsorted(mean))


def gaps(counted):
    def draw(n, p, rng):
        trials = itertools.accumulate(
            math.ceil(math.log(rng.random(), 1 - p)) for _ in itertools.count()
        )
        return len(list(itertools.takewhile(lambda trial: counted(trial, n), trials)))

    return draw


def exponential(rng):
    return -math.log(1 - rng.random())


def windowed(rate, low, high, u):
    return stats.truncexpon._ppf(1 - u, rate * (high - low)) / rate + low


RIGHT = {
    "07.1": [np.array([0, 2, 2, 3])],
    "07.2": [lambda u: np.expm1(-np.log1p(-u) / 3)],
    "07.3": [lambda p, u: max(1, np.ceil(np.log(1 - u) / np.log(1 - p)))],
    "07.4": [windowed],
    "07.5": [bisect.bisect_right],
    "08.1": [fair, lambda coin: bool(fair(coin))],
    "08.2": [[1.78, 3.56]],
    "08.3": [box(3), lambda rng: np.sort(rng.random(5))[1]],
    "08.4": [(0.6, 1.29), (0.7, 1.3)],
    "08.5": [cosine(both_bounds)],
    "09.1": [np.array([10, 47, 5, 26, 12]) / 100],
    "09.2": [([0.2, 0.4, 0.8, 0], [2, 3, 3, 3]), walker([0.05, 0.1, 0.4, 0.45])],
    "09.3": [vose(lambda short, tall, left: short if left < 1 else tall), walker],
    "09.4": [column(lambda u, n: u * n % 1), column(lambda u, n: 1 - u * n % 1)],
    "10.1": [factors],
    "10.2": [18.0],
    "10.3": [lambda table, cells: np.searchsorted(table, np.arange(cells) / cells, side="right")],
    "10.4": [events],
    "10.5": [gaps(lambda trial, n: trial <= n)],
    "11.1": [lambda rng: exponential(rng) * (20 if rng.random() < 0.1 else 1)],
    "11.2": [lambda rng: rng.random() ** (0.25 if rng.random() < 1 / 3 else 1)],
    "11.3": [(2.19, 0.47)],
    "11.4": [lambda r, a, b: (170 + 10 * (r * b - math.sqrt(1 - r * r) * a), 70 + 12 * b)],
    "11.5": [lambda n, u: -np.log(-np.expm1(np.log1p(-u) / n))],
}

WRONG = {
    "07.1": [([0, 1, 2, 3], "border"), ([1, 3, 3, 4], "0 to 3"), ([0, 2, 3, 3], "0.62")],
    "07.2": [
        (lambda u: (1 - u) ** (-1 / 3), "start at 0"),
        (lambda u: (1 - u) ** (-1 / 4) - 1, "integral"),
        (lambda u: 1 - (1 + u) ** -3, "That is F"),
        (lambda u: (1 - u) ** (1 / 3) - 1, "negative"),
        (lambda u: u ** (-1 / 3) - 1, "ZeroDivision"),
    ],
    "07.3": [
        (lambda p, u: int(math.log(1 - u, 1 - p)), "never 0"),
        (lambda p, u: 1 + round(math.log(1 - u, 1 - p)), "by a half"),
        (lambda p, u: 1 + int(math.log(1 - u, p)), "and not p"),
        (lambda p, u: math.ceil(math.log(1 - u, 1 - p)), "u = 0"),
    ],
    "07.4": [
        (lambda r, low, high, u: min(max(-math.log(1 - u) / r, low), high), "Clipping"),
        (lambda r, low, high, u: low - math.log(1 - u) / r, "They run from"),
        (lambda r, low, high, u: low + u * (high - low), "F(low)"),
    ],
    "07.5": [
        (bisect.bisect_left, "not above it"),
        (lambda table, u: sum(entry <= u for entry in table), "ten would do"),
    ],
    "08.1": [
        (lambda coin: coin() ^ coin(), "equally likely"),
        (lambda coin: sum(coin() for _ in range(20)) % 2, "equally likely"),
        (sticky, "toss both again"),
        (lambda coin, flips=itertools.cycle([0, 1]): next(flips), "never called"),
        (lambda coin, flips=itertools.cycle([0, 1]): next(flips) + 0 * coin(), "depends on"),
    ],
    "08.2": [
        ((2 / 3, 1), "where the peak"),
        ((16 / 9, 16 / 9), "two uniforms"),
        ((2, 4), "higher"),
        ((1.77, 3.55), "Round up"),
    ],
    "08.3": [
        (lambda rng: rng.random(), "afresh"),
        (box(1), "flattened"),
        (box(2), "flattened"),
        (lambda rng: rng.beta(2, 4), "only random()"),
    ],
    "08.4": [
        ((1, 1.3), "no c is enough"),
        ((2 / 3, 1.257), "round up"),
        ((0.3, 3), "try another"),
        ((2 / 3, 2), "Lower c"),
    ],
    "08.5": [
        (cosine(lambda f, x, y, lower: y < f(x)), "1.19 times"),
        (cosine(lambda f, x, y, lower: y < lower or y < f(x)), "upper bound need no call"),
        (cosine(lambda f, x, y, lower: y < lower), "never call f"),
        (
            cosine(lambda f, x, y, low: y < low or f(x) < y if y < low + x**4 / 24 else False),
            "below f",
        ),
        (cosine(both_bounds, low=0), "from -1 to 1"),
    ],
    "09.1": [
        ([0.5, 2.35, 0.25, 1.3, 0.6], "1/5"),
        ([0.1, 0.2, 0.05, 0.18, 0.12], "other columns"),
        ([0.1, 0.45, 0.05, 0.28, 0.12], "Outcome 1"),
    ],
    "09.2": [
        (([0.2, 0.4, 1, 1], [2, 3, 2, 3]), "outcome 2"),
        (([0.2, 0.4, 1, 1], [4, 3, 3, 4]), "from 0 to 3"),
        (([0.2, 0.4, 1.6, 1.8], [3, 2, 2, 3]), "outside 0 to 1"),
    ],
    "09.3": [
        (vose(lambda short, tall, left: []), "still tall"),
        (vose(lambda short, tall, left: tall), "still tall"),
    ],
    "09.4": [
        (column(lambda u, n: u * n % 1 - 1e-300), "strict"),
        (column(lambda u, n: u), "u itself is not"),
        (column(lambda u, n, rng=np.random.default_rng(1): rng.random()), "u alone"),
    ],
    "10.1": [
        (lambda mean, rng: factors(mean, rng) + 1, "never give 0"),
        (lambda mean, rng: factors(mean, rng) - 1, "one too many"),
    ],
    "10.2": [(17, "F(0)"), (19, "so are 18"), (10, "miss with chance")],
    "10.3": [
        (lambda t, m: [bisect.bisect_left(t, (j + 1) / m) for j in range(m)], "never find"),
        (lambda t, m: [0] * m, "start there"),
    ],
    "10.4": [
        (lambda mean, rng: events(min(mean, 745), rng), "underflowed"),
        (lambda mean, rng: min(events(mean, rng), 740), "underflowed"),
        (lambda mean, rng: sum(events(500, rng) for _ in range(int(mean // 500))), "remainder"),
        (
            lambda mean, rng: events(mean, rng) if mean < 9 else 4 * events(mean / 4, rng),
            "multiple",
        ),
        (lambda mean, rng: events(mean if mean < 9 else mean // 500 * 500, rng), "add up"),
    ],
    "10.5": [
        (gaps(lambda trial, n: trial < n), "trial n itself"),
        (lambda n, p, rng: int((rng.random(n) < p).sum()), "too many uniforms"),
        (lambda *given: 1 + gaps(lambda trial, n: trial <= n)(*given), "never give 0"),
    ],
    "11.1": [
        (lambda rng: 0.9 * exponential(rng) + 2 * exponential(rng), "do not average"),
        (lambda rng: exponential(rng) * (20 if rng.random() < 0.9 else 1), "slow kind"),
        (lambda rng: -math.log(1 - (u := rng.random())) * (1 if u < 0.9 else 20), "a new one"),
    ],
    "11.2": [
        (lambda rng: rng.random() ** (0.25 if rng.random() < 2 / 3 else 1), "areas"),
        (lambda rng: max(rng.random(4)), "Two uniforms"),
    ],
    "11.3": [((10, 5), "σ alone"), ((2.191, 0.223), "square root"), ((2.303, 0.472), "median")],
    "11.4": [
        (lambda r, a, b: (170 + 10 * a, 70 + 12 * (r * a + (1 - r) * b)), "squares"),
        (lambda r, a, b: (170 + 10 * a, 70 + 12 * b), "correlation is 0"),
        (lambda r, a, b: (a, b), "two means"),
    ],
    "11.5": [
        (lambda n, u: -math.log(1 - u) / n, "smallest"),
        (lambda n, u: math.log(n) - math.log(-math.log(u)), "only the limit"),
    ],
}
