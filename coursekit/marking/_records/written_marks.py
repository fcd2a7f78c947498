"""``written.csv``, in which the lecturer enters marks. What has been typed is never dropped.

The rows may be spread over several sheets, one for each written question, so that several people
can mark at once. The term also keeps its own copy of the rows, from which lost rows are restored.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from coursekit import _checks
from coursekit.marking._authoring.questions import Question
from coursekit.marking._records.register import Handout, Register
from coursekit.marking._records.sheets import (
    as_mark,
    as_sheet,
    read_numbered,
    require_distinct_titles,
    warn_of_unread_copies,
    write_sheet,
)
from coursekit.marking._records.storage import read_json, write_file, write_json
from coursekit.marking._records.term import Term, unused_name

ON_PAPER = "onpaper"  # stands for the digest of an answer, when there is no notebook

_COLUMNS = ["question", "id", "name", "out_of", "mark", "comment", "check", "answer", "key"]
_ABSENT = ("absent", "abs")  # In an exam, a cell for a mark may have one of these words.
_CHANGED = "The answer has changed since you marked it. Read it again, and then clear this cell."
_LONGEST = 1000  # characters of an answer in the sheet. The page shows all of it.

Row: TypeAlias = dict[str, str]
Place: TypeAlias = tuple[str, int]  # a handout's stamp, and a question's number


@dataclass(frozen=True)
class Entry:
    """What the lecturer has entered for one answer."""

    mark: float | None = None
    comment: str = ""
    check: str = ""  # why the lecturer must look at the row again
    digest: str = ""  # identifies the version of the answer that was marked
    is_absent: bool = False  # whether the row says that the student did not sit the exam


class WrittenMarks:
    """The rows of an assignment's sheets. A mark for an automatic question overrules the checker.

    Creating it reads and checks the sheets, and changes nothing. A row's ``key`` cell holds the
    handout's stamp and the answer's digest. It starts with a letter, so Excel treats it as text.
    """

    def __init__(self, term: Term, register: Register, questions: Sequence[Question]) -> None:
        self._register, self._questions = register, questions
        self._main = term.folder / register.name / "written.csv"
        self._copy = term.record(register.name, "entries.json")
        self._attempts, self._directory = register.attempts, register.directory()
        self._by_stamp = register.by_stamp
        self._header = list(_COLUMNS)
        self._rows: dict[Place, Row] = {}
        self._lines: dict[Place, str] = {}
        self._offered: set[Place] = set()
        self._as_read: dict[Path, list[Row]] = {}
        self._saved = {path: _content(path) for path in self._possible_sheets()}
        for path, content in self._saved.items():
            if content.strip():
                self._read(path)
        self._restore_lost_rows()

    def _possible_sheets(self) -> list[Path]:
        numbers = range(1, len(self._questions) + 1)
        return [self._main, *(self._main.with_stem(f"written_q{n}") for n in numbers)]

    def sheet_for(self, number: int) -> Path:
        """Return the sheet that has the rows for this question."""
        is_apart = self._register.split_sheets and self._questions[number - 1].written
        return self._main.with_stem(f"written_q{number}") if is_apart else self._main

    def _read(self, path: Path) -> None:
        filled = [(line, row) for line, row in read_numbered(path) if any(row)]
        if not filled:
            return
        header = [title or f"column {i}" for i, title in enumerate(filled[0][1], 1)]
        header = [title.lower() if title.lower() in _COLUMNS else title for title in header]
        require_distinct_titles(header, f"line {filled[0][0]} of {path}")
        if missing := [title for title in ("question", "id", "mark") if title not in header]:
            raise ValueError(
                f"line {filled[0][0]} of {path} must be the header, but it has no column "
                f"{missing[0]!r}. The usual header is {','.join(_COLUMNS)}"
            )
        self._header += [title for title in header if title not in self._header]
        self._as_read[path] = []
        for line, cells in filled[1:]:
            row = dict.fromkeys(_COLUMNS, "") | dict(zip(header, cells, strict=True))
            self._as_read[path].append(dict(row))
            where = f"line {line} of {path}"
            self._require_this_edition(row, where)
            number = self._question_of(row, where)
            for handout in self._handouts_of(row, where):
                self._add((handout.stamp, number), dict(row), where)

    def _question_of(self, row: Row, where: str) -> int:
        """Return the row's question, after checking that the mark is possible for it."""
        count = len(self._questions)
        row["question"] = row["question"].removesuffix(".0")
        if not re.fullmatch(r"\d{1,4}", row["question"]) or not 1 <= int(row["question"]) <= count:
            raise ValueError(
                f"{where} has the question {row['question']!r}. It must be from 1 to {count}"
            )
        number, mark = int(row["question"]), as_mark(row["mark"])
        most = self._questions[number - 1].points
        may_be_absent = self._register.is_exam
        if may_be_absent and row["mark"].casefold() in _ABSENT:
            return number
        if row["mark"] and (mark is None or mark > most):
            raise ValueError(
                f"{where} has the mark {row['mark']!r}. It must be a number from 0 to {most:g}"
                + (", or the word absent" if may_be_absent else "")
            )
        return number

    def _handouts_of(self, row: Row, where: str) -> list[Handout]:
        """Return the handouts that a row is about. There are two if the row's pair has split."""
        keyed = self._by_stamp.get(row["key"][1:13], [])
        students = self._directory.numbered([row["id"]])
        if not students and not keyed:
            raise ValueError(f"{where} has the id {row['id']!r}, which is not on the class list")
        # The key stands in for an id that a spreadsheet has rounded.
        if not students or any(students & set(each.students) for each in keyed):
            return keyed
        attempts = self._attempts[students.pop()]
        if self._register.is_exam:
            return [self._paper_of(row, attempts, where)]
        row["key"] = ""  # the lecturer has added this row, perhaps by copying another one
        return [([each for each in attempts if each.submissions] or attempts[:1])[-1]]

    def _paper_of(self, row: Row, papers: list[Handout], where: str) -> Handout:
        """Return the exam paper that a row refers to.

        This is for a row whose cell ``key`` does not match any paper of the student with its id.
        """
        [student] = papers[0].students
        namesakes = self._directory.named(row["name"])
        if row["key"][1:13] in self._by_stamp or (namesakes and student not in namesakes):
            raise ValueError(
                f"{where} has the id of {student}, but the name or the key of another student. "
                "If you have sorted only some of the columns, undo that"
            )
        named = [each for each in papers if _version_label(each) == row["answer"]]
        if len(papers) > 1 and not named:
            labels = " or ".join(repr(_version_label(each)) for each in papers)
            raise ValueError(
                f"{where} does not show which of the papers of {student} it is about. In the "
                f"column named 'answer', write {labels}"
            )
        row["key"] = ""
        return (named or papers)[0]

    def _require_this_edition(self, row: Row, where: str) -> None:
        edition = row["key"][14:]
        if self._register.is_exam and row["mark"] and edition not in ("", self._register.edition):
            raise ValueError(
                f"{where} is from the sheet for edition {edition}, but the exam now has edition "
                f"{self._register.edition}. If the marks are for the present edition, check that "
                "each has the right question number. Then delete the column named 'key'"
            )

    def _add(self, place: Place, row: Row, where: str) -> None:
        """Store a row. Two rows for one answer are merged, unless their marks differ."""
        first = self._rows.get(place, row)
        if first["mark"] and row["mark"] and as_mark(first["mark"]) != as_mark(row["mark"]):
            is_pair = len(self._by_stamp[place[0]][0].students) > 1
            advice = ". A pair shares its marks. To change one student's mark, use adjustments.csv"
            raise ValueError(
                f"{where} gives {row['id']} a second mark for question {place[1]}, after "
                f"{self._lines[place]}{advice if is_pair else ''}"
            )
        if row["mark"]:
            self._lines.setdefault(place, where)
            if not row["key"]:
                self._warn_if_shared(place, row, where)
        self._rows[place] = first | {title: cell for title, cell in row.items() if cell}

    def _warn_if_shared(self, place: Place, row: Row, where: str) -> None:
        [handout] = self._by_stamp[place[0]]
        if len(handout.students) > 1:
            _checks.warn(
                f"{where} names only {row['id']}, but its mark counts for the whole pair, "
                f"{handout.owners}. To change the mark of one student, use adjustments.csv."
            )

    def _restore_lost_rows(self) -> None:
        """Compare the sheets with the term's copy, and put back what has been lost."""
        lost: dict[Place, Row] = {}
        for row in read_json(self._copy) if self._copy.exists() else []:
            number = int(row["question"])
            if number > len(self._questions):  # the author has removed the question
                continue
            for handout in self._by_stamp.get(row["key"][1:13], []):
                now = self._rows.get((handout.stamp, number))
                # Deleting a row is the natural way to stop overruling the checker.
                must_stay = self._questions[number - 1].written or self._main not in self._as_read
                if now is None and must_stay:
                    lost[handout.stamp, number] = dict(row)
                elif row["mark"] and not (now and now["mark"]):
                    _checks.warn(
                        f"the mark {row['mark']} for question {number} of {handout.owners} has "
                        f"been removed from {self.sheet_for(number)}"
                    )
        if lost:
            self._rows |= lost
            self._header += sorted({t for row in lost.values() for t in row} - set(self._header))
            sheets = ", ".join(sorted({str(self.sheet_for(number)) for _, number in lost}))
            _checks.warn(
                f"{len(lost)} of your entries were missing from {sheets}, and have been put back. "
                "To remove a mark, empty its cell, and keep the row."
            )

    def warn_of_unread_sheets(self) -> None:
        """Name the files that look like sheets of marks, but are not read."""
        warn_of_unread_copies(self._main, self._saved)
        was_marked = self._copy.with_name("marks.json").exists()
        if was_marked and not self._copy.exists() and self._main not in self._as_read:
            _checks.warn(f"{self._main} was missing or empty, so any marks in it are lost")

    def get(self, stamp: str, number: int) -> Entry:
        """Return what has been entered for one answer."""
        if (row := self._rows.get((stamp, number))) is None:
            return Entry()
        mark, is_absent = as_mark(row["mark"]), row["mark"].casefold() in _ABSENT
        return Entry(mark, row["comment"], _reason_to_check(row), row["key"][14:], is_absent)

    @property
    def has_entries(self) -> bool:
        """Whether the lecturer has typed anything."""
        return any(map(_is_typed, self._rows.values()))

    def change_questions(self, questions: Sequence[Question]) -> None:
        """Replace the questions, and drop all the rows. Call this only if they have no entries."""
        self._questions, self._rows = questions, {}

    def offer_paper(self, handout: Handout) -> None:
        """Make sure that every question of an exam paper has a row."""
        for number in range(1, len(self._questions) + 1):
            self.offer(handout, number, _version_label(handout), self._register.edition)

    def offer(self, handout: Handout, number: int, text: str, digest: str) -> None:
        """Make sure that an answer has a row. If it has changed since it was marked, say so."""
        self._offered.add((handout.stamp, number))
        row = self._rows.setdefault((handout.stamp, number), dict.fromkeys(_COLUMNS, ""))
        if row["mark"] and row["key"][14:] not in ("", digest):
            row["check"] = _CHANGED
        row.update(
            question=str(number),
            id=handout.students[0].id,
            name=" and ".join(student.name for student in handout.students),
            out_of=f"{self._questions[number - 1].points:g}",
            answer=text[:_LONGEST].strip(),
            key=f"h{handout.stamp}-{digest}",
        )

    def discard(self, stamps: Sequence[str]) -> None:
        """Remove the rows about these handouts' trial submissions, and save them elsewhere."""
        # A row without a key was typed after the last marking, so it may be about the real work.
        places = [place for place in self._rows if place[0] in stamps and self.get(*place).digest]
        rows = [self._rows.pop(place) for place in places]
        if typed := [row for row in rows if _is_typed(row)]:
            aside = unused_name(self._main.with_stem("trial_marks"), "")
            write_sheet(aside, [self._header, *map(self._cells, typed)])
            _checks.warn(f"your marks for the trial no longer count. They are kept in {aside}.")

    def save(self) -> None:
        """Write each sheet that has changed."""
        for path, content in self._saved.items():
            if _content(path) != content:
                raise OSError(f"{path} was saved during the marking: run the command again")
        sheets: dict[Path, list[Row]] = {path: [] for path in [*self._as_read, self._main]}
        for number, row in self._in_order():
            sheets.setdefault(self.sheet_for(number), []).append(row)
        write_json(self._copy, [row for _, row in self._in_order() if _is_typed(row)])
        # The main sheet is written last, so a row that moves is never missing from both sheets.
        for path in sorted(sheets, key=lambda each: each == self._main):
            table = [self._cells(row) for row in sheets[path]]
            before = [self._cells(row) for row in self._as_read.get(path, [])]
            if path not in self._as_read or sorted(table) != sorted(before):
                write_file(path, as_sheet([self._header, *table]))

    def _in_order(self) -> Iterator[tuple[int, Row]]:
        numbers = range(1, len(self._questions) + 1)
        stamps = [handout.stamp for handout in self._register.handouts]
        if self._register.is_exam:  # The marks are copied from one paper at a time.
            places = [(stamp, number) for stamp in stamps for number in numbers]
        else:  # All the answers to one question are read together.
            places = [(stamp, number) for number in numbers for stamp in stamps]
        for place in places:
            row = self._rows.get(place)
            if row and (_is_typed(row) or place in self._offered):
                yield place[1], row

    def _cells(self, row: Row) -> list[str]:
        return [row.get(title, "") for title in self._header]


def _version_label(paper: Handout) -> str:
    return f"Version {paper.version}{', resit' if paper.attempt > 1 else ''}"


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.exists() else b""


def _is_typed(row: Row) -> bool:
    """Tell whether a row has anything that the lecturer typed, in any column."""
    ours = set(_COLUMNS) - {"mark", "comment"}
    return any(cell for title, cell in row.items() if title not in ours)


def _reason_to_check(row: Row) -> str:
    if row["check"].startswith(_CHANGED.partition(".")[0]):
        return "has changed since you marked it"
    if row["check"]:
        return (
            f"has {row['check'][:30]!r} in the column check. Empty that cell, and put quotes "
            "around any mark or comment that contains a comma"
        )
    if row["mark"].isdecimal() and re.fullmatch(r"\d\d?", row["comment"]):
        return f"has a number as its comment. Did you mean the mark {row['mark']}.{row['comment']}?"
    return ""
