"""adjustments.csv and final.csv. The example assignment has 6 automatic and 4 written points."""

import shutil
from unittest.mock import ANY

import pytest

from coursekit import marking
from tests.support.classes import DICE, Dice, rows_of, write_rows

pytestmark = pytest.mark.usefixtures("ran")
CLASS = [("id", "name", "pair"), *((i, f"Student {i}x", "A" * (i < 103)) for i in range(101, 106))]


@pytest.fixture
def course(tmp_path, ran):
    """101 and 102 are a pair. Everyone has 6 out of 10, except that 105 is absent."""
    course = Dice(tmp_path, class_list=write_rows(tmp_path / "class.csv", CLASS))
    for student in (101, 103, 104):
        course.hand_in(f"{student}/work.ipynb", course.earning(student, answer=""))
    course.mark()
    return course


def marks_of(course, source=None):
    return [row.mark for row in course.mark(source).values()]


@pytest.mark.parametrize(
    ("rows", "marks", "shown"),
    [
        ("dice,102,penalty,10%,Two days late", [6, 5.4, 6, 6, None], "from 6 to 5.4"),
        ("dice,102,penalty,2.5,Two days late", [6, 3.5, 6, 6, None], "penalty of 2.5 points"),
        ("dice,102,penalty,50,Two days late", [6, 0, 6, 6, None], "from 6 to 0"),
        ("dice,0102,Mark,9,Two days late", [6, 9, 6, 6, None], "set to 9"),
        ("dice,102,penalty,50%,Two days late\ndice,102,mark,9,", [6, 4.5, 6, 6, None], "9 to 4.5"),
    ],
)
def test_an_adjustment_changes_one_student_of_a_pair_and_only_they_see_it(
    course, rows, marks, shown
):
    course.adjust(rows)
    assert marks_of(course) == marks_of(course) == marks
    assert shown in course.feedback(102)
    assert "Reason: Two days late." in course.feedback(102)
    assert "Two days" not in course.feedback(101)
    assert float(course.final()["102"]["final"]) == pytest.approx(10 * marks[1])
    assert len(list(course.term.glob("feedback/*"))) == 4


def test_a_lost_sheet_is_reported_and_its_last_version_is_kept(course):
    before = course.files()
    course.adjust("dice,102,penalty,1,Late, and by email\ndice,105,mark,7,On paper")
    assert marks_of(course) == [6, 5, 6, 6, 7]
    assert "Reason: Late, and by email." in course.feedback(102)
    (course.term / "adjustments.csv").unlink()
    for _ in range(2):
        assert marks_of(course) == [6, 6, 6, 6, None]
        assert "is missing or empty" in course.notes[0]
    assert "On paper" in (course.term / "last_adjustments.csv").read_text(encoding="utf-8")
    pages = {path: text for path, text in course.files().items() if path.parent.name == "feedback"}
    assert pages == {path: text for path, text in before.items() if path.parent.name == "feedback"}


def test_a_refusal_stays_with_the_submission_that_it_was_written_for(course):
    course.submit(103, course.earning(103, roll=False, answer=""), "second.ipynb")
    assert course.mark()["103"].mark == 2
    course.adjust("dice,103,refuse,,After the deadline")
    assert course.mark(None)["103"].mark == 6
    assert "second.ipynb is refused" in course.feedback(103)
    course.submit(103, course.earning(103, mean=False, answer=""), "third.ipynb")
    assert course.mark()["103"].mark == 4
    course.adjust("dice,103,refuse,work.ipynb,\ndice,103,refuse,,")
    row = course.mark(None)["103"]
    assert (row.status, row.mark, course.final()["103"]["final"]) == ("no hand-in", None, "0")


def test_the_written_marks_of_a_refused_submission_do_not_count(course):
    course.submit(105, course.earning(105))
    course.mark()
    course.enter({"105": {"mark": "4"}})
    course.adjust("dice,105,refuse,,")
    assert course.mark(None)["105"].status == "no hand-in"
    (course.term / "adjustments.csv").unlink()
    assert course.mark(None)["105"].mark == 10


def test_a_resit_has_a_new_variant_and_leaves_the_partner_alone(course):
    first = course.handout(102)
    course.adjust("dice,102,penalty,1,Late\ndice,102,resit,,Illness")
    assert "coursekit assign" in course.mark(None)["102"].flags
    [new] = course.assign()
    assert (new.stem, course.assign()) == ("dice_102_student_102x_resit", [])
    assert course.handout(102)["cells"][0] != first["cells"][0]
    assert course.handout(101) == first
    assert marks_of(course)[:2] == [6, 5]

    course.submit(102, course.earning(102, mean=False, answer=""))
    marks = course.mark()
    assert [(marks[x].mark, marks[x].flags) for x in ("101", "102")] == [(6, ""), (4, ANY)]
    assert "the penalty on line 2" in marks["102"].flags
    assert "This mark is for your resit" in course.feedback(102)
    course.append(course.written, "3,102,,,3\n")
    assert marks_of(course)[:2] == [6, 7]


@pytest.mark.parametrize("folder", ["Group A_7_assignsubmission_file", "101"])
def test_a_resit_that_comes_through_the_pairs_folder_is_still_the_resit(course, folder):
    course.adjust("dice,102,resit,,")
    course.assign()
    course.submit(folder, course.earning(102, mean=False, answer=""))
    assert marks_of(course, "inbox")[:2] == [6, 4]


def test_refusing_a_pairs_submission_flags_the_partner(course):
    course.adjust("Dice,101,refuse,,A private reason")
    assert "names their partner" in course.mark(None)["102"].flags
    assert "names their partner" in course.final()["102"]["flags"]
    assert "private" not in course.feedback(102)


