"""The final grade of each student: a weighted mean of their percentages in the assignments."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from coursekit import _checks
from coursekit.marking._grading.scores import ABSENT, PROVISIONAL, UNMARKED
from coursekit.marking._grading.totals import EXCUSED, Mark
from coursekit.marking._records.adjustments import Adjustments
from coursekit.marking._records.people import Student

# The flag about resubmissions is routine. We leave it out, so that the other flags stand out.
_RESUBMISSION = re.compile(r"\d+ submissions \(.*?\), of which .*? counts(; )?")


@dataclass
class FinalGrade:
    """One student's row of ``final.csv``."""

    person: Student
    cells: dict[str, float | str | None] = field(default_factory=dict)  # by assignment
    final: float | None = None
    flags: list[str] = field(default_factory=list)


def final_grades(marks: Mapping[str, Sequence[Mark]], adjustments: Adjustments) -> list[FinalGrade]:
    """Return a grade for each student who has not withdrawn.

    Parameters
    ----------
    marks : dict
        The marks for each assignment that has been given out, in the order of the columns.
    """
    # An assignment that nobody has submitted yet must not count as zero for everyone.
    begun = [name for name, rows in marks.items() if any(map(_has_work, rows))]
    weights = weights_of(list(marks), adjustments.weights)
    by_id = {name: {row.id: row for row in rows} for name, rows in marks.items()}
    grades = []
    for person, listed in adjustments.roster.people.items():
        if person in adjustments.withdrawn:
            continue
        grade = FinalGrade(person, dict.fromkeys(marks))
        for name in marks:
            row = by_id[name].get(listed[name].id) if name in listed else None
            if adjustments.excuses(name, person):
                grade.cells[name] = EXCUSED
            elif name in begun:
                _enter(grade, name, row, is_listed=name in listed)
            elif weights[name]:
                grade.flags.append(f"{name} is left out, because nobody has a mark for it yet")
        _finish(grade, {name: weights[name] for name in begun if weights[name]})
        grades.append(grade)
    return grades


def _has_work(row: Mark) -> bool:
    return row.mark is not None or row.status == UNMARKED


def weights_of(names: Sequence[str], given: Mapping[str, float]) -> dict[str, float]:
    """Return each assignment's weight. Those without one share 100 − (sum of the given weights).

    Examples
    --------
    >>> weights_of(["generators", "queues", "project"], {"project": 50})
    {'generators': 25.0, 'queues': 25.0, 'project': 50}
    """
    others = [name for name in names if name not in given]
    rest = max(0.0, 100 - sum(given.values())) / max(1, len(others))
    # With the weights 1 and 2, a third assignment would get 97. The lecturer must be told.
    if given and others and not 0 < rest <= 10 * (max(given.values()) or 100):
        _checks.warn(
            f"adjustments.csv has no weight for {', '.join(others)}. Its weights are therefore "
            f"read as percentages, which leaves {rest:.3g}% for each of those. Give every "
            "assignment a weight"
        )
    return {name: given.get(name, rest) for name in names}


def _enter(grade: FinalGrade, name: str, row: Mark | None, is_listed: bool) -> None:
    if not is_listed:
        grade.flags.append(f"{name} counts as 0, although it was never given to this student")
    if row is None or row.status == ABSENT:
        grade.cells[name] = 0.0
    elif row.mark is None:
        grade.flags.append(f"{name} could not be marked")
    else:
        grade.cells[name] = 100 * row.mark / row.out_of
    if row is None or row.status == UNMARKED:
        return
    if row.status == PROVISIONAL:
        grade.flags.append(f"{name} is provisional")
    elif flags := _RESUBMISSION.sub("", row.flags):
        grade.flags.append(f"in {name}, {flags}")


def _finish(grade: FinalGrade, weights: Mapping[str, float]) -> None:
    counted = {name: grade.cells[name] for name in weights if grade.cells[name] != EXCUSED}
    known = {name: cell for name, cell in counted.items() if isinstance(cell, float)}
    if not counted:
        grade.flags.append("no assignment counts for this student yet")
    elif len(known) == len(counted):
        total = sum(weights[name] * cell for name, cell in known.items())
        grade.final = total / sum(weights[name] for name in known)
