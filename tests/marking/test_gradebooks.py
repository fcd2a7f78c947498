"""Sheets for Moodle and Canvas. An import of ours must never erase or change another grade."""

import csv
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coursekit import _checks, marking
from tests.support.classes import Dice, rows_of, skip_running, write_rows

MOODLE = {
    "en": "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade),Feedback comments",
    "fr": "Identifiant,Nom complet,Adresse de courriel,Statut,Note,Note maximale,La note peut être "
    "modifiée,Dernière modification (travail remis),Dernière modification (note),Feedback par "
    "commentaires",
}
WHEN = "Monday, 4 January 2027, 9:05 AM"


def worksheet(path, people, language="en", most="20.00", grades=None):
    """Write Moodle's worksheet. Each person is a participant's number, a name and an email."""
    rows = [MOODLE[language].split(",")]
    for number, name, email in people:
        grade = (grades or {}).get(number, "")
        rows.append([f"Participant {number}", name, email, "", grade, most, "Yes", "-", WHEN, "Hi"])
    return write_rows(path, rows, "utf-8-sig")


def people(first_number, count=3):
    return [(first_number + i, f"Student {101 + i}x", f"s{i}@x") for i in range(count)]


def upload(course):
    with open(course.term / "dice/gradebook.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def archived(path):
    with zipfile.ZipFile(path) as archive:
        return [name.split("_assignsubmission")[0] for name in archive.namelist()]


@pytest.fixture
def course(tmp_path, ran):
    """101 and 102 have 6 out of 10, and 103 is absent."""
    course = Dice(tmp_path, 3)
    for student in (101, 102):
        course.hand_in(f"{student}.ipynb", course.earning(student, answer=""))
    return course


@pytest.mark.parametrize(
    ("language", "most", "due"), [("en", "20.00", "12.00"), ("fr", "100,00", "60.00")]
)
def test_moodle_gets_only_our_marks_and_the_dates_that_guard_them(course, language, most, due):
    # Moodle's numbers are not our ids, and the first of them is another student's id.
    sheet = worksheet(course.folder / "g.csv", people(102), language, most, {103: "7.00"})
    before = sheet.read_bytes()
    course.mark(gradebook=sheet)
    header = MOODLE[language].split(",")
    assert upload(course) == [
        [header[i] for i in (0, 1, 4, 7, 8)],
        ["Participant 102", "Student 101x", due, "-", WHEN],
    ]
    assert "already has '7.00' for Student 102x" in course.notes[0]
    assert sheet.read_bytes() == before


def test_a_grade_that_we_uploaded_can_be_replaced_by_our_new_mark(course):
    course.mark(gradebook=worksheet(course.folder / "g.csv", people(1)))
    course.adjust("dice,101,penalty,1,\ndice,102,refuse,,")
    course.mark(None)
    assert "give a fresh sheet" in course.notes[-1]
    fresh = worksheet(course.folder / "g.csv", people(1), grades={1: "12.00", 2: "12.00"})
    course.mark(None, gradebook=fresh)
    assert [row[:3] for row in upload(course)[1:]] == [["Participant 1", "Student 101x", "10.00"]]
    assert ["remove it from the gradebook by hand" in note for note in course.notes] == [True]


def test_a_worksheet_as_the_class_list_is_not_used_for_grades_or_for_the_next_assignment(
    tmp_path, ran
):
    course = Dice(tmp_path, class_list=worksheet(tmp_path / "first.csv", people(11)))
    assert archived(course.term / "dice/moodle_handouts.zip")[0] == "Student 101x_11"
    course.hand_in("a.ipynb", course.earning(11, answer=""))
    course.mark()
    assert "download a fresh worksheet" in course.notes[0]
    assert not (course.term / "dice/gradebook.csv").exists()

    with pytest.warns(UserWarning, match="worksheet for dice. Moodle numbers the students afresh"):
        marking.assign("variates", course.class_list, course.term)
    assert not (course.term / "variates/moodle_handouts.zip").exists()
    with pytest.raises(ValueError, match="is Moodle's worksheet for dice"):
        course.mark(None, assignment="variates", gradebook=course.class_list)
    second = worksheet(tmp_path / "second.csv", people(51))
    assert marking.assign("variates", second, course.term) == []
    assert archived(course.term / "variates/moodle_handouts.zip")[0] == "Student 101x_51"


def test_one_person_has_one_final_grade_although_moodle_renumbers_them(tmp_path, ran):
    twins = [("Student Twin", "a@x"), ("Student Twin", "b@x")]
    first = worksheet(tmp_path / "1.csv", [(1, *twins[0]), (2, *twins[1])])
    second = worksheet(tmp_path / "2.csv", [(3, *twins[1]), (4, *twins[0])])
    course = Dice(tmp_path, class_list=first)
    marking.assign("variates", second, course.term)
    course.adjust("dice,1,mark,10,\nvariates,4,mark,50,\nvariates,2,mark,20,")
    course.mark(None)
    assert {key: row["final"] for key, row in course.final().items()} == {"1": "75", "2": "10"}


@pytest.mark.parametrize(("email", "files"), [("s0@x", ["Student 101x_1"]), ("", [])])
def test_a_namesake_who_is_not_in_the_class_gets_nothing(email, files, tmp_path, ran):
    rows = [("id", "name", "email"), (101, "Student 101x", email)]
    course = Dice(tmp_path, class_list=write_rows(tmp_path / "class.csv", rows))
    course.hand_in("a.ipynb", course.earning(101))
    sheet = worksheet(tmp_path / "g.csv", [(1, "Student 101x", "s0@x"), (2, "Student 101x", "o@x")])
    course.mark(gradebook=sheet)
    assert archived(course.term / "dice/moodle_feedback.zip") == files
    assert len(upload(course)) == 1 + len(files)


@pytest.mark.parametrize("label", ["Group A", "Groupe A", "The randomisers"])
def test_moodles_folder_for_a_group_is_not_flagged(label, tmp_path, ran):
    rows = [("id", "name", "pair"), *((i, f"Student {i}x", "AABB"[i - 8]) for i in range(8, 12))]
    course = Dice(tmp_path, class_list=write_rows(tmp_path / "class.csv", rows))
    course.hand_in(f"{label}_10_assignsubmission_file/work.ipynb", course.earning(8))
    assert [(row.mark, row.flags) for row in course.mark().values()][:3] == [
        (6, ""),
        (6, ""),
        (None, ""),
    ]
    course.hand_in("Group B_11_assignsubmission_file/work.ipynb", course.earning(8, mean=False))
    assert "holds the variant of Student 8x" in course.mark()["10"].flags


def export(path, cells=("", "", ""), has_two_names=False, title="Lab: Dice (12)"):
    """Write Canvas's export. `cells` are the three students' grades for our assignment."""
    ids = ["ID", "SIS User ID", "SIS Login ID", "Section"]
    rows = [
        ["Student", *ids, "Quiz (11)", title, "Exam (13)", "Final Score"],
        ["", "", "", "", "", "Manual Posting", "", "", ""],
        ["    Points Possible", "", "", "", "", "5.00", "50.00", "100.00", "(read only)"],
    ]
    for i, cell in enumerate(cells, 101):
        rows.append([f"{i}x, Student", f"9{i}", f"{i}", f"s{i}", "A", "4.00", cell, "", "80"])
    rows.append(["Student, Test", "9999", "", "abc", "A", "", "", "", ""])
    if has_two_names:
        rows = [[*[*row[0].split(", "), ""][:2], *row[1:]] for row in rows]
        rows[0][:2] = "LastName", "FirstName"
    return write_rows(path, rows)


@pytest.mark.parametrize("has_two_names", [False, True])
def test_canvas_gets_only_our_column_and_an_excuse_stays(has_two_names, tmp_path, ran):
    sheet = export(tmp_path / "g.csv", ("", "EX", ""), has_two_names)
    course = Dice(tmp_path, class_list=sheet)
    for student in (9101, 9102):
        course.hand_in(f"{student}.ipynb", course.earning(student))
    assert [(key, row.name) for key, row in course.mark().items()] == [
        (f"9{i}", f"{i}x, Student") for i in (101, 102, 103)
    ]
    name = [["LastName", "FirstName"], ["101x", "Student"]]
    name = name if has_two_names else [["Student"], ["101x, Student"]]
    assert upload(course) == [
        [*name[0], "ID", "Section", "Lab: Dice (12)"],
        [*name[1], "9101", "A", "30.00"],
    ]
    assert "already has 'EX'" in course.notes[0]


def test_another_assignments_column_is_not_taken_for_ours(course):
    sheet = export(course.folder / "g.csv", title="Dice quiz (12)")
    with pytest.raises(ValueError, match=r"--column, among \['Quiz \(11\)', 'Dice quiz"):
        course.mark(gradebook=sheet)
    course.mark(gradebook=sheet, column="Dice quiz")
    assert len(upload(course)) == 3


def test_a_gradebook_that_is_none_or_lacks_a_student_is_reported(course):
    with pytest.raises(ValueError, match="neither Moodle's"):
        course.mark(gradebook=course.class_list)
    course.mark(gradebook=export(course.folder / "g.csv", cells=[""]))
    assert "Student 102x (102): enter that mark by hand" in course.notes[0]


@settings(max_examples=15, deadline=None)
@given(st.tuples(*[st.sampled_from(["", "EX", "N/A", "0.00", "17.50", "30.00"])] * 3))
def test_importing_our_sheet_changes_only_empty_cells_of_our_column(tmp_path_factory, cells):
    course = Dice(tmp_path_factory.mktemp("canvas"), 3)
    for student in (101, 102):
        course.hand_in(f"{student}.ipynb", course.earning(student))
    sheet = export(course.folder / "g.csv", cells)
    with pytest.MonkeyPatch.context() as monkeypatch, _checks.collected_warnings():
        skip_running(monkeypatch)
        course.mark(gradebook=sheet)
    # Canvas's import replaces each cell that it is given, even by an empty one.
    before = {row["ID"]: row for row in rows_of(sheet)}
    after = before | {
        row["ID"]: before[row["ID"]] | row for row in rows_of(course.term / "dice/gradebook.csv")
    }
    for key in ("9101", "9102"):
        before[key] = before[key] | {"Lab: Dice (12)": before[key]["Lab: Dice (12)"] or "30.00"}
    assert after == before
