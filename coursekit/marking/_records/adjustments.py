"""``adjustments.csv``, in which the lecturer records penalties, excuses, weights and the like."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from coursekit import _checks
from coursekit.marking._authoring.loading import ASSIGNMENTS
from coursekit.marking._authoring.questions import Question
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Register
from coursekit.marking._records.roster import Roster
from coursekit.marking._records.sheets import (
    as_mark,
    as_sheet,
    read_numbered,
    require_distinct_titles,
    warn_of_unread_copies,
)
from coursekit.marking._records.storage import write_file

FILE = "adjustments.csv"
_COPY = "last_adjustments.csv"
COLUMNS = ["assignment", "id", "action", "value", "reason"]

# The cells that each action needs. The other cells must be empty, except for the reason.
_NEEDS = {
    "penalty": ("assignment", "id", "value"),
    "mark": ("assignment", "id", "value"),
    # It also needs an id, or a file's name as the value, or both.
    "refuse": ("assignment",),
    "resit": ("assignment", "id"),
    "excuse": ("assignment", "id"),
    "void": ("assignment", "value"),
    "withdraw": ("id",),
    "weight": ("assignment", "value"),
}
_NUMBERS = {
    "penalty": "a number of points, or a percentage up to 100%",
    "mark": "a number of points",
    "void": "the number of a question",
    "weight": "a number",
}


@dataclass(frozen=True)
class Adjustment:
    """One row of the sheet."""

    where: str  # the line and the file, for messages
    assignment: str
    id: str
    action: str
    value: str
    reason: str

    @property
    def text(self) -> str:
        """The row's cells as one string, which identifies the row even after sorting."""
        return ",".join([self.assignment, self.id, self.action, self.value, self.reason])

    @property
    def is_percentage(self) -> bool:
        """Whether the value ends with a percent sign."""
        return self.value.endswith("%")

    @property
    def number(self) -> float:
        """The value, without any percent sign. It is -1 if the value is not a number."""
        number = as_mark(self.value.removesuffix("%").strip())
        return -1 if number is None else number


def keep_copy(term: Path, rows: Sequence[Adjustment]) -> None:
    """Keep a copy of a sheet whose rows have been applied, in case the sheet is lost."""
    if rows:
        write_file(term / _COPY, (term / FILE).read_bytes())


def create_sheet(term: Path) -> None:
    """Create an empty adjustments.csv, unless the term has one or has lost one."""
    if not ((term / FILE).exists() or (term / _COPY).exists()):
        write_file(term / FILE, as_sheet([COLUMNS]))


def read_adjustments(term: Path, names: Collection[str]) -> list[Adjustment]:
    """Return the rows of a term's sheet, or raise a `ValueError` that names a line.

    Parameters
    ----------
    names : collection of str
        The names of the term's assignments.
    """
    path = term / FILE
    warn_of_unread_copies(path, [path])
    rows = [(line, row) for line, row in read_numbered(path) if any(row)] if path.exists() else []
    if not rows:
        if (term / _COPY).exists():
            _checks.warn(
                f"{path} is missing or empty, so no adjustment applies. Its last version is kept "
                f"as {term / _COPY}. To restore the adjustments, copy that file "
                f"to {FILE}. To continue without them, delete that file."
            )
        return []
    require_distinct_titles(rows[0][1], f"line {rows[0][0]} of {path}")
    header = [title.casefold() for title in rows[0][1]]
    if not set(COLUMNS[:4]) <= set(header):
        raise ValueError(f"line {rows[0][0]} of {path} must be the header {','.join(COLUMNS)}")
    return [
        _adjustment(f"line {line} of {path}", header, row, names)
        for line, row in rows
        if [cell.casefold() for cell in row] != header
    ]


def _adjustment(
    where: str, header: list[str], row: list[str], names: Collection[str]
) -> Adjustment:
    cells = dict.fromkeys(COLUMNS, "") | dict(zip(header, row, strict=True))
    # A comma outside quotes puts the rest of the reason in columns that have no title.
    overflow = [cell for title, cell in zip(header, row, strict=True) if cell and not title]
    if cells["value"].isdecimal() and re.fullmatch(r"\d+ ?%?", cells["reason"]):
        raise ValueError(
            f"{where} has a number in the column reason. If you meant the value "
            f"{cells['value']}.{cells['reason']}, write decimals with a point"
        )
    cells["reason"] = ", ".join([cells["reason"], *overflow])
    # A spreadsheet may capitalise the first letter of a cell.
    spellings = {name.casefold(): name for name in [*ASSIGNMENTS, *names]}
    if cells["assignment"] not in names:
        cells["assignment"] = spellings.get(cells["assignment"].casefold(), cells["assignment"])
    cells["action"] = action = cells["action"].casefold()
    if action not in _NEEDS:
        raise ValueError(f"{where} has the action {action!r}. Use one of {', '.join(_NEEDS)}")
    for title in ("assignment", "id", "value"):
        if title in _NEEDS[action] and not cells[title]:
            raise ValueError(f"{where} has no {title}, and the action {action!r} needs one")
        if title not in _NEEDS[action] and cells[title] and action != "refuse":
            raise ValueError(f"{where} must have an empty {title}, for the action {action!r}")
    if action == "refuse" and not (cells["id"] or cells["value"]):
        raise ValueError(f"{where} needs a student's id, or else a file name in the column value")
    adjustment = Adjustment(where, *(cells[title] for title in COLUMNS))
    if action in _NUMBERS and not _has_a_valid_number(adjustment):
        raise ValueError(f"{where} has the value {cells['value']!r}. It needs {_NUMBERS[action]}")
    return adjustment


