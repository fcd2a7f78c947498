"""Splitting the lines of a CSV file into cells, for logs, class lists and sheets of marks."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence

from coursekit.data._tables.header import Row, kind_of

# A first line that names the separator, as Excel writes it.
DECLARED = re.compile(r'"?sep=(.|\\t)"?[;,\t ]*', re.IGNORECASE)


def records(lines: Sequence[str], separator: str, *, check_quotes: bool = True) -> Iterator[Row]:
    r"""Yield the number of each record's first line, and the record's cells.

    A quoted cell may span several lines. But a quote that was left open by mistake would hide the
    rows below it, so that raises a `ValueError`.

    Examples
    --------
    >>> list(records(['1,"two', 'lines"', "2,one line"], ","))
    [(1, ['1', 'two\nlines']), (3, ['2', 'one line'])]
    """
    reader = csv.reader(_ended(lines), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            own_lines = lines[start - 1 : reader.line_num]
            if check_quotes and len(own_lines) > 1 and _is_left_open(own_lines, cells, separator):
                raise ValueError(
                    f"line {start} opens a quote that is not closed, so later rows cannot be read"
                )
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {start} cannot be read ({error}): is a quote left open?") from None


def _ended(lines: Sequence[str]) -> Iterator[str]:
    return (line + "\n" for line in lines)


def _is_left_open(lines: Sequence[str], cells: list[str], separator: str) -> bool:
    """Tell whether a record of several lines has a quote that its writer forgot to close."""
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    tidy = [re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line) for line in lines]
    try:
        list(csv.reader(_ended(tidy), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # The file ended, or the next quotation mark opened another cell.
        return any(line.strip() for line in lines[1:])
    inner_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(_looks_like_a_row(line, separator, len(cells)) for line in inner_lines)


def _looks_like_a_row(line: str, separator: str, width: int) -> bool:
    kinds = [kind_of(part.strip()) for part in line.split(separator)]
    return len(kinds) >= width and ("number" in kinds or "moment" in kinds)
