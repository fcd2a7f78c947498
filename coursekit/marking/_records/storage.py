"""Reading and writing the files in a term's folder."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, TypeAlias

from coursekit._files import make_folder, write_whole

Stored: TypeAlias = Any  # whatever a JSON file contains


def read_json(path: Path) -> Stored:
    """Return the content of a JSON record."""
    try:
        return json.loads(path.read_bytes())
    except ValueError:
        raise damaged(path) from None


def damaged(path: Path) -> ValueError:
    """Return the error for a record that cannot be understood."""
    return ValueError(f"{path} is damaged: restore it from a backup")


def write_json(path: Path, value: object) -> None:
    """Store a JSON record."""
    write_file(path, json.dumps(value, indent=1).encode())


def write_file(path: Path, content: bytes) -> None:
    """Write a file, unless it already has this content. Its folder is created if necessary."""
    make_folder(path.parent)
    if not (path.is_file() and path.read_bytes() == content):
        write_whole(path, content)
