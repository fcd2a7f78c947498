"""docs/marking.md, done as it is written; and a term that the last release made."""

import re
import shlex
import subprocess
import sys

import pytest

from tests.support.classes import ROOT, needs_sandbox, rows_of


@needs_sandbox
@pytest.mark.sandbox
def test_a_whole_term(tmp_path):
    page = (ROOT / "docs/marking.md").read_text(encoding="utf-8")
    (tmp_path / "course").symlink_to(ROOT)
    (tmp_path / "term").mkdir()
    (tmp_path / "term/term.json").write_text('{"format": 1, "secret": "5eed"}')
    programs = {"coursekit": [sys.executable, "-m", "coursekit"], "python": [sys.executable]}
    for before, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", page, re.DOTALL):
        if kind == "csv":  # it goes in the file that was named last, or is added to it
            name = re.findall(r"(?:as|Save|to|is) `(\S+\.csv)`", before.split("\n\n")[-2])[0]
            with open(tmp_path / name, "a", encoding="utf-8") as file:
                file.write(block)
            continue
        for program, *arguments in map(shlex.split, block.splitlines()):
            subprocess.run([*programs[program], *arguments], cwd=tmp_path, check=True)

    rows = rows_of(tmp_path / "term/marks.csv")
    assert [(row["assignment"], row["id"], row["mark"]) for row in rows] == [
        *(("generators", f"100{i}", "93.5" if i == 3 else "78") for i in range(1, 6)),
        *(("project", f"100{i}", "65") for i in range(1, 5)),
    ]
    assert {(row["status"], row["flags"]) for row in rows} == {("marked", "")}
    grades = [row["Grade"] for row in rows_of(tmp_path / "term/generators/gradebook.csv")]
    assert grades == ["15.60", "15.60", "18.70", "15.60", "15.60"]
    named = set(re.findall(r"`(term/[\w/.]+)`", page)) - {"term/generators/moodle_handouts.zip"}
    assert [name for name in named if not (tmp_path / name).exists()] == []
    assert len(list(tmp_path.glob("term/handouts/*"))) == 4 + 3 * 3
