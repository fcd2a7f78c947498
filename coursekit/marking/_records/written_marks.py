"""``written.csv``, in which the instructor enters marks. What they have typed is never dropped."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from coursekit import _checks
from coursekit.marking._authoring.questions import Question
from coursekit.marking._records.people import Directory
from coursekit.marking._records.sheets import as_mark, read_sheet, write_sheet
from coursekit.marking._records.term import Handout, Register
from coursekit.marking._submissions.written_answers import WrittenAnswer

_COLUMNS = ["question", "id", "name", "out_of", "mark", "comment", "check", "answer", "key"]
_CHANGED = "The answer has changed since you marked it. Empty this cell once you have read it."
_LONGEST = 1000  # characters of an answer; the page has the whole of it


@dataclass(frozen=True)
class Entry:
    """What the instructor has said of one answer."""

    mark: float | None = None
    comment: str = ""
    to_check: bool = False


class Entries:
    """The sheet's rows, by stamp and question. A row for any question overrules the program."""

    def __init__(self, path: Path, register: Register, questions: Sequence[Question]) -> None:
        self.path, self._questions, self._changed = path, questions, False
        self._rows: dict[tuple[str, int], dict[str, str]] = {}
        self._holders = register.by_student
        self._directory, self._stamps = (
            Directory(self._holders),
            {h.stamp for h in register.handouts},
        )
        self._saved = self._on_disk()
        header, *rows = (read_sheet(path) if self._saved else []) or [_COLUMNS]
        header = [title or f"column {i}" for i, title in enumerate(header, 1)]
        if not {"question", "id", "mark"} <= set(header):
            raise ValueError(f"{path} has lost its header, which is {','.join(_COLUMNS)}")
        self._header = header + [title for title in _COLUMNS if title not in header]
        for line, row in enumerate(rows, 2):
            if any(row):
                self._add(dict.fromkeys(_COLUMNS, "") | dict(zip(header, row, strict=True)), line)
        for other in (path.with_suffix(".xlsx"), path.with_suffix(".ods")):
            if other.exists():
                _checks.warn(f"{other} is not read: save it as CSV, over {path.name}")

    def _on_disk(self) -> bytes:
        return self.path.read_bytes() if self.path.exists() else b""

    def _add(self, row: dict[str, str], line: int) -> None:
        where, count = f"row {line} of {self.path}", len(self._questions)
        # The id says whose a row is. The key stands in for one that a spreadsheet has rounded.
        stamps = {self._holders[student].stamp for student in self._directory.numbered([row["id"]])}
        stamps = stamps or {row["key"][1:13]} & self._stamps
        if not stamps:
            raise ValueError(f"{where} has the id {row['id']!r}, which is not on the class list")
        if not re.fullmatch(r"\d{1,4}", row["question"]) or not 1 <= int(row["question"]) <= count:
            raise ValueError(f"{where} has the question {row['question']!r}, and not 1 to {count}")
        key, mark = (stamps.pop(), int(row["question"])), as_mark(row["mark"])
        most = self._questions[key[1] - 1].points
        if row["mark"] and (mark is None or mark > most):
            raise ValueError(
                f"{where} has the mark {row['mark']!r}, and not one from 0 to {most:g}"
            )
        if row["key"][1:13] != key[0]:  # the row is a copy of another student's
            row["key"] = ""
        if first := self._rows.get(key):
            if first["mark"] and row["mark"]:
                raise ValueError(f"{where} gives {row['id']} a second mark for question {key[1]}")
            row = first | {title: cell for title, cell in row.items() if cell}
        self._rows[key] = row

    def offer(self, handout: Handout, number: int, answer: WrittenAnswer) -> None:
        """See that an answer has its row. The key is in letters too, or Excel might round it."""
        row = self._rows.setdefault((handout.stamp, number), dict.fromkeys(_COLUMNS, ""))
        key = f"h{handout.stamp}-{answer.digest}"
        if row["key"] == key:
            return
        self._changed = True
        row.update(
            question=str(number),
            id=handout.students[0].id,
            name=" and ".join(student.name for student in handout.students),
            out_of=f"{self._questions[number - 1].points:g}",
            check=_CHANGED if row["key"] and row["mark"] else "",
            answer=answer.text[:_LONGEST],
            key=key,
        )

    def get(self, stamp: str, number: int) -> Entry:
        """Return what has been entered."""
        row = self._rows.get((stamp, number))
        return Entry(as_mark(row["mark"]), row["comment"], bool(row["check"])) if row else Entry()

    def save(self, order: Sequence[str]) -> None:
        """Write the sheet if it has new answers, by question and then in this order of stamps."""
        if self._on_disk() != self._saved:
            raise OSError(f"{self.path} was saved during the marking: run the command again")
        if self._changed or not self._saved:
            place = {stamp: i for i, stamp in enumerate(order)}
            keys = sorted(self._rows, key=lambda key: (key[1], place[key[0]]))
            rows = [[self._rows[key].get(title, "") for title in self._header] for key in keys]
            write_sheet(self.path, [self._header, *rows])
