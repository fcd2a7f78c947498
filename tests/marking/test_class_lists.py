"""`assign`: class lists as people save them, pairs, and running it again."""

import json
import shutil
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coursekit import CourseWarning, cli, data, marking
from coursekit.marking._records.class_list import read_class
from coursekit.marking._records.sheets import read_sheet, write_sheet
from tests.support.classes import DICE, Dice, write_rows

CLASS = [("007", "Étudiante Une"), ("0012", "Student Two")]
LISTS = {
    "plain": "id,name\n007,Étudiante Une\n0012,Student Two\n",
    "no header": "007,Étudiante Une\n0012,Student Two",
    "no header, name first": "Étudiante Une;007\nStudent Two;0012\n",
    "no header, two names": "007\tÉtudiante\tUne\n0012\tStudent\tTwo\n",
    "a title and a total": "Class list, 2026\n\nName;Student ID\nÉtudiante Une;007\n;\n"
    "Student Two;0012\nTotal;2\n",
    "French": "N° étudiant;Nom;Prénom;Groupe\r\n007;Une;Étudiante;A\r\n0012;Two;Student;A\r\n",
    "emails": "Email,Surname,First name,ID number\na@x,Une,Étudiante,007\nb@x,Two,Student,0012",
    "rows counted": "No;Matricule;Nom;Prénom\n1;007;Une;Étudiante\n2;0012;Two;Student\n",
    "name, surname": "ID,Name,Surname\n007,Étudiante,Une\n-----\n0012,Student,Two\n",
    "an unknown header": "Kennung,Name\n007,Étudiante Une\n0012,Student Two\n",
    "Excel's separator": "sep=|\nid|name\n007|Étudiante Une\n0012|Student Two\n",
    "spaces, a repeat": "id , name\n 007 , Étudiante  Une \n0012,Student Two\n12,Student Two",
}


def listed(path, pairs=None):
    return [(student.id, student.name) for student in read_class(path, pairs).pairs]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("kind", LISTS)
def test_a_list_is_read_however_it_was_saved(kind, encoding, tmp_path):
    (path := tmp_path / "class.csv").write_bytes(LISTS[kind].encode(encoding))
    assert listed(path) == CLASS


def test_a_registrys_list_is_not_taken_for_moodles(tmp_path):
    rows = [["Login", "Name", "Course", "Year", "Programme", "Section", "Status"]]
    rows += [[f"user{n}", f"Student {n}", "Maths", 2, "BSc", "A", "Enrolled"] for n in (11, 12)]
    path = write_rows(tmp_path / "class.csv", rows)
    assert listed(path) == [("user11", "Student 11"), ("user12", "Student 12")]


def test_a_word_for_no_pair_pairs_nobody(tmp_path):
    labels = ["-", "-", "None", "none", "Default group", "Default group", "A", "A"]
    rows = [("id", "name", "pair"), *((i, f"Student {i}", x) for i, x in enumerate(labels))]
    assert (
        list(read_class(write_rows(tmp_path / "c.csv", rows)).pairs.values())
        == [""] * 6 + ["A"] * 2
    )


