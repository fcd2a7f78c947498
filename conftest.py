"""Shared by the tests and by the doctests of the package."""

import os
import sys
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
# A progress bar would make a notebook's output depend on the speed of the machine.
os.environ["TQDM_DISABLE"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # there is a worker on each core already

# Derandomised: the same examples on every run, so a failure can be repeated.
settings.register_profile("course", derandomize=True, deadline=None, database=None)
settings.load_profile("course")

# These are masters: tests/marking runs the handouts that are made from them.
collect_ignore = ["notebooks/assignments", "docs/example"]

# The markers that need --all, in the order that they run. Long tests that must share a worker come
# early, so that the other workers are not left idle at the end.
SLOW = ("wine", "matrix", "install", "browser", "sandbox", "sweep")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help=f"also run: {', '.join(SLOW)}")


def slowness(item):
    """Return 0 for a quick test, and otherwise the place of its marker in SLOW, from 1."""
    return next((i for i, name in enumerate(SLOW, 1) if item.get_closest_marker(name)), 0)


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.path.suffix == ".ipynb":  # its cells share a kernel, so they need one worker
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
    items.sort(key=slowness)
    # Whoever names files or markers gets all that they name.
    named = config.option.markexpr or config.option.file_or_dir
    if not (config.option.all or named):
        config.hook.pytest_deselected(items=[item for item in items if slowness(item)])
        items[:] = [item for item in items if not slowness(item)]


@pytest.fixture
def traces():
    """Return the folder of public traces, which the project does not ship."""
    folder = os.environ.get("COURSEKIT_TRACES")
    if not folder:
        pytest.skip("COURSEKIT_TRACES is not set to a folder of public traces")
    return Path(folder)


@pytest.fixture(autouse=True)
def _leave_nothing_open():
    with matplotlib.rc_context():
        yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    # Or each switch of the projector would redraw the explorers of every earlier test.
    if projector := sys.modules.get("coursekit._drawing.projector"):
        projector.listeners.clear()
