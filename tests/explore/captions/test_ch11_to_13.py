"""The numbers in the captions of chapters 11 to 13, against theory, SciPy and plain loops."""

import math

import numpy as np
import pytest
from scipy import integrate, linalg, special, stats

from tests.support.captions import caption, each_setting, numbers

LCGS = {
    "minstd": (16807, 0, 2**31 - 1),
    "randu16": (259, 0, 2**15),
    "131x mod 2^35": (131, 0, 2**35),
}


def check(text, template, *values):
    for shown, value in zip(numbers(text, template), values, strict=True):
        assert shown.agrees(value), (text, value)
        assert (shown == 0) == (abs(value) < 1e-300), (text, value)


def lcg(a, c, m, seed, count):
    """Return uniforms, without the first ten."""
    x = seed
    return np.array([x := (a * x + c) % m for _ in range(count + 10)])[10:] / m


def normals(method, u):
    if method == "twelve uniforms":
        return u.reshape(-1, 12).sum(axis=1) - 6
    if method == "inversion":
        return stats.norm.ppf(u.clip(2**-54))  # a uniform of 0 is treated as 2**-54
    if method == "box-muller":
        points = np.sqrt(-2 * np.log(u[::2].clip(2**-54))) * np.exp(2j * math.pi * u[1::2])
    else:
        points = 2 * u[::2] - 1 + 1j * (2 * u[1::2] - 1)
        points = points[(abs(points) > 0) & (abs(points) < 1)]
        points *= np.sqrt(-4 * np.log(abs(points))) / abs(points)
    return points.view(float)


@each_setting("spirals", {"a": 131, "c": 0, "m": 2**35, "method": "inversion"})
def test_spirals(settings):
    a, c, m, method, pairs = settings.values()
    x, y = normals(method, lcg(a, c, m, 1, 4 * pairs)).reshape(-1, 2)[:pairs].T
    template = "from # to #, and the second from # to #. Their standard deviations are # and #."
    check(
        caption("spirals", **settings), template, min(x), max(x), min(y), max(y), x.std(), y.std()
    )


@each_setting(
    "trapezoid",
    {"base": 2.2, "top": 0},
    {"base": 2.11, "top": 0.29},
    {"base": 2.12, "top": 0.29},
)
def test_trapezoid(settings):
    base, top = settings.values()
    x, text = np.linspace(0, base, 200_001), caption("trapezoid", **settings)
    roof = stats.norm.pdf(top) * np.minimum(1, (base - x) / (base - top))
    if (roof - stats.norm.pdf(x)).max() > 1e-12:
        assert "rises above" in text
        return
    inside, rest = (2 * integrate.trapezoid(y, x) for y in (roof, stats.norm.pdf(x) - roof))
    check(
        text, "is #. The tails have #, and the rest has #.", inside, math.erfc(base / 2**0.5), rest
    )


@each_setting(
    "normal_tails",
    {"method": "polar"},
    {"method": "inversion", "generator": "131x mod 2^35"},
    *({"method": "inversion", "generator": "randu16", "size": 10**6, "seed": s} for s in (1, 2)),
)
def test_normal_tails(settings):
    method, generator, size, seed = settings.values()
    count = size * {"twelve uniforms": 12, "polar": 2}.get(method, 1)
    if generator == "pcg64":
        u = np.random.default_rng(seed).random(count + 10)[10:]
    else:
        u = lcg(*LCGS[generator], seed, count)
    z = normals(method, u)[:size]
    template = "is #, and a normal sample has # on average. The values range from # to #."
    expected = [(abs(z) > 4).sum(), size * math.erfc(4 / 2**0.5), z.min(), z.max()]
    check(caption("normal_tails", **settings), template, *expected)


def wilson(successes, trials):
    return np.array(stats.binomtest(int(successes), trials).proportion_ci(method="wilson"))


@each_setting("hit_or_miss", {"darts": 30, "dim": 14})
def test_hit_or_miss(settings):
    darts, dim, seed = settings.values()
    points = np.random.default_rng(seed).uniform(-1, 1, (darts, dim))
    hits, text = (np.linalg.norm(points, axis=1) < 1).sum(), caption("hit_or_miss", **settings)
    check(text, "# of # darts", hits, darts)
    check(text, "The exact volume is #.", math.pi ** (dim / 2) / math.gamma(dim / 2 + 1))
    assert numbers(text, "for the volume is # to #.") == pytest.approx(
        2**dim * wilson(hits, darts), rel=0.005
    )
    assert "e+" not in text


def grid(rows, columns):
    across = [(i, i + 1) for i in range(rows * columns) if (i + 1) % columns]
    return across + [(i, i + columns) for i in range((rows - 1) * columns)]