def test_a_workbook_keeps_its_whole_numbers_whole(tmp_path):
    book = openpyxl.Workbook()
    for row in [["My class"], [], ["ID", "Name"], [202600000012, "Student One"]]:
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    assert listed(tmp_path / "class.xlsx") == [("202600000012", "Student One")]
    assert data.read_rows(tmp_path / "class.xlsx")[0] == ["My class", ""]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "0 students"),
        ("id,name\n", "0 students"),
        ("id,name\n1,Student One\n01,Student Two\n", "line 3 gives Student Two .* the same id"),
        ("id,name\n1,Student One\n,Student Two\n", "line 3 has no id for Student Two"),
        ("id,name\n2.026E+11,Student One\n", "a spreadsheet has rounded"),
        ("colour,animal\nred,fox\nblue,whale\n", 'head them "id" and "name"'),
        ('id,name\n1,"Student One\n2,Student Two\n3,Student Three\n', "line 2 .* quote"),
        ("id,name,pair\n" + "".join(f"{i},Student {i},A\n" for i in range(5)), "at most 4"),
    ],
)
def test_a_bad_list_is_refused_before_anything_is_written(text, message, tmp_path):
    (tmp_path / "class.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        marking.assign(DICE, tmp_path / "class.csv", tmp_path / "term")
    assert not (tmp_path / "term").exists()


def handouts(term):
    return {path.name: path.read_bytes() for path in (term / "handouts").iterdir()}


def test_again_it_adds_late_students_and_changes_nothing_else(tmp_path):
    course = Dice(tmp_path, 3)
    before = handouts(course.term)
    (course.term / "handouts/dice_101_student_101x.ipynb").write_text("a student's work")
    (course.term / "handouts/dice_102_student_102x.ipynb").unlink()
    rows = [("id", "name"), (99, "Student Late"), ("0102", "102x, Student")]
    new = marking.assign(DICE, write_rows(tmp_path / "late.csv", rows), course.term)
    assert [path.stem for path in new] == ["dice_102_student_102x", "dice_99_student_late"]
    after = handouts(course.term)
    del after["dice_99_student_late.ipynb"]
    assert after == before | {"dice_101_student_101x.ipynb": b"a student's work"}


def test_variants_come_from_the_secret_and_not_from_the_order(tmp_path):
    one = Dice(tmp_path / "one", 20)
    rows = [("id", "name"), *((120 - i, f"Student {120 - i}x") for i in range(20))]
    backwards = write_rows(tmp_path / "backwards.csv", rows)
    assert handouts(Dice(tmp_path / "two", class_list=backwards).term) == handouts(one.term)
    marking.assign(DICE, backwards, other := tmp_path / "other")
    statements = [
        {json.loads(text)["cells"][0]["source"][2] for text in handouts(term).values()}
        for term in (one.term, other)
    ]
    assert len(statements[0]) == 20
    assert len(statements[0] & statements[1]) < 3
    assert b"5eed5eed" not in b"".join(handouts(one.term).values())


def test_a_list_whose_ids_have_changed_is_refused(tmp_path):
    course = Dice(tmp_path, 2)
    for row, message in [((7, "Student 101x"), "may be"), ((101, "Other Person"), "the id of")]:
        with pytest.raises(ValueError, match=message):
            marking.assign(DICE, write_rows(tmp_path / "new.csv", [row]), course.term)


def test_a_pair_shares_a_handout_and_a_mark(tmp_path):
    rows = [
        ("id", "name", "Binôme"),
        (11, "Student A", 1),
        (12, "Student B", ""),
        (13, "Student C", 1),
    ]
    course = Dice(tmp_path, class_list=write_rows(tmp_path / "class.csv", rows))
    before = handouts(course.term)
    assert sorted(before) == ["dice_11_student_a_13_c.ipynb", "dice_12_student_b.ipynb"]
    rows = [("id", "name", "team"), (14, "Student D", "x"), (12, "Student B", "x")]
    rows.append((15, "Student E", 1))
    with pytest.warns(CourseWarning, match="Student [DE] .* joins a pair"):
        marking.assign(DICE, write_rows(tmp_path / "late.csv", rows), course.term, pairs="Team")
    assert handouts(course.term) == before
    for folder in ("Student A", "Student C"):
        course.hand_in(f"{folder}/work.ipynb", course.solved(11))
    found = {key: (row.mark, row.flags) for key, row in course.mark().items()}
    assert found == {
        "11": (6, ""),
        "13": (6, ""),
        "12": (None, ""),
        "14": (None, ""),
        "15": (6, ""),
    }


def test_odd_names_give_distinct_safe_files(tmp_path):
    rows = [("id", "name"), ("../1", "../../x"), ("./1", "x"), ("3", "学生"), ("4", "long " * 99)]
    course = Dice(tmp_path, class_list=write_rows(tmp_path / "class.csv", rows))
    names = handouts(course.term)
    assert len(names) == 4
    assert max(len(name.encode()) for name in names) < 200
    assert sorted(path.name for path in tmp_path.iterdir()) == ["class.csv", "inbox", "term"]


def test_a_term_is_refused_if_it_is_newer_or_has_lost_its_secret(tmp_path):
    course = Dice(tmp_path, 1)
    (course.term / "term.json").write_text('{"format": 3}')
    with pytest.raises(OSError, match="newer version"):
        course.mark()
    (course.term / "term.json").unlink()
    with pytest.raises(ValueError, match=r"no term\.json"):
        marking.assign(DICE, tmp_path / "class.csv", course.term)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("dice.ipynb", "Question 2", "Problem 2", "from 1 to 3, in order; it has .1, 3."),
        ("dice.ipynb", "<<weight>>", "<<bias>>", "<<bias>> is not in the variant"),
        ("dice.ipynb", "mean = ", "average = ", "question 1 must be followed by code with mean"),
        ("dice.py", "QUESTIONS = ", "Questions = ", "must define variant"),
        ("dice.py", "import math", "import math,", "cannot be run: SyntaxError"),
        ("dice.py", "rng.uniform", "rng.unifrom", r"variant\(\) .* failed: AttributeError"),
        ("dice.py", ', name="mean"', "", "needs either a name and a checker"),
    ],
)
def test_a_private_assignments_slips_are_named(file, old, new, message, tmp_path):
    own = shutil.copytree(DICE.parent, tmp_path / "own")
    (own / file).write_text((own / file).read_text().replace(old, new))
    with pytest.raises(ValueError, match=message):
        marking.assign(own, write_rows(tmp_path / "class.csv", [(1, "A B")]), tmp_path / "term")
    assert not list(tmp_path.glob("term/handouts/*"))


def test_the_command_reports_and_packs_for_moodle(tmp_path, capsys):
    header = "Identifier,Full name,Status,Grade,Maximum Grade,Changeable,Modified,Graded"
    (tmp_path / "c.csv").write_text(f"{header}\nParticipant 55,Student_One,,,20.00,Yes,-,-\n")
    assert cli.main(["assign", str(DICE), str(tmp_path / "c.csv"), str(tmp_path / "term")]) == 0
    assert capsys.readouterr().out.startswith("1 new handout in")
    with zipfile.ZipFile(tmp_path / "term/dice/moodle_handouts.zip") as archive:
        [name] = archive.namelist()
    assert name == "Student One_55_assignsubmission_file_dice_55_student_one.ipynb"


cells = st.text(st.sampled_from("=+-@'\",;\n é1a"), max_size=6).map(str.strip)


@given(st.lists(st.tuples(cells, cells, cells), max_size=5))
def test_a_sheet_runs_no_formula_and_reads_back(tmp_path_factory, rows):
    rows = [["a", "b", "c", "d", "e"], *([*row, "x", "y"] for row in rows)]
    write_sheet(path := tmp_path_factory.getbasetemp() / "sheet.csv", rows)
    for cell in (cell for row in data.read_rows(path) for cell in row):
        assert not cell.startswith(("=", "+", "-", "@")) or not cell.strip("+-1,")
    back = read_sheet(path)
    assert [[x.lstrip("'") for x in row] for row in back] == [
        [x.lstrip("'") for x in row] for row in rows
    ]
