"""Numbers that carry their unit. Lengths of time become seconds; other units are dropped."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from coursekit._types import Floats
from coursekit.data._cells.numbers import BadCell

_NAMES = {
    604_800: "week weeks semaine semaines",
    86_400: "d day days j jour jours",
    3600: "h hr hrs hour hours heure heures",
    60: "m mn min mins minute minutes",
    1: "s sec secs second seconds seconde secondes",
    1e-3: "ms",
    1e-6: "us µs μs",
    1e-9: "ns",
}
_SECONDS = {name: seconds for seconds, names in _NAMES.items() for name in names.split()}
_NUMBER = r"[-+]?\d[\d.,'\u00a0\u202f]*(?<![\u00a0\u202f])(?: \d{3}[\d.,]*)?"
_TERM = re.compile(rf"({_NUMBER})\s?({'|'.join(_SECONDS)})(?![a-z])\.?,?\s?", re.IGNORECASE)
# What may follow the terms: the clock of "2 days 00:01:30", or the 30 of "1h30".
_REST = re.compile(r"\+?(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)|([0-5]\d)|")
_OTHER = re.compile(
    rf"(?P<before>[$€£]?)\s?(?P<number>{_NUMBER})\s?"
    r"(?P<after>[$€£%]|[kmc]?m|[km]?g|m?l|[kmg]i?[bo]|b|bytes|octets|°[cf]?|)",
    re.IGNORECASE,
)
_LONGEST = 60  # This is a number of characters.


def _terms(text: str) -> list[tuple[str, float]] | None:
    """Return the numbers of a length of time, each with its unit in seconds."""
    # In ISO 8601, a duration begins with PT, as in PT2M23S.
    terms, at = [], 2 * text.startswith("PT")
    while len(text) <= _LONGEST and (term := _TERM.match(text, at)):
        terms.append((term[1], _SECONDS[term[2].lower()]))
        at = term.end()
    if not (rest := _REST.fullmatch(text, at)):
        return None
    if rest[4] and terms and terms[-1][1] in (3600, 60):
        return [*terms, (rest[4], terms[-1][1] / 60)]
    if rest[1]:
        return [*terms, (rest[1], 3600), (rest[2], 60), (rest[3], 1)]
    return terms if terms and not rest[4] else None


def _other_unit(text: str) -> re.Match[str] | None:
    found = _OTHER.fullmatch(text) if len(text) <= _LONGEST else None
    return found if found and (found["before"] or found["after"]) else None


def has_unit(text: str) -> bool:
    """Tell whether the text is a number with a unit that is known here."""
    return bool(_terms(text) or _other_unit(text))


def are_lengths_of_time(cells: Sequence[str]) -> bool:
    """Tell whether such cells hold lengths of time, which are read as seconds."""
    # An m alone may be metres. Beside any other unit of time it is minutes.
    return any(_terms(text) and not _other_unit(text) for text in cells)


def without_units(cells: Sequence[str], read: Callable[[Sequence[str]], Floats]) -> Floats:
    """Return the values of such cells. ``read`` turns the text of numbers into floats."""
    if are_lengths_of_time(cells):
        return _lengths(cells, read)
    found = [_other_unit(text) for text in cells]
    units = [match and (match["before"], match["after"]) for match in found]
    for i, unit in enumerate(units):
        if not unit or unit != units[0]:
            raise BadCell(i, "is not a number with the same unit as the others")
    return read([match["number"] for match in found if match])


def _lengths(cells: Sequence[str], read: Callable[[Sequence[str]], Floats]) -> Floats:
    every = []
    for i, text in enumerate(cells):
        if not (terms := _terms(text)):
            raise BadCell(i, "is not a length of time with its unit, like the others")
        every += [(i, *term) for term in terms]
    owners, numbers, units = zip(*every, strict=True)
    try:
        return np.bincount(owners, read(numbers) * units).astype(float)
    except BadCell as error:
        raise BadCell(owners[error.args[0]], error.args[1]) from None
