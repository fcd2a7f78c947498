"""Whose each file is, what is flagged, and files that cannot be marked."""

import json
import shutil
import signal
import subprocess
import sys
import time

import pytest

from coursekit import marking
from coursekit.marking._grading import one_notebook
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Handout, Register
from coursekit.marking._submissions import archives
from coursekit.marking._submissions.owners import Owners
from tests.support.classes import DICE, NO_SANDBOX, Dice, code, rows_of, write_rows, zipped
from tests.support.systems import link_or_skip

PEOPLE = {"1": "Étudiante Une", "2": "Student Two", "3": "Student Two", "4077": "Student Four"}
REGISTER = Register(
    "dice", "", [Handout(i, f"dice_{i}", [Student(i, x)]) for i, x in PEOPLE.items()]
)


@pytest.mark.parametrize(
    ("path", "stamps", "owner", "is_doubtful"),
    [
        ("lab 2.ipynb", ["1"], "1", False),
        ("Étudiante Une_2_assignsubmission_file/a.ipynb", ["2"], "1", False),
        ("Etudiante Une_901_assignsubmission_file_/a.ipynb", [], "1", False),
        ("all/Une Étudiante_901_assignsubmission_file_dice_2.ipynb", ["2"], "1", False),
        ("Student Two_3_assignsubmission_file/a.ipynb", ["2"], "3", False),
        ("Student Two_900_assignsubmission_file/a.ipynb", ["3"], "3", False),
        ("Student Two_900_assignsubmission_file/a.ipynb", [], None, False),
        ("Participant_4077_assignsubmission_file/a.ipynb", ["1"], "1", False),
        ("Participant_4077_assignsubmission_file/a.ipynb", [], None, False),
        ("Student Nine_4077_assignsubmission_file/a.ipynb", [], None, False),
        ("Student Middle Four_4077_assignsubmission_file/a.ipynb", [], "4077", False),
        ("Group B-Student Four_73_assignsubmission_file_/a.ipynb", ["1"], "4077", False),
        ("Not Listed_1_assignsubmission_file/a.ipynb", [], None, False),
        ("Not Listed_1_assignsubmission_file/a.ipynb", ["2"], "2", True),
        ("fourstudent_4077_5551_dice_1.ipynb", ["1"], "4077", False),
        ("uneetudiante_LATE_88_5551_work.ipynb", [], "1", False),
        ("4077/dice_1.ipynb", ["1"], "4077", False),
        ("my work - student four.zip/a.ipynb", ["1"], "4077", False),
        ("dice_3.ipynb", ["1"], "3", False),
        ("final_4077.ipynb", [], "4077", True),
        ("final.ipynb", [], None, False),
    ],
)
def test_whose_a_file_is(path, stamps, owner, is_doubtful):
    found, remark = Owners(REGISTER).of(path, stamps)
    assert (found and found.stamp, bool(remark)) == (owner, is_doubtful)


def as_bytes(notebook):
    return json.dumps(notebook).encode()


def moodle(student, name="work.ipynb"):
    return f"Student {student}x_{student + 500}_assignsubmission_file/{name}"


@pytest.fixture
def course(tmp_path):
    return Dice(tmp_path, 6)


def test_copies_and_second_hand_ins_are_flagged(course):
    course.hand_in(moodle(101), course.solved(101))
    course.hand_in(moodle(101, ".ipynb_checkpoints/work-checkpoint.ipynb"), course.handout(101))
    course.hand_in(moodle(102), course.solved(101))
    course.hand_in(moodle(103, "a.ipynb"), course.handout(103))
    course.hand_in(moodle(103, "b.ipynb"), course.solved(103))
    course.hand_in("untouched.ipynb", course.handout(104))
    marks = course.mark()
    assert [marks[x].mark for x in ("101", "102", "103", "104", "105")] == [6, 0, 6, 0, None]
    assert marks["101"].flags == "their variant is in the submission of Student 102x (102)"
    assert marks["102"].flags.endswith("holds the variant of Student 101x (101)")
    assert marks["103"].flags.startswith("2 submissions")
    assert marks["103"].flags.endswith("b.ipynb counts")
    assert (marks["104"].status, marks["105"].status) == ("marked", "no hand-in")
    assert "101x" not in course.feedback(102)


