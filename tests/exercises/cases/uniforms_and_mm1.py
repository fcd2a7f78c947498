"""Answers to the exercises of chapters 00 to 06, and 14."""

import math
import random

import numpy as np
from scipy import special, stats

from coursekit import estimation, generators, lattice, queues, randomness

SHARED = np.random.default_rng(1)  # stands for a generator that the student keeps outside
KINDS = {
    "bridge": "Monte-Carlo",
    "stadium": "transient",
    "router": "Stationary",
    "savings": "transient",
}


def meet(condition):
    return lambda trials, rng: np.mean(condition(*rng.uniform(0, 60, (2, trials))))


def first_roll(seed):
    return int(np.random.default_rng(seed).integers(1, 7))


def cycle(arrange):
    def answer(step, start):
        found = generators.find_cycle(step, start)
        return arrange(found.tail, found.period)

    return answer


def schrage(finish):
    def answer(a, x, m):
        q, r = divmod(m, a)
        high, low = divmod(x, q)
        return finish(a * low - r * high, m)

    return answer


def nu_squared(h0_values, h1_from=1):
    return lambda a, m: min(
        h0**2 + h1**2 for h1 in range(h1_from, m) for h0 in h0_values(-a * h1 % m, m)
    )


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


def race(step, start):
    tortoise, hare, moves = step(start), step(step(start)), 1
    while tortoise != hare:
        tortoise, hare, moves = step(tortoise), step(step(hare)), moves + 1
    return moves


def doubling(n, m):
    f, g = 0, 1
    for digit in f"{n:b}":
        f, g = f * (2 * g - f) % m, (f * f + g * g) % m
        if digit == "1":
            f, g = g, (f + g) % m
    return f


def from_uniform(second):
    def answer(size, rng):
        x = rng.random(size)
        return x, second(x, rng)

    return answer


def pair_test(overlap, ddof=0):
    def answer(u):
        counts = randomness.cell_counts(u, 2, 4, overlap=overlap).ravel()
        statistic = ((counts - counts.mean()) ** 2).sum() / counts.mean()
        return special.chdtrc(15 - ddof, statistic)

    return answer


