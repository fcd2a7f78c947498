"""The captions of chapters 24 to 27, against NumPy's generators, exact values and plain loops."""

import collections
import functools
import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats

from coursekit import montecarlo, processes
from coursekit.explore._chapters import ch27_choosing_the_best as ch27
from tests.support.captions import caption, each_setting, made, numbers
from tests.support.plain_models import assert_shows, student_interval


def watched_words(watch, flip, seed):
    """Return what NumPy's own generator gives after each step. Its Philox has only ten rounds."""
    generator = np.random.PCG64(seed)
    state = generator.state
    state["state"]["state"] ^= flip
    if watch == "Philox's rounds":
        block = np.random.Philox(seed, counter=state["state"]["state"] - 1).random_raw(4)
        return [sum(int(word) << 64 * i for i, word in enumerate(block))]
    generator.state = state
    if watch == "PCG64's output":
        return generator.random_raw(10).tolist()
    return [generator.advance(1).state["state"]["state"] for _ in range(10)]


@each_setting("avalanche", {"bit": 128}, {"bit": 128, "watch": "PCG64's output"})
def test_avalanche(settings):
    watch, bit, seed = settings.values()
    pairs = zip(*(watched_words(watch, flip, seed) for flip in (0, 2 ** (bit - 1))), strict=True)
    changes, text = [a ^ b for a, b in pairs], caption("avalanche", **settings)
    width = {"PCG64's state": 128, "PCG64's output": 64, "Philox's rounds": 256}[watch]
    assert_shows(text, "# of the # bits", changes[-1].bit_count(), width)
    if watch == "PCG64's state" and bit > 2:
        assert all(change % 2**bit == 2 ** (bit - 1) for change in changes)
        assert_shows(text, "The lowest # bits never differ", bit - 1)
    else:
        assert "never" not in text


def layers_from(tail, layers):
    """Return the area of a layer, the widths of the layers, and the height of the top one."""
    height = math.exp(-(tail**2) / 2)
    area = tail * height + math.sqrt(2 * math.pi) * stats.norm.sf(tail)
    widths = [area / height]
    while len(widths) < layers and height < 1:
        widths.append(math.sqrt(-2 * math.log(height)))
        height += area / widths[-1]
    return area, np.array(widths), height + layers - len(widths)


@each_setting("ziggurat")
def test_ziggurat(settings):
    layers, text = settings["layers"], caption("ziggurat", **settings)
    tail = optimize.brentq(lambda x: layers_from(x, layers)[2] - 1, 0.5, 5)
    area, widths, _ = layers_from(tail, layers)
    at_once = (widths[1:] / widths[:-1]).sum() / layers
    rejected = 1 - math.sqrt(2 * math.pi) / 2 / (layers * area)
    assert_shows(
        text, "# of the darts are kept without a test, and # are rejected", at_once, rejected
    )
    assert_shows(text, "The tail begins at x = #", tail)
    if layers == 256:
        assert tail == pytest.approx(3.6541528853610088)  # as in Marsaglia and Tsang (2000)


@each_setting("point_sets", {"left": "latin"}, {"left": "lattice", "size": 64}, {"first": 12})
def test_point_sets(settings):
    explorer, size = made("point_sets", **settings), settings["size"]
    side, text = 4 if size == 16 else 8, explorer.message
    assert_shows(text, "each of the # squares has # point", side**2, size / side**2)
    for ax, place in zip(explorer._screen._axes, ["left", "right"], strict=True):
        points = ax.lines[0].get_xydata()
        counts = collections.Counter((int(side * x), int(side * y)) for x, y in points)
        held = [counts[square] for square in itertools.product(range(side), repeat=2)]
        if min(held) == max(held):
            assert_shows(text, f"exactly # on the {place}", held[0])
        else:
            assert_shows(text, f"# to # on the {place}", min(held), max(held))
        if len(points) != size:
            assert_shows(text, "it has # points, or # per", len(points), len(points) / side**2)


