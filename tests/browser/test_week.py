"""A student's week with the explorers, in a JupyterLab that has none of the course's settings."""

import contextlib
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.sign import NotebookNotary

from tests.support.driving import (
    BROKEN,
    changes,
    do_command,
    eventually,
    open_and_run,
    open_notebook,
    page_of,
    pixels,
    plain_jupyterlab,
    run_all,
    wait_for_errors_to_be_due,
    wait_for_kernel,
    write_notebook,
)

pytestmark = [pytest.mark.browser, pytest.mark.timeout(900)]

ROOT = Path(__file__).parents[2]
SETUP = "import time\nfrom coursekit import classroom, estimation, explore\nclassroom.setup()"
WITH_A_PROGRESS_BAR = "runs = estimation.replicate(lambda rng: time.sleep(0.1) or 0, 30, 1)"
SAVED = "This is a saved picture. To use its controls, choose Run ▸ Run All Cells."
DISCONNECTED = "its kernel has stopped or restarted. To use its controls, choose Run ▸ Run All"
OPACITY = "picture => getComputedStyle(picture).opacity"
NOTEBOOK = "window.jupyterapp.shell.currentWidget"
KERNEL = f"{NOTEBOOK}.sessionContext.session.kernel"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    with plain_jupyterlab(*map(tmp_path_factory.mktemp, ("plain", "home"))) as running:
        yield running


@pytest.fixture
def tab(browser, plain):
    with page_of(browser, plain) as page:
        yield page


def text_of(page):
    """Return the text that can be seen in the notebook."""
    text = page.locator(".jp-Notebook").inner_text()
    assert not re.search(BROKEN, text)
    return text


def wait_for_text(page, words, times=1):
    notebook = page.locator(".jp-Notebook")
    eventually(page, lambda: notebook.inner_text().count(words) == times, f"{times} × {words!r}")


def wait_until_live(page, count):
    live = page.locator(".coursekit-explorer[data-state=live]")
    eventually(page, lambda: live.count() == count, "the explorers did not go live")
    assert not re.search("saved picture|disconnected", text_of(page))
    assert page.locator(".jp-RenderedImage:visible").count() == 0
    return live


def move(page, explorer):
    handle = explorer.locator(".noUi-handle").first
    changes(page, explorer, lambda: handle.press("ArrowRight"), "an arrow key")
    page.locator(".coursekit-busy").wait_for(state="detached")


def run_cell(page, index):
    """Start one cell, without waiting for it."""
    page.evaluate(f"{NOTEBOOK}.content.activeCellIndex = {index}")
    page.evaluate("void window.jupyterapp.commands.execute('notebook:run-cell')")


def test_run_save_stop_and_reopen(browser, tmp_path):
    path, home = tmp_path / "notebooks" / "week.ipynb", tmp_path / "home"
    home.mkdir()
    explorers = ["explore.queue()", "explore.cube()", "explore.network()"]
    write_notebook(path, SETUP, *explorers, WITH_A_PROGRESS_BAR)
    with contextlib.closing(browser.new_page(viewport={"width": 1280, "height": 2400})) as page:
        with plain_jupyterlab(tmp_path, home) as server:
            open_notebook(page, server, path.name)
            run_all(page)
            queue, cube, film = wait_until_live(page, 3).all()
            cube.get_by_role("button", name="Edge-on").click()
            wait_for_text(page, "lie on 15 planes")
            move(page, film)
            sizes = []
            for _ in range(4):
                move(page, queue)
                do_command(page, "docmanager:save")
                sizes.append(path.stat().st_size)
            assert max(sizes) < 1.1 * sizes[0]  # one more picture would add a fifth
            pictures = [pixels(explorer) for explorer in (queue, cube, film)]
            captions = page.locator(".coursekit-caption").all_inner_texts()
            assert captions[0].startswith("Load 0.67.")  # λ went from 8 to 10, and μ is 15
        wait_for_text(page, "This explorer is disconnected", 3)

        with plain_jupyterlab(tmp_path, home) as server:
            open_notebook(page, server, path.name)
            wait_for_errors_to_be_due(page)
            assert text_of(page).count(SAVED) == 3
            assert all(caption.strip() in text_of(page) for caption in captions)
            stills = page.locator(".jp-RenderedImage:visible").all()
            assert [pixels(still) for still in stills] == pictures
            run_all(page)
            move(page, wait_until_live(page, 3).first)


