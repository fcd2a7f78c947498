"""The rules that Windows has for files, and other systems do not.

Windows reports a broken rule in words that hide the cause: a path that is too long is "not found".
Some mistakes are not reported at all: text that is written to a file called NUL is thrown away.
The rules are those of Microsoft's pages "Naming Files, Paths, and Namespaces" and "Maximum Path
Length Limitation".
"""

from __future__ import annotations

import ctypes
import os
import re
import sys
from pathlib import PureWindowsPath

IS_WINDOWS = sys.platform == "win32"
# Wine runs Windows programs on Linux. The project's own tests of Windows use it.
IS_WINE = IS_WINDOWS and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")

LONGEST_PATH = 259  # characters, unless an administrator has switched long paths on
LONGEST_FOLDER_PATH = 247  # a new folder must leave room for a short file name

_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.I)
_FORBIDDEN_CHARACTER = re.compile(r'[<>:"|?*\x00-\x1f]')

# Windows' own error numbers, which Python keeps in OSError.winerror.
_ACCESS_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION = 5, 32, 33
_NAME_TOO_LONG = 206


def require_allowed_names(path: str | os.PathLike[str]) -> None:
    """On Windows, refuse a path that includes a name which a file or folder cannot have."""
    if not IS_WINDOWS:
        return
    parsed = PureWindowsPath(path)
    names = parsed.parts[1:] if parsed.anchor else parsed.parts
    for name in names:
        if fault := name_fault(name):
            raise OSError(f"Windows does not allow the name {name!r}: {fault}. Choose another")


def name_fault(name: str) -> str | None:
    """Return the reason why Windows does not allow this name for a file or folder, if any.

    Examples
    --------
    >>> name_fault("aux.csv")
    'it is reserved for a device'
    >>> name_fault("auxiliary.csv") is None
    True
    """
    if _DEVICE.fullmatch(name):
        return "it is reserved for a device"
    if character := _FORBIDDEN_CHARACTER.search(name):
        return f"it contains the character {character[0]!r}"
    if name.endswith((" ", ".")) and name not in (".", ".."):
        return "it ends in a space or a full stop"
    return None


def may_be_in_use(error: OSError) -> bool:
    """Tell whether this is an error that Windows gives while another program has a file open."""
    return getattr(error, "winerror", None) in (_ACCESS_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION)


def likely_cause(error: OSError) -> str | None:
    """Return what probably caused an error on Windows and what to do, if a rule explains it."""
    if not IS_WINDOWS or not isinstance(error.filename, str | os.PathLike):
        return None
    length = len(os.path.abspath(error.filename))
    is_too_long = length > LONGEST_PATH or getattr(error, "winerror", None) == _NAME_TOO_LONG
    if isinstance(error, FileNotFoundError) and is_too_long:
        return (
            f"the path has {length} characters, and Windows allows {LONGEST_PATH} for a file and "
            f"{LONGEST_FOLDER_PATH} for a folder. Move the folder nearer to the top of the drive"
        )
    if isinstance(error, PermissionError) and os.path.isfile(error.filename):
        return (
            "it is open in another program, such as Excel, or it is read-only. Close it, and "
            "run the command again"
        )
    return None
