"""The folder that is exported to, which may also hold files that are not ours.

Each file that we write ends in a seal: a digest of its name and of the rest of its content. So a
copy that somebody renamed or edited is told from our own, and is never removed.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from coursekit import _checks
from coursekit._files import make_folder, write_whole

LECTURES = "lectures"
_MARK = b"Made by coursekit export, which may replace it."
_COMMENTS = {".html": b"\n<!-- %b -->\n", ".js": b"\n// %b\n", ".pdf": b"\n%% %b\n"}


def is_foreign(path: Path) -> bool:
    """Tell whether something exists at this path that no export has made."""
    return os.path.lexists(path) and not (path.is_file() and _MARK in path.read_bytes())


def require_free(folder: Path, names: Iterable[str]) -> None:
    """Refuse to go on if any of these names is taken by somebody else's file."""
    for path in (folder / name for name in names):
        if is_foreign(path):
            raise ValueError(f"{path} was not made by this command: choose another folder")


def update(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, and remove those of earlier exports, which might still hold solutions."""
    require_free(folder, files)
    for name, content in files.items():
        make_folder((folder / name).parent)
        write_whole(folder / name, content + _seal(name, content))
    for path in sorted([*folder.glob("*"), *folder.glob(f"{LECTURES}/*")]):
        name = path.relative_to(folder).as_posix()
        if path.suffix in _COMMENTS and name not in files and path.is_file():
            _remove_if_ours(path, name)


def _seal(name: str, content: bytes) -> bytes:
    digest = hashlib.sha256(os.fsencode(name) + content).hexdigest().encode()
    return _COMMENTS[Path(name).suffix] % (_MARK + b" " + digest)


def _remove_if_ours(path: Path, name: str) -> None:
    whole = path.read_bytes()
    content = whole[: -len(_seal(name, b""))]
    if whole == content + _seal(name, content) and not path.is_symlink():
        path.unlink()
        _checks.warn(f"removed {name}, which an earlier export wrote")
    elif _MARK in whole:
        _checks.warn(f"{name} is left from an earlier export, and may hold solutions: look at it")
