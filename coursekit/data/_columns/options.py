"""Which columns are asked for, and with which options."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from coursekit import _checks
from coursekit.data._tables.header import Table

Value = TypeVar("Value")
ColumnKey: TypeAlias = str | int  # the name of a column, or its position
# A pair is a column of dates and a column of times.
ColumnOrPair: TypeAlias = ColumnKey | tuple[ColumnKey, ColumnKey]
DurationFormats: TypeAlias = bool | str | Mapping[ColumnKey, bool | str] | None
TimeFormats: TypeAlias = str | Mapping[ColumnKey, str] | None
Placeholders: TypeAlias = str | float | Sequence[str | float] | None

TIME_FORMATS = ("12h", "24h", "hhmm", "hhmmss", "yyyymmdd", "days")


def checked_key(column: object) -> ColumnKey:
    """Return the name of a column, or its position."""
    if isinstance(column, str):
        return column
    return _checks.integer("column, unless it is a name,", column, low=0)


def checked_keys(column: object) -> tuple[ColumnKey, ...]:
    """Return the keys of a column, or of a pair."""
    if not _checks.is_sequence(column):
        return (checked_key(column),)
    if len(column) != 2:
        raise ValueError(f"a pair of columns is (date, time), got {_checks.shown(column)}")
    return tuple(map(checked_key, column))


@dataclass(frozen=True)
class Options:
    """The options of `read_column`, checked."""

    decimal: str | None = None
    dayfirst: bool | None = None
    durations: DurationFormats = None
    times: TimeFormats = None
    missing: str = "error"
    placeholder: Placeholders = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        _checks.one_of("missing", self.missing, ("error", "nan", "drop"))
        choices: dict[str, tuple[object, ...]] = {
            "decimal": (".", ","),
            "dayfirst": (True, False),
            "durations": (True, False, "m:s", "h:m"),
            "times": TIME_FORMATS,
        }
        for name, allowed in choices.items():
            given = getattr(self, name)
            by_column = isinstance(given, Mapping) and name in ("durations", "times")
            for value in given.values() if by_column else [given]:
                if value is not None:
                    _checks.one_of(name, value, allowed)

    @property
    def placeholders(self) -> list[str]:
        """The texts that stand for no value."""
        given = [] if self.placeholder is None else self.placeholder
        return [
            text.strip() if isinstance(text, str) else f"{_checks.real('placeholder', text):.15g}"
            for text in (given if _checks.is_sequence(given) else [given])
        ]

    @property
    def placeholder_numbers(self) -> list[float]:
        """Those of them that are numbers."""
        texts = (text.replace(",", ".") for text in self.placeholders)
        return [float(text) for text in texts if re.fullmatch(r"-?\d+(\.\d*)?", text)]


def by_position(
    option: Value | Mapping[ColumnKey, Value], table: Table, positions: Sequence[int]
) -> dict[int, Value | None]:
    """Return an option's value for each column, whether it was given for all or by column."""
    if not isinstance(option, Mapping):
        return dict.fromkeys(positions, option)
    given = {table.index(checked_key(key)): value for key, value in option.items()}
    return {position: given.get(position) for position in positions}
