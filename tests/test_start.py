"""start.py, run for real on a tiny stand-in project that installs without the network."""

import ast
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import start

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""

# It logs each install, obeys the files "hang" and "fail", and installs programs that echo.
BACKEND = """
import os, time, zipfile

ECHO = "import sys; print(__file__, sys.argv[1:]); sys.exit(7)"
INFO = "tiny-1.dist-info/"
FILES = {
    "coursekit.py": "", "pytest.py": ECHO, "jupyterlab.py": ECHO, INFO + "RECORD": "",
    INFO + "METADATA": "Metadata-Version: 2.1\\nName: tiny\\nVersion: 1\\nProvides-Extra: test\\n",
    INFO + "WHEEL": "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n",
}

def build_editable(folder, config_settings=None, metadata_directory=None):
    with open("installs", "a") as log:
        log.write("x")
    assert not os.path.exists("fail")
    if os.path.exists("hang"):
        time.sleep(120)
    with zipfile.ZipFile(os.path.join(folder, "tiny-1-py3-none-any.whl"), "w") as wheel:
        for name, text in FILES.items():
            wheel.writestr(name, text)
    return "tiny-1-py3-none-any.whl"
"""


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "mon cours é"
    folder.mkdir()
    shutil.copy(start.__file__, folder)
    for name, text in {"pyproject.toml": PYPROJECT, "backend.py": BACKEND}.items():
        (folder / name).write_text(text)
    for name in ("constraints.txt", "installs"):
        (folder / name).touch()
    return folder


def run(project, *arguments):
    command = [sys.executable, str(project / "start.py"), *arguments]
    return subprocess.run(command, cwd=project.parent, capture_output=True, text=True)


def installs(project):
    return len((project / "installs").read_text())


def test_it_installs_once_and_passes_arguments_on(project):
    first = run(project, "test", "-k", "a b")
    assert first.returncode == 7, first.stderr
    assert "pytest.py ['-k', 'a b']" in first.stdout
    count = installs(project)

    second = run(project, "--no-browser", "--port", "8899")
    assert "jupyterlab.py" in second.stdout
    assert second.stdout.endswith("'--no-browser', '--port', '8899']\n")
    assert installs(project) == count

    # New pins are installed on top, and what the student added to the environment stays.
    (project / ".venv" / "mine").touch()
    (project / "constraints.txt").write_text("numpy==2.0.0")
    assert run(project, "test").returncode == 7
    assert installs(project) > count
    assert (project / ".venv" / "mine").exists()


@pytest.mark.skipif(os.name == "nt", reason="ends a process group, which Windows lacks")
def test_it_recovers_from_a_killed_install(project):
    (project / "hang").touch()
    command = [sys.executable, str(project / "start.py"), "test"]
    with subprocess.Popen(command, start_new_session=True) as process:
        try:
            while not installs(project) and process.poll() is None:
                time.sleep(0.1)
            assert "Another start.py" in run(project, "test").stderr
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    (project / "hang").unlink()
    assert run(project, "test").returncode == 7


def test_a_failed_install_says_so_and_is_tried_again(project):
    (project / ".venv" / "bin").mkdir(parents=True)  # as if venv itself had been interrupted
    (project / "fail").touch()
    assert "The install failed" in run(project, "test").stderr
    (project / "fail").unlink()
    assert run(project, "test").returncode == 7


def test_a_folder_that_is_not_an_environment_is_not_deleted(project):
    (project / ".venv").mkdir()
    (project / ".venv" / "thesis.tex").write_text("mine")
    assert "not a Python environment" in run(project).stderr
    assert (project / ".venv" / "thesis.tex").read_text() == "mine"


@pytest.mark.parametrize("user", [0, 1000])
def test_only_root_is_allowed_to_be_root(monkeypatch, user):
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    assert ("--allow-root" in start.lab_arguments([])) == (user == 0)


def test_loopback_is_the_default_and_gives_way():
    assert "--ip=127.0.0.1" in start.lab_arguments(["--port", "1"])
    assert "--ip=127.0.0.1" not in start.lab_arguments(["--ip", "::1"])


def test_it_needs_only_the_standard_library():
    tree = ast.parse(Path(start.__file__).read_text(encoding="utf-8"), feature_version=(3, 8))
    modules = {n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    modules |= {a.name for n in ast.walk(tree) if isinstance(n, ast.Import) for a in n.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