def test_restart_or_shut_down_the_kernel_and_follow_the_advice(tab, plain):
    explorer = open_and_run(tab, plain, "restart.ipynb", f"{SETUP}\nexplore.queue()")
    move(tab, wait_until_live(tab, 1))
    before = pixels(explorer)
    tab.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    wait_for_text(tab, DISCONNECTED)
    track = explorer.locator(".noUi-base").first.bounding_box()
    tab.mouse.click(track["x"] + track["width"] - 2, track["y"] + track["height"] / 2)
    assert explorer.locator(".widget-readout").first.inner_text() == "8.5"
    assert pixels(explorer) == before
    run_all(tab)
    move(tab, wait_until_live(tab, 1))

    tab.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")
    wait_for_text(tab, DISCONNECTED)
    tab.evaluate("void window.jupyterapp.commands.execute('runmenu:run-all')")
    select_kernel = tab.get_by_role("button", name="Select Kernel")
    live = tab.locator("[data-state=live]")
    eventually(tab, lambda: select_kernel.count() + live.count(), "Run All did nothing")
    if select_kernel.count():
        select_kernel.click()
    move(tab, wait_until_live(tab, 1))


def test_a_kernel_that_crashes_or_is_restarted_from_another_window(tab, plain):
    write_notebook(plain.root / "notebooks" / "crash.ipynb", f"{SETUP}\nexplore.queue()")
    open_notebook(tab, plain, "crash.ipynb")
    run_all(tab)
    explorer = wait_until_live(tab, 1)
    address = f"{plain.url}/api/kernels/{tab.evaluate(f'{KERNEL}.id')}/restart"
    assert tab.request.post(address, headers={"Authorization": f"token {plain.token}"}).ok
    explorer.locator(".noUi-handle").first.press("ArrowRight")
    wait_for_text(tab, DISCONNECTED)
    assert tab.locator(".widget-readout").first.inner_text() == "8.0"  # as in the picture

    run_all(tab)
    move(tab, wait_until_live(tab, 1))
    tab.evaluate(f"void {KERNEL}.requestExecute({{code: 'import os; os._exit(1)'}})")
    wait_for_text(tab, DISCONNECTED)


def test_reload_the_page(tab, plain):
    explorer = open_and_run(tab, plain, "reload.ipynb", f"{SETUP}\nexplore.queue()")
    move(tab, wait_until_live(tab, 1))
    do_command(tab, "docmanager:save")
    tab.reload()
    wait_for_kernel(tab)
    move(tab, wait_until_live(tab, 1))
    assert explorer.locator(".widget-readout").first.inner_text() == "9.0"
    assert tab.evaluate(f"{NOTEBOOK}.context.model.dirty")  # so that autosave keeps the new figure
    explorer.get_by_label("seed").fill("oops")  # an error must not replace the last good caption
    explorer.get_by_label("seed").press("Enter")
    wait_for_text(tab, "No picture")
    do_command(tab, "docmanager:save")
    outputs = nbformat.read(plain.root / "notebooks" / "reload.ipynb", 4).cells[0].outputs
    assert outputs[-1].data["text/plain"].startswith("Load 0.60.")


def scroll_to_saved_picture(page, index):
    """Return the text of a cell. JupyterLab lays out only the cells that are on the screen."""
    cell, texts = page.locator(f".jp-Cell[data-windowed-list-index='{index}']"), []

    def is_shown():
        page.evaluate(f"void {NOTEBOOK}.content.scrollToItem({index}, 'center')")
        texts.extend(cell.all_inner_texts())
        return texts and SAVED in texts[-1] and cell.locator("img:visible").count()

    eventually(page, is_shown, "the saved picture is not shown")
    return texts[-1]


