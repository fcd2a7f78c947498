"""Everyone in a term. One person may have another id in each assignment, as they do in Moodle."""

from __future__ import annotations

from collections.abc import Mapping

from coursekit.marking._records.people import Directory, Student, bare_id
from coursekit.marking._records.register import Register


class Roster:
    """Identifies the same person in the class lists of different assignments.

    Attributes
    ----------
    people : dict
        For each person, the name of each assignment that they have, and how it lists them.
    """

    def __init__(self, registers: Mapping[str, Register]) -> None:
        self.people: dict[Student, dict[str, Student]] = {}
        self._emails: dict[str, str] = {}
        self._by_id: dict[str, set[Student]] = {}
        self._by_listing: dict[tuple[str, str], Student] = {}
        # Without a gradebook, the lecturer chose the ids, and different ids mean different people.
        self._ids_may_differ = any(register.gradebook for register in registers.values())
        for register in sorted(registers.values(), key=lambda each: (each.place, each.name)):
            self._add(register)

    def _add(self, register: Register) -> None:
        students = list(register.attempts)
        known = self._recognise(students, register.emails)
        for index, student in enumerate(students):
            person = known.get(index, student)
            self.people.setdefault(person, {})[register.name] = student
            self._by_id.setdefault(bare_id(student.id), set()).add(person)
            self._by_listing[register.name, bare_id(student.id)] = person
            if email := register.emails.get(student.id):
                self._emails.setdefault(person.id, email)

    def _recognise(self, students: list[Student], emails: Mapping[str, str]) -> dict[int, Student]:
        """Match these students to known people. The keys are positions in the list."""
        directory, known = Directory(self.people, self._emails), {}
        if self._ids_may_differ:
            known = directory.match([(s.name, [s.id, emails.get(s.id, "")]) for s in students])
        # A student who is still unmatched may have the same id as before, but a new name.
        taken = set(known.values())
        for index, student in enumerate(students):
            if index not in known and (same_id := directory.numbered([student.id]) - taken):
                known[index] = same_id.pop()
        return known

    def find(self, id_: str, assignment: str = "") -> set[Student]:
        """Return the people who have this id, looking first in this assignment's class list."""
        if person := self._by_listing.get((assignment, bare_id(id_))):
            return {person}
        return set(self._by_id.get(bare_id(id_), set()))
