"""Point sets have the balance that defines them, and their intervals hold the truth."""

import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from coursekit import CourseWarning, estimation, generators
from coursekit.montecarlo import POINT_SETS, integral, point_set

SIZES = {"random": 16, "stratified": 16, "latin": 16, "lattice": 17, "sobol": 16}
EXACT = (math.e - 1) ** 5


def smooth(x):
    return np.exp(x.sum(axis=1))


@given(st.integers(0, 2**32), st.integers(1, 8))
def test_sobols_points_put_one_in_every_binary_box(seed, digits):
    u = point_set("sobol", 2, 2**digits, seed)
    for k in range(digits + 1):
        assert len(np.unique(np.floor(u * [2**k, 2 ** (digits - k)]), axis=0)) == len(u)


@given(st.integers(0, 2**32), st.integers(1, 4), st.integers(2, 6))
def test_one_point_in_each_cell_or_slice(seed, dim, side):
    cells = np.floor(point_set("stratified", dim, side**dim, seed) * side)
    assert len(np.unique(cells, axis=0)) == side**dim
    slices = np.sort(np.floor(point_set("latin", dim, side, seed) * side), axis=0)
    assert (np.arange(side) == slices.T).all()


@pytest.mark.parametrize("size", [2, 3, 5, 7, 101])
def test_a_folded_lattice_is_exact_for_a_short_wave(size):
    u = point_set("lattice", 3, size, rng=1)
    assert np.cos(np.pi * u).mean(axis=0) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("kind", POINT_SETS)
def test_a_point_taken_at_random_is_uniform_in_the_square(kind):
    rng = np.random.default_rng(1)
    u = np.array([rng.choice(point_set(kind, 2, SIZES[kind], rng)) for _ in range(3000)])
    counts = np.histogram2d(*u.T, bins=7, range=[(0, 1)] * 2)[0]
    assert stats.chisquare(counts.ravel()).pvalue > 0.001


@pytest.mark.parametrize("kind", POINT_SETS)
def test_any_generator_drives_it_within_the_budget(kind):
    seen = []

    def counted(x):
        seen.append(len(x))
        return smooth(x)

    found = integral(counted, 5, 10_000, generators.named("minstd", 7), high=2, points=kind)
    assert 8000 <= sum(seen) <= 10_000
    assert found.estimate == pytest.approx((math.e**2 - 1) ** 5, rel=0.08)


@pytest.mark.sweep
@pytest.mark.parametrize("kind", POINT_SETS[1:])
@pytest.mark.parametrize(
    ("function", "dim", "truth"),
    [
        (smooth, 5, EXACT),
        (lambda x: -np.log1p(-x[:, 0]), 1, 1),
        (lambda x: x < 0.3, 1, 0.3),
        (lambda x: x[:, 1] + (x[:, 0] < 0.3), 2, 0.8),
    ],
    ids=["smooth", "unbounded", "step", "step on a slope"],
)
def test_intervals_cover(kind, function, dim, truth):
    method = partial(integral, function, dim, 512, points=kind)
    assert estimation.coverage(method, truth, 1000, seed=1).share >= 0.93


@pytest.mark.sweep
@pytest.mark.parametrize("kind", POINT_SETS[1:])
@pytest.mark.parametrize(
    ("function", "truth"),
    [
        (lambda x: x > 1 - 0.0021, 0.0021),  # a copy of 512 nearly always has just one beyond it
        (lambda x: x + (x < 0.0042), 0.5042),
        (lambda x: x**-0.3, 1 / 0.7),
    ],
    ids=["rare step", "rare step on a slope", "peak"],
)
def test_intervals_cover_when_a_point_or_two_decide(kind, function, truth):
    method = partial(integral, function, 1, 4096, points=kind)
    assert estimation.coverage(method, truth, 2000, seed=1).share >= 0.93


def test_sobols_error_is_under_a_two_hundredth():
    plain = math.sqrt(((math.e**2 - 1) / 2) ** 5 - EXACT**2) / 256
    errors = [integral(smooth, 5, 2**16, s, points="sobol").estimate - EXACT for s in range(30)]
    assert math.sqrt(np.mean(np.square(errors))) < plain / 200


def test_the_skewed_interval_widens_only_the_long_side():
    x = [1, 1, 2, 2, 3, 12]
    student, skewed = estimation.mean_interval(x), estimation.mean_interval(x, method="skewed")
    assert skewed.low == student.low
    assert skewed.high > student.high
    assert estimation.mean_interval(np.negative(x), method="skewed").low == pytest.approx(
        -skewed.high
    )


def test_an_event_that_was_never_met_is_flagged():
    with pytest.warns(CourseWarning, match="0 at every point"):
        integral(lambda x: x < 1e-9, 1, 1024, 1, points="sobol")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: point_set("sobol", 2, 100, 1), "power of two, got 100: take 64"),
        (lambda: point_set("lattice", 2, 100, 1), "take 97"),
        (lambda: point_set("stratified", 3, 124, 1), "take 64"),
        (lambda: integral(smooth, 30, 10**5, 1, points="stratified"), 'Use points="latin"'),
        (lambda: integral(smooth, 5, 10**9, 1, points="sobol"), "over the limit"),
        (lambda: integral(smooth, 5, 100, 1, points="halton"), "points must be one of"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_tiny_values_keep_their_margin_or_are_flagged():
    def tiny(x):
        return 1e-170 * smooth(x)

    small, plain = (integral(f, 5, 1024, 1, points="sobol") for f in (tiny, smooth))
    assert small.half_width * 1e170 >= 0.99 * plain.half_width
    with pytest.warns(CourseWarning, match="choose another unit"):
        integral(tiny, 5, 1024, 1)


@pytest.mark.parametrize("kind", POINT_SETS)
def test_huge_values_are_refused(kind):
    with pytest.raises(ValueError, match="the values must stay within"):
        integral(lambda x: 1e307 * x, 1, 256, 1, points=kind)
