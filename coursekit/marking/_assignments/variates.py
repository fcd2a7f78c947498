"""Variates: a density by inversion and by rejection, an alias table, and a Poisson table."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from coursekit import variates
from coursekit.marking import Function, Part, Question, Uniforms, Wrong, follows, require

STEPS, DRAWS, TAIL = 6, 60_000, 1e-6
Floats: TypeAlias = NDArray[np.float64]
Staircase: TypeAlias = tuple[list[float], list[float]]


class Variant(TypedDict):
    p: float
    a: float
    r: float
    b: float
    area: float  # the most that the staircase may have
    budget: float  # uniforms for each draw
    offset: int
    power: float
    counts: list[int]
    mean: float


def variant(rng: Generator) -> Variant:
    """Draw a density. Its staircase must come within 3% of the best, which even steps do not."""
    a = round(rng.uniform(1, 4), 2)
    b = round(a * rng.uniform(2.6, 3.4), 2)
    v = Variant(
        p=round(rng.uniform(1.6, 2.8), 2),
        a=a,
        r=round(rng.uniform(3.5, 4.5) / (b - a), 3),
        b=b,
        area=0,
        budget=0,
        offset=int(rng.integers(2, 50)),
        power=round(rng.uniform(0.5, 0.9), 2),
        counts=rng.permutation(900 * rng.uniform(0.5, 1.5, 12) / np.arange(1, 13) ** 2)
        .astype(int)
        .tolist(),
        mean=round(rng.uniform(800, 2000), 1),
    )
    v["area"] = round(1.03 * _least_area(v), 3)
    v["budget"] = round(2.04 * v["area"], 2)
    even = np.linspace(0, b, STEPS + 1)
    is_too_easy = np.diff(even) @ _highest(v, even[:-1], even[1:]) < 1.02 * v["area"]
    return variant(rng) if is_too_easy else v


def _least_area(v: Variant) -> float:
    """Return that of the best staircase whose edges are on a fine grid."""
    left = np.linspace(0, v["b"], 201)[:, None]
    steps = np.where(left < left.T, (left.T - left) * _highest(v, left, left.T), np.inf)
    least = steps[0]  # from 0 to each point, with one step, and then with one more at each turn
    for _ in range(STEPS - 1):
        least = (least[:, None] + steps).min(axis=0)
    return float(least[-1])


def _shape(v: Variant, x: ArrayLike) -> Floats:
    x = np.asarray(x, float)
    return np.where(x <= v["a"], x ** v["p"], v["a"] ** v["p"] * np.exp(-v["r"] * (x - v["a"])))


def _integrated(v: Variant) -> tuple[Callable[[ArrayLike], Floats], float]:
    """Return the CDF and the constant, by the trapezoid rule: this file holds no formula."""
    x = np.union1d(np.linspace(0, v["a"], 20_000), np.linspace(v["a"], v["b"], 20_000))
    y = _shape(v, x)
    areas = np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))
    return (lambda at: np.interp(np.asarray(at, float), x, areas / areas[-1])), 1 / areas[-1]


def _highest(v: Variant, left: Floats, right: Floats) -> Floats:
    """Return the density's greatest value on each step, which is where it is nearest the peak."""
    return _integrated(v)[1] * _shape(v, np.clip(v["a"], left, right))


def _constant(answer: float, v: Variant, _: Generator) -> None:
    is_right = math.isclose(answer, _integrated(v)[1], rel_tol=1e-4)
    require(is_right, "With this constant, the area under the density is not 1.")


def _inverts(rising: bool, inverse: Function, v: Variant, rng: Generator) -> None:
    cdf, _ = _integrated(v)
    peak = float(cdf(v["a"]))
    end = 0.0 if rising else 1 - 2**-53
    u = (end + (peak - end) * np.append(0, rng.random(300))).tolist()
    x = np.array(inverse.each((each,) for each in u))
    require(x.min() >= 0 and x.max() <= v["b"] + 1e-6, "Some results lie outside the density.")
    require(np.allclose(cdf(x), u, rtol=0, atol=1e-5), "F of your result is not u.")


