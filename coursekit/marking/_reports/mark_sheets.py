"""Writing ``marks.csv``, and a filled-in copy of the instructor's gradebook."""

from __future__ import annotations

import hashlib
import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path

from coursekit import _checks
from coursekit._files import rename
from coursekit.marking._grading.totals import ABSENT, PROVISIONAL, UNMARKED, Mark, Script
from coursekit.marking._records.gradebooks import as_gradebook
from coursekit.marking._records.people import Directory
from coursekit.marking._records.sheets import as_sheet
from coursekit.marking._records.term import Register, Term, read_json, write_file, write_json

_COMMENTS = {
    PROVISIONAL: "Provisional: the written answers are still to be marked.",
    UNMARKED: "Could not be marked: see your feedback.",
}


def write_marks(term: Term, assignment: str, marks: Sequence[Mark]) -> None:
    """Write the marks of the whole term, with these in place of the assignment's earlier ones."""
    write_json(term.record(assignment, "marks.json"), [asdict(mark) for mark in marks])
    stored = [
        row for path in sorted(term.folder.glob("*/records/marks.json")) for row in read_json(path)
    ]
    titles = [column.name for column in fields(Mark) if column.name != "questions"]
    count = max(len(row["questions"]) for row in stored)
    rows = [
        [*map(row.get, titles), *row["questions"], *[None] * (count - len(row["questions"]))]
        for row in stored
    ]
    header = [*titles, *(f"q{number}" for number in range(1, count + 1))]
    _replace_ours(term, term.folder / "marks.csv", as_sheet([header, *rows]))


def fill_gradebook(term: Term, register: Register, scripts: Sequence[Script]) -> None:
    """Write ``gradebook.csv``. A row that could be two students', or nobody's, is left alone."""
    if not (book := as_gradebook(register.gradebook)):
        return
    try:
        column = book.column_for(register.name, register.column)
    except ValueError as error:  # the class list was exported before the assignment had a column
        _checks.warn(f"the gradebook is not filled in, because {error}")
        return
    of_student = {student: script for script in scripts for student in script.handout.students}
    directory = Directory(of_student)
    found = [(entry, directory.find(entry.student.name, entry.ids)) for entry in book.entries]
    rows = Counter(student for _, students in found for student in students)
    for student, script in of_student.items():
        own = [entry for entry, students in found if students == {student}]
        if len(own) == rows[student] == 1:
            out_of = sum(each.question.points for each in script.scored)
            share = None if script.total is None else script.total / out_of
            book.enter(own[0], column, share, _COMMENTS.get(script.status, ""))
        elif script.status != ABSENT:
            _checks.warn(f"no one row of the gradebook is for {student}: enter that mark by hand")
    _replace_ours(term, term.folder / register.name / "gradebook.csv", as_sheet(book.rows))


def _replace_ours(term: Term, path: Path, content: bytes) -> None:
    """Write a sheet. If the one that is there has been edited, move it aside first."""
    record = term.folder / ".sheets.json"
    ours = read_json(record) if record.exists() else []
    if path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() not in ours:
        names = (path.with_suffix(f".edited{n or ''}.csv") for n in itertools.count())
        aside = next(name for name in names if not name.exists())
        rename(path, aside)
        _checks.warn(f"your edited {path.name} is now {aside}; marks are entered in written.csv")
    write_json(record, sorted({*ours, hashlib.sha256(content).hexdigest()}))
    write_file(path, content)
