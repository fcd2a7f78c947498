"""`coursekit present`, in a real browser at 1280×720 with the network cut."""

import contextlib
import json
import os
import re
import socket
import subprocess
import sys
import urllib.error
import urllib.request

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from tests.support.driving import (
    BROKEN,
    FULLNESS,
    PRESENT,
    changes,
    drag_slider,
    page_of,
    presenting,
    serious_faults,
)
from tests.support.sweeps import some_of

pytestmark = pytest.mark.browser


@contextlib.contextmanager
def live(browser, lecture):
    with presenting(lecture) as server, page_of(browser, server) as page:
        page.set_viewport_size({"width": 1280, "height": 720})
        page.goto(server.address)
        page.locator("body.is-live").wait_for(state="attached")
        yield page


@pytest.fixture
def own(tmp_path):
    def typed(kind, cell):
        cell.metadata["slideshow"] = {"slide_type": kind}
        return cell

    cells = [
        typed("skip", new_code_cell("from coursekit import explore")),
        typed("slide", new_markdown_cell("# Mine")),
        typed("slide", new_code_cell("1 / 0")),
        typed("slide", new_markdown_cell("## Darts")),
        typed("-", new_code_cell("explore.darts()")),
        typed("notes", new_markdown_cell("Ask them first.")),
        typed("slide", new_code_cell("print(open('beside.txt').read())")),
    ]
    (tmp_path / "beside.txt").write_text("<b>text</b>")
    # It names a kernel that this machine does not have, as a colleague's notebook would.
    kernel = {"kernelspec": {"name": "conda-env-theirs", "display_name": "Theirs"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / "my talk é.ipynb")
    return tmp_path / "my talk é.ipynb"


@pytest.mark.parametrize("number", some_of([3, 1, 2, 9, 4, 5, 12, 6, 7, 8, 10, 11], every=6))
def test_each_slide_of_a_lecture_fits_and_each_explorer_moves(browser, number):
    with live(browser, number) as page:
        slide, explorers = page.locator(".slide.current"), 0
        for index in range(page.evaluate("slides.length")):
            page.evaluate(f"show({index})")
            explorer = slide.locator(".coursekit-explorer")
            if slide.locator(".live").count():
                explorers += 1
                explorer.locator("[role=status].coursekit-caption").wait_for()
                assert serious_faults(page) == []
                for track in explorer.locator(".noUi-base").all()[:1]:
                    changes(page, explorer, lambda t=track: drag_slider(page, t), "a drag")
                assert explorer.locator("img, canvas").bounding_box()["height"] >= 200
                for cube in explorer.locator(".coursekit-cloud canvas").all():
                    assert cube.bounding_box()["height"] >= 520
            spill, size, _ = page.evaluate(f"() => (fit(), ({FULLNESS})())")
            assert (spill, size >= 24) == (0, True), (index + 1, size)
            faults = f"{BROKEN}|No picture|saved picture|explorer is disconnected"
            assert not re.search(faults, slide.inner_text())
        assert explorers >= 3
        assert page.locator(".fault").count() == 0


def test_an_instructors_own_notebook(browser, own):
    before = own.read_bytes()
    with live(browser, own) as page:
        slide = page.locator(".slide.current")
        assert "token" not in page.url  # the room can see the address
        page.keyboard.press("PageDown")
        assert "ZeroDivisionError" in slide.inner_text()

        page.keyboard.press("PageDown")
        explorer = slide.locator(".coursekit-explorer")
        track = explorer.locator(".noUi-base")
        changes(page, explorer, lambda: drag_slider(page, track), "a drag")
        page.keyboard.press("ArrowRight")  # a clicker's key, though the slider has the focus
        assert "<b>text</b>" in slide.inner_text()

        page.keyboard.press("PageUp")
        with page.expect_popup() as opened:
            page.keyboard.press("s")
        notes = opened.value
        notes.get_by_text("Ask them first.").wait_for()
        assert "Ask them first." not in slide.inner_text()

        page.reload()
        page.locator("body.is-live").wait_for(state="attached")
        assert page.url.endswith("#3")
        handle = explorer.get_by_role("slider", name="darts")
        page.keyboard.press("Tab")
        changes(page, explorer, lambda: handle.press("ArrowRight"), "an arrow key")
        notes.reload()
        notes.get_by_text("Ask them first.").wait_for()
        notes.keyboard.press("PageDown")
        notes.get_by_text("4 / 4").wait_for()
    assert own.read_bytes() == before


def test_pictures_shrink_before_the_text_does(browser, tmp_path):
    Image.new("RGB", (800, 600), "teal").save(tmp_path / "photo.png")
    points = "\n".join(f"- Point {n} is about the picture." for n in range(4))
    figure = "import matplotlib.pyplot as plt\nplt.figure(figsize=(10, 6))\n_ = plt.plot([1, 2])"
    cells = [
        new_markdown_cell(f"## A photo\n\n{points}\n\n![A photo](photo.png)"),
        new_markdown_cell('## A tag\n\nText\n\n<img src="photo.png" width="1600" height="1200">'),
        new_markdown_cell(f"## A figure\n\n{points}"),
        new_code_cell(figure),
        new_markdown_cell("## Links\n\nA [seed](glossary.ipynb#Seed), and [back](#A-tag)."),
        new_code_cell("from IPython.display import Math\nMath(r'\\frac{1}{7}')"),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "talk.ipynb")
    with live(browser, tmp_path / "talk.ipynb") as page:
        for _ in range(3):
            spill, size, _ = page.evaluate(FULLNESS)
            assert (spill, size) == (0, 30)
            assert page.locator(".current img").bounding_box()["height"] >= 300
            page.keyboard.press("PageDown")
        assert page.locator(".current .formula use").last.evaluate("x => x.getBBox().width") > 0
        assert page.get_by_role("link", name="seed").count() == 0
        page.get_by_role("link", name="back").click()
        page.wait_for_url("**#2")


def test_a_reload_is_quiet_and_the_deck_says_when_its_server_has_gone(browser, own, tmp_path):
    # The user has a kernel of their own with the usual name, and it must not be started.
    theirs = tmp_path / "data/kernels/python3"
    theirs.mkdir(parents=True)
    spec = {"argv": [sys.executable, "-c", "exit(1)"], "display_name": "x", "language": "python"}
    (theirs / "kernel.json").write_text(json.dumps(spec))
    variables = {"JUPYTER_DATA_DIR": str(tmp_path / "data"), "JUPYTER_PREFER_ENV_PATH": "0"}
    serving = presenting(own, env=os.environ | variables, stderr=subprocess.PIPE)
    with serving as server, page_of(browser, server) as page:
        for load in (lambda: page.goto(server.address), page.reload):
            load()
            page.locator("body.is-live").wait_for(state="attached")
        assert (
            len(psutil.Process(server.process.pid).children()) == 1
        )  # The first kernel has ended.
        assert page.locator("#trouble").inner_text() == ""
        server.process.terminate()
        page.get_by_text("The server has stopped, so").wait_for()
        with page.expect_popup() as opened:
            page.keyboard.press("s")
        page.keyboard.press("PageDown")
        page.keyboard.press("PageDown")
        opened.value.get_by_text("Ask them first.").wait_for()
        assert server.process.stderr.read() == ""


def test_a_slow_move_shows_a_bar_until_it_is_over(browser, tmp_path):
    source = """
import time
from coursekit import explore

def draw(ax, n):
    time.sleep(2 * n)
    ax.bar([0, 1], [n, 1])

explore.Explorer(draw, {"n": explore.Slider("n", 0, 1, 0)}, presets={"slow": {"n": 1}})"""
    nbformat.write(new_notebook(cells=[new_code_cell(source)]), tmp_path / "slow.ipynb")
    explorer = "document.querySelector('.coursekit-explorer')"
    bar = f"parseFloat(getComputedStyle({explorer}, ':before').width)"
    with live(browser, tmp_path / "slow.ipynb") as page:
        page.get_by_role("button", name="slow").click()
        page.wait_for_function(f"{bar} > 100")
        page.wait_for_function(f"!({bar} > 0)")


def test_nothing_is_served_without_the_token(own):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with presenting(own) as server:
        assert server.url.startswith("http://127.0.0.1:")
        for path in ["/", "/?token=wrong", "/api/kernels", "/voila/files/beside.txt"]:
            with contextlib.suppress(urllib.error.HTTPError):
                answer = direct.open(server.url + path)
                assert "/login" in answer.url, path


def test_a_port_that_is_taken_is_named(own):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        run = subprocess.run([*PRESENT, own, "--port", port], capture_output=True, text=True)
    assert run.returncode == 1
    assert port in run.stderr
    assert "Traceback" not in run.stderr
