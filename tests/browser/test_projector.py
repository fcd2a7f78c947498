"""Every demo on a projector of 1280×720, in both of JupyterLab's themes."""

import os

import nbformat
import pytest

from tests.support.driving import eventually, open_notebook, run_all

pytestmark = [pytest.mark.browser, pytest.mark.sweep, pytest.mark.timeout(900)]

FAULTS = """(explorer) => {
    const room = document.querySelector(".jp-WindowedPanel-outer").getBoundingClientRect();
    const box = explorer.getBoundingClientRect(), faults = [];
    if (box.height > room.height) faults.push(`${box.height} pixels tall, in ${room.height}`);
    const parts = ".widget-label, .widget-readout, button, img, canvas";
    for (const part of explorer.querySelectorAll(parts)) {
        const clipped = part.scrollWidth > part.clientWidth + 1;
        if (clipped || part.getBoundingClientRect().right > room.right)
        faults.push(part.outerHTML.slice(0, 150));
    }
    return faults;
}"""


def test_controls_and_figure_are_visible_together(page, server):
    notebook = nbformat.read(server.root / "notebooks" / "demos.ipynb", 4)
    notebook.cells[1].source = notebook.cells[1].source.replace("False", "True")
    nbformat.write(notebook, server.root / "notebooks" / "lecture.ipynb")
    page.set_viewport_size({"width": 1280, "height": 720})
    open_notebook(page, server, "lecture.ipynb")
    page.evaluate("window.jupyterapp.shell.collapseLeft()")
    run_all(page)
    explorers = page.locator(".coursekit-projector")
    expected = sum("explore." in cell.source for cell in notebook.cells)
    eventually(page, lambda: explorers.count() == expected, "the demos did not go live")
    faults = {}
    for theme in ("Light", "Dark"):
        change = "theme => window.jupyterapp.commands.execute('apputils:change-theme', {theme})"
        page.evaluate(change, f"JupyterLab {theme}")
        page.locator(f"body[data-jp-theme-name='JupyterLab {theme}']").wait_for(state="attached")
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        for number, explorer in enumerate(explorers.all()):
            explorer.evaluate("explorer => explorer.scrollIntoView({block: 'center'})")
            if found := explorer.evaluate(FAULTS):
                faults[theme, number] = found
            if folder := os.environ.get("COURSEKIT_SCREENSHOTS"):
                page.screenshot(path=f"{folder}/{theme}_{number:02}.png")
    page.evaluate(change, "JupyterLab Light")
    assert not faults
