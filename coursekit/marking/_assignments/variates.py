"""The checkers of the `variates` assignment.

The student samples from a density by inversion and by rejection, and then builds an alias table
and a table of the Poisson CDF.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypedDict

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from coursekit import variates
from coursekit.marking import Function, Part, Question, Uniforms, Wrong, follows, require

STEPS = 6  # the largest number of steps that a staircase may have
DRAWS = 60_000  # the number of draws with which the rejection sampler is tested
TAIL = 1e-6  # the probability that the Poisson table leaves out at each end
Floats: TypeAlias = NDArray[np.float64]
Staircase: TypeAlias = tuple[list[float], list[float]]  # the edges and the heights
AliasTable: TypeAlias = tuple[list[float], list[int]]  # the thresholds and the aliases
PoissonTable: TypeAlias = tuple[int, list[float]]  # the first k, and the entries
Cdf: TypeAlias = Callable[[ArrayLike], Floats]
Mistakes: TypeAlias = Mapping[str, Any]  # the student's earlier wrong answers, by name


class Piece(NamedTuple):
    """One piece of a CDF. It equals offset + scale × F, where F is the true CDF."""

    offset: float
    scale: float
    end: float  # its inverse is tested for u from `end` to `peak`
    peak: float


class FollowThrough(TypedDict, total=False):
    """The keys that a variant has only while follow-through marks are being checked."""

    ratio: float  # (the student's constant) / (the true constant)
    own_cdf: Cdf  # the CDF of the draws that rejection under the student's staircase gives
    fewest_uniforms: float  # a rejection sampler must use more than this many per draw
    own_alias_table: AliasTable
    own_poisson_table: PoissonTable


class Variant(FollowThrough):
    """One student's constants. Most have the names that the handout's statements use."""

    p: float
    a: float
    r: float
    b: float
    area: float  # the largest area that the staircase may have
    budget: float  # the largest mean number of uniforms that a draw by rejection may use
    offset: int
    power: float
    counts: list[int]
    mean: float


def variant(rng: Generator) -> Variant:
    """Draw one student's constants.

    The staircase's area must be within 3% of the smallest possible area. The constants are drawn
    again if steps of equal width would nearly meet that limit.
    """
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
    """Return the smallest area of a staircase whose edges are on a fine grid."""
    left = np.linspace(0, v["b"], 201)[:, None]
    steps = np.where(left < left.T, (left.T - left) * _highest(v, left, left.T), np.inf)
    # least[j] is the smallest area from 0 to point j. Each pass of the loop allows one more step.
    least = steps[0]
    for _ in range(STEPS - 1):
        least = (least[:, None] + steps).min(axis=0)
    return float(least[-1])


def _shape(v: Variant, x: ArrayLike) -> Floats:
    """Return the density without its constant."""
    x = np.asarray(x, float)
    return np.where(x <= v["a"], x ** v["p"], v["a"] ** v["p"] * np.exp(-v["r"] * (x - v["a"])))


def _integrated(v: Variant) -> tuple[Cdf, float]:
    """Return the CDF and the constant. We integrate numerically, so as not to show the answers."""
    x = _grid(v)
    cdf, area = _normalised(x, _shape(v, x))
    return cdf, 1 / area


def _grid(v: Variant) -> Floats:
    return np.union1d(np.linspace(0, v["a"], 20_000), np.linspace(v["a"], v["b"], 20_000))


def _normalised(x: Floats, y: Floats) -> tuple[Cdf, float]:
    """Return the CDF whose density is proportional to y, and the area under y."""
    areas = np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))  # the trapezoid rule
    return (lambda at: np.interp(np.asarray(at, float), x, areas / areas[-1])), areas[-1]


def _highest(v: Variant, left: Floats, right: Floats) -> Floats:
    """Return the density's maximum on each step. It is at the point that is nearest the peak."""
    return v.get("ratio", 1) * _integrated(v)[1] * _shape(v, np.clip(v["a"], left, right))


def _constant(answer: float, v: Variant, _: Generator) -> None:
    is_right = math.isclose(answer, _integrated(v)[1], rel_tol=1e-4)
    require(is_right, "With this constant, the area under the density is not 1.")


