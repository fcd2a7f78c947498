"""Starting JupyterLab as start.py does, and running a notebook in it. A benchmark uses it too."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import nbformat

import start

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
QUIET += ["--disable-background-networking", "--disable-component-update"]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keeps every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
PANEL = "window.jupyterapp?.shell.currentWidget"
IDLE = f"{PANEL}?.sessionContext?.session?.kernel?.status == 'idle'"


def find_chromium():
    names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next((found for name in names if name and (found := shutil.which(name))), None)


def private_environment(folder, token):
    """Keep the server away from the user's own Jupyter settings."""
    for plugin, values in SETTINGS.items():
        path = folder / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    names = ["JUPYTERLAB_WORKSPACES", "JUPYTER_RUNTIME", "JUPYTER_DATA", "JUPYTER_CONFIG"]
    return (
        os.environ
        | {f"{name}_DIR": str(folder / name.lower()) for name in names}
        | {"JUPYTERLAB_SETTINGS_DIR": str(folder / "settings"), "JUPYTER_TOKEN": token}
    )


def wait_until_listening(port, process, log):
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        if process.poll() is not None:
            break
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")


@contextlib.contextmanager
def jupyterlab(root, home):
    """Run a server on a copy of the notebooks, so that the real ones are never written to."""
    shutil.copytree(Path(start.ROOT, "notebooks"), root / "notebooks")
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]
    token, log = secrets.token_hex(16), home / "log"
    options = ["--no-browser", f"--port={port}", "--port-retries=0", "--expose-app-in-browser"]
    options.append("--LabApp.extension_manager=readonly")  # or it would ask PyPI for extensions
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, *start.lab_arguments(options)],
            cwd=root,
            env=private_environment(home, token),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        wait_until_listening(port, process, log)
        yield SimpleNamespace(url=f"http://127.0.0.1:{port}", token=token, root=root, log=log)
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


def open_notebook(page, server, name):
    # A workspace of its own, so that the tabs of earlier tests do not reopen.
    workspace = Path(name).stem
    page.goto(f"{server.url}/lab/workspaces/{workspace}/tree/notebooks/{name}?token={server.token}")
    page.wait_for_function(IDLE)
    page.locator("#jupyterlab-splash").wait_for(state="detached")


def run_all(page):
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()


def open_and_run(page, server, name, source):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, server.root / "notebooks" / name)
    open_notebook(page, server, name)
    run_all(page)
    explorer = page.locator(".coursekit-explorer")
    explorer.wait_for()
    return explorer


def eventually(page, condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, what
        page.wait_for_timeout(50)
