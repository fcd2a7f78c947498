"""Real JupyterLab, started as start.py starts it, in a real browser."""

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

import pytest

import start

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
QUIET += ["--disable-background-networking", "--disable-component-update"]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keeps every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}


@pytest.fixture(scope="session")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    program = next((found for name in names if name and (found := shutil.which(name))), None)
    if not program:
        pytest.skip("no browser: install Chromium, or set CHROMIUM to its path")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=QUIET)
        yield chromium
        chromium.close()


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
    pytest.fail(f"JupyterLab did not start:\n{log.read_text()}")


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """A server on a copy of the notebooks, so that the real ones are never written to."""
    root, home = tmp_path_factory.mktemp("course"), tmp_path_factory.mktemp("jupyter")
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


@pytest.fixture
def page(browser, server):
    """A page that fails the test if anything on it asks for the network."""
    page, outside = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.set_default_timeout(60_000)
    page.route(
        lambda url: url.startswith("http") and not url.startswith(server.url),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield page
    page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
    page.close()
    assert not outside
