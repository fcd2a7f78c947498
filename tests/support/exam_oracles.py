"""A second solution of every question in the bank, by another route than the question's own file.

An oracle gets the numbers as the paper prints them, and the paper's code. It returns every value
that the key prints. It also asserts the claims that the key makes in words.
"""

import itertools
import math
import re
from collections import Counter

import numpy as np
from scipy import integrate, optimize, stats

from coursekit import generators, lattice, queues, variates

ORACLES = {}


def oracle(function):
    ORACLES[function.__name__] = function
    return function


def run(code, *changes, **names):
    """Run a paper's code, after any changes. Return its variables, and `printed`."""
    for old, new in changes:
        assert old in code
        code = code.replace(old, new)
    printed = []
    names = {"np": np, "print": printed.append, "printed": printed} | names
    exec(code, names)
    return names


class Scripted:
    """A generator that returns the given uniforms."""

    def __init__(self, *uniforms):
        self.random = iter(uniforms).__next__


def area(f, low, high, **options):
    return integrate.quad(f, low, high, **options)[0]


def row(table, index):
    return table[index][1:]


def lcg_states(a, c, m, seed, count):
    return [int(x) for x in generators.LCG(a, c, m, seed=seed).raw(count)]


def period(a, c, m, seed):
    seen = {}
    while seed not in seen:
        seen[seed] = len(seen)
        seed = (a * seed + c) % m
    return len(seen) - seen[seed]


def stationary(matrix):
    values, vectors = np.linalg.eig(np.transpose(matrix))
    vector = vectors[:, np.argmin(abs(values - 1))].real
    return vector / vector.sum()


def mm1_distribution(load):
    weights = load ** np.arange(2000)
    return weights / weights.sum()


def mm1_mean(load):
    return mm1_distribution(load) @ np.arange(2000)


def student(values, level):
    """Return the mean, s, the standard error, the table's quantile and the half-width."""
    t = round(stats.t.interval(level, len(values) - 1)[1], 3)
    return np.mean(values), stats.tstd(values), stats.sem(values), t, t * stats.sem(values)


@oracle
def area_by_darts(p):
    one_dart = stats.bernoulli(p.hits / p.darts)
    assert math.isclose(p.error, p.side**2 * one_dart.std() / p.darts**0.5, rel_tol=0.05)
    return {
        "square": p.side * p.side,
        "area": p.side**2 * one_dart.mean(),
        "factor": p.error / p.wanted,
        "needed": p.darts * p.error**2 / p.wanted**2,
    }


@oracle
def seed_in_a_loop(p):
    change = ("np.random.default_rng(SEED)", "Scripted(*uniforms)")
    [printed] = run(p.code, change, Scripted=Scripted, uniforms=p.uniforms)["printed"]
    first, second, *_ = p.uniforms
    outcome = {1: "a failure", 0: "no failure"}[printed]
    exact = p.p + p.q - p.p * p.q
    return {
        "exact": exact,
        "first": first,
        "second": second,
        "outcome": outcome,
        "printed": printed,
    }


@oracle
def interval_for_a_mean(p):
    z = stats.zscore(np.arange(p.n))
    sample = p.total / p.n + z * math.sqrt(p.squares / p.n)
    mean, s, error, *_ = student(sample, 0.95)
    needed = np.searchsorted(-1.96 * s / np.sqrt(np.arange(1, 10**5)), -p.wanted - 1e-12) + 1
    ends = {"low": mean - 1.96 * error, "high": mean + 1.96 * error}
    return {"mean": mean, "s": s, "error": error, "needed": needed} | ends


@oracle
def heavy_tails(p):
    alphas = row(p.table, 1)
    finite = [np.isfinite(stats.pareto.stats(alpha, moments="mv")).sum() for alpha in alphas]
    kinds = {name: "ABC"[finite.index(n)] for n, name in enumerate(["bad", "middle", "good"])}
    return kinds | {"first": alphas[0], "count": round(1e6 * stats.pareto.sf(p.x, alphas[0]))}


@oracle
def lcg_period(p):
    states = lcg_states(p.a, p.c, p.m, p.seed, 8)
    assert period(p.a, p.c, p.m, p.seed) == 8
    assert (p.c % 2, p.a % 4, period(1, p.c, p.m, 0)) == (1, 3, p.m)
    repaired = next(a for a in itertools.count(p.a + 1) if period(a, p.c, p.m, 0) == p.m)
    uniforms = generators.LCG(p.a, p.c, p.m, seed=p.seed).random(2)
    return {"states": states, "uniforms": uniforms, "a_less_1": p.a - 1, "repaired": repaired}


