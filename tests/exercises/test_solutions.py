"""The published solutions, at the ends of the ranges that their statements give."""

import math

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.support.flaws import solution

LAST = 1 - 2**-53
uniforms = st.sampled_from([0.0, 2**-53, 1 - 1e-11, LAST]) | st.floats(0, LAST)


class Always:
    def __init__(self, u):
        self.random = lambda: u


@given(st.floats(1e-3, 1e3), st.floats(0, 1e3), st.floats(1e-6, 1e3), uniforms)
def test_the_exponential_in_any_window(rate, low, width, u):
    x = solution("07.4")(rate, low, low + width, u)
    assert low <= x <= (low + width) * (1 + 1e-3)
    assert stats.truncexpon.cdf(rate * (x - low), rate * width) == pytest.approx(u, abs=1e-6)


@pytest.mark.parametrize("low", [36, 40])
def test_a_window_far_out(low):
    assert solution("07.4")(1, low, low + 1, 0.5) == pytest.approx(low + 0.379885)


@given(st.integers(1, 10**15), uniforms)
def test_the_slowest_of_any_number(n, u):
    with mpmath.workdps(60):
        exact = -mpmath.log(1 - mpmath.mpf(u) ** (mpmath.mpf(1) / n))
    assert solution("11.5")(n, u) == pytest.approx(float(exact), rel=1e-9, abs=1e-15)


@given(st.floats(1e-18, LAST), uniforms)
def test_attempts_for_any_p(p, u):
    with mpmath.workdps(60):
        exact = float(mpmath.log(1 - mpmath.mpf(u)) / mpmath.log(1 - mpmath.mpf(p)))
    assert exact * (1 - 1e-12) <= solution("07.3")(p, u) <= exact * (1 + 1e-12) + 1


@pytest.mark.parametrize("mean", [1e-9, 0.3, 4, 37, 499])
def test_the_last_uniform_gives_a_poisson_count_in_the_far_tail(mean):
    count = solution("10.4")(mean, Always(LAST))
    assert stats.poisson.sf(count, mean) < 1e-12
    assert stats.poisson.sf(count - 3, mean) > 1e-18
    assert solution("10.4")(mean, Always(0.0)) == 0


def test_other_ends():
    assert solution("10.4")(0, Always(0.5)) == 0
    assert solution("10.5")(0, 0.5, Always(0.5)) == 0
    assert solution("10.5")(10**20, 1e-20, Always(-math.expm1(-0.3))) == 3
    assert solution("10.5")(5, LAST, Always(0.5)) == 5
    assert solution("03.5")(0, 1) == solution("03.5")(10**18, 1) == 0
    assert solution("11.4")(-1, 1, 5) == (180, 58)
    assert solution("02.5")(2**32 - 1) == 6
    assert solution("09.4")([1, 1, 0.5], [0, 1, 0], LAST) == 0
