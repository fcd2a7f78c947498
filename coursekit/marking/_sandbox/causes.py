"""Recognising the errors that the marker's computer may cause, even in correct code."""

from __future__ import annotations

import errno
import socket
import urllib.error
from types import ModuleType


def outside_cause(error: BaseException) -> str:
    """Return a description of the outside cause that this error may have, or "" if it has none.

    Examples
    --------
    >>> outside_cause(ModuleNotFoundError("No module named 'numba'", name="numba"))
    'the package numba is not available'
    >>> outside_cause(ZeroDivisionError())
    ''
    """
    if isinstance(error, ModuleNotFoundError) and error.name:
        return f"the package {error.name} is not available"
    if isinstance(error, ImportError):
        return "a package is missing or has another version"
    if isinstance(error, AttributeError) and isinstance(error.obj, ModuleType):
        return f"the package {error.obj.__name__} may have another version"
    if isinstance(error, EOFError):
        return "nobody can type an input"
    if isinstance(error, RuntimeError) and "thread" in str(error):
        return "the number of threads is limited"
    return _system_cause(error) if isinstance(error, OSError) else ""


def _system_cause(error: OSError) -> str:
    is_network = isinstance(error, ConnectionError | socket.gaierror | urllib.error.URLError)
    if is_network or error.errno == errno.ENETUNREACH:
        return "there is no network"
    if isinstance(error, FileNotFoundError):
        return "files other than the notebook are not available"
    if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
        return "the disk is read-only outside the notebook's own folder"
    return "files and processes are limited"
