import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import generators
from coursekit.generators import LCG, NAMES, as_rng, from_function, named


# From Boost.Random's tests; the C++ standard requires the same 10,000th values.
@pytest.mark.parametrize(
    ("generator", "first", "ten_thousandth"),
    [
        (
            named("minstd", 1),
            [16807, 282475249, 1622650073, 984943658, 1144108930, 470211272],
            1043618065,
        ),
        (
            LCG(48271, 0, 2**31 - 1, 1),
            [48271, 182605794, 1291394886, 1914720637, 2078669041, 407355683],
            399268537,
        ),
        (
            named("mt19937", 5489),
            [3499211612, 581869302, 3890346734, 3586334585, 545404204, 4161255391],
            4123659995,
        ),
        (
            named("knuth-b", 1),
            [152607844, 823378840, 578354438, 2035308228, 1004016855, 280090412],
            1112339016,
        ),
        (
            named("lecuyer88", 1),
            [2147482884, 2092764894, 1390461064, 715295839, 79337801, 347273588],
            2060321752,
        ),
        # Marsaglia's seed for xorshift32; TestU01's definition of KISS93.
        (
            named("xorshift32", 2463534242),
            [723471715, 2497366906, 2064144800, 2008045182, 3532304609, 374114282],
            1232120722,
        ),
        (
            named("kiss", (12345, 67890, 13579)),
            [2597223188, 3617430983, 2677030484, 2192318690, 2715680870, 12499754],
            807467525,
        ),
    ],
)
def test_published_outputs(generator, first, ten_thousandth):
    outputs = generator.raw(10_000)
    assert outputs[:6].tolist() == first
    assert outputs[-1] == ten_thousandth


@pytest.mark.parametrize(("name", "a", "m"), [("RANDU", 65539, 2**31), ("randu16", 259, 2**15)])
def test_both_randus(name, a, m):
    x = named(name, seed=1).raw(1000)
    assert x.tolist() == [pow(a, n, m) for n in range(1, 1001)]
    assert not ((x[2:] - 6 * x[1:-1] + 9 * x[:-2]) % m).any()


def test_pcg64_is_numpys_default():
    assert np.array_equal(named("pcg64", 7).random(99), np.random.default_rng(7).random(99))
    assert np.array_equal(named("pcg64", 7).raw(99), np.random.PCG64(7).random_raw(99))


@pytest.mark.parametrize(("x", "after"), [(1315, 292), (9999, 9800), (99, 9801), (100, 0), (3, 9)])
def test_middle_square_strips_both_ends(x, after):
    assert named("middle-square", x).raw() == after


@pytest.mark.parametrize("name", NAMES)
@given(sizes=st.lists(st.integers(0, 60), min_size=1, max_size=5))
def test_drawing_in_pieces_is_drawing_at_once(name, sizes):
    for method in ("raw", "random"):
        draw = getattr(named(name, 1315), method)
        whole = getattr(named(name, 1315), method)(sum(sizes))
        assert np.array_equal(np.concatenate([draw(size) for size in sizes]), whole)


@pytest.mark.parametrize("name", NAMES)
def test_raw_and_random_share_one_sequence(name):
    generator, outputs = named(name, 1315), named(name, 1315).raw(40_000)
    generator.raw(10)
    np.testing.assert_allclose(
        generator.random(39_990), outputs[10:] / float(generator.m), atol=2e-16, rtol=0
    )


@pytest.mark.parametrize("name", NAMES)
def test_shapes(name):
    flat, generator = named(name, 1315).random(7), named(name, 1315)
    first = generator.random()
    assert (type(first), first) == (float, flat[0])
    assert np.array_equal(generator.random((2, 3)), flat[1:].reshape(2, 3))
    assert type(generator.raw()) is int


@pytest.mark.parametrize("size", [-1, 2.5, 1e6, "3", (2, -1), float("nan")])
def test_bad_sizes_are_named(size):
    with pytest.raises((TypeError, ValueError), match="size"):
        named("minstd", 1).random(size)


@pytest.mark.parametrize("size", [10**12, 10**400, (10**6, 10**6)])
def test_too_much_is_refused_and_costs_no_output(size):
    generator = named("minstd", 1)
    with pytest.raises(ValueError, match="limit of 250,000,000"):
        generator.random(size)
    assert generator.raw() == 16807


def test_wide_integers_count_for_their_real_size():
    with pytest.raises(ValueError, match="limit"):
        LCG(5, 1, 2**512, 1).raw(10**8)


@pytest.mark.parametrize("name", ["rando", None, ["randu"]])
def test_an_unknown_name_lists_the_known(name):
    with pytest.raises(ValueError, match=r"name must be one of.*'minstd'"):
        named(name, 1)


@pytest.mark.parametrize(("name", "seed"), [("middle-square", 10_000), ("mt19937", 2**32)])
def test_seeds_out_of_range(name, seed):
    with pytest.raises(ValueError, match="seed must be at most"):
        named(name, seed)


def test_a_wrapped_step_is_the_same_generator():
    mine = from_function(lambda x: 16807 * x % (2**31 - 1), seed=np.int32(1), m=2**31 - 1)
    drawn = np.concatenate([mine.random(10), mine.random(5)])
    assert np.array_equal(drawn, named("minstd", 1).random(15))


def test_a_wrapped_function_without_a_state():
    reference = random.Random(1)
    expected = [reference.random() for _ in range(5)]
    assert from_function(random.Random(1).random).random(5).tolist() == expected


def test_the_seed_of_a_wrapped_function_is_not_changed():
    seed = [0.25]
    from_function(lambda s: s.append(0.5) or s, seed, output=lambda s: s[-1]).random(3)
    assert seed == [0.25]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: from_function(lambda x: x + 1, seed=1), "give m"),
        (lambda: from_function(lambda x: x + 1, seed=1, m=3), "output of step must be at most 2"),
        (lambda: from_function(lambda x: x / 2, seed=1, m=3), "must be an integer"),
        (lambda: from_function(lambda x: None, seed=1), "got None"),
        (lambda: from_function(lambda: float("nan")), "got nan"),
        (lambda: from_function(lambda: 1.0), r"\[0, 1\)"),
        (lambda: from_function(lambda x: x), "give a seed"),
        (lambda: from_function(lambda: 0.5, seed=1), "one argument"),
        (lambda: from_function(5, seed=1), "step must be a function"),
    ],
)
def test_a_faulty_function_gets_advice(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make().random(5)


@pytest.mark.parametrize("rng", [None, 1.0, -1, True, "randu", generators.LCG, lambda: 0.5])
def test_what_is_not_an_rng(rng):
    with pytest.raises((TypeError, ValueError), match="rng"):
        as_rng(rng)


@pytest.mark.parametrize("name", ["minstd", "pcg64"])
def test_substreams_leapfrog_through_a_generator_at_any_pace(name):
    whole = generators.named(name, seed=1).random(60)
    first, second, third = generators.substreams(generators.named(name, seed=1), 3)
    assert np.array_equal(third.random(20), whole[2::3])
    assert np.array_equal(np.append(first.random(1), first.random(19)), whole[::3])
    assert np.array_equal(generators.uniforms(second, 20), whole[1::3])


@pytest.mark.parametrize("count", [-1, 2.5, 10**12])
def test_counts_of_uniforms_and_of_substreams_are_checked(count):
    with pytest.raises((ValueError, TypeError), match="count"):
        generators.uniforms(1, count)
    with pytest.raises((ValueError, TypeError), match="number"):
        generators.substreams(1, count)
