"""Reading a class list, in the many layouts in which people save one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from coursekit.marking._records.gradebooks import Gradebook, as_gradebook
from coursekit.marking._records.people import Student, bare_id, words
from coursekit.marking._records.sheets import read_numbered

MOST_STUDENTS, MOST_IN_A_PAIR = 5000, 4

# Patterns for column titles, in lower case and without accents or spaces. If a list has several
# kinds of id, the earliest pattern here wins.
_IDS = (
    "(student|etudiant)?id(number|entifier|entifiant|etudiant)?",
    "student(number|no|nr)|(numero|no|n)d?(etudiant|identification)|matricule|matrikel.*",
    "login|user(name|id)",
    "e?mail(address)?|(adressede)?courriel",
    # These come last, because such a column may only number the rows.
    "number|numero|no|nr|n",
)
_FULL_NAME = "(full|student)name|student|nomcomplet|etudiante?|nom(et)?prenom|prenom(et)?nom"
_FIRST_NAME = "(first|given)names?|forenames?|prenoms?|vorname"
_LAST_NAME = "(last|family|sur|nach)?name|nom(defamille)?"
_EMAIL = re.compile(r"[^\s@]+@[^\s@]+")
_PAIR = "pair|binome"
_NO_PAIR = "|0|no|na|none|alone|solo|aucun|seule?|defaultgroup|groupepardefaut"
_ANY_HEADER = "|".join([*_IDS, _FULL_NAME, _FIRST_NAME, _LAST_NAME])


@dataclass
class ClassList:
    """The students on a list, and what else the list says about them."""

    pairs: dict[Student, str] = field(default_factory=dict)  # "" for a student who works alone
    emails: dict[str, str] = field(default_factory=dict)  # by id
    has_pair_column: bool = False
    gradebook: Gradebook | None = None  # if the list is a sheet from Moodle or Canvas

    def add(self, student: Student, row: Sequence[str], pair_column: int | None) -> None:
        """Add a student, with the pair and the email address that are in their row."""
        pair = "" if pair_column is None else row[pair_column]
        self.pairs[student] = "" if _matching([pair], _NO_PAIR) else pair
        self.has_pair_column = pair_column is not None
        if email := next(filter(_EMAIL.fullmatch, row), None):
            self.emails[student.id] = email


def read_class(path: Path, pairs: str | None = None) -> ClassList:
    """Read a class list. ``pairs`` is the title of the column of pairs, if it is not "pair"."""
    numbered = read_numbered(path)
    try:
        book = as_gradebook([row for _, row in numbered])
        found = _from_gradebook(book, pairs) if book else _from_table(numbered, pairs)
        if not 0 < (count := len(found.pairs)) <= MOST_STUDENTS:
            raise ValueError(f"it has {count:,} students, and needs 1 to {MOST_STUDENTS:,}")
        _require_small_pairs(found)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    # An address that several students share is a tutor's or an office's.
    uses = Counter(found.emails.values())
    found.emails = {id_: email for id_, email in found.emails.items() if uses[email] == 1}
    return found


def _from_gradebook(book: Gradebook, pairs: str | None) -> ClassList:
    if len({bare_id(entry.student.id) for entry in book.entries}) < len(book.entries):
        raise ValueError("two of its rows have the same id")
    found, pair_column = ClassList(gradebook=book), _pair_column(book.rows[0], pairs)
    for entry in book.entries:
        found.add(entry.student, book.rows[entry.row], pair_column)
    return found


def _from_table(numbered: list[tuple[int, list[str]]], pairs: str | None) -> ClassList:
    header, rows = _table(numbered)
    found = ClassList()
    if not rows:
        return found
    id_column, name_columns = _columns(header, list(rows.values()))
    pair_column = _pair_column(header, pairs)
    seen: dict[str, Student] = {}
    for line, row in rows.items():
        if any("\n" in row[i] for i in (id_column, *name_columns)):
            raise ValueError(
                f"line {line} has a line break inside a name or an id: is a quote left open?"
            )
        name = " ".join(" ".join(row[i] for i in name_columns).split())
        student = Student(row[id_column], name or row[id_column])
        _require_id(student, line)
        first = seen.setdefault(bare_id(student.id), student)
        if words(first.name) != words(student.name):
            raise ValueError(f"line {line} gives {student} the same id as {first}")
        found.add(first, row, pair_column)
    return found


def _require_small_pairs(listed: ClassList) -> None:
    for pair, count in Counter(bare_id(pair) for pair in listed.pairs.values() if pair).items():
        if count > MOST_IN_A_PAIR:
            raise ValueError(
                f"{count} students are in the pair {pair!r}, and at most {MOST_IN_A_PAIR} can "
                "share a handout. Does that column list classes, and not pairs?"
            )


def _table(numbered: list[tuple[int, list[str]]]) -> tuple[list[str], dict[int, list[str]]]:
    """Return the header, if there is one, and the students' rows by their line."""
    rows = {n: row for n, row in numbered if any(row) and not _is_remark(row)}
    # A line with only one filled cell is the list's title.
    width = min(2, max(map(_filled, rows.values()), default=0))
    lines = [n for n, row in rows.items() if _filled(row) >= width]
    known = [n for n in lines[:10] if len(_matching(rows[n], _ANY_HEADER)) >= width]
    if not known and len(lines) > 1 and _has_id(rows[lines[1]]) and not _has_id(rows[lines[0]]):
        known = lines[:1]
    if not known:
        return [], {n: row for n, row in rows.items() if n >= lines[0]}
    header = rows[known[0]]
    return header, {n: row for n, row in rows.items() if n > known[0] and row != header}


