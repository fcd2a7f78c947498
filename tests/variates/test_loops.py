"""The array code against plain loops: the same draws, uniforms, comparisons and evaluations."""

import math
from collections import Counter
from statistics import NormalDist

import numpy as np
import pytest
from scipy.special import ndtri

from coursekit import generators
from coursekit import variates as v

WEIGHTS = np.array([2, 1, 2, 15, 0, 7, 3]) / 30
TABLE = np.cumsum(WEIGHTS)


class Run:
    """Hands out uniforms, and counts what a loop does with them."""

    def __init__(self):
        self.rng, self.tally = generators.named("pcg64", seed=7), Counter()

    def u(self):
        self.tally["uniforms"] += 1
        return self.rng.random()

    def less(self, a, b):
        self.tally["comparisons"] += 1
        return a < b

    def evaluated(self, value):
        self.tally["evaluations"] += 1
        return value

    def call(self, function, x):
        self.tally["transcendentals"] += 1
        return function(x)


def sequential(run, order=range(7)):
    u, total = run.u(), 0
    for i in order[:-1]:
        total += WEIGHTS[i]
        if run.less(u, total):
            return i
    return order[-1]


def binary(run):
    u, low, high = run.u(), 0, 6
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if run.less(u, TABLE[middle]) else (middle + 1, high)
    return low


def guided(run):
    u = run.u()
    i = next(i for i in range(7) if TABLE[i] > int(7 * u) / 7)
    while not run.less(u, TABLE[i]):
        i += 1
    return i


def alias(run, uniforms):
    table = v.Alias(WEIGHTS)
    column, height = divmod(7 * run.u(), 1)
    column, height = int(column), height if uniforms == 1 else run.u()
    return column if run.less(height, table.thresholds[column]) else table.aliases[column]


def onwards(run, u, k, mass, total, ratio=lambda k: 6 / k):
    while not run.less(u, total):
        k += 1
        mass = run.evaluated(mass * ratio(k))
        total += mass
    return k


def head_and_tail(run):
    masses = [math.exp(-6) * 6**k / math.factorial(k) for k in range(8)]
    table, u = np.cumsum(masses), run.u()
    if run.less(u, table[-1]):
        return next(k for k in range(8) if run.less(u, table[k]))
    return onwards(run, u, 7, masses[-1], table[-1])


def events(run):
    k, clock = 0, 0
    while run.less(clock := clock - run.call(math.log, 1 - run.u()), 6):
        k += 1
    return k


def cosine(run, squeeze):
    while True:
        x, y = 3 * run.u() - 1.5, run.u()
        if (squeeze and run.less(y, 1 - x * x / 2)) or run.less(y, run.evaluated(math.cos(x))):
            return x


def coin_die(run):
    while True:
        number = sum(weight * (not run.less(run.u(), 0.5)) for weight in (4, 2, 1))
        if run.less(number, 6):
            return number + 1


def box_muller(run):
    radius, angle = math.sqrt(-2 * run.call(math.log, run.u())), 2 * math.pi * run.u()
    return radius * run.call(math.cos, angle), radius * run.call(math.sin, angle)


def polar(run):
    while True:
        x, y = 2 * run.u() - 1, 2 * run.u() - 1
        if run.less(s := x * x + y * y, 1):
            return math.sqrt(-2 * run.call(math.log, s) / s) * np.array([x, y])


def from_exponential(run):
    while True:
        sign, x = -1 if run.less(run.u(), 0.5) else 1, -run.call(math.log, 1 - run.u())
        if run.less(run.u(), run.call(math.exp, -((x - 1) ** 2) / 2)):
            return sign * x


def second_of_five(run):
    row = []
    for _ in range(5):
        u, place = run.u(), len(row)
        while place and run.less(u, row[place - 1]):
            place -= 1
        row.insert(place, u)
    return row[1]


def trapezoid(run):
    a, b = 2.11402808333376, 0.289729573612046
    height, edge = (math.exp(-x * x / 2) / math.sqrt(2 * math.pi) for x in (b, a))
    first, second = run.u(), run.u()
    if run.less(first, height * (a + b)):
        return (a - b) * first / (height * (a + b)) + (a + b) * second - a
    if run.less(first, math.erf(a / math.sqrt(2))):
        while True:
            x = a * (2 * run.u() - 1)
            bell = run.call(math.exp, -x * x / 2) / math.sqrt(2 * math.pi)
            if run.less(edge * run.u(), bell - np.interp(abs(x), [b, a], [height, 0])):
                return x
    while True:
        x = math.sqrt(a * a - 2 * run.call(math.log, 1 - run.u()))
        if run.less(run.u() * x, a):
            return -x if run.less(second, 0.5) else x


def mixture(run):
    rate = 2 if run.less(run.u(), 0.9) else 0.2
    return -run.call(math.log, 1 - run.u()) / rate


def binomial(run):
    return onwards(run, run.u(), 0, 0.4**10, 0.4**10, lambda k: (11 - k) / k * 1.5)


