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

# Derandomised: the same examples on every run, so a failure can be repeated.
settings.register_profile("course", derandomize=True, deadline=None, database=None)
settings.load_profile("course")


@pytest.fixture
def traces():
    """Return the folder of public traces, which the project does not ship."""
    folder = os.environ.get("COURSEKIT_TRACES")
    if not folder:
        pytest.skip("COURSEKIT_TRACES is not set to a folder of public traces")
    return Path(folder)


@pytest.fixture(autouse=True)
def _leave_matplotlib_as_found():
    with matplotlib.rc_context():
        yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