def _covers(staircase: Staircase, v: Variant, _: Generator) -> None:
    edges, heights = map(np.array, staircase)
    require(1 <= len(heights) <= STEPS, f"It has {len(heights)} steps.")
    require(len(edges) == len(heights) + 1, "There must be one more edge than there are heights.")
    require((np.diff(edges) > 0).all(), "The edges must increase.")
    require(np.allclose(edges[[0, -1]], [0, v["b"]]), "It must go from one end to the other.")
    is_above = heights >= 0.998 * _highest(v, edges[:-1], edges[1:])  # they may have been rounded
    require(is_above.all(), f"The density rises above step {is_above.argmin() + 1}.")


def _fits_closely(staircase: Staircase, v: Variant, rng: Generator) -> None:
    _covers(staircase, v, rng)
    area = np.diff(staircase[0]) @ staircase[1]
    require(area <= v["area"], f"Its area is {area:.4g}.")


def _rejects(is_limited: bool, sampler: Function, v: Variant, rng: Generator) -> None:
    def draws(count: int, each: float = math.inf) -> list[float]:
        """Return the draws, or none if they take more uniforms than this."""
        try:
            return sampler.each(itertools.repeat((Uniforms(seed, count * each),), count))
        except Wrong as wrong:
            if "run out of uniforms" not in str(wrong):
                raise
            return []

    seed = int(rng.integers(2**62))
    x = draws(DRAWS, v["budget"] if is_limited else math.inf)
    require(x, "It takes more uniforms than its budget.")
    density = variates.NumericalInverse(_integrated(v)[0], 0, v["b"])
    require(follows(x, density), f"Its {DRAWS:,} draws do not have your density.")
    require(draws(50) == draws(50), "Not all its randomness comes from rng.")
    require(not draws(1000, 2.1), "It takes too few uniforms to be rejection under a staircase.")


def _probabilities(v: Variant, counts: Sequence[int]) -> Floats:
    weights = np.where(np.array(counts) > 0, (np.array(counts) + v["offset"]) ** v["power"], 0)
    return weights / weights.sum()


def _builds(
    samples: Callable[[Generator], list[list[int]]], build: Function, v: Variant, rng: Generator
) -> None:
    cases = samples(rng)
    for counts, table in zip(cases, build.each((each,) for each in cases), strict=True):
        n, thresholds, aliases = len(counts), np.array(table[0]), np.array(table[1], float)
        require(len(thresholds) == len(aliases) == n, "It must have a column for each word.")
        require((abs(thresholds - 0.5) <= 0.5 + 1e-9).all(), "A threshold is not from 0 to 1.")
        used = thresholds < 1 - 1e-9  # a full column may have any alias
        require(((aliases >= 0) & (aliases < n))[used].all(), "An alias is not from 0 to n − 1.")
        lent = np.bincount(aliases[used].astype(int), 1 - thresholds[used], minlength=n)
        is_right = np.allclose(thresholds + lent, n * _probabilities(v, counts), atol=1e-6)
        require(is_right, "Read back, the table does not give the words their probabilities.")


def _small_vocabularies(rng: Generator) -> list[list[int]]:
    return [rng.integers(1, 1000, size).tolist() for size in range(2, 30)]


def _awkward_vocabularies(rng: Generator) -> list[list[int]]:
    large = (10**6 * rng.random(5000) ** 20).astype(int).tolist()
    return [[7], [0, 5], [0, 0, 9, 0], *([3] * n for n in range(2, 50)), large]


def _draws_words(word: Function, v: Variant, _: Generator) -> None:
    n, fine = len(v["counts"]), 2000
    u = (np.arange(n * fine) + 0.5) / (n * fine)
    words = np.array(word.each((each,) for each in u.tolist()), float)
    require(((words >= 0) & (words < n)).all(), f"Some results are not from 0 to {n - 1}.")
    shares = np.bincount(words.astype(int), minlength=n) / len(u)
    is_right = np.allclose(shares, _probabilities(v, v["counts"]), rtol=0, atol=0.5 / fine)
    require(is_right, "The words do not come with their probabilities.")
    for i, column in enumerate(words.reshape(n, fine)):
        is_split = len(set(column.tolist()) - {i}) <= 1 and (np.diff(column == i) != 0).sum() <= 1
        require(is_split and i in column, "Column i should give word i, and at most one other.")