@oracle
def low_bits(p):
    servers = []
    run(p.code, requests=range(8), send=lambda _, server: servers.append(server))
    assert servers[:4] == servers[4:]
    assert (sorted(servers[:4]), p.a % 4) == ([0, 1, 2, 3], 1)
    return {"servers": servers[:6], "step": (servers[1] - servers[0]) % 4, "start": servers[3]}


@oracle
def multiplicative_period(p):
    assert {period(p.a, 0, p.m, seed) for seed in range(1, p.m)} == {6}
    longest = max(period(a, 0, p.m, 1) for a in range(1, p.m))
    return {"states": lcg_states(p.a, 0, p.m, p.seed, 6), "longest": longest}


@oracle
def predict_an_lcg(p):
    pairs = itertools.product(range(p.m), repeat=2)
    [(a, c)] = (x for x in pairs if (np.dot([[p.x0, 1], [p.x1, 1]], x) % p.m == (p.x1, p.x2)).all())
    [inverse] = (b for b in range(p.m) if b * (p.x1 - p.x0) % p.m == 1)
    multiple = next(x for x in itertools.count((p.x2 - p.x1) % p.m, p.m) if x % (p.x1 - p.x0) == 0)
    found = {"a": a, "c": c, "x3": lcg_states(a, c, p.m, p.x0, 3)[2], "inverse": inverse}
    return found | {"d0": p.x1 - p.x0, "d1": (p.x2 - p.x1) % p.m, "multiple": multiple}


@oracle
def jump_ahead(p):
    powers, states = (lcg_states(p.a, 0, p.m, seed, p.length) for seed in (1, p.seed))
    assert period(p.a, 0, p.m, p.seed) == p.period > 2 * p.length
    return {
        "powers": [powers[n - 1] for n in (2, 4, 8, 16)],
        "rest": p.length - 16,
        "jump": powers[-1],
        "second": states[-1],
        "shared": len(set(states) & set(lcg_states(p.a, 0, p.m, states[0], p.length))),
    }


@oracle
def two_step_generator(p):
    matrix = np.array([[0, 1], [p.a2, p.a1]])
    x = [(np.linalg.matrix_power(matrix, n) @ [p.x0, p.x1])[0] % p.m for n in range(7)]
    [other] = (after for before, after in itertools.pairwise(x[1:]) if before == p.x0)
    assert other != p.x1
    [before] = (y for y in range(p.m) if (matrix @ [y, p.x0])[1] % p.m == p.x1)
    non_zero = sum(map(any, itertools.product(range(p.m), repeat=2)))
    return {"values": x[2:], "before": before, "longest": non_zero}


@oracle
def randu_planes(p):
    a, m = 2**p.k + p.d, 2**p.bits
    [(h1, h0)] = ((h1, h0) for h1 in range(1, 40) if (h0 := (h1 * a - a * a) % m) < 500)
    x = np.array(lcg_states(a, 0, m, 1, 50), dtype=object)
    assert not any((x[2:] - h1 * x[1:-1] + h0 * x[:-2]) % m)
    corners = [np.dot([h0, -h1, 1], corner) for corner in itertools.product([0, 1], repeat=3)]
    length = np.linalg.norm([h0, h1, 1])
    planes = len(range(min(corners) + 1, max(corners)))
    found = {"p": h1, "q": h0, "top": max(corners), "planes": planes}
    return found | {"norm": length**2, "gap": 1 / length, "double": math.log2((a - p.d) ** 2)}


@oracle
def lattice_lines(p):
    vectors = dict(zip("ABC", np.transpose([row(p.table, 1), row(p.table, 2)]), strict=True))
    points = p.axes.lines[0].get_xydata()
    assert len(points) == p.m - 1
    normals = [x for x, h in vectors.items() if np.allclose(points @ h, np.round(points @ h))]
    gaps = [1 / np.linalg.norm(vectors[x]) for x in normals]
    assert len(normals) == 2
    assert max(gaps) > 1.3 * min(gaps)
    assert math.isclose(max(gaps), lattice.planes(generators.LCG(p.a, 0, p.m, seed=1), 2).spacing)
    worst = normals[np.argmax(gaps)]
    remainders = [h @ [1, p.a] % p.m for h in vectors.values()]
    slope = -np.divide(*vectors[worst])
    return {
        "normals": normals,
        "gaps": gaps,
        "worst": worst,
        "remainders": remainders,
        "slope": slope,
    }


