import random

import numpy as np
import pytest

from coursekit import CourseWarning
from coursekit.generators import LCG, MRG, named, recover_lcg, step_test


@pytest.mark.parametrize(
    "parameters",
    [
        (16807, 0, 2**31 - 1),
        (65539, 0, 2**31),
        (259, 0, 2**15),
        (69069, 1, 2**32),
        (25214903917, 11, 2**48),
        (6364136223846793005, 1442695040888963407, 2**64),
        (3**70, 5, 2**127 - 1),
    ],
)
@pytest.mark.parametrize("seed", [1, 12345])
def test_well_known_generators_are_recovered(parameters, seed):
    secret = LCG(*parameters, seed)
    found = recover_lcg(secret.raw(20))
    assert (found.a, found.c, found.m) == parameters
    assert found.raw(100).tolist() == secret.raw(100).tolist()


def test_random_generators_of_any_modulus_are_continued():
    rng = random.Random(1)
    for _ in range(500):
        m = rng.randrange(1000, 10 ** rng.randrange(4, 25))
        secret = LCG(rng.randrange(2, m), rng.randrange(m), m, rng.randrange(1, m))
        assert recover_lcg(secret.raw(24)).raw(50).tolist() == secret.raw(50).tolist()


@pytest.mark.parametrize("name", ["mt19937", "pcg64", "xorshift32", "lecuyer88", "knuth-b"])
def test_other_generators_fit_no_lcg(name):
    with pytest.raises(ValueError, match="fit no LCG"):
        recover_lcg(named(name, 1315).raw(20))


def test_truncated_or_damaged_outputs_fit_no_lcg():
    x = LCG(69069, 1, 2**32, 1).raw(200)
    for outputs in (x >> 16, [*x[:150], 7, *x[151:]]):
        with pytest.raises(ValueError, match="fit no LCG"):
            recover_lcg(outputs)


def test_few_outputs_give_a_warning():
    with pytest.warns(CourseWarning, match="multiple of the true modulus"):
        recover_lcg(named("minstd", 1).raw(8))


@pytest.mark.parametrize(
    ("outputs", "words"),
    [
        ([5] * 20, "never wrap"),
        (list(range(20)), "never wrap"),
        ([1, 2, 3], "at least 6"),
        (np.full(20, 0.5), "as from raw"),
        (named("minstd", 1), "list or an array"),
    ],
)
def test_bad_outputs(outputs, words):
    with pytest.raises((TypeError, ValueError), match=words):
        recover_lcg(outputs)


@pytest.mark.parametrize("coefficients", [[3], [1, 4], [0, 1, 5]])
def test_the_step_test_finds_the_order(coefficients):
    outputs = MRG(coefficients, 7, seed=1).raw(1000)
    for k in range(1, 5):
        result = step_test(outputs, k)
        assert result.repeats > 500
        assert (result.contradictions == 0) == (k >= len(coefficients))
