"""Exams: choosing the questions, the papers, running the command again, and the marks."""

import itertools
import json
import re
import shutil
from collections import Counter
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from coursekit import _checks, cli, marking
from coursekit._judging import time_limit
from coursekit.marking import _exam
from coursekit.marking._authoring import exam_questions
from coursekit.marking._authoring.exam_questions import find_questions
from coursekit.marking._handouts.exams import choice, printing
from coursekit.marking._handouts.exams.seating import give_versions
from coursekit.marking._handouts.exams.versions import shown
from coursekit.marking._records.exams import Options
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Handout, Register
from tests.support.classes import DICE, ROOT, Dice, rows_of, write_rows
from tests.support.driving import find_chromium

EXAMPLE = (ROOT / "docs/example/exam_questions/rolling_a_die.py").read_text(encoding="utf-8")
PYPLOT = "import matplotlib.pyplot as plt\ndef figure(ax, variant):\n    plt.plot([1])\n"


class Course:
    """A class with a folder of its own questions. Each question has 5 points and 5 minutes."""

    def __init__(self, folder, count=5):
        self.folder, self.term, self.own = folder, folder / "term", folder / "own"
        self.own.mkdir()
        for name in ("one", "two", "three"):
            self.write(name)
        self.list([(101 + i, f"Student {101 + i}x") for i in range(count)])

    def write(self, name, old="", new=""):
        assert old in EXAMPLE
        code = EXAMPLE.replace(old, new).replace("Rolling a die", f"Die {name}")
        (self.own / f"{name}.py").write_text(code, encoding="utf-8")

    def list(self, rows, header=("id", "name")):
        write_rows(self.folder / "class.csv", [header, *rows])

    def exam(self, name="midterm", **options):
        with _checks.collected_warnings() as notes:
            report = marking.exam(name, self.folder / "class.csv", self.term, **options)
        self.notes = " ".join(note for note in notes if "HTML and not PDF" not in note)
        return report

    def set(self, name="midterm", **options):
        return self.exam(name, **{"pick": ["one", "two"], "questions": self.own} | options)

    def papers(self, file="papers.html"):
        """Return the text of each student's paper, by their id and version."""
        page = BeautifulSoup((self.term / "midterm" / file).read_bytes(), "html.parser")
        for drawing in page.select("svg"):
            drawing.decompose()
        found = {}
        for sheet in page.select(".sheet"):
            key = sheet.bdi.text, sheet.select_one(".version b").text[-1]
            found[key] = found.get(key, "") + sheet.text
        return found

    def enter(self, marks, name="midterm", version="Version"):
        """Type each student's marks, for questions 1, 2 and so on."""
        rows = rows_of(path := self.term / name / "written.csv")
        for row in (each for each in rows if version in each["answer"]):
            own = dict(enumerate(marks.get(int(row["id"]), []), 1))
            row["mark"] = own.get(int(row["question"]), row["mark"])
        write_rows(path, [rows[0], *(row.values() for row in rows)], delimiter=";")
        self.mark()

    def adjust(self, text):
        with (self.term / "adjustments.csv").open("a", encoding="utf-8") as file:
            file.write(f"{text}\n")

    def mark(self, **options):
        with _checks.collected_warnings() as notes:
            self.marks = {int(row.id): row for row in marking.mark(self.term, **options)}
        self.notes = " ".join(notes)
        return self.marks

    def files(self):
        return {path: path.read_bytes() for path in self.term.rglob("*") if path.is_file()}


needs_chromium = pytest.mark.skipif(not find_chromium(), reason="Chromium is not installed")


@pytest.fixture(autouse=True)
def _fixed_seed(monkeypatch):
    monkeypatch.setattr(_exam, "secrets", SimpleNamespace(token_hex=lambda _: "5eed"))


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.setenv("CHROMIUM", "no-such-browser")
    return Course(tmp_path)


@pytest.fixture(scope="module")
def bank():
    paths = find_questions([])
    return paths, {path: exam_questions.load_question(path) for path in paths.values()}


@pytest.fixture
def choose(bank, monkeypatch):
    monkeypatch.setattr(choice, "load_question", bank[1].get)

    def names(chapters, minutes, used=(), seed=1, pick=None):
        options = Options(list(chapters), minutes, pick)
        files = choice.choose(bank[0], options, used, np.random.default_rng(seed))
        return {file.name: file.question for file in files}

    return names


