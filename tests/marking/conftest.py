import pytest

from tests.support.classes import skip_running


@pytest.fixture
def ran(monkeypatch):
    """For tests of the records: notebooks are read, and not run. It lists those that were read."""
    return skip_running(monkeypatch)
