"""The captions of chapters 20 and 21, against exact distributions and plain simulations."""

import csv
import functools
import itertools
import math

import numpy as np
from scipy import stats

from coursekit import data, variates
from coursekit.variates import Exponential
from tests.support.captions import caption, each_setting, numbers
from tests.support.plain_models import assert_shows, fifo_sojourns, steady_state_interval

FAIR, CYCLIC = "with this or a later one", "with a later one only"


@each_setting("shuffles", {"method": FAIR, "runs": 100}, {"method": CYCLIC}, {"rounds": 3})
def test_shuffles(settings):
    method, cards, rounds, runs = settings.values()
    chances, rng = np.eye(cards), np.random.default_rng(1)
    decks = [list(range(cards)) for _ in range(runs)]
    for i in list(range(cards - (method == CYCLIC))) * rounds:
        partners = range({FAIR: i, CYCLIC: i + 1}.get(method, 0), cards)
        orders = [[{i: j, j: i}.get(k, k) for k in range(cards)] for j in partners]
        chances = np.mean([chances[:, order] for order in orders], axis=0)
        for deck, j in zip(decks, rng.integers(partners[0], cards, runs), strict=True):
            deck[i], deck[j] = deck[j], deck[i]
    if runs:
        chances = np.array([np.equal(decks, card).mean(axis=0) for card in range(cards)])
    text = caption("shuffles", **settings)
    assert_shows(text, "from # to # times", cards * chances.min(), cards * chances.max())
    assert (1 in numbers(text, "from # to # times")) == (method == FAIR and not runs)


@each_setting("converging", {"step": 1}, {"chain": "one hill"}, {"chain": "a ring of 11"})
def test_converging(settings):
    step, chain, stay = settings.values()
    n = 11 if chain == "a ring of 11" else 12
    hills = {"one hill": np.arange(1, 13), "two hills": [4 ** -min(x, 11 - x) for x in range(12)]}
    target, moves = np.array(hills.get(chain, np.ones(n))), np.zeros((n, n))
    for i, change in itertools.product(range(n), (-1, 1)):
        if "ring" in chain or 0 <= i + change < n:
            j = (i + change) % n
            moves[i, j] = (1 - stay) / 2 * min(1, target[j] / target[i])
    moves += np.diag(1 - moves.sum(axis=1))
    laws = np.array([np.linalg.matrix_power(moves, k)[0] for k in range(301)])
    distances = np.abs(laws - target / target.sum()).sum(axis=1) / 2
    text = caption("converging", **settings)
    assert text.startswith("After 1 step the" if step == 1 else f"After {step} steps the")
    if distances[step] < 0.0005:
        assert "the distance is less than 0.001" in text
    else:
        assert_shows(text, "the distance is #", distances[step])
    if distances[-1] < 0.01:
        assert_shows(text, "below 0.01 at step #", np.argmax(distances < 0.01))
    else:
        assert "does not fall below 0.01 in 300 steps" in text


@each_setting("independent_sets", {"weight": 10}, {"side": 4}, {"side": 4, "weight": 30})
def test_independent_sets(settings):
    weight, side, seed = settings.values()
    nodes, chosen, sizes = side**2, set(), [0]
    for pick, u in np.random.default_rng(seed).random((200 * nodes, 2)).tolist():
        y, x = divmod(int(pick * nodes), side)
        if (x, y) in chosen:
            if u < 1 / weight:
                chosen.remove((x, y))
        elif u < weight and chosen.isdisjoint([(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]):
            chosen.add((x, y))
        sizes.append(len(chosen))
    text = caption("independent_sets", **settings)
    assert_shows(text, "is # to # of the # nodes", *steady_state_interval(np.array(sizes)), nodes)
    # A path through the grid has every node, and a set can take at most every second one.
    assert_shows(text, "in this run is #, of a possible #", max(sizes), len(range(0, nodes, 2)))
    if side <= 4:
        grids = np.reshape(list(itertools.product([0, 1], repeat=nodes)), (-1, side, side))
        clashes = (grids[:, 1:] & grids[:, :-1]).any(axis=(1, 2))
        clashes |= (grids[:, :, 1:] & grids[:, :, :-1]).any(axis=(1, 2))
        counts = grids[~clashes].sum(axis=(1, 2))
        assert_shows(text, "The exact mean is #", np.average(counts, weights=weight**counts))


@functools.cache
def logged_times():
    with open(data.worker_log(), encoding="utf-8") as file:
        rows = list(csv.reader(line for line in file if not line.startswith("#")))
    return 1000 * np.array(rows[1:], float).T[:3]


@each_setting(
    "worker",
    {"service": "gamma"},
    {"service": "lognormal"},
    {"growth": 40, "design": "two workers"},
    {"growth": 40, "design": "twice as fast", "service": "empirical"},
)
def test_worker(settings):
    family, growth, design, seed = settings.values()
    arrival, start, finish = logged_times()
    x, rate = finish - start, (1 + growth / 100) * (len(arrival) - 1) / np.ptp(arrival)
    shape, _, scale = stats.gamma.fit(x, floc=0)
    mu, sigma = np.log(x).mean(), np.log(x).std()
    sampler, mean = {
        "exponential": (Exponential(1 / x.mean()), x.mean()),
        "gamma": (variates.Gamma(shape, scale), shape * scale),
        "lognormal": (variates.Lognormal(mu, sigma), math.exp(mu + sigma**2 / 2)),
        "empirical": (variates.Empirical(x), x.mean()),
    }[family]
    servers, speed = {"as it is": (1, 1), "twice as fast": (1, 2), "two workers": (2, 1)}[design]
    rng, text = np.random.default_rng(seed), caption("worker", **settings)
    arrivals = -np.log(1 - rng.random(20_000)).cumsum() / rate
    modelled = fifo_sojourns(arrivals, sampler.sample(20_000, rng) / speed, servers)
    assert_shows(text, "The load is #", rate * mean / (servers * speed))
    for template, responses in [
        ("response time is # ms, and 1% of requests take over # ms", modelled),
        ("In the log, the mean is # ms and 1% take over # ms", finish - arrival),
    ]:
        assert_shows(text, template, responses.mean(), np.percentile(responses, 99))
