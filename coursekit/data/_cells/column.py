"""The cells of one column, and how to point a reader to one of them."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from coursekit._types import Booleans, Floats, Integers
from coursekit.data._cells.numbers import BadCell

# A cell is text. In a workbook, it may also be a number, a date, a time or a duration.
Cell: TypeAlias = Any


@dataclass(frozen=True)
class Column:
    """A column below its header. Cells are text; those of a workbook may also be floats."""

    name: str
    position: int
    cells: list[Cell]
    present: Booleans  # False where the value is missing
    lines: Integers  # This has the line of the file that each row is on.
    letters: str = ""  # This is the column's name in a workbook, such as A or B.

    @property
    def key(self) -> str | int:
        """Its name, or its position if it has none."""
        return self.name or self.position

    @property
    def first(self) -> int:
        """The first row that has a value."""
        return int(self.present.argmax())

    @cached_property
    def values(self) -> list[Cell]:
        """The cells that are not missing."""
        return list(itertools.compress(self.cells, self.present.tolist()))

    def on_rows(self, rows: Integers) -> Column:
        """Return a column that has only these rows."""
        cells = [self.cells[row] for row in rows.tolist()]
        return replace(self, cells=cells, present=self.present[rows], lines=self.lines[rows])

    def in_rows(self, values: ArrayLike, missing: float = np.nan) -> Floats:
        """Return what was read from `values`, with each entry back in its row."""
        spread = np.full(len(self.cells), missing)
        spread[self.present] = values
        return spread

    def place(self, row: int) -> str:
        """Return where a row is, such as "line 7"."""
        return f"{'row' if self.letters else 'line'} {self.lines[row]}"

    def shown(self, row: int) -> str:
        """Return a cell in quotes, with its reference if it is in a workbook."""
        reference = f" in cell {self.letters}{self.lines[row]}" if self.letters else ""
        return f"{as_text(self.cells[row])[:80]!r}{reference}"

    def remark(self, row: int, text: str) -> str:
        """Return a sentence about one cell."""
        return f"{self.place(row)}: {self.shown(row)} {text}"

    def fault(self, row: int, text: str) -> ValueError:
        """Return the error to raise for one cell."""
        cell = as_text(self.cells[row])
        if self.letters and cell.startswith("="):
            text = "is a formula with no stored value: open the file in a spreadsheet, and save it"
        elif text.startswith("is not") and not re.search("[1-8]", cell):  # as in xx or 99:99
            text += f". If it stands for no value, say placeholder={cell[:80]!r}"
        return ValueError(self.remark(row, text))

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Turn a `BadCell` among `values` into an error that names its line."""
        try:
            yield
        except BadCell as error:
            index, text = error.args
            raise self.fault(np.flatnonzero(self.present)[index], text) from None


def as_text(cell: str | float) -> str:
    """Return a cell as a CSV file would have it."""
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def plain_label(text: str) -> str:
    """Return a label without its case, its accents, or any punctuation at its ends."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    plain = " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
    return plain.strip(".,;:!") or plain