def _is_remark(row: list[str]) -> bool:
    is_a_rule = not words("".join(row))
    return is_a_rule or bool(re.match(r"# |total\b", next(filter(None, row)), re.IGNORECASE))


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _has_id(cells: Sequence[str]) -> bool:
    return any(re.search(r"[\d@]", cell) and " " not in cell for cell in cells)


def _matching(header: list[str], pattern: str) -> list[int]:
    return [i for i, title in enumerate(header) if re.fullmatch(pattern, "".join(words(title)))]


def _columns(header: list[str], rows: list[list[str]]) -> tuple[int, list[int]]:
    """Return the index of the column of ids, and the indices of the columns of the name."""
    filled = [i for i in range(len(rows[0])) if any(row[i] for row in rows)]
    like_ids = [i for i in filled if all(_has_id([row[i]]) for row in rows if row[i])]
    ids = [i for pattern in _IDS for i in _matching(header, pattern) if i in filled]
    names = _matching(header, _FIRST_NAME) + _matching(header, _LAST_NAME)[:2]
    if full := [i for i in _matching(header, _FULL_NAME) if i not in like_ids]:
        names = full[:1]
    if not header:
        names = [i for i in filled if i not in like_ids]
    ids = ids or [i for i in like_ids if len({row[i] for row in rows}) == len(rows)]
    if len(filled) == 1 and (header or _has_id(rows[0])):  # a list of names alone, or of ids
        return filled[0], filled
    if not (ids and names):
        raise ValueError(
            f'its columns cannot be told apart, from {header or rows[0]}: head them "id" and "name"'
        )
    return ids[0], names


def _pair_column(header: list[str], wanted: str | None) -> int | None:
    found = _matching(header, re.escape("".join(words(wanted))) if wanted else _PAIR)
    if wanted and not found:
        raise ValueError(f"it has no column {wanted!r} for the pairs; its columns are {header}")
    return found[0] if found else None


def _require_id(student: Student, line: int) -> None:
    if not student.id:
        raise ValueError(f"line {line} has no id for {student.name}")
    if re.fullmatch(r"\d[.,]\d+E\+\d+", student.id, re.IGNORECASE):
        raise ValueError(
            f"line {line} has the id {student.id}, which a spreadsheet has rounded: export the "
            "list again, with its ids as text"
        )
