"""Students, and telling which of them a name or a number means."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Student:
    """A row of the class list."""

    id: str
    name: str

    def __str__(self) -> str:
        return self.name if self.name == self.id else f"{self.name} ({self.id})"


def words(text: str) -> list[str]:
    """Return the words of a name, without accents or capitals."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def bare_id(text: str) -> str:
    """Return an id without what a spreadsheet may change: capitals, and leading zeros."""
    return text.strip().casefold().lstrip("0") or text.strip()


class Directory:
    """Finds students by name, whether the family name comes first or last, and by id."""

    def __init__(self, students: Iterable[Student]) -> None:
        self._by_name: dict[str, set[Student]] = defaultdict(set)
        self._by_id: dict[str, Student] = {}
        for student in students:
            self._by_id[bare_id(student.id)] = student
            parts = words(student.name)
            for first in range(len(parts)):
                self._by_name["".join(parts[first:] + parts[:first])].add(student)

    def named(self, name: str) -> set[Student]:
        """Return those who have this name."""
        return self._by_name.get("".join(words(name)), set())

    def numbered(self, ids: Iterable[str]) -> set[Student]:
        """Return those who have one of these ids."""
        return {self._by_id[key] for key in map(bare_id, ids) if key in self._by_id}

    def find(self, name: str, ids: Collection[str]) -> set[Student]:
        """Return who may be meant by a gradebook's name and numbers.

        A number is not enough against another name. Moodle numbers the students afresh for each
        assignment, so one of its numbers can be anybody's id. But one name may have more words.
        """
        named, numbered = self.named(name), self.numbered(ids)
        if named:
            return named & numbered or named
        return {
            s for s in numbered if s.name == s.id or _within(s.name, name) or _within(name, s.name)
        }


def _within(short: str, long: str) -> bool:
    joined = "".join(words(long))
    return bool(words(short)) and all(word in joined for word in words(short))
