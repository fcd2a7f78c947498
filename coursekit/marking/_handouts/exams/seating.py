"""Giving each student a version. Neighbours on the class list get different versions."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence

from coursekit import _checks
from coursekit.marking._records.class_list import ClassList
from coursekit.marking._records.exams import RESIT_VERSIONS
from coursekit.marking._records.people import Student, bare_id
from coursekit.marking._records.register import Handout, Register


def give_versions(register: Register, listed: Sequence[Student], letters: str) -> None:
    """Give a version to each handout that has none.

    ``listed`` contains the students, in the order of the class list.
    """
    firsts = {student: handouts[0] for student, handouts in register.attempts.items()}
    order = [firsts[student] for student in listed]
    # If the list has only new students, they sit after the earlier students.
    if not any(handout.version for handout in order):
        order = list(firsts.values())
    counts = Counter(handout.version for handout in firsts.values())
    for place, handout in enumerate(order):
        if not handout.version:
            beside = {each.version for each in order[max(0, place - 1) : place + 2]}
            handout.version = min(letters, key=lambda x: (x in beside, counts[x]))
            counts[handout.version] += 1
    for handout in register.handouts:
        if handout.attempt > 1:
            handout.version = _resit_version(handout)


def start_seating_afresh(register: Register, listed: Sequence[Student]) -> None:
    """Clear every handout's version, so that `give_versions` assigns them all again.

    If most of the class is in ``listed``, also sort the papers into that order.
    """
    places = {student: place for place, student in enumerate(listed)}
    if len(places) > len(register.attempts) / 2:
        register.handouts.sort(key=lambda x: (x.attempt, places.get(x.students[0], len(places))))
    for handout in register.handouts:
        handout.version = ""


def correct_names(register: Register, listed: ClassList, reissue: bool) -> None:
    """Look for students whose name in the class list differs from the name on their paper.

    If ``reissue`` is true, put the new name on the paper. Otherwise, only issue a warning.
    """
    # Moodle gives the same number to different students in different assignments.
    names = (
        {} if listed.gradebook else {bare_id(x.id): x.name for x in listed.pairs if x.name != x.id}
    )
    for student, handouts in register.attempts.items():
        if (name := names.get(bare_id(student.id), student.name)) == student.name:
            continue
        if reissue:
            for handout in handouts:
                handout.students = [Student(student.id, name)]
            _checks.warn(f"the paper of {student} now has the name {name}. Print it again.")
        else:
            _checks.warn(
                f"the class list has the name {name} for {student}. To put that name on their "
                "paper, add --reissue."
            )


def warn_of_equal_neighbours(register: Register, listed: Sequence[Student]) -> None:
    """Warn if the list puts two students who have the same version next to each other."""
    attempts = register.attempts
    order = [attempts[student][0] for student in listed]
    pairs = [(one, two) for one, two in itertools.pairwise(order) if one.version == two.version]
    if pairs:
        first, second = pairs[0]
        others = (
            f" In all, {len(pairs)} pairs of neighbours share a version." if len(pairs) > 1 else ""
        )
        _checks.warn(
            f"{first.owners} and {second.owners} are now neighbours on the list, and both have "
            f"version {first.version}.{others} Seat them apart, or in the order of the papers."
        )


def _resit_version(handout: Handout) -> str:
    if handout.attempt - 1 > len(RESIT_VERSIONS):
        raise ValueError(
            f"{handout.owners} has {handout.attempt - 1} resit rows in adjustments.csv, but an "
            f"exam has versions for only {len(RESIT_VERSIONS)} resits. Remove the last row"
        )
    return RESIT_VERSIONS[handout.attempt - 2]
