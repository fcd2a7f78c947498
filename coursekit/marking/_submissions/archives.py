"""Reading the files that were submitted, from a folder or an archive. Nothing is unpacked."""

from __future__ import annotations

import hashlib
import io
import itertools
import os
import re
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO

from coursekit._files import explain

MB = 10**6
LARGEST_FILE = 50 * MB
# The greatest unpacked size of an archive that a student submits.
LARGEST_INNER_ARCHIVE = 200 * MB
# The greatest unpacked size of the archive that the lecturer downloads.
LARGEST_ARCHIVE = 5000 * MB
MOST_FILES = 50_000
# A folder with at most this many files may be one student's.
_FEW = 9
_JUNCTION = 0xA0000003  # stat.IO_REPARSE_TAG_MOUNT_POINT, which exists only on Windows

_CLUTTER = re.compile(
    r"(^|/)(\.ipynb_checkpoints|__MACOSX|__pycache__|\.git|\.venv)/"
    r"|(^|/)\.(_|DS)"  # left by macOS
    r"|(^|/)(desktop\.ini|Thumbs\.db)$|(^|/)~\$"  # left by Windows and Office
)
_OUTSIDE = re.compile(r"^/|^[A-Za-z]:|(^|/)\.\.(/|$)")
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class File:
    """A submitted file. It has either the content of a notebook, or a fault."""

    path: str
    content: bytes = b""
    fault: str = ""
    checksum: str = ""  # a digest of the file's content, if the file could be read
    time: float = 0.0  # when it was last changed, in seconds since 1970


NOT_A_NOTEBOOK = "it is not a notebook"


def files_in(source: Path, term: Path) -> Iterator[File]:
    """Yield what is in a folder, an archive or one notebook, in a fixed order."""
    if source.is_dir():
        files = _in_folder(source, term)
        first = list(itertools.islice(files, _FEW + 1))
        # If the folder is one student's, its name may identify them, so it is kept in the paths.
        is_own = len(first) <= _FEW and sum(bool(file.content) for file in first) == 1
        for file in itertools.chain(first, files):
            yield replace(file, path=f"{source.resolve().name}/{file.path}") if is_own else file
    elif not source.is_file():
        raise FileNotFoundError(f"there is no folder or archive {source}")
    elif source.suffix.lower() == ".ipynb":
        label = f"{source.resolve().parent.name}/{source.name}"
        yield from _examine(label, source.stat().st_size, partial(io.FileIO, source))
    else:
        try:
            with zipfile.ZipFile(source) as archive:
                yield from _in_archive(archive, "", LARGEST_ARCHIVE)
        except zipfile.BadZipFile:
            raise ValueError(f"{source} is not a zip archive, or is cut short") from None


def _in_folder(source: Path, term: Path) -> Iterator[File]:
    count, unopened = 0, list[OSError]()
    for folder, inner, names in os.walk(source, onerror=unopened.append):
        links = [name for name in inner if _is_link(Path(folder, name))]
        inner[:] = sorted(
            name for name in inner if name not in links and _may_hold_work(Path(folder, name), term)
        )
        count += len(names)
        _require_few(count, source)
        for path in (Path(folder, name) for name in sorted(names + links)):
            yield from _on_disk(path, path.relative_to(source).as_posix())
    # Report the folders that could not be opened, so that their students do not count as absent.
    for error in unopened:
        if Path(error.filename) == source:
            raise error
        yield _unreadable(Path(error.filename).relative_to(source).as_posix() + "/", error)


def _on_disk(path: Path, label: str) -> Iterator[File]:
    try:
        status = os.lstat(path)
    except OSError as error:
        yield _unreadable(label, error)
        return
    if stat.S_ISREG(status.st_mode):
        yield from _dated(
            _examine(label, status.st_size, partial(io.FileIO, path)), status.st_mtime
        )
    else:  # a link could lead to another student's work
        yield File(label, fault="it is a link or a device, and not a file")


def _is_link(folder: Path) -> bool:
    """Tell whether a folder is a symbolic link, or the similar "junction" of Windows."""
    try:
        status = os.lstat(folder)
    except OSError:
        return False  # os.walk will report it
    return stat.S_ISLNK(status.st_mode) or getattr(status, "st_reparse_tag", 0) == _JUNCTION


def _unreadable(label: str, error: Exception) -> File:
    return File(label, fault=f"it cannot be read ({explain(error)})")


def _may_hold_work(folder: Path, term: Path) -> bool:
    try:
        ours = term.resolve() in (folder.resolve(), folder.parent.resolve())
    except OSError:
        ours = False  # os.walk will report it
    return not (ours or _CLUTTER.search(f"{folder.name}/"))


def _require_few(count: int, source: object) -> None:
    if count > MOST_FILES:
        raise ValueError(f"{source} holds over {MOST_FILES:,} files")


def _in_archive(archive: zipfile.ZipFile, prefix: str, room: int) -> Iterator[File]:
    limit, items = room, [item for item in archive.infolist() if item.filename[-1:] not in "/\\"]
    _require_few(len(items), "the archive")
    for item in sorted(items, key=_name_of):
        name = _name_of(item)
        # A file that is too large is never read, so it does not count.
        room -= item.file_size if item.file_size <= LARGEST_FILE else 0
        if _OUTSIDE.search(name):
            yield File(prefix + name, fault="its path points outside the archive")
        elif item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Other compression methods could unpack to any size.
            yield File(prefix + name, fault="it is packed by an unusual method")
        elif room < 0:
            yield File(prefix + name, fault=f"its archive unpacks to over {limit // MB:,} MB")
        else:
            opener = partial(archive.open, item)
            files = _examine(prefix + name, item.file_size, opener, is_inner=bool(prefix))
            yield from _dated(files, _time_of(item))


def _dated(files: Iterator[File], time: float) -> Iterator[File]:
    return (replace(file, time=time) for file in files)


def _time_of(item: zipfile.ZipInfo) -> float:
    try:
        return datetime(*item.date_time).timestamp()
    except (ValueError, OSError):  # some programs write zeros for the date
        return 0.0


def _name_of(item: zipfile.ZipInfo) -> str:
    name = item.filename.replace("\\", "/")
    try:  # many programs write UTF-8 without saying so
        return name if item.flag_bits & 0x800 else name.encode("cp437").decode()
    except UnicodeError:
        return name


def _examine(
    path: str, size: int, opener: Callable[[], IO[bytes]], is_inner: bool = False
) -> Iterator[File]:
    """Yield a file. If it is a student's own zip archive, yield the files that are inside it."""
    if _CLUTTER.search(path):
        return
    if size > LARGEST_FILE:
        yield File(path, fault=f"it has {size / MB:,.0f} MB, and the limit is {LARGEST_FILE // MB}")
        return
    try:
        with opener() as file:
            content = file.read(size)
        checksum = hashlib.sha256(content).hexdigest()[:24]
        if path.lower().endswith(".zip") and not is_inner:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                yield from _in_archive(archive, f"{path}/", LARGEST_INNER_ARCHIVE)
        elif path.lower().endswith(".ipynb") or _looks_like_a_notebook(content):
            yield File(path, content, checksum=checksum)
        else:
            yield File(path, fault=NOT_A_NOTEBOOK, checksum=checksum)
    except _DAMAGE as error:
        yield _unreadable(path, error)


def _looks_like_a_notebook(content: bytes) -> bool:
    # Removing the zero bytes makes this work for UTF-16 too.
    return b"{" in content[:9] and b'"cells"' in content.replace(b"\0", b"")
