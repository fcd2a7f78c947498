"""What must hold for every exercise, present and future."""

import numpy as np
import pytest

from coursekit._judging import time_limit
from coursekit._judging.answers import Wrong, as_numbers
from coursekit.exercises import check, hint, progress, solution
from coursekit.exercises._chapters import all_exercises
from tests.support.flaws import solution as solved

each_exercise = pytest.mark.parametrize("exercise", all_exercises())

ODD_VALUES = [None, "<b>7</b>", float("nan"), float("inf"), 10**400, -1, 0, 1e308, 1j, object()]
ODD_VALUES += [[], {}, [None] * 2, [[1, 2], [3]], np.zeros((2, 2)), np.array([]), (10**300, 1)]
ODD_VALUES += [((10**200, 1, 1), 5), [float("nan")] * 5, np.array(["a", "b"]), iter(int, 1)]


@each_exercise
def test_the_published_solution_passes(exercise):
    verdict = check(exercise, solved(exercise))
    assert verdict, verdict
    assert all_exercises()[exercise].name in solution(exercise).text
    assert hint(exercise).text != hint(exercise, 2).text


@pytest.mark.sweep
@each_exercise
def test_nonsense_gets_a_verdict_and_never_a_traceback(exercise):
    for value in ODD_VALUES:
        for answer in (value, lambda *_, value=value: value):
            verdict = check(exercise, answer)
            assert verdict.status == "not yet right", (value, verdict)
            assert "<b>7" not in verdict._repr_html_()


@pytest.mark.sweep
@each_exercise
def test_functions_that_raise_exit_or_never_end(exercise, monkeypatch):
    if not callable(solved(exercise)):
        assert check(exercise, lambda: 1).status == "not yet right"
        return

    def exits(*_):
        raise SystemExit

    def spins(*_):
        while True:
            try:
                sum(range(1000))
            except Exception:
                continue

    assert "ZeroDivisionError" in check(exercise, lambda *_: 1 / 0).message
    assert "SystemExit" in check(exercise, exits).message
    assert "TypeError" in check(exercise, lambda: 1).message
    monkeypatch.setattr(time_limit, "SECONDS", 0.3)
    assert "still running" in check(exercise, spins).message


def test_endless_printing_is_cut_short(monkeypatch, capsys):
    def chatters(trials, rng):
        while True:
            print(rng.random())

    monkeypatch.setattr(time_limit, "SECONDS", 0.3)
    assert not check("00.2", chatters)
    printed = capsys.readouterr().out
    assert printed.startswith("0.")
    assert "not shown" in printed
    assert len(printed) < 2200


def test_a_half_filled_stub_is_not_attempted():
    assert check("02.1", [6, 1, ..., ...]).status == "not attempted"
    assert check("04.2", ((25, ..., 1), 35)).status == "not attempted"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: check("02.9", 1), "'02.1', '02.2'"),
        (lambda: hint(2.1), "in quotes"),
        (lambda: hint("02.1", 3), "number must be at most 2"),
        (lambda: solution("two"), "exercise must be one of"),
    ],
)
def test_bad_ids(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_progress_follows_the_last_check_of_each_exercise(monkeypatch):
    monkeypatch.setattr("coursekit.exercises._checking._latest", {})
    assert "run all the cells" in repr(progress())
    for name, answer in [("21.4", 205), ("21.1", ...), ("21.3", lambda x, rng: x)]:
        check(name, answer)
    statuses = ["not attempted", "not run", "not yet right", "passed"]
    assert [status for _, status in progress().rows] == statuses
    check("21.4", 1)
    assert "0 of 4 passed" in repr(progress())


def test_a_mistake_that_changes_nothing_is_not_blamed():
    def integrate(
        f, low, high, n, rng
    ):  # a little high, which no forgotten width explains on [0, 1]
        return 1.018 * (high - low) * f(rng.uniform(low, high, n)).mean(), 0.49197 / n**0.5

    said = str(check("12.1", integrate))
    assert "the integral is 1.718" in said
    assert "mean height" not in said


@pytest.mark.parametrize("typed", [(1, 000, 000), (0, 2), (65, 539)])
def test_a_number_that_is_typed_with_a_comma_gets_a_hint(typed):
    assert "without commas" in str(check("00.1", typed))


def test_a_list_with_decimal_commas_gets_the_same_hint():
    with pytest.raises(Wrong, match=r"should have 2 values; got 4\. Python reads a comma"):
        as_numbers([0, 5, 0, 25], 2)
    with pytest.raises(Wrong, match=r"got 3\.$"):
        as_numbers([0.5, 0.25, 0.25], 2)