def chi_square_steps(counts):
    squares = [(count - np.mean(counts)) ** 2 for count in counts]
    statistic = stats.chisquare(counts).statistic
    return {"expected": np.mean(counts), "squares": squares, "statistic": statistic}


@oracle
def chi_square_by_hand(p):
    counts = row(p.table, 1)
    assert sum(counts) == p.n
    assert stats.chi2.cdf(p.tiny, 4) < 0.01
    decision = "rejected" if stats.chisquare(counts).pvalue < 0.05 else "not rejected"
    return chi_square_steps(counts) | {"decision": decision}


@oracle
def chi_square_mistakes(p):
    faulty = run(p.code, chi2=stats.chi2)
    assert faulty["printed"] == ["not rejected"]
    assert stats.chisquare(p.counts).pvalue < 0.05
    return chi_square_steps(p.counts) | {"faulty": faulty["d"], "n": sum(p.counts)}


@oracle
def small_expected_counts(p):
    expected, counts = p.n * np.array(row(p.table, 1)), np.array(row(p.table, 2))
    assert counts.min() >= 0
    assert abs(stats.chisquare(counts, expected).statistic - p.reported) < 0.0501
    assert p.reported > 9.488
    # The colleague's rejection really is wrong: the true p-value is above 5%.
    samples = np.random.default_rng(1).multinomial(p.n, expected / p.n, size=20_000)
    assert np.mean(stats.chisquare(samples, expected, axis=1).statistic >= p.reported) > 0.05
    assert 0.075 < stats.binom.sf(0, p.n, expected[4] / p.n) < 0.087
    assert list(expected < 5) == [False] * 4 + [True]
    pooled = np.add.reduceat([counts, expected], [0, 1, 2, 3], axis=1)
    test = stats.chisquare(*pooled)
    assert test.pvalue > 0.1
    return {
        "expected": expected,
        "contribution": counts[4] ** 2 / expected[4] - 2 * counts[4] + expected[4],
        "pooled_count": pooled[0, 3],
        "pooled_expected": pooled[1, 3],
        "terms": pooled[1] * (pooled[0] / pooled[1] - 1) ** 2,
        "statistic": test.statistic,
    }


@oracle
def many_tests(p):
    probability = stats.beta.cdf(p.smallest, 1, p.tests)
    assert probability > 0.2
    return {"probability": probability, "expected": stats.binom.mean(p.tests, 0.05)}


@oracle
def monobit_and_runs(p):
    bits = p.bits.replace(" ", "")
    ones, runs = bits.count("1"), len(re.findall("0+|1+", bits))
    pi, s = ones / len(bits), sum(1 if bit == "1" else -1 for bit in bits)
    z = [round(abs(s) / 6, 2), round((runs - 72 * pi * (1 - pi)) / (12 * pi * (1 - pi)), 2)]
    # The table's rounding to four decimals is doubled in a two-sided p-value.
    p_values = [2 * round(math.erfc(abs(each) / 2**0.5) / 2, 4) for each in z]
    assert 0 < p_values[1] < 0.01 < p_values[0]
    assert abs(z[1]) < 3.3
    found = {"ones": ones, "excess": abs(s), "runs": runs, "expected": 72 * pi * (1 - pi)}
    found |= {"z_monobit": z[0], "z_runs": z[1], "p_monobit": p_values[0], "p_runs": p_values[1]}
    return found | {"defect": "often" if runs > 18 else "seldom"}


@oracle
def bits_per_output(p):
    # A value and its complement have as many ones as zeros, so this run gives the expected sum.
    values = itertools.cycle([5, p.largest - 5])
    result = run(p.code, draw=values.__next__)
    assert (result["s"], result["printed"]) == (-p.count, ["fails"])
    assert result["z"] > 2.576 + 3
    return {"needed": p.largest.bit_length(), "total": len(result["bits"]), "z": result["z"]}


@oracle
def invert_a_cdf(p):
    total = area(lambda x: (x - p.low) ** p.power, p.low, p.high)
    law = stats.powerlaw(p.power + 1, p.low, p.high - p.low)
    assert math.isclose(law.pdf(p.low + 1), 1 / total)
    found = {"constant": 1 / total, "draws": law.ppf(p.uniforms), "k": p.power + 1}
    return found | {"width": p.high - p.low, "scale": total * (p.power + 1)}


