import functools
import itertools

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import CourseWarning
from coursekit import randomness as r

HUNDRED = (
    "11001001000011111101101010100010001000010110100011"
    "00001000110100110001001100011001100010100010111000"
)
# NIST SP 800-22: the worked examples, and appendix B.
NIST = [
    (r.monobit, "1011010101", (), 0.527089),
    (r.monobit, HUNDRED, (), 0.109599),
    (r.block_frequency, "0110011010", (3,), 0.801252),
    (r.block_frequency, HUNDRED, (10,), 0.706438),
    (r.runs, "1001101011", (), 0.147232),
    (r.runs, HUNDRED, (), 0.500798),
    (r.approximate_entropy, "0100110101", (3,), 0.261961),
    (r.approximate_entropy, HUNDRED, (2,), 0.235301),
    (r.cusum, "1011010111", (), 0.4116588),
    (r.cusum, HUNDRED, (), 0.219194),
    (r.monobit, "pi", (), 0.578211),
    (r.monobit, "e", (), 0.953749),
    (r.block_frequency, "pi", (128,), 0.380615),
    (r.block_frequency, "e", (128,), 0.211072),
    (r.cusum, "pi", (), 0.628308),
    (r.cusum, "e", (), 0.669887),
    (r.runs, "pi", (), 0.419268),
    (r.runs, "e", (), 0.561917),
    (r.approximate_entropy, "pi", (10,), 0.361595),
    (r.approximate_entropy, "e", (10,), 0.700073),
]
BIT_TESTS = [(r.monobit, ()), (r.runs, ()), (r.cusum, ()), (r.block_frequency, (32,))]
BIT_TESTS.append((r.approximate_entropy, (2,)))


@functools.cache
def digits(source):
    if source in ("pi", "e"):
        with mpmath.workprec(1_000_100):
            source = f"{int(mpmath.ldexp(getattr(mpmath, source), 999_998)):b}"
    return np.frombuffer(source.encode(), dtype=np.uint8) - ord("0")


@pytest.mark.filterwarnings("ignore::coursekit.CourseWarning")  # the examples are very short
@pytest.mark.parametrize(("test", "source", "settings", "pvalue"), NIST, ids=range(len(NIST)))
def test_nists_values(test, source, settings, pvalue):
    assert test(digits(source), 1, *settings).pvalue == pytest.approx(pvalue, abs=1.5e-6)


@given(st.lists(st.integers(0, 2**80), min_size=1, max_size=9), st.integers(1, 90))
def test_low_bits_high_first(values, bits):
    def spelled(numbers):
        return [int(digit) for x in numbers for digit in f"{x:090b}"[-bits:]]

    assert r.to_bits(values, bits).tolist() == spelled(values)
    words = [x % 2**64 for x in values]
    assert r.to_bits(np.array(words, dtype=np.uint64), bits).tolist() == spelled(words)


@pytest.mark.parametrize(("test", "settings"), BIT_TESTS)
@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int16, ">i4", np.uint64, object])
def test_the_integer_type_does_not_matter(test, settings, dtype):
    values = np.random.default_rng(1).integers(128, size=1000)
    for bits in (1, 7, 12):
        assert test(values.astype(dtype), bits, *settings) == test(values.tolist(), bits, *settings)


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, bool, np.int64])
def test_256_ones_have_a_tiny_but_accurate_cusum_pvalue(dtype):
    exact = float(4 * mpmath.ncdf(-16))  # 2.6e-57
    assert r.cusum(np.ones(256, dtype), 1).pvalue == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize(("test", "settings"), BIT_TESTS)
@pytest.mark.parametrize("value", [0, 255])
def test_constant_bits_fail(test, settings, value):
    assert test([value] * 100, 8, *settings).pvalue < 1e-100


def test_expected_run_lengths_are_the_mean_over_all_sequences():
    counts = [r.run_lengths(s, 1, longest=4) for s in itertools.product([0, 1], repeat=9)]
    np.testing.assert_allclose(np.mean([seen for seen, _ in counts], axis=0), counts[0][1])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: r.monobit([1, 0], 1), "2 bits"),
        (lambda: r.block_frequency([1] * 200, 1, 5), "blocks of 5"),
        (lambda: r.approximate_entropy([1] * 200, 1, 6), "m = 6 needs"),
    ],
)
def test_doubtful_settings_warn(call, words):
    with pytest.warns(CourseWarning, match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: r.monobit([], 8), "non-empty"),
        (lambda: r.monobit(np.array([]), 8), "non-empty"),
        (lambda: r.monobit([0.5, np.nan], 8), "values must be integers"),
        (lambda: r.runs([-1], 8), "at least 0"),
        (lambda: r.runs([[1]], 8), "flat"),
        (lambda: r.cusum([1], 0), "bits"),
        (lambda: r.cusum(np.zeros(10**6, np.int8), 1000), "limit of 200,000,000"),
        (lambda: r.block_frequency([1] * 100, 1, 101), "block must be at most 100"),
        (lambda: r.approximate_entropy([1] * 100, 8, 60), "m must be at most 24"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
