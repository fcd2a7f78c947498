"""Intervals for independent samples and their differences, against SciPy and exact coverage."""

import math

import numpy as np
import pytest
from scipy import stats

from coursekit import CourseWarning, estimation

X, Y = [5.4, 16.6, 0.6, 1.4, 0.6, 7.3], [19.1, 3.5, 3.4, 2.5, 3.6, 1.7]


def ends(interval):
    return interval.low, interval.high


def test_the_values_of_the_chapter():
    assert ends(estimation.paired(X, Y, 0.9)) == pytest.approx((-7.7488, 7.1155), abs=6e-5)
    found = estimation.unpaired(X, Y, 0.9)
    assert ends(found) == pytest.approx((-7.0319, 6.3986), abs=6e-5)
    assert found.df == pytest.approx(9.950, abs=5e-4)
    assert estimation.unpaired(X, Y, method="welch-1947").df == pytest.approx(11.930, abs=5e-4)


def test_against_scipy():
    x, y, z = (np.random.default_rng(n).normal(n, n, size) for n, size in [(1, 9), (2, 9), (7, 4)])
    assert ends(estimation.paired(x, y)) == pytest.approx(
        stats.ttest_rel(x, y).confidence_interval()
    )
    welch = stats.ttest_ind(x, z, equal_var=False).confidence_interval(0.8)
    assert ends(estimation.unpaired(x, z, 0.8)) == pytest.approx(welch)
    many = np.tile(x, 5)
    normal = stats.norm.interval(0.95, many.mean(), stats.sem(many))
    assert ends(estimation.mean_interval(many, method="normal")) == pytest.approx(normal)


def test_wald_is_the_textbook_interval_and_warns_when_counts_are_small():
    found = estimation.proportion_interval(20, 100, method="wald")
    assert ends(found) == pytest.approx((0.2 - 1.96 * 0.04, 0.2 + 1.96 * 0.04), abs=1e-5)
    with pytest.warns(CourseWarning, match="Wilson"):
        assert ends(estimation.proportion_interval(0, 100, method="wald")) == (0, 0)
    with pytest.warns(CourseWarning, match="only 6 values"):
        estimation.mean_interval(X, method="normal")


def test_constant_samples_and_large_offsets():
    for compare in (estimation.paired, estimation.unpaired):
        assert ends(compare([3, 3, 3], [1, 1, 1])) == (2, 2)
        far = compare(np.add(X, 1e9), np.add(Y, 1e9))
        assert ends(far) == pytest.approx(ends(compare(X, Y)), abs=1e-6)


def test_all_differences_hold_together_where_separate_ones_do_not():
    together = separately = 0
    for table in np.random.default_rng(1).normal(size=(1000, 5, 8)):
        results = dict(enumerate(table))
        found = estimation.all_differences(results)
        together += all(0 in interval for interval in found.values())
        separately += all(0 in estimation.paired(results[a], results[b]) for a, b in found)
    assert len(found) == 10
    assert 940 <= together <= 980
    assert separately < 800
    assert "&lt;b&gt;" in estimation.all_differences({"<b>": X, "y": Y})._repr_html_()


def test_factorial_effects_are_twice_the_coefficients():
    def model(a, b, c, rng):
        return 3 * a - b + 0.5 * a * c + (2 + b) * rng.normal()

    effects = estimation.factorial_effects(model, dict.fromkeys("abc", (-1, 1)), n=400, seed=1)
    exact = {"a": 6, "c": 0, "a × b": 0, "a × c": 1, "b × c": 0, "a × b × c": 0}
    assert {name: effects[name].estimate for name in exact} == pytest.approx(exact, abs=1e-12)
    assert 0 in effects["a × b"]
    assert effects["b"].estimate == pytest.approx(-2, abs=0.4)
    assert effects["b"].half_width == pytest.approx(1.966 * 2 / math.sqrt(400), rel=0.15)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: estimation.paired(X, Y[:5]), "use unpaired"),
        (lambda: estimation.unpaired(X, [1]), "y must hold at least two"),
        (lambda: estimation.unpaired(X, Y, 90), "such as 0.95"),
        (lambda: estimation.all_differences({"a": X}), "at least 2"),
        (lambda: estimation.all_differences([X, Y]), "dictionary"),
        (lambda: estimation.factorial_effects(max, {"a": (1, 2, 3)}, 5, 1), "two levels"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