@oracle
def table_search(p):
    weights = dict(zip(row(p.table, 0), row(p.table, 1), strict=True))

    def cost(order):  # A comparison is made whenever the search gets that far.
        return sum(sum(weights[x] for x in order[start:]) for start in range(4))

    order = sorted(weights, key=weights.get, reverse=True)
    best = min(map(cost, itertools.permutations(weights)))
    assert math.isclose(cost(order), best)
    law = stats.rv_discrete(values=(range(5), list(weights.values())))
    types = ["ABCDE"[int(k)] for k in law.ppf(p.uniforms)]
    return {
        "sums": law.cdf(range(5)),
        "types": types,
        "cost": cost("ABCDE"),
        "order": order,
        "best": best,
    }


@oracle
def exponential_sampler(p):
    bound = run(p.code)["lifetime"](Scripted(1))
    scale = 1 / p.rate
    draw, fraction = stats.expon.ppf(p.u, scale=scale), stats.expon.sf(bound, scale=scale)
    mirrored = stats.expon.isf(p.u, scale=scale)
    return {"bound": bound, "mirrored": mirrored, "draw": draw, "fraction": fraction}


@oracle
def cdf_in_a_plot(p):
    rising, jump, rest = (line.get_xydata() for line in p.axes.lines[:3])
    x, height = np.vstack([rising, rest]).T
    assert np.allclose([x, 10 * height], np.round([x, 10 * height]))
    assert rest[0, 1] == rest[1, 1]
    assert jump[0, 1] < p.uniforms[1] < jump[1, 1]
    flat = {"flat_from": rest[0, 0], "flat_to": rest[1, 0]}
    found = {"jump_at": jump[0, 0], "jump": np.ptp(jump[:, 1])}
    return flat | found | {"draws": np.interp(p.uniforms, height, x)}


@oracle
def rejection_cost(p):
    def f(x):
        return p.constant * x**p.k * (1 - x)

    assert math.isclose(area(f, 0, 1), 1)
    peak = optimize.minimize_scalar(lambda x: -f(x), bounds=(0, 1), options={"xatol": 1e-10})
    c, trial = -peak.fun, p.uniform_cost + p.uniform_cost + p.f_cost
    return {
        "k_plus_1": p.k / peak.x,
        "c": c,
        "height": c * p.v,
        "density": stats.beta.pdf(p.x, p.k + 1, 2),
        "decision": "accepted" if p.v < f(p.x) / c else "rejected",
        "accepted": area(lambda x: f(x) / c, 0, 1),
        "trial_cost": trial,
        "cost": trial * stats.geom.mean(1 / c),
    }


@oracle
def box_height(p):
    def accepted(x):
        return min(x / p.divisor, p.height)

    assert math.isclose(area(lambda x: x / p.divisor, 0, p.end), 1)
    corner, peak = p.height * p.divisor, p.axes.lines[0].get_ydata().max()
    assert corner < p.cut
    assert run(p.code)["draw"](Scripted(0.7, 0.999)) == 0.7 * p.end
    whole, right = area(accepted, 0, p.end, points=[corner]), area(accepted, p.cut, p.end)
    found = {"peak": peak, "corner": corner, "area": whole, "rectangle": right}
    return found | {"right": stats.triang.sf(p.cut, 1, scale=p.end), "wrong": right / whole}


@oracle
def die_from_coins(p):
    k = math.ceil(math.log2(p.n))
    trials, counts = stats.geom(p.n / 2**k), Counter(x % p.n for x in range(2**k))
    favoured = max(person for person, count in counts.items() if count == 2)
    assert set(counts.values()) == {1, 2}
    found = {"k": k, "outcomes": 2**k, "favoured": favoured}
    return found | {"tosses": k * trials.mean(), "slow": trials.sf(2)}


def pieces_of(outcome, thresholds, aliases):
    columns = enumerate(zip(thresholds, aliases, strict=True))
    return [thresholds[outcome], *(1 - f for i, (f, alias) in columns if alias == outcome != i)]


