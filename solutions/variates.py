"""A reference solution of `variates`. `tools/solve.py` fills in one student's numbers."""

import bisect
import itertools
import math

import numpy as np

P, A, R, B = "<<p>>", "<<a>>", "<<r>>", "<<b>>"
OFFSET, POWER, MEAN = "<<offset>>", "<<power>>", "<<mean>>"

rising_area = A ** (P + 1) / (P + 1)
constant = 1 / (rising_area + A**P * (1 - math.exp(-R * (B - A))) / R)


def density(x):
    return constant * (x**P if x <= A else A**P * math.exp(-R * (x - A)))


def inverse(u):
    area = u / constant
    if area <= rising_area:
        return ((P + 1) * area) ** (1 / (P + 1))
    return A - math.log(1 - R * (area - rising_area) / A**P) / R


def height(left, right):
    return density(min(max(A, left), right))


def best_edges(steps):
    """Find the least area from 0 to each point of a grid, with one more step at each turn."""
    grid = np.linspace(0, B, 101).tolist()
    best = {x: (x * height(0, x), [0, x]) for x in grid[1:]}
    for _ in range(steps - 1):
        best = {
            x: min(
                (area + (x - y) * height(y, x), [*at, x]) for y, (area, at) in best.items() if y < x
            )
            for x in list(best)[1:]
        }
    return best[B][1]


edges = best_edges(6)
heights = [height(left, right) for left, right in itertools.pairwise(edges)]
staircase = (edges, heights)
areas = [0, *np.cumsum(np.diff(edges) * heights).tolist()]


def by_rejection(rng):
    while True:
        area = rng.random() * areas[-1]  # one uniform gives both the step and the place on it
        step = bisect.bisect(areas, area) - 1
        x = edges[step] + (area - areas[step]) / heights[step]
        if rng.random() * heights[step] < density(x):
            return x


def alias_table(counts):
    weights = [(count + OFFSET) ** POWER if count else 0 for count in counts]
    n, total = len(counts), sum(weights)
    level, aliases = [n * weight / total for weight in weights], list(range(n))
    low, high = [i for i in range(n) if level[i] < 1], [i for i in range(n) if level[i] >= 1]
    while low and high:
        short = low.pop()
        aliases[short] = high[-1]
        level[high[-1]] -= 1 - level[short]
        if level[high[-1]] < 1:
            low.append(high.pop())
    for i in low + high:  # full, but for rounding
        level[i] = 1
    return level, aliases


word_thresholds, word_aliases = alias_table("<<counts>>")


def word(u):
    column, rest = divmod(12 * u, 1)
    return column if rest < word_thresholds[int(column)] else word_aliases[int(column)]


def mass(k):
    return math.exp(k * math.log(MEAN) - MEAN - math.lgamma(k + 1))


def poisson_table():
    cdf = list(itertools.accumulate(mass(k) for k in range(2 * int(MEAN))))
    first, last = bisect.bisect_left(cdf, 1e-6), bisect.bisect_left(cdf, 1 - 1e-6)
    return first, cdf[first : last + 1]


table_start, table = poisson_table()


def poisson(u):
    place = min(bisect.bisect(table, u), len(table) - 1)
    k, cdf = table_start + place, table[place]
    while cdf <= u and mass(k + 1) > 0:
        k, cdf = k + 1, cdf + mass(k + 1)
    while k > 0 and cdf - mass(k) > u:
        k, cdf = k - 1, cdf - mass(k)
    return k
