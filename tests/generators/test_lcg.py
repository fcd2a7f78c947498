from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import CourseWarning
from coursekit.generators import LCG, bit, named

# On both sides of each boundary where the arithmetic or the array type changes.
MODULI = [2, 10, 2**31 - 1, 2**32 - 5, 2**32, 2**32 + 15, 2**48, 2**53 + 1, 2**61 - 1, 2**63]
MODULI += [2**63 + 1, 2**64 - 59, 2**64, 2**64 + 13, 2**128, 10**400]


def loop(a, c, m, x, count):
    outputs = []
    for _ in range(count):
        x = (a * x + c) % m
        outputs.append(x)
    return outputs


@st.composite
def parameters(draw):
    m = draw(st.sampled_from(MODULI))
    return draw(st.integers(0, 3 * m)), draw(st.integers(0, 3 * m)), m, draw(st.integers(1, m - 1))


@given(parameters(), st.integers(0, 200))
def test_outputs_are_those_of_the_plain_loop(params, count):
    assert LCG(*params).raw(count).tolist() == loop(*params, count)


@pytest.mark.parametrize("m", MODULI[1:-1])
def test_exact_across_blocks_with_the_largest_operands(m):
    params = (m - 3, m - 1, m, m - 1)
    assert LCG(*params).raw(40_000).tolist() == loop(*params, 40_000)


@given(parameters())
def test_floats_are_outputs_over_m(params):
    exact = [float(Fraction(x, params[2])) for x in loop(*params, 40)]
    u = LCG(*params).random(40)
    np.testing.assert_allclose(u, exact, rtol=4e-16, atol=0)
    assert u.dtype == float
    assert ((u >= 0) & (u < 1)).all()


@pytest.mark.parametrize("m", [2**54, 2**61 - 1, 2**64, 2**128])
def test_the_largest_output_stays_below_one(m):
    assert (LCG(1, 0, m, seed=m - 1).random(50) < 1).all()


@given(parameters(), st.integers(0, 300))
def test_a_jump_skips_outputs(params, steps):
    assert LCG(*params).jump(steps).raw(3).tolist() == loop(*params, steps + 3)[steps:]


def test_a_huge_jump_matches_the_closed_form():
    a, c, m, k = 6364136223846793005, 1442695040888963407, 2**64, 10**18
    generator = LCG(a, c, m, seed=1)
    generator.jump(k)
    power = pow(a, k, (a - 1) * m)
    assert generator.state == (power + c * (power - 1) // (a - 1)) % m


def test_numpy_integers_do_not_overflow():
    generator = LCG(np.int32(16807), np.int8(0), np.int32(2**31 - 1), np.uint8(1))
    assert generator.jump(np.int16(9999)).raw() == 1043618065


def test_the_lecture_example():
    assert LCG(a=7, c=7, m=10, seed=7).raw(4).tolist() == [6, 9, 0, 7]


def test_repr_continues_the_sequence():
    generator = LCG(5, 3, 2**70, seed=1).jump(100)
    assert eval(repr(generator)).raw() == generator.raw()


@pytest.mark.parametrize("seed", [0, 2**31])
def test_seed_zero_is_allowed_with_a_warning(seed):
    with pytest.warns(CourseWarning, match="every output will be 0") as caught:
        generator = named("randu", seed)
    assert caught[0].filename == __file__
    assert not generator.random(100).any()
    assert generator.period() == 1


def test_seed_zero_is_harmless_with_an_increment():
    assert LCG(5, 3, 16, seed=0).raw() == 3


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"m": 0}, ValueError, "modulus m must be at least 1, got 0"),
        ({"m": -8}, ValueError, "modulus m"),
        ({"m": 1e3}, TypeError, "modulus m must be an integer, got 1000.0: write 1000"),
        ({"m": 2.0**64}, TypeError, r"modulus m.*2\*\*64"),
        ({"a": 2.5}, TypeError, "multiplier a"),
        ({"a": -1}, ValueError, "multiplier a"),
        ({"c": float("nan")}, TypeError, "increment c"),
        ({"seed": None}, TypeError, "seed"),
        ({"seed": True}, TypeError, "seed"),
        ({"seed": -(10**5000)}, ValueError, "seed"),
    ],
    ids=range(10),
)
def test_bad_parameters_are_named(change, error, words):
    with pytest.raises(error, match=words):
        LCG(**{"a": 5, "c": 3, "m": 16, "seed": 1} | change)


@pytest.mark.parametrize("steps", [-1, 1e18])
def test_bad_jumps_are_named(steps):
    with pytest.raises((TypeError, ValueError), match="steps"):
        LCG(5, 3, 16, 1).jump(steps)


def test_the_low_bits_of_the_switch_example():
    x = LCG(8789, 16384, 2**16, seed=1).raw(2**15)
    assert set(bit(x, 1)) == {1}
    assert set(bit(x, 2)) == {0}
    assert set(2 * bit(x, 1) + bit(x, 2)) == {2}
    for position in range(3, 17):
        digits, period = bit(x, position), 2 ** (position - 2)
        assert np.array_equal(digits[period:], digits[:-period])
        assert not np.array_equal(digits[period // 2 :], digits[: -period // 2])


@given(st.lists(st.integers(0, 2**70), min_size=1), st.integers(1, 80))
def test_bit_reads_the_binary_spelling(values, position):
    assert bit(values, position).tolist() == [int(f"{v:080b}"[-position]) for v in values]


@pytest.mark.parametrize("dtype", [np.int8, np.uint64])
def test_bits_beyond_the_array_type_are_zero(dtype):
    assert bit(np.array([127], dtype=dtype), 300).tolist() == [0]


@pytest.mark.parametrize("values", [[0.5], np.array([1.0]), [-1], "12"])
def test_bit_refuses_what_is_not_a_natural_number(values):
    with pytest.raises((TypeError, ValueError), match="values"):
        bit(values, 1)
