"""The numbers in the captions of chapters 07 to 10, against SciPy and plain loops."""

import itertools
import math
from bisect import bisect_left, bisect_right
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from tests.support.captions import caption, each_setting, numbers

DISTRIBUTIONS = {
    "exponential, rate 0.5": stats.expon(scale=2),
    "Weibull, shape 3": stats.weibull_min(3),
    "Gumbel": stats.gumbel_r(),
    "die": stats.randint(1, 7),
    "Bernoulli, p = 0.6": stats.bernoulli(0.6),
    "geometric, p = 0.3": stats.geom(0.3),
}
SEARCHES = ("sequential", "sorted", "binary", "guide")
DICE, ONE_LIKELY = [1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1], [1] * 11 + [89]


@each_setting("inversion", *({"law": law} for law in DISTRIBUTIONS))
def test_inversion(settings):
    law, draws, seed = settings.values()
    u = np.random.default_rng(seed).random(draws)
    if law == "two humps":
        grid = np.linspace(-1, 11, 50_001)
        cdf = 0.4 * stats.norm.cdf(grid, 2, 0.5) + 0.6 * stats.norm.cdf(grid, 6, 0.8)
        x, mean = np.interp(u, cdf, grid), 0.4 * 2 + 0.6 * 6
    else:
        x, mean = DISTRIBUTIONS[law].ppf(u), DISTRIBUTIONS[law].mean()
    found = numbers(
        caption("inversion", **settings),
        "uniform is #, and it gives the draw x = #. "
        "The mean of the draws is #, and the exact mean is #.",
    )
    for shown, value in zip(found, [u[-1], x[-1], x.mean(), mean], strict=True):
        assert shown.agrees(value)


