"""Writing ``marks.csv`` and ``final.csv``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields

from coursekit.marking._grading.final_grades import final_grades
from coursekit.marking._grading.totals import Mark
from coursekit.marking._records.adjustments import Adjustments
from coursekit.marking._records.register import Register
from coursekit.marking._records.storage import damaged, read_json, write_json
from coursekit.marking._records.term import Term

_FINAL_COLUMNS = ("id", "name", "final", "flags")


def store_marks(term: Term, assignment: str, marks: Sequence[Mark]) -> None:
    """Store an assignment's marks, in place of its earlier ones."""
    write_json(term.record(assignment, "marks.json"), [asdict(mark) for mark in marks])


def stored_marks(term: Term, assignment: str) -> list[Mark]:
    """Return the marks that the last marking of an assignment gave, if there was one."""
    path = term.record(assignment, "marks.json")
    try:
        rows = read_json(path) if path.exists() else []
        return [Mark(**row | {"questions": tuple(row["questions"])}) for row in rows]
    except (KeyError, TypeError):
        raise damaged(path) from None


def write_term_sheets(
    term: Term, registers: Mapping[str, Register], adjustments: Adjustments
) -> None:
    """Write the two sheets that cover the whole term, from the stored marks."""
    marks = {name: stored_marks(term, name) for name in registers}
    _write_marks(term, [row for rows in marks.values() for row in rows])
    in_order = sorted(registers, key=lambda name: registers[name].place)
    _write_final(term, {name: marks[name] for name in in_order}, adjustments)


def _write_marks(term: Term, marks: Sequence[Mark]) -> None:
    titles = [each.name for each in fields(Mark) if each.name not in ("questions", "adjustments")]
    count = max((len(row.questions) for row in marks), default=0)
    last = ["adjustments"] if any(row.adjustments for row in marks) else []
    sheet: list[list[object]] = [[*titles, *(f"q{n}" for n in range(1, count + 1)), *last]]
    for row in marks:
        points = [*row.questions, *[None] * (count - len(row.questions))]
        cells = asdict(row)
        sheet.append([*map(cells.get, titles), *points, *map(cells.get, last)])
    term.write_report(term.folder / "marks.csv", sheet)


def _write_final(term: Term, marks: Mapping[str, Sequence[Mark]], adjustments: Adjustments) -> None:
    grades = final_grades(marks, adjustments)
    has_flags = any(grade.flags for grade in grades)
    # An exam is often called "final", and two columns must not have the same title.
    titles = [f"{x} (%)" if x.casefold() in _FINAL_COLUMNS else x for x in marks]
    header = ["id", "name", *titles, "final", *(["flags"] if has_flags else [])]
    sheet: list[Sequence[object]] = [header]
    for grade in grades:
        flags = ["; ".join(grade.flags)] if has_flags else []
        sheet.append(
            [grade.person.id, grade.person.name, *grade.cells.values(), grade.final, *flags]
        )
    term.write_report(term.folder / "final.csv", sheet)
