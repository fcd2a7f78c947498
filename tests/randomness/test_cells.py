import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from coursekit import CourseWarning
from coursekit import randomness as r
from coursekit.generators import named

U = np.random.default_rng(1).random(6001)


@pytest.mark.parametrize("fitted", [0, 2])
def test_chi_square_agrees_with_scipy(fitted):
    observed, expected = [18, 31, 22, 9, 20], [20, 25, 25, 15, 15]
    theirs = stats.chisquare(observed, expected, ddof=fitted)
    assert tuple(r.chi_square(observed, expected, fitted)) == pytest.approx(tuple(theirs))


def test_counts_in_a_narrow_type_do_not_overflow():
    counts = np.array([120, 10], dtype=np.int8)
    assert r.chi_square(counts, counts[::-1]) == r.chi_square([120, 10], [10, 120])


@pytest.mark.parametrize("size", [1, 10, 1000, 1001, 6001])
def test_kolmogorov_smirnov_agrees_with_scipy(size):
    theirs = stats.kstest(U[:size], "uniform")
    ours = r.kolmogorov_smirnov(U[:size])
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.pvalue == pytest.approx(theirs.pvalue, abs=1e-4)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_cell_counts_agree_with_numpy(dim):
    separate = U[: len(U) // dim * dim].reshape(-1, dim)
    overlapping = np.lib.stride_tricks.sliding_window_view(U, dim)
    for overlap, points in ((False, separate), (True, overlapping)):
        expected = np.histogramdd(points, bins=5, range=[(0, 1)] * dim)[0]
        assert np.array_equal(r.cell_counts(U, dim, 5, overlap=overlap), expected)


@given(st.integers(2, 10_000))
def test_the_largest_uniform_falls_in_the_last_bin(bins):
    assert r.cell_counts([1 - 2**-53], 1, bins)[-1] == 1


@pytest.mark.parametrize("d", [2, 3, 4, 5])
def test_order_agrees_with_counting_permutations(d):
    rows = [tuple(row) for row in np.argsort(U[: len(U) // d * d].reshape(-1, d))]
    counts = [rows.count(ordering) for ordering in itertools.permutations(range(d))]
    assert tuple(r.order(U, d)) == pytest.approx(tuple(stats.chisquare(counts)))


def test_order_tells_apart_integers_that_floats_cannot():
    small = np.random.default_rng(1).permutation(1000)
    for large in (small.astype(np.uint64) + 2**63, [int(x) + 2**63 for x in small]):
        assert r.order(large, 4) == r.order(small, 4)


@given(st.lists(st.floats(0, 9), min_size=2, max_size=30))
def test_pooling_keeps_the_totals_and_leaves_no_thin_cell(weights):
    expected = np.array([6, *weights, 30]) * 600 / (36 + sum(weights))
    observed = np.random.default_rng(1).multinomial(600, expected / expected.sum())
    counts, means = r.pool(observed, expected)
    assert (counts.sum(), means.sum()) == (600, pytest.approx(600))
    assert means.min() > 4.999
    assert r.chi_square(counts, means).dof == len(counts) - 1


def test_two_bins_hide_what_five_show():
    rng = np.random.default_rng(1)
    u = (rng.choice(5, 1000, p=[0.05, 0.05, 0.8, 0.05, 0.05]) + rng.random(1000)) / 5
    assert r.uniformity(u, 2).pvalue > 0.01
    assert r.uniformity(u, 5).pvalue < 1e-100


def test_randu_fails_only_in_three_dimensions():
    u = named("randu", 1).random(300_000)
    assert r.uniformity(u, 100).pvalue > 0.05
    assert r.serial(u, 2, 30).pvalue > 0.05
    assert r.serial(u, 3, 20).pvalue < 1e-300


def test_overlapping_pairs_raise_the_false_alarm_rate():
    rng = np.random.default_rng(1)
    counts = [r.cell_counts(rng.random(1001), 2, 4, overlap=True).ravel() for _ in range(10_000)]
    # The statistic is 2χ²(3) + χ²(9), where the test takes it for χ²(15).
    exact = stats.chi2(3).expect(lambda x: stats.chi2.sf(stats.chi2.isf(0.05, 15) - 2 * x, 9))
    assert exact == pytest.approx(0.075, abs=0.005)
    assert (stats.chisquare(counts, axis=1).pvalue < 0.05).mean() == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("value", [0.0, 0.25, 0.5, 0.99])
def test_a_collapsed_generator_fails_every_test(value):
    u = np.full(3000, value)
    outcomes = [r.uniformity(u, 10), r.serial(u, 2, 5), r.order(u, 4), r.kolmogorov_smirnov(u)]
    outcomes += [r.autocorrelation(u), r.gap(u), r.birthday_spacings(u)]
    assert all(outcome.pvalue < 1e-100 for outcome in outcomes)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: r.chi_square([9, 1], [8, 2]), "1 of 2 expected counts are under 5.*pool"),
        (lambda: r.uniformity(U[:20], 10), "under 5.*pool"),
        (lambda: r.order(U[:100], 4), "under 5"),
        (lambda: r.order((6 * U).astype(int), 3), "equal values"),
        (lambda: r.birthday_spacings(U, 2, bins=100), "raise bins"),
    ],
)
def test_doubtful_results_warn(call, words):
    with pytest.warns(CourseWarning, match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: r.chi_square([30, 70], [0.3, 0.7]), "totals must be equal.*multiply it by 100"),
        (lambda: r.chi_square([30, 70], [30, 60]), "tails included"),
        (lambda: r.chi_square([0.3, 0.7], [0.5, 0.5]), "counts, not shares"),
        (lambda: r.chi_square([30, 70], [100]), "same length"),
        (lambda: r.chi_square([30, 70], [0, 100]), r"expected\[0\] is 0"),
        (lambda: r.chi_square([30, 70], [-10, 110]), "negative"),
        (lambda: r.chi_square([30, 70], [50, 50], fitted=1), "at least 3 cells"),
        (lambda: r.chi_square([], []), "observed is empty"),
        (lambda: r.pool([3, 3], [3, 3]), "cannot make two cells"),
        (lambda: r.uniformity([], 10), "u is empty"),
        (lambda: r.uniformity([0.5, np.nan], 10), r"u\[1\] is NaN"),
        (lambda: r.uniformity([0.5, 1.0], 10), r"u must lie in \[0, 1\), but u\[1\] is 1"),
        (lambda: r.uniformity(U, 1), "bins"),
        (lambda: r.serial(U, 8, 100), "number of cells.*limit of 100,000,000"),
        (lambda: r.serial([0.5], 2, 2), "at least 2 values"),
        (lambda: r.order([1, 2], 3), "at least d = 3"),
        (lambda: r.order(U, 20), "d must be at most 10"),
        (lambda: r.order(["2", "10"] * 9, 2), "values must hold real numbers"),
        (lambda: r.gap(U, 0.5, 0.2), "low and high"),
        (lambda: r.gap(U[:10]), "at least 40 values"),
        (lambda: r.gap(U, 0, 1e-320), "low and high"),
        (lambda: r.autocorrelation(U, 0), "lag"),
        (lambda: r.birthday_spacings(U, 3, 2**30), r"at most 2\*\*62"),
        (lambda: r.pvalue_uniformity([2.0]), "pvalues"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


@pytest.mark.parametrize("bins", [10, 49, 100, 1000])
def test_a_value_on_an_edge_starts_its_bin(bins):
    edges = np.arange(bins) / bins
    assert (r.cell_counts(edges, 1, bins) == 1).all()
    assert (r.cell_counts(np.nextafter(edges[1:], 0), 1, bins)[:-1] == 1).all()
