"""A table as plain text, for one that holds words and not measurements."""

from __future__ import annotations

import contextlib
from collections import Counter

from coursekit._files import PathOrBytes, load
from coursekit.data._tables import workbook
from coursekit.data._tables.csv_records import DECLARED, records
from coursekit.data._tables.encoding import decoded


def read_rows(path: PathOrBytes) -> list[list[str]]:
    r"""Return every row of a CSV, TSV or xlsx file, with each cell as text.

    Nothing is converted or left out, so headers, titles and empty rows are all there. The encoding
    and the separator are worked out. A quote that is left open raises a `ValueError` that names
    its line.

    Examples
    --------
    >>> read_rows(b"id;name\n007;Lovelace, Ada\n")
    [['id', 'name'], ['007', 'Lovelace, Ada']]
    """
    content = load(path)
    if workbook.is_workbook(content):
        rows, _ = workbook.sheet_rows(content, None)
        return [[_as_shown(workbook.plain(cell)) for cell in row] for row in rows]
    lines = decoded(content, None).removesuffix("\n").split("\n")
    if lines == [""]:
        return []
    if declared := DECLARED.fullmatch(lines[0]):
        lines[0], separator = "", declared[1].replace("\\t", "\t")
    else:
        separator = max("\t;|,", key=lambda option: _even_lines(lines, option))
    return [list(cells) for _, cells in records(lines, separator)]


def _as_shown(cell: str | float) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def _even_lines(lines: list[str], separator: str) -> int:
    """Count the lines in the rows of the commonest width, leaving out rows of one cell."""
    widths = Counter[int]()
    # An open quote is reported later, once we know which separator the file uses.
    with contextlib.suppress(ValueError):
        for _, cells in records(lines, separator, check_quotes=False):
            if len(cells) > 1:
                widths[len(cells)] += 1 + "".join(cells).rstrip("\n").count("\n")
    return max(widths.values(), default=0)