def connected(links, working):
    """Tell, for each column of link states, whether node 0 reaches the last node."""
    reached = np.zeros((np.max(links) + 1, working.shape[1]), bool)
    reached[0], before = True, 0
    while reached.sum() > before:
        before = reached.sum()
        for (a, b), up in zip(links, working, strict=True):
            reached[[a, b]] |= up & (reached[a] | reached[b])
    return reached[-1]


@each_setting(
    "failing_links",
    {"q": 0.72},
    *({"network": name, "q": 0.95} for name in ("chain (5 links)", "ring (8 links)")),
    *({"network": "grid (17 links)", "q": q} for q in (0.1, 0.7)),
    *({"network": "grid (60 links)", "q": q} for q in (0.4, 0.75)),
)
def test_failing_links(settings):
    network, q, trials, seed = settings.values()
    text, size = caption("failing_links", **settings), int(numbers(network, "(# links)")[0])
    failed = (np.random.default_rng(seed).random(size) >= q).sum()
    check(text, "trial 1, # of # links", failed, size)
    error = 0
    if size == 60:
        exact = connected(grid(6, 6), np.random.default_rng(0).random((60, 40_000)) < q).mean()
        error = exact * (1 - exact) / 40_000
    elif size == 17:
        states = np.arange(2**17) >> np.arange(17)[:, None] & 1
        up = states.sum(axis=0)[connected(grid(3, 4), states == 1)]
        exact = (q**up * (1 - q) ** (17 - up)).sum()
    else:
        bridge = 2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5
        exact = {"bridge": bridge, "chain": q**5, "ring": 1 - (1 - q**4) ** 2}[network.split()[0]]
    if size < 60:
        check(text, "The exact value is #.", exact)
    assert numbers(text, "From # trials") == [trials]
    check_interval(text, "reliability is # to #.", trials, exact, error)


def check_interval(text, template, trials, exact, variance_of_exact=0):
    """It must be Wilson's interval, for a count within four standard errors of its mean."""
    reach = 4 * trials * math.sqrt(exact * (1 - exact) / trials + variance_of_exact)
    low, high = numbers(text, template)
    # The middle of Wilson's interval is (count + z²/2) / (trials + z²).
    nearest = round((low + high) / 2 * (trials + 1.96**2) - 1.96**2 / 2)
    counts = [k for k in range(nearest - 6, nearest + 7) if 0 <= k <= trials]
    fitting = [k for k in counts if all(map(type(low).agrees, (low, high), wilson(k, trials)))]
    assert any(abs(k - trials * exact) <= reach for k in fitting), (text, exact)


def through(thickness, absorption, flights, layers):
    """Follow the probability of each layer of the wall. A flight of mean 1/2 has any direction."""
    edges = np.linspace(0, 2 * thickness, layers + 1)
    farther = special.expn(2, edges + edges[1] / 2) / 2
    # Entry (i, j) is the chance that a flight from the middle of layer i ends beyond edge j.
    beyond = linalg.toeplitz(1 - farther[:-1], np.append(0, farther[:-1]))
    moves, inside = -np.diff(beyond), -np.diff(special.expn(2, edges)) / 2
    total = special.expn(2, edges[-1]) / 2
    for _ in range(flights - 1):
        total += (1 - absorption) * inside @ beyond[:, -1]
        inside = (1 - absorption) * inside @ moves
    return total


@each_setting(
    "particles",
    {"thickness": 1, "flights": 100},
    {"absorption": 0, "flights": 300},
    {"thickness": 6, "absorption": 0.5, "flights": 3},
)
def test_particles(settings):
    *wall, _ = settings.values()
    a, b, c = (through(*wall, layers) for layers in (200, 400, 800))
    exact = c - (c - b) ** 2 / (c - 2 * b + a)  # Aitken's extrapolation, to infinitely thin layers
    text = caption("particles", **settings)
    check(text, "The exact value is #.", exact)
    check_interval(text, "through is # to #.", 20_000, exact)


@each_setting("importance", {"shift": 10}, {"shift": 2.5}, {"shift": 0, "threshold": 2})
def test_importance(settings):
    shift, threshold, seed = settings.values()
    z = shift + stats.norm.ppf(np.random.default_rng(seed).random(2000))
    weights, exact = (z > threshold) * np.exp(shift**2 / 2 - shift * z), stats.norm.sf(threshold)
    text, mean = caption("importance", **settings), weights.mean()
    check(text, "# of # draws", (z > threshold).sum(), 2000)
    check(text, "above #. The estimate is #", threshold, mean)
    check(text, "the true value is #.", exact)
    if mean == 0:
        assert "±" not in text
        return
    check(text, "± #,", stats.t.ppf(0.975, 1999) * stats.sem(weights))
    x = np.linspace(threshold, threshold + 6, 60_001)
    square = integrate.trapezoid(stats.norm.pdf(x) ** 2 / stats.norm.pdf(x, shift), x)
    gains = [mean * (1 - mean) / weights.var(ddof=1), exact * (1 - exact) / (square - exact**2)]
    found = numbers(text, "measured gain is #, and the exact gain is #.")
    assert found == [float(f"{gain:.2g}") for gain in gains]


