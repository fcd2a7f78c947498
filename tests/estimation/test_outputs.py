"""Runs that return a dictionary, against SciPy."""

import math

import numpy as np
import pytest
from scipy import stats

from coursekit import CourseWarning, estimation


def design(shift):
    def model(rng):
        wait = rng.exponential(5) + shift * rng.random()
        return {"wait": wait, "patients": int(rng.poisson(9)), "late": wait > 9}

    return estimation.replicate(model, 40, seed=1)


def column(runs, key):
    return [float(run[key]) for run in runs]


def test_each_output_gets_the_interval_that_scipy_gives():
    runs = design(0)
    summary = estimation.summarise(runs, 0.9)
    for key in ("wait", "patients"):
        theirs = stats.ttest_1samp(column(runs, key), 0).confidence_interval(0.9)
        assert (summary[key].low, summary[key].high) == pytest.approx(theirs)
    theirs = stats.binomtest(int(sum(column(runs, "late"))), 40).proportion_ci(0.9, "wilson")
    assert (summary["late"].low, summary["late"].high) == pytest.approx(theirs)


def test_a_paired_comparison_matches_outputs_by_name():
    before, after = design(0), [dict(reversed(run.items())) for run in design(4)]
    found = estimation.paired(after, before)
    for key in ("wait", "late"):
        theirs = stats.ttest_rel(column(after, key), column(before, key)).confidence_interval()
        assert (found[key].low, found[key].high) == pytest.approx(theirs)
    assert (found["patients"].low, found["patients"].high) == (0, 0)


def test_the_table_keeps_names_as_text_and_shows_a_narrow_interval():
    page = estimation.summarise([{"<b>": 10_000.1}, {"<b>": 10_000.2}])._repr_html_()
    assert "<td>&lt;b&gt;</td>" in page
    assert "<td>9999.51</td><td>10000.8</td>" in page


def test_an_output_that_is_sometimes_nan_is_left_out_with_a_warning():
    runs = [{"wait": x} for x in (1, math.nan, 3, 5)]
    with pytest.warns(CourseWarning, match="'wait' is NaN in 1 of 4 runs, such as run 1"):
        assert estimation.summarise(runs)["wait"].estimate == 3
    with pytest.warns(CourseWarning, match="NaN in 1 of 4"):
        assert estimation.paired(runs, [{"wait": 1}] * 4)["wait"].estimate == 2
    with pytest.warns(CourseWarning, match="NaN in 1 of 31"):
        never = estimation.summarise([{"late": x} for x in [False] * 30 + [math.nan]])["late"]
    assert never.high == pytest.approx(stats.binomtest(0, 30).proportion_ci(method="wilson").high)


def test_a_model_that_ignores_its_rng_is_noticed():
    with pytest.warns(CourseWarning, match="does the model use the rng"):
        estimation.replicate(lambda _: {"n": 3, "x": np.random.default_rng(1).random()}, 5, seed=1)


A, B = {"a": 1.0}, {"a": 2.0, "b": 3.0}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: estimation.summarise([A, A, B]), "run 2 has the output 'b', but run 0 does not"),
        (lambda: estimation.summarise([B, A]), "run 0 has the output 'b', but run 1 does not"),
        (lambda: estimation.paired([A, A], [B, B]), "y has the output 'b', but x does not"),
        (lambda: estimation.paired([A, A], [A] * 3), "same length"),
        (lambda: estimation.paired([A, A], [1, 2]), "x has a dictionary for each run"),
        (lambda: estimation.mean_interval([A, A]), "Use summarise"),
        (lambda: estimation.summarise([1, 2]), "use mean_interval"),
        (lambda: estimation.summarise([A]), "at least two runs"),
        (lambda: estimation.summarise([A, 2]), "run 1 gave 2, which is not a dictionary"),
        (lambda: estimation.summarise([A, {"a": [1, 2]}]), r"'a' must be one .* run 1 gave \[1, 2"),
        (lambda: estimation.summarise([A, {"a": math.inf}]), "run 1 gave inf"),
        (lambda: estimation.summarise([A, {"a": math.nan}]), "at least two values"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
