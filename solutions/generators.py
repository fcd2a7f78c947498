"""A reference solution of `generators`. `tools/solve.py` fills in one student's numbers."""

import itertools
import math
from collections import Counter

import numpy as np
from scipy.stats import chi2

A, C, W, LOW, HIGH, Q = "<<a>>", "<<c>>", "<<w>>", "<<low>>", "<<high>>", "<<q>>"


def congruential(seed, count):
    x, outputs = int(seed), []
    for _ in range(count):
        x = (A * x + C) % 2**48
        outputs.append(x)
    return outputs


def middle_square(seed, count):
    x, outputs = int(seed), []
    for _ in range(count):
        x = (int(f"{x * x:012d}"[3:9]) + W) % 10**6
        outputs.append(x)
    return outputs


def field_bits(values):
    return ((np.array(values)[:, None] >> np.arange(HIGH, LOW - 1, -1)) & 1).ravel()


def monobit(values):
    bits = field_bits(values)
    return math.erfc(abs(2 * bits.sum() - len(bits)) / math.sqrt(2 * len(bits)))


def runs(values):
    bits = field_bits(values)
    n, share = len(bits), bits.mean()
    if abs(share - 0.5) >= 2 / math.sqrt(n):
        return 0.0
    count, spread = 1 + (bits[1:] != bits[:-1]).sum(), share * (1 - share)
    return math.erfc(abs(count - 2 * n * spread) / (2 * math.sqrt(2 * n) * spread))


def order(values):
    tuples = len(values) // 4
    rows = (np.array(values[: 4 * tuples]) % Q).reshape(tuples, 4)
    seen, expected = Counter(map(tuple, rows.argsort(kind="stable").tolist())), tuples / 24
    statistic = sum((seen[p] - expected) ** 2 for p in itertools.permutations(range(4))) / expected
    return chi2.sf(statistic, 23)


def mean_pvalues(generator):
    samples = [generator("<<first_seed>>" + i, 1000) for i in range(100)]
    return [np.mean([test(values) for values in samples]) for test in (monobit, runs, order)]


table = {"congruential": mean_pvalues(congruential), "middle-square": mean_pvalues(middle_square)}


def determinant(first, second, third):
    (a, b, c), (d, e, f), (g, h, i) = first, second, third
    return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)


def crack(x):
    d = [after - before for before, after in itertools.pairwise(x)]
    for k in range(3, 13):
        rows = [(d[n], d[n - 1], d[n - k]) for n in range(k, k + 60)]
        m = math.gcd(*(determinant(*rows[i : i + 3]) for i in range(58)))
        if m > max(x):
            (y, p, q), (z, r, s) = rows[:2]  # y = a p + b q and z = a r + b s, by Cramer's rule
            scale = pow(p * s - q * r, -1, m)
            a, b = (y * s - q * z) * scale % m, (p * z - y * r) * scale % m
            return {"k": k, "m": m, "a": a, "b": b, "c": (x[k] - a * x[k - 1] - b * x[0]) % m}


def either_side(x, k, m, a, b, c):
    previous = (x[k - 1] - a * x[k - 2] - c) * pow(b, -1, m) % m
    return {"next": (a * x[-1] + b * x[-k] + c) % m, "previous": previous}


box = crack(OUTPUTS)
neighbours = either_side(OUTPUTS, **box)
