"""Finding the table in some rows: where its header is, and where its values begin."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from coursekit import _checks
from coursekit.data._cells.column import Cell
from coursekit.data._cells.moments import is_moment
from coursekit.data._cells.numbers import is_number
from coursekit.data._cells.units import has_unit

Row = tuple[int, Sequence[Cell]]  # A row is the number of its line, and its cells.

MISSING = frozenset(
    ["", "-", "–", "?", "na", "n/a", "n.a.", "#n/a", "nan", "nat", "null", "none", "nd", "n.d."]
) | {"0000-00-00", "0000-00-00 00:00:00"}
VALUED = ("number", "moment", "quantity")
# A value, gone wrong.
_SPOILT = re.compile(r"#[^\s#]+[!?]|#+|=.*|[-+−]?[.,]?\d[\d\s.,:/-]*\w?[\d.,]*")


def kind_of(text: str) -> str:
    """Return "number", "moment", "quantity" (a number with a unit), "missing" or "text"."""
    if is_number(text):
        return "number"
    if text.lower() in MISSING:
        return "missing"
    return "moment" if is_moment(text) else "quantity" if has_unit(text) else "text"


def _folded(name: str) -> str:
    """Return a name without its case, its accents, or any odd spacing."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("’", "'").strip("# \"'"))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def _bare(name: str) -> str:
    """Return its letters and digits alone, so that service_min is Service (min)."""
    return re.sub(r"[\W_]", "", _folded(name)) or _folded(name)


@dataclass(frozen=True)
class Table:
    """The names (empty with no header), the line of the header, and the kinds of the columns."""

    names: list[str]
    header_line: int
    kinds: dict[int, str]  # This has the kind of each column that holds values.
    width: int
    other_sheets: tuple[str, ...] = ()

    @property
    def labels(self) -> list[str]:
        """The name of every column; "" for one that has none."""
        return self.names + [""] * (self.width - len(self.names))

    def index(self, column: str | int | None) -> int:
        """Return the position of a column, or say which columns there are."""
        if column is None:
            valued = [i for i, kind in self.kinds.items() if kind != "quantity"] or [*self.kinds]
            if len(valued) == 1 or self.width == 1:
                return next(iter(valued), 0)
            raise ValueError(f"say which to read with column=: {self._listed()}")
        if not isinstance(column, str):
            if column >= self.width:
                raise ValueError(
                    f"there is no column {column}, counting from 0: {self._listed()}. If there "
                    "should be more, set separator="
                )
            return column
        for fold in (str.strip, str.casefold, _folded, _bare):
            found = [i for i, name in enumerate(self.names) if fold(name) == fold(column.strip())]
            if len(found) > 1:
                raise ValueError(f"columns {found} are all called {column!r}: give its position")
            if found:
                return found[0]
        elsewhere = f". Or set sheet= to one of {list(self.other_sheets)}" * bool(self.other_sheets)
        raise ValueError(f"there is no column {_checks.shown(column)}: {self._listed()}{elsewhere}")

    def _listed(self) -> str:
        if not self.names and not self.kinds:
            return "no column holds numbers, dates or times in a form that is known"
        if not self.names:
            return f"the file has no header, so give a position from 0 to {self.width - 1}"
        shown = ", ".join(repr(name[:60]) for name in self.names[:100])
        return f"the columns are {shown}{', …' * (len(self.names) > 100)}"


def filled(cells: Sequence[str]) -> int:
    """Return the number of cells, not counting empty ones at the end."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def find_table(
    rows: list[Row], comments: list[Row], column: str | int | None, spaced: bool = False
) -> Table:
    """Work out the table from the first rows of a file, whose cells are trimmed text.

    The values begin at the first row that looks like most of the others. The header is the row
    that names the column, or else the one just above the values. It may be written as a comment.
    """
    if not rows:
        raise ValueError("the file has no values")
    seen = [[kind_of(cell) for cell in cells] for _, cells in rows]
    kinds = _column_kinds(seen)
    first = _first_values(rows, seen, kinds)
    width = Counter(filled(cells) for _, cells in rows[first:] or rows).most_common(1)[0][0]
    start = rows[first][0] if first < len(rows) else rows[-1][0] + 1
    above = [row for row in sorted([*rows, *comments]) if row[0] < start][::-1]
    wanted = _bare(column) if isinstance(column, str) else ""
    naming = (row for row in [*above, *rows[first:][:100]] if _names(row[1], wanted))
    wide = (row for row in [*rows[:first][-1:], *above[:1]] if _names_most(row[1], kinds, width))
    line, names = (next(naming, None) if wanted else None) or next(wide, (start - 1, []))
    names = list(names[: filled(names)])
    numbering = [cells[0] for _, cells in rows[first:][:3]] == ["1", "2", "3"]
    if spaced and numbering and len(names) == width - 1 > 0:
        names.insert(0, "")  # R writes the number of each row, and gives that column no name
    return Table(names, line, kinds, max(width, len(names)))


def _names(cells: Sequence[str], wanted: str) -> bool:
    """Tell whether a row has the name. The value 2.5 is not the name 25, though both are bare."""
    return any(wanted == (_folded(c) if is_number(c) else _bare(c)) for c in cells)


def _column_kinds(seen: list[list[str]]) -> dict[int, str]:
    """Return the kind of each column that is mostly values, in the rows that hold any."""
    valued = [row for row in seen if not set(row).isdisjoint(VALUED)]
    kinds = {}
    for i in range(max(map(len, valued), default=0)):
        counts = Counter(row[i] for row in valued[len(valued) // 4 :] if i < len(row))
        kind = max(VALUED, key=counts.__getitem__)
        if counts[kind] and counts[kind] >= counts["text"]:
            kinds[i] = kind
    return kinds


def _first_values(rows: list[Row], seen: list[list[str]], kinds: dict[int, str]) -> int:
    def in_columns(row: Sequence[str], absent: str) -> list[str]:
        return [row[i] if i < len(row) else absent for i in kinds]

    def is_typical(row: list[str]) -> bool:
        pairs = list(zip(in_columns(row, "missing"), kinds.values(), strict=True))
        return any(a == b for a, b in pairs) and all(a in (b, "missing") for a, b in pairs)

    def is_spoilt(cells: Sequence[str], is_top: bool) -> bool:
        """Tell a row of values with a fault, which must be reported, from a header."""
        values = [c for c in in_columns(cells, "") if c]
        faulty = [
            c for c in values if kind_of(c) not in ("text", "quantity") or _SPOILT.fullmatch(c)
        ]
        if not is_top and all(re.match(r"[<>~≈≤≥]? ?\d", c) for c in values):  # <1, or 12 min
            faulty = values
        return len(faulty) >= len(values) / 2 > 0 or list(cells) == [""]

    first = next((i for i, row in enumerate(seen) if is_typical(row)), min(1, len(rows)))
    # Notes such as "Samples;200" look like values, but have a full header beneath them.
    for i in range(first + 1, min(len(rows) - 1, first + 20)):
        short = all(filled(cells) < filled(rows[i][1]) for _, cells in rows[first:i])
        if short and set(seen[i]) <= {"text", "missing"} and is_typical(seen[i + 1]):
            first = i + 1
            break
    while first > 0 and is_spoilt(rows[first - 1][1], first == 1):
        first -= 1
    return first


def _names_most(cells: Sequence[str], kinds: dict[int, str], width: int) -> bool:
    """Tell a header from a title, which fills one cell of a wider table."""
    named = sum(map(bool, cells))
    return named >= max(width - 1, 2) or (
        named > 0 and all(i < len(cells) and cells[i] for i in kinds)
    )
