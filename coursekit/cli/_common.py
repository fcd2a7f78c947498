"""What several commands use."""

from __future__ import annotations

import argparse
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from coursekit import CourseWarning

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def user_path(text: str) -> Path:
    """Return a path, in which ~ is the home folder even if the shell has left it."""
    return Path(os.path.expanduser(text))


def printable(text: str) -> str:
    """Replace control characters. A file's name could contain codes that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", text)


def _print_note(message: Warning | str, *_: object, **__: object) -> None:
    for line in f"Note: {message}".split("\n"):
        print(printable(line), file=sys.stderr)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print each warning as one line, without the place in our code that it comes from."""
    with warnings.catch_warnings(action="always", category=CourseWarning):
        warnings.showwarning = _print_note
        yield


def chapter_numbers(text: str) -> list[int]:
    """Return the numbers in a list of chapters and ranges of chapters.

    Examples
    --------
    >>> chapter_numbers("00-02, 7")
    [0, 1, 2, 7]
    """
    numbers: set[int] = set()
    for item in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,2})\s*(?:[-–]\s*([0-9]{1,2})\s*)?", item)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise argparse.ArgumentTypeError(
                f"{item!r} is not a chapter or a range of chapters. Write a list like 00-02,05,07"
            )
        numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return sorted(numbers)