def between_test(u):
    old, middle, new = u[: len(u) // 56 * 56].reshape(-1, 56).T[[0, 31, 55]]
    return stats.binom.cdf(((new - old) * (new - middle) < 0).sum(), len(new), 1 / 3)


def lenient_runs(bits):
    n, share, count = len(bits), bits.mean(), 1 + np.count_nonzero(np.diff(bits))
    spread = n * share * (1 - share)
    return 2 * stats.norm.sf(abs(count - 2 * spread) / (2 * spread**0.5))


RIGHT = {
    "01.1": [np.array([400.0, 600.0, 1.5])],
    "01.2": [lambda x: estimation.running_moments(x)[1][-1], lambda x: np.var(x, ddof=1)],
    "01.3": [9604, 10_000],
    "01.4": [
        from_uniform(lambda x, rng: np.where(rng.random(len(x)) < 0.5, x, 1 - x)),
        from_uniform(lambda x, rng: (x + (3 - 3**0.5) / 6) % 1),
    ],
    "01.5": [[6, 2.02]],
    "03.1": [cycle(lambda tail, period: period)],
    "03.2": [6.0],
    "03.3": [[37 + 101, 11, 54]],
    "03.4": [(1, 11), (1, -2)],
    "03.5": [doubling],
    "05.1": [[1.5, 2.0]],
    "05.2": [lambda counts, law: stats.chisquare(counts, counts.sum() * law)],
    "05.3": [lambda size, rng: (rng.integers(10, size=size) + rng.random(size) ** 2) / 10],
    "05.4": [(0.33, 1 - 0.99 ** (1 / 40))],
    "05.5": [pair_test(overlap=False), lambda u: randomness.serial(u, 2, 4)],
    "06.1": [[1.0, 8]],
    "06.2": [lambda bits: randomness.runs(bits, 1)],
    "06.3": [np.tile([0, 1, 1, 0], 300)],
    "06.4": [lambda seed: generators.named("kiss", seed), np.random.default_rng],
    "06.5": [between_test],
    "00.1": [1e6, (1.64 / 0.0016) ** 2],
    "00.2": [
        meet(lambda x, y: np.maximum(x, y) < np.minimum(x, y) + 15),
        lambda n, rng: sum(abs(rng.random() - rng.random()) < 0.25 for _ in range(n)) / n,
    ],
    "00.3": [
        lambda count, seed: np.random.default_rng(seed).integers(1, 7, count),
        lambda count, seed: random.Random(seed).choices(range(1, 7), k=count),
    ],
    "00.4": [KINDS],
    "02.1": [np.array([6, 1, 8, 11]), (6.0, 1.0, 8.0, 11.0)],
    "02.2": [cycle(lambda tail, period: [tail, period])],
    "02.3": [(301, 359), [121, 1]],
    "02.4": [schrage(lambda difference, m: difference % m)],
    "02.5": [lambda x: math.floor(x / 2**32 * 6) + 1, lambda x: (x >> 16) % 6 + 1],
    "04.1": [[2, -3]],
    "04.2": [[np.array([-25, 10, -1]), 35]],
    "04.3": [lambda a, m: lattice.spectral_test(a, m, 2).nu_squared],
    "04.4": [2066, np.int64(884)],
    "04.5": [
        lambda x, y, z: math.cos(2 * math.pi * (9 * x - 6 * y + z)) < 0,
        lambda x, y, z: 9 * x - 6 * y + z != round(9 * x - 6 * y + z),
    ],
    "14.1": [np.array([6.0, 7, 10, 14, 19])],
    "14.2": [lambda times, counts: np.average(counts[:-1], weights=np.diff(times))],
    "14.3": [[150.0, 120.0, 30.0]],
    "14.4": [21.7, 21.73, 21.8],
    "14.5": [busy_walk, busy_from_a_trace],
}

WRONG = {
    "01.1": [
        ((850, 750, 0.88), "weights each size"),
        ((400, 360_000, 900), "variance"),
        ((400, 600, 2 / 3), "over the mean"),
    ],
    "01.2": [
        (lambda x: (np.sum(x**2) - len(x) * x.mean() ** 2) / (len(x) - 1), "rounding"),
        (np.var, "n − 1, not by n"),
    ],
    "01.3": [(2401, "±2 points"), (0.96, "One point is 0.01"), (1000, "±3.099"), (9500, "±1.005")],
    "01.4": [
        (from_uniform(lambda x, rng: rng.random(len(x))), "independent"),
        (from_uniform(lambda x, rng: (2 * x - 1) ** 2), "y is not uniform"),
        (from_uniform(lambda x, rng: 2 * x % 1), "correlation is 0.5"),
    ],
    "01.5": [((2.016, 6), "wrong way round"), ((6, 6), "mean size by the mean time")],
    "03.1": [(race, "only a multiple")],
    "03.2": [(3, "not the state"), (4, "not the state"), (20, "Write out")],
    "03.3": [
        ((2, 4, 50), "c cancels"),
        ((37, 0, 43), "a is right"),
        ((37, 11, 862), "next output"),
    ],
    "03.4": [((3, 0), "one-step"), ((1, 2), "has the root 2"), ((1, 1), "no root")],
    "03.5": [(lambda n, m: doubling(n + 1, m), "one step off"), (lambda n, m: 5, "overflow")],
    "05.1": [
        ((6.5, 2), "not equally likely"),
        ((1.5, 3), "one fewer"),
        ((1.39, 2), "expected count"),
    ],
    "05.2": [
        (lambda counts, law: stats.chisquare(counts / counts.sum(), law), "shares forget"),
        (lambda counts, law: stats.chisquare(counts, counts.sum() * law, -1), "degrees of freedom"),
        (lambda counts, law: 1 - stats.chisquare(counts, counts.sum() * law).pvalue, "upper tail"),
    ],
    "05.3": [
        (lambda size, rng: rng.random(size), "do not catch"),
        (lambda size, rng: rng.random(size) ** 2, "Ten bins catch"),
        (lambda size, rng: (np.arange(size) % 10 + 0.5) / 10, "too well"),
        (lambda size, rng: rng.integers(10, size=size), "[0, 1)"),
    ],
    "05.4": [((0.4, 0.00025), "twice"), ((0.33, 0.01), "share the risk")],
    "05.5": [
        (pair_test(overlap=True), "used twice"),
        (pair_test(overlap=False, ddof=6), "degrees of freedom"),
        (lambda u: randomness.uniformity(u[::2], 16), "blind"),
        (lambda u: randomness.serial(u, 2, 4).statistic, "the statistic"),
    ],
    "06.1": [
        ((4, 8), "√n"),
        ((1, 7), "one more"),
        ((1, 10), "cross"),
        ((1.94, 6), "leading zeros"),
    ],
    "06.2": [(lenient_runs, "2√n·π(1 − π)")],
    "06.3": [
        ([0, 1] * 500, "runs test catches"),
        ([0, 1, 1] * 400, "Monobit catches"),
        (np.random.default_rng(1).integers(2, size=1000), "passes all three"),
        ([0, 0, 1, 1], "1,000"),
    ],
    "06.4": [
        (lambda seed: generators.named("minstd", seed), "birthday spacings"),
        (lambda seed: generators.named("kiss", 1), "another seed"),
        (lambda seed: seed, "Return a generator"),
    ],
    "06.5": [
        (lambda u: randomness.order(u, 3), "lags 24 and 55"),
        (lambda u: 0.0, "not uniform"),
        (lambda u: np.mean((u[55:] - u[:-55]) * (u[55:] - u[31:-24]) < 0), "Is it a p-value"),
    ],
    "00.1": [(100_000, "√10"), (100, "how many times"), (40_000, "0.0082")],
    "00.2": [
        (meet(lambda x, y: x - y < 15), "absolute value"),
        (meet(lambda x, y: abs(x - y) > 15), "miss each other"),
        (meet(lambda x, y: abs(x - y) / 60 < 15), "same unit"),
        (meet(lambda x, y: abs(x - y) < 16), "too far"),
        (lambda n, rng: (abs(rng.random(n) - rng.random(n)) < 0.25).sum(), "Divide by trials"),
        (meet(lambda x, y: abs(x // 1 - y // 1) <= 15), "whole minutes"),
        (meet(lambda x, y: abs(x - y) / 60 < 0.15), "not 0.15"),
        (lambda _, rng: meet(lambda x, y: abs(x - y) < 15)(50_000, rng), "as many days"),
        (lambda n, rng: 7 / 16, "Simulate"),
        (lambda n, _: meet(lambda x, y: abs(x - y) < 15)(n, SHARED), "from rng"),
    ],
    "00.3": [
        (lambda count, seed: [first_roll(seed)] * count, "All the rolls are equal"),
        (lambda count, seed: [first_roll(seed + i) for i in range(count)], "reuses"),
        (lambda count, seed: [first_roll(seed * i) for i in range(count)], "reuses"),
        (lambda n, seed: np.random.default_rng(seed).integers(1, 7, n // 2).repeat(2), "depends"),
        (lambda count, seed: random.Random(1).choices(range(1, 7), k=count), "seed used"),
        (lambda count, seed: np.random.default_rng(seed).integers(0, 6, count), "from 0 to 5"),
        (lambda count, seed: np.random.default_rng(seed).integers(1, 6, count), "not fair"),
        (lambda count, _: SHARED.integers(1, 7, count), "repeat"),
    ],
    "00.4": [
        (KINDS | {"savings": "monte carlo"}, "savings"),
        (KINDS | {"router": 1}, "Each value"),
    ],
    "02.1": [([7, 6, 1, 8], "seed"), ([38, 193, 968, 4843], "remainder"), ([6, 1, 9, 0], "x3")],
    "02.2": [
        (cycle(lambda tail, period: (period, tail)), "tail first"),
        (cycle(lambda tail, period: (tail, tail + period)), "only the states on the cycle"),
        (cycle(lambda tail, period: (tail + 1, period)), "start is step 0"),
    ],
    "02.3": [((31, 7), "4 divides m but not"), ((61, 9), "gcd(c, m) = 9"), ((1, 7), "from 2")],
    "02.4": [
        (schrage(lambda difference, m: abs(difference)), "negative"),
        (schrage(lambda difference, m: difference), "negative"),
        (schrage(lambda difference, m: (difference + m) % m), "32 bits"),
        (lambda a, x, m: a * x % m, "32 bits"),
    ],
    "02.5": [
        (lambda x: x % 6 + 1, "high bits"),
        (lambda x: x // 2 % 6 + 1, "high bits"),
        (lambda x: x // 16 % 6 + 1, "high bits"),
        (lambda x: round(1 + 5 * x / 2**32), "equal share"),
        (lambda x: (x >> 29) % 6 + 1, "equal share"),
        (lambda x: math.ceil(6 * x / 2**32), "x = 0"),
        (lambda x: x // (2**32 // 6) + 1, "shows 7"),
        (lambda x: 6 * x // 2**32, "from 0 to 5"),
        (lambda x: SHARED.integers(1, 7), "x alone"),
    ],
    "04.1": [((-11, 1), "shorter"), ((2, 3), "signs"), ((3, -2), "order"), ((0, 0), "zero")],
    "04.2": [
        (((25, -10, 1), 37), "either end"),
        (((25, -10, 1), 15), "count is not"),
        (((1, -10, 25), 35), "order"),
        (((9, -6, 1), 15), "remainder"),
        (((50, -20, 2), 71), "smaller"),
    ],
    "04.3": [
        (nu_squared(lambda h0, m: [h0]), "negative h0"),
        (nu_squared(lambda h0, m: [h0, h0 - m], h1_from=0), "(0, 0)"),
    ],
    "04.4": [(107, "period is only"), (17, "dimension 2"), (8191, "from 2 to 8190")],
    "04.5": [
        (lambda x, y, z: (9 * x - 6 * y + z) % 1 == 0, "wrong way round"),
        (lambda x, y, z: 0.4 < (9 * x - 6 * y + z) % 1 < 0.6, "Widen"),
        (lambda x, y, z: (9 * x - 6 * y + z) % 1 > 0.52, "Widen"),
        (lambda x, y, z: 0.1 < (x - 6 * y + 9 * z) % 1 < 0.9, "RANDU makes"),
        (lambda x, y, z: x + y, "True or False"),
    ],
    "14.1": [
        ([6, 4, 7, 14, 18], "Nobody waits"),
        ([2, 6, 7, 12, 14], "service starts"),
        ([6, 7, 10, 12, 17], "idles"),
        ([4, 4, 6, 2, 6], "times spent"),
        ([6, 7, 10, 14, 18], "Customer 5"),
    ],
    "14.2": [
        (lambda times, counts: counts.mean(), "Weight it"),
        (lambda times, counts: counts[:-1] @ np.diff(times), "Divide it"),
        (lambda times, counts: counts[1:] @ np.diff(times) / times[-1], "not before"),
    ],
    "14.3": [((0.15, 0.12, 0.03), "seconds"), ((120, 150, 30), "order"), ((150, 145, 5), "line")],
    "14.4": [(26, "sojourn"), (14.2, "1/12"), (12, "exceed 14"), (22, "4.77")],
    "14.5": [
        (lambda *arguments: busy_walk(*arguments) - 1, "opens the period"),
        (lambda *arguments: busy_walk(*arguments) + 1, "one too many"),
        (lambda *arguments: 2 * busy_walk(*arguments) - 1, "both in and out"),
        (lambda a, s, rng: rng.exponential(1 / (s - a)), "not the length"),
        (lambda a, s, rng: rng.geometric(1 - a / s), "law is not"),
        (lambda a, s, rng: busy_walk(a, s, np.random.default_rng(1)), "seed it again"),
    ],
}
