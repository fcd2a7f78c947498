"""Every explorer in real JupyterLab, from key press to new pixels, against plain `interact`.

All of demos.ipynb is run first, so every explorer is open. Each slider and list is then moved one
notch from its default, and back. The first of those two moves finds nothing in any cache. The
baseline is timed again before every explorer. To time only some explorers, give their names.
"""

import gc
import re
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import nbformat
import psutil
from playwright.sync_api import Locator, Page, sync_playwright

from coursekit import classroom, explore

ROOT = Path(__file__).parents[1]
BASELINE = """
import matplotlib.pyplot as plt, numpy as np
from ipywidgets import interact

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
LABEL = "part => part.closest('.widget-inline-hbox').querySelector('.widget-label').textContent"


class Timing(NamedTuple):
    """The milliseconds that each move of one control took."""

    explorer: str
    label: str
    is_slider: bool
    times: list[float]


def timed(page: Page, cell: Locator, action: Callable[[], object]) -> float:
    """Return the milliseconds from a key press, or a choice in a list, to a new picture."""
    cell.locator("img, canvas").first.scroll_into_view_if_needed()
    page.wait_for_timeout(120)  # for the last redraw to be over
    cell.evaluate(WATCH)
    action()
    return page.evaluate("window.elapsed")


def time_controls(page: Page, cell: Locator, name: str) -> list[Timing]:
    """Time a move away and a move back, for each control of the explorer in this cell."""
    timings = []
    for part in cell.locator(".noUi-handle:visible, select:visible").all():
        is_slider = part.evaluate("part => part.matches('.noUi-handle')")
        actions: list[Callable[[], object]]
        if is_slider:
            keys = ["ArrowRight", "ArrowLeft"]
            at_top = part.evaluate("handle => +handle.ariaValueNow >= +handle.ariaValueMax")
            actions = [partial(part.press, key) for key in (keys[::-1] if at_top else keys)]
        else:
            now = part.evaluate("menu => menu.selectedIndex")
            actions = [partial(part.select_option, index=i) for i in (abs(now - 1), now)]
        # A setting that is refused gives a message, and no picture to time.
        if times := [time for action in actions if (time := timed(page, cell, action))]:
            timings.append(Timing(name, part.evaluate(LABEL), is_slider, times))
    return timings


def measure(page: Page, sources: list[str]) -> tuple[float, list[Timing]]:
    """Return the median time of the baseline, which is the last cell, and each control's times."""
    cells = page.locator(".jp-Notebook .jp-Cell")
    move_baseline = partial(cells.last.locator(".noUi-handle").press, "ArrowRight")
    baseline, timings = [], []
    for index, source in enumerate(sources):
        call = re.search(r"^explore\.(\w+)", source, re.MULTILINE)
        if call and (call[1] in sys.argv or not sys.argv[1:]):
            baseline.append(timed(page, cells.last, move_baseline))
            timings += time_controls(page, cells.nth(index), call[1])
    return statistics.median(filter(None, baseline)), timings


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
        notebook = nbformat.read(server.root / "notebooks" / "demos.ipynb", 4)
        notebook.cells.append(nbformat.v4.new_code_cell(BASELINE))
        nbformat.write(notebook, server.root / "notebooks" / "timing.ipynb")
        browser = driver.chromium.launch(
            executable_path=driving.find_chromium(), args=driving.QUIET
        )
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        driving.open_notebook(page, server, "timing.ipynb")
        driving.run_all(page)
        page.locator(".jp-Cell").last.locator("img").wait_for()
        report(*measure(page, [cell.source for cell in notebook.cells]))


def report(baseline: float, timings: list[Timing]) -> None:
    """Print each control's slower move, and then a summary, as ratios to the baseline."""
    timings = sorted(timings, key=lambda timing: max(timing.times))
    for timing in timings:
        print(f"{max(timing.times) / baseline:.2f}  {timing.explorer}: {timing.label}")
    print(f"baseline {baseline:.0f} ms")
    for kind, is_slider, targets in [
        ("slider", True, " (targets: 0.45 and 1.5)"),
        ("list", False, ""),
    ]:
        if chosen := [timing for timing in timings if timing.is_slider == is_slider]:
            median = statistics.median(time for timing in chosen for time in timing.times)
            worst = chosen[-1]
            print(
                f"median {kind} {median / baseline:.2f}; worst {max(worst.times) / baseline:.2f}, "
                f"which is {worst.label!r} in {worst.explorer}{targets}"
            )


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
