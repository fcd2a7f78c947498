"""Reading a file of bounded size, and writing one so that an interruption cannot leave half."""

from __future__ import annotations

import contextlib
import errno
import os
import secrets
import shutil
import stat
import tempfile
import time
from pathlib import Path
from typing import TypeAlias

from coursekit import _checks, _windows

PathOrBytes: TypeAlias = str | os.PathLike[str] | bytes

MOST_BYTES = 200 * 10**6  # of a file, and of a workbook once it is unpacked
_RETRY_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # seconds


def require_new(path: Path) -> None:
    """Refuse a name that is in use, or a folder that cannot be written. Leave nothing behind."""
    _windows.require_allowed_names(path)
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
    try:
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        error.filename = str(path)  # not the temporary file, which the user has never heard of
        raise


def make_folder(folder: Path) -> None:
    """Make a folder, and any folders above it that are missing."""
    _windows.require_allowed_names(folder)
    folder.mkdir(parents=True, exist_ok=True)


def write_whole(path: Path, content: bytes, *, replace: bool = True) -> None:
    """Write a draft beside the file, and then rename the draft.

    If anything fails, the file is left as it was. With ``replace=False`` it must not exist yet.
    """
    _windows.require_allowed_names(path)
    # On Windows, a file that is created in a temporary folder can be read only by its owner, so
    # the draft goes beside the file. Its name is short, because Windows limits a path's length.
    draft = path.with_name(f".tmp{secrets.token_hex(3)}")
    try:
        with draft.open("xb") as file:
            # On Windows this would copy only the read-only flag, which prevents deleting the draft.
            if path.exists() and not _windows.IS_WINDOWS:
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if not replace:
            require_new(path)
        rename(draft, path)
    except OSError as error:
        # The user has never heard of the draft, so name the file that they asked for.
        winerror = getattr(error, "winerror", None)
        raise OSError(error.errno, error.strerror or str(error), str(path), winerror) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def rename(source: Path, target: Path) -> None:
    """Rename a file, in place of any file that has the new name.

    Windows refuses while another program has either file open. A virus scanner opens each new
    file for a moment, so this tries again for a second or two.
    """
    for pause in _RETRY_PAUSES:
        try:
            return os.replace(source, target)
        except OSError as error:
            if not _windows.may_be_in_use(error):
                raise
        time.sleep(pause)
    return os.replace(source, target)


def explain(error: Exception) -> str:
    """Return an error's message, or a clearer one if a rule of Windows caused the error."""
    if isinstance(error, OSError) and (cause := _windows.likely_cause(error)):
        return f"{error.filename} cannot be used: {cause}"
    return str(error)


def load(path: PathOrBytes) -> bytes:
    """Return the content of a file, or the bytes that are given in its place."""
    if isinstance(path, bytes | memoryview):
        require_small("the file", len(path))
        return bytes(path)
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, or its bytes; got {_checks.shown(path)}")
    name = os.path.expanduser(path)
    status = os.stat(name)
    if not stat.S_ISREG(status.st_mode):  # a device or a pipe might never end
        raise ValueError(f"path must be an ordinary file, and {name} is not")
    require_small(name, status.st_size)
    with open(name, "rb") as file:
        return file.read()


def require_small(name: str, size: int) -> None:
    """Refuse more than `MOST_BYTES`."""
    if size > MOST_BYTES:
        raise ValueError(
            f"{name} has {size / 1e6:,.0f} MB, over the limit of {MOST_BYTES // 10**6} MB: keep "
            "only the columns that you need, or a part of the rows"
        )
