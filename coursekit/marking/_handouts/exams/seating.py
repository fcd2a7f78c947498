"""Giving each student a version. Neighbours on the class list get different versions."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence

from coursekit import _checks
from coursekit.marking._records.exams import RESIT_VERSIONS
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Handout, Register


def give_versions(register: Register, listed: Sequence[Student], letters: str) -> None:
    """Give a version to each handout that has none. ``listed`` is the order of the class list."""
    firsts = {student: handouts[0] for student, handouts in register.attempts.items()}
    order = [firsts[student] for student in listed]
    # A list that has only late students continues the earlier list.
    if not any(handout.version for handout in order):
        on_the_list = set(listed)
        order = [each for who, each in firsts.items() if who not in on_the_list] + order
    counts = Counter(handout.version for handout in firsts.values())
    for place, handout in enumerate(order):
        if not handout.version:
            beside = {each.version for each in order[max(0, place - 1) : place + 2]}
            handout.version = min(letters, key=lambda x: (x in beside, counts[x]))
            counts[handout.version] += 1
    if len(letters) > 1:
        _warn_of_equal_neighbours(order)
    for handout in register.handouts:
        if handout.attempt > 1:
            handout.version = _resit_version(handout)


def _warn_of_equal_neighbours(order: Sequence[Handout]) -> None:
    pairs = [(one, two) for one, two in itertools.pairwise(order) if one.version == two.version]
    if pairs:
        first, second = pairs[0]
        others = f" The list has {len(pairs)} such pairs." if len(pairs) > 1 else ""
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