def _inverts(rising: bool, inverse: Function, v: Variant, rng: Generator) -> None:
    cdf, _ = _integrated(v)
    peak = float(cdf(v["a"]))
    if "ratio" in v:
        pieces = _own_pieces(rising, v["ratio"], peak)
        is_right = any(_is_inverse(piece, inverse, v, rng) for piece in pieces)
        require(is_right, "It is not the inverse of the CDF, even with your value of the constant.")
    else:
        _inverts_piece(Piece(0, 1, 0.0 if rising else 1 - 2**-53, peak), inverse, v, rng)


def _inverts_piece(piece: Piece, inverse: Function, v: Variant, rng: Generator) -> None:
    u = (piece.end + (piece.peak - piece.end) * np.append(0, rng.random(300))).tolist()
    x = np.array(inverse.each((each,) for each in u))
    require(x.min() >= 0 and x.max() <= v["b"] + 1e-6, "Some results are not between 0 and b.")
    levels = piece.offset + piece.scale * _integrated(v)[0](x)
    require(np.allclose(levels, u, rtol=0, atol=1e-5), "For some u, F(inverse(u)) is not u.")


def _is_inverse(piece: Piece, inverse: Function, v: Variant, rng: Generator) -> bool:
    try:
        _inverts_piece(piece, inverse, v, rng)
    except Wrong:
        return False
    return True


def _covers(staircase: Staircase, v: Variant, _: Generator) -> None:
    edges, heights = map(np.array, staircase)
    require(1 <= len(heights) <= STEPS, f"It has {len(heights)} steps, but may have 1 to {STEPS}.")
    require(len(edges) == len(heights) + 1, "There must be one more edge than there are heights.")
    require((np.diff(edges) > 0).all(), "The edges must increase.")
    require(np.allclose(edges[[0, -1]], [0, v["b"]]), "The edges must go from 0 to b.")
    # The factor 0.998 allows for heights that have been rounded.
    is_above = heights >= 0.998 * _highest(v, edges[:-1], edges[1:])
    require(is_above.all(), f"The density rises above step {is_above.argmin() + 1}.")


def _fits_closely(staircase: Staircase, v: Variant, rng: Generator) -> None:
    _covers(staircase, v, rng)
    area = np.diff(staircase[0]) @ staircase[1]
    require(area <= v["area"], f"The area of your staircase is {area:.4g}, which is too large.")


def _rejects(is_limited: bool, sampler: Function, v: Variant, rng: Generator) -> None:
    def draws(count: int, each: float = math.inf) -> list[float]:
        """Return `count` draws, or an empty list if they use over `each` uniforms per draw."""
        try:
            return sampler.each(itertools.repeat((Uniforms(seed, count * each),), count))
        except Wrong as wrong:
            if "run out of uniforms" not in str(wrong):
                raise
            return []

    seed = int(rng.integers(2**62))
    x = draws(DRAWS, v["budget"] if is_limited else math.inf)
    require(x, "Your sampler uses more uniforms per draw than the limit allows.")
    density = variates.NumericalInverse(v.get("own_cdf") or _integrated(v)[0], 0, v["b"])
    require(follows(x, density), f"A sample of {DRAWS:,} draws does not follow your density.")
    require(draws(50) == draws(50), "Your sampler must take all its randomness from rng.")
    is_too_cheap = draws(1000, v.get("fewest_uniforms", 2.1))
    require(not is_too_cheap, "It uses too few uniforms to be rejection under a staircase.")


def _probabilities(v: Variant, counts: Sequence[int]) -> Floats:
    weights = np.where(np.array(counts) > 0, (np.array(counts) + v["offset"]) ** v["power"], 0)
    return weights / weights.sum()


def _builds(
    samples: Callable[[Generator], list[list[int]]], build: Function, v: Variant, rng: Generator
) -> None:
    cases = samples(rng)
    for counts, table in zip(cases, build.each((each,) for each in cases), strict=True):
        n, thresholds, aliases = len(counts), np.array(table[0]), np.array(table[1], float)
        require(
            len(thresholds) == len(aliases) == n, "Each list must have one entry for each word."
        )
        require((abs(thresholds - 0.5) <= 0.5 + 1e-9).all(), "A threshold is not between 0 and 1.")
        used = thresholds < 1 - 1e-9  # a full column may have any alias
        require(((aliases >= 0) & (aliases < n))[used].all(), "An alias is not a word's number.")
        lent = np.bincount(aliases[used].astype(int), 1 - thresholds[used], minlength=n)
        is_right = np.allclose(thresholds + lent, n * _probabilities(v, counts), atol=1e-6)
        require(is_right, "The probabilities that your table gives to the words are wrong.")


