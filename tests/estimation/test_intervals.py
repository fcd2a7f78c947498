import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from coursekit import estimation as e

X = np.random.default_rng(1).exponential(2, size=300)


@pytest.mark.parametrize("offset", [0, 1e9])
def test_running_moments_agree_with_numpy(offset):
    x = X + offset
    means, variances = e.running_moments(x)
    np.testing.assert_allclose(means, [x[:n].mean() for n in range(1, 301)], rtol=1e-13)
    expected = [(x[:n] - offset).var(ddof=1) for n in range(2, 301)]
    np.testing.assert_allclose(variances[1:], expected, rtol=1e-10)


def test_autocorrelations_agree_with_direct_sums():
    centred = X - X.mean()
    sums = np.correlate(centred, centred, "full")[299:]
    np.testing.assert_allclose(e.autocorrelations(X, 299), sums / sums[0], atol=1e-12)


@pytest.mark.parametrize("n", [2, 10, 300])
def test_the_mean_interval_is_students(n):
    ours, theirs = e.mean_interval(X[:n], 0.9), stats.ttest_1samp(X[:n], 0).confidence_interval(0.9)
    assert (ours.low, ours.high) == pytest.approx(tuple(theirs))


def test_constant_data_gives_no_width():
    interval = e.mean_interval([0.1] * 7)
    assert interval.low == interval.estimate == interval.high == 0.1


@given(st.integers(1, 10_000), st.floats(0, 1))
def test_the_proportion_interval_is_wilsons(trials, share):
    successes = round(share * trials)
    ours = e.proportion_interval(successes, trials)
    theirs = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    assert (ours.low, ours.high) == pytest.approx(tuple(theirs))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: e.mean_interval([1]), "at least two"),
        (lambda: e.mean_interval([1, np.nan]), r"x\[1\] is NaN"),
        (lambda: e.mean_interval(X, 95), "such as 0.95"),
        (lambda: e.proportion_interval(11, 10), "successes must be at most 10"),
        (lambda: e.proportion_interval(0.5, 10), "successes must be an integer"),
        (lambda: e.autocorrelations([1, 1, 1], 1), "constant"),
        (lambda: e.autocorrelations(X, 300), "max_lag"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_a_narrow_interval_around_a_large_number_shows_both_ends():
    assert "low=1700000000.2, high=1700000000.8" in repr(
        e.Interval(17e8 + 0.5, 17e8 + 0.2, 17e8 + 0.8, 0.9)
    )


@pytest.mark.parametrize("method", ["student", "skewed"])
def test_tiny_values_keep_their_margin(method):
    tiny, plain = (e.mean_interval(X * unit, method=method) for unit in (1e-200, 1))
    assert tiny.half_width * 1e200 == pytest.approx(plain.half_width)