@pytest.mark.parametrize(
    ("chapters", "minutes"),
    [(range(12), 90), (range(22), 120), (range(22), 180), (range(12, 22), 60), (range(2, 6), 45)],
)
def test_the_choice_fits_the_chapters_and_the_time(choose, chapters, minutes):
    for seed in range(3):
        chosen = list(choose(chapters, minutes, seed=seed).values())
        assert 0.97 * minutes <= sum(each.minutes for each in chosen) <= minutes
        assert all(set(each.chapters) <= set(chapters) for each in chosen)
        assert 3 * sum(each.kind != "calculate" for each in chosen) >= len(chosen)
        covered = sorted({chapter for each in chosen for chapter in each.chapters})
        assert max(np.diff([chapters[0] - 1, *covered, chapters[-1] + 1])) <= 3


def test_a_final_avoids_the_midterm_and_keeps_what_is_picked(choose):
    midterm = choose(range(12), 90)
    final = choose(range(22), 120, used=midterm, pick=["event_list"])
    assert "event_list" in final
    assert not midterm.keys() & final.keys()
    with pytest.warns(match="another exam of this term also has these questions"):
        choose(range(12), 240, used=midterm)


@settings(deadline=None, derandomize=True)
@given(st.integers(3, 12), st.lists(st.integers(0, 40), max_size=25), st.integers(0, 30))
def test_neighbours_differ_wherever_late_students_join(versions, places, at_first):
    letters, register = Options(versions=versions).letters, Register("exam", "")
    listed = []
    for batch in [range(at_first), *([place] for place in places)]:
        before = [handout.version for handout in register.handouts]
        for place in batch:
            listed.insert(place, student := Student(str(len(listed)), "Name"))
            register.handouts.append(Handout(student.id, "", [student]))
        give_versions(register, listed, letters)
        now = {handout.students[0]: handout.version for handout in register.handouts}
        assert list(now.values())[: len(before)] == before
        assert all(now[one] != now[two] for one, two in itertools.pairwise(listed))
    counts = Counter(handout.version for handout in register.handouts[:at_first])
    assert max(counts.values(), default=0) - min(counts[x] for x in letters) <= 1


@settings(derandomize=True)
@given(st.floats(1e-9, 1e12), st.sampled_from([-1, 1]))
def test_a_printed_number_is_right_to_four_digits(size, sign):
    text = shown("x", sign * size)
    assert re.fullmatch(r"-?\d+(\.\d*[1-9])?", text)
    assert float(text) == pytest.approx(sign * size, rel=5.1e-4)


def test_a_paper_has_its_own_numbers_and_no_answer(course):
    course.list([(101, "A", "x"), (102, "B", "x")], ("id", "name", "pair"))
    course.set(notice="<b>No notes</b>")
    papers = course.papers()
    keys = BeautifulSoup((course.term / "midterm/keys.html").read_bytes(), "html.parser")
    assert list(papers) == [("101", "A"), ("102", "B")]
    for paper, key in zip(papers.values(), keys.select(".key"), strict=False):
        asked = re.findall(r"has (\d+) faces.*?u=([\d.]+\d)\.", paper, re.DOTALL)
        answers = [int(face.text) for face in key.select(".step strong")]
        assert answers == [1 + int(int(faces) * float(u)) for faces, u in asked]
        assert len(answers) == 2
        assert "<b>No notes</b>" in paper
        assert "The face is" not in paper
        assert paper.count("More room") == 1
    assert len(keys.select(".key")) == 4
    assert len(keys.select(".formula")) == len(keys.select(".formula > svg")) > 0


def test_names_stay_text(course):
    names = ["<script>alert(1)</script>", "=1+1", "$x$ {{ 7 * 7 }} <<faces>> &amp;"]
    course.list(list(enumerate(names, 101)))
    course.set()
    assert all(name in text for name, text in zip(names, course.papers().values(), strict=True))
    assert rows_of(course.term / "midterm/written.csv")[2]["name"] == "'=1+1"


