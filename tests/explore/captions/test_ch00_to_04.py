"""The numbers in the captions of chapters 00 to 04, against theory and plain loops."""

import functools
import itertools
import math
import re

import numpy as np
import pytest
from scipy import stats

from tests.support.captions import caption, each_setting, made, numbers

LCGS = {
    "8789x + 16384 mod 2^16": (8789, 16384, 2**16),
    "69069x + 1 mod 2^32": (69069, 1, 2**32),
    "randu": (65539, 0, 2**31),
    "minstd": (16807, 0, 2**31 - 1),
}


def lcg(a, c, m, seed, count):
    x = seed
    return [x := (a * x + c) % m for _ in range(count)]


def outputs(generator, seed, count):
    if generator == "mt19937":
        return np.random.RandomState(seed).randint(2**32, size=count, dtype=np.uint32).tolist()
    return lcg(*LCGS[generator], seed, count)


def tail_and_period(step, x):
    first_visits = {}
    while x not in first_visits:
        first_visits[x] = len(first_visits)
        x = step(x)
    return first_visits[x], len(first_visits) - first_visits[x]


@each_setting("darts", {"darts": 300_000, "seed": 3})
def test_darts(settings):
    n = settings["darts"]
    hits = (np.hypot(*np.random.default_rng(settings["seed"]).random((n, 2)).T) < 1).sum()
    found = numbers(
        caption("darts", **settings), "# hits in # darts. The error (estimate − π) is #."
    )
    assert found[:2] == [hits, n]
    assert found[2].agrees(4 * hits / n - math.pi)


def terms(law, exponent, shape, seed):
    """Return a distribution of SciPy's, and values of it from the explorer's seed."""
    rng = np.random.default_rng(seed)
    if law == "normal":
        return stats.norm(), rng.standard_normal(shape)
    if law == "exponential":
        return stats.expon(), rng.standard_exponential(shape)
    if law.startswith("rare"):
        return stats.bernoulli(1 / 50), rng.random(shape) < 1 / 50
    distribution = stats.uniform() if law == "uniform" else stats.pareto(exponent - 1)
    return distribution, distribution.ppf(rng.random(shape))


@each_setting(
    "running_mean",
    *({"alpha": alpha} for alpha in (3.5, 3, 2)),
    *({"law": law} for law in ("normal", "exponential", "uniform", "rare event (1 in 50)")),
)
def test_running_mean(settings):
    law, alpha, size, seed = settings.values()
    text = caption("running_mean", **settings)
    distribution, x = terms(law, alpha, (5, size), seed)
    for name, exact in [("mean", distribution.mean()), ("variance", distribution.var())]:
        if np.isfinite(exact):
            assert numbers(text, f"{name} is #")[0] == pytest.approx(exact, rel=0.005)
        else:
            assert f"{name} is infinite" in text
    low, high = numbers(text, "The 5 sample means end between # and #.")
    assert [low, high] == pytest.approx(np.sort(x.mean(axis=1))[[0, -1]], rel=0.005)
    assert low < high
    assert "e+" not in text
    if law == "power law":
        assert numbers(text, "x^-#, so the tail index is α = #.") == [alpha, alpha - 1]


@each_setting("sums", {"terms": 30}, {"law": "power law, α = 2.5", "terms": 1000})
def test_sums(settings):
    law, n, seed = settings.values()
    exponent = float(law.split("= ")[1]) if "=" in law else None
    distribution, x = terms(law, exponent, (4000, n), seed)
    sums = x.sum(axis=1)
    if np.isfinite(distribution.var()):
        z = (sums - n * distribution.mean()) / (n**0.5 * distribution.std())
    else:
        z = (sums - np.median(sums)) / stats.iqr(sums, scale="normal")
    template = "# of the standardised sums exceed 3. A normal distribution gives #"
    found, normal = numbers(caption("sums", **settings), template)
    assert found.agrees((z > 3).mean())
    assert normal.agrees(stats.norm.sf(3))


@each_setting("orbit", {"seed": 3}, {"seed": 17, "steps": 1})
def test_orbit(settings):
    a, c, m, seed, steps = settings.values()
    text, states = caption("orbit", **settings), [seed % m, *lcg(a, c, m, seed, steps)]
    move = f"({a} × {states[-2]} + {c}) mod {m} = {states[-1]}" if steps else f"x = {states[0]}"
    _, period = tail_and_period(lambda x: (a * x + c) % m, seed)
    assert text.startswith(f"Step {steps}: {move}. ")
    assert numbers(text, "the period is #. The maximum is #.") == [period, m]
    assert (f"{seed} mod {m} = {seed % m}." in text) == (seed >= m)