@oracle
def alias_table(p):
    wanted = row(p.table, 1)
    heights, steps = 5 * np.array(wanted), []
    ours = variates.Alias(wanted, method="walker")
    aliases = [int(alias) for alias in ours.aliases]
    thresholds = [1 if alias == i else ours.thresholds[i] for i, alias in enumerate(aliases)]
    now = np.ma.array(heights, copy=True)
    for _ in range(4):
        short, tall = now.argmin(), now.argmax()
        assert np.diff(np.sort(now.compressed())).min() > 0.05
        now[tall] += now[short] - 1
        steps.append([short, now[short], tall, now[tall]])
        now[short] = np.ma.masked
    pieces, is_below = pieces_of(p.tallest, thresholds, aliases), p.u < thresholds[p.column]
    assert math.isclose(sum(pieces) / 5, wanted[p.tallest])
    return {
        "heights": heights,
        "steps": [[...] * 4, *steps],
        "result": [[..., *range(5)], [..., *thresholds], [..., *aliases]],
        "side": "below" if is_below else "above",
        "drawn": p.column if is_below else aliases[p.column],
        "pieces": pieces,
        "probability": wanted[p.tallest],
    }


@oracle
def alias_read_back(p):
    thresholds, aliases = row(p.table, 1), row(p.table, 2)

    def probabilities(aliases):
        heights = (np.arange(100) + 0.5) / 100
        draws = [i if u < thresholds[i] else aliases[i] for i in range(4) for u in heights]
        return np.bincount(draws, minlength=4) / 400

    [(column, right)] = (
        (i, alias)
        for i, alias in itertools.product(range(4), repeat=2)
        if np.allclose(probabilities([*aliases[:i], alias, *aliases[i + 1 :]]), p.wanted)
    )
    actual, wrong = probabilities(aliases), aliases[column]
    moved = actual[wrong] - p.wanted[wrong]
    return {"actual": actual, "column": column, "right": right, "wrong": wrong, "moved": moved}


@oracle
def poisson_table(p):
    pmf, cdf = stats.poisson.pmf(range(5), p.mean), stats.poisson.cdf(range(5), p.mean)
    assert (stats.poisson.ppf(p.u2, p.mean), math.exp(-p.large)) == (4, 0)
    assert np.abs(np.subtract.outer(cdf, [p.u1, p.u2])).min() > 0.002
    values = {"probabilities": pmf[:4], "cdf": cdf[:4], "misses": 1 - cdf[3], "p4": pmf[4]}
    values |= {"f4": cdf[4], "draw": stats.poisson.ppf(p.u1, p.mean)}
    return {name: np.round(value, 4) for name, value in values.items()}


@oracle
def guide_table(p):
    def search(u, start):
        return next((k, n) for n, k in enumerate(range(start, 8), 1) if row(p.table, 1)[k] > u)

    guide = [search(left, 0)[0] for left in (0, 0.2, 0.4, 0.6, 0.8)]
    start = guide[math.floor(5 * p.u)]
    (outcome, guided), (_, plain) = search(p.u, start), search(p.u, 0)
    return {"guide": guide, "start": start, "outcome": outcome, "guided": guided, "plain": plain}


@oracle
def poisson_loop(p):
    totals = [math.exp(-p.mean)]
    watched = ("total += p", "total += p; totals.append(total)")
    assert run(p.code, watched, totals=totals)["poisson"](p.u) == 2
    assert run(p.code, ("(k + 1)", "k"))["poisson"](p.u) == stats.poisson.ppf(p.u, p.mean) == 1
    stopped = run(p.code, ("u >= total", "k < 60"), ("return k", "return total"))
    corrected = stats.poisson.cdf(1, p.mean)
    return {"totals": totals, "corrected": corrected, "limit": stopped["poisson"](1)}


@oracle
def box_muller(p):
    radius, largest = stats.rayleigh.isf([p.u1, 2.0**-p.bits])
    point = radius * np.exp(2j * np.pi * p.u2)
    assert largest < 6
    found = {"radius": radius, "angle": np.angle(point) % (2 * np.pi), "largest": largest}
    scaled = stats.norm.ppf(stats.norm.cdf(p.z), p.mean, p.variance**0.5)
    return found | {
        "z1": point.real,
        "z2": point.imag,
        "deviation": p.variance**0.5,
        "scaled": scaled,
    }


@oracle
def mixture_sampler(p):
    def tail(x):
        return np.dot([p.p, 1 - p.p], np.exp(-x / np.array([p.fast, p.slow])))

    faulty = run(p.code)["response_time"]
    low, high = faulty(Scripted(p.p - 1e-12)), faulty(Scripted(p.p))
    return {"mean": area(tail, 0, np.inf), "low": low, "high": high, "tail": tail(p.time)}


