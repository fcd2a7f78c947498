"""Written answers, the sheets and the pages."""

import csv
import json

import pytest
from bs4 import BeautifulSoup

from coursekit.marking._handouts.notebooks import read_cells
from coursekit.marking._submissions.written_answers import written_answer
from tests.support.classes import Dice, code, prose, rows_of, write_rows

ANSWER, PICTURE = Dice.ANSWER, {"output_type": "display_data", "data": {"image/png": "AAAA"}}


def typed_after_the_prompt(cells):
    cells[ANSWER]["source"] = "".join(cells[ANSWER]["source"]) + "\n\nMine."


def typed_in_the_statement(cells):
    cells[ANSWER - 1]["source"] = "".join(cells[ANSWER - 1]["source"]) + "\nMine."


def moved_to_the_top(cells):
    cells[ANSWER:], cells[:0] = [], [prose("**Answer 3.** Mine.")]


@pytest.mark.parametrize(
    ("change", "text", "untouched"),
    [
        (lambda cells: None, "", True),
        (lambda cells: cells.append(code("")), "", True),
        (typed_after_the_prompt, "Mine.", False),
        (typed_in_the_statement, "Mine.", False),
        (moved_to_the_top, "Mine.", False),
        (lambda cells: cells[ANSWER].update(source="Mine."), "Mine.", False),
        (lambda cells: cells.extend([prose("Mine."), prose("Mine.")]), "Mine.", False),
        (lambda cells: cells.append(code("plot()") | {"outputs": [PICTURE]}), "", False),
        (
            lambda cells: cells.append(prose("Answer 1: see check_form(x)")),
            "Answer 1: see check_form(x)",
            False,
        ),
        # It may be somewhere else, so the instructor is asked to look.
        (lambda cells: cells.insert(2, prose("My answer to 3.")), "", False),
        (lambda cells: cells.insert(ANSWER - 1, code("# Q3: a test")), "", False),
        (lambda cells: cells.pop(), "", False),
    ],
)
def test_a_written_answer_is_found_or_left_to_the_instructor(change, text, untouched, tmp_path):
    notebook = Dice(tmp_path, 1).handout(101)
    handout = read_cells(json.dumps(notebook).encode())
    change(notebook["cells"])
    found = written_answer(3, read_cells(json.dumps(notebook).encode()), handout)
    assert (found.text, found.untouched) == (text, untouched)


@pytest.fixture
def course(tmp_path):
    course = Dice(tmp_path, 3)
    course.hand_in("a.ipynb", course.solved(101))
    assert course.mark()["101"].status == "provisional"
    return course


def test_entered_marks_are_kept_by_every_later_marking(course):
    entry = {"mark": "2,5", "comment": "- Très bien", "my own note": "borderline"}
    course.enter({"101": entry}, delimiter=";", encoding="cp1252")
    course.hand_in("b.ipynb", course.solved(102))
    for source in ("inbox", None):
        marks = course.mark(source)
        assert (marks["101"].status, marks["101"].mark, marks["101"].written) == (
            "marked",
            8.5,
            2.5,
        )
        assert (marks["102"].status, marks["102"].written) == ("provisional", None)
    assert rows_of(course.written)[0]["my own note"] == "borderline"
    assert "Your instructor says: - Très bien" in course.feedback(101)

    course.hand_in("a.ipynb", course.solved(101, "Something else."))
    row = course.mark()["101"]
    assert (row.status, row.mark, "answer 3 has changed" in row.flags) == ("provisional", 8.5, True)
    course.enter({"101": {"check": ""}})
    assert course.mark()["101"].status == "marked"


def test_an_added_row_overrules_the_program(course):
    with course.written.open("a", encoding="utf-8") as file:
        key = rows_of(course.written)[0]["key"]  # a row copied from another student's
        file.write(f"2,101,,,1\n3,101,,,2\n1,103,,,2\n2,103,,,4,,,,{key}\n3,103,,,1\n")
    marks = course.mark(None)
    assert (marks["101"].mark, marks["103"].mark, marks["103"].status) == (5, 7, "marked")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"mark": "5"}, "row 2 .* the mark '5', and not one from 0 to 4"),
        ({"mark": "good"}, "the mark 'good'"),
        ({"mark": "-1"}, "the mark '-1'"),
        ({"question": "9"}, "the question '9'"),
        ({"id": "77", "key": ""}, "not on the class list"),
    ],
)
def test_a_bad_entry_is_named_and_the_sheet_is_left_alone(course, entry, message):
    course.enter({"101": entry})
    before = course.written.read_bytes()
    with pytest.raises(ValueError, match=message):
        course.mark()
    assert course.written.read_bytes() == before


def test_an_edited_marks_sheet_is_moved_aside(course):
    (course.term / "marks.csv").write_text("my edits")
    course.mark()
    assert (course.term / "marks.edited.csv").read_text() == "my edits"
    course.mark()
    assert not course.notes


MOODLE = {
    "en": "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade),Feedback comments",
    "fr": "Identifiant,Nom complet,Adresse de courriel,Statut,Note,Note maximale,La note peut être "
    "modifiée,Dernière modification (travail remis),Dernière modification (note),Feedback par "
    "commentaires",
}


