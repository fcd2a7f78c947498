"""Putting the notebooks in a student's folder, without ever touching one that they have changed."""

from __future__ import annotations

import hashlib
import itertools
import json
import os
from collections.abc import Iterator
from pathlib import Path

import coursekit
from coursekit._files import make_folder, write_whole

# Lists each version of each notebook that was put in the folder, by its SHA-256. A file that is
# none of those versions is the student's work.
RECORD, _FORMAT = ".coursekit.json", 1


def course_folder() -> Path:
    """Return where the course's own notebooks are: in the wheel, or else in the checkout."""
    package = Path(coursekit.__file__).parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if any(folder.glob("*.ipynb")):
            return folder
    raise FileNotFoundError("this installation has no notebooks: install the course again")


def find_lecture(name: str) -> Path:
    """Return the course's lecture with this number, or else the notebook with this name."""
    if not name.isdecimal():
        return Path(os.path.expanduser(name))
    lectures = sorted((course_folder() / "lectures").glob("[0-9][0-9]_*.ipynb"))
    for path in lectures:
        if int(path.name[:2]) == int(name):
            return path
    raise ValueError(
        f"there is no lecture {name}: they go from 1 to {len(lectures)}. For a chapter, give the "
        "path of its notebook"
    )


def copy_course(source: Path, folder: Path) -> Iterator[str]:
    """Bring the folder up to date, and yield a line for each file that is written."""
    make_folder(folder)
    record = _read_record(folder)
    for notebook in sorted(source.glob("*.ipynb")):
        content, given = notebook.read_bytes(), record.setdefault(notebook.name, [])
        if report := _deliver(content, folder / notebook.name, given):
            yield report
        if _digest(content) not in given:
            given.append(_digest(content))
            write_whole(folder / RECORD, json.dumps({"format": _FORMAT, "given": record}).encode())


def _deliver(content: bytes, target: Path, given: list[str]) -> str | None:
    beside = (target.with_suffix(f".new{n if n > 1 else ''}.ipynb") for n in itertools.count(1))
    for path in itertools.chain([target], beside):
        exists, found = os.path.lexists(path), _digest_of(path)
        if found == _digest(content):
            return None
        if not exists or found in given:
            write_whole(path, content)
            break
        if _digest(content) in given:  # it is the student's, and there is nothing new to offer
            return None
    if path != target:
        return f"kept your {target.name}; the newer version is beside it, as {path.name}"
    return f"{'updated' if exists else 'added'} {path.name}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_of(path: Path) -> str | None:
    """Return the digest of an ordinary file. A link is the student's, whatever it leads to."""
    return _digest(path.read_bytes()) if path.is_file() and not path.is_symlink() else None


def _read_record(folder: Path) -> dict[str, list[str]]:
    """Return the record. Without one, every file that differs from ours counts as changed."""
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        newer = stored["format"] > _FORMAT
        record = {} if newer else {name: list(old) for name, old in stored["given"].items()}
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        return {}
    if newer:
        raise ValueError(f"{folder} was set up by a newer version of the course: upgrade this one")
    return record
