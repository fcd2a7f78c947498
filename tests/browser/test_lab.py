"""Every chapter, and every explorer in each, is driven here."""

import io
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from driving import PANEL, eventually, open_and_run, open_notebook, run_all
from PIL import Image

pytestmark = pytest.mark.browser

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))
BROKEN = r"model not found|Error displaying widget|Loading widget|javascript error|Traceback"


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


def move_every_slider(page, explorer):
    for handle in explorer.locator(".noUi-handle").all():
        now, top = (float(handle.get_attribute(f"aria-value{key}")) for key in ("now", "max"))
        key = "ArrowLeft" if now >= top else "ArrowRight"
        changes(page, explorer, lambda h=handle, k=key: h.press(k), "moving a slider")


def drag(page, canvas):
    canvas.hover()
    box = canvas.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.6 * box["height"], steps=5)
    page.mouse.up()


def swing_edge_on(page, explorer):
    explorer.get_by_role("button", name="Edge-on").click()
    status = explorer.get_by_role("status")
    eventually(page, lambda: status.inner_text().startswith("Edge-on"), "the cube did not swing")


def stripes(canvas):
    """Count the upright bands of blue in a screenshot that have 10 clear pixels between them."""
    red, _, blue = np.array(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB"), int).T
    columns = np.flatnonzero((blue - red > 60).any(axis=1))
    return int((np.diff(columns, prepend=-100) > 10).sum())


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_opens_on_pictures_and_goes_live(page, server, path):
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
    stored = [output.data for output in outputs if "image/png" in output.get("data", {})]
    expected = sum(data["text/plain"].startswith("<explorer") for data in stored)

    open_notebook(page, server, path.name)
    notebook, explorers = page.locator(".jp-Notebook"), page.locator(".coursekit-explorer")
    images = page.locator(".jp-RenderedImage img")
    eventually(page, lambda: images.count() == len(stored), "the stored pictures are not shown")
    assert not re.search(BROKEN, notebook.inner_text())

    run_all(page)
    eventually(page, lambda: explorers.count() == expected, "an explorer did not go live")
    eventually(page, lambda: "[*]" not in notebook.inner_text(), "Run All did not end")
    assert images.count() == len(stored) - expected
    assert page.locator(".jp-Notebook mjx-merror").count() == 0, "mathematics did not render"

    for explorer in explorers.all():
        explorer.scroll_into_view_if_needed()
        if explorer.locator("canvas").count():
            canvas = explorer.locator("canvas")
            changes(page, explorer, lambda c=canvas: drag(page, c), "dragging the cube")
            if explorer.get_by_role("button", name="Edge-on").is_visible():
                changes(page, explorer, lambda e=explorer: swing_edge_on(page, e), "Edge-on")
        move_every_slider(page, explorer)
    assert not re.search(f"{BROKEN}|No picture", notebook.inner_text())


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
    canvas, status = explorer.locator("canvas"), explorer.get_by_role("status")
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


def test_a_file_is_uploaded_and_its_names_stay_text(page, server):
    source = "from coursekit import explore\nexplore.own_file()"
    explorer = open_and_run(page, server, "upload.ipynb", source)
    cells = [f"{x:.3f}".replace(".", ",") for x in 1 + np.random.default_rng(1).random(50)]
    content = "\r\n".join(["<u>Durée</u>", *cells]).encode("cp1252")
    with page.expect_file_chooser() as chooser:
        explorer.get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": "<u>été.csv", "mimeType": "text/csv", "buffer": content})
    explorer.get_by_label("decimal").select_option(index=1)
    eventually(page, lambda: "<u>été.csv: 50 values" in explorer.inner_text(), "it was not read")
    assert "<u>Durée</u>" in explorer.get_by_label("column").inner_text()
    assert explorer.locator("u").count() == 0
