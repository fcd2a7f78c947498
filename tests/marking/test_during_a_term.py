"""What happens after the first day: trials, resubmissions, splits, corrections and accidents."""

import errno
import json
import os
import shutil
import sys

import pytest

from coursekit import cli, marking
from coursekit.marking._grading.one_notebook import Marker
from coursekit.marking._records.opening import open_term
from coursekit.marking._submissions.trials import TRIAL_LABEL
from tests.support.classes import (
    DICE,
    NO_SANDBOX,
    Dice,
    code,
    copy_of_dice,
    rows_of,
    write_rows,
    zipped,
)
from tools.solve import solve


@pytest.fixture
def course(tmp_path, ran):
    return Dice(tmp_path, 3)


def test_the_documented_trial_gives_an_absent_student_nothing(tmp_path):
    term, options = tmp_path / "term", {"sandbox": not NO_SANDBOX}
    rows = [("id", "name"), (1, "Student One"), (2, "Student Two")]
    handouts = marking.assign("generators", write_rows(tmp_path / "class.csv", rows), term)
    solve(term, "generators", tmp_path / "solved")
    tried = marking.mark(term, tmp_path / "solved", **options)
    assert [(row.mark, "trial" in row.flags) for row in tried] == [(78, True)] * 2
    with pytest.warns(UserWarning, match="trial notebooks .* do not count"):
        real = marking.mark(term, shutil.copy(handouts[0], tmp_path), **options)
    found = [(row.status, row.mark, row.flags) for row in real]
    assert found == [("marked", 0, ""), ("no hand-in", None, "")]
    assert [path.stem for path in term.glob("feedback/*")] == [handouts[0].stem]


def as_trial(notebook):
    notebook["cells"].insert(3, code(TRIAL_LABEL))
    return notebook


def test_marks_that_were_entered_for_a_trial_are_set_aside(course):
    course.submit(101, as_trial(course.earning(101)))
    course.mark()
    course.enter({"101": {"mark": "4"}})
    assert course.mark(None)["101"].mark == 10
    course.submit(102, course.earning(102))
    assert course.mark()["101"].status == "no hand-in"
    assert rows_of(course.term / "dice/trial_marks.csv")[0]["mark"] == "4"
    course.submit(103, as_trial(course.earning(103)))  # a trial after the real work
    assert course.mark()["103"].status == "no hand-in"


def test_an_adjustment_from_the_trial_is_flagged_when_it_meets_real_work(course):
    course.submit(101, as_trial(course.earning(101)))
    course.adjust("dice,101,mark,1,Trying")
    course.mark()
    course.submit(101, course.earning(101))
    course.adjust("dice,101,penalty,1,Late")
    assert course.mark()["101"].flags.count("was written during the trial") == 1


def test_the_latest_submission_counts_even_if_it_is_worse(course, ran):
    first = course.earning(101)
    for notebook, points in [(first, 6), (course.earning(101, roll=False), 2), (first, 2)]:
        course.submit(101, notebook)  # the third is the first download, given again
        assert course.mark()["101"].mark == points
    assert len(ran) == 2


def test_of_three_guesses_in_one_folder_only_the_last_is_run(course, ran):
    names = ["work.ipynb", "work (2).ipynb", "work (10).ipynb"]
    for name, mean, roll in zip(names, (True, False, True), (True, True, False), strict=True):
        os.utime(course.hand_in(f"101/{name}", course.earning(101, mean, roll)), (1e9, 1e9))
    course.hand_in("101/zz spare.ipynb", course.handout(101))
    row = course.mark()["101"]
    assert (row.mark, len(ran)) == (2, 1)
    assert row.flags.endswith("work (10).ipynb counts")


def test_a_damaged_resubmission_is_flagged_until_it_is_replaced(course):
    course.submit(101, course.earning(101))
    course.mark()
    course.submit(101, b'{"cells": [', "second.ipynb")
    course.mark()
    course.submit(102, course.earning(102))
    row = course.mark()["101"]
    assert (row.mark, "second.ipynb: it is damaged" in row.flags) == (6, True)
    course.submit(101, course.earning(101, mean=False))
    assert "damaged" not in course.mark()["101"].flags


def pairs(*labels):
    return [("id", "name", "pair"), *((101 + i, f"Student {101 + i}x", x) for i, x in labels)]


