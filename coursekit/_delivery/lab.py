"""Opening JupyterLab in a folder, with this environment's kernel."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
from pathlib import Path


def _environment() -> dict[str, str]:
    """Return the variables that make Jupyter prefer this Python to any other."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    return os.environ | {"PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}


def open_lab(folder: Path, port: int | None, browser: bool) -> int:
    """Hand over to JupyterLab. It listens on this machine only, and keeps its token."""
    command = [sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1"]
    command.append("--LabApp.default_url=/lab/tree/00_start_here.ipynb")
    command += [f"--port={port}"] * (port is not None) + ["--no-browser"] * (not browser)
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
