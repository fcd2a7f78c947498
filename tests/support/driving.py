"""Starting JupyterLab or a lecture, and working it from a browser. The benchmarks use it too."""

import contextlib
import http.client
import json
import os
import re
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
from coursekit._typesetting.pdf import find_browser

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
QUIET += ["--disable-background-networking", "--disable-component-update"]
OFFLINE = {"apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False}}
SETTINGS = OFFLINE | {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keeps every cell in the page
    "docmanager-extension/plugin": {"autosave": False},
}
# For a server that takes no options: tests can drive it, and it does not ask PyPI for extensions.
LAB_SETTINGS = {"LabApp": {"expose_app_in_browser": True, "extension_manager": "readonly"}}
PANEL = "window.jupyterapp?.shell.currentWidget"
IDLE = f"{PANEL}?.sessionContext?.session?.kernel?.status == 'idle'"
CELLS = f"[...{PANEL}.model.cells].filter((cell) => cell.type == 'code')"
SHOWS_EXPLORER = r"/^explore\./m.test(cell.sharedModel.source)"
BROKEN = r"model not found|Error displaying widget|Loading widget|javascript error|Traceback"
PRESENT = [sys.executable, "-m", "coursekit", "present", "--no-browser"]
PATIENCE = 120  # seconds for any one step
# Of the slide that is up: how far it spills, the size of its type, and whether it has anything.
FULLNESS = """() => {
    const slide = document.querySelector("section.current > div");
    const below = slide.scrollHeight - slide.clientHeight;
    const beside = slide.scrollWidth - slide.clientWidth;
    const hasContent = Boolean(slide.innerText.trim() || slide.querySelector("img"));
    return [Math.max(below, beside), parseInt(slide.style.fontSize), hasContent];
}"""


def find_chromium():
    with contextlib.suppress(FileNotFoundError):
        return find_browser()


def private_settings(folder, token, settings=SETTINGS):
    """Keep the server away from the user's own Jupyter settings."""
    for plugin, values in settings.items():
        path = folder / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    (folder / "jupyter_config").mkdir(exist_ok=True)
    (folder / "jupyter_config" / "jupyter_lab_config.json").write_text(json.dumps(LAB_SETTINGS))
    names = ["JUPYTERLAB_WORKSPACES", "JUPYTER_RUNTIME", "JUPYTER_DATA", "JUPYTER_CONFIG"]
    variables = {f"{name}_DIR": str(folder / name.lower()) for name in names}
    return variables | {"JUPYTERLAB_SETTINGS_DIR": str(folder / "settings"), "JUPYTER_TOKEN": token}


def is_ready(port):
    """An open port is not enough: a hub's proxy answers 404 until it has a route to the hub."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=10)) as probe:
        try:
            probe.request("GET", "/")
            return probe.getresponse().status < 400
        except (OSError, http.client.HTTPException):
            return False


def wait_until_ready(port, process):
    deadline = time.monotonic() + 900  # start.py may be installing
    while not is_ready(port):
        if process.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError("the server did not start")
        time.sleep(0.1)


def free_port():
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        return spare.getsockname()[1]


@contextlib.contextmanager
def serving(command, port, root, home, variables=os.environ, settings=SETTINGS):
    """Run a server in ``root`` until the block ends. Its settings and its log are in ``home``."""
    token, log = secrets.token_hex(16), home / "log"
    with log.open("w") as output:
        process = subprocess.Popen(
            command,
            cwd=root,
            env=variables | private_settings(home, token, settings),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        wait_until_ready(port, process)
        yield SimpleNamespace(url=f"http://127.0.0.1:{port}", token=token, root=root, log=log)
    except Exception as error:
        # The log is deleted with its folder, and a browser's timeout says nothing of the cause.
        error.add_note(f"The server's log ends:\n{log.read_text(errors='replace')[-5000:]}")
        raise
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


def warnings_in(printed):
    """Return the warnings and errors in what a command or a server has printed."""
    sign = re.compile(r"Warning|WARNING|Traceback|^Note: |^\[[WE] ")
    lines = [line for line in printed.splitlines() if sign.search(line)]
    # Jupyter says this of any notebook with outputs from another machine. Run All ends it.
    return [line for line in lines if "is not trusted" not in line]


def server_options(port):
    options = ["--no-browser", f"--port={port}", "--port-retries=0", "--expose-app-in-browser"]
    return [*options, "--LabApp.extension_manager=readonly"]  # or it would ask PyPI for extensions


def jupyterlab(root, home, python=sys.executable):
    """Run a server on a copy of the notebooks, so that the real ones are never written to."""
    shutil.copytree(Path(start.ROOT, "notebooks"), root / "notebooks")
    port = free_port()
    return serving([python, *start.lab_arguments(server_options(port))], port, root, home)


def plain_jupyterlab(root, home):
    """Run JupyterLab with its own defaults, and none of the course's settings or options."""
    port = free_port()
    command = [sys.executable, "-m", "jupyterlab", "--allow-root", *server_options(port)]
    unwanted = ("JUPYTER_CONFIG_PATH", "TQDM_DISABLE")
    variables = {name: value for name, value in os.environ.items() if name not in unwanted}
    return serving(command, port, root, home, variables, OFFLINE)


@contextlib.contextmanager
def presenting(lecture, command=PRESENT, **options):
    command = [*command, str(lecture)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            address = re.search(r"http\S+", process.stdout.readline())[0]
            yield SimpleNamespace(url=address.partition("/?")[0], address=address, process=process)
        finally:
            process.terminate()


@contextlib.contextmanager
def page_of(browser, server):
    """A page that fails the test if anything on it asks for the network."""
    page, outside = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.set_default_timeout(1000 * PATIENCE)
    page.route(
        lambda url: url.startswith("http") and not url.startswith(server.url),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    with contextlib.closing(page):
        yield page
        page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
    assert not outside


def open_notebook(page, server, name):
    # A workspace of its own, so that the tabs of earlier tests do not reopen.
    workspace = Path(name).stem
    page.goto(f"{server.url}/lab/workspaces/{workspace}/tree/notebooks/{name}?token={server.token}")
    wait_for_kernel(page)


def wait_for_kernel(page):
    page.wait_for_function(IDLE)
    page.locator("#jupyterlab-splash").wait_for(state="detached")


def run_all(page):
    """Choose Run All, and wait for its end. A busy machine may be slow, so long as cells finish."""
    page.evaluate(f"{CELLS}.forEach((cell) => (cell.executionCount = null))")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
    left = f"{CELLS}.filter((cell) => cell.executionCount === null).length"
    while count := page.evaluate(left):
        eventually(page, lambda: page.evaluate(left) < count, f"stuck {count} cells from the end")


def write_notebook(path, *sources):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)


def do_command(page, name):
    """Run one of JupyterLab's commands, as its menu item would, and wait until it has finished."""
    page.evaluate("async (name) => void (await window.jupyterapp.commands.execute(name))", name)


def open_and_run(page, server, name, source):
    write_notebook(server.root / "notebooks" / name, source)
    open_notebook(page, server, name)
    run_all(page)
    explorer = page.locator(".coursekit-explorer")
    explorer.wait_for()
    return explorer


def eventually(page, condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, what
        page.wait_for_timeout(100)


def pixels(explorer):
    """The decoded picture as it is in the page, whatever is scrolled over it."""
    return explorer.locator("img, canvas").evaluate("""async (picture) => {
        if (picture.decode) await picture.decode().catch(() => {});
        const copy = Object.assign(document.createElement("canvas"), {width: 600, height: 400});
        if (picture.naturalWidth ?? picture.width)
            copy.getContext("2d").drawImage(picture, 0, 0, 600, 400);
        return copy.toDataURL();
    }""")


def changes(page, explorer, action, what):
    before = pixels(explorer)
    action()
    eventually(page, lambda: pixels(explorer) != before, f"no new pixels after {what}")


def serious_faults(page, *only):
    """Return the serious or critical faults that axe-core finds, by any rule or these ``only``."""
    from axe_playwright_python.sync_playwright import Axe  # the benchmark does without it

    options = {"resultTypes": ["violations"]} | ({"runOnly": list(only)} if only else {})
    return [
        (fault["id"], fault["nodes"][0]["html"][:200])
        for fault in Axe().run(page, options=options).response["violations"]
        if fault["impact"] in ("serious", "critical")
    ]


def move_every_slider(page, explorer):
    for handle in explorer.locator(".noUi-handle").all():
        now, top = (float(handle.get_attribute(f"aria-value{key}")) for key in ("now", "max"))
        key = "ArrowLeft" if now >= top else "ArrowRight"
        changes(page, explorer, lambda h=handle, k=key: h.press(k), "moving a slider")


def drag_slider(page, track):
    """With the mouse, since Notebook 7 keeps the arrow keys for moving between cells."""
    handle = track.locator(".noUi-handle")
    handle.hover()
    low, now, high = (float(handle.get_attribute(f"aria-value{k}")) for k in ("min", "now", "max"))
    # A notch or two, since the far end of a slider may rightly give a message and no picture.
    move = max(0.12, 1 / (high - low) if high - low >= 2 else 0)
    share, box = (now - low) / (high - low), track.bounding_box()
    share += move if share + move <= 1 else -move
    page.mouse.down()
    page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    page.mouse.up()


def try_chapter(page):
    """In the chapter that is open: Run All, then move each slider and see new pixels."""
    run_all(page)
    explorers = page.locator(".coursekit-explorer")
    expected = page.evaluate(f"{CELLS}.filter((cell) => {SHOWS_EXPLORER}).length")
    eventually(page, lambda: explorers.count() == expected, "an explorer did not go live")
    assert explorers.locator(".noUi-handle").count() > 0
    for explorer in explorers.all():
        for track in explorer.locator(".noUi-base").all():
            changes(page, explorer, lambda t=track: drag_slider(page, t), "dragging a slider")
    faults = f"{BROKEN}|No picture|This is a saved picture|explorer is disconnected"
    assert not re.search(faults, page.locator(".jp-Notebook").inner_text())


def come_back_to_chapter(page):
    """After `try_chapter`: restart the kernel, save and reload, and find the same captions."""
    notebook = page.locator(".jp-Notebook")
    captions = [text.strip() for text in page.locator(".coursekit-caption").all_inner_texts()]
    page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
    dead = page.locator("[data-state=disconnected]")
    eventually(page, lambda: dead.count() == len(captions), "the restart went unnoticed")
    do_command(page, "docmanager:save")
    page.reload()
    wait_for_errors_to_be_due(page)
    saved = page.locator(".coursekit-saved-caption")
    eventually(page, lambda: saved.all_inner_texts() == captions, "the captions were not kept")
    assert not re.search(BROKEN, notebook.inner_text())


def wait_for_errors_to_be_due(page):
    """JupyterLab looks for a saved widget for two seconds before it writes its error."""
    page.wait_for_function("document.body.textContent.includes('model not found')")