@each_setting("periods", {"m": 32})
def test_periods(settings):
    m, text = settings["m"], caption("periods", **settings)
    pairs = itertools.product(range(m), repeat=2)
    full = [a for a, c in pairs if tail_and_period(lambda x, a=a, c=c: (a * x + c) % m, 0)[1] == m]
    assert numbers(text, "# of the # pairs") == [len(full), m * m]
    assert text.endswith(f" a = {', '.join(map(str, sorted(set(full))))}.")


@each_setting("bit_planes", {"generator": "randu"}, {"generator": "mt19937"})
def test_bit_planes(settings):
    generator, shown, seed = settings.values()
    values, expected = outputs(generator, seed, 8 * shown), []
    width = 32 if generator == "mt19937" else (LCGS[generator][2] - 1).bit_length()
    for bit in range(width):
        digits = [x >> bit & 1 for x in values]
        periods = [p for p in range(1, shown // 2 + 1) if digits[p:] == digits[:-p]]
        expected += [f"bit {bit + 1} ({p})" for p in periods[:1]]
    assert re.findall(r"bit \d+ \(\d+\)", caption("bit_planes", **settings)) == expected


@each_setting("switch_network", *({"bit": bit} for bit in (7, 8, 9, 10)), {"generator": "minstd"})
def test_switch_network(settings):
    generator, bit, seed = settings.values()
    routes = [x >> (bit - 1) & 3 for x in outputs(generator, seed, 10_000)]
    text = caption("switch_network", **settings)
    assert numbers(text, "Bits # and # choose the route") == [bit, bit + 1]
    busiest, again = numbers(text, "takes # of the packets, and # of the packets go")
    assert busiest.agrees(max(map(routes.count, range(4))) / 10_000)
    assert again.agrees(np.mean([a == b for a, b in itertools.pairwise(routes)]))


@each_setting(
    "tortoise_and_hare",
    *({"move": move} for move in (1, 15, 16, 17, 18, 19, 20)),
    *({"c": 12, "move": move} for move in (10, 20, 25, 30, 70)),
)
def test_tortoise_and_hare(settings):
    c, start, move = settings.values()

    def step(x):
        return (x * x + c) % 199

    tortoise, hare, meeting = step(start), step(step(start)), 1
    while tortoise != hare:
        tortoise, hare, meeting = step(tortoise), step(step(hare)), meeting + 1
    tail, period = tail_and_period(step, start)
    if move < meeting:
        words, expected = "The tortoise has taken", [move, 2 * move]
    elif move == meeting:
        words, expected = "They meet after", [meeting, period]
    elif move <= meeting + tail:
        words, expected = "each has taken", [move - meeting - 1]
    else:
        words, expected = "the length of the tail", [tail]
    text = caption("tortoise_and_hare", **settings)
    assert words in text
    assert list(map(int, re.findall(r"\d+", text))) == expected
    assert " 1 steps" not in text


def box_outputs(box, count):
    if box in "AE":
        return [x >> (29 if box == "E" else 0) for x in lcg(1103515245, 12345, 2**31, 11, count)]
    x = 1
    return [x := (x**3 + 7) % 167 for _ in range(count)]


@each_setting("black_box", {"seen": 8}, {"seen": 12}, {"box": "B", "seen": 300})
def test_black_box(settings):
    box, seen = settings.values()
    text, x = caption("black_box", **settings), box_outputs(box, seen + 12)
    if box == "A":
        a, c, m = map(int, numbers(text, "a = #, c = #, m = #."))
        predicted = lcg(a, c, m, x[0], seen + 11)
        assert predicted[: seen - 1] == x[1:seen]
        right = sum(p == q for p, q in zip(predicted[-12:], x[-12:], strict=True))
        assert numbers(text, "Of its # predictions, #") == [12, right]
    else:
        # The modulus of an LCG divides each of these, and is above every output.
        d = np.diff(x[:seen]).tolist()
        multiple = math.gcd(*(d[i] * d[i + 2] - d[i + 1] ** 2 for i in range(seen - 3)))
        assert 0 < multiple <= max(x[:seen])
        assert text.startswith("No LCG fits")


@each_setting("streams", {"runs": 2, "length": 100}, {"runs": 16, "length": 8000})
def test_streams(settings):
    seeding, count, length, seed = settings.values()
    small = functools.partial(lcg, 25173, 13849, 2**16)
    starts = {
        "seeds picked at random": np.random.PCG64(seed).random_raw(count).tolist(),
        "successive outputs as seeds": small(seed, count),
        "split": [seed, *small(seed, count * length)[length - 1 :: length]][:count],
    }[seeding]
    runs = [set(small(start, length)) for start in starts]
    text = caption("streams", **settings)
    counts = numbers(text, "# pair") + numbers(text, "Of the # values, # were already used")
    need = numbers(text, "Together the runs need #")[0]
    pairs = sum(bool(a & b) for a, b in itertools.combinations(runs, 2))
    assert counts == [pairs, count * length, count * length - len(set.union(*runs))]
    assert need.agrees(count * length / 2**16)
    assert need > 0


def shortest_normal(a, m, dim, reach):
    """Try every vector whose later entries are within ``reach``. The first entry then follows."""
    later = np.indices([2 * reach + 1] * (dim - 1)).reshape(dim - 1, -1).T - reach
    later = later[later.any(axis=1)]
    first = (m // 2 - later @ [pow(a, k, m) for k in range(1, dim)]) % m - m // 2
    vectors = np.column_stack([first, later])
    return vectors[(vectors.astype(float) ** 2).sum(axis=1).argmin()]


def check_points(text, a, c, m, zoom, dim, most):
    if zoom == 1:
        assert numbers(text, "# different points") == [len(set(lcg(a, c, m, 1, most)))]
        return
    found = numbers(text, "# of the lattice's points")[0]
    magnified = numbers(text, "every coordinate is below 1/#")[0]
    assert magnified == zoom
    if m / zoom < 2e6:
        x = np.arange(-(-m // zoom))
        for _ in range(dim - 1):
            x = (a * x + c) % m
            x = x[x * zoom < m]
        assert found == min(most, len(x))
    else:  # too many to list; a lattice's count is at least as regular as a Poisson count
        assert abs(found - min(most, m / zoom**dim)) < 4 * (m / zoom**dim) ** 0.5


@each_setting("lines", {"a": 341, "m": 1021}, {"zoom": 2})
def test_lines(settings):
    a, c, m, zoom = settings.values()
    text, normal = (
        caption("lines", **settings),
        shortest_normal(a, m, 2, 50_000 if m > 2000 else 40),
    )
    check_points(text, a, c, m, zoom, 2, 2000)
    h0, h1, spacing, count = numbers(text, "normal (#, #) and spacing #, and # of them")
    assert (h0 + a * h1) % m == 0
    assert h0**2 + h1**2 == normal @ normal
    assert spacing.agrees(1 / math.hypot(*normal))
    assert count == len(range(int(min(h0, 0) + min(h1, 0)) + 1, int(max(h0, 0) + max(h1, 0))))
    if "visits" in text:
        assert numbers(text, "visits #")[0].agrees(len(set(lcg(a, c, m, 1, m))) / m)


@each_setting("cube")
def test_cube(settings):
    a, c, m, points, zoom = settings.values()
    text = made("cube", **settings).message
    if zoom == 10**6:  # each output below 2**31 / 10**6 is followed by one that is far larger
        assert "no point of the lattice" in text
        return
    check_points(text, a, c, m, zoom, 3, points)
    if m == 2**64:  # Knuth's ν² for this multiplier is 6,398,304,806,574 in three dimensions
        nu = math.sqrt(6_398_304_806_574)
        assert nu <= numbers(text, "cut by # planes")[0] <= 3**0.5 * nu
    elif zoom > 1:
        assert numbers(text, "cut by # planes") == [abs(shortest_normal(a, m, 3, 700)).sum() - 1]


@functools.cache
def worst_merit(a, m, max_dim):
    """Search up to Hermite's bound, which is the longest that a shortest normal can be."""
    hermite = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3, 7: 64, 8: 256}[max_dim]
    bound = (hermite**0.5 * m) ** (1 / max_dim)
    merit = np.linalg.norm(shortest_normal(a, m, max_dim, int(bound))) / bound
    return merit if max_dim == 2 else min(merit, worst_merit(a, m, max_dim - 1))


@each_setting("merit", {"a": 31, "max_dim": 3}, {"a": 3}, {"m": 251, "max_dim": 4})
def test_merit(settings):
    m, a, max_dim = settings.values()
    text = caption("merit", **settings)
    *period, merit = numbers(text, "a = # has period # and worst merit #.")
    assert period == [a, len(set(lcg(a, 0, m, 1, m)))]
    assert merit.agrees(worst_merit(a, m, max_dim))
    roots = [
        b
        for b in range(2, m)
        if all(pow(b, (m - 1) // p, m) > 1 for p in (2, 3, 5, 17) if (m - 1) % p == 0)
    ]
    *counts, best, top = numbers(text, "the # multipliers with period #, the best is #, with #.")
    assert counts == [len(roots), m - 1]
    assert best in roots
    assert top.agrees(worst_merit(int(best), m, max_dim))
    for dim in range(2, max_dim + 1):  # drop each multiplier as soon as it falls behind
        roots = [b for b in roots if worst_merit(b, m, dim) > top + top.rounding]
    assert not roots
