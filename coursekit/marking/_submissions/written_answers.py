"""Finding the written answers in a submission."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

from coursekit.marking._handouts.cells import LABEL, PROMPT, STAMP
from coursekit.marking._handouts.notebooks import Cell


@dataclass(frozen=True)
class WrittenAnswer:
    """The cells that a student has put under a question."""

    cells: Sequence[Cell]
    # Whether the answer's cell has only the handout's prompt, so that there is nothing to read.
    untouched: bool

    @property
    def text(self) -> str:
        """The answer's Markdown, on one line."""
        return " ".join(" ".join(cell.source for cell in self.cells if not cell.is_code).split())

    @property
    def digest(self) -> str:
        """A code that changes when the answer is edited, but not when its cells are run again."""
        sources = "\n".join(cell.source for cell in self.cells)
        return hashlib.sha256(sources.encode(errors="replace")).hexdigest()[:8]


def written_answer(number: int, cells: Sequence[Cell], handout: Sequence[Cell]) -> WrittenAnswer:
    """Return the cells that follow a question's text or its label "Answer N", wherever they are."""
    ours = {line.strip() for cell in handout for line in _lines(cell.source)}
    our_code = {cell.source for cell in handout if cell.is_code}
    labels = {label[1] for cell in handout if (label := LABEL.match(cell.source))}
    found, place, has_prompt, has_strays = list[Cell](), None, False, False
    for cell in cells:
        label, stamp = LABEL.match(cell.source), STAMP.search(cell.source)
        label = label if label and label[1] in labels else None
        place = label[1] if label else stamp[2] if stamp else place
        lines = _lines(cell.source.removeprefix(label[0] if label else "").replace(PROMPT, ""))
        if place not in labels:
            # Text outside every written question may be a misplaced answer to this question.
            words = (line.strip() for line in lines if not cell.is_code or line.startswith("#"))
            has_strays |= any(line not in ours for line in words if line)
        if place != str(number) or cell.source in our_code or _is_automatic(cell):
            continue
        has_prompt |= PROMPT in cell.source
        text = "\n".join(line for line in lines if not (stamp and line.strip() in ours)).strip()
        if text or cell.pictures:
            found.append(replace(cell, source=text, run=None))
    return WrittenAnswer(list(dict.fromkeys(found)), has_prompt and not found and not has_strays)


def _is_automatic(cell: Cell) -> bool:
    return cell.is_code and "\ncheck_form(" in cell.source


def _lines(text: str) -> list[str]:
    return [line for line in text.split("\n") if not STAMP.search(line)]