def test_bad_files_are_reported_and_the_rest_are_marked(course, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "LARGEST_FILE", 10**6)
    monkeypatch.setattr(archives, "LARGEST_INNER_ARCHIVE", 10**5)
    inner = zipped(tmp_path / "a.zip", {"lab/work.ipynb": as_bytes(course.solved(101))})
    bomb = zipped(tmp_path / "b.zip", {"work.ipynb": bytes(10**6)})
    files = {
        moodle(101, "work.zip"): inner.read_bytes(),
        moodle(101, "report.pdf"): b"%PDF",
        "cut short.ipynb": as_bytes(course.solved(102))[:900],
        moodle(103, "work.html"): b"<html>",
        moodle(104): bytes(10**6 + 1),
        moodle(105, "work.zip"): bomb.read_bytes(),
        moodle(106): as_bytes({"cells": [code("print('a chapter')")]}),
        "../../outside.ipynb": as_bytes(course.solved(101)),
        "/root.ipynb": b"{}",
        "deep.ipynb": b"[" * 10**5,
        "__MACOSX/._work.ipynb": b"\0",
    }
    before = zipped(tmp_path / "all.zip", files).read_bytes()
    marks = course.mark("all.zip")
    assert (marks.pop("101").mark, (tmp_path / "all.zip").read_bytes()) == (6, before)
    causes = ["cut short, and", "not a notebook", "the limit", "unpacks to over", "not the handout"]
    sheet = {row["id"]: row for row in rows_of(course.term / "marks.csv")}
    for (student, row), cause in zip(marks.items(), causes, strict=True):
        assert (row.status, row.mark, cause in row.flags) == ("could not be marked", None, True)
        assert [sheet[student][x] for x in ("mark", "automatic", "q1", "q2", "q3")] == [""] * 5
        assert "This is not a zero" in course.feedback(student)
    assert [note.split()[0] for note in course.notes] == [
        "../../outside.ipynb",
        "/root.ipynb",
        "deep.ipynb",
    ]
    assert "points outside" in (course.term / "dice/results.html").read_text(encoding="utf-8")
    assert not list(tmp_path.parent.rglob("outside.ipynb"))


def test_a_large_archive_is_read_up_to_its_limit(course, tmp_path, monkeypatch):
    files = {moodle(i): as_bytes(course.solved(i)) for i in (101, 102)}
    monkeypatch.setattr(archives, "LARGEST_ARCHIVE", len(files[moodle(101)]) + 100)
    marks = course.mark(zipped(tmp_path / "all.zip", files))
    assert (marks["101"].mark, marks["102"].status) == (6, "could not be marked")


def test_a_link_to_anothers_work_is_not_followed(course):
    (course.inbox / "Student 102x").mkdir()
    target = course.folder / "elsewhere.ipynb"
    target.write_bytes(as_bytes(course.solved(102)))
    link_or_skip(course.inbox / "Student 102x/work.ipynb", target)
    assert "it is a link" in course.mark()["102"].flags


@pytest.mark.parametrize(
    ("source", "message"),
    [("missing", "no folder or archive"), ("class.csv", "not a zip"), ("inbox", "no files")],
)
def test_a_wrong_source_is_named(course, source, message):
    with pytest.raises((OSError, ValueError), match=message):
        course.mark(source)


def test_late_work_is_added_and_nothing_is_run_twice(course, monkeypatch):
    first = course.hand_in("a.ipynb", course.solved(101))
    course.hand_in("b.ipynb", course.handout(102))
    saved = first.read_bytes(), first.stat().st_mtime_ns
    course.mark(".")  # the term's own folder is inside it, and is passed over
    assert (first.read_bytes(), first.stat().st_mtime_ns) == saved
    shutil.rmtree(course.inbox)
    course.hand_in("again.ipynb", course.solved(102))
    ran, result = [], one_notebook.Marker.result
    monkeypatch.setattr(one_notebook.Marker, "result", lambda *x: ran.append(1) or result(*x))
    marks = course.mark()
    assert (marks["101"].mark, marks["102"].mark, len(ran)) == (6, 6, 1)
    assert marks["102"].flags.endswith("of which inbox/again.ipynb counts")
    assert course.mark(None) == marks
    course.hand_in("again.ipynb", course.handout(102))  # the first batch, given once more
    assert (course.mark()["102"].mark, len(ran)) == (6, 1)


