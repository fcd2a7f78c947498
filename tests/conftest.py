"""Real browsers, real JupyterLab, and room for new environments."""

import contextlib
import shutil
import sys

import pytest

from tests.support.driving import QUIET, find_chromium, jupyterlab, page_of
from tests.support.installing import ROOT, run


@pytest.fixture(scope="session")
def playwright():
    module = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with module.sync_playwright() as driver:
        yield driver


@pytest.fixture(scope="session")
def browser(playwright):
    program = find_chromium()
    if not program:
        pytest.skip("no browser: install Chromium, or set CHROMIUM to its path")
    with contextlib.closing(playwright.chromium.launch(executable_path=program, args=QUIET)) as one:
        yield one


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with jupyterlab(*map(tmp_path_factory.mktemp, ("course", "jupyter"))) as running:
        yield running


@pytest.fixture
def page(browser, server):
    with page_of(browser, server) as opened:
        yield opened


@pytest.fixture
def room(tmp_path):
    """A temporary folder that is deleted at once: an environment takes most of a gigabyte."""
    yield tmp_path
    shutil.rmtree(tmp_path, ignore_errors=True)


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The course's wheel, built from the files as they are now."""
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))
