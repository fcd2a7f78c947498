"""Terms that commit a04a316 made, in format 1, open with exactly their marks and their rules."""

import json
import os
import shutil
from pathlib import Path

import pytest

from coursekit import _checks, marking
from coursekit.marking._grading.one_notebook import Marker
from coursekit.marking._grading.results import Result
from tests.support.classes import NO_SANDBOX, rows_of


def test_todays_checkers_accept_the_stored_variants(tmp_path):
    """This term has one reference solution for each assignment, but no results."""
    shutil.unpack_archive(Path(__file__).with_name("term_format_1.zip"), tmp_path)
    marks = marking.mark(tmp_path, sandbox=not NO_SANDBOX)
    found = {row.assignment: (row.id, row.automatic, row.written) for row in marks}
    assert found == {
        "generators": ("1001", 78, 9.5),
        "project": ("1001", 65, 0),
        "queues": ("1001", 77, 0),
        "variates": ("1001", 78, 0),
    }
    assert rows_of(tmp_path / "generators/gradebook.csv")[0]["Grade"] == "17.50"


@pytest.fixture
def term(tmp_path):
    """A marked term. In dice, 1003's first submission is the better, and 1004 lacks a package."""
    shutil.unpack_archive(Path(__file__).with_name("term_format_1_marked.zip"), tmp_path)
    path = tmp_path / "term/dice/records/register.json"
    register = json.loads(path.read_bytes())
    path.write_text(json.dumps(register | {"source": str(tmp_path / "own/dice.ipynb")}))
    return tmp_path / "term"


def marks_in(term):
    return [row | {"flags": ""} for row in rows_of(term / "marks.csv")]


def mark(term, *arguments, **options):
    with _checks.collected_warnings() as notes:
        rows = marking.mark(term, *arguments, **options)
    return {(row.assignment, row.id): row for row in rows}, notes


@pytest.mark.parametrize("checker", ["the same", "edited"])
def test_it_opens_with_exactly_its_marks_and_runs_nothing(term, checker, ran):
    before = marks_in(term)
    if checker == "edited":
        path = term.parent / "own/dice.py"
        path.write_text(path.read_text().replace("rel_tol=1e-4", "rel_tol=0"))
    for _ in range(2):
        marks, notes = mark(term)
        assert (marks_in(term), ran) == (before, [])
    assert json.loads((term / "term.json").read_bytes())["format"] == 2
    assert marks["dice", "1003"].flags.endswith("1003/first.ipynb counts")
    assert "no_such_package" in marks["dice", "1004"].flags
    assert ["use --again" in note for note in notes] == ([True] if checker == "edited" else [])
    assert "Well argued." in next(term.glob("feedback/dice_1001*")).read_text(encoding="utf-8")
    assert not list(term.rglob("*.edited*"))


@pytest.mark.parametrize("failing_write", [1, 4, 7, 10])
def test_an_interrupted_upgrade_is_repeated(term, failing_write, monkeypatch, ran):
    before, writes = marks_in(term), iter(range(1, 100))

    def fsync(_):
        if next(writes) >= failing_write:
            raise KeyboardInterrupt

    with monkeypatch.context() as interrupted:
        interrupted.setattr(os, "fsync", fsync)
        with pytest.raises(KeyboardInterrupt):
            mark(term)
    mark(term)
    assert (marks_in(term), ran) == (before, [])


def test_a_bad_row_stops_the_upgrade_too(term):
    (term / "adjustments.csv").write_text("assignment,id,action,value,reason\ndice,7,excuse,,\n")
    with pytest.raises(ValueError, match="line 2"):
        mark(term)
    assert json.loads((term / "term.json").read_bytes())["format"] == 1


def test_the_best_submission_still_counts_and_no_handout_changes(term, tmp_path, ran):
    handouts = {path: path.read_bytes() for path in term.glob("handouts/*")}
    worse = shutil.copy(next(term.glob("handouts/dice_1001*")), tmp_path)
    assert mark(term, worse)[0]["dice", "1001"].mark == 9.5

    (tmp_path / "late.csv").write_text("id,name\n1006,Student Six\n")
    [late] = marking.assign(tmp_path / "own", tmp_path / "late.csv", term)
    assert "the submission with the most points" in late.read_text(encoding="utf-8")
    assert {path: path.read_bytes() for path in handouts} == handouts


def test_again_uses_todays_checkers(term):
    path = term.parent / "own/dice.py"
    path.write_text(path.read_text().replace("die(v).mean,", "die(v).mean + 1,"))
    marks, _ = mark(term, assignment="dice", again=True, sandbox=not NO_SANDBOX)
    assert marks["dice", "1001"].questions == (0, 4, 3.5)


def test_a_folder_with_only_a_secret_is_a_new_term(tmp_path):
    (tmp_path / "term.json").write_text('{"format": 1, "secret": "5eed"}')
    (tmp_path / "class.csv").write_text("id,name\n1,Student One\n")
    marking.assign("variates", tmp_path / "class.csv", tmp_path)
    stored = json.loads((tmp_path / "term.json").read_bytes())
    assert stored == {"format": 2, "secret": "5eed", "counts": "latest"}


def test_an_unlabelled_trial_is_flagged_once_it_is_among_real_work(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("term_format_1.zip"), tmp_path / "term")
    monkeypatch.setattr(Marker, "result", lambda *_: Result(fault="it was not run"))
    (tmp_path / "late.csv").write_text("id,name\n1002,Student Two\n")
    options = {"assignment": "variates", "sandbox": False}
    assert "reference" not in mark(tmp_path / "term", **options)[0]["variates", "1001"].flags
    with _checks.collected_warnings():
        handouts = marking.assign("variates", tmp_path / "late.csv", tmp_path / "term")
    marks, _ = mark(tmp_path / "term", shutil.copy(handouts[-1], tmp_path), **options)
    assert "contains the course's reference solution" in marks["variates", "1001"].flags