def test_run_part_of_a_chapter(tab, plain):
    [chapter] = (ROOT / "notebooks").glob("16_*.ipynb")
    (plain.root / "notebooks").mkdir(exist_ok=True)
    shutil.copy(chapter, plain.root / "notebooks")
    sources = [cell.source for cell in nbformat.read(chapter, 4).cells]
    open_notebook(tab, plain, chapter.name)
    tab.evaluate(
        f"{NOTEBOOK}.content.activeCellIndex = {sources.index('explore.disciplines()') + 1}"
    )
    do_command(tab, "notebook:run-all-above")
    tab.locator(".coursekit-explorer").wait_for()
    do_command(tab, "docmanager:save")
    tab.reload()
    wait_for_kernel(tab)
    for source, words in [("explore.disciplines()", "mean sojourn"), ("explore.network()", "lost")]:
        text = scroll_to_saved_picture(tab, sources.index(source))
        assert words in text
        assert not re.search(BROKEN, text)


# It draws a figure, and does not finish until the test lets it.
LONG_CELL = """\
import os
import matplotlib.pyplot as plt
figure, ax = plt.subplots()
print("started")
while not os.path.exists("go_on"):
    time.sleep(0.05)
os.remove("go_on")
line = ax.plot([1, 2])"""


@pytest.mark.parametrize("control", ["slider", "button"])
def test_use_a_control_while_another_cell_is_running(tab, plain, control):
    path = plain.root / "notebooks" / f"busy_{control}.ipynb"
    write_notebook(path, f"{SETUP}\nexplore.queue()", LONG_CELL)
    open_notebook(tab, plain, path.name)
    run_cell(tab, 0)
    wait_until_live(tab, 1)
    explorer = tab.locator(".coursekit-explorer")
    run_cell(tab, 1)
    wait_for_text(tab, "started", 2)
    if control == "slider":
        explorer.locator(".noUi-handle").first.press("ArrowRight")
    else:
        explorer.get_by_role("button", name="New seed").click()
    wait_for_text(tab, "The kernel is busy")
    before = pixels(explorer)
    picture = tab.locator(".coursekit-screen")
    assert picture.evaluate(OPACITY) == "0.3"
    (path.parent / "go_on").touch()
    eventually(tab, lambda: pixels(explorer) != before, "the figure was not redrawn")
    wait_for_text(tab, "The kernel is busy", 0)
    eventually(tab, lambda: picture.evaluate(OPACITY) == "1", "the figure stayed faded")
    tab.locator(".jp-Cell").nth(1).locator(".jp-RenderedImage img").wait_for()  # the cell's figure


def copy_of_an_old_notebook(server, name):
    """Give the server a notebook that an earlier release saved, signed as the student's own."""
    notebook = nbformat.read(ROOT / "tests" / "released" / "notebook_saved_by_a04a316.json", 4)
    path = server.root / "notebooks" / name
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)
    data = server.log.parent / "jupyter_data"
    data.mkdir(exist_ok=True)
    notary = NotebookNotary(data_dir=str(data))
    notary.sign(notebook)
    notary.store.close()
    return path


def test_an_old_notebook_opens_on_its_picture_in_the_courses_jupyterlab(page, server):
    path = copy_of_an_old_notebook(server, "old.ipynb")
    before = path.read_bytes()
    open_notebook(page, server, path.name)
    wait_for_errors_to_be_due(page)
    assert SAVED in text_of(page)
    assert page.locator(".jp-RenderedImage:visible").count() == 1
    assert path.read_bytes() == before


def test_run_all_repairs_an_old_notebook_in_plain_jupyterlab(tab, plain):
    open_notebook(tab, plain, copy_of_an_old_notebook(plain, "old.ipynb").name)
    wait_for_errors_to_be_due(tab)
    run_all(tab)
    move(tab, wait_until_live(tab, 1))
