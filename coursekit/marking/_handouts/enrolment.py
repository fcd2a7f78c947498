"""Updating an assignment's register: new students, pairs that split, and resits."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from coursekit import _checks
from coursekit.marking._records.class_list import ClassList
from coursekit.marking._records.people import Student, bare_id, words
from coursekit.marking._records.register import Handout, Register
from coursekit.marking._records.term import Term


def enrol(
    listed: ClassList, withdrawn: Collection[str], register: Register, term: Term
) -> list[Student]:
    """Update the register from a class list, and return the list's students in their order.

    Nobody's variant changes.

    Parameters
    ----------
    withdrawn : collection of str
        The ids of students who have left the course. They get no new handout.
    """
    known = _already_known(listed, register)
    pairs: dict[Student, str] = {}
    for student, pair in listed.pairs.items():
        if student in known or bare_id(student.id) not in map(bare_id, withdrawn):
            ours = known.get(student, student)
            pairs[ours] = bare_id(pair)
            if email := listed.emails.get(student.id):
                register.emails[ours.id] = email
    register.handouts = [
        part
        for handout in register.handouts
        for part in _after_splitting(handout, pairs, listed.has_pair_column, register.name, term)
    ]
    _add_new_students(pairs, register, term)
    name_files(register)
    return list(pairs)


def _already_known(listed: ClassList, register: Register) -> dict[Student, Student]:
    """Find the listed students who are in the register. Refuse a list whose ids have changed."""
    directory, students = register.directory(), list(listed.pairs)
    known: dict[Student, Student] = {}
    # Moodle's and Canvas's numbers may differ from the ids in the register.
    if listed.gradebook:
        entries = listed.gradebook.entries_of(directory)
        known = {entry.student: ours for ours, entry in entries.items()}
    for student in (each for each in students if each not in known):
        if old := next(iter(directory.numbered([student.id])), None):
            if old in known.values() or old not in directory.find(student.name, [student.id]):
                raise ValueError(
                    f"the list has {student}, but that is the id of {old}, who has a handout. "
                    "Correct the id, or give the same name as before"
                )
            known[student] = old
    absent = set(register.attempts) - set(known.values())
    for student in students:
        if student not in known and (namesakes := directory.named(student.name) & absent):
            raise ValueError(
                f"{student} may be the same person as {min(namesakes, key=str)}, who already has a "
                "handout. If so, use the same id as before. If they are two people, list them both"
            )
    return known


def _after_splitting(
    handout: Handout, pairs: Mapping[Student, str], has_column: bool, name: str, term: Term
) -> list[Handout]:
    """Return the handout, or one for each part of its pair if the list now separates them."""
    listed = [student for student in handout.students if student in pairs]
    if len(handout.students) == 1 or not listed:
        return [handout]
    if not has_column or len(listed) < len(handout.students):
        if any(pairs[student] != handout.pair for student in listed):
            _checks.warn(
                f"{handout.owners} still share a handout. To split them, give a list that has "
                "all of them and a column of pairs, in which their cells are empty or different."
            )
        return [handout]
    groups: dict[str | Student, list[Student]] = {}
    for student in handout.students:
        groups.setdefault(pairs[student] or student, []).append(student)
    if len(groups) == 1:
        return [handout]
    _checks.warn(
        f"{handout.owners} now have separate handouts, with the same variant as before. What they "
        "submitted together counts for each of them, until they submit separately."
    )
    return [
        Handout(
            stamp=term.sign("split", name, handout.stamp, bare_id(students[0].id))[:12],
            stem="",
            students=students,
            pair=pairs[students[0]],
            submissions=[replace(submission) for submission in handout.submissions],
            earlier=handout.stamps,
        )
        for students in groups.values()
    ]


def _add_new_students(pairs: Mapping[Student, str], register: Register, term: Term) -> None:
    holders = {student: handouts[0] for student, handouts in register.attempts.items()}
    of_pair: dict[str, Handout] = {}
    for student, pair in pairs.items():
        if pair and student in holders:
            shared = of_pair.setdefault(pair, holders[student])
            if shared is not holders[student]:
                _checks.warn(
                    f"{student} keeps a separate handout. Students who have different variants "
                    "cannot become a pair."
                )
    of_pair = {handout.pair: handout for handout in register.handouts if handout.pair} | of_pair
    for student, pair in pairs.items():
        if student in holders:
            continue
        if handout := of_pair.get(pair):
            handout.students.append(student)
            if handout.stem:
                _checks.warn(f"{student} joins a pair, and shares {handout.stem}.ipynb")
            continue
        stamp = term.sign("stamp", register.name, bare_id(student.id))[:12]
        register.handouts.append(Handout(stamp, "", [student], pair))
        if pair:
            of_pair[pair] = register.handouts[-1]


def add_resits(wanted: Mapping[Student, int], register: Register, term: Term) -> None:
    """Give each of these students new variants, until they have this number of attempts."""
    attempts = register.attempts
    for student, count in wanted.items():
        for attempt in range(len(attempts[student]) + 1, count + 1):
            stamp = term.sign("resit", register.name, bare_id(student.id), str(attempt))[:12]
            register.handouts.append(Handout(stamp, "", [student], attempt=attempt))
    name_files(register)


def name_files(register: Register) -> None:
    """Give each new handout a file name of its own."""
    taken = {handout.stem for handout in register.handouts}
    for handout in register.handouts:
        if not handout.stem:
            stem = stem_for(register.name, handout.students)
            if handout.attempt > 1:
                stem += "_resit" if handout.attempt == 2 else f"_resit{handout.attempt - 1}"
            handout.stem = f"{stem}_{handout.stamp}" if stem in taken else stem
            taken.add(handout.stem)


def stem_for(assignment: str, students: Iterable[Student]) -> str:
    """Return a file name that is safe on every system, and shows whose the file is.

    Examples
    --------
    >>> stem_for("queues", [Student("1002", "Étudiante Deux")])
    'queues_1002_etudiante_deux'
    """
    parts = [part for s in students for part in words(f"{s.id} {s.name}")]
    return f"{assignment}_{'_'.join(dict.fromkeys(parts))[:50]}"
