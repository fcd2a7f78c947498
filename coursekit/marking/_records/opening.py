"""Opening a term's folder in order to change it. Only one command at a time may do that."""

from __future__ import annotations

import errno
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from coursekit import _checks
from coursekit._files import make_folder
from coursekit.marking._records.term import FORMAT, Term
from coursekit.marking._records.upgrade import upgrade


@contextmanager
def open_term(
    folder: Path, *, create: bool = False, check: Callable[[Term], object] | None = None
) -> Iterator[Term]:
    """Lock a term's folder, bring it up to the current format, and yield the term.

    Parameters
    ----------
    create : bool
        Whether to start a new term, if the folder has none.
    check : callable, optional
        It is called before an upgrade, so that a command with bad input changes nothing.
    """
    if create:
        make_folder(folder)
    else:
        # This raises an error for a folder that is not a term's, before we create a lock file
        # there.
        Term(folder)
    with (folder / ".lock").open("ab") as file:
        _lock(file, folder)
        term = Term.create(folder) if create else Term(folder)
        if term.format < FORMAT:
            if check:
                # The command issues the same warnings after the upgrade.
                with _checks.collected_warnings():
                    check(term)
            upgrade(term)
        yield Term(folder)


def _lock(file: BinaryIO, folder: Path) -> None:
    """Lock an open file. The system unlocks it when it is closed, even if the command is killed."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES, errno.EDEADLK):
            raise OSError(
                f"another coursekit command is working in {folder}. Nothing was changed: try "
                "again when that command has finished"
            ) from None
        _checks.warn(f"this disk cannot lock {folder}, so take care to run one command at a time")