def test_submissions_with_the_same_name_are_told_apart_by_number(course):
    for mean in (False, True):
        course.submit(103, course.earning(103, mean, not mean, answer=""))
        course.hand_in("104/work.ipynb", course.earning(104, answer=""))
        row = course.mark()["103"]
    assert (row.mark, row.flags.endswith("103/work.ipynb (number 3) counts")) == (2, True)
    assert "flags" not in course.final()["103"]
    course.adjust("dice,103,refuse,2,\ndice,103,refuse,3,")
    assert course.mark(None)["103"].mark == 6


@pytest.mark.parametrize("sheet", ["adjustments.csv", "dice/written.csv"])
def test_two_columns_with_one_title_are_refused(course, sheet):
    path = course.term / sheet
    path.write_text(path.read_text(encoding="utf-8-sig").strip() + ",ID\n")
    with pytest.raises(ValueError, match=r"line 1 .* 2 columns with the title 'id'"):
        course.mark(None)


def test_a_voided_question_is_dropped_from_the_mark_and_the_maximum(course):
    course.submit(105, course.earning(105, mean=False))
    course.adjust("dice,,void,3,It was ambiguous")
    row = course.mark()["105"]
    assert (row.status, row.mark, row.out_of, row.questions) == ("marked", 4, 6, (0, 4, None))
    assert [row["final"] for row in course.final().values()] == ["100"] * 4 + ["66.67"]
    assert "Question 3 is dropped for everyone. Reason: It was ambiguous." in course.feedback(101)


@pytest.fixture
def two_assignments(course, tmp_path):
    """In "coins", 103 has 2 out of 10, and nobody else has submitted."""
    for suffix in (".py", ".ipynb"):
        shutil.copy(DICE.with_suffix(suffix), tmp_path / f"coins{suffix}")
    handouts = marking.assign(tmp_path / "coins.ipynb", course.class_list, course.term)
    course.submit(103, handouts[1].read_bytes().replace(b"mean = ...", b"mean = 1"))
    return course


@pytest.mark.parametrize(
    ("rows", "finals"),
    [
        ("", {"101": "30", "102": "30", "103": "40", "104": "30", "105": "0"}),
        ("dice,,weight,3,\ncoins,,weight,1,", {"103": "50", "104": "45"}),
        ("coins,,weight,20%,", {"103": "52", "104": "48"}),
        ("coins,,weight,0,\nqueues,,weight,40,", {"103": "60", "104": "60"}),
        ("coins,104,excuse,,Ill\ndice,103,excuse,,", {"103": "20", "104": "60"}),
        ("dice,103,penalty,50%,", {"103": "25"}),
    ],
)
def test_the_final_grade_is_the_weighted_mean_of_what_counts(two_assignments, rows, finals):
    two_assignments.adjust(rows)
    two_assignments.mark()  # which is about coins, but must apply the rows for dice too
    sheet = two_assignments.final()
    assert list(sheet["101"]) == ["id", "name", "dice", "coins", "final"]
    assert {student: sheet[student]["final"] for student in finals} == finals


def test_a_final_grade_that_is_not_complete_says_so(two_assignments):
    course = two_assignments
    course.submit(105, b"damaged")
    course.mark(assignment="dice")
    sheet = course.final()
    assert (sheet["103"]["final"], sheet["105"]["final"]) == ("60", "")
    assert sheet["103"]["flags"] == "coins is left out, because nobody has a mark for it yet"
    assert "dice could not be marked" in sheet["105"]["flags"]


def test_a_student_who_withdraws_is_left_out_but_keeps_their_records(course):
    course.adjust(",103,withdraw,,Left the course")
    row = course.mark(None)["103"]
    assert (row.status, row.mark) == ("withdrawn", 6)
    assert list(course.final()) == ["101", "102", "104", "105"]
    assert "103" not in [row["id"] for row in rows_of(course.term / "dice/feedback.csv")]
    handouts = marking.assign("variates", course.class_list, course.term)
    assert [path.stem.split("_")[1] for path in handouts] == ["101", "104", "105"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("dice,103,penalise,5,", "has the action 'penalise'"),
        ("dyce,103,penalty,5,", "names the assignment 'dyce'"),
        ("dice,999,penalty,5,", "'999', which is not on any class list"),
        ("dice,103,penalty,,", "has no value"),
        ("dice,,penalty,5,", "has no id"),
        ("dice,103,penalty,-5,", "has the value '-5'"),
        ("dice,103,penalty,150%,", "up to 100%"),
        ("dice,103,penalty,nan,", "has the value 'nan'"),
        ("dice,103,penalty,2,5,Late", "write decimals with a point"),
        ("dice,103,mark,11,", "the maximum is 10"),
        ("dice,104,mark,5,", "gives a second mark, after line 2"),
        ("dice,,void,4,", "from 1 to 3"),
        ("dice,103,void,1,", "must have an empty id"),
        ("dice,103,withdraw,,", "must have an empty assignment"),
        ("dice,,weight,heavy,", "It needs a number"),
        ('dice,103,penalty,1,"Late\ndice,101,penalty,1,Late', "opens a quote"),
    ],
)
def test_a_bad_row_is_named_by_line_and_changes_nothing(course, row, message):
    course.adjust(f"dice,104,mark,1,\n\n{row}")
    course.submit(105, course.earning(105))
    before = course.files()
    for command in (course.mark, course.assign):
        with pytest.raises(ValueError, match=f"line 4 .*{message}"):
            command()
    assert course.files() == before


def test_a_written_mark_that_names_one_of_a_pair_says_that_it_changes_both(course):
    course.append(course.written, "3,102,,,2\n")
    assert marks_of(course)[:2] == [8, 8]
    assert "counts for the whole pair" in course.notes[0]
    assert "adjustments.csv" in course.notes[0]
