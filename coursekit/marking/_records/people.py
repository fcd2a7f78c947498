"""Students, and finding the student to whom a name, an id or an email address refers."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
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
    """Return an id in lower case, without leading zeros or ".0", as spreadsheets change those."""
    text = re.sub(r"^(\d+)\.0$", r"\1", text.strip())
    return text.casefold().lstrip("0") or text


class Directory:
    """Finds students by id, by email, or by name with the family name first or last."""

    def __init__(
        self, students: Iterable[Student], emails: Mapping[str, str] | None = None
    ) -> None:
        self._emails = emails or {}  # by id
        self._by_name: dict[str, set[Student]] = defaultdict(set)
        self._by_id: dict[str, Student] = {}
        for student in students:
            self._by_id[bare_id(student.id)] = student
            if email := self._emails.get(student.id):
                self._by_id.setdefault(bare_id(email), student)
            parts = words(student.name)
            for first in range(len(parts)):
                self._by_name["".join(parts[first:] + parts[:first])].add(student)

    def named(self, name: str) -> set[Student]:
        """Return the students who have this name."""
        return self._by_name.get("".join(words(name)), set())

    def numbered(self, ids: Iterable[str]) -> set[Student]:
        """Return the students who have one of these ids or email addresses."""
        return {self._by_id[key] for key in map(bare_id, ids) if key in self._by_id}

    def find(self, name: str, ids: Collection[str]) -> set[Student]:
        """Return the students to whom a gradebook's name and numbers may refer.

        A matching number is not enough if the names differ, because Moodle numbers the students
        afresh for each assignment. But one name may have more words than the other.
        """
        named, numbered = self.named(name), self.numbered(ids)
        if named:
            return named & numbered or named
        return {
            s for s in numbered if s.name == s.id or _within(s.name, name) or _within(name, s.name)
        }

    def match(self, rows: Sequence[tuple[str, Collection[str]]]) -> dict[int, Student]:
        """Pair the rows of another list with our students, one to one. Doubtful rows are left out.

        Parameters
        ----------
        rows : sequence
            For each row, the student's name, and a collection of their ids and email addresses.

        Examples
        --------
        Only the first of these two namesakes is in our class.

        >>> directory = Directory([Student("7", "Student One")], {"7": "one@example.org"})
        >>> directory.match([("Student One", ["one@example.org"]), ("Student One", ["82"])])
        {0: Student(id='7', name='Student One')}
        """
        by_email = [self.numbered(x for x in ids if "@" in x) for _, ids in rows]
        uses_our_emails = any(by_email)
        claims: dict[Student, list[int]] = defaultdict(list)
        for index, (name, ids) in enumerate(rows):
            found = by_email[index] or self.find(name, ids)
            if uses_our_emails and not by_email[index] and any("@" in x for x in ids):
                found = {s for s in found if s.id not in self._emails or s in self.numbered(ids)}
            if len(found) == 1:
                claims[min(found, key=str)].append(index)
        matched = {}
        for student, indices in claims.items():
            proved = [index for index in indices if student in self.numbered(rows[index][1])]
            if len(best := proved or indices) == 1:
                matched[best[0]] = student
        return matched


def _within(short: str, long: str) -> bool:
    joined = "".join(words(long))
    return bool(words(short)) and all(word in joined for word in words(short))
