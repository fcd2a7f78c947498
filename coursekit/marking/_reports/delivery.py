"""Getting a file to each student: a sheet for a mail merge, and an archive for Moodle."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from coursekit import _checks
from coursekit.marking._records.gradebooks import Gradebook, as_gradebook
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Register
from coursekit.marking._records.storage import write_file
from coursekit.marking._records.term import Term


def deliver_feedback(term: Term, register: Register, pages: Mapping[Student, Path]) -> None:
    """Write the sheet and the archive with which each student is sent their feedback."""
    write_mail_merge(term, register, "feedback.csv", pages)
    archive = term.folder / register.name / "moodle_feedback.zip"
    if register.in_groups:
        # For group submissions, Moodle would read each participant's number as a group's number.
        archive.unlink(missing_ok=True)
    else:
        pack_for_moodle(register, {who: (path.name, path) for who, path in pages.items()}, archive)


def write_mail_merge(
    term: Term, register: Register, name: str, files: Mapping[Student, Path]
) -> None:
    """Write a sheet with this name that has each student's email address and file."""
    rows = [
        [student.id, student.name, register.emails.get(student.id, ""), path.resolve()]
        for student, path in files.items()
    ]
    term.write_report(term.folder / register.name / name, [["id", "name", "email", "file"], *rows])


def pack_for_moodle(
    register: Register, files: Mapping[Student, tuple[str, Path]], target: Path
) -> None:
    """Write an archive from which Moodle gives each student a file, if there is a worksheet.

    Parameters
    ----------
    files : dict
        For each student, the name that their file should have, and the file to read.
    """
    book = as_gradebook(register.gradebook)
    if not (book and book.is_moodle):
        return
    entries, content = book.entries_of(register.directory()), io.BytesIO()
    missing = ", ".join(str(student) for student in files if student not in entries)
    if missing and register.gradebook_is_class_list:  # otherwise, writing the gradebook warns
        _checks.warn(f"{target.name} leaves out students who are not on the worksheet: {missing}")
    with zipfile.ZipFile(content, "w") as archive:
        for student in (each for each in files if each in entries):
            name, path = files[student]
            # Moodle splits the name at underscores, and takes the number that comes second.
            participant = entries[student].student
            label = re.sub(r"[\W_]+", " ", participant.name).strip()
            item = zipfile.ZipInfo(f"{label}_{participant.id}_assignsubmission_file_{name}")
            archive.writestr(item, path.read_bytes(), zipfile.ZIP_DEFLATED)
    write_file(target, content.getvalue())


def worksheet_owner(book: Gradebook, name: str, registers: Mapping[str, Register]) -> str | None:
    """Return the other assignment that this Moodle worksheet is for, if it is not for ``name``.

    Moodle numbers the participants afresh for each assignment, so no two worksheets share a row.
    """
    participants = _participants(book)
    owners = [
        other.name
        for other in registers.values()
        if participants & _participants(as_gradebook(other.gradebook))
    ]
    return owners[0] if owners and name not in owners else None


def _participants(book: Gradebook | None) -> set[Student]:
    return {entry.student for entry in book.entries} if book and book.is_moodle else set()