def test_a_spare_handout_does_not_make_a_zero_of_damaged_work(course):
    course.hand_in("101/handout.ipynb", course.handout(101))
    course.hand_in("101/final.ipynb", as_bytes(course.solved(101))[:900])
    assert course.mark()["101"].status == "could not be marked"


def test_one_students_folder_says_whose_it_is(course):
    path = course.hand_in("102/work.ipynb", course.solved(101))
    for source in (path, path.parent):
        marks = course.mark(source)
        assert (marks["101"].mark, marks["102"].mark) == (None, 0)


def test_a_fault_in_the_handouts_own_code_is_no_zero(tmp_path):
    own = shutil.copytree(DICE.parent, tmp_path / "own")
    master = (own / "dice.ipynb").read_text().replace("import numpy as np", "open('data.txt')")
    (own / "dice.ipynb").write_text(master)
    [handout] = marking.assign(own, write_rows(tmp_path / "c.csv", [(1, "A B")]), tmp_path / "t")
    [row] = marking.mark(tmp_path / "t", handout, sandbox=not NO_SANDBOX)
    assert (row.mark, "the handout's own `open('data.txt')`" in row.flags) == (None, True)


def test_a_failing_judge_is_no_zero_and_a_mended_one_marks_afresh(course, tmp_path):
    own = shutil.copytree(DICE.parent, tmp_path / "own")
    right = (own / "dice.py").read_text()
    assert marking.assign(own, tmp_path / "class.csv", course.term) == []
    (own / "dice.py").write_text(right.replace("math.isclose", "math.is_close"))
    with pytest.raises(ValueError, match="another assignment called dice"):
        marking.assign(DICE, tmp_path / "class.csv", course.term)
    course.hand_in("a.ipynb", course.solved(101))
    row = course.mark()["101"]
    assert (row.status, row.mark, row.questions[:2]) == ("could not be marked", None, (None, 4))
    assert "is_close" in row.flags
    assert "is_close" not in course.feedback(101)
    (own / "dice.py").write_text(right)
    assert course.mark(None)["101"].mark == 6


def test_a_term_tells_its_assignments_apart(course, tmp_path):
    rows = [(101, "Student 101x"), (103, "Student 103x")]
    other = marking.assign("variates", write_rows(tmp_path / "two.csv", rows), course.term)
    course.hand_in("a.ipynb", course.solved(101))
    course.hand_in(moodle(103), other[1].read_bytes())
    with pytest.raises(ValueError, match="--assignment"):
        course.mark()
    course.hand_in("b.ipynb", course.solved(102))
    assert "a handout of variates" in course.mark()["103"].flags
    assert course.mark(other[0])["101"].mark == 0
    sheet = [
        (x["assignment"], x["mark"]) for x in rows_of(course.term / "marks.csv") if x["id"] == "101"
    ]
    assert sheet == [("dice", "6"), ("variates", "0")]


@pytest.mark.sandbox
@pytest.mark.skipif(sys.platform == "win32", reason="it sends the signal of Ctrl-C")
def test_it_shows_progress_and_resumes_after_ctrl_c(course, monkeypatch):
    for student in range(101, 107):
        notebook = course.solved(student)
        notebook["cells"].append(code("import time\ntime.sleep(1)"))
        course.hand_in(f"{student}.ipynb", notebook)
    monkeypatch.delenv("TQDM_DISABLE")
    command = [sys.executable, "-m", "coursekit", "mark", course.term, course.inbox]
    command += ["--no-sandbox"] * bool(NO_SANDBOX)
    with subprocess.Popen(
        [*command, "--jobs=1"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # a background job ignores it
    ) as run:
        while run.poll() is None and not list(course.term.glob("dice/records/results/*.json")):
            time.sleep(0.05)
        run.send_signal(signal.SIGINT)
        assert "goes on from here" in run.communicate()[1]
    done = len(list(course.term.glob("dice/records/results/*.json")))
    assert (run.returncode, 0 < done < 6) == (130, True)
    progress = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert f" {done}/6" in progress
    assert " 0/6" not in progress
    assert [row["mark"] for row in rows_of(course.term / "marks.csv")] == ["6"] * 6