def test_a_pair_splits_and_each_keeps_the_variant_and_the_marks_so_far(tmp_path, ran):
    course = Dice(tmp_path, class_list=write_rows(tmp_path / "c.csv", pairs((0, "A"), (1, "A"))))
    joint = course.earning(101)
    course.submit(101, joint)
    course.mark()
    course.enter({"101": {"mark": "3"}})
    course.mark(None)

    assert course.assign(pairs((1, ""))) == []
    assert "To split them, give a list that has all of them" in course.notes[0]
    assert len(course.assign(pairs((0, "A"), (1, "")))) == 2
    assert (course.assign(), course.notes) == ([], [])
    statements = {course.handout(x)["cells"][0]["source"][2] for x in (101, 102)}
    assert statements == {joint["cells"][0]["source"][2]}
    assert [(row.mark, row.flags) for row in course.mark(None).values()] == [(9, "")] * 2
    assert len(ran) == 1

    joint["cells"][Dice.MEAN]["source"] = "mean = -1.0"  # 102 goes on in the old notebook
    marks = course.mark(course.hand_in("../whose.ipynb", joint))
    assert ["may be this student's" in row.flags for row in marks.values()] == [True, True]
    course.submit(102, joint)
    marks = course.mark()
    assert [(row.mark, "variant" in row.flags) for row in marks.values()] == [(9, 0), (7, 0)]
    assert "101x" not in course.feedback(102)


def test_a_corrected_statement_is_given_out_and_old_handouts_still_count(tmp_path, ran):
    master = copy_of_dice(tmp_path)
    course = Dice(tmp_path / "class", 2, master=master)
    old = course.earning(101, answer="")
    (edited := course.term / "handouts/dice_102_student_102x.ipynb").write_text("some work")
    master.write_text(master.read_text().replace("How would you show", "How can you show"))

    new = course.assign()
    assert [path.stem[17:] for path in new] == ["101x", "102x_corrected"]
    assert (edited.read_text(), course.assign()) == ("some work", [])
    assert "How can you show" in json.dumps(course.handout(102))
    assert course.handout(101)["cells"][0] == old["cells"][0]
    course.hand_in("a.ipynb", old)
    course.hand_in("b.ipynb", course.earning(102, answer=""))
    found = [(row.status, row.mark) for row in course.mark().values()]
    assert found == [("marked", 6)] * 2


def test_new_wording_in_one_of_the_courses_assignments_waits_for_reissue(tmp_path):
    term, class_list = tmp_path / "term", write_rows(tmp_path / "c.csv", [(1, "Student One")])
    [handout] = marking.assign("variates", class_list, term)
    current = handout.read_bytes()
    for path in (handout, *term.glob("variates/records/variants/*.ipynb")):
        path.write_bytes(current.replace(b"Question 2", b"Question two"))
    with pytest.warns(UserWarning, match="add --reissue"):
        assert marking.assign("variates", class_list, term) == []
    with pytest.warns(UserWarning, match="Send them again"):
        assert marking.assign("variates", class_list, term, reissue=True) == [handout]
    assert handout.read_bytes() == current


def test_a_stricter_checker_changes_no_mark_until_the_lecturer_asks(tmp_path):
    master = copy_of_dice(tmp_path)
    course, checkers = Dice(tmp_path / "class", 1, master=master), master.with_suffix(".py")
    course.submit(101, course.earning(101))
    assert course.mark()["101"].mark == 6
    checkers.write_text(checkers.read_text().replace("die(v).mean,", "die(v).mean + 1,"))
    assert course.mark()["101"].mark == 6
    assert "use --again" in course.notes[0]
    assert (course.mark(None, again=True)["101"].mark, course.notes) == (4, [])
    checkers.write_text(checkers.read_text().replace('Part(3, "50,000', 'Part(9, "50,000'))
    with pytest.raises(ValueError, match="points of dice have changed"):
        course.mark(None)


def test_a_copy_of_an_assignments_folder_is_ignored(course):
    course.submit(101, course.earning(101))
    course.mark()
    shutil.copytree(course.term / "dice", course.term / "dice - Copy")
    course.submit(102, course.earning(102))
    course.mark()
    assert [note.count("dice - Copy is a copy") for note in course.notes] == [1]
    assert [row.mark for row in course.mark(None).values()] == [6, 6, None]
    assert [row["id"] for row in rows_of(course.term / "marks.csv")] == ["101", "102", "103"]


