"""`check_form` takes what the marking takes."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import estimation
from coursekit._judging.answers import as_number
from coursekit.marking import Uniforms, check_form
from coursekit.marking._authoring.forms import conformed, plain

INTERVAL = estimation.mean_interval([1, 2, 3])


@pytest.mark.parametrize(
    ("answer", "like", "read"),
    [
        (np.float32(0.5), 0.0, 0.5),
        (np.array([2]), 0.0, 2.0),
        (Fraction(1, 4), 0.0, 0.25),
        (Decimal("0.25"), 0.0, 0.25),
        (3.0, 0, 3),
        (2**70 + 1, 0, 2**70 + 1),
        (" Gamma", "", "gamma"),
        (range(2), [0], [0, 1]),
        (pd.Series([1.5, 2.5], index=[7, 3]), [0.0], [1.5, 2.5]),
        (INTERVAL, (0.0, 0.0), (INTERVAL.low, INTERVAL.high)),
        ({"Mean_Wait": 1}, {"mean wait": 0.0}, {"mean wait": 1.0}),
        ((1, 2), {"a": 0, "b": 0}, {"a": 1, "b": 2}),
    ],
)
def test_any_ordinary_form_is_read(answer, like, read, capsys):
    assert conformed(plain(answer), like) == read
    check_form(answer, like)
    assert capsys.readouterr().out.startswith("The form is right.")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((...,), "Not answered yet."),
        (({"a": (..., ...)}, {"a": (0.0, 0.0)}), "Not answered yet."),
        (({"a": 1, "b": ...}, {"a": 0, "b": 0}), "Partly answered"),
        (({"a": 1}, {"a": 0, "b": 0}), "Partly answered"),
        (((1, 2), {"a": 0, "b": 0, "c": 0}), "Partly answered"),
        (("0.5",), "should be one finite number; got '0.5'"),
        ((float("inf"),), "should be one finite number"),
        (((1, 2, 3), (0.0, 0.0)), "should have 2 values; got 3"),
        (({"x": 1}, {"a": 0}), "with the keys ['a']"),
        ((0.5, 0.0, [1]), "should be a function"),
        ((lambda x: None, 0.0, [1]), "Is a return missing?"),
        ((lambda x: estimation.critical_value(0.9), 0.0, [1], ["coursekit"]), "a library's"),
    ],
)
def test_it_says_what_is_amiss(arguments, said, capsys):
    check_form(*arguments)
    assert said in capsys.readouterr().out


def test_the_lent_rng_gives_numpys_uniforms_and_nothing_else():
    rng = Uniforms(seed=5, budget=7)
    assert [rng.random(), *rng.random((2, 3)).ravel()] == list(np.random.default_rng(5).random(7))
    with pytest.raises(AttributeError, match="only random"):
        rng.normal()


@pytest.mark.parametrize("answer", [0.5, [0.5], (0.5,), [[0.5]], np.array([[0.5]]), np.array(0.5)])
def test_exercises_and_assignments_accept_the_same_numbers(answer):
    assert as_number(answer) == conformed(plain(answer), 0.0) == 0.5


@given(st.lists(st.none() | st.integers(0, 150), max_size=20))
def test_the_uniforms_are_numpys_however_they_are_requested(sizes):
    rng = Uniforms(seed=5)
    drawn = [u for size in sizes for u in np.atleast_1d(rng.random(size))]
    assert drawn == list(np.random.default_rng(5).random(len(drawn)))
