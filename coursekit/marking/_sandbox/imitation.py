"""During a rehearsal, hide the student's packages and files that the marker will not have."""

from __future__ import annotations

import builtins
import errno
import os
import socket
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType

from coursekit.marking._sandbox.limits import PACKAGES

# Every installation of the course has these too, although the handouts do not list them.
_ALSO_INSTALLED = "IPython PIL dateutil ipywidgets joblib mpl_toolkits mpmath psutil pylab tqdm"


def hide_other_packages(namespace: Mapping[str, object]) -> None:
    """Make the notebook's own imports fail, unless the marker is sure to have the package."""
    available = {*PACKAGES, *_ALSO_INSTALLED.split(), *sys.stdlib_module_names}
    real_import = builtins.__import__

    def guarded_import(
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        package = name.partition(".")[0]
        # A compiled library's own imports also arrive with the notebook's globals. We can recognise
        # them, because their fromlist is a list.
        is_from_notebook = globals is namespace and not isinstance(fromlist, list)
        is_own_file = os.path.exists(f"{package}.py") or os.path.isdir(package)
        if is_from_notebook and package not in available and not is_own_file:
            raise ModuleNotFoundError(f"No module named {package!r}", name=package)
        return real_import(name, globals, locals, fromlist, level)

    builtins.__import__ = guarded_import


def hide_files_and_network(source: str) -> None:
    """Block the network, and any file that the notebook names outside its working folder."""
    folders = [Path.cwd(), Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parents[2]]
    allowed = [folder.resolve() for folder in folders]
    temporary = Path(tempfile.gettempdir()).resolve()

    def audit(event: str, arguments: tuple[object, ...]) -> None:
        if event == "socket.getaddrinfo":
            raise socket.gaierror("the marker has no network")
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            path = Path(os.path.realpath(arguments[0]))
            # Libraries open files too, such as fonts. We block only the files that the notebook
            # names.
            is_named = bool(path.suffix) and path.name in source
            if is_named and path.parent != temporary and not any(map(path.is_relative_to, allowed)):
                raise FileNotFoundError(errno.ENOENT, "The marker has no such file", str(path))

    sys.addaudithook(audit)
