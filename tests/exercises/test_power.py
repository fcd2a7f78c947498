"""What the judges catch, and that they leave right answers alone."""

import inspect
import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from coursekit._judging import counts, time_limit
from coursekit.exercises._chapters import all_exercises
from coursekit.exercises._frame import judging
from tests.support.flaws import FLAWS, is_refused, solution
from tests.support.mutants import answer_of, mutants

HERE = Path(__file__).parent
SURVIVORS = tomllib.loads((HERE / "survivors.toml").read_text(encoding="utf-8"))
MANUAL = (HERE.parents[1] / "docs" / "exercises.md").read_text(encoding="utf-8")
LOOSER = {"05.5": 0.05, "06.5": 0.2, "21.2": 0.5}  # the manual says why
SAMPLERS = ["08.3", "08.5", "10.1", "10.4", "10.5", "11.1", "11.2", "14.5", "16.5"]
SAMPLED = sorted({exercise for exercise, _ in FLAWS})


@pytest.fixture(autouse=True)
def _full_rounds_on_any_machine(monkeypatch):
    monkeypatch.setattr(judging, "BUDGET", math.inf)
    monkeypatch.setattr(time_limit, "CLOCK_SECONDS", math.inf)
    # A refusal is final. Later rounds only improve the advice, which is not read here.
    monkeypatch.setattr(judging, "_CONVINCING", 0)


def listed(kind):
    return [mutant for group in SURVIVORS[kind] for mutant in group["mutants"]]


def answers_of_mutants(exercise):
    task = all_exercises()[exercise]
    for line, source in mutants(task.code).items():
        try:
            yield f"{exercise} {line}", answer_of(source, task.name)
        except Exception:
            continue  # it fails in the student's cell, and never reaches the judge


@pytest.mark.sweep
@pytest.mark.timeout(900)
@pytest.mark.parametrize("exercise", all_exercises())
def test_only_the_listed_mutants_pass(exercise, monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS", 1.0)
    passed = {name for name, x in answers_of_mutants(exercise) if not is_refused(exercise, x)}
    assert passed == {x for x in listed("right") + listed("missed") if x.startswith(exercise)}


@pytest.mark.sweep
def test_the_published_score_is_the_real_one():
    made = sum(1 for exercise in all_exercises() for _ in answers_of_mutants(exercise))
    right, missed = len(listed("right")), len(listed("missed"))
    assert f"| {made:,} | {right} | {made - right - missed:,} | {missed} |" in MANUAL


@pytest.mark.sweep
@pytest.mark.parametrize(("exercise", "what"), FLAWS)
def test_an_error_of_three_percent_is_caught(exercise, what):
    flawed, error = FLAWS[exercise, what], LOOSER.get(exercise, 0.03)
    assert [is_refused(exercise, flawed(e)) for e in (0, error, -error)] == [False, True, True]


@pytest.mark.sweep
@pytest.mark.parametrize("exercise", SAMPLERS)
def test_a_tail_cut_at_the_99th_percentile_is_caught_in_the_first_setting(exercise):
    right, first = solution(exercise), {}

    def cut(*arguments):
        setting = [x for x in arguments[:-1] if not callable(x)]
        if not first:
            rng = np.random.default_rng(1)
            values = [right(*arguments[:-1], rng) for _ in range(4000)]
            first.update(setting=setting, top=np.quantile(values, 0.99, method="lower"))
        return min(right(*arguments), first["top"] if setting == first["setting"] else math.inf)

    assert is_refused(exercise, cut)


@pytest.mark.parametrize("exercise", ["07.2", "07.3", "07.4", "11.5"])
def test_an_inverse_is_followed_into_its_tail(exercise):
    right = solution(exercise)
    assert is_refused(exercise, lambda *given: right(*given[:-1], min(given[-1], 0.999)))


@pytest.mark.sweep
@pytest.mark.parametrize("exercise", SAMPLED)
def test_solutions_pass_on_other_seeds_and_on_the_fewest_calls(exercise, monkeypatch):
    answer = solution(exercise)
    assert not is_refused(exercise, answer, seed=2)
    monkeypatch.setattr(judging, "BUDGET", 0)
    assert not any(is_refused(exercise, answer, seed) for seed in range(3, 13))


@pytest.mark.sweep
@pytest.mark.parametrize("exercise", SAMPLED)
def test_the_levels_of_one_check_add_up_to_under_one_in_a_million(exercise, monkeypatch):
    tails, exact = [], special.betainc

    def counting(*arguments):
        if inspect.currentframe().f_back.f_code is counts.too_many.__code__:
            tails.append(np.broadcast(*arguments).size)
        return exact(*arguments)

    monkeypatch.setattr(special, "betainc", counting)
    assert not is_refused(exercise, solution(exercise))
    assert sum(tails) * counts.LEVEL < 9e-7


@given(st.integers(1, 10**6), st.floats(1e-6, 1 - 1e-6))
def test_a_right_count_is_refused_no_more_often_than_the_level(trials, p):
    top = stats.binom.isf(counts.LEVEL, trials, p)
    assert not counts.too_many(top, trials, p)
    assert top == trials or counts.too_many(top + 1, trials, p)
    assert top == trials or counts.too_few(trials - top - 1, trials, 1 - p)
