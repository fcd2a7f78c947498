"""Real JupyterLab, in a real browser."""

import pytest
from driving import QUIET, find_chromium, jupyterlab


@pytest.fixture(scope="session")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = find_chromium()
    if not program:
        pytest.skip("no browser: install Chromium, or set CHROMIUM to its path")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with jupyterlab(*map(tmp_path_factory.mktemp, ("course", "jupyter"))) as running:
        yield running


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
