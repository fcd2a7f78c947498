"""Every explorer in real JupyterLab, from key press to new pixels, against plain `interact`.

Each slider and list is moved one notch from its default, and back. The first of those two moves
finds nothing in any cache. The baseline is timed again before every explorer.
"""

import gc
import inspect
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nbformat
import psutil
from playwright.sync_api import Locator, Page, sync_playwright

from coursekit import classroom, explore

ROOT = Path(__file__).parents[1]
BASELINE = """
import matplotlib.pyplot as plt, numpy as np
from ipywidgets import interact
from coursekit import classroom, explore

classroom.setup()

@interact(seed=(0, 1000))
def baseline(seed=0):
    x = np.random.default_rng(seed).exponential(size=1000)
    _, (left, right) = plt.subplots(1, 2)
    left.hist(x, 30)
    right.plot(x.cumsum() / np.arange(1, 1001))
    plt.show()
"""
# Resolves at the first frame in which the cell has a different picture, fully decoded.
WATCH = """(cell) => {
    const look = () => {
        const picture = cell.querySelector("img, canvas");
        return picture?.complete === false ? null : picture?.src ?? picture?.toDataURL();
    };
    const before = look();
    const event = () => new Promise((done) => ["keydown", "change"].forEach(
        (name) => addEventListener(name, done, { once: true, capture: true })));
    window.elapsed = event().then(() => new Promise((done) => {
        const start = performance.now();
        const frame = () => {
            const now = look(), time = performance.now() - start;
            if (now && now !== before) done(time);
            else if (time > 4000) done(null);
            else requestAnimationFrame(frame);
        };
        requestAnimationFrame(frame);
    }));
}"""
SHOW = """async (source) => {
    const notebook = window.jupyterapp.shell.currentWidget.content;
    notebook.widgets[1].model.sharedModel.setSource(source);
    notebook.activeCellIndex = 1;
    await window.jupyterapp.commands.execute("notebook:run-cell");
}"""


def explorer_names() -> list[str]:
    """Return those named on the command line, or else all that need no argument."""
    every = [name for name in explore.__all__ if inspect.isfunction(getattr(explore, name))]
    return sys.argv[1:] or [name for name in every if name != "cloud"]


def timed(page: Page, cell: Locator, action: Callable[[], object]) -> float:
    """Return the milliseconds from a key press, or a choice in a list, to a new picture."""
    cell.locator("img, canvas").first.scroll_into_view_if_needed()
    page.wait_for_timeout(120)  # for the last redraw to be over
    cell.evaluate(WATCH)
    action()
    return page.evaluate("window.elapsed")


def moves(page: Page, cell: Locator) -> list[float]:
    """Time a move away and a move back, for each control."""
    actions: list[Callable[[], object]] = []
    for handle in cell.locator(".noUi-handle:visible").all():
        keys = ["ArrowRight", "ArrowLeft"]
        at_top = handle.evaluate("handle => +handle.ariaValueNow >= +handle.ariaValueMax")
        actions += [partial(handle.press, key) for key in (keys[::-1] if at_top else keys)]
    for menu in cell.locator("select:visible").all():
        now = menu.evaluate("menu => menu.selectedIndex")
        actions += [partial(menu.select_option, index=i) for i in (abs(now - 1), now)]
    # A setting that is refused gives a message, and no picture to time.
    return [time for action in actions if (time := timed(page, cell, action))]


def measure(page: Page) -> tuple[list[float], dict[str, list[float]]]:
    """Return the times of the baseline, and those of each explorer."""
    plain, ours = (page.locator(".jp-Notebook .jp-Cell").nth(i) for i in (0, 1))
    baseline, found = [], {}
    for name in explorer_names():
        baseline.append(
            timed(page, plain, partial(plain.locator(".noUi-handle").press, "ArrowRight"))
        )
        page.evaluate(SHOW, f"explore.{name}()")
        ours.locator(".coursekit-explorer").locator("img, canvas").wait_for()
        found[name] = moves(page, ours)
    return [time for time in baseline if time], found


def latency() -> None:
    """Start JupyterLab as the tests do, and print the ratios."""
    sys.path.insert(0, str(ROOT))
    from tests.support import driving

    with (
        tempfile.TemporaryDirectory() as root,
        tempfile.TemporaryDirectory() as home,
        driving.jupyterlab(Path(root), Path(home)) as server,
        sync_playwright() as driver,
    ):
        cells = [nbformat.v4.new_code_cell(source) for source in (BASELINE, "pass")]
        notebook = nbformat.v4.new_notebook(cells=cells)
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, server.root / "notebooks" / "timing.ipynb")
        browser = driver.chromium.launch(
            executable_path=driving.find_chromium(), args=driving.QUIET
        )
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        driving.open_notebook(page, server, "timing.ipynb")
        driving.run_all(page)
        report(*measure(page))


def report(baseline: list[float], found: dict[str, list[float]]) -> None:
    """Print each explorer's median move and its slowest, as ratios to the baseline."""
    unit = statistics.median(baseline)
    ratios = {name: statistics.median(times) / unit for name, times in found.items()}
    for name in sorted(ratios, key=ratios.__getitem__):
        print(f"{name:18} {ratios[name]:.2f}, and at worst {max(found[name]) / unit:.2f}")
    print(f"baseline {unit:.0f} ms")
    print(f"median explorer {statistics.median(ratios.values()):.2f} (target: 0.6)")
    print(f"slowest explorer {max(ratios.values()):.2f} (target: 1.5)")


def memory() -> None:
    """Redraw with ever new seeds, and see what is kept after each 500."""
    classroom.setup()
    explorer, kept = explore.darts(), []
    for seed in range(1, 1501):
        explorer.set(seed=seed)
        if seed % 500 == 0:
            gc.collect()
            kept.append(f"{psutil.Process().memory_info().rss / 1e6:.1f}")
    print(f"MB in the process after 500, 1,000 and 1,500 redraws: {', '.join(kept)}")


if __name__ == "__main__":
    latency()
    if not sys.argv[1:]:
        memory()
