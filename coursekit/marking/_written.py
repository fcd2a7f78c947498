"""Finding the written answers in a hand-in."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from coursekit.marking._handouts import LABEL, PROMPT, STAMP
from coursekit.marking._notebooks import Cell


@dataclass(frozen=True)
class WrittenAnswer:
    """The cells that a student has put under a question."""

    cells: Sequence[Cell]
    untouched: bool  # the prompt is there and nothing else, so there is nothing to read

    @property
    def text(self) -> str:
        """Its prose, on one line."""
        return " ".join(" ".join(cell.source for cell in self.cells if not cell.is_code).split())

    @property
    def digest(self) -> str:
        """Digits that change when it does, and not when its cells are only run again."""
        sources = "\n".join(cell.source for cell in self.cells)
        return hashlib.sha256(sources.encode(errors="replace")).hexdigest()[:8]


def written_answer(number: int, cells: Sequence[Cell], handout: Sequence[Cell]) -> WrittenAnswer:
    """Return what follows the question's statement or its label, wherever either has been put."""
    ours = {line.strip() for cell in handout if not cell.is_code for line in _lines(cell.source)}
    our_code = {cell.source for cell in handout if cell.is_code}
    found, is_inside, has_prompt = list[Cell](), False, False
    for cell in cells:
        label, stamp = LABEL.match(cell.source), STAMP.search(cell.source)
        if label or stamp:
            is_inside = (label[1] if label else stamp and stamp[2]) == str(number)
        if not is_inside or cell.source in our_code or "check_form(" in cell.source:
            continue
        has_prompt |= PROMPT in cell.source
        lines = _lines(cell.source.removeprefix(label[0] if label else "").replace(PROMPT, ""))
        text = "\n".join(x for x in lines if not (stamp and x.strip() in ours)).strip()
        if text or cell.pictures:
            found.append(replace(cell, source=text, run=None))
    is_all_ours = not any(_unplaced_prose(cells, ours))
    return WrittenAnswer(list(dict.fromkeys(found)), has_prompt and not found and is_all_ours)


def _lines(text: str) -> list[str]:
    return [line for line in text.split("\n") if not STAMP.search(line)]


def _unplaced_prose(cells: Sequence[Cell], ours: set[str]) -> Iterator[str]:
    """Yield the student's own lines that are under no label, and might be any question's answer."""
    is_labelled = False
    for cell in cells:
        if LABEL.match(cell.source) or STAMP.search(cell.source):
            is_labelled = bool(LABEL.match(cell.source))
        if not (is_labelled or cell.is_code):
            yield from (line for line in _lines(cell.source) if line.strip() not in ours)
