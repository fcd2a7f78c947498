"""A lecture's time to its first slide, and to live explorers, against JupyterLab's start."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from tests.support import driving  # noqa: E402


def jupyterlab(browser: Browser) -> float:
    """Return the seconds until JupyterLab shows a lecture's notebook, with no cell run."""
    start = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as root,
        tempfile.TemporaryDirectory() as home,
        driving.jupyterlab(Path(root), Path(home)) as server,
        driving.page_of(browser, server) as page,
    ):
        driving.open_notebook(page, server, "lectures/01_why_simulate.ipynb")
        return time.perf_counter() - start


def presented(browser: Browser, number: int) -> tuple[float, float]:
    """Return the seconds until the first slide is up, and until every explorer is live."""
    start = time.perf_counter()
    with driving.presenting(number) as server, driving.page_of(browser, server) as page:
        page.goto(server.address, wait_until="commit")
        page.locator(".slide.current h1").wait_for()
        first = time.perf_counter() - start
        page.locator("body.is-live").wait_for(state="attached")
        return first, time.perf_counter() - start


if __name__ == "__main__":
    with sync_playwright() as driver:
        chromium = driver.chromium.launch(
            executable_path=driving.find_chromium(), args=driving.QUIET
        )
        unit = statistics.median(jupyterlab(chromium) for _ in range(3))
        found = [presented(chromium, number) for number in range(1, 13)]
    print(f"JupyterLab opens a notebook in {unit:.1f} s")
    for name, times in zip(("first slide", "live"), zip(*found, strict=True), strict=True):
        ratio = statistics.median(times) / unit
        print(f"{name}: {min(times):.1f} to {max(times):.1f} s; the median is {ratio:.2f} of that")