def gamma(run, shape):
    d = shape + (shape < 1) - 1 / 3
    while True:
        z, u = run.evaluated(NormalDist().inv_cdf(run.u())), run.u()
        third = run.u() if shape < 1 else 0
        cube = (1 + z / math.sqrt(9 * d)) ** 3
        if run.less(u, 1 - 0.0331 * z**4) or (
            run.less(0, cube)
            and run.less(
                run.call(math.log, u), z * z / 2 + d - d * cube + d * run.call(math.log, cube)
            )
        ):
            return d * cube * (run.call(lambda x: x ** (1 / shape), 1 - third) if shape < 1 else 1)


PAIRS = [
    (v.Gamma(1, method="marsaglia-tsang"), lambda run: gamma(run, 1)),
    (v.Gamma(0.4, method="marsaglia-tsang"), lambda run: gamma(run, 0.4)),
    (v.Discrete(range(7), WEIGHTS, "sequential"), sequential),
    (v.Discrete(range(7), WEIGHTS, "sorted"), lambda run: sequential(run, [3, 5, 6, 0, 2, 1, 4])),
    (v.Discrete(range(7), WEIGHTS, "binary"), binary),
    (v.Discrete(range(7), WEIGHTS, "guide"), guided),
    (v.Alias(WEIGHTS), lambda run: alias(run, 1)),
    (v.Alias(WEIGHTS, uniforms=2), lambda run: alias(run, 2)),
    (v.Poisson(6, "recurrence"), lambda run: onwards(run, run.u(), 0, math.exp(-6), math.exp(-6))),
    (v.Poisson(6, "table", table_size=8), head_and_tail),
    (v.Poisson(6, "exponentials"), events),
    (v.Binomial(10, 0.6, "recurrence"), binomial),
    (v.Binomial(10, 0.6, "bernoulli"), lambda run: sum(run.less(run.u(), 0.6) for _ in range(10))),
    (v.Rejection(np.cos, v.Uniform(-1.5, 1.5), 3), lambda run: cosine(run, False)),
    (
        v.Rejection(math.cos, v.Uniform(-1.5, 1.5), 3, squeeze=lambda x: 1 - x * x / 2),
        lambda run: cosine(run, True),
    ),
    (v.CoinDie(), coin_die),
    (v.Normal(method="box-muller"), box_muller),
    (v.Normal(method="polar"), polar),
    (v.Normal(method="rejection"), from_exponential),
    (v.Beta(2, 4), second_of_five),
    (v.Erlang(3, 2), lambda run: -sum(run.call(math.log, 1 - run.u()) for _ in range(3)) / 2),
]


@pytest.mark.parametrize(("sampler", "loop"), PAIRS, ids=[repr(s)[:60] for s, _ in PAIRS])
def test_same_draws_and_same_work(sampler, loop):
    run, rng = Run(), Run().rng
    draws = np.ravel([loop(run) for _ in range(2000)])
    in_two_calls = [*sampler.sample(10, rng), *sampler.sample(len(draws) - 10, rng)]
    assert in_two_calls == pytest.approx(draws, rel=1e-9, abs=1e-12)
    assert rng.random() == run.rng.random(), "a uniform was wasted"
    cost = sampler.cost(len(draws), Run().rng)
    assert vars(cost) == {name: run.tally[name] / len(draws) for name in vars(cost)}


@pytest.mark.parametrize(
    ("sampler", "loop"),
    [
        (v.Normal(method="trapezoid"), trapezoid),
        (v.Mixture([v.Exponential(2), v.Exponential(0.2)], [9, 1]), mixture),
    ],
)
def test_compositions_follow_the_loop_when_asked_for_one_draw_at_a_time(sampler, loop):
    run, rng, again = Run(), Run().rng, Run().rng
    draws = [loop(run) for _ in range(1000)]
    assert [sampler.sample(1, rng)[0] for _ in draws] == pytest.approx(draws, abs=1e-9)
    assert sum((Counter(vars(sampler.cost(1, again))) for _ in draws), Counter()) == run.tally


@pytest.mark.parametrize(("search", "comparisons"), [("sequential", 2.75), ("sorted", 1.4)])
def test_the_order_of_the_tests(search, comparisons):
    every_value = generators.LCG(1, 1, 2**16, seed=0)
    law = v.Discrete([1, 2, 3, 4], [0.1, 0.05, 0.1, 0.75], search)
    assert law.cost(2**16, every_value).comparisons == pytest.approx(comparisons, abs=1e-4)


def test_the_three_inversions_of_poisson_agree():
    draws = [v.Poisson(40, m).sample(100_000, rng=1) for m in ("guide", "recurrence", "table")]
    assert (draws[0] == draws[1]).all()
    assert (draws[0] == draws[2]).all()


@pytest.mark.parametrize("shape", [1, 1.5, 10, 1000])
def test_the_squeeze_of_the_gamma_changes_no_draw(shape):
    u, d = np.random.default_rng(1).random((500_000, 2)), shape - 1 / 3
    z = ndtri(u[:, 0])
    cube = (1 + z / math.sqrt(9 * d)) ** 3
    z, cube, height = z[cube > 0], cube[cube > 0], u[cube > 0, 1]
    plain = d * cube[height < np.exp(z * z / 2 + d * (1 - cube + np.log(cube)))]
    draws = v.Gamma(shape, method="marsaglia-tsang").sample(len(plain), np.random.default_rng(1))
    np.testing.assert_allclose(draws, plain, atol=1e-9)