INTEGRANDS = {  # of the coordinates, as rows; each has the integral 1
    "a smooth product": lambda u: math.prod(x + 0.5 for x in u),
    "later inputs matter less": lambda u: math.prod(
        1 + (x - 0.5) / j**2 for j, x in enumerate(u, 1)
    ),
    "a sum of separate terms": lambda u: sum(3 * x**2 for x in u) / len(u),
    "a jump": lambda u: 4 * (stats.norm.cdf(stats.norm.ppf(u).sum(axis=0) / len(u) ** 0.5) > 0.75),
}


@each_setting(
    "error_rates",
    {"integrand": "later inputs matter less", "dim": 30},
    {"integrand": "a jump", "dim": 10},
    {"integrand": "a sum of separate terms"},
)
def test_error_rates(settings):
    name, dim, seed = settings.values()
    rng, text, last = np.random.default_rng(seed), caption("error_rates", **settings), {}
    for kind in ("random", "latin", "lattice", "sobol"):
        sizes = [17, 61, 257, 1021, 4093] if kind == "lattice" else [16, 64, 256, 1024, 4096]
        means = [
            [INTEGRANDS[name](montecarlo.point_set(kind, dim, n, rng).T).mean() for _ in range(12)]
            for n in sizes
        ]
        errors = np.sqrt(np.mean((np.array(means) - 1) ** 2, axis=1))
        assert_shows(text, f"{kind} #", stats.linregress(np.log(sizes), np.log(errors)).slope)
        last[kind] = errors[-1]
    assert numbers(text, "points is # times") == [float(f"{last['random'] / last['sobol']:.2g}")]


@each_setting("splitting", {"spacing": 4}, {"spacing": 1, "copies": 300})
def test_splitting(settings):
    spacing, copies, _ = settings.values()
    explorer = made("splitting", **settings)
    fell, rose = (lines.get_segments() for lines in explorer._screen._axes[0].collections[:2])
    tried = collections.Counter(int(path[0, 1]) for path in fell + rose)
    reached = collections.Counter(int(path[-1, 1]) for path in rose)
    counts = [reached[level + spacing] for level in sorted(tried)]
    for level, count in zip(sorted(tried), counts, strict=True):
        chance = (2**level - 1) / (2 ** (level + spacing) - 1)  # the gambler's ruin
        assert tried[level] == copies
        assert stats.binomtest(count, copies, chance).pvalue > 2 * stats.norm.sf(4)
    if counts[-1]:
        factors = " × ".join(f"{count}/{copies}" for count in counts)
        estimate = math.prod(counts) / copies ** len(counts)
        assert_shows(explorer.message, f"The estimate is {factors} = #", estimate, margin=0)
    else:
        template = "None of the # trajectories got from # to #"
        assert_shows(explorer.message, template, copies, max(tried), max(tried) + spacing)
    assert_shows(explorer.message, "The true value is #", 1 / (2**13 - 1))


def second_moment(up, level):
    """Return the mean squared weight of a walk, from m(i) = rise × m(i + 1) + fall × m(i - 1)."""
    rise, fall = (1 / 3) ** 2 / up, (2 / 3) ** 2 / (1 - up)
    if 2 * math.sqrt(rise * fall) * math.cos(math.pi / level) >= 1:  # the largest eigenvalue
        return math.inf
    x, y = np.roots([rise, -1, fall])
    return ((x - y) / (x**level - y**level)).real


@each_setting("tilt", {"up": 0.85, "level": 5}, {"up": 0.73}, {"up": 0.74})
def test_tilt(settings):
    up, level, seed = settings.values()
    rng, truth, text = np.random.default_rng(seed), 1 / (2**level - 1), caption("tilt", **settings)
    heights, weights, going = [1] * 10_000, [1.0] * 10_000, range(10_000)
    while going := [i for i in going if 0 < heights[i] < level]:
        for i, u in zip(going, rng.random(len(going)).tolist(), strict=True):
            heights[i] += 1 if u < up else -1
            weights[i] *= (1 / 3) / up if u < up else (2 / 3) / (1 - up)
    repeats = (np.array(weights) * np.equal(heights, level)).reshape(20, 500)
    held = sum(low <= truth <= high for low, high in map(student_interval, repeats))
    assert_shows(text, "# of # intervals", held, 20)
    assert_shows(text, "true value, #", truth, margin=0)
    if (variance := second_moment(up, level) - truth**2) < math.inf:
        walks = variance * (stats.norm.ppf(0.975) / (0.02 * truth)) ** 2
        assert numbers(text, "An interval of ±2% needs # walks") == [float(f"{walks:.2g}")]
    else:
        assert "The variance is infinite" in text


