import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coursekit.lattice import merit_table, spectral_test, worst_merit

# Knuth, The Art of Computer Programming, vol. 2, table 3.3.4-1: ν² in dimensions 2 to 6.
KNUTH = [
    (23, 100000001, [530, 530, 530, 530, 447]),
    (262145, 2**35, [34359738368, 6, 4, 4, 4]),
    (137, 256, [274, 30, 14, 6, 4]),
    (65539, 2**29, [536936458, 118, 116, 116, 116]),
    (69069, 2**32, [4243209856, 2072544, 52804, 6990, 242]),
    (1664525, 2**32, [4938916874, 2322494, 63712, 4092, 1038]),
    (16807, 2**31 - 1, [282475250, 408197, 21682, 4439, 895]),
    (48271, 2**31 - 1, [1990735345, 1433881, 47418, 4404, 1402]),
]
# L'Ecuyer's 2005 errata to his 1999 tables: the worst merit in dimensions 2 to 8.
LECUYER = [
    (65, 1021, 0.69069),
    (209, 4093, 0.67296),
    (352, 4093, 0.64259),
    (2891336453, 2**32, 0.75466),
]


@pytest.mark.parametrize(("a", "m", "published"), KNUTH)
def test_knuths_table(a, m, published):
    assert [spectral_test(a, m, dim).nu_squared for dim in range(2, 7)] == published


@pytest.mark.parametrize(("a", "m", "published"), LECUYER)
def test_lecuyers_merits(a, m, published):
    assert worst_merit(a, m) == pytest.approx(published, abs=1e-5)


@given(st.integers(0, 100), st.integers(1, 60), st.integers(2, 4))
def test_against_trying_every_short_vector(a, m, dim):
    reach = math.ceil(1.2 * m ** (1 / dim))  # beyond Hermite's bound in these dimensions
    shortest = min(
        sum(x * x for x in h)
        for h in itertools.product(range(-reach, reach + 1), repeat=dim)
        if any(h) and sum(x * a**i for i, x in enumerate(h)) % m == 0
    )
    assert spectral_test(a, m, dim).nu_squared == shortest


@settings(max_examples=40)
@given(st.integers(1, 2**64), st.sampled_from([2**64 - 59, 2**64, 2**128]), st.integers(2, 8))
def test_large_moduli(a, m, dim):
    a |= 1
    test = spectral_test(a, m, dim)
    assert type(test.nu_squared) is int
    assert sum(h * a**i for i, h in enumerate(test.normal)) % m == 0
    assert sum(h * h for h in test.normal) == test.nu_squared
    assert test.spacing == pytest.approx(test.nu_squared**-0.5)
    assert 0 < test.merit <= 1
    # Running the generator backwards mirrors the lattice, but starts from a different basis.
    if math.gcd(a, m) == 1:
        assert spectral_test(pow(a, -1, m), m, dim).nu_squared == test.nu_squared


@pytest.mark.parametrize("dim", range(2, 9))
@pytest.mark.parametrize("m", [2, 64, 101])
def test_the_survey_and_the_reduction_agree(m, dim):
    expected = [spectral_test(a, m, dim).merit for a in range(m)]
    np.testing.assert_allclose(merit_table(m, dim), expected, rtol=1e-12)


@pytest.mark.parametrize("dim", range(2, 9))
def test_they_agree_on_the_best_multipliers_of_a_larger_modulus(dim):
    table = merit_table(4093, dim)
    for a in np.argsort(table)[-10:]:
        assert table[a] == pytest.approx(spectral_test(a, 4093, dim).merit)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((5, 0, 2), "modulus m"),
        ((5, 2.0**31, 2), "modulus m"),
        ((5, 2**513, 2), r"at most 2\*\*512"),
        ((-5, 16, 2), "multiplier a"),
        ((5, 16, 1), "dim must be at least 2"),
        ((5, 16, 9), "dim must be at most 8"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises((TypeError, ValueError), match=words):
        spectral_test(*arguments)
