"""Every chapter, and every explorer in each, is driven here."""

import contextlib
import io
import re
import shutil
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from PIL import Image

from tests.support.driving import (
    BROKEN,
    PANEL,
    changes,
    eventually,
    free_port,
    move_every_slider,
    open_and_run,
    open_notebook,
    page_of,
    pixels,
    run_all,
    serving,
    try_chapter,
    wait_for_kernel,
    warnings_in,
)
from tests.support.installing import clean_variables

pytestmark = [pytest.mark.browser, pytest.mark.timeout(900)]

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))
CUBE_STATUS = "[role=status]:not(.coursekit-caption)"
# These chapters are driven for every change. Driving all the others takes too long.
CORE = ("00", "04", "14")


def chapter(path):
    return pytest.param(
        path, id=path.stem, marks=[] if path.name[:2] in CORE else pytest.mark.sweep
    )


def drag(page, canvas):
    canvas.hover()
    box = canvas.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.6 * box["height"], steps=5)
    page.mouse.up()


def swing_edge_on(page, explorer):
    explorer.get_by_role("button", name="Edge-on").click()
    status = explorer.locator(CUBE_STATUS)
    eventually(page, lambda: status.inner_text().startswith("Edge-on"), "the cube did not swing")


def stripes(canvas):
    """Count the upright bands of blue in a screenshot that have 10 clear pixels between them."""
    red, _, blue = np.array(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB"), int).T
    columns = np.flatnonzero((blue - red > 60).any(axis=1))
    return int((np.diff(columns, prepend=-100) > 10).sum())


@pytest.mark.parametrize("path", [chapter(path) for path in NOTEBOOKS])
def test_a_notebook_opens_on_pictures_and_goes_live(page, server, path):
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
    stored = [output.data for output in outputs if "image/png" in output.get("data", {})]
    expected = sum(data["text/plain"].startswith("<explorer") for data in stored)

    open_notebook(page, server, path.name)
    notebook, explorers = page.locator(".jp-Notebook"), page.locator(".coursekit-explorer")
    images = page.locator(".jp-RenderedImage:visible img")
    eventually(page, lambda: images.count() == len(stored), "the stored pictures are not shown")
    assert notebook.inner_text().count("This is a saved picture") == expected
    assert not re.search(BROKEN, notebook.inner_text())

    run_all(page)
    eventually(page, lambda: explorers.count() == expected, "an explorer did not go live")
    assert images.count() == len(stored) - expected
    assert "This is a saved picture" not in notebook.inner_text()
    assert page.locator(".jp-Notebook mjx-merror").count() == 0, "mathematics did not render"

    for explorer in explorers.all():
        explorer.scroll_into_view_if_needed()
        if explorer.locator("canvas").count():
            canvas = explorer.locator("canvas")
            changes(page, explorer, lambda c=canvas: drag(page, c), "dragging the cube")
            if explorer.get_by_role("button", name="Edge-on").is_visible():
                changes(page, explorer, lambda e=explorer: swing_edge_on(page, e), "Edge-on")
        move_every_slider(page, explorer)
    assert not re.search(f"{BROKEN}|No picture|explorer is disconnected", notebook.inner_text())


def test_the_server_wants_its_token_and_opens_the_first_chapter(page, server):
    assert page.request.get(f"{server.url}/api/contents").status == 403
    # The address that a user copies from the terminal.
    eventually(page, lambda: "token=" in server.log.read_text(), "no address was printed")
    printed = re.search(r"http://127\.0\.0\.1:\S+token=", server.log.read_text()).group()
    page.goto(printed + server.token)
    page.wait_for_function(f"{PANEL}?.context?.path == 'notebooks/00_start_here.ipynb'")


def test_randus_fifteen_planes_can_be_counted_on_screen(page, server):
    explorer = open_and_run(
        page, server, "cube.ipynb", "from coursekit import explore\nexplore.cube()"
    )
    canvas, status = explorer.locator("canvas"), explorer.locator(CUBE_STATUS)
    eventually(page, lambda: stripes(canvas) >= 1, "the cube is empty")
    assert stripes(canvas) == 1
    changes(page, explorer, lambda: canvas.press("ArrowDown"), "an arrow key")
    swing_edge_on(page, explorer)
    assert stripes(canvas) == 15
    assert "15 planes" in status.inner_text()

    # It stays edge-on for another generator, typed with a modulus that a browser would round.
    for label, text in [("multiplier a", "2**32 + 5"), ("modulus m", "2**64")]:
        explorer.get_by_label(label).fill(text)
        explorer.get_by_label(label).press("Enter")
    eventually(page, lambda: "35 planes" in status.inner_text(), "no swing to the new planes")
    assert canvas.bounding_box()["height"] >= 550  # in a window of 900

    multiplier = explorer.get_by_label("multiplier a")
    multiplier.fill("65,53")
    multiplier.press("Enter")
    caption = page.locator(".coursekit-refused > .coursekit-caption", has_text="group thousands")
    caption.wait_for()
    explorer.locator(".coursekit-at-fault").get_by_label("multiplier a").wait_for()
    assert caption.bounding_box()["y"] < multiplier.bounding_box()["y"] + 150


SLOW_EXPLORER = """
import time
from coursekit import explore
seen = []
def draw(ax, x):
    time.sleep(0.4)
    seen.append(x)
    return f"at {x} after {len(seen)} draws"
explore.Explorer(draw, {"x": explore.Slider("x", 0, 60, 0)})
"""


def test_a_fast_slider_leaves_no_backlog(page, server):
    explorer = open_and_run(page, server, "slow.ipynb", SLOW_EXPLORER)
    explorer.locator(".noUi-handle").focus()
    for _ in range(60):
        page.keyboard.press("ArrowRight")
    eventually(page, lambda: "at 60" in explorer.inner_text(), "the last position was not drawn")
    assert int(re.search(r"after (\d+)", explorer.inner_text()).group(1)) < 30


def test_the_stepper_goes_on_and_back(page, server):
    source = "from coursekit import explore\nexplore.stepper()"
    explorer = open_and_run(page, server, "stepper.ipynb", source)
    explorer.get_by_role("button", name="Step", exact=True).click()
    eventually(page, lambda: "Customer 1 arrives" in explorer.inner_text(), "Step did nothing")
    explorer.get_by_role("button", name="Back").click()
    eventually(page, lambda: "first arrival" in explorer.inner_text(), "Back did nothing")


def test_a_film_plays_and_pauses(page, server):
    source = "from coursekit import explore\nexplore.network()"
    explorer = open_and_run(page, server, "film.ipynb", source)
    clock = explorer.get_by_role("timer")
    eventually(page, lambda: clock.inner_text() == "time 25", "the film did not load")
    changes(page, explorer, explorer.get_by_role("button", name="Play").click, "Play")
    eventually(page, lambda: clock.inner_text() != "time 25", "the clock did not move")
    explorer.get_by_role("button", name="Pause").click()
    paused = pixels(explorer)
    page.wait_for_timeout(300)
    assert pixels(explorer) == paused


def test_the_play_button_steps_the_orbit(page, server):
    source = "from coursekit import explore\nexplore.orbit(steps=62)"
    explorer = open_and_run(page, server, "play.ipynb", source)
    explorer.locator(".widget-play button").first.click()
    eventually(page, lambda: "Step 64" in explorer.inner_text(), "play did not advance")


def upload(page, explorer, name, content):
    with page.expect_file_chooser() as chooser:
        explorer.get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def test_a_file_is_uploaded_and_its_names_stay_text(page, server):
    source = "from coursekit import explore\nexplore.own_file()"
    explorer = open_and_run(page, server, "upload.ipynb", source)
    cells = [f"{x:.3f}".replace(".", ",") for x in 1 + np.random.default_rng(1).random(50)]
    upload(page, explorer, "<u>été.csv", "\r\n".join(["<u>Durée</u>", *cells]).encode("cp1252"))
    explorer.get_by_label("decimal mark").select_option(index=1)
    eventually(page, lambda: "<u>été.csv: 50 values" in explorer.inner_text(), "it was not read")
    assert "<u>Durée</u>" in explorer.get_by_label("column").inner_text()
    assert explorer.locator("u").count() == 0


def test_an_upload_over_the_limit_is_refused_and_one_at_the_limit_is_read(page, server):
    source = "from coursekit import explore\nexplore.own_file()"
    explorer = open_and_run(page, server, "large.ipynb", source)
    values = "".join(f"{x:.5f}\n" for x in np.random.default_rng(1).exponential(size=50)).encode()
    upload(page, explorer, "big.csv", values.ljust(12 * 10**6))
    eventually(page, lambda: "big.csv has 12.0 MB" in explorer.inner_text(), "no refusal")
    assert "explore.own_file('big.csv')" in explorer.inner_text()
    explorer.locator("img").wait_for(state="hidden")
    upload(page, explorer, "big.csv", values + (b" " * 999 + b"\n") * 9999 + b" " * 600)
    eventually(page, lambda: "big.csv: 50 values" in explorer.inner_text(), "it was not read")
    upload(page, explorer, "empty.csv", b"")
    eventually(page, lambda: "no values" in explorer.inner_text(), "an empty file was ignored")


# anywidget loads a script from a blob. This holds the browser up just then, as a busy laptop does.
STALL = """{
    const createObjectURL = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
        const end = performance.now() + (blob.type == "text/javascript" ? 2500 : 0);
        while (performance.now() < end);
        return createObjectURL(blob);
    };
}"""


def test_the_cube_goes_live_in_a_browser_that_stalls(page, server):
    page.add_init_script(STALL)
    source = "from coursekit import explore\nexplore.cube()"
    explorer = open_and_run(page, server, "stall.ipynb", source)
    eventually(page, lambda: stripes(explorer.locator("canvas")) == 1, "the cube is empty")
    move_every_slider(page, explorer)


def test_a_chapter_in_firefox(playwright, server):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if not program:
        pytest.skip("Firefox is not installed")
    # This channel drives an ordinary Firefox, through WebDriver BiDi.
    firefox = playwright.firefox.launch(channel="moz-firefox", executable_path=program)
    with contextlib.closing(firefox), page_of(firefox, server) as page:
        shutil.copy(NOTEBOOKS[4], server.root / "notebooks" / "firefox.ipynb")  # it has the cube
        open_notebook(page, server, "firefox.ipynb")
        try_chapter(page)


def test_lab_prints_no_warning_while_a_student_works(browser, tmp_path):
    port = free_port()
    command = [sys.executable, "-m", "coursekit", "lab", "course", "--no-browser", f"--port={port}"]
    with (
        serving(command, port, tmp_path, tmp_path, clean_variables()) as server,
        page_of(browser, server) as page,
    ):
        page.goto(f"{server.url}/?token={server.token}")
        wait_for_kernel(page)
        try_chapter(page)
        assert warnings_in(server.log.read_text()) == []