def cost(low, high, demands):
    stock, total = high, 0
    for demand in demands:
        if stock < low:
            total += 32 + 3 * (high - stock)
            stock = high
        stock -= demand
        total += max(stock, -5 * stock)
    return total / len(demands)


@functools.cache
def exact_cost(low, high):
    """Return the mean cost a period, by working backwards from the last of the 30 periods."""
    stock = np.arange(-100, high + 1)
    filled = np.where(stock < low, high, stock)
    moves = stats.poisson.pmf(np.arange(250), 25)[abs(filled[:, None] - stock)]
    moves *= filled[:, None] >= stock
    ordering, future = np.where(stock < low, 32 + 3 * (high - stock), 0), 0
    for _ in range(30):
        future = ordering + moves @ (np.maximum(stock, -5 * stock) + future)
    return future[-1] / 30


POLICIES = [(20, 80), (20, 40), (20, 60), (15, 70), (30, 70), (40, 60)]


def kim_and_nelson(delta, common, seed):
    """Return the winning policy, and the number of runs of all the policies together."""

    def costs(run):
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[run]))
        rows = rng.poisson(25, (6, 30)).tolist()
        return [cost(*policy, rows[0 if common else i]) for i, policy in enumerate(POLICIES)]

    table, alive, used = np.array([costs(run) for run in range(10)]), list(range(6)), 60
    h_squared = 9 * ((2 * 0.05 / 5) ** (-2 / 9) - 1)

    def loses(i, j):
        lead, n = table[:, i] - table[:, j], len(table)
        allowed = delta / (2 * n) * (h_squared * lead[:10].var(ddof=1) / delta**2 - n)
        return lead.mean() > max(0, allowed)

    while len(alive := [i for i in alive if not any(loses(i, j) for j in alive)]) > 1:
        table = np.vstack([table, costs(len(table))])
        used += len(alive)
    return POLICIES[alive[0]], used


@each_setting("race", {"delta": 10}, {"delta": 10, "seed": 17})  # with 17, a worse policy wins
def test_race(settings):
    delta, kind, seed = settings.values()
    winner, used = kim_and_nelson(delta, kind == "common", seed)
    text = caption("race", **settings)
    assert_shows(text, "The winner is (#, #), after # runs in total", *winner, used)
    if loss := exact_cost(*winner) - min(exact_cost(*policy) for policy in POLICIES):
        assert_shows(text, "It costs # more than the true best", loss)
    else:
        assert "It is the true best" in text


GRID = list(itertools.product(range(5, 36, 2), range(40, 101, 4)))


def demands_by_policy(runs, kind, seed):
    rng = np.random.default_rng(seed)
    common = rng.poisson(25, (runs, 30))
    return {policy: common if kind == "common" else rng.poisson(25, (runs, 30)) for policy in GRID}


@each_setting("cost_surface")
def test_cost_surface(settings):
    seen = {
        policy: np.mean([cost(*policy, run) for run in runs.tolist()])
        for policy, runs in demands_by_policy(*settings.values()).items()
    }
    chosen, text = min(seen, key=seen.get), caption("cost_surface", **settings)
    assert_shows(text, "(#, #) has the lowest estimate, #", *chosen, seen[chosen])
    assert_shows(text, "Its true cost is #", exact_cost(*chosen))
    assert_shows(text, "the best policy costs #", min(exact_cost(*policy) for policy in GRID))
    assert_shows(text, "the best policy costs #", exact_cost(18, 53))  # the best is off the grid


@pytest.mark.parametrize("kind", ["independent", "common"])
def test_the_fast_surface_is_that_of_inventory_cost(kind):
    demands = demands_by_policy(3, kind, seed=5)
    expected = [processes.inventory_cost(*policy, demands[policy]).mean() for policy in GRID]
    assert ch27._simulated_surface(3, kind, seed=5).ravel().tolist() == expected