def test_running_it_again_changes_nothing_even_without_the_questions(course):
    course.set()
    before = course.files()
    assert course.set().files == ()
    shutil.rmtree(course.own)
    assert course.exam().new_papers == 0
    assert (course.files(), course.notes) == (before, "")


def test_a_late_student_changes_no_paper_and_no_mark(course):
    course.set()
    course.enter({101: [4, 3]})
    before = course.papers()
    course.list([(101, "Student 101x"), (200, "Late One"), (102, "Student 102x")])
    assert course.exam().new_papers == 1
    course.list([(201, "Late Two")])
    course.exam()
    first, second = (course.papers(f"late_papers_{n}.html") for n in (1, 2))
    # The first is between an A and a B on the list, and the second follows the first.
    assert (list(first), list(second)) == ([("200", "C")], [("201", "B")])
    assert course.papers() == before | first | second
    assert course.mark()[101].mark == 7


def test_a_lost_file_is_printed_again_and_an_edited_one_is_kept(course):
    course.set()
    before, folder = course.files(), course.term / "midterm"
    (folder / "papers.html").unlink()
    (folder / "keys.html").write_text("My notes")
    assert course.exam().files == (folder / "papers.html",)
    assert (folder / "papers.html").read_bytes() == before[folder / "papers.html"]
    course.adjust("midterm,101,resit,,")
    course.exam()
    assert (folder / "keys.edited.html").read_text() == "My notes"


def test_other_options_need_reissue_and_the_old_files_are_kept(course):
    course.set()
    before, old = course.files(), course.papers()
    for options in {"pick": ["three"]}, {"minutes": 30}, {"versions": 2}, {"notice": "Today"}:
        with pytest.raises(ValueError, match=f"different --{min(options)}.*--reissue"):
            course.exam(**options)
    assert course.files() == before
    assert course.exam(pick=["three"], versions=2, reissue=True).new_papers == 5
    assert "Destroy any printed copies" in course.notes
    assert [version for _, version in course.papers()] == [*"ABABA"]
    [kept] = course.term.glob("midterm/old_*_papers.html")
    assert course.papers(kept.name) == old
    assert {row["question"] for row in rows_of(course.term / "midterm/written.csv")} == {"1"}


def test_a_key_can_be_corrected_after_marking_but_a_paper_cannot(course):
    course.set()
    course.enter({101: [4, 3]})
    papers = course.papers()
    course.write("one", "The face is", "Clearly the face is")
    course.exam()
    assert re.search("one.py has changed .* add --reissue", course.notes)
    assert [path.name for path in course.exam(reissue=True).files] == ["keys.html"]
    assert "Clearly the face is" in (course.term / "midterm/keys.html").read_text("utf-8")
    assert (course.papers(), course.mark()[101].mark) == (papers, 7)
    before = course.files()
    for old, new in ("Which face", "What face"), ("Part(1,", "Part(2,"):
        course.write("one", old, new)
        with pytest.raises(ValueError, match="marks have been entered"):
            course.exam(reissue=True)
    assert course.files() == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 + int(faces * u)", "1 // (faces - 12)", r"versions, at line \d+: ZeroDivisionError"),
        ("1 + int(faces * u)", "np.nan if faces == 8 else 1", "<<face>> has the value nan"),
        ('"face": 1', '"fase": 1', "<<face>> is not in the variant"),
        ("    return {", "    while faces == 8:\n        pass\n    return {", "never ends"),
        ("    return {", "    _ = {", "must return a dictionary"),
        (r"\lfloor", r"\lfloorr", "the formula .* cannot be typeset"),
        ("Which face", r"Is $2 \times 3$", "backslash .* raw string"),
        ("<<face>>", "<<face:.2f>>", "cannot be filled in"),
        ("<<face>>", "<< face >>", "cannot be filled in"),
        ("Which face", "If a<b and c>d, which face", "read as HTML"),
        (
            "rng.choice(range(11, 100, 10))",
            "np.random.default_rng().random() * 1e9",
            "argument rng",
        ),
        ("def variant", PYPLOT + "def variant", "not with plt"),
        ("chapters=[7]", "chapters=7", "chapters must be a list of int"),
        ("minutes=5", "minutes=5, tables=['gauss']", "gauss"),
        ("minutes=5,", "minutes=5", "cannot be run: SyntaxError"),
        ("QUESTION =", "Q =", "must define QUESTION"),
        ("def variant", "def figure(ax, variant):\n    ax.plto()\ndef variant", "plto"),
    ],
)
def test_a_faulty_question_is_named_before_anything_is_written(
    course, monkeypatch, old, new, message
):
    monkeypatch.setattr(time_limit, "SECONDS", 0.5 if "while" in new else 10)
    course.write("two", old, new)
    with pytest.raises(ValueError, match=f"two.py .*{message}"):
        course.set()
    assert not course.term.exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("final --chapters 07 --minutes 20", "fill only 15 of the 20 minutes"),
        ("final --chapters 25 --minutes 20", "fill only 0 of the 20 minutes"),
        ("final --pick one,thre", "no question 'thre'. Did you mean three?"),
        ("final --pick one --pick one", "picked twice"),
        ("final --pick one,one", "picked twice"),
        ("final --pick one,two --minutes 9", "need 10 minutes, but the exam has only 9"),
        ("final --chapters 07", "give --chapters and --minutes"),
        ("final --minutes 60", "give --chapters and --minutes"),
        ("final --pick one --versions 13", "versions must be"),
        ("final --pick one --questions nowhere", "not a folder of questions"),
        ("../final --pick one", "cannot be an exam's name"),
        ("Feedback --pick one", "cannot be an exam's name"),
        ("queues --pick one", "name of an assignment"),
        ("Midterm --pick one", "already has an exam called midterm"),
    ],
)
def test_bad_input_changes_nothing(course, capsys, arguments, message):
    course.set()
    before, (name, *options) = course.files(), arguments.split()
    places = [str(course.folder / "class.csv"), str(course.term), f"--questions={course.own}"]
    assert cli.main(["exam", name, *places, *options]) == 1
    assert message in capsys.readouterr().err
    assert course.files() == before


