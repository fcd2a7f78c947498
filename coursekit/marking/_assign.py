"""Giving out an assignment: a variant and a handout for each student or pair."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from coursekit import _checks
from coursekit.marking._authoring.loading import ASSIGNMENTS, Assignment, load_assignment
from coursekit.marking._authoring.questions import Question
from coursekit.marking._handouts import issuing
from coursekit.marking._handouts.enrolment import add_resits, enrol
from coursekit.marking._records.adjustments import (
    Adjustments,
    by_attempt,
    create_sheet,
    read_adjustments,
)
from coursekit.marking._records.class_list import ClassList, read_class
from coursekit.marking._records.opening import open_term
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Register
from coursekit.marking._records.term import Term
from coursekit.marking._reports import delivery


def assign(
    assignment: str | Path,
    class_list: str | Path,
    term: str | Path,
    *,
    pairs: str | None = None,
    reissue: bool = False,
) -> list[Path]:
    """Write a handout for each student or pair in ``term/handouts``, and return the new files.

    Run it again to add late students, to split a pair, to give out the resits that are in
    ``adjustments.csv``, or after correcting a question. It never changes anyone's variant.

    Parameters
    ----------
    assignment : str or Path
        One of `ASSIGNMENTS`, or the master notebook of your own assignment.
    class_list : str or Path
        A CSV or xlsx file of ids and names, or a sheet from Moodle or Canvas.
    term : str or Path
        The term's folder, which is created if necessary. Keep it from the students, because it
        contains the secret from which the variants are made.
    pairs : str, optional
        The column that says who works together, if its title is not "pair".
    reissue : bool
        Whether to rewrite the handouts of one of the course's assignments, if its wording has
        changed. The handouts of your own assignment are always rewritten.

    Examples
    --------
    >>> assign("poetry", "class.csv", "term")
    Traceback (most recent call last):
    ValueError: there is no assignment 'poetry'. Name one of generators, variates, ...
    """
    loaded = load_assignment(assignment)
    master = issuing.read_master(loaded)
    listed = read_class(Path(class_list).expanduser(), pairs)
    is_the_courses = assignment in ASSIGNMENTS
    with open_term(Path(term).expanduser(), create=True) as folder:
        registers = folder.registers()
        source = loaded.name if is_the_courses else str(loaded.master)
        register = _register_for(loaded, source, registers, folder)
        given_out = {handout.stamp for handout in register.handouts}
        _, adjusted = update_class(listed, register, registers, loaded.questions, folder)
        # An upgrade of the course may reword its assignments. That alone must not change handouts.
        issuing.prepare(loaded, master, register, folder, given_out, reissue or not is_the_courses)
        folder.save(register)
        written = issuing.give_out(register, folder)
        _write_delivery_files(register, folder, adjusted)
        create_sheet(folder.folder)
    return written


def update_class(
    listed: ClassList,
    register: Register,
    registers: dict[str, Register],
    questions: Sequence[Question],
    term: Term,
) -> tuple[list[Student], Adjustments]:
    """Add a handout to the register for each new student and each new resit.

    Return the listed students in their order, and the term's adjustments. Nothing is stored.
    """
    rows = read_adjustments(term.folder, registers)
    students = enrol(listed, [row.id for row in rows if row.action == "withdraw"], register, term)
    _remember_gradebook(listed, register, registers)
    adjusted = Adjustments(rows, registers, {register.name: questions})
    add_resits(_attempts_allowed(register, adjusted), register, term)
    return students, adjusted


def _register_for(
    assignment: Assignment, source: str, registers: dict[str, Register], term: Term
) -> Register:
    """Return an assignment's register. A new one is added to ``registers``."""
    _require_own_folder(assignment.name, registers, term)
    new = Register(assignment.name, source, place=len(registers))
    register = registers.setdefault(assignment.name, new)
    _require_same_assignment(register, source, assignment)
    register.source = source
    return register


def _require_own_folder(name: str, registers: dict[str, Register], term: Term) -> None:
    """Refuse a name that would share a folder with another, on a case-insensitive disk."""
    if not term.ignores_case:
        return
    for taken in ("handouts", "feedback", *registers):
        if taken != name and taken.casefold() == name.casefold():
            raise ValueError(
                f"on this disk, {name} and {taken} would be the same folder: give the "
                "assignment's files another name"
            )


def _require_same_assignment(register: Register, source: str, assignment: Assignment) -> None:
    """Accept a new path for the lecturer's own assignment, but refuse a different assignment."""
    if register.is_exam:
        raise ValueError(
            f"the term has an exam called {register.name}: rename the assignment's files"
        )
    if source == register.source:
        return
    is_gone = register.source not in ASSIGNMENTS and not Path(register.source).exists()
    if is_gone and source not in ASSIGNMENTS:
        _checks.warn(f"{register.name} is no longer at {register.source}, so {source} replaces it")
    elif is_gone or load_assignment(register.source).fingerprint != assignment.fingerprint:
        raise ValueError(
            f"the term has another assignment called {register.name}, from {register.source}: "
            "rename the new assignment's files"
        )


def _remember_gradebook(
    listed: ClassList, register: Register, registers: dict[str, Register]
) -> None:
    """Keep a class list that came from Moodle or Canvas, unless it is another assignment's."""
    if not listed.gradebook:
        return
    if other := delivery.worksheet_owner(listed.gradebook, register.name, registers):
        if not register.is_exam:
            _checks.warn(
                f"the class list is Moodle's worksheet for {other}. Moodle numbers the students "
                "afresh for each assignment, so no archive for Moodle is written. To get one, run "
                f"this again with the worksheet for {register.name}."
            )
        return
    register.gradebook = listed.gradebook.rows
    register.gradebook_is_class_list = True


def _attempts_allowed(register: Register, adjusted: Adjustments) -> dict[Student, int]:
    return {
        student: len(by_attempt(adjusted.of(register.name, student)))
        for student in register.attempts
    }


def _write_delivery_files(register: Register, term: Term, adjusted: Adjustments) -> None:
    latest = {
        student: handouts[-1]
        for student, handouts in register.attempts.items()
        if not adjusted.has_withdrawn(register.name, student)
    }
    files = {student: issuing.file_of(handout, term) for student, handout in latest.items()}
    delivery.write_mail_merge(term, register, "handouts.csv", files)
    # Students get the term's original copies, because the files in handouts may have been edited.
    originals = {
        student: (files[student].name, issuing.versions(term, register.name, handout.stamp)[-1])
        for student, handout in latest.items()
    }
    delivery.pack_for_moodle(
        register, originals, term.folder / register.name / "moodle_handouts.zip"
    )
