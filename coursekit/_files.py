"""Reading a file of bounded size, and writing one so that an interruption cannot leave half."""

from __future__ import annotations

import errno
import os
import shutil
import stat
import tempfile
from pathlib import Path
from typing import TypeAlias

from coursekit import _checks

PathOrBytes: TypeAlias = str | os.PathLike[str] | bytes

MOST_BYTES = 200 * 10**6  # of a file, and of a workbook once it is unpacked


def require_new(path: Path) -> None:
    """Refuse a name that is in use, or a folder that cannot be written. Leave nothing behind."""
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
    try:
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:  # it names the temporary file, which the user has never heard of
        raise OSError(error.errno, error.strerror, str(path)) from None


def write_whole(path: Path, content: bytes, *, replace: bool = True) -> None:
    """Write beside the file, and then rename."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".coursekit-") as folder:
        draft = Path(folder, "draft")
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if not replace:
            require_new(path)
        elif path.exists():
            shutil.copymode(path, draft)
        os.replace(draft, path)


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