def _small_vocabularies(rng: Generator) -> list[list[int]]:
    return [rng.integers(1, 1000, size).tolist() for size in range(2, 30)]


def _awkward_vocabularies(rng: Generator) -> list[list[int]]:
    large = (10**6 * rng.random(5000) ** 20).astype(int).tolist()
    return [[7], [0, 5], [0, 0, 9, 0], *([3] * n for n in range(2, 50)), large]


def _draws_words(word: Function, v: Variant, _: Generator) -> None:
    n, fine = len(v["counts"]), 2000
    u = (np.arange(n * fine) + 0.5) / (n * fine)
    words = np.array(word.each((each,) for each in u.tolist()), float)
    require(((words >= 0) & (words < n)).all(), f"Some results are not between 0 and {n - 1}.")
    if "own_alias_table" in v:
        _reads_table(words.reshape(n, fine), v["own_alias_table"])
        return
    fractions = np.bincount(words.astype(int), minlength=n) / len(u)
    is_right = np.allclose(fractions, _probabilities(v, v["counts"]), rtol=0, atol=0.5 / fine)
    require(is_right, "The words are not drawn with the right probabilities.")
    for i, column in enumerate(words.reshape(n, fine)):
        is_right = _is_split_once(column, i) and i in column
        require(is_right, "Column i should give word i, and at most one other word.")


def _is_split_once(column: Floats, i: int) -> bool:
    """Tell whether one interval of the column gives word i, and the rest gives one other word."""
    return len(set(column.tolist()) - {i}) <= 1 and (np.diff(column == i) != 0).sum() <= 1


def _reads_table(columns: Floats, table: AliasTable) -> None:
    """Require each column to give its word and its alias in the proportions of this table."""
    for i, (column, threshold, alias) in enumerate(zip(columns, *table, strict=True)):
        kept = 1 if alias == i else np.clip(threshold, 0, 1)
        is_right = abs(np.mean(column == i) - kept) <= 1 / len(column)
        is_right = is_right and np.isin(column, [i, alias]).all() and _is_split_once(column, i)
        require(is_right, f"Column {i} does not agree with your alias table.")


def _tabulates(exact_ends: bool, build: Function, v: Variant, _: Generator) -> None:
    first, table = build()
    require(0 <= first < 10**4 and table, "The table is empty, or starts at an impossible value.")
    cdf = variates.Poisson(v["mean"]).cdf(np.arange(first - 1, first + len(table)))
    require(cdf[0] < 0.01 and cdf[-1] > 0.99, "The table leaves out too much of the distribution.")
    require(np.allclose(table, cdf[1:], rtol=0, atol=1e-9), "The table's entries are not P(X ≤ k).")
    if exact_ends:
        require(cdf[0] < TAIL <= cdf[1], "The table does not start at the right k.")
        require(cdf[-2] < 1 - TAIL <= cdf[-1], "The table does not end at the right k.")


def _looks_up(in_tails: bool, poisson: Function, v: Variant, _: Generator) -> None:
    cdf = variates.Poisson(v["mean"]).cdf(np.arange(2 * int(v["mean"])))
    u = (cdf[:-1] + cdf[1:]) / 2  # the middle of each step of the CDF, so rounding cannot matter
    beyond = np.minimum(u, 1 - u)
    chosen = np.flatnonzero(beyond > (1e-8 if in_tails else 2 * TAIL))
    if "own_poisson_table" in v:
        u, chosen = _own_lookups(in_tails, v["own_poisson_table"], cdf, chosen)
    given = np.array(poisson.each((each,) for each in u[chosen].tolist()), float)
    is_off_by_one = (given == chosen).all() or (given == chosen + 2).all()
    require(not is_off_by_one, "Your result always differs from the right k by 1.")
    is_right = (given == chosen + 1).all()
    require(is_right, "For some u, your result is not the smallest k with P(X ≤ k) > u.")


# Follow-through marks. Each function named `_with_own_...` returns the variant in which the
# student's earlier answers would be right, or None if no marks can follow from those answers.


def _with_own_constant(v: Variant, mistakes: Mistakes, _: Generator) -> Variant | None:
    """Return a variant whose density has the student's own constant."""
    ratio = mistakes.get("constant", math.nan) / _integrated(v)[1]
    if not 1e-6 < ratio < 1e6:
        return None
    own = v.copy()
    own["ratio"], own["area"] = ratio, ratio * v["area"]
    return own


