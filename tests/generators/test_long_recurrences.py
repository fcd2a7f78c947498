import itertools
import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from coursekit import CourseWarning
from coursekit.generators import (
    LCG,
    MRG,
    NAMES,
    LinearGenerator,
    ShiftRegister,
    Shuffle,
    find_cycle,
    named,
)

LINEAR = [name for name in NAMES if isinstance(named(name, 1), LinearGenerator)]
zero_is_fine = pytest.mark.filterwarnings("ignore:seed puts")


def test_mrg32k3a_matches_rngstreams():
    # L'Ecuyer's RngStreams and R, from the seed 12345 six times.
    first = [0.12701112204657714, 0.3185275653967945, 0.3091860155832701, 0.8258468629271136]
    stream = (3692455944, 1366884236, 2968912127, 335948734, 4161675175, 475798818)
    substream = (870504860, 2641697727, 884013853, 339352413, 2374306706, 3651603887)
    drawn = named("mrg32k3a", [12345] * 6).random(5)
    np.testing.assert_allclose(drawn, [*first, 0.2216299157820229], rtol=3e-16)
    assert named("mrg32k3a", 12345).jump(2**127).state == stream
    assert named("mrg32k3a", 12345).jump(2**76).state == substream
    assert named("mrg32k3a", 12345).split(2)[1].raw() == named("mrg32k3a", stream).raw()


def test_fibonacci_mod_5():
    generator = MRG([1, 1], 5, seed=[1, 1])
    assert generator.raw(8).tolist() == [2, 3, 0, 3, 3, 1, 4, 0]
    assert generator.period() == 20


def test_mitchell_moore_obeys_its_recurrence():
    x = named("mitchell-moore", 1).raw(1000)
    assert_array_equal(x[55:], (x[31:-24] + x[:-55]) % 2**32)


