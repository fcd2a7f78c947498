"""Moodle's and Canvas's own sheets: recognising them, and filling them in."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from coursekit.marking._records.people import Student, words
from coursekit.marking._records.sheets import as_mark

_PARTICIPANT = re.compile(r"([^\d,]{3,})(\d+)")  # "Participant 1234", in the site's language
_COMMENTS = re.compile("feedback|comment|comenta|kommentar|retroali", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    """A student's row. ``ids`` are all the cells by which a class list might know them."""

    row: int
    student: Student
    ids: Sequence[str]


@dataclass
class Gradebook:
    """A sheet. Its headers are in the site's language, so its columns are known by their cells."""

    rows: list[list[str]]
    entries: list[Entry]
    maxima: dict[int, str]  # for each column that takes marks, its greatest mark as it is written
    is_moodle: bool

    def column_for(self, assignment: str, wanted: str | None) -> int:
        """Return the column that this assignment's marks go in."""
        if self.is_moodle:
            return next(iter(self.maxima))
        header, sought = self.rows[0], words(wanted or assignment)
        titles = {i: words(re.sub(r"\(\d+\)$", "", header[i])) for i in self.maxima}
        found = [i for i in titles if sought in (titles[i], words(header[i]))]
        found = found or [i for i in titles if set(sought) <= set(titles[i])]
        if len(found) != 1:
            raise ValueError(
                f"{'several columns' if found else 'no column'} of the gradebook can be told to be "
                f"for {wanted or assignment!r}: name one with --column, among "
                f"{[header[i] for i in self.maxima]}"
            )
        return found[0]

    def enter(self, entry: Entry, column: int, share: float | None, comment: str) -> None:
        """Write a mark, on the sheet's own scale. Without a mark, its cell is left as it was."""
        row, maximum = self.rows[entry.row], self.maxima[column]
        if share is not None:
            mark = f"{share * (as_mark(maximum) or 0):.2f}"
            row[column] = mark.replace(".", ",") if "," in maximum else mark
        # What the instructor has typed there stays, but a comment of ours from before does not.
        is_free = not row[-1] or row[-1].startswith(("Provisional:", "Could not be marked"))
        if self.is_moodle and _COMMENTS.search(self.rows[0][-1]) and is_free:
            row[-1] = comment


def as_gradebook(sheet: list[list[str]]) -> Gradebook | None:
    """Return the gradebook, if that is what this sheet is."""
    rows = [list(row) for row in sheet if any(row)]
    return (_canvas(rows) or _moodle(rows)) if len(rows) > 1 and len(rows[0]) > 3 else None


def _canvas(rows: list[list[str]]) -> Gradebook | None:
    points = next((i for i, row in enumerate(rows[:4]) if row[0] == "Points Possible"), None)
    if points is None:
        return None
    id_columns = [i for i, title in enumerate(rows[0]) if title.endswith("ID")]
    entries = [
        Entry(number, Student(row[1], row[0]), [row[i] for i in id_columns if row[i]])
        for number, row in enumerate(rows)
        if number > points and row[0] != "Student, Test"  # whom Canvas adds to every course
    ]
    maxima = {i: cell for i, cell in enumerate(rows[points]) if as_mark(cell)}
    return Gradebook(rows, entries, maxima, is_moodle=False)


def _moodle(rows: list[list[str]]) -> Gradebook | None:
    found = [_PARTICIPANT.fullmatch(row[0]) for row in rows[1:]]
    maximum = max(_constant_columns(rows[1:]), default=0)
    if maximum < 3 or len({each and each[1] for each in found}) > 1 or not found[0]:
        return None
    # A registry's list can have logins such as "user12", and a year that is the same for all.
    if not (found[0][1].endswith(" ") or re.search("[.,]", rows[1][maximum])):
        return None
    numbers = [each[2] for each in found if each]
    anonymous = maximum == 3 or re.match("stat|estad", rows[0][1], re.IGNORECASE)  # no names
    entries = [
        Entry(i, Student(number, row[0 if anonymous else 1]), [number, *row[2 : maximum - 1]])
        for i, (number, row) in enumerate(zip(numbers, rows[1:], strict=True), 1)
    ]
    return Gradebook(rows, entries, {maximum - 1: rows[1][maximum]}, is_moodle=True)


def _constant_columns(rows: list[list[str]]) -> Iterator[int]:
    """Yield the columns that could be "Maximum Grade": one number, with three more after it."""
    for i, cell in enumerate(rows[0][:-3]):
        if as_mark(cell) and all(row[i] == cell for row in rows):
            yield i
