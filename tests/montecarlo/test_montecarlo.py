"""Each estimate against an exact answer, and each interval against its promise."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats

from coursekit import CourseWarning, estimation, generators, variates
from coursekit import montecarlo as mc
from coursekit.variates import Exponential, Normal

BRIDGE = dict.fromkeys([("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")], 0.9)
SURE = 1 - 1e-5
E = math.e


def in_ball(p):
    return (p**2).sum(axis=1) < 1


@pytest.mark.parametrize(
    ("dim", "exact"), [(1, 2), (2, math.pi), (4, math.pi**2 / 2), (8, math.pi**4 / 24)]
)
def test_balls(dim, exact):
    assert mc.ball_volume(dim) == pytest.approx(exact)
    assert exact in mc.volume(in_ball, dim, 500_000, rng=1, low=-1, confidence=SURE)


def test_blocks_give_the_numbers_of_one_array_and_of_a_loop():
    u = generators.named("minstd", 1).random((50_001, 3))
    found = mc.integral(lambda p: 1e9 + p.prod(axis=1), 3, 50_001, generators.named("minstd", 1))
    whole = estimation.mean_interval(1e9 + u.prod(axis=1))
    assert (found.estimate, found.half_width) == pytest.approx(
        (whole.estimate, whole.half_width), abs=1e-6
    )
    for size in (1, 3, 500):
        by_point = mc.volume(lambda p: p[0] + p[1] < p[2], 3, size, generators.named("minstd", 1))
        assert by_point.estimate == pytest.approx(np.mean(u[:size, 0] + u[:size, 1] < u[:size, 2]))


def test_memory_does_not_grow_with_the_points():
    tracemalloc.start()
    mc.volume(in_ball, 3, 5_000_000, rng=1)
    assert tracemalloc.get_traced_memory()[1] < 10e6
    tracemalloc.stop()


def test_boxes_and_grids():
    assert 4 * 1.5 in mc.integral(lambda p: p.prod(axis=1), 2, 10**5, 1, [1, 1], [3, 2], SURE)
    assert mc.grid_integral(lambda p: (p**2).sum(axis=1), 3, 50) == pytest.approx(
        1 - 3 / (12 * 50**2)
    )
    assert mc.grid_integral(math.sin, 1, 1000, high=math.pi) == pytest.approx(2, rel=1e-6)


def test_zero_hits_still_bound_the_answer():
    found = mc.volume(lambda p: p.sum(axis=1) > 1.99999, 2, 1000, rng=1)
    assert (found.low, round(found.high, 4)) == (0, 0.0038)
    with pytest.warns(CourseWarning, match="rare event"):
        mc.integral(lambda p: p.sum(axis=1) > 1.99999, 2, 1000, rng=1)


@pytest.mark.parametrize(
    ("experiment", "truth"),
    [
        (lambda rng: mc.integral(np.exp, 1, 300, rng), E - 1),
        (lambda rng: mc.antithetic(np.exp, 1, 300, rng), E - 1),
        (lambda rng: mc.control_variate(np.exp, lambda u: u, 0.5, 1, 300, rng), E - 1),
        (
            lambda rng: mc.importance(lambda x: x > 6, Normal(), Normal(6), 1000, rng),
            stats.norm.sf(6),
        ),
        (lambda rng: mc.reliability(BRIDGE, "s", "t", 2000, rng), 0.97848),
    ],
)
def test_the_intervals_keep_their_promise(experiment, truth):
    assert estimation.coverage(experiment, truth, 1000, seed=1).share == pytest.approx(
        0.95, abs=0.022
    )


def test_the_gains_are_those_of_theory():
    variance = (E**2 - 1) / 2 - (E - 1) ** 2
    paired = variance / (variance + E - (E - 1) ** 2)
    assert mc.antithetic(np.exp, 1, 10**6, 1).gain == pytest.approx(paired, rel=0.01)
    assert mc.antithetic(lambda u: (u - 0.5) ** 2, 1, 10**4, 1).gain == pytest.approx(0.5)
    assert mc.antithetic(lambda u: 3 * u, 1, 100, 1).gain == math.inf
    controlled = 1 / (1 - 12 * (1 - (E - 1) / 2) ** 2 / variance)
    assert mc.control_variate(np.exp, lambda u: u, 0.5, 1, 10**6, 1).gain == pytest.approx(
        controlled, rel=0.01
    )
    p, second = stats.norm.sf(6), math.exp(36) * stats.norm.sf(12)
    found = mc.importance(lambda x: x > 6, Normal(), Normal(6), 10**6, 1)
    assert found.gain == pytest.approx(p / (second - p**2), rel=0.02)


def test_one_in_a_billion_where_plain_sampling_sees_nothing():
    def late(x):
        return x.sum(axis=1) > 42

    exact = stats.gamma(10).sf(42)
    found = mc.importance(late, Exponential(1), Exponential(10 / 42), 100_000, rng=1, dim=10)
    assert 5e-10 < exact < 2e-9
    assert found.estimate == pytest.approx(exact, rel=0.03)
    assert found.half_width < 0.03 * exact
    assert not late(Exponential(1).sample((100_000, 10), rng=1)).any()
    coins = mc.importance(
        lambda x: x.sum(axis=1) >= 45,
        variates.Bernoulli(0.5),
        variates.Bernoulli(0.9),
        10**5,
        1,
        50,
    )
    assert coins.estimate == pytest.approx(stats.binom(50, 0.5).sf(44), rel=0.03)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: mc.importance(lambda x: x > 6, Normal(), Normal(12), 10**4, 1),
            "depends mostly on about",
        ),
        (lambda: mc.importance(lambda x: x**2, Normal(), Exponential(1), 1000, 1), "never gives"),
        (lambda: mc.control_variate(np.exp, lambda u: u, 1, 1, 1000, 1), "too far"),
    ],
)
def test_doubtful_estimates(call, words):
    with pytest.warns(CourseWarning, match=words):
        call()


@given(
    st.lists(
        st.tuples(st.integers(0, 4), st.integers(0, 4), st.floats(0, 1)), min_size=1, max_size=6
    )
)
def test_enumeration_against_scipys_connectivity(links):
    source, target, total = links[0][0], links[-1][1], 0
    for state in itertools.product([False, True], repeat=len(links)):
        joined = np.zeros((5, 5))
        for (a, b, _), up in zip(links, state, strict=True):
            joined[a, b] += up
        labels = sparse.csgraph.connected_components(joined, directed=False)[1]
        chance = math.prod(q if up else 1 - q for (*_, q), up in zip(links, state, strict=True))
        total += chance * (labels[source] == labels[target])
    assert mc.exact_reliability(links, source, target) == pytest.approx(total, abs=1e-12)


def test_four_bridges_in_a_row():
    def node(name, i):
        return {"s": i, "t": i + 1}.get(name, (name, i))

    links = {(node(a, i), node(b, i)): q for i in (2, 0, 3, 1) for (a, b), q in BRIDGE.items()}
    assert mc.exact_reliability(links, 0, 4) == pytest.approx(0.97848**4)
    assert 0.97848**4 in mc.reliability(links, 0, 4, 10**6, rng=1, confidence=SURE)


@pytest.mark.parametrize(
    "options", [{}, {"thickness": 0.5, "absorption": 0, "flights": 500}, {"flights": 1}]
)
def test_the_wall_against_its_equation(options):
    found, exact = mc.wall(2_000_000, 1, **options, confidence=SURE), mc.wall_theory(**options)
    assert sum(vars(exact).values()) == pytest.approx(1)
    assert sum(share.estimate for share in vars(found).values()) == pytest.approx(1)
    assert all(share in vars(found)[name] for name, share in vars(exact).items())


def test_the_wall_has_its_published_shares_and_so_do_single_tracks():
    published = [0.7475, 0.1971, 0.00675, 0.0486]
    assert list(vars(mc.wall_theory()).values()) == pytest.approx(published, abs=1e-4)
    fates = [fate for fate, _ in mc.particle_tracks(10_000, rng=1)]
    counts = [fates.count(name) for name in vars(mc.wall_theory())]
    assert stats.chisquare(counts, 10_000 * np.array(published) / sum(published)).pvalue > 1e-3


def test_a_project_against_the_law_of_a_maximum():
    tasks = {
        "end": (1, ["quick", "slow"]),
        "quick": (Exponential(3), []),
        "slow": (Exponential(1), []),
    }
    found = mc.project(tasks, 400_000, rng=1, confidence=SURE)
    assert found.planned == 2
    assert 1 + 1 / 3 + 1 - 1 / 4 in found.mean
    assert 0.25 in found.critical["quick"]
    assert found.critical["end"].estimate == 1
    assert 1 - (1 - math.exp(-6)) * (1 - math.exp(-2)) in found.late(3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mc.project({"a": (1, ["b"]), "b": (1, ["a"])}, 9, 1), "cycle.*'a' → 'b' → 'a'"),
        (lambda: mc.project({"a": (1, ["z"])}, 9, 1), "'z', which is not a task"),
        (lambda: mc.project({"a": (1, "b")}, 9, 1), "tasks that come first"),
        (lambda: mc.project({"a": (Normal(), [])}, 99, 1), "negative"),
        (lambda: mc.reliability(BRIDGE, "s", "z", 9, 1), "'z', which no link touches"),
        (lambda: mc.reliability({("s", "t"): 90}, "s", "t", 9, 1), "from 0 to 1"),
        (lambda: mc.reliability(list(BRIDGE), "s", "t", 9, 1), "links must be like"),
        (lambda: mc.exact_reliability([(i, i + 1, 0.5) for i in range(40)], 0, 40), "samples them"),
        (lambda: mc.grid_integral(np.sum, 20, 10), "per_side"),
        (lambda: mc.volume(in_ball, 2, 10**12, 1), "size must be at most"),
        (lambda: mc.volume(np.sum, 2, 9, 1), "True or False"),
        (lambda: mc.volume(in_ball, 2, 9, 1, low=2), "less than high"),
        (lambda: mc.integral(np.exp, 2, 9, 1), "one number for each row"),
        (lambda: mc.integral(np.log, 1, 9, 1, low=-2), "is nan at"),
        (lambda: mc.control_variate(np.exp, lambda u: 1, 1, 1, 99, 1), "constant"),
        (lambda: mc.importance(np.exp, Normal(), variates.Die(), 9, 1), "both with a pdf"),
        (lambda: mc.wall(9, 1, absorption=10), "absorption"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_a_proposal_that_cuts_off_a_rare_tail_is_noticed():
    with pytest.warns(UserWarning, match="never gives 21"):
        mc.importance(
            lambda x: x > 20, variates.Exponential(1), variates.Uniform(20, 21), 1000, rng=1
        )


def test_no_method_passes_off_an_unseen_event_as_impossible():
    with pytest.warns(UserWarning, match="0 at every point"):
        mc.antithetic(lambda u: u > 1, 1, 1000, 1)
    with pytest.warns(UserWarning, match="0 at every point"):
        mc.control_variate(lambda u: u > 1, lambda u: u, 0.5, 1, 1000, 1)
