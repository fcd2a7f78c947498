"""Rare overflows, against the gambler's ruin and against a chain solved exactly."""

from functools import partial

import numpy as np
import pytest

from coursekit import CourseWarning, estimation, generators
from coursekit.montecarlo import overflow, splitting


def exact(load, level):
    return 1 / level if load == 1 else (1 / load - 1) / (load**-level - 1)


def walk(present, rng):
    return present + np.where(rng.random(len(present)) < 1 / 3, 1, -1)


@pytest.mark.parametrize(("load", "level"), [(0.5, 30), (0.1, 200), (0.8, 20), (1, 3), (2, 10)])
def test_an_overflow_is_within_two_per_cent(load, level):
    found = overflow(3 * load, 3, level, 200_000, rng=1)
    assert found.estimate / exact(load, level) == pytest.approx(1, abs=0.02)


def test_another_tilt_and_another_generator_give_the_same_answer():
    found = overflow(0.5, 1, 30, 100_000, generators.named("mrg32k3a", 1), up=0.64)
    assert found.estimate / exact(0.5, 30) == pytest.approx(1, abs=0.02)


def test_the_gain_of_swapping_is_the_exact_one():
    # Every overflow has the weight 2**-29, and half of the walks overflow.
    assert overflow(0.5, 1, 30, 100_000, 1).gain == pytest.approx(2**30, rel=0.02)


@pytest.mark.sweep
@pytest.mark.parametrize(
    "method", [partial(overflow, 0.5, 1, 8, 1000), partial(splitting, walk, 1, [3, 5, 8], 1000)]
)
def test_intervals_cover_and_estimates_have_no_bias(method):
    found = estimation.coverage(method, 1 / 255, 1000, seed=1)
    assert found.share >= 0.93
    assert np.mean([x.estimate for x in found.intervals]) == pytest.approx(1 / 255, rel=0.02)


def test_splitting_with_two_queues_in_line():
    moves, chances, top = np.array([[1, 0], [-1, 1], [0, -1]]), [0.2, 0.4, 0.4], 12

    def step(states, rng):
        moved = states + moves[np.searchsorted([0.2, 0.6], rng.random(len(states)))]
        return np.where((moved < 0).any(axis=1, keepdims=True), states, moved)

    inside = [(a, b) for a in range(top) for b in range(top - a) if a + b]
    system, reach = np.eye(len(inside)), np.zeros(len(inside))
    for i, state in enumerate(inside):
        for move, chance in zip(moves, chances, strict=True):
            after = tuple(state + move) if min(state + move) >= 0 else state
            if after in inside:
                system[i, inside.index(after)] -= chance
            reach[i] += chance * (sum(after) == top)
    truth = np.linalg.solve(system, reach)[inside.index((1, 0))]
    found = splitting(step, [1, 0], range(2, 13), 100_000, 1, score=lambda x: x.sum(axis=1))
    assert found.estimate == pytest.approx(truth, rel=0.04)


def test_an_interval_has_a_width_even_if_every_walk_overflows():
    found = estimation.coverage(partial(overflow, 0.01, 1, 5, 100), exact(0.01, 5), 300, seed=1)
    assert found.share > 0.88  # Wilson's interval covers 92% at this size and share
    assert min(x.half_width for x in found.intervals) > 0


def test_doubts_are_voiced():
    with pytest.warns(CourseWarning, match="infinite variance"):
        overflow(0.5, 1, 30, 100_000, 1, up=0.75)
    with pytest.warns(CourseWarning, match="so few trajectories"):
        splitting(walk, 1, range(2, 31), 200, 1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: overflow(0.5, 1, 30, 1000, 1, up=1 / 3), "none of the 1,000 .* level 30"),
        (lambda: overflow(0.01, 1, 1000, 100, 1), "too small for a float"),
        (lambda: splitting(walk, 1, [2, 4, 60], 1000, 1), "no trajectory reached level 60"),
        (lambda: splitting(lambda x, rng: x, 1, [2], 100, 1), "neither reached level 2"),
        (lambda: overflow(1, 1, 1000, 10**6, 1), "size × level"),
        (lambda: splitting(lambda x, rng: x + rng.choice([-1, 1]), 1, [2, 9], 100, 1), "together"),
        (lambda: splitting(walk, 1, [4, 3], 100, 1), "each higher"),
        (lambda: splitting(lambda x, rng: 1, 1, [2], 100, 1), "step must return"),
        (lambda: splitting(walk, [1, 1], [2], 100, 1), "score must give one number"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_splitting_is_not_certain_just_because_none_fell():
    def likely(present, rng):
        return present + np.where(rng.random(len(present)) < 0.99, 1, -1)

    found = estimation.coverage(
        partial(splitting, likely, 1, [2, 4], 100), exact(99, 4), 500, seed=1
    )
    assert found.share >= 0.93
    assert max(interval.high for interval in found.intervals) <= 1
