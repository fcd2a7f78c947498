"""Right answers unlike the published ones, and typical wrong ones with the advice they get.

Each file in ``cases`` holds two dictionaries by exercise id, RIGHT and WRONG.
"""

import runpy
from pathlib import Path

import pytest

from coursekit._judging import time_limit
from coursekit.exercises import check
from coursekit.exercises._chapters import all_exercises

FILES = {
    path.stem: runpy.run_path(path) for path in sorted(Path(__file__).parent.glob("cases/*.py"))
}
RIGHT, WRONG = (
    {exercise: entries for names in FILES.values() for exercise, entries in names[table].items()}
    for table in ("RIGHT", "WRONG")
)


def cases(table):
    return [
        pytest.param(exercise, case, id=f"{exercise}-{i}")
        for exercise, entries in table.items()
        for i, case in enumerate(entries)
    ]


def test_every_exercise_has_cases_here():
    assert set(RIGHT) == set(WRONG) == set(all_exercises())


@pytest.mark.sweep
@pytest.mark.parametrize(("exercise", "answer"), cases(RIGHT))
def test_other_right_answers_pass(exercise, answer):
    verdict = check(exercise, answer)
    assert verdict.passed, verdict


@pytest.mark.sweep
@pytest.mark.parametrize(("exercise", "case"), cases(WRONG))
def test_wrong_answers_get_the_right_advice(exercise, case):
    answer, advice = case
    verdict = check(exercise, answer)
    assert verdict.status == "not yet right"
    assert advice in verdict.message


def test_rates_taken_for_means_never_end_and_are_explained(monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS", 0.5)
    busy_walk = FILES["ch14_mm1_and_littles_law"]["busy_walk"]
    assert "takes the mean" in check("14.5", lambda a, s, rng: busy_walk(s, a, rng)).message


def test_a_wrong_distribution_comes_with_a_picture():
    verdict = check("14.5", lambda a, s, rng: rng.geometric(1 - a / s))
    assert verdict.picture.startswith(b"\x89PNG")
    assert "<img" in verdict._repr_html_()
