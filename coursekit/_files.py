"""Writing a file so that an interruption cannot leave half of it."""

import errno
import os
import shutil
import tempfile
from pathlib import Path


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