@pytest.mark.parametrize(
    ("name", "seed", "period"),
    [
        ("kiss", (12345, 67890, 13579), 2**32 * (2**21 - 1) * (2**11 - 1) * (2**31 - 1)),
        ("lecuyer88", 1, 2147483562 * 2147483398 // 2),
        ("mrg32k3a", 12345, (4294967087**3 - 1) * (4294944443**3 - 1) // 2),
        ("mitchell-moore", 1, 2**31 * (2**55 - 1)),
        ("xorshift32", 1, 2**32 - 1),
    ],
)
def test_published_periods(name, seed, period):
    generator = named(name, seed)
    assert generator.period() == period
    assert named(name, seed).jump(period).state == generator.state


@zero_is_fine
@given(st.lists(st.integers(-9, 9), min_size=1, max_size=4), st.integers(2, 12), st.data())
def test_any_small_recurrence_agrees_with_its_matrix(coefficients, m, data):
    k = len(coefficients)
    state = data.draw(st.lists(st.integers(0, m - 1), min_size=k, max_size=k))
    generator, steps = MRG(coefficients, m, state), data.draw(st.integers(0, 50))
    power = np.linalg.matrix_power(generator.matrix, steps)
    assert list(MRG(coefficients, m, state).jump(steps).state) == list(power @ state % m)
    assume(np.gcd(coefficients[-1], m) == 1)

    def step(x):
        return (*x[1:], sum(a * v for a, v in zip(coefficients, x[::-1], strict=True)) % m)

    assert generator.period() == find_cycle(step, tuple(state)).period
    assert generator.raw() == step(state)[-1]


@zero_is_fine
@given(st.lists(st.sampled_from([-5, -3, -2, -1, 1, 2, 3, 7]), max_size=3), st.integers(0, 255))
def test_any_small_shift_register_agrees_with_its_matrix(shifts, seed):
    generator, bits = ShiftRegister(shifts, 8, seed), 1 << np.arange(8)

    def step(x):
        return int(generator.matrix @ (x // bits % 2) % 2 @ bits)

    assert generator.period() == find_cycle(step, seed).period
    assert generator.raw() == step(seed)


def test_the_shuffle_table_is_the_lecture_method():
    source, picker = named("minstd", 1), named("randu", 1)
    table, expected = source.raw(32).tolist(), []
    for _ in range(100):
        slot = picker.raw() * 32 // 2**31
        expected.append(table[slot])
        table[slot] = source.raw()
    shuffled = Shuffle(named("minstd", 1), named("randu", 1), size=32)
    assert [*shuffled.raw(60), *shuffled.raw(40)] == expected


@pytest.mark.parametrize("name", [name for name in NAMES if name != "middle-square"])
def test_a_state_continues_the_sequence(name):
    generator = named(name, 7)
    generator.raw(1000)
    assert_array_equal(named(name, generator.state).raw(700), generator.raw(700))


def test_mt19937_takes_pythons_state():
    python = random.Random(1)
    state = python.getstate()[1]
    expected = [python.getrandbits(32) for _ in range(5)]
    assert named("mt19937", state).raw(5).tolist() == expected
    assert named("mt19937", np.array(state[:624])).raw(5).tolist() == expected


@pytest.mark.parametrize("name", LINEAR)
@settings(max_examples=15)
@given(steps=st.integers(0, 3000), far=st.integers(0, 10**30))
def test_jumps_skip_outputs_and_add_up(name, steps, far):
    assert_array_equal(named(name, 7).jump(steps).raw(3), named(name, 7).raw(steps + 3)[steps:])
    assert named(name, 7).jump(far).jump(steps).state == named(name, 7).jump(far + steps).state


@pytest.mark.parametrize("name", LINEAR)
def test_streams_are_successive_stretches_and_stop_at_their_end(name):
    generator = named(name, 7)
    streams = generator.split(3, length=50)
    with pytest.raises(ValueError, match="only 50 values left"):
        streams[0].random(51)
    assert_array_equal(np.concatenate([s.random(50) for s in streams]), generator.random(150))
    with pytest.raises(ValueError, match="only 0 values left"):
        streams[0].raw()


@pytest.mark.parametrize("count", [1, 2, 3, 8, 4096])
def test_default_streams_share_no_state(count):
    streams = LCG(21, 1, 4096, seed=0).split(count)
    states = np.concatenate([stream.raw(stream.remaining) for stream in streams])
    assert len(set(states)) == len(states) > 2000


@pytest.mark.parametrize("name", ["minstd", "lecuyer88", "xorshift32", "kiss", "pcg64", "mt19937"])
def test_default_streams_are_not_simply_related(name):
    for first, second in itertools.combinations(
        [s.random(5000) for s in named(name, 1).split(4)], 2
    ):
        assert np.histogram2d(first, second, bins=10)[0].min() > 15  # 50 expected in each


def test_a_stream_too_long_for_a_float_can_be_shown():
    assert "over 1e+308 values left" in repr(LCG(5, 1, 2**2000, seed=1).split(2)[0])


def test_mt19937_streams_are_numpys_jumps():
    words = np.random.MT19937(3)
    state = (*words.state["state"]["key"], words.state["state"]["pos"])
    assert_array_equal(named("mt19937", state).split(2)[1].raw(9), words.jumped().random_raw(9))


@pytest.mark.parametrize(
    ("name", "seed"),
    [("xorshift32", 0), ("lecuyer88", 0), ("mrg32k3a", 0), ("knuth-b", 0), ("kiss", (1, 0, 1))],
)
def test_zero_states_are_allowed_with_a_warning(name, seed):
    with pytest.warns(CourseWarning, match="state 0"):
        u = named(name, seed).random(300)
    assert ((u >= 0) & (u < 1)).all()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: named("kiss", (1, 2)), "full state of 3, got 2"),
        (lambda: named("kiss", (1, 2, 2**31)), r"seed\[2\] must be at most"),
        (lambda: named("mrg32k3a", [1.0] * 6), r"seed\[0\] must be an integer"),
        (lambda: named("pcg64", (1, 2)), "must be odd"),
        (lambda: named("minstd", [1, 2]), "seed must be an integer"),
        (lambda: MRG([], 5, 1), "coefficients"),
        (lambda: MRG([1, 2], 4, 1).period(), "no factor in common"),
        (lambda: ShiftRegister([0], 8, 1), "shifts"),
        (lambda: ShiftRegister([8], 8, 1), "shifts"),
        (lambda: Shuffle(1, 2), "source must be a generator"),
        (lambda: named("randu16", 1).split(3, length=3000), "would overlap"),
        (lambda: named("randu16", 1).split(10_000), "would overlap"),
        (lambda: named("minstd", 1).split(0), "count"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()