@each_setting(
    "arrivals",
    {"streams": 10, "gaps": "nearly regular", "window": 10},
    *({"streams": streams, "gaps": "bursty"} for streams in (1, 100)),
)
def test_arrivals(settings):
    streams, gaps, window, seed = settings.values()
    distribution = {
        "exponential": stats.expon(),
        "nearly regular": stats.uniform(0.8, 0.4),
        "bursty": stats.weibull_min(0.6, scale=0.6646),
    }[gaps]
    assert distribution.mean() == pytest.approx(1, rel=1e-4)
    u = np.random.default_rng(seed).random((streams, int(2600 * window / streams) + 200))
    windows = (distribution.ppf(u).cumsum(axis=1) - 100) * streams // window
    assert (windows[:, -1] >= 2000).all(), "a stream has run out of arrivals"
    counts = np.bincount(windows[windows >= 0].astype(int))[:2000]
    check(caption("arrivals", **settings), "mean # and variance #.", counts.mean(), counts.var())


@each_setting("ruin", {"fortune": 1}, {"fortune": 39, "p": 0.6}, {"fortune": 1, "p": 0.4})
def test_ruin(settings):
    fortune, p, _ = settings.values()
    # Entry (i, j) is the mean number of visits to fortune j + 1, from fortune i + 1.
    visits = np.linalg.inv(np.eye(39) - p * np.eye(39, k=1) - (1 - p) * np.eye(39, k=-1))
    chance, lengths = visits[fortune - 1, 0] * (1 - p), visits.sum(axis=1)
    mean = lengths[fortune - 1]
    variance = 2 * (visits @ lengths)[fortune - 1] - mean - mean**2
    text = caption("ruin", **settings)
    check(text, "exact probability is #.", chance)
    assert numbers(text, "exact probability is #.")[0] < 1
    check(text, "exact mean is #.", mean)
    ruins, games = numbers(text, "# of # games")
    assert games == 200
    assert stats.binomtest(int(ruins), 200, chance).pvalue > 2 * stats.norm.sf(4)
    assert numbers(text, "The games last # bets")[0].agrees(mean, 4 * math.sqrt(variance / 200))


@each_setting("slotted_buffer", {"size": 16}, {"size": 40, "load": 0.5}, {"size": 2, "burst": 10})
def test_slotted_buffer(settings):
    size, load, burst, seed = settings.values()
    bursts = np.random.default_rng(seed).random(20_000) >= 1 - load / burst
    held = lost = 0
    for arriving in (burst * bursts).tolist():
        held = max(held - 1, 0) + arriving
        lost, held = lost + max(held - size, 0), min(held, size)
    moves, staying = np.zeros((size + 1, size + 1)), (np.arange(size + 1) - 1).clip(0)
    for held, left in enumerate(staying):
        moves[held, left] += 1 - load / burst
        moves[held, min(left + burst, size)] += load / burst
    exact = np.linalg.matrix_power(moves, 2**20)[0] @ (staying + burst - size).clip(0) / burst
    template = (
        "In # slots, the buffer loses # of # packets, a fraction of #. The exact fraction is #."
    )
    total = burst * bursts.sum()
    check(caption("slotted_buffer", **settings), template, 20_000, lost, total, lost / total, exact)


@each_setting(
    "epidemic",
    {"dt": 50},
    *({"dt": 1, "until": 400, "contagion": contagion} for contagion in (1, 1.25, 2)),
)
def test_epidemic(settings):
    dt, contagion, until = settings.values()
    per_thousand = [3, 4, 5, 6, 7, 10.5, 15.5, 24, 35, 60.5, 98]

    def slope(_, people):
        healthy, infected = people
        risk = contagion * np.interp(10 * infected / sum(people), range(11), per_thousand) / 1000
        return np.array([(0.01 - 0.005 - risk) * healthy, risk * healthy - 0.0299 * infected])

    euler = np.array([1000.0, 1000.0])
    for _ in range(round(until / dt)):
        euler += dt * slope(None, euler)
    limit = integrate.solve_ivp(slope, (0, until), [1000, 1000], rtol=1e-9, atol=1e-30).y[:, -1]
    template = (
        "At time # there are # healthy and # infected people. As dt shrinks, these numbers tend to "
        "# and #."
    )
    check(caption("epidemic", **settings), template, until, *euler, *limit)