@oracle
def antithetic_pairs(p):
    f = np.poly1d([p.a, 0, p.b])
    pairs = [np.mean(f([u, 1 - u])) for u in p.uniforms[:2]]
    plain, deviation, error, *_ = student(f(p.uniforms), 0.95)
    found = {"values": f(p.uniforms), "plain": plain, "deviation": deviation, "error": error}
    return found | {"pairs": pairs, "antithetic": np.mean(pairs), "exact": area(f, 0, 1)}


@oracle
def importance_weights(p):
    def weight(x):
        return stats.expon.pdf(x) / stats.expon.pdf(x, scale=p.mean)

    draws = np.array(p.draws)
    assert (np.sum(draws > p.limit), p.limit in draws) == (2, False)
    assert math.isclose(1 - 0.05 ** (1 / p.trials), 3 / p.trials, rel_tol=0.01)
    assert stats.binom.pmf(0, p.trials, stats.expon.sf(p.limit)) > 0.5
    estimate = np.mean((draws > p.limit) * weight(draws))
    found = {"bound": 3 / p.trials, "decay": math.log(weight(0) / weight(1))}
    return found | {"weights": weight(draws[draws > p.limit]), "estimate": estimate}


@oracle
def lindley_recursion(p):
    trace = queues.replay(np.cumsum([0, *row(p.table, 2)[:5]]), row(p.table, 1))
    [idle] = (x for x in trace.arrivals[1:] - trace.departures[:-1] if x > 0)
    return {"waits": trace.waits, "mean": trace.waits.mean(), "idle": idle}


@oracle
def merged_arrivals(p):
    hours, rate = p.minutes / 60, p.calls + p.emails
    calls = np.arange(100)
    return {
        "rate": rate,
        "expected": rate * hours,
        "none": stats.poisson.pmf(0, [p.calls * hours, p.emails * hours]).prod(),
        "first": area(lambda t: p.calls * math.exp(-p.calls * t) * math.exp(-p.emails * t), 0, 9),
        "wait": area(lambda minute: math.exp(-p.calls * minute / 60), 0, np.inf),
        "urgent_rate": p.calls * p.urgent,
        "two": stats.poisson.pmf(calls, p.calls) @ stats.binom.pmf(2, calls, p.urgent),
    }


@oracle
def thinning(p):
    rates, edges, _ = p.axes.patches[0].get_data()
    assert p.low < rates.max() <= p.bound
    assert set(rates) <= set(p.axes.get_yticks())
    probabilities = rates[np.digitize(row(p.table, 1), edges) - 1] / p.bound
    kept = list(itertools.compress("ABCD", np.array(row(p.table, 2)) < probabilities))
    total = rates @ np.diff(edges)
    return {
        "probabilities": probabilities,
        "kept": kept,
        "area": total,
        "fraction": total / 8 / p.bound,
    }


@oracle
def littles_law(p):
    times, levels = p.axes.lines[0].get_data()
    arrivals, departures = (times[1:][np.diff(levels) == change] for change in (1, -1))
    starts = np.maximum(arrivals, [0, *departures[:-1]])
    sojourns, services = departures - arrivals, departures - starts
    found = {"area": sojourns.sum(), "population": sojourns.sum() / 20, "count": len(arrivals)}
    found |= {"rate": len(arrivals) / 20, "sojourn": sojourns.mean(), "busy": services.sum()}
    return found | {"utilisation": services.sum() / 20, "wait": np.mean(starts - arrivals)}


@oracle
def mm1_formulas(p):
    load = p.arrival * p.service / 60
    population = mm1_mean(load)
    assert p.higher * p.service > 60
    return {
        "rate": 60 / p.service,
        "load": load,
        "population": population,
        "sojourn": 60 * population / p.arrival,
        "wait": population * p.service,
        "crowded": mm1_distribution(load)[p.many :].sum(),
        "overload": p.higher * p.service / 60,
    }


