"""A table as plain text, for one that holds words and not measurements."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter

from coursekit._files import PathOrBytes, load
from coursekit.data import _encoding, _workbook


def read_rows(path: PathOrBytes) -> list[list[str]]:
    r"""Return every row of a CSV, TSV or xlsx file, with each cell as text.

    Nothing is converted or left out, so headers, titles and empty rows are all there. The encoding
    and the separator are worked out.

    Examples
    --------
    >>> read_rows(b"id;name\n007;Lovelace, Ada\n")
    [['id', 'name'], ['007', 'Lovelace, Ada']]
    """
    content = load(path)
    if _workbook.is_workbook(content):
        rows, _ = _workbook.sheet_rows(content, None)
        return [[_as_shown(_workbook.plain(cell)) for cell in row] for row in rows]
    text = _encoding.decoded(content, None)
    if declared := re.match(r'"?sep=(.)"?[;,\t ]*(?=\n)', text):
        return _split(text[declared.end() :], declared[1])
    return max((_split(text, separator) for separator in "\t;|,"), key=_evenly_split)


def _as_shown(cell: str | float) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def _split(text: str, separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"the file cannot be read ({error}): is a quote left open?") from None


def _evenly_split(rows: list[list[str]]) -> int:
    """Count the rows that have the commonest number of cells, if that is more than one."""
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
