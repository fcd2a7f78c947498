import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import lattice
from coursekit.generators import LCG, named

pytestmark = pytest.mark.filterwarnings("ignore:seed .* multiplicative")

small_lcgs = st.builds(
    LCG, st.integers(0, 2000), st.integers(0, 50), st.integers(2, 2000), st.integers(0, 2000)
)


@pytest.mark.parametrize("name", ["randu", "randu16"])
def test_fifteen_planes(name):
    generator = named(name, seed=1)
    family = lattice.planes(generator, 3)
    assert generator.state == 1
    assert (family.normal, family.count) == ((9, -6, 1), 15)
    assert family.spacing == pytest.approx(118**-0.5)
    assert lattice.count_planes(lattice.tuples(generator.random(20_000), 3), family.normal) == 15


@given(small_lcgs, st.integers(2, 5))
def test_every_tuple_lies_on_the_planes(generator, dim):
    family = lattice.planes(generator, dim)
    levels = lattice.tuples(generator.random(200), dim) @ family.normal - family.offset
    np.testing.assert_allclose(levels, levels.round(), atol=1e-9)
    low, high = (sum(bound(h, 0) for h in family.normal) for bound in (min, max))
    assert family.count == sum(low < k + family.offset < high for k in range(low - 1, high + 1))


@given(small_lcgs, st.integers(2, 4))
def test_count_planes_agrees_with_integer_arithmetic(generator, dim):
    normal = lattice.planes(generator, dim).normal
    x = lattice.tuples(generator.raw(300), dim)
    assert lattice.count_planes(x / generator.m, normal) == len(set(x @ normal))


@pytest.mark.parametrize("a", [a for a in range(256) if a % 8 in (3, 5)])
def test_the_lattice_of_a_multiplicative_generator_mod_256(a):
    generator = LCG(a, 0, 256, seed=1)
    assert lattice.lattice_modulus(generator) == (64 if a % 8 == 5 else 128)
    # No family of evenly spaced lines through the real points is wider than the one reported.
    x = lattice.tuples(generator.raw(65), 2)
    shortest = min(
        p * p + q * q
        for p in range(14)
        for q in range(-13, 14)
        if (p or q) and len(set((x @ [p, q]) % 256)) == 1
    )
    assert lattice.planes(generator, 2).spacing == pytest.approx(shortest**-0.5)


def test_marsaglias_bound():
    # Marsaglia, "Random numbers fall mainly in the planes" (1968), for m = 2**32.
    bounds = [int(lattice.marsaglia_bound(2**32, dim)) for dim in range(3, 9)]
    assert bounds == [2953, 566, 220, 120, 80, 60]


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("zoom", [1, 2, 3.7])
@pytest.mark.parametrize("params", [(137, 187, 256), (21, 0, 4096), (1, 1, 500), (65, 7, 2**14)])
def test_corner_points_are_the_generators_own(params, zoom, dim):
    generator = LCG(*params, seed=1)
    corner = lattice.corner_points(generator, dim, zoom, most=100_000, rng=1)
    x = lattice.tuples(generator.raw(generator.period() + dim - 1), dim)
    visited = x[(x * zoom < generator.m).all(axis=1)]
    assert sorted((corner / zoom * generator.m).round().tolist()) == sorted(visited.tolist())


def test_a_selection_of_corner_points_is_genuine_and_even():
    a, m = 16807, 2**31 - 1
    corner = lattice.corner_points(named("minstd", 1), 3, zoom=8, most=5000, rng=1)
    x = (corner / 8 * m).round().astype(np.int64)
    assert len(x) == 5000
    assert np.array_equal(x[:, 1:], a * x[:, :2] % m)
    assert np.abs(corner.mean(axis=0) - 0.5).max() < 5 * (12 * 5000) ** -0.5


def test_a_64_bit_lattice_has_the_right_density():
    generator = LCG(6364136223846793005, 1442695040888963407, 2**64, seed=1)
    corner = lattice.corner_points(generator, 3, zoom=2**17, most=50_000, rng=1)
    assert len(corner) == pytest.approx(2 ** (64 - 3 * 17), rel=0.01)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lattice.planes(named("pcg64", 1), 3), "must be an LCG"),
        (lambda: lattice.tuples([0.1, 0.2], 3), "at least dim"),
        (lambda: lattice.tuples([0.1, np.nan], 2), r"values\[1\] is NaN"),
        (lambda: lattice.count_planes([[0.1, 0.2]], (1, 2, 3)), "normal must have 2"),
        (lambda: lattice.count_planes([[0.1, 0.2]], (0, 0)), "not all zero"),
        (lambda: lattice.corner_points(named("randu", 1), 3, 0.5, 10, 1), "zoom"),
        (lambda: lattice.merit_table(2**31, 2), "at most 16384"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


@pytest.mark.parametrize(
    "saved",
    [
        *(lambda u, d=d: u.round(d) for d in (3, 6, 9, 12)),
        lambda u: u.astype(np.float32),
        lambda u: np.array([float(f"{x:.6g}") for x in u]),
    ],
)
def test_rounded_triples_are_still_on_fifteen_planes(saved):
    randu, good = (saved(named(name, 1).random(10_000)) for name in ("randu", "pcg64"))
    assert lattice.count_planes(lattice.tuples(randu, 3), (9, -6, 1)) == 15
    assert lattice.count_planes(lattice.tuples(good, 3), (9, -6, 1)) > 5000
