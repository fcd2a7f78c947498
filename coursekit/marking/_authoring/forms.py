"""Reading an answer in its expected form. `check_form` and the marker share this code."""

from __future__ import annotations

import itertools
import math
import numbers
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal

import numpy as np

from coursekit._checks import shown
from coursekit._judging.answers import Wrong, as_integer, as_number, as_parts, unwrapped
from coursekit._judging.names import library_names
from coursekit.marking._authoring.questions import Answer

# `plain` replaces Python's `...` with this text, which JSON can carry.
BLANK = "..."
# The greatest number of entries in one list.
_LONGEST = 10**7


def check_form(
    answer: object,
    like: object = 0.0,
    example: Sequence[object] | None = None,
    without: Collection[str] = (),
) -> None:
    """Say whether an answer has a form that can be marked. It says nothing of whether it is right.

    Parameters
    ----------
    answer : a value, or a function
    like : float, int, str, tuple, list or dict
        A value of the form that is due. A tuple stands for so many entries, a list for any number
        like its first, and a dictionary for those keys.
    example : sequence, optional
        If the answer is a function, the arguments to try it on.
    without : collection of str
        Names from libraries that the function may not use.

    Examples
    --------
    >>> check_form(lambda n: [0.5] * n, like=[0], example=[3])
    Not ready. Each value should be an integer; got 0.5.
    >>> check_form({"low": 1.0, "high": ...}, like={"low": 0.0, "high": 0.0})
    Partly answered: what is filled in has the right form.
    """
    try:
        if example is not None and answer is not ...:
            require_function(callable(answer))
            require_without(library_names(answer), without)
            answer = answer(*example)  # type: ignore[operator]
        blanks = [leaf is None for leaf in leaves(conformed(plain(answer), like))]
    except Wrong as wrong:
        print(f"Not ready. {wrong}")
        return
    if all(blanks):
        print("Not answered yet.")
    elif any(blanks):
        print("Partly answered: what is filled in has the right form.")
    else:
        print("The form is right. Whether the answer is right is decided when it is marked.")


def require_function(is_function: object) -> None:
    """Raise `Wrong` if the question asks for a function and the answer is not one."""
    if not is_function:
        raise Wrong("The answer should be a function, defined with def.")


def require_without(used: Collection[str], without: Collection[str]) -> None:
    """Raise `Wrong` if a function uses a library name that the question forbids."""
    for name in without:
        if name in used:
            raise Wrong(f"It uses a library's {name}, and this question asks you to write that.")


def plain(value: object) -> object:
    """Return a value as numbers, text, lists and dictionaries, which can leave the sandbox."""
    if value is None or type(value) in (float, int):
        return value
    if value is ... or isinstance(value, str):
        return BLANK if value is ... else str(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if value.dtype.kind in "iuf" else plain(value.tolist())
    if isinstance(value, numbers.Real | Decimal):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if hasattr(value, "low") and hasattr(value, "high"):  # an interval, ours or SciPy's
        return [plain(value.low), plain(value.high)]
    if isinstance(value, Iterable):
        return [plain(entry) for entry in itertools.islice(value, _LONGEST)]
    return f"<{type(value).__name__}>"


def leaves(answer: Answer) -> list[object]:
    """Return the numbers and strings in a result of `conformed`. Each blank is returned as None."""
    if answer and isinstance(answer, list | tuple | dict):
        entries = answer.values() if isinstance(answer, dict) else answer
        return [leaf for entry in entries for leaf in leaves(entry)]
    is_blank = answer == BLANK or answer is math.nan
    return [None if is_blank else answer]


def conformed(given: object, like: object, what: str = "The answer") -> Answer:
    """Return a plain value in the form of ``like``, or raise `Wrong`. A blank number is NaN."""
    if isinstance(like, dict):
        entries = _by_key(given, list(like), what)
        return {key: conformed(entries[key], like[key], f'"{key}"') for key in like}
    if isinstance(like, tuple):
        pairs = zip(_entries(given, len(like), what), like, strict=True)
        return tuple(conformed(entry, model, "Each value") for entry, model in pairs)
    if isinstance(like, list):
        return conformed_each(_entries(given, None, what), like[0], "Each value")
    if not isinstance(like, str):
        return _number(given, isinstance(like, int), what)
    if not isinstance(given, str):
        raise Wrong(f"{what} should be text, in quotes; got {shown(given)}.")
    return given.strip().casefold()


def conformed_each(entries: list[object], like: object, what: str) -> list[Answer]:
    """Apply `conformed` to each entry. A list of ordinary numbers takes a faster path."""
    is_floats = isinstance(like, float) and set(map(type, entries)) == {float}
    if is_floats and np.isfinite(np.array(entries)).all():
        return entries
    if type(like) is int and all(type(x) is int and x.bit_length() < 999 for x in entries):
        return entries
    return [conformed(entry, like, what) for entry in entries]


def _number(given: object, is_integer: bool, what: str) -> float:
    if unwrapped(given) == BLANK:
        return math.nan
    return as_integer(given, what) if is_integer else as_number(given, what)


def _entries(given: object, count: int | None, what: str) -> list[object]:
    if given == BLANK:
        return [BLANK] * (count or 1)
    return as_parts(given, count, what, _LONGEST)


def _by_key(given: object, keys: list[str], what: str) -> dict[str, object]:
    if given == BLANK:
        return dict.fromkeys(keys, BLANK)
    # A list may stop early. An older handout may have asked for only the first keys.
    if isinstance(given, list) and min(2, len(keys)) <= len(given) <= len(keys):
        return dict(itertools.zip_longest(keys, given, fillvalue=BLANK))
    found = {_bare(key): entry for key, entry in given.items()} if isinstance(given, dict) else {}
    if not found or not set(found) <= set(map(_bare, keys)):
        raise Wrong(f"{what} should be a dictionary with the keys {keys}; got {shown(given)}.")
    return {key: found.get(_bare(key), BLANK) for key in keys}


def _bare(key: str) -> str:
    return re.sub(r"[\s_-]", "", key.casefold())