def _own_pieces(rising: bool, ratio: float, peak: float) -> list[Piece]:
    """Return the forms that one piece of the CDF can take with a wrong constant.

    The total area is then not 1. So the CDF at the peak has one value if it is integrated from
    the left, and another value if it is integrated from the right. A student who found a wrong
    area for this piece may also have scaled the piece, so that it meets the other piece.
    """
    from_left, from_right, top = ratio * peak, 1 - ratio * (1 - peak), 1 - 1e-9
    if rising:
        highest = min(from_left, from_right if from_right > 0.05 else top)
        pieces = [Piece(0, ratio, 0, highest), Piece(0, from_right / peak, 0, from_right)]
        return [piece for piece in pieces if piece.peak > 0.05]  # a short range proves nothing
    scale = (1 - from_left) / (1 - peak)
    pieces = [
        Piece(0, ratio, min(ratio - 1e-6, top), from_left),
        Piece(1 - ratio, ratio, top, max(from_left, from_right)),
        Piece(1 - scale, scale, top, from_left),
    ]
    return [piece for piece in pieces if piece.end - piece.peak > 0.05]


def _with_own_staircase(v: Variant, mistakes: Mistakes, rng: Generator) -> Variant | None:
    """Return a variant with the distribution and the cost that the student's staircase gives."""
    if "staircase" not in mistakes or not _is_staircase(mistakes["staircase"]):
        return None
    scaled = _with_own_constant(v, mistakes, rng)
    ratios = [scaled["ratio"], 1] if scaled else [1]  # the sampler may use either constant
    found = (_under_staircase(v, mistakes["staircase"], ratio) for ratio in ratios)
    return next(filter(None, found), None)


def _is_staircase(staircase: Staircase) -> bool:
    edges, heights = map(np.array, staircase)
    if not 2 <= len(heights) == len(edges) - 1:
        return False
    return bool((np.diff(edges) > 0).all() and (heights >= 0).all())


def _under_staircase(v: Variant, staircase: Staircase, ratio: float) -> Variant | None:
    """Return the variant for rejection under this staircase, or None if it is too far off."""
    edges, heights, x = np.array(staircase[0]), np.array(staircase[1]) / ratio, _grid(v)
    envelope = np.pad(heights, 1)[np.searchsorted(edges, x)]  # it is 0 beyond the outer edges
    # Where the staircase is below the density, every trial is accepted.
    cdf, accepted = _normalised(x, np.minimum(envelope, _integrated(v)[1] * _shape(v, x)))
    trials = np.diff(edges) @ heights / accepted  # the mean number of trials per draw
    # If the staircase is far below the density, every proposal is accepted. If it is far above,
    # the budget would be large enough for a sampler that uses three uniforms in each trial.
    if not (accepted > 0.6 and 1.06 < trials < 1.4 * v["area"]):
        return None
    own = v.copy()
    own["own_cdf"], own["budget"] = cdf, 2.04 * trials
    own["fewest_uniforms"] = min(2.1, 1 + trials)  # between 2 and the expected 2 × trials
    return own


def _with_own_alias_table(v: Variant, mistakes: Mistakes, _: Generator) -> Variant | None:
    """Return a variant in which the twelve words have the student's own alias table."""
    if "alias_table" not in mistakes:
        return None
    thresholds, aliases = mistakes["alias_table"](list(v["counts"]))
    if not len(thresholds) == len(aliases) == len(v["counts"]):
        return None
    # If hardly any column holds two words, `word` can be right without using the thresholds.
    if sum(0.01 < x < 0.99 and aliases[i] != i for i, x in enumerate(thresholds)) < 3:
        return None
    own = v.copy()
    own["own_alias_table"] = thresholds, aliases
    return own


def _with_own_poisson_table(v: Variant, mistakes: Mistakes, _: Generator) -> Variant | None:
    """Return a variant with the student's own Poisson table, if it is close to the true CDF."""
    if "poisson_table" not in mistakes:
        return None
    first, table = mistakes["poisson_table"]()
    if not (table and 0 <= first <= 10**4 - len(table) and (np.diff(table) >= 0).all()):
        return None
    cdf = variates.Poisson(v["mean"]).cdf(first + np.arange(len(table)))
    # The tolerance accepts a table that is shifted by one place, but few tables for other means.
    if not (cdf[0] < 0.1 and cdf[-1] > 0.9 and np.allclose(table, cdf, rtol=0, atol=0.02)):
        return None
    own = v.copy()
    own["own_poisson_table"] = first, table
    return own