def _tabulates(exact_ends: bool, build: Function, v: Variant, _: Generator) -> None:
    first, table = build()
    require(0 <= first < 10**4 and table, "The table is empty, or starts at an impossible value.")
    cdf = variates.Poisson(v["mean"]).cdf(np.arange(first - 1, first + len(table)))
    require(cdf[0] < 0.01 and cdf[-1] > 0.99, "The table misses the bulk of the distribution.")
    require(np.allclose(table, cdf[1:], rtol=0, atol=1e-9), "Its entries are not P(X ≤ k).")
    if exact_ends:
        require(cdf[0] < TAIL <= cdf[1], "It does not start at the right k.")
        require(cdf[-2] < 1 - TAIL <= cdf[-1], "It does not end at the right k.")


def _looks_up(in_tails: bool, poisson: Function, v: Variant, _: Generator) -> None:
    cdf = variates.Poisson(v["mean"]).cdf(np.arange(2 * int(v["mean"])))
    u = (cdf[:-1] + cdf[1:]) / 2  # in the middle of each step, where rounding cannot matter
    beyond = np.minimum(u, 1 - u)
    chosen = np.flatnonzero(beyond > (1e-8 if in_tails else 2 * TAIL))
    given = np.array(poisson.each((each,) for each in u[chosen].tolist()), float)
    require((given != chosen).any() and (given != chosen + 2).any(), "It is always out by one.")
    require((given == chosen + 1).all(), "For some u it is not the least k with P(X ≤ k) > u.")


_OWN = ("coursekit", "scipy")

QUESTIONS = [
    Question("The constant", [Part(6, "C, within 0.01%", _constant)], name="constant"),
    Question(
        "By inversion",
        [
            Part(7, "F of the result is u, within 1e-5, up to the peak", partial(_inverts, True)),
            Part(7, "The same beyond the peak, up to the largest u", partial(_inverts, False)),
        ],
        name="inverse",
        example="0.3",
        without=_OWN,
    ),
    Question(
        "A staircase",
        [
            Part(4, "It has at most six steps, and is nowhere below the density", _covers),
            Part(6, "And its area is at most <<area>>", _fits_closely),
        ],
        name="staircase",
        like=([0.0], [0.0]),
    ),
    Question(
        "By rejection",
        [
            Part(7, "60,000 draws have your density", partial(_rejects, False)),
            Part(5, "And they take at most <<budget>> uniforms each", partial(_rejects, True)),
        ],
        name="by_rejection",
        example="Uniforms()",
        without=_OWN,
    ),
    Question(
        "Which sampler?",
        [
            Part(4, "The CDF and its inverse, derived"),
            Part(4, "The expected cost of your rejection, derived, beside the measured cost"),
            Part(4, "A figure of both samplers against the density, and a reasoned choice"),
        ],
    ),
    Question(
        "An alias table",
        [
            Part(7, "Tables for 2 to 29 words", partial(_builds, _small_vocabularies)),
            Part(
                5,
                "Also for one word, for counts of 0, for equal counts, and for 5,000 words",
                partial(_builds, _awkward_vocabularies),
            ),
        ],
        name="alias_table",
        like=([0.0], [0]),
        example="[5, 1, 30]",
        without=_OWN,
    ),
    Question(
        "One uniform, one word",
        [Part(8, "Each word has its probability, and each column two words at most", _draws_words)],
        name="word",
        like=0,
        example="0.3",
        without=_OWN,
    ),
    Question(
        "A Poisson table",
        [
            Part(5, "Its entries are P(X ≤ k), within 1e-9", partial(_tabulates, False)),
            Part(3, "And it starts and ends where it should", partial(_tabulates, True)),
        ],
        name="poisson_table",
        like=(0, [0.0]),
        example="",
        without=_OWN,
    ),
    Question(
        "Looking it up",
        [
            Part(4, "The right k, for each u within the table", partial(_looks_up, False)),
            Part(4, "Also beyond its ends, to 1e-8 from 0 and from 1", partial(_looks_up, True)),
        ],
        name="poisson",
        like=0,
        example="0.3",
        without=_OWN,
    ),
    Question(
        "What the tables buy",
        [
            Part(3, "Why the recurrence from k = 0 fails at your mean, and how yours avoids it"),
            Part(4, "Comparisons for each draw, counted: from 0, and with your table"),
            Part(3, "When an alias table would be the better choice, and what it gives up"),
        ],
    ),
]
