"""start.py, run for real on a tiny stand-in project that installs without the network."""

import ast
import os
import platform
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

import start
from tests.support.driving import free_port

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""

# It logs each install, obeys the files "hang" and "fail", and installs programs that echo.
BACKEND = """
import os, time, zipfile

ECHO = "import sys; print(ascii(__file__)[:-1], sys.argv[1:]); sys.exit(7)"
ILL = "import os, sys; sys.exit(os.path.exists('ill') and 'It is ill.')"
INFO = "tiny-1.dist-info/"
FILES = {
    "coursekit/_delivery/kernel.py": ILL,
    "pytest.py": ECHO, "jupyterlab.py": ECHO, INFO + "RECORD": "",
    INFO + "METADATA": "Metadata-Version: 2.1\\nName: tiny\\nVersion: 1\\nProvides-Extra: test\\n"
    "Requires-Dist: tool; extra == 'test'\\n",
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
    with zipfile.ZipFile(tmp_path / "tool-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tool-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: tool\nVersion: 1")
        wheel.writestr("tool-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr("tool-1.dist-info/RECORD", "")
    return folder


def variables(project):
    """pip sees no index and none of this machine's settings, but only the wheel of the tool."""
    others = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    local = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": project.parent.as_uri()}
    return others | local | {"PIP_CONFIG_FILE": os.devnull, "PYTHONIOENCODING": "ascii"}


def run(project, *arguments, **more):
    command, env = [sys.executable, project / "start.py", *arguments], variables(project) | more
    return subprocess.run(command, cwd=project.parent, env=env, capture_output=True, text=True)


def installs(project):
    return len((project / "installs").read_text())


@pytest.mark.install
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


@pytest.mark.install
@pytest.mark.skipif(os.name == "nt", reason="ends a process group, which Windows lacks")
def test_it_recovers_from_a_killed_install(project):
    (project / "hang").touch()
    command = [sys.executable, str(project / "start.py"), "test"]
    with subprocess.Popen(command, env=variables(project), start_new_session=True) as process:
        try:
            while not installs(project) and process.poll() is None:
                time.sleep(0.1)
            assert "Another start.py" in run(project, "test").stderr
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    (project / "hang").unlink()
    assert run(project, "test").returncode == 7


@pytest.mark.install
def test_a_failed_install_says_so_and_is_tried_again(project):
    (project / ".venv" / "bin").mkdir(parents=True)  # as if venv itself had been interrupted
    (project / "fail").touch()
    assert "The install failed" in run(project, "test").stderr
    (project / "fail").unlink()
    assert run(project, "test").returncode == 7


@pytest.mark.install
def test_the_tools_come_with_the_tests_and_no_failure_spoils_the_course(project):
    assert run(project).returncode == 7
    assert not list(project.rglob("tool-1.dist-info"))

    nobody = {"PIP_INDEX_URL": f"http://127.0.0.1:{free_port()}", "PIP_RETRIES": "1"}
    offline = run(project, "test", **nobody, PIP_NO_INDEX="0", PIP_FIND_LINKS="", no_proxy="*")
    assert "cannot be reached" in offline.stderr
    assert "Trying others" not in offline.stdout

    absent = run(project, "test", PIP_FIND_LINKS="")
    assert f"no build of tool for Python {platform.python_version()}" in absent.stderr
    assert "network" not in absent.stderr

    count = installs(project)
    assert (run(project).returncode, installs(project)) == (7, count)

    (project / "constraints.txt").write_text("tool==2")
    misfit = run(project, "test")
    assert (misfit.returncode, "not the tested ones" in misfit.stdout) == (7, True)
    assert list(project.rglob("tool-1.dist-info"))

    (project / "ill").touch()
    assert run(project).stderr.startswith("It is ill.")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("ERROR: ... OSError: [Errno 28] No space left on device", "disk is full"),
        ("ERROR: ... OSError: [WinError 5] Access is denied", "could not be written"),
        ("Could not fetch URL ... [SSL: CERTIFICATE_VERIFY_FAILED]", "certificate"),
        ("urllib3.exceptions.ReadTimeoutError: Read timed out.", "cannot be reached"),
        # One hiccup of the network is not why it failed.
        ("Retrying (Retry(total=4)) ReadTimeoutError\nERROR: ResolutionImpossible", "no build"),
        ("AssertionError", "pip's own message"),
    ],
)
def test_a_failure_is_put_down_to_its_cause(output, cause):
    assert cause in start._cause(output)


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
    tree = ast.parse(Path(start.__file__).read_text(encoding="utf-8"), feature_version=(3, 6))
    modules = {n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    modules |= {a.name for n in ast.walk(tree) if isinstance(n, ast.Import) for a in n.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
