"""Looking for the usual reasons why an explorer has no controls."""

from __future__ import annotations

import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from coursekit._delivery.kernel import kernel_fault

Finding = tuple[bool, str]  # whether all is well, and what to say

_EXTENSIONS = {
    "@jupyter-widgets/jupyterlab-manager": "jupyterlab_widgets",
    "anywidget": "anywidget",
}


def examine() -> list[Finding]:
    """Return what is found. The later checks need the packages, so they wait for them."""
    findings = list(_packages())
    if all(good for good, _ in findings):
        findings += [_jupyter_command(), _kernel(), *_extensions()]
    return findings


def _packages() -> Iterator[Finding]:
    names = ["jupyterlab", "ipykernel", "ipywidgets", "anywidget", "matplotlib"]
    absent = [name for name in names if not importlib.util.find_spec(name)]
    cure = f'Run: "{sys.executable}" -m pip install {" ".join(absent)}'
    yield not absent, f"Packages are missing. {cure}" if absent else "The packages are installed."


def _jupyter_command() -> Finding:
    found = shutil.which("jupyter-lab")
    if found is None or Path(sys.prefix).resolve() in Path(found).resolve().parents:
        return True, "No other JupyterLab comes first on the PATH."
    return False, (
        f"`jupyter lab` would start {found}, from another environment, which may lack the widgets. "
        "Start it with `coursekit lab`, or with `python start.py`."
    )


def _kernel() -> Finding:
    from jupyter_client.kernelspec import KernelSpecManager  # it may be missing

    cure = f'Run: "{sys.executable}" -m ipykernel install --user'
    try:
        python = KernelSpecManager().get_kernel_spec("python3").argv[0]
        if python in ("python", "python3"):  # Jupyter replaces these by its own interpreter
            python = sys.executable
        asking = [python, "-c", "import os, sys; sys.stdout.buffer.write(os.fsencode(sys.prefix))"]
        prefix = os.fsdecode(subprocess.check_output(asking, timeout=60, stdin=subprocess.DEVNULL))
        if not os.path.samefile(prefix, sys.prefix):
            return False, f"The kernel python3 runs in another environment, {prefix}. {cure}"
    except (KeyError, IndexError, ValueError, OSError, subprocess.SubprocessError) as error:
        return False, f"The kernel python3 does not start ({error}). {cure}"
    if fault := kernel_fault():
        return False, f"{fault} Check PYTHONPATH, or else install the course again."
    return True, "The kernel python3 runs in this environment, and imports the course."


def _extensions() -> Iterator[Finding]:
    from jupyter_core.paths import jupyter_path  # these may be missing
    from jupyterlab_server.config import get_static_page_config

    disabled = get_static_page_config(level="all").get("disabledExtensions", {})
    for name, package in _EXTENSIONS.items():
        if not any(Path(folder, name).is_dir() for folder in jupyter_path("labextensions")):
            cure = f'"{sys.executable}" -m pip install --force-reinstall --no-deps {package}'
            yield False, f"JupyterLab's extension {name} is missing. Run: {cure}"
        elif name in disabled and (isinstance(disabled, list) or disabled[name]):
            yield False, f"An extension is disabled. Run: jupyter labextension enable {name}"
        else:
            yield True, f"JupyterLab has its extension {name}."
