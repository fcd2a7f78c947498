"""Cutting text into rows and cells, and working out what separates its columns."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from coursekit.data._tables.csv_records import DECLARED, records
from coursekit.data._tables.header import Row, Table, filled, find_table, kind_of

SAMPLE = 300  # The layout is worked out from this many rows.
_SPACES, _WIDE_SPACES, _EVERY_SPACE, _NOTHING = " ", "  ", "   ", "\n"
# In order of preference, among those that read the file equally well.
_SEPARATORS = ("\t", ";", "|", _NOTHING, ",", _WIDE_SPACES, _SPACES, _EVERY_SPACE)
# These begin with # and are no comments: a spreadsheet's errors, and rows such as "#12;3,5".
_NO_COMMENT = re.compile(r'#(?:N/A|[A-Z/0]+[!?]|#{3,}(?:$|[;,\t])|[^\s#].*[;,\t]"?-?\d)')
_WORDS = {
    # A date and its time stay together, except with _EVERY_SPACE.
    _SPACES: re.compile(
        r'"([^"]*)"|(\d+[-/.]\d\d?[-/.]\d+ \d\d?:[^ \t]+(?: [AP]M)?|\[\S+ [+-]\d{4}\]|[^ \t]+)'
    ),
    _WIDE_SPACES: re.compile(r'"([^"]*)"|([^ \t]+(?: [^ \t]+)*)'),
    _EVERY_SPACE: re.compile(r'"([^"]*)"|([^ \t]+)'),
}
_THOUSANDS_OR_COLUMNS = {
    _SPACES: re.compile(r"-?\d{1,3}( \d{3})+(\.\d*)?"),
    ",": re.compile(r"-?\d{1,3}(,\d{3})+\.\d*"),
}
_Reading = tuple[str, Table, list[Row]]  # A separator gives this table, and these first rows.


class Text:
    """The lines of a file, with its comments set aside."""

    def __init__(self, text: str) -> None:
        self._lines, self._comments, self._declared = text.split("\n"), [], None
        if found := DECLARED.fullmatch(self._lines[0]):
            self._lines[0], self._declared = "", found[1].replace("\\t", "\t")
        if "#" in text:
            for i, line in enumerate(self._lines):
                if line.lstrip(" ").startswith("#") and not _NO_COMMENT.match(line.lstrip(" ")):
                    self._comments.append((i + 1, line.lstrip(" ")[1:].lstrip(" ")))
                    self._lines[i] = ""

    def rows(self, separator: str) -> Iterator[Row]:
        """Yield the rows that are not empty. A lone "" is a missing value, and not an empty row."""
        for line, cells in _split(self._lines, separator):
            if "".join(cells).strip() or (cells == [""] and self._lines[line - 1].strip() == '""'):
                yield line, cells

    def layout(self, separator: str | None, column: str | int | None) -> _Reading:
        """Return the separator, the table and the first rows, trying each separator if need be."""
        given = separator or self._declared
        head = "".join(itertools.islice(filter(None, self._lines), SAMPLE))
        options = [given] if given else [s for s in _SEPARATORS if s == _NOTHING or s[0] in head]
        readings, errors = [], []
        for option in options:
            try:
                rows = [_trimmed(row) for row in itertools.islice(self.rows(option), SAMPLE)]
                readings.append(
                    (
                        option,
                        find_table(
                            rows, self._comment_rows(option), column, option in ("\t", *_WORDS)
                        ),
                        rows,
                    )
                )
            except ValueError as error:
                errors.append(error)
        best = max(readings, key=lambda reading: _score(column, *reading), default=None)
        # A separator that ran into an open quote is a better explanation than a poor reading.
        if best is None or (errors and column is not None and not _has(best[1], column)):
            raise errors[0]
        if best[0] == _NOTHING and not given:
            return _one_column_or_several(best, readings, column)
        return best

    def _comment_rows(self, separator: str) -> list[Row]:
        rows = []
        for line, text in self._comments[:SAMPLE]:
            rows += [_trimmed((line, cells)) for _, cells in _split([text], separator)]
        return rows


def _one_column_or_several(
    whole: _Reading, readings: list[_Reading], column: str | int | None
) -> _Reading:
    """Decide whether lines such as "1 509.5" are numbers with thousands, or are two columns."""
    body = [cells[0] for line, cells in whole[2] if line > whole[1].header_line]
    for reading in readings:
        separator, table, rows = reading
        pattern = _THOUSANDS_OR_COLUMNS.get(separator)
        if not (pattern and body and all(map(pattern.fullmatch, body))):
            continue
        if table.width < 2 or any(filled(cells) != table.width for _, cells in rows):
            continue
        if isinstance(column, int) and column > 0:
            return reading
        if not isinstance(column, str):
            raise ValueError(
                f"line {whole[2][-len(body)][0]}: {body[0]!r} is ambiguous, because it may be one "
                f"number or {table.width} columns. Say separator={separator!r} for {table.width} "
                "columns, or separator=';' for one number on each line"
            )
    return whole


def _trimmed(row: Row) -> Row:
    return row[0], [cell.strip() for cell in row[1]]


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == _NOTHING:
        for number, line in enumerate(lines, start=1):
            text = line.strip().rstrip(";,") if line[-1:] in ";," else line.strip()
            whole = len(text) > 1 and text[0] == text[-1] == '"' and text.count('"') == 2
            yield number, [text[1:-1] if whole else text]
    elif separator in _WORDS:
        words = _WORDS[separator].findall
        for number, line in enumerate(lines, start=1):
            yield number, [quoted or bare for quoted, bare in words(line)]
    else:
        yield from records(lines, separator)


def _has(table: Table, column: str | int | None) -> bool:
    try:
        return table.index(column) in table.kinds
    except ValueError:
        return False


def _score(
    column: str | int | None, separator: str, table: Table, rows: list[Row]
) -> tuple[float, ...]:
    """Score a reading of the file: one width throughout, and its digits in cells that parse."""
    body = [cells for line, cells in rows if line > table.header_line]
    digits = [(sum(map(str.isdigit, cell)), kind_of(cell)) for cells in body for cell in cells]
    total = sum(count for count, _ in digits) or 1
    parsed = sum(count for count, kind in digits if kind != "text") / total
    doubtful = separator in (",", *_WORDS)
    ragged = doubtful and any(filled(cells) != table.width for cells in body)
    # Unlike commas and spaces, these never stand inside a number.
    plain = separator in "\t;|" and sum(len(cells) > 1 for cells in body) > len(body) / 2
    # "a,b" over "1,5" is two columns, but "Delay, in s" and "Delay (s,ms)" are one name.
    header = next((cells for line, cells in rows if line == table.header_line), [])
    several = separator == _NOTHING and re.search(
        r"^[^(]*,(?! (?:in|en|per|par) )", "".join(header)
    )
    return (
        plain,
        parsed > 0.9,
        isinstance(column, str) and _has(table, column) and not (ragged and separator in _WORDS),
        round(parsed, 1),
        not ragged,
        not several,
    )