@oracle
def event_list(p):
    trace = queues.replay(row(p.table, 1), row(p.table, 2), servers=2)
    # Each event has its time, its name, and the time at which it is scheduled.
    events = [(int(t), f"A{i + 1}", [0, *trace.arrivals][i]) for i, t in enumerate(trace.arrivals)]
    events += [(int(t), f"D{i + 1}", trace.starts[i]) for i, t in enumerate(trace.departures)]
    events.sort()
    assert len({time for time, _, _ in events}) == 10

    def present(now):
        return np.sum((trace.arrivals <= now) & (now < trace.departures))

    def calendar(now):
        return ", ".join(f"{name} at {time}" for time, name, since in events if since <= now < time)

    rows = [[now, name, present(now), calendar(now)] for now, name, _ in events[:7]]
    counts = list(map(present, range(rows[-1][0])))
    return {
        "trace": [[...] * 4, *rows],
        "area": sum(counts),
        "end": len(counts),
        "average": np.mean(counts),
    }


@oracle
def time_average(p):
    faulty = run(p.code)
    times, changes = np.transpose(faulty["events"])
    present = np.array([changes[times <= minute].sum() for minute in range(times[-1])])
    starts = [0, *times[:-1]]
    right = np.add.reduceat(present, starts)
    found = {"right_terms": right, "wrong_terms": right + changes * (times - starts)}
    return found | {"right": present.mean(), "wrong": faulty["printed"][0]}


@oracle
def service_variability(p):
    def wait(times):  # This is the form of the formula that uses the coefficient of variation.
        load = p.rate * np.mean(times)
        return load / (1 - load) * np.mean(times) * (1 + stats.variation(times) ** 2) / 2

    b = np.array([p.short] * 9 + [p.long])
    assert b.mean() < p.constant
    assert wait(b) > 1.1 * wait([p.constant])
    found = {"load_a": p.rate * p.constant, "mean_b": b.mean(), "load_b": p.rate * b.mean()}
    return found | {"wait_a": wait([p.constant]), "second_b": np.mean(b**2), "wait_b": wait(b)}


@oracle
def two_disciplines(p):
    arrivals, found = np.array(row(p.table, 1)), {}
    for name, choose in ("fifo", min), ("lifo", max):
        left, departures = row(p.table, 2), np.zeros(3)
        for second in range(60):
            if present := [job for job in range(3) if arrivals[job] <= second and left[job]]:
                left[choose(present)] -= 1
                departures[choose(present)] = second + 1
        found |= {name: departures, f"{name}_mean": np.mean(departures - arrivals)}
    assert found["lifo"][2] < found["lifo"][1] < found["lifo"][0] == found["fifo"][2]
    return found | {"end": found["fifo"][2]}


@oracle
def traffic_equations(p):
    rates = np.linalg.solve([[1, -1], [-p.p, 1]], [p.outside, 0])
    loads = rates / [p.test_rate, p.repair_rate]
    means = np.array(list(map(mm1_mean, loads)))
    visits, spare = rates / p.outside, [p.test_rate, p.repair_rate] - rates
    found = {"tests": rates[0], "repairs": rates[1], "loads": loads, "means": means}
    found |= {"bottleneck": ["test", "repair"][loads.argmax()], "total": means.sum()}
    return found | {
        "time": np.sum(visits / spare),
        "limit": min([p.test_rate, p.repair_rate] / visits),
    }


@oracle
def warm_up(p):
    time, curve = p.axes.lines[0].get_data()
    assert np.allclose([curve.mean(), curve[: p.cut].mean()], [p.overall, p.early], atol=0.00501)

    def error(knee):
        shape = 1 - np.clip(1 - time / knee, 0, 1) ** 2
        return np.sum((curve - shape * curve[500:].mean()) ** 2)

    knee = min(range(50, 500, 50), key=error)
    earliest, latest = round(0.7 * knee, -1), knee + 150
    # Every accepted cut leaves a bias below 2%, and keeps over half of the run.
    assert abs(curve[int(earliest) :].mean() / curve[latest:].mean() - 1) < 0.02
    assert p.cut < earliest < latest < 500
    truncated = p.overall + (p.overall - p.early) * p.cut / (1000 - p.cut)
    found = {"knee": knee, "earliest": earliest, "latest": latest}
    return found | {"truncated": truncated, "change": truncated / p.overall - 1}


@oracle
def truncated_mean(p):
    faulty, load = run(p.code), p.arrival / (60 / p.service)
    assert load < p.higher < 1
    found = {"total": faulty["total"], "printed": faulty["printed"][0], "load": load}
    factor = (1 - p.higher) ** -2 / (1 - load) ** -2
    return found | {"correct": np.mean(p.run[p.cut :]), "factor": factor}


