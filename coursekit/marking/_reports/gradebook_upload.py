"""Writing ``gradebook.csv``, for Moodle or Canvas to import. It changes only our own grades."""

from __future__ import annotations

from collections.abc import Sequence

from coursekit import _checks
from coursekit.marking._grading.scores import MARKED, PROVISIONAL
from coursekit.marking._grading.totals import Standing
from coursekit.marking._records.gradebooks import Entry, Gradebook, as_gradebook
from coursekit.marking._records.register import Register
from coursekit.marking._records.sheets import as_mark
from coursekit.marking._records.term import Term

_ROUNDING = 0.0051  # we write two decimals


def write_gradebook(
    term: Term, register: Register, standings: Sequence[Standing], is_fresh: bool
) -> None:
    """Write the sheet to upload, if the assignment has a gradebook.

    Parameters
    ----------
    is_fresh : bool
        Whether the lecturer gave the gradebook with this command.
    """
    book, path = as_gradebook(register.gradebook), term.folder / register.name / "gradebook.csv"
    if not book or (column := _column(book, register)) is None:
        return
    entries, fractions = book.entries_of(register.directory()), {}
    was_exported, has_news = bool(register.exported), False
    for standing in standings:
        entry = entries.get(standing.student)
        fraction = _fraction(standing, entry, book, column, register)
        if entry and fraction is not None:
            fractions[entry] = fraction
            exported = register.exported.setdefault(standing.student.id, [])
            if fraction not in exported:
                exported.append(fraction)
                has_news = True
    term.save(register)
    term.write_report(path, book.upload(column, fractions))
    if is_fresh or (was_exported and has_news):
        _warn_before_upload(register, standings, is_stale=not is_fresh)


def _column(book: Gradebook, register: Register) -> int | None:
    """Return the column to fill in, or else say why this gradebook cannot be used."""
    if book.is_moodle and register.gradebook_is_class_list:
        _checks.warn(
            f"for Moodle's gradebook, download a fresh worksheet of {register.name}, and give it "
            "with --gradebook. The worksheet that you used as the class list is out of date. "
            "Moodle skips a student's row if their grade record has changed since the download, "
            "and uploading files to Moodle changes those records."
        )
        return None
    try:
        return book.column_for(register.name, register.column)
    except ValueError as error:  # the class list was exported before the assignment had a column
        _checks.warn(f"the gradebook is not filled in, because {error}")
        return None


def _fraction(
    standing: Standing, entry: Entry | None, book: Gradebook, column: int, register: Register
) -> float | None:
    """Return the mark to write, as a fraction of the maximum, or None to leave the row out."""
    student, exported = standing.student, register.exported.get(standing.student.id, [])
    if standing.total is None or standing.status not in (MARKED, PROVISIONAL):
        if exported and not (entry and book.rows[entry.row][column] in ("", "EX")):
            _checks.warn(
                f"{student} now has no mark for {register.name} ({standing.status}). If you have "
                "uploaded an earlier mark, remove it from the gradebook by hand."
            )
        return None
    if entry is None:
        _checks.warn(f"no one row of the gradebook is for {student}: enter that mark by hand")
        return None
    fraction = standing.total / standing.work.out_of
    cell, most = book.rows[entry.row][column], book.maxima[column]
    grade = as_mark(cell)
    is_ours = grade is not None and any(
        abs(grade - each * most) <= _ROUNDING for each in [*exported, fraction]
    )
    if cell and not is_ours:
        _checks.warn(
            f"the gradebook already has {cell!r} for {student}, which is kept. Our mark for "
            f"{register.name} would be {fraction * most:.2f}."
        )
        return None
    return fraction


def _warn_before_upload(register: Register, standings: Sequence[Standing], is_stale: bool) -> None:
    start = f"the gradebook.csv of {register.name}"
    if any(each.work.counted and each.work.counted.is_trial for each in standings):
        _checks.warn(f"{start} has the marks of a trial. Do not upload it.")
    elif count := sum(each.status == PROVISIONAL for each in standings):
        _checks.warn(f"{start} includes provisional marks, for {count} of the students")
    if is_stale:
        _checks.warn(
            f"{start} is based on a sheet that you gave earlier. If any grade has been entered or "
            "uploaded since, give a fresh sheet with --gradebook before you upload."
        )
