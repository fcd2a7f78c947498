"""Right and wrong answers for chapter 10."""

import bisect
import itertools
import math

import numpy as np


def factors(mean, rng):
    return int((np.cumprod(rng.random(80)) > math.exp(-mean)).sum())


def events(mean, rng):
    return int((-np.log(1 - rng.random(int(2 * mean) + 40))).cumsum().searchsorted(mean))


def gaps(counted, rounded=math.ceil):
    def draw(n, p, rng):
        trials = itertools.accumulate(
            rounded(math.log(rng.random(), 1 - p)) for _ in itertools.count()
        )
        return len(list(itertools.takewhile(lambda trial: counted(trial, n), trials)))

    return draw


def in_parts(how_many):
    def draw(mean, rng):
        parts, count = how_many(mean), 0
        for u in rng.random(parts).tolist():
            k, mass = 0, math.exp(-mean / parts)
            total = mass
            while u >= total and mass:
                k += 1
                mass *= mean / parts / k
                total += mass
            count += k
        return count

    return draw


RIGHT = {
    "10.1": [factors],
    "10.2": [18.0],
    "10.3": [lambda table, cells: np.searchsorted(table, np.arange(cells) / cells, side="right")],
    "10.4": [in_parts(lambda mean: math.ceil(mean / 700)), events],
    "10.5": [gaps(lambda trial, n: trial <= n)],
}


WRONG = {
    "10.1": [
        (lambda mean, rng: factors(mean, np.random), "different results"),
        (lambda mean, rng: rng.poisson(mean), "a library's"),
        (lambda mean, rng: factors(mean, rng) + 1, "never 0"),
        (lambda mean, rng: factors(mean, rng) - 1, "negative"),
    ],
    "10.2": [(17, "F(0)"), (19, "18 entries are also enough"), (10, "probability of a miss")],
    "10.3": [
        (lambda t, m: [bisect.bisect_left(t, (j + 1) / m) for j in range(m)], "never find"),
        (lambda t, m: [0] * m, "can start later"),
        (lambda t, m: [bisect.bisect_right(t, (j + 0.5) / m) for j in range(m)], "middle"),
        (lambda t, m: [bisect.bisect_left(t, j / m) for j in range(m)], "equal to"),
    ],
    "10.4": [
        (in_parts(lambda mean: 10), "underflowed"),
        (in_parts(lambda mean: math.ceil(mean / 740)), "underflowed"),
        (lambda mean, rng: rng.poisson(mean), "a library's"),
        (
            lambda mean, rng: (
                events(mean, rng) if mean < 700 else round(rng.normal(mean, mean**0.5))
            ),
            "draw exactly",
        ),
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
        (gaps(lambda trial, n: trial <= n, math.floor), "at least one new trial"),
        (lambda n, p, rng: int((rng.random(n) < p).sum()), "too many uniforms"),
        (lambda *given: 1 + gaps(lambda trial, n: trial <= n)(*given), "never 0"),
    ],
}
