"""docs/marking.md and docs/exams.md, done as they are written."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from coursekit.marking._records.term import Term
from tests.support.classes import ROOT, code, needs_sandbox, rows_of, zipped
from tests.support.driving import find_chromium
from tools.solve import solution


def work_of(term, name, student, is_solved=True):
    """Return what a student submits. Solved work has the reference solution and written answers."""
    records = Term(term)
    attempts = records.registers()[name].attempts
    [handout] = (handouts[0] for who, handouts in attempts.items() if who.id == student)
    notebook = json.loads((term / f"handouts/{handout.stem}.ipynb").read_bytes())
    if is_solved:
        answers = solution(name, records.variant(name, handout)).split("\n", 1)[1]
        notebook["cells"].append(code(answers))
        for cell in notebook["cells"]:
            cell["source"] = re.sub(r"\*Write here.*", "My answer.", "".join(cell["source"]))
    return json.dumps(notebook)


def download(name, folder):
    """Make the submissions that the page names. 1004 submits an untouched handout, 1005 nothing."""
    term = folder / "term"
    if name == "submissions.zip":
        files = {
            f"{x}/work.ipynb": work_of(term, "generators", x, x == "1001") for x in ("1001", "1004")
        }
        zipped(folder / name, files)
    elif name == "late_work":
        (folder / name).mkdir()
        (folder / name / "mine.ipynb").write_text(work_of(term, "generators", "1003"))
    elif name == "projects.zip":
        zipped(folder / name, {"a.ipynb": work_of(term, "project", "1005")})


def follow(name, folder):
    """Save each sheet that a page shows, run its commands, and look for the files that it names."""
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    (folder / "course").symlink_to(ROOT)
    (folder / "term").mkdir()
    (folder / "term/term.json").write_text('{"format": 2, "secret": "5eed", "counts": "latest"}')
    programs = {"coursekit": [sys.executable, "-m", "coursekit"], "python": [sys.executable]}
    for before, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", page, re.DOTALL):
        if kind == "csv":  # it is added to the last file that the paragraph before it names
            name = re.findall(r"`([\w/]+\.csv)`", before.split("\n\n")[-2])[-1]
            with open(folder / name, "a", encoding="utf-8") as file:
                file.write(block)
        for program, *arguments in map(shlex.split, block.splitlines() if kind == "sh" else []):
            download(arguments[-1], folder)
            subprocess.run([*programs[program], *arguments], cwd=folder, check=True)
    named = set(re.findall(r"`(term/[\w/.]+)`", page))
    assert [name for name in named if not (folder / name).exists()] == []


@pytest.mark.browser
@pytest.mark.skipif(not find_chromium(), reason="Chromium is not installed")
def test_an_exam(tmp_path):
    shutil.copytree(ROOT / "docs/example/exam_questions", tmp_path / "mine")
    follow("exams.md", tmp_path)
    rows = rows_of(tmp_path / "term/midterm/written.csv")
    versions = [(row["id"], row["answer"][8]) for row in rows if row["question"] == "1"]
    assert versions == [("1001", "A"), ("1002", "B"), ("1003", "C"), ("1004", "D"), ("1002", "R")]
    assert sum(int(row["out_of"]) for row in rows) == 5 * 90


@needs_sandbox
@pytest.mark.sandbox
def test_a_whole_term(tmp_path):
    follow("marking.md", tmp_path)

    rows = rows_of(tmp_path / "term/marks.csv")
    assert [(row["id"], row["status"], row["mark"]) for row in rows[:5]] == [
        ("1001", "marked", "91"),
        ("1002", "marked", "81.9"),
        ("1003", "marked", "93.5"),
        ("1004", "marked", "0"),
        ("1005", "excused", ""),
    ]
    assert {row["flags"] for row in rows} == {""}
    finals = [(row["final"], row["flags"]) for row in rows_of(tmp_path / "term/final.csv")]
    assert finals == [
        *((x, "") for x in ("36.4", "32.76", "37.4", "0")),
        ("65", "project is provisional"),
    ]
    grades = [row["Grade"] for row in rows_of(tmp_path / "term/generators/gradebook.csv")]
    assert grades == ["18.20", "16.38", "18.70", "0.00"]
    assert len(list(tmp_path.glob("term/handouts/*"))) == 4 + 1 + 4
