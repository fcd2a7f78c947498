"""Moodle's and Canvas's sheets of grades: recognising them, and making a sheet to upload.

Both systems import every cell that they are given, and both treat an empty cell as an order to
erase. So a sheet to upload has only the rows that we have a mark for, and only the columns that
the import needs.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from coursekit.marking._records.people import Directory, Student, words
from coursekit.marking._records.sheets import as_mark

_PARTICIPANT = re.compile(r"([^\d,]{3,})(\d+)")  # "Participant 1234", in the site's language
_COMMENTS = re.compile("feedback|comment|comenta|kommentar|retroali", re.IGNORECASE)
_DATE = re.compile(r"-|.{0,40}\d\d?[:.h]\d\d.{0,20}")  # a dash stands for "never"
# Words that a column's title may have besides the assignment's name. "Quiz" is not one of them.
_GENERAL_WORD = re.compile(r"\d+|(lab|assignment|homework|hw|coursework|practical|tp|devoir)\d*")


@dataclass(frozen=True)
class Entry:
    """A student's row."""

    row: int
    student: Student
    ids: tuple[str, ...]  # all the cells by which a class list might identify the student


@dataclass
class Gradebook:
    """A sheet. Its headers are in the site's language, so columns are recognised by their cells."""

    rows: list[list[str]]
    entries: list[Entry]
    maxima: dict[int, float]  # the greatest mark, for each column that takes marks
    needed: list[int]  # the other columns that an import needs
    is_moodle: bool

    def column_for(self, assignment: str, wanted: str | None) -> int:
        """Return the column for this assignment's marks, or the one whose title is ``wanted``."""
        if self.is_moodle:
            return next(iter(self.maxima))
        header, sought = self.rows[0], words(wanted or assignment)
        titles = {i: words(re.sub(r"\(\d+\)$", "", header[i])) for i in self.maxima}
        found = [i for i in titles if sought in (titles[i], words(header[i]))]
        if not found:
            found = [i for i in titles if set(sought) <= set(titles[i])]
            found = [i for i in found if wanted or _is_general(set(titles[i]) - set(sought))]
        if len(found) != 1:
            raise ValueError(
                f"the gradebook has {'several columns' if found else 'no column'} for "
                f"{wanted or assignment!r}: name one with --column, among "
                f"{[header[i] for i in self.maxima]}"
            )
        return found[0]

    def entries_of(self, directory: Directory) -> dict[Student, Entry]:
        """Return the row of each student in the directory who can be identified with certainty."""
        found = directory.match([(entry.student.name, entry.ids) for entry in self.entries])
        return {student: self.entries[index] for index, student in found.items()}

    def upload(self, column: int, fractions: Mapping[Entry, float]) -> list[list[str]]:
        """Return a sheet that sets these marks, which are fractions of the column's maximum."""
        columns = sorted([*self.needed, column])
        sheet = [[self.rows[0][i] for i in columns]]
        for entry in sorted(fractions, key=lambda each: each.row):
            row = list(self.rows[entry.row])
            row[column] = f"{fractions[entry] * self.maxima[column]:.2f}"
            sheet.append([row[i] for i in columns])
        return sheet


def _is_general(extra_words: set[str]) -> bool:
    return all(map(_GENERAL_WORD.fullmatch, extra_words))


def as_gradebook(sheet: Sequence[Sequence[str]]) -> Gradebook | None:
    """Return the gradebook, or None if this sheet is not one."""
    rows = [list(row) for row in sheet if any(row)]
    return (_canvas(rows) or _moodle(rows)) if len(rows) > 1 and len(rows[0]) > 3 else None


def _canvas(rows: list[list[str]]) -> Gradebook | None:
    points = next((i for i, row in enumerate(rows[:4]) if row[0] == "Points Possible"), None)
    if points is None:
        return None
    header = rows[0]
    # The name is in one column, "Student", or in two, "LastName" and "FirstName". The id follows.
    own_id = 2 if header[2] == "ID" else 1
    id_columns = [i for i, title in enumerate(header) if title.endswith("ID")]
    entries = []
    for number, row in enumerate(rows[points + 1 :], points + 1):
        name = ", ".join(filter(None, row[:own_id]))
        if row[own_id] and name != "Student, Test":  # Canvas adds this student to every course
            ids = tuple(row[i] for i in id_columns if row[i])
            entries.append(Entry(number, Student(row[own_id], name), ids))
    maxima = {i: most for i, cell in enumerate(rows[points]) if (most := as_mark(cell))}
    section = max(own_id, *id_columns) + 1 if id_columns else own_id + 1
    needed = [i for i in (*range(own_id + 1), section) if i < len(header) and i not in maxima]
    return Gradebook(rows, entries, maxima, needed, is_moodle=False)


def _moodle(rows: list[list[str]]) -> Gradebook | None:
    found = [_PARTICIPANT.fullmatch(row[0]) for row in rows[1:]]
    maximum = max(_constant_columns(rows[1:]), default=0)
    if maximum < 3 or len({each and each[1] for each in found}) > 1 or not found[0]:
        return None
    # An ordinary class list can look like a worksheet: logins such as "user12" resemble
    # participants, and a column of years resembles the maximum grade.
    if not (found[0][1].endswith(" ") or re.search("[.,]", rows[1][maximum])):
        return None
    numbers = [each[2] for each in found if each]
    is_anonymous = maximum == 3 or re.match("stat|estad", rows[0][1], re.IGNORECASE)
    name = 0 if is_anonymous else 1
    entries = [
        Entry(i, Student(number, row[name]), (number, *row[2 : maximum - 1]))
        for i, (number, row) in enumerate(zip(numbers, rows[1:], strict=True), 1)
    ]
    maxima = {maximum - 1: as_mark(rows[1][maximum]) or 0.0}
    needed = [*range(name + 1), *_date_columns(rows, maximum + 1)]
    return Gradebook(rows, entries, maxima, needed, is_moodle=True)


def _constant_columns(rows: list[list[str]]) -> Iterator[int]:
    """Yield the columns that could be "Maximum Grade", which has the same number in every row."""
    for i, cell in enumerate(rows[0][:-3]):
        if as_mark(cell) and all(row[i] == cell for row in rows):
            yield i


def _date_columns(rows: list[list[str]], first: int) -> Iterator[int]:
    """Yield the "Last modified" columns, by which Moodle skips grades that have changed since."""
    for i, title in list(enumerate(rows[0]))[first:]:
        if not _COMMENTS.search(title) and all(_DATE.fullmatch(row[i]) for row in rows[1:]):
            yield i