def test_a_second_command_is_refused_while_the_first_one_works(course, monkeypatch, capsys):
    course.submit(101, course.earning(101))
    result, statuses = Marker.result, []

    def interrupted(*arguments):
        statuses.append(cli.main(["mark", str(course.term), str(course.inbox)]))
        statuses.append(cli.main(["assign", str(DICE), str(course.class_list), str(course.term)]))
        return result(*arguments)

    monkeypatch.setattr(Marker, "result", interrupted)
    assert (course.mark()["101"].mark, statuses) == (6, [1, 1])
    assert capsys.readouterr().err.count("another coursekit command is working") == 2
    with open_term(course.term) as term:  # the lock has gone with the command
        assert term.counts == "latest"


def test_a_file_with_no_owner_is_reported_until_it_is_dealt_with(course):
    nameless = {"cells": [code("mean = 1")]}
    course.hand_in("nameless.ipynb", nameless)
    course.hand_in("index.html", b"<html>")
    course.hand_in("a.ipynb", course.earning(101))
    course.mark()
    course.submit(102, course.earning(102))
    course.mark()
    assert [note.split()[0] for note in course.notes] == ["index.html", "nameless.ipynb"]
    course.submit(103, nameless)
    course.adjust("dice,,refuse,index.html,Not anybody's work")
    assert (course.mark()["103"].status != "no hand-in", course.notes) == (True, [])


def test_a_wrong_folder_is_dismissed_with_one_row_that_hides_no_later_file(course):
    for number in range(30):
        course.hand_in(f"photo {number}.jpg", bytes([number]))
    course.mark()
    assert (len(course.notes), "30 files have no owner" in course.notes[-1]) == (11, True)
    course.adjust("dice,,refuse,*,")
    course.mark(None)
    assert course.notes == []
    course.mark(course.hand_in("../nameless.ipynb", {"cells": []}))
    assert ["nameless.ipynb is not marked" in note for note in course.notes] == [True]


@pytest.mark.parametrize("name", ["103", "second batch"])
def test_an_unreadable_folder_is_reported_until_it_is_read(course, name, monkeypatch):
    hidden = course.hand_in(f"{name}/work.ipynb", course.earning(103))
    course.hand_in("a.ipynb", course.earning(101))
    scandir = os.scandir

    def refuse(path):
        if str(path) == str(hidden.parent):
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return scandir(path)

    with monkeypatch.context() as locked:
        locked.setattr(os, "scandir", refuse)
        course.mark()
    marks = course.mark(course.hand_in("../late.ipynb", course.earning(102)))
    assert "cannot be read" in " ".join([marks["103"].flags, *course.notes])
    row = course.mark()["103"]
    assert (row.mark, row.flags, course.notes) == (6, "", [])


@pytest.mark.parametrize("failing_write", range(1, 9))
def test_after_a_full_disk_the_next_assign_works(failing_write, tmp_path, monkeypatch):
    class_list = write_rows(tmp_path / "class.csv", [(1, "Student One"), (2, "Student Two")])
    writes = iter(range(1, 100))

    def fsync(_):
        if next(writes) >= failing_write:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(os, "fsync", fsync)
        with pytest.raises(OSError, match="No space"):
            marking.assign(DICE, class_list, tmp_path / "term")
    marking.assign(DICE, class_list, tmp_path / "term")
    assert len(list(tmp_path.glob("term/handouts/*"))) == 2
    if sys.platform != "win32":
        assert (tmp_path / "term/term.json").stat().st_mode & 0o077 == 0


def test_the_mail_merge_has_each_students_address_and_file(tmp_path, ran):
    rows = [("id", "name", "pair", "Email", "Tutor")]
    rows += [(i, f"Student {i}x", "A", f"s{i}@example.org", "tutor@example.org") for i in (11, 12)]
    course = Dice(tmp_path, class_list=write_rows(tmp_path / "class.csv", rows))
    course.submit(11, course.earning(11))
    course.mark()
    for sheet, folder in [("handouts.csv", "handouts"), ("feedback.csv", "feedback")]:
        [path] = (course.term / folder).iterdir()
        found = [list(row.values()) for row in rows_of(course.term / "dice" / sheet)]
        assert found == [
            [f"{i}", f"Student {i}x", f"s{i}@example.org", str(path)] for i in (11, 12)
        ]


def test_a_files_name_cannot_add_a_line_to_the_printed_flags(course, capsys):
    files = {"101/a\nAll is well.ipynb": b"damaged"}
    assert cli.main(["mark", str(course.term), str(zipped(course.folder / "a.zip", files))]) == 0
    assert "101/a?All is well.ipynb" in capsys.readouterr().out