def mean_comparisons(weights, search):
    """Follow the search for every interval of [0, 1), in exact integer arithmetic."""
    n = len(weights)
    weights = sorted(weights, reverse=True) if search == "sorted" else weights
    sums = [n * total for total in itertools.accumulate(weights)]
    cell_starts = range(0, sums[-1], sums[-1] // n)
    total = 0
    for u, end in itertools.pairwise(sorted({*cell_starts, *sums})):
        found = bisect_right(sums, u)
        if search == "guide":
            cell_start = cell_starts[bisect_left(cell_starts, u + 1) - 1]
            count = 1 + found - bisect_right(sums, cell_start)
        elif search == "binary":
            count, low, high = 0, 0, n - 1
            while low < high:
                middle = (low + high) // 2
                low, high = (low, middle) if u < sums[middle] else (middle + 1, high)
                count += 1
        else:
            count = min(found + 1, n - 1)
        total += count * (end - u)
    return total / sums[-1]


def to_digits(value, digits=3):
    """Allow for rounding to significant digits. A caption drops the zeros at the end of 1.00."""
    if value == 0:
        return 0
    return pytest.approx(value, abs=0.50001 * 10 ** (math.floor(math.log10(value)) + 1 - digits))


@each_setting(
    "searches",
    *({"search": search} for search in SEARCHES),
    *({"weights": w, "search": s} for w in (DICE, ONE_LIKELY) for s in SEARCHES[1:]),
    *({"weights": w, "search": "guide"} for w in ([1] * 12, [0, 3, 0, 0, 1, 0], [5])),
)
def test_searches(settings):
    weights = [round(100 * weight) for weight in settings["weights"]]
    [found] = numbers(caption("searches", **settings), "makes # comparison")
    assert found == to_digits(mean_comparisons(weights, settings["search"]))


TARGETS = {
    "Beta(2, 4)": stats.beta(2, 4).pdf,
    "logarithmic": lambda x: 2 * np.log2(1 + x) / (1 + x) / math.log(2),
    "two peaks": lambda x: (1 - np.cos(4 * math.pi * x)) ** 2 * 2 / 3,
}


@each_setting(
    "envelope",
    {"c": 2.1},
    {"target": "logarithmic", "tilt": -1.5},
    {"target": "two peaks", "tilt": 1},
)
def test_envelope(settings):
    target, c, tilt, darts, seed = settings.values()
    u, v = np.random.default_rng(seed).random((darts, 2)).T
    proposal = stats.truncexpon(abs(tilt), scale=1 / abs(tilt)) if tilt else stats.uniform()
    x = proposal.ppf(u) if tilt >= 0 else 1 - proposal.ppf(1 - u)

    def ratio(x):
        return TARGETS[target](x) / proposal.pdf(x if tilt >= 0 else 1 - x)

    needed = ratio(np.linspace(0, 1, 100_001)).max()
    text = caption("envelope", **settings)
    if c < needed:
        least, kept = numbers(text, "c must be at least #. # of the darts")
    else:
        kept, inverse, least = numbers(
            text,
            "# of the darts are kept, and theory gives 1/c = #. "
            "With this tilt, the smallest valid c is #.",
        )
        assert inverse.agrees(1 / c)
    assert needed <= least < needed + 0.01
    assert kept.agrees(np.mean(c * v < ratio(x)))


@each_setting("squeeze")
def test_squeeze(settings):
    steps, darts, seed = settings.values()
    rng, draws = np.random.default_rng(seed), round(darts / 2.11)
    kept = trials = evaluations = 0

    def f(x):
        return 20 * x * (1 - x) ** 3

    while kept < draws:
        x, y = rng.random(), 2.11 * rng.random()
        step = int(x * steps)
        trials += 1
        evaluations += y >= min(f(step / steps), f((step + 1) / steps))
        kept += y < f(x)
    found = numbers(
        caption("squeeze", **settings),
        "# evaluations of f with the squeeze, and # without it. "
        "It needs # comparisons with the squeeze, and # without it.",
    )
    totals = [evaluations, trials, trials + evaluations, trials]
    assert all(shown.agrees(total / draws) for shown, total in zip(found, totals, strict=True))


@each_setting(
    "levelling",
    *({"step": step} for step in (1, 2, 3)),
    *({"weights": [3, 0, 5, 1, 7, 2, 4], "step": step} for step in (1, 2, 9)),
    *({"weights": [1, 1, 20, 1, 1], "step": step} for step in (4, 9)),
    *({"weights": [1, 100_000], "step": step} for step in (1, 9)),
    {"weights": [10, 10, 1, 1], "step": 9},
)
def test_levelling(settings):
    weights, step = [Fraction(str(w)) for w in settings["weights"]], settings["step"]
    heights, moves = [len(weights) * w / sum(weights) for w in weights], []
    thresholds, aliases = [0] * len(weights), list(range(len(weights)))
    while min(heights) < 1:
        short, tall = heights.index(min(heights)), heights.index(max(heights))
        moves.append((short, 1 - heights[short], tall, short, heights[short], tall))
        thresholds[short], aliases[short] = heights[short], tall
        heights[short], heights[tall] = 1, heights[tall] + heights[short] - 1
    text = caption("levelling", **settings)
    if step == 0:
        assert text.startswith("Which column")
        return
    if step <= len(moves):
        template = (
            "Step # of #: column # takes a piece of height # from column #. "
            "Column # has the threshold # and the alias #."
        )
        expected = [step, len(moves), *moves[step - 1]]
    else:
        row = ", ".join("#" for _ in weights)
        steps = "step" if len(moves) == 1 else "steps"
        template = f"after # {steps}. The thresholds are [{row}], and the aliases are [{row}]."
        expected = [len(moves), *thresholds, *aliases]
    found = numbers(text, template)
    assert found == [to_digits(float(value)) for value in expected]
    assert [x == 1 for x in found] == [x == 1 for x in expected]


@each_setting(
    "lookup_cost",
    {"skew": 2},
    {"skew": 3},
    {"skew": 0},
    *({"outcomes": 10_000, "skew": skew, "order": "likeliest last"} for skew in (2, 3)),
)
def test_lookup_cost(settings):
    n, skew, order = settings.values()
    weights = [round(1e30 / k**skew) for k in range(1, n + 1)]
    if order == "shuffled":
        weights = [weights[i] for i in np.random.default_rng(1).permutation(n)]
    elif order == "likeliest last":
        weights.reverse()
    size, *costs, alias = numbers(
        caption("lookup_cost", **settings),
        "With # outcomes, the mean comparisons per draw are: "
        "sequential #, sorted #, binary #, guide #, alias #.",
    )
    assert (size, alias) == (n, 1)
    assert costs == [to_digits(mean_comparisons(weights, search)) for search in SEARCHES]


@each_setting(
    "poisson_table",
    {"mean": 1},
    {"mean": 2, "table_size": 20},
    {"mean": 50, "table_size": 100},
    {"mean": 4, "table_size": 1},
)
def test_poisson_table(settings):
    mean, size = settings.values()
    logs = (k * math.log(mean) - mean - math.lgamma(k + 1) for k in range(size, 600))
    miss, text = sum(map(math.exp, logs)), caption("poisson_table", **settings)
    assert numbers(text, "ends at F(#)") == [size - 1]
    assert numbers(text, "The guide has # cell") == [size]
    if "in nearly every draw" in text:
        assert miss > 0.985
    elif "less than once in 10^14" in text:
        assert miss < 1e-14
    else:
        times, among = numbers(text, "misses # times in # draws.")
        assert times.agrees(miss * among)
        assert 10 <= times < among


@each_setting(
    "binomial",
    *({"n": n, "p": 0.1} for n in (100, 10_000)),
    *({"n": 1000, "p": p} for p in (0.03, 0.003)),
)
def test_binomial(settings):
    n, p = settings.values()
    k, variance = np.arange(n + 1), n * p * (1 - p)
    exact = stats.binom.pmf(k, n, p)
    normal = np.diff(stats.norm.cdf(k[:-1] + 0.5, n * p, variance**0.5), prepend=0, append=1)
    text = caption("binomial", **settings)
    found = numbers(
        text,
        "gives # of the probability to the wrong outcomes. "
        "For the Poisson approximation, this error is #.",
    )
    # What is in the wrong place is what is missing from the right places.
    missing = [(exact - other).clip(0).sum() for other in (normal, stats.poisson.pmf(k, n * p))]
    assert found == [to_digits(fraction, 2) for fraction in missing]
    assert numbers(text, "np(1 − p) is #.") == [to_digits(variance)]
    assert "e+" not in text
