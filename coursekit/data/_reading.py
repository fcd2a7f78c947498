"""Columns of numbers from a file, as a spreadsheet or a person may have saved it."""

from __future__ import annotations

from collections.abc import Sequence

from coursekit import _checks
from coursekit._files import PathOrBytes
from coursekit._types import Floats
from coursekit.data._columns.options import (
    ColumnOrPair,
    DurationFormats,
    Options,
    Placeholders,
    TimeFormats,
    checked_key,
    checked_keys,
)
from coursekit.data._columns.selection import Selection, in_order, open_for
from coursekit.data._tables.source import open_source


def column_names(
    path: PathOrBytes,
    *,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[str]:
    r"""Return the name of each column of a file; "" for one that has none. See `read_column`.

    Examples
    --------
    >>> column_names("Essai du 3 mai\nDurée;Taille\n1,5;20\n".encode("cp1252"))
    ['Durée', 'Taille']
    """
    return open_source(path, None, separator, encoding, sheet).table.labels


def read_column(
    path: PathOrBytes,
    column: str | int | None = None,
    *,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    durations: bool | str | None = None,
    times: str | None = None,
    missing: str = "error",
    placeholder: Placeholders = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Floats:
    r"""Read one column of a CSV, TSV, plain text or xlsx file. Dates become seconds from the first.

    The encoding, the separator, the header and the decimal mark are worked out from the file. Where
    it is ambiguous, the error names the argument that settles it. Lengths of time, such as 4.5 min,
    become seconds. To subtract one column of times from another, use `read_columns`.

    Parameters
    ----------
    path : str, Path or bytes
        The file or its content, of at most 200 MB; a workbook's limit is on its unpacked size.
    column : str or int, optional
        Its name, in any letter case, or its position from 0. It may be left out if only one column
        holds values.
    decimal : {".", ","}, optional
        The decimal mark, for a column such as 1,234 that does not show it.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    durations : {True, False, "m:s", "h:m"}, optional
        True reads 00:01:30 as 90 seconds, and not as a time of day. The last two do the same, and
        also say what 3:45 means.
    times : {"12h", "24h", "hhmm", "hhmmss", "yyyymmdd", "days"}, optional
        How times are written. "12h" is a clock with no AM or PM, "hhmmss" reads 095958 and
        09.59.58, and "days" are a spreadsheet's numbers for dates, such as 45355.375.
    missing : {"error", "nan", "drop"}
        What to do with a cell that is empty, or says NA or the like. Empty rows are always skipped.
    placeholder : str or float, or a list of them, optional
        What else stands for a missing value, such as "0:00:00" or -999.
    separator, encoding, sheet : str, optional
        To overrule what is worked out. A space stands for any run of spaces. The sheet is by
        default the first that is visible and not empty.

    See Also
    --------
    read_columns : Several columns, with one origin for all their times.

    Examples
    --------
    >>> read_column(b"Heure;Montant\n23:59:30;1 234,5\n00:00:15;8\n", "montant")
    array([1234.5,    8. ])
    >>> read_column(b"Heure;Montant\n23:59:30;1 234,5\n00:00:15;8\n", "heure")
    array([ 0., 45.])
    """
    options = Options(
        decimal, dayfirst, durations, times, missing, placeholder, separator, encoding, sheet
    )
    wanted = [(None if column is None else _one_column(column),)]
    found = Selection(open_for(path, wanted, options), wanted, options)
    found.warn_of_doubts()
    found.warn_of_others(earlier=True)
    return found.values(from_first=True)[found.kept, 0]


def read_columns(
    path: PathOrBytes,
    columns: Sequence[ColumnOrPair],
    *,
    sort: bool = False,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    durations: DurationFormats = None,
    times: TimeFormats = None,
    missing: str = "error",
    placeholder: Placeholders = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[Floats]:
    r"""Read several columns of a file. All their dates and times become seconds from the earliest.

    Rows stay together when some are dropped or sorted. A time of day that is far behind the one
    before it on its row, as 00:05 is behind 23:58, is on the next day.

    Parameters
    ----------
    path : str, Path or bytes
    columns : list
        Names or positions. A pair such as ("date", "time") is joined into one instant.
    sort : bool
        Put the rows in the order of the first of these columns.
    durations, times : optional
        As for `read_column`, or a dictionary by column, such as ``durations={"service": "m:s"}``.
    decimal, dayfirst, missing, placeholder, separator, encoding, sheet : optional
        As for `read_column`. "drop" leaves out a row in which any of these columns is missing.

    See Also
    --------
    read_log : A queue's log, with its sessions, and without the rows that cannot be right.

    Examples
    --------
    >>> start, end = read_columns(b"start,end\n23:50,23:55\n23:58,00:04\n", ["start", "end"])
    >>> start, end - start
    (array([  0., 480.]), array([300., 360.]))
    >>> read_columns(b"date,time\n2024-03-04,07:00\n2024-03-05,07:00\n", [("date", "time")])
    [array([    0., 86400.])]
    """
    if not _checks.is_sequence(columns) or not len(columns):
        raise TypeError(
            f"columns must be a list, such as ['start', 'end']; got {_checks.shown(columns)}"
        )
    _checks.one_of("sort", sort, (True, False))
    options = Options(
        decimal, dayfirst, durations, times, missing, placeholder, separator, encoding, sheet
    )
    wanted = [checked_keys(column) for column in columns]
    found = Selection(open_for(path, wanted, options), wanted, options)
    found.warn_of_doubts()
    found.warn_of_others(earlier=False)
    table = found.values()[found.kept]
    return list((table[in_order(table[:, 0])] if sort else table).T.copy())


def _one_column(column: object) -> str | int:
    if _checks.is_sequence(column):
        raise TypeError(
            f"column must be one name or position; got {_checks.shown(column)}. For several "
            'columns, or for a pair such as ("date", "time"), use read_columns'
        )
    return checked_key(column)
