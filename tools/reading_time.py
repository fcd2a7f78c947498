"""Estimate how long a chapter takes: ``python tools/reading_time.py notebooks/07_inversion.ipynb``.

It prints the minutes for each section, and then the sentences for the chapter's opening. The
estimate comes from the constants below, and not from timing students.
"""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from coursekit.publishing._document import is_collapsed

WORDS_A_MINUTE = 120  # about half the usual speed, because the text is mathematical
LINES_A_MINUTE = 10  # of code that is not collapsed
MINUTES_FOR_FORMULA = 0.5  # on a line of its own; a formula within a sentence counts as one word
MINUTES_FOR_CELL = 0.5  # to run a code cell and look at its result
MINUTES_FOR_EXPLORER = 3
MINUTES_FOR_VALUE = 5  # an exercise whose answer is a value
MINUTES_FOR_FUNCTION = 10  # an exercise whose answer is a function

CAN_WAIT = "(can wait)"


@dataclass
class Section:
    """The cells from one ``##`` heading to the next."""

    heading: str
    minutes: float = 0


def minutes_for_text(text: str) -> float:
    """Return the minutes for a Markdown cell.

    Examples
    --------
    >>> minutes_for_text(240 * "word " + "$$x = 1$$")
    2.5
    """
    text, formulas = re.subn(r"\$\$.*?\$\$", "", text, flags=re.DOTALL)
    text = re.sub(r"\$.*?\$", "formula", text)
    words = re.findall(r"\S*\w\S*", text)
    return len(words) / WORDS_A_MINUTE + formulas * MINUTES_FOR_FORMULA


def minutes_for_code(cell: NotebookNode) -> float:
    """Return the minutes for a code cell, which may be an exercise or an explorer."""
    lines = [line for line in cell.source.splitlines() if line.strip()]
    if any(line.startswith("check(") for line in lines):
        asks_for_function = any(line.startswith(("def ", "class ")) for line in lines)
        return MINUTES_FOR_FUNCTION if asks_for_function else MINUTES_FOR_VALUE
    if any(line.startswith("explore.") for line in lines):
        return MINUTES_FOR_EXPLORER
    if is_collapsed(cell):
        return MINUTES_FOR_CELL
    return MINUTES_FOR_CELL + len(lines) / LINES_A_MINUTE


def sections(notebook: NotebookNode) -> list[Section]:
    """Return a chapter's sections, up to its problems."""
    found = [Section("The opening")]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            found[-1].minutes += minutes_for_code(cell)
            continue
        if cell.source.startswith("## Problems"):
            break
        if cell.source.startswith("## "):
            found.append(Section(cell.source.splitlines()[0].removeprefix("## ")))
        found[-1].minutes += minutes_for_text(cell.source)
    return found


def reading_times(notebook: NotebookNode) -> tuple[int, int]:
    """Return the minutes for a first reading and for the whole chapter, each to the nearest 5."""
    parts = sections(notebook)
    first = sum(part.minutes for part in parts if not part.heading.endswith(CAN_WAIT))
    whole = sum(part.minutes for part in parts)
    return 5 * round(first / 5), 5 * round(whole / 5)


def announcement(notebook: NotebookNode) -> str:
    """Return the sentences with which a chapter's opening gives its times."""
    first, whole = reading_times(notebook)
    return (
        f"A first reading takes about {first} minutes. "
        f"The whole chapter takes about {whole} minutes, not counting the problems."
    )


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_file():
        sys.exit(__doc__)
    chapter = nbformat.read(sys.argv[1], 4)
    for section in sections(chapter):
        print(f"{section.minutes:5.1f}  {section.heading}")
    print(announcement(chapter))