@oracle
def replication_interval(p):
    mean, s, error, t, half = student(p.results, p.level / 100)
    assert mean - half < p.limit < mean + half - 0.5
    found = {"mean": mean, "squares": 5 * np.var(p.results), "s": s, "error": error, "t": t}
    return found | {"half": half, "low": mean - half, "high": mean + half}


@oracle
def judge_an_interval(p):
    mean, s, error, t, half = student(p.batches, 0.95)
    assert np.allclose([mean, t, 10 * p.many], [p.mean, 3.182, p.n])
    assert abs(p.reported - 1.96 * p.s / p.n**0.5) < 0.00501
    assert half > 3 * p.reported
    return {"batch_s": s, "error": error, "half": half, "effective": round(p.s**2 / error**2)}


@oracle
def paired_comparison(p):
    x, y = row(p.table, 1), row(p.table, 2)
    mean, s, error, t, half = student(np.subtract(x, y), 0.95)
    assert t == 2.776
    assert stats.ttest_rel(x, y).pvalue < 0.04 < 0.5 < stats.ttest_ind(x, y).pvalue
    found = {"differences": np.subtract(x, y), "mean": mean, "s": s, "error": error}
    return found | {"low": mean - half, "high": mean + half, "better": "XY"[sum(y) < sum(x)]}


@oracle
def common_numbers(p):
    def uniform_for_arrival(refused):
        means, customers = [], itertools.count(1)

        class Room:
            has_space = staticmethod(lambda _: next(customers) != refused)
            admit = staticmethod(max)

        run(p.code, seed=1, room=Room, exponential=lambda _, mean: means.append(mean) or 1)
        return np.flatnonzero(np.array(means) == 5)[p.later - 1] + 1

    assert p.refused < p.later <= 10
    covariance = p.s**2 * np.array([[1, p.r], [p.r, 1]])
    variance = np.array([1, -1]) @ covariance @ [1, -1]
    found = {"large": uniform_for_arrival(None), "small": uniform_for_arrival(p.refused)}
    return found | {"deviation": variance**0.5, "gain": np.trace(covariance) / variance}


@oracle
def metropolis_chain(p):
    weights, moves = row(p.table, 1), np.zeros((3, 3))
    for i, j in itertools.permutations(range(3), 2):
        accepted = 1 if weights[j] >= weights[i] else weights[j] / weights[i]
        moves[i, j] += accepted / 2
        moves[i, i] += (1 - accepted) / 2
    law = stationary(moves)
    jumps = (moves - np.diag(moves.diagonal())) / (1 - moves.diagonal())[:, None]
    [too_rare] = np.flatnonzero(stationary(jumps) < law - 1e-9)
    found = {"stationary": law, "flow": law[1] * moves[1, 0], "heaviest": "ABC"[too_rare]}
    return found | {"transitions": [[...] * 4, *([..., *each] for each in moves)]}


@oracle
def walk_at_a_border(p):
    step, moves = run(p.code)["step"], np.zeros((p.n, p.n))
    for seat, uniforms in itertools.product(range(p.n), [(0.2, 0.8), (0.8, 0.2)]):
        moves[seat, step(seat + 1, Scripted(*uniforms)) - 1] += 0.5
    assert (moves[0, 1], moves[1, 0]) == (1, 0.5)
    law, after = stationary(moves), np.linalg.matrix_power(moves, p.steps)[p.start - 1]
    found = {"end": law[0], "inner": law[1], "total": 1 / law[-1]}
    assert after[0::2].all() != after[1::2].any()
    return found | {"parity": "odd" if after[0] else "even"}


@oracle
def compare_fits(p):
    names, counts, logarithms = (row(p.table, i) for i in range(3))
    assert abs(logarithms[0] - p.n * stats.expon.logpdf(p.mean, scale=p.mean)) <= 0.5
    criteria = [2 * (k - value) for k, value in zip(counts, logarithms, strict=True)]
    first, second, _ = sorted(criteria)
    assert second - first > 10
    found = {"criteria": criteria, "best": names[criteria.index(first)]}
    return found | {"lead": second - first, "ratio": p.s / p.mean}


@oracle
def verify_and_validate(p):
    exact = (mm1_mean(p.arrival * p.service / 1000) + 1) * p.service
    assert p.table[1][1] < exact < p.table[1][2] < p.table[2][1] - 10
    return {"rate": 1000 / p.service, "exact": exact}