def _own_lookups(
    in_tails: bool, own_table: PoissonTable, cdf: Floats, chosen: NDArray[np.intp]
) -> tuple[Floats, NDArray[np.intp]]:
    """Return the middle of each step of the student's own CDF, and the steps to be tested.

    Beyond each end of the student's table, their CDF continues with the true probabilities.
    """
    first, table = own_table[0], own_table[1][: len(cdf) - own_table[0]]
    last = first + len(table) - 1
    below, above = cdf[:first] - cdf[first] + table[0], cdf[last + 1 :] - cdf[last] + table[-1]
    own = np.concatenate([below, table, above])
    u = (own[:-1] + own[1:]) / 2
    chosen = chosen[(u[chosen] > 0) & (u[chosen] < 1) & (np.diff(own)[chosen] > 1e-10)]
    is_inside = (first <= chosen) & (chosen < last)
    require(is_inside.sum() >= 50, "Your table has too few different entries.")
    require(not (in_tails and is_inside.all()), "No u lies beyond the ends of your table.")
    return u, chosen if in_tails else chosen[is_inside]


_OWN = ("coursekit", "scipy")  # the student must write their own functions, without these libraries

QUESTIONS = [
    Question("The constant", [Part(6, "C is right to within 0.01%", _constant)], name="constant"),
    Question(
        "By inversion",
        [
            Part(
                7,
                "F(inverse(u)) is within 1e-5 of u, to the left of the density's peak",
                partial(_inverts, True),
            ),
            Part(
                7,
                "The same is true beyond the peak, even for u very close to 1",
                partial(_inverts, False),
            ),
        ],
        name="inverse",
        example="0.3",
        without=_OWN,
        follow_through=_with_own_constant,
    ),
    Question(
        "A staircase",
        [
            Part(4, "The staircase has at most six steps, and is never below the density", _covers),
            Part(6, "In addition, its area is at most <<area>>", _fits_closely),
        ],
        name="staircase",
        like=([0.0], [0.0]),
        follow_through=_with_own_constant,
    ),
    Question(
        "By rejection",
        [
            Part(7, "A sample of 60,000 draws follows your density", partial(_rejects, False)),
            Part(
                5,
                "In addition, a draw uses at most <<budget>> uniforms on average",
                partial(_rejects, True),
            ),
        ],
        name="by_rejection",
        example="Uniforms()",
        without=_OWN,
        follow_through=_with_own_staircase,
    ),
    Question(
        "Which sampler?",
        [
            Part(4, "A derivation of the CDF and of its inverse"),
            Part(4, "The expected number of uniforms per draw, derived and also measured"),
            Part(4, "Histograms of both samplers with the density, and a choice with reasons"),
        ],
    ),
    Question(
        "An alias table",
        [
            Part(
                7, "The tables are right for 2 to 29 words", partial(_builds, _small_vocabularies)
            ),
            Part(
                5,
                "They are also right for one word, counts of 0, equal counts, and 5,000 words",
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
        [
            Part(
                8,
                "Each word has the right probability, and each column gives at most two words",
                _draws_words,
            )
        ],
        name="word",
        like=0,
        example="0.3",
        without=_OWN,
        follow_through=_with_own_alias_table,
    ),
    Question(
        "A Poisson table",
        [
            Part(5, "Each entry is within 1e-9 of P(X ≤ k)", partial(_tabulates, False)),
            Part(
                3,
                "In addition, the table starts and ends at the right values of k",
                partial(_tabulates, True),
            ),
        ],
        name="poisson_table",
        like=(0, [0.0]),
        example="",
        without=_OWN,
    ),
    Question(
        "Looking it up",
        [
            Part(4, "The result is right for each u within the table", partial(_looks_up, False)),
            Part(
                4,
                "It is also right beyond the table's ends, for u from 1e-8 to 1 − 1e-8",
                partial(_looks_up, True),
            ),
        ],
        name="poisson",
        like=0,
        example="0.3",
        without=_OWN,
        follow_through=_with_own_poisson_table,
    ),
    Question(
        "What the tables buy",
        [
            Part(3, "Why the recurrence from k = 0 fails at your mean, and how you avoid this"),
            Part(
                4, "The mean number of comparisons per draw, for a search from k = 0 and for yours"
            ),
            Part(3, "When an alias table would be the better choice, and its disadvantages"),
        ],
    ),
]