def _has_a_valid_number(row: Adjustment) -> bool:
    if row.is_percentage:
        return row.action in ("penalty", "weight") and 0 <= row.number <= 100
    return 0 <= row.number < 10**6 and (row.action != "void" or row.number % 1 == 0)


class Adjustments:
    """The rows of the sheet, after checking them against the term's assignments and students.

    Parameters
    ----------
    rows : list of Adjustment
    registers : dict
        The register of each assignment.
    questions : dict
        The questions of each assignment whose files could be loaded.
    """

    def __init__(
        self,
        rows: Sequence[Adjustment],
        registers: Mapping[str, Register],
        questions: Mapping[str, Sequence[Question]],
    ) -> None:
        self.rows, self.roster = rows, Roster(registers)
        self._personal: dict[tuple[str, Student], list[Adjustment]] = {}
        # Each person is listed with their first id, as in the roster.
        self.withdrawn: set[Student] = set()
        for row in rows:
            _require_known_assignment(row, registers)
            if row.id:
                self._file_under_student(row)
        self.weights = {row.assignment: row.number for row in self._with_action("weight")}
        _require_one_each(self._with_action("weight"), "weight")
        for name, its_questions in questions.items():
            self._require_fit(name, its_questions)

    def of(self, assignment: str, student: Student) -> list[Adjustment]:
        """Return a student's rows for one assignment, and any withdrawal, in the sheet's order."""
        return self._personal.get((assignment, student), [])

    def voided(self, assignment: str) -> dict[int, Adjustment]:
        """Return the rows that drop a question, by the question's number."""
        rows = self._with_action("void")
        return {int(row.number): row for row in rows if row.assignment == assignment}

    def excuses(self, assignment: str, person: Student) -> bool:
        """Tell whether a person is excused from an assignment, even if they were never given it."""
        student = self.roster.people[person].get(assignment, person)
        return any(row.action == "excuse" for row in self.of(assignment, student))

    def has_withdrawn(self, assignment: str, student: Student) -> bool:
        """Tell whether a student of this assignment has left the course."""
        return any(row.action == "withdraw" for row in self.of(assignment, student))

    def _with_action(self, action: str) -> list[Adjustment]:
        return [row for row in self.rows if row.action == action]

    def _file_under_student(self, row: Adjustment) -> None:
        people = self.roster.find(row.id, row.assignment)
        if len(people) != 1:
            whose = "belongs to several students" if people else "is not on any class list"
            raise ValueError(f"{row.where} has the id {row.id!r}, which {whose}")
        person = people.pop()
        listed = self.roster.people[person]
        if row.action == "withdraw":
            self.withdrawn.add(person)
        elif row.assignment in listed or row.action == "excuse":
            listed = {row.assignment: listed.get(row.assignment, person)}
        else:
            raise ValueError(f"{row.where} names {person}, who was not given {row.assignment}")
        for name, student in listed.items():
            self._personal.setdefault((name, student), []).append(row)

    def _require_fit(self, name: str, questions: Sequence[Question]) -> None:
        """Check the rows that depend on an assignment's questions and points."""
        voided = self.voided(name)
        out_of = sum(each.points for n, each in enumerate(questions, 1) if n not in voided)
        for number, row in voided.items():
            if not 1 <= number <= len(questions):
                raise ValueError(
                    f"{row.where} must have a question number from 1 to {len(questions)}"
                )
            if not out_of:
                raise ValueError(f"{row.where} voids every question: give {name} the weight 0")
        for (assignment, _), rows in self._personal.items():
            for attempt in by_attempt(rows) if assignment == name else ():
                _require_one_each([row for row in attempt if row.action == "mark"], "mark")
                for row in attempt:
                    _require_sensible_points(row, out_of)


def by_attempt(rows: Sequence[Adjustment]) -> list[list[Adjustment]]:
    """Split a student's rows. Each "resit" row begins the rows for a new attempt."""
    attempts: list[list[Adjustment]] = [[]]
    for row in rows:
        if row.action == "resit":
            attempts.append([])
        attempts[-1].append(row)
    return attempts


def _require_known_assignment(row: Adjustment, registers: Mapping[str, Register]) -> None:
    # The weights and excuses for a whole term may be written before its first week.
    is_early = row.action in ("weight", "excuse") and row.assignment in ASSIGNMENTS
    if row.assignment and row.assignment not in registers and not is_early:
        raise ValueError(
            f"{row.where} names the assignment {row.assignment!r}, but this term has only "
            f"{', '.join(registers)}"
        )


def _require_one_each(rows: Sequence[Adjustment], what: str) -> None:
    """Raise an error if two of these rows are for the same assignment."""
    first: dict[str, Adjustment] = {}
    for row in rows:
        if first.setdefault(row.assignment, row) is not row:
            raise ValueError(
                f"{row.where} gives a second {what}, after {first[row.assignment].where}"
            )


def _require_sensible_points(row: Adjustment, out_of: float) -> None:
    if row.action == "mark" and row.number > out_of:
        raise ValueError(f"{row.where} has the mark {row.value}, but the maximum is {out_of:g}")
    if row.action == "penalty" and not row.is_percentage and 0 < row.number < 0.5:
        _checks.warn(
            f"{row.where} takes off {row.value} points. If your spreadsheet has changed a "
            f"percentage, write {100 * row.number:g}% as text."
        )
