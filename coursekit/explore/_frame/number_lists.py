"""Lists of numbers as people type them, where a comma may or may not be a decimal point."""

from __future__ import annotations

import math
import re

from coursekit import _checks

_COMMA_BETWEEN_DIGITS = re.compile(r"\d,\d")
_THOUSANDS = re.compile(r"(?<![\d,.])[1-9]\d{0,2}(,\d{3})+(?![\d,])")  # as in 1,500
_ZEROS_AFTER_COMMA = re.compile(r"\d,0\d")  # as in 0,05 and 1,000
_ZEROS_AFTER_SPACE = re.compile(r"\d\s0\d\d")  # as in 1 000


def read_numbers(name: str, text: str, most: int) -> tuple[float, ...]:
    """Return the numbers in ``text``. A ValueError asks what was meant, if that is in doubt.

    Parameters
    ----------
    name : str
        What to call the list in a message.
    text : str
    most : int
        The longest list that is accepted.

    Examples
    --------
    >>> read_numbers("weights", "1,2,3", 12), read_numbers("weights", "0,5 1/4", 12)
    ((1.0, 2.0, 3.0), (0.5, 0.25))
    """
    tidy = re.sub(r"\s*/\s*", "/", text.strip("[](),; \t").replace("−", "-"))
    if _ZEROS_AFTER_SPACE.search(tidy):
        raise ValueError(
            f"a space separates two numbers in the box “{name}”, so type 1 000 as 1000. "
            f"The box has {_checks.shown(text)}"
        )
    if _commas_are_decimal_points(name, tidy):
        tidy = tidy.replace(",", ".")
    words = re.findall(r"[^,;\s]+", tidy)
    if not 1 <= len(words) <= most:
        raise ValueError(f"{name} takes 1 to {most} numbers, got {len(words)}")
    try:
        return tuple(map(_number, words))
    except (ValueError, ZeroDivisionError):
        raise ValueError(
            f"{name} must be numbers such as 0.1 0.4 0.5, got {_checks.shown(text)}"
        ) from None


def _commas_are_decimal_points(name: str, text: str) -> bool:
    """Decide what the commas mean: they are all decimal points, or else they all separate."""
    if not _COMMA_BETWEEN_DIGITS.search(text):
        return False
    has_other_separators = re.search(r"[;\s]", text) is not None
    if has_other_separators and "." not in text:
        # In "1,2, 3" the second comma separates, but the first could do either.
        in_doubt = re.search(r",\D|\D,|,\d+,", text) or _THOUSANDS.search(text)
        if not in_doubt:
            return True
    elif not _ZEROS_AFTER_COMMA.search(text) and not (
        has_other_separators and _THOUSANDS.search(text)
    ):
        return False
    raise ValueError(
        f"the commas in the box “{name}” could be read in more than one way: "
        f"{_checks.shown(text)}. Put spaces between the numbers, and use a point for decimals"
    )


def _number(word: str) -> float:
    top, bar, bottom = word.partition("/")
    number = float(top) / float(bottom if bar else 1)
    if not math.isfinite(number):
        raise ValueError(word)
    return number
