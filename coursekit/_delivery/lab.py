"""Opening JupyterLab in a folder, with this environment's kernel.

The folder jupyter_settings removes the causes of four warnings that JupyterLab would print, and
that a student could do nothing about. start.py uses the same folder.

- The kernel's connection is encrypted, if the kernel supports that.
- JupyterLab does not check whether it needs rebuilding, for which it wants Node.js.
- The server does not ping the browser, which is on the same machine.
- Voilà's extension is not loaded. `coursekit present` runs Voilà as a server of its own.
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
from pathlib import Path

_SETTINGS = Path(__file__).with_name("jupyter_settings")
_FILE_MANAGER = "coursekit._delivery.contents.UpgradingFileManager"


def _environment() -> dict[str, str]:
    """Return the variables that make Jupyter prefer this Python, and read our settings."""
    import zmq  # it may be missing, and `coursekit doctor` must be able to say so

    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    variables = os.environ | {"PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}
    if zmq.has("curve"):  # the settings turn this encryption on, so they fail without it
        folders = [os.environ.get("JUPYTER_CONFIG_PATH"), str(_SETTINGS)]
        variables["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    return variables


def open_lab(folder: Path, port: int | None, browser: bool) -> int:
    """Hand over to JupyterLab. It listens on this machine only, and keeps its token."""
    command = [sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1"]
    command.append("--LabApp.default_url=/lab/tree/00_start_here.ipynb")
    command.append(f"--ServerApp.contents_manager_class={_FILE_MANAGER}")
    if port is not None:
        command.append(f"--port={port}")
    if not browser:
        command.append("--no-browser")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    os.chdir(folder)
    sys.stdout.flush()
    if os.name != "nt":
        os.execve(sys.executable, command, _environment())  # Ctrl-C then goes straight to it
    process = subprocess.Popen(command, env=_environment())
    while True:
        with contextlib.suppress(KeyboardInterrupt):  # the child gets it too, and decides
            return process.wait()
