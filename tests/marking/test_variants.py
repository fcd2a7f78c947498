"""Over many variants: the reference earns all, the handout nothing, and a copy next to nothing.

COURSEKIT_VARIANTS says over how many. docs/assignments.md has the results for 200.
"""

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

from coursekit import data, variates
from coursekit.marking import ASSIGNMENTS
from coursekit.marking._assignments import project, queues
from coursekit.marking._handouts.notebooks import as_notebook
from tests.support.classes import VARIANTS, Trial
from tools.solve import solution

each_assignment = pytest.mark.parametrize("name", ASSIGNMENTS)


@each_assignment
@pytest.mark.parametrize(
    "number", [0, *(pytest.param(n, marks=pytest.mark.sweep) for n in range(1, VARIANTS))]
)
def test_the_reference_earns_all_and_the_handout_nothing(name, number, record_property):
    trial, neighbour = Trial(name, number), Trial(name, number + 1)
    untouched = trial.points(trial.run(*(cell.source for cell in trial.cells if cell.is_code)))
    assert {points for parts in untouched.values() for points in parts} == {0}
    ask = trial.run(solution(name, trial.variant))
    assert not trial.errors
    assert trial.points(ask) == trial.full, trial.outcomes
    # The neighbour hands in this very notebook. Two variants may share a number by chance.
    copied = sum(map(sum, neighbour.points(ask).values()))
    record_property("copied", copied)
    assert copied < sum(map(sum, trial.full.values())) / 2


@each_assignment
def test_it_is_out_of_100_with_partial_credit_and_a_rubric(name):
    assignment = Trial(name, 0).assignment
    assert assignment.points == 100
    assert sum(question.written for question in assignment.questions) == 2
    assert sum(len(question.parts) > 1 for question in assignment.questions) >= 6


@pytest.mark.sweep
@each_assignment
def test_a_handout_runs_in_jupyter_and_says_what_is_unanswered(name, tmp_path):
    trial = Trial(name, 0)
    notebook = nbformat.reads(as_notebook(trial.cells).decode(), 4)
    nbformat.validate(notebook)
    assert not any("<<" in cell.source for cell in notebook.cells)
    # A busy kernel may send a line and its newline as two messages, so they are joined.
    resources = {"metadata": {"path": str(tmp_path)}}
    NotebookClient(notebook, resources=resources, coalesce_streams=True).execute()
    said = [cell.outputs[0].text for cell in notebook.cells if "check_form(" in cell.source]
    assert said == ["Not answered yet.\n"] * len(trial.full)


@each_assignment
def test_the_reference_passes_the_handouts_own_checks_of_form(name, capsys):
    trial = Trial(name, 0)
    checks = [x for cell in trial.cells for x in cell.source.split("\ncheck_form")[1:]]
    trial.run(solution(name, trial.variant), *(f"_ = check_form{check}" for check in checks))
    assert not trial.errors
    assert capsys.readouterr().out.count("The form is right.") == len(trial.full)


def test_a_handout_shows_nothing_that_is_hidden():
    box, log = Trial("generators", 0), Trial("project", 0)
    text = as_notebook(box.cells).decode()
    assert not [key for key, x in box.variant["box"].items() if key != "k" and str(x) in text]
    text, model = as_notebook(log.cells).decode(), log.variant["model"]
    assert not [key for key in ("gap", "mean", "sd") if f"{model[key]:.2f}"[:-1] in text]


def test_every_workshop_is_as_hard():
    for seed in range(200):
        v = queues.variant(np.random.default_rng(seed))
        assert queues._service(v).mean / v["gap"] == pytest.approx(0.7, abs=0.007)
        assert 3 < abs(queues._savings(v)["difference"]) / v["precision"] < 12


def test_the_workshops_formula_against_a_long_simulation():
    v, rng = queues.variant(np.random.default_rng(1)), np.random.default_rng(2)
    free, sojourns = -1.0, []
    arrivals = variates.Exponential(1 / v["gap"]).sample(3_000_000, rng).cumsum().tolist()
    for arrival, service in zip(arrivals, queues._service(v).sample(3_000_000, rng), strict=True):
        free = (arrival + v["setup"] if arrival > free else free) + service
        sojourns.append(free - arrival)
    assert np.mean(sojourns) == pytest.approx(queues._long_run_mean(v, v["setup"]), rel=0.015)


@pytest.mark.parametrize("family", project.FAMILIES)
def test_the_hidden_services_have_their_stated_shape(family):
    model = project.Model(gap=1, family=family, mean=10, sd=5.5, desks=1)
    x = project._services(model, 200_000, np.random.default_rng(1))
    assert x.std() / x.mean() == pytest.approx(0.55, rel=0.01)
    assert data.fit_family(x, family).cdf(np.median(x)) == pytest.approx(0.5, abs=0.005)
