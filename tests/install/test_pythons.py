"""start.py on the real course, with each version of Python here, from an awkward folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import start
from tests.support.driving import (
    free_port,
    open_notebook,
    page_of,
    server_options,
    serving,
    try_chapter,
)
from tests.support.installing import ROOT, clean_variables, copy_project, run, tools_of

pytestmark = [pytest.mark.install, pytest.mark.matrix, pytest.mark.timeout(1200)]

PYENV = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
FOUND = [*sorted(PYENV.glob("versions/*/bin/python")), sys._base_executable, "/usr/bin/python3"]
REAL = [Path(path).resolve() for path in FOUND if os.path.exists(path)]
# Each install takes minutes, so of those with one name, such as python3.11, only the last is tried.
PYTHONS = list({path.name: str(path) for path in REAL}.values())


def is_recent(python):
    asking = [python, "-c", f"import sys; sys.exit(sys.version_info < {start.OLDEST})"]
    return subprocess.run(asking).returncode == 0


def western_locale(folder):
    """Return the variables for code page 1252 if it can be had, and otherwise for plain ASCII."""
    if shutil.which("localedef"):
        making = ["localedef", "-i", "fr_FR", "-f", "CP1252", folder / "fr_FR.CP1252"]
        if subprocess.run(making, capture_output=True).returncode == 0:
            return {"LOCPATH": str(folder), "LC_ALL": "fr_FR.CP1252"}
    return {"LC_ALL": "C"}


@pytest.mark.parametrize("python", PYTHONS)
def test_it_opens_the_course_or_asks_for_a_newer_python(python, room, request):
    if not is_recent(python):
        refusal = subprocess.run([python, ROOT / "start.py"], capture_output=True, text=True)
        assert "needs Python 3.11 or later" in refusal.stderr
        return
    browser, port = request.getfixturevalue("browser"), free_port()
    course = copy_project(room / "Téléchargements" / "mon cours d'été")
    variables = clean_variables() | western_locale(room) | {"PIP_NO_COMPILE": "0"}  # 0 means on
    command = [python, "start.py", *server_options(port)]
    with (
        serving(command, port, course, room, variables) as server,
        page_of(browser, server) as page,
    ):
        open_notebook(page, server, "21_a_complete_study.ipynb")
        try_chapter(page)
    assert b"not the tested ones" not in server.log.read_bytes()
    assert not list(course.glob(".venv/**/site-packages/playwright"))
    # As if iCloud had hidden them, and in another locale than that of the install.
    for file in course.glob(".venv/**/site-packages/*.pth"):
        file.unlink()
    run(tools_of(course / ".venv") / "python", "-m", "coursekit._delivery.kernel", cwd=room)