@pytest.mark.parametrize(
    ("language", "most", "due"), [("en", "20.00", "12.00"), ("fr", "100,00", "60,00")]
)
@pytest.mark.parametrize("is_the_list", [True, False])
def test_moodles_worksheet_is_filled_in(language, most, due, is_the_list, tmp_path):
    # As a separate sheet, its numbers are not the ids, and one of them is another student's id.
    numbers = (101, 102, 103, 104) if is_the_list else (102, 901, 902, 903)
    rows = [MOODLE[language].split(",")] + [
        [f"Participant {n}", f"Student {101 + i}x", f"{i}@x", "Done", "", most, "Yes", "-", "-", ""]
        for i, n in enumerate(numbers)
    ]
    rows[4][4], rows[4][-1] = "1", "Handed in on paper"
    sheet = write_rows(tmp_path / "Grades.csv", rows, "utf-8-sig")
    before = sheet.read_bytes()
    course = Dice(tmp_path, 4, class_list=sheet if is_the_list else None)
    course.hand_in("a.ipynb", course.solved(101, answer=""))
    course.hand_in("Student 102x/b.ipynb", b"damaged")
    course.mark(gradebook=None if is_the_list else sheet)
    rows[1][4], rows[2][-1] = due, "Could not be marked: see your feedback."
    with open(course.term / "dice/gradebook.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == rows
    assert sheet.read_bytes() == before


CANVAS = [
    [
        "Student",
        "ID",
        "SIS User ID",
        "SIS Login ID",
        "Section",
        "Quiz (11)",
        "Lab: Dice (12)",
        "Final",
    ],
    ["", "", "", "", "", "Manual Posting", "", ""],
    ["    Points Possible", "", "", "", "", "5.00", "50.00", "(read only)"],
    ["101x, Student", "9001", "101", "s101", "A", "4.00", "", "80"],
    ["102x, Student", "9002", "102", "s102", "A", "3.00", "", "60"],
    ["Student, Test", "9003", "", "abc", "A", "", "", ""],
]


@pytest.mark.parametrize("is_the_list", [True, False])
def test_canvass_export_is_filled_in(is_the_list, tmp_path):
    sheet = write_rows(tmp_path / "Grades.csv", CANVAS)
    course = Dice(tmp_path, 3, class_list=sheet if is_the_list else None)
    course.hand_in("101xstudent_9001_77_work.ipynb", course.solved(9001 if is_the_list else 101))
    with pytest.raises(ValueError, match=r"--column, among \['Quiz \(11\)', 'Lab: Dice"):
        course.mark(gradebook=sheet, column="Essay")
    course.mark(gradebook=None if is_the_list else sheet)
    rows = rows_of(course.term / "dice/gradebook.csv")
    assert [row["Lab: Dice (12)"] for row in rows] == ["", "50.00", "30.00", "", ""]
    assert [row["Quiz (11)"] for row in rows[2:4]] == ["4.00", "3.00"]


def test_a_gradebook_that_is_none_or_lacks_a_student_is_reported(course):
    with pytest.raises(ValueError, match="neither Moodle's"):
        course.mark(gradebook=course.folder / "class.csv")
    course.mark(gradebook=write_rows(course.folder / "g.csv", CANVAS[:3] + CANVAS[4:]))
    assert "Student 101x (101): enter that mark by hand" in course.notes[0]


def test_names_and_answers_stay_text(tmp_path):
    markup = '<script>alert(1)</script><img src=x onerror="alert(1)">{{ 7 * 7 }}<<faces>>'
    name = f"=SUM(1,2) {markup}"
    course = Dice(
        tmp_path, class_list=write_rows(tmp_path / "class.csv", [("id", "name"), (101, name)])
    )
    notebook = course.solved(101, f"@cmd {markup} \ud800")
    shown = {"text/html": markup, "image/png": '"><script>', "text/plain": markup}
    notebook["cells"].append(code(f"raise ValueError({markup!r})") | {"outputs": [{"data": shown}]})
    assert notebook["cells"][1]["source"][0].startswith(f"For `{name} (101)`.")
    course.hand_in("a & b.ipynb", notebook)
    course.mark()
    assert rows_of(course.term / "marks.csv")[0]["name"] == f"'{name}"
    assert rows_of(course.written)[0]["answer"].startswith("'@cmd")
    pages = list(course.term.rglob("*.html"))
    assert len(pages) == 4
    for path in pages:
        page = BeautifulSoup(path.read_bytes(), "html.parser")
        assert not page.find_all(["script", "img"])
        assert markup in page.get_text()


def test_feedback_says_what_was_wrong_and_shows_no_judge_or_answer(course):
    notebook = course.solved(102)
    right = notebook["cells"][Dice.MEAN]["source"].split()[2]
    notebook["cells"].append(code("mean = 1.0\ndef roll(rng):\n    return rng.integers(6)"))
    course.hand_in("b.ipynb", notebook)
    course.mark()
    page = course.feedback(102)
    assert "That is not the mean of your die." in page
    assert "rng has only random()" in page
    assert not [
        x for x in (right[:5], "right_mean", "dice.py", "isclose", "Traceback") if x in page
    ]
    results = BeautifulSoup((course.term / "dice/results.html").read_bytes(), "html.parser")
    assert [meter["value"] for meter in results.find_all("meter")] == ["0.5"] * 3