def test_without_a_checkout_it_says_where_the_bank_is(course, monkeypatch):
    monkeypatch.setattr(exam_questions, "BANK", course.folder / "nowhere")
    with pytest.raises(ValueError, match="solutions/exam_questions from the repository"):
        course.exam(chapters=[2], minutes=15)


def test_a_question_without_numbers_gets_a_warning(course):
    course.write("one", "    return {", "    faces, u = 6, 0.5\n    return {")
    course.set()
    assert "one is the same in some versions: the 4 versions contain only 1" in course.notes


def test_the_list_of_questions(capsys):
    assert cli.main(["exam", "--list", "--chapters", "09"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()[1:]]
    assert names == ["alias_read_back", "alias_table"]


def test_a_mark_is_complete_or_else_it_says_so(course):
    course.set()
    with pytest.raises(ValueError, match=r"Enter marks in .*written\.csv"):
        course.mark()
    course.enter({101: ["4,5", 3], 102: [2], 103: ["Absent"], 105: ["absent", 1]})
    assert [(row.status, row.mark, row.flags[:22]) for row in course.marks.values()] == [
        ("marked", 7.5, ""),
        ("provisional", 2, ""),
        ("no hand-in", None, ""),
        ("no hand-in", None, "their paper has no mar"),
        ("provisional", 1, "their rows have both m"),
    ]
    final = [(row["final"], bool(row["flags"])) for row in rows_of(course.term / "final.csv")]
    assert final == [("75", False), ("20", True), ("0", False), ("0", True), ("10", True)]
    feedback = (course.term / "feedback/midterm_101_student_101x.html").read_text("utf-8")
    assert "7.5 out of 10" in feedback
    assert "faces" not in feedback


def test_a_wrong_mark_names_its_line_and_lost_marks_come_back(course):
    course.set()
    course.enter({101: [4, 3]})
    sheet = course.term / "midterm/written.csv"
    sheet.write_text(sheet.read_text("utf-8").replace(";5;3;", ";5;6;"), "utf-8")
    with pytest.raises(ValueError, match=r"line 3 of .* from 0 to 5, or the word absent"):
        course.mark()
    sheet.unlink()
    assert course.mark()[101].mark == 7
    assert len(rows_of(sheet)) == 10


def test_marks_that_were_saved_as_a_workbook_are_noticed(course):
    course.set()
    (course.term / "midterm/written.xlsx").touch()
    with pytest.warns(match="written.xlsx is not read"), pytest.raises(ValueError, match="yet"):
        marking.mark(course.term)


def test_a_resit_has_new_numbers_and_replaces_the_first_mark(course):
    course.set()
    course.adjust("midterm,101,resit,,Illness")
    course.enter({101: [1, 1]})
    assert "run `coursekit exam`" in course.marks[101].flags
    course.exam()
    assert list(course.papers("late_papers_1.html")) == [("101", "R")]
    assert "Version R" in (course.term / "midterm/keys.html").read_text("utf-8")
    assert course.mark()[101].mark == 2
    assert "their resit has no marks yet" in course.marks[101].flags
    course.enter({101: [5, 4]}, version="resit")
    assert (course.marks[101].mark, course.marks[101].flags) == (9, "")
    course.adjust("midterm,101,resit,,\nmidterm,101,resit,,")
    with pytest.raises(ValueError, match="only 2 resits"):
        course.exam()


def test_a_row_that_may_be_about_another_paper_is_refused(course):
    course.set()
    course.adjust("midterm,101,resit,,")
    course.exam()
    sheet = course.term / "midterm/written.csv"
    own = rows_of(sheet)[0]["key"]
    for row, message in [
        (f"1,102,,4,,{own}", "the name or the key of another student"),
        ("1,102,Student 103x,4,,", "the name or the key of another student"),
        ("1,101,,4,,", "which of the papers of Student 101x"),
        (f"1,101,,4,,{own[:14]}abcdef", "from the sheet for edition abcdef"),
    ]:
        sheet.write_text(f"question,id,name,mark,answer,key\n{row}\n")
        with pytest.raises(ValueError, match=f"line 2 .*{message}"):
            course.mark()
    sheet.write_text('question,id,mark,answer\n1,101,4,"Version R, resit"\n1,102,3,\n')
    course.mark()
    marked = [(row["id"], row["answer"]) for row in rows_of(sheet) if row["mark"]]
    assert marked == [("102", "Version B"), ("101", "Version R, resit")]


def test_a_mark_that_was_set_before_a_question_was_dropped_is_flagged(course):
    course.set()
    course.adjust("midterm,101,mark,5,\nmidterm,,void,2,\nmidterm,102,mark,5,")
    assert "the maximum has fallen" in course.mark()[101].flags
    assert course.marks[102].flags == ""


def test_an_interrupted_reissue_still_reports_its_new_edition(course, monkeypatch):
    course.set()
    with monkeypatch.context() as patch:
        patch.setattr(printing, "_contents", Mock(side_effect=KeyboardInterrupt))
        with pytest.raises(KeyboardInterrupt):
            course.exam(notice="Today", reissue=True)
    assert course.exam().new_papers == 5
    assert "Destroy any printed copies" in course.notes


def test_a_name_is_corrected_only_on_request(course):
    course.set()
    course.enter({101: [4, 3]})
    course.list([(101, "Student 101x Junior")])
    assert course.exam().files == ()
    assert "name on their paper, add --reissue" in course.notes
    course.list([(101, "Another Name")])
    course.exam(reissue=True)
    assert "Another Name" in course.papers()["101", "A"]
    assert (course.mark()[101].name, course.marks[101].mark) == ("Another Name", 7)


def test_a_new_edition_follows_the_new_list(course):
    course.set(pick=None, chapters=[7], minutes=10)
    questions = course.exam().questions
    course.list([(id_, f"Student {id_}x") for id_ in (105, 101, 104, 103, 102)])
    course.adjust(",103,withdraw,,")
    course.exam()
    assert "now neighbours on the list, and both have version A" in course.notes
    report = course.exam(minutes=15, reissue=True)
    assert (report.questions, report.minutes) == (questions, 15)
    assert list(course.papers()) == [("105", "A"), ("101", "B"), ("104", "C"), ("102", "D")]
    assert len(course.exam(chapters=[7], minutes=16, reissue=True).questions) == 3


def test_assistants_can_have_a_sheet_each_before_the_marking(course):
    course.set()
    assert {row.flags for row in course.mark(assignment="midterm", split=True).values()} == {""}
    course.list([(200, "Late One")])
    assert [len(rows_of(sheet)) for sheet in course.exam().sheets] == [6, 6]
    course.exam(pick=["three"], reissue=True)
    assert len(course.mark()[200].questions) == 1


def test_exams_and_assignments_make_one_final_grade(course, ran):
    dice = Dice(course.folder, count=2)
    course.set()
    course.set("final", pick=["three"])
    dice.submit(101, dice.earning(101, answer=""))
    assert dice.mark()["101"].mark == 6
    course.adjust("dice,,weight,20,\nmidterm,,weight,30,\nfinal,,weight,50,\nmidterm,,void,2,")
    course.adjust("final,101,penalty,1,\nmidterm,102,excuse,,")
    course.enter({101: [4, 1]})
    course.enter({101: [4], 102: [5]}, "final")
    first, second = rows_of(course.term / "final.csv")
    assert list(first)[:6] == ["id", "name", "dice", "midterm", "final (%)", "final"]
    assert float(first["final"]) == pytest.approx(0.2 * 60 + 0.3 * 80 + 0.5 * 60)
    assert float(second["final"]) == pytest.approx(50 * 100 / 70, abs=0.01)
    with pytest.raises(ValueError, match="final is an exam, so it has no files"):
        dice.mark(assignment="final")
    with pytest.raises(ValueError, match="already has an assignment called dice"):
        course.set("dice")


def test_an_assignment_cannot_take_an_exams_name(course):
    course.set("dice")
    with pytest.raises(ValueError, match="has an exam called dice"):
        marking.assign(DICE, course.folder / "class.csv", course.term)


def test_the_marks_go_into_canvas(course):
    header = ["Student", "ID", "SIS User ID", "Section", "Midterm (7)"]
    rows = [["Points Possible", "", "", "", "20"], ["One, Student", "101", "s1", "A", ""]]
    course.list(rows, header)
    course.set()
    course.enter({101: [4, 3]})
    [row] = rows_of(course.term / "midterm/gradebook.csv")
    assert row["Midterm (7)"] == "14.00"


def test_a_term_of_the_last_release_gets_an_exam(course):
    shutil.unpack_archive(ROOT / "tests/marking/term_format_1.zip", course.folder / "old")
    [path] = (course.folder / "old").rglob("term.json")
    course.term = path.parent
    before = course.files()
    with pytest.raises(ValueError, match="no question"):
        course.set(pick=["four"])
    assert {x: content for x, content in course.files().items() if x.name != ".lock"} == before
    assert course.set().new_papers == 5
    assert json.loads(path.read_bytes())["format"] == 2


@needs_chromium
@pytest.mark.browser
def test_the_pdf_has_each_name_on_every_page_of_that_students_version(course, monkeypatch):
    long = "Line.\\n\\n" * 60
    course.write("two", 'text="', f'text="{long}')
    course.list([(101, "Étudiante <Un>"), (102, "Student Two")])
    course.set()
    monkeypatch.undo()
    assert [path.name for path in course.exam().files] == ["papers.pdf", "keys.pdf"]
    assert not list(course.term.glob("midterm/*.html"))
    pages = [page.extract_text() for page in PdfReader(course.term / "midterm/papers.pdf").pages]
    # The long question runs on to a second page, and an extra page makes the count even again.
    assert len(pages) == 2 * 6
    for own, name, version in (pages[:6], "Étudiante <Un>", "A"), (pages[6:], "Student Two", "B"):
        assert all(name in page for page in own)
        assert all(f"Version {version}" in page for page in own[:5])
    before = course.files()
    course.exam()
    assert course.files() == before


@pytest.mark.sweep
@needs_chromium
@pytest.mark.browser
@pytest.mark.parametrize("part", range(3))
def test_every_question_of_the_bank_fits_on_one_page(tmp_path, part):
    course, names = Course(tmp_path, count=4), list(marking.read_questions())[part::3]
    course.exam(pick=names)
    pages = [page.extract_text() for page in PdfReader(course.term / "midterm/papers.pdf").pages]
    for paper in np.split(np.array(pages), 4):
        for number in range(1, len(names) + 1):
            assert f"Question {number} of" in paper[number]
        assert "More room" in paper[len(names) + 2]
