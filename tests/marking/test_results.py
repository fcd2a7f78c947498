"""Written answers, the sheets and the pages."""

import json
import re

import pytest
from bs4 import BeautifulSoup

from coursekit._typesetting.mathematics import with_drawings
from coursekit._typesetting.untrusted import typeset
from coursekit.marking._handouts.notebooks import read_cells
from coursekit.marking._submissions.written_answers import written_answer
from tests.support.classes import Dice, code, copy_of_dice, prose, rows_of, write_rows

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
        ({"mark": "5"}, "line 2 .* the mark '5'. It must be a number from 0 to 4"),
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
    notebook["cells"][Dice.MEAN]["source"] = "mean = 1.0"
    notebook["cells"][Dice.ROLL]["source"] = "def roll(rng):\n    return rng.integers(6)"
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


@pytest.mark.parametrize(
    "later_rows",
    ["3,102,,,2,Good\n", '3,102,,,2,"Good, but short"\n', '3,102,,,2,It is 5"\n'],
)
def test_an_open_quote_is_named_by_line_and_changes_nothing(course, later_rows):
    course.written.write_text(
        'question,id,name,out_of,mark,comment\n2,101,,,1,"Two\nlines"\n3,101,,,1,"Well argued\n'
        + later_rows
    )
    course.hand_in("b.ipynb", course.solved(102))
    before = course.files()
    with pytest.raises(ValueError, match=r"written\.csv: line 4 opens a quote"):
        course.mark()
    assert course.files() == before


def test_a_sheet_that_pandas_has_rewritten_is_read(course):
    course.written.write_text("Question,ID,Mark\n3.0,101.0,2.0\n")
    assert course.mark(None)["101"].mark == 8


def test_a_decimal_comma_outside_quotes_is_flagged(course):
    course.append(course.written, "3,101,,,2,5\n")
    row = course.mark(None)["101"]
    assert (row.status, "Did you mean the mark 2.5?" in row.flags) == ("provisional", True)


@pytest.mark.parametrize("what_is_left", [None, "", "question,id,mark\n"])
def test_the_marks_of_an_emptied_sheet_are_put_back(course, what_is_left):
    course.enter({"101": {"mark": "3", "comment": "Good"}})
    course.mark(None)
    course.written.unlink()
    if what_is_left is not None:
        course.written.write_text(what_is_left)
    assert course.mark(None)["101"].mark == 9
    assert "have been put back" in course.notes[0]
    assert rows_of(course.written)[0]["comment"] == "Good"


def test_deleting_a_row_stops_overruling_the_checker(course):
    before = course.written.read_bytes()
    course.append(course.written, "2,101,,,1\n")
    assert course.mark(None)["101"].mark == 3
    course.written.write_bytes(before)
    assert course.mark(None)["101"].mark == 6
    assert "the mark 1 for question 2" in course.notes[0]


def test_a_mark_that_overrules_the_checker_is_questioned_after_a_resubmission(course):
    course.append(course.written, "2,101,,,1\n3,101,,,4\n")
    assert course.mark(None)["101"].status == "marked"
    course.submit(101, course.earning(101, mean=False))
    row = course.mark()["101"]
    assert (row.status, "answer 2 has changed" in row.flags) == ("provisional", True)


def test_two_assistants_mark_different_questions_at_once(tmp_path):
    own = copy_of_dice(tmp_path, 'Part(1, "The number of rolls it needs")]),', SECOND_WRITTEN)
    master = json.loads(own.read_bytes())
    master["cells"].append(prose("### Question 4\n\nWhy?"))
    own.write_text(json.dumps(master))
    course = Dice(tmp_path / "class", 1, master=own)
    notebook = course.solved(101)
    notebook["cells"][-1]["source"] = "**Answer 4.** Because."
    course.hand_in("a.ipynb", notebook)
    course.mark()
    course.enter({"101": {"comment": "Typed before the split"}})
    course.mark(None, split=True)
    sheets = [course.written.with_name(f"written_q{n}.csv") for n in (3, 4)]
    opened = [rows_of(sheet) for sheet in sheets]  # both assistants open their sheets now
    assert ([len(rows) for rows in opened], rows_of(course.written)) == ([1, 1], [])
    for sheet, [row], given, total in zip(sheets, opened, "32", (9, 11), strict=True):
        write_rows(sheet, [list(row), list((row | {"mark": given}).values())])
        assert course.mark(None)["101"].mark == total
    assert course.feedback(101).count("Typed before the split") == 2

    course.append(course.written, "4,101,,,1\n")
    with pytest.raises(ValueError, match=r"line 2 of .*written_q4.csv .* after line 2 of"):
        course.mark(None)


SECOND_WRITTEN = 'Part(1, "Rolls")]), Question("Why", [Part(2, "A reason")]),'


def test_a_sheet_that_is_not_read_is_named(course):
    course.written.with_name("written - Copy.csv").write_text("question,id,mark\n3,101,4\n")
    course.mark(None)
    assert "written - Copy.csv is not read" in course.notes[0]


def test_answers_are_typeset_beside_a_model_answer_that_students_never_see(course):
    course.hand_in("b.ipynb", course.solved(102, r"It is **$\frac{1}{n}$** each."))
    course.mark()
    page = BeautifulSoup((course.term / "dice/written.html").read_bytes(), "html.parser")
    assert page.select("article strong mfrac")
    for student, article in zip((101, 102), page.find_all("article"), strict=True):
        faces = re.search(r"has (\d+) faces", json.dumps(course.handout(student)))[1]
        assert f"{faces} faces" in article.select_one(".model").get_text()
        assert "Model answer" not in course.feedback(student)
        assert "Under a fair die" not in course.feedback(student)


@pytest.mark.parametrize(
    "source",
    [
        "[a](javascript:alert(1)) ![b](https://example.org/x.png) <img src=x onerror=y>",
        r"$\href{javascript:x}{y}$ $\text{</math><script>z</script>}$ $\style{top:0}{x}$",
        r"$\text{&lt;script&gt;}$ $\hspace{9999em}$ <div style='position:fixed'>",
        r"$\newcommand{\a}[1]{#1#1}" + r"\a{" * 60 + "x" + "}" * 60 + "$",
        "```mermaid\n<script>\n```\n" + ">" * 5000 + "[" * 5000,
        r"$\mmlToken{mi}[href='javascript:x']{y}$ $\mmlToken{mi}[style='position:fixed']{y}$",
        r"""$\bbox[position:fixed]{x}$ $\color{red" onload="x}{y}$ $\rule{1em}{9999em}$""",
    ],
    ids=range(7),
)
def test_typesetting_keeps_a_students_text_inert(source):
    page = BeautifulSoup(with_drawings(typeset(source)), "html.parser")
    assert not page.find_all(["script", "img", "a", "div", "style"])
    values = [f"{name}={x}" for tag in page.find_all(True) for name, x in tag.attrs.items()]
    ours = r"xlink:href=#MJX-[\w-]+|style=(display: none|vertical-align: [-.\dex]+;)"
    ours += r"|(d|transform|viewbox|data-drawing)=[^<>]*"
    others = [x for x in values if not re.fullmatch(ours, x)]
    assert not [x for x in others if re.search("href|src|^on|^style|9999", x)]
    assert len(str(page)) < 10 * len(source) + 30_000
