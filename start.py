"""Set up the course in .venv, then open it or test it.

    python start.py [arguments for JupyterLab]     e.g. --no-browser --port 8899
    python start.py test [arguments for pytest]    e.g. -k lattice

It needs Python 3.11 or later and, the first time, the network.
"""

# Keep to the standard library, and to syntax that lets an old Python reach the version check.
from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STATE = VENV / "course-state"  # UNFINISHED during an install, then the fingerprint of what is in
UNFINISHED = "unfinished"
FIRST_CHAPTER = "notebooks/00_start_here.ipynb"
OLDEST, NEWEST_TESTED = (3, 11), (3, 13)
VENV_PARTS = {"bin", "etc", "include", "lib", "lib64", "scripts", "share", ".gitignore"}


def fingerprint() -> str:
    """Summarise what an install depends on. The folder counts: a venv cannot be moved."""
    digest = hashlib.sha256(os.fsencode(ROOT))
    for name in ("pyproject.toml", "constraints.txt"):
        digest.update((ROOT / name).read_bytes())
    return digest.hexdigest()


def succeeds(*arguments: str) -> bool:
    """Tell whether the environment's Python runs these arguments without an error."""
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


@contextlib.contextmanager
def one_at_a_time() -> Iterator[None]:
    """Keep a second start.py from taking a running install for an interrupted one."""
    # The system drops the lock when the process ends, however it ends.
    with open(ROOT / ".venv.lock", "w") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            sys.exit("Another start.py is installing the course here. Let it finish first.")
        except OSError:
            pass  # some network drives have no locks
        yield


def create_environment() -> None:
    """Make an empty .venv, in place of any broken one."""
    if VENV.exists():
        names = {path.name.lower() for path in VENV.iterdir()}
        if not (names & {"pyvenv.cfg", STATE.name} or names <= VENV_PARTS):
            sys.exit(f"{VENV} is not a Python environment. Move it away, then run this again.")
        print("The environment in .venv is incomplete. Making it afresh.", flush=True)
        shutil.rmtree(VENV)
    VENV.mkdir()
    STATE.write_text(UNFINISHED)
    # The base interpreter, in case this script was started from the .venv that has just gone.
    python = getattr(sys, "_base_executable", sys.executable)
    if subprocess.run([python, "-m", "venv", str(VENV)]).returncode:
        sys.exit("Could not make .venv. On Debian or Ubuntu, install python3-venv first.")


def install() -> None:
    """Install the project, at the tested versions wherever they exist for this Python."""
    print("Installing the course into .venv. This takes a few minutes, once.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    pip += ["--only-binary", ":all:", "--editable", ".[test]"]
    if subprocess.run([*pip, "--constraint", "constraints.txt"], cwd=ROOT).returncode == 0:
        return
    if sys.version_info[:2] > NEWEST_TESTED:
        print("The tested versions may be too old for this Python. Trying the newest.", flush=True)
        if subprocess.run(pip, cwd=ROOT).returncode == 0:
            return
    sys.exit("The install failed: see pip's message above. Check the network, then run this again.")


def state() -> str:
    """Return what the last install recorded, if anything."""
    return STATE.read_text() if STATE.is_file() else ""


def set_up() -> None:
    """Bring .venv up to date. If it is already, do nothing."""
    if state() == fingerprint() and succeeds("-c", "import coursekit"):
        return
    with one_at_a_time():
        # After an interruption pip can take a half-written package for a whole one.
        if state() == UNFINISHED or not succeeds("-m", "pip", "--version"):
            create_environment()
        STATE.write_text(UNFINISHED)
        install()
        STATE.write_text(fingerprint())


def lab_arguments(extra: list[str]) -> list[str]:
    """Return what to pass to Python to open JupyterLab. It keeps its token."""
    given = " ".join(extra)
    arguments = ["-m", "jupyterlab"]
    # JupyterLab refuses an option given twice, so each default gives way to the user's own.
    if "--ip" not in given and "App.ip" not in given:
        arguments.append("--ip=127.0.0.1")
    if "default_url" not in given:
        arguments.append(f"--LabApp.default_url=/lab/tree/{FIRST_CHAPTER}")
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in given:
        arguments.append("--allow-root")
    return arguments + extra


def run(arguments: list[str]) -> int:
    """Hand over to the environment's Python, as if the environment had been activated."""
    os.chdir(ROOT)
    os.environ["VIRTUAL_ENV"] = str(VENV)
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's kernel, before any other
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # Ctrl-C then goes straight to JupyterLab
    process = subprocess.Popen(command)
    while True:
        with contextlib.suppress(KeyboardInterrupt):  # the child gets it too, and decides
            return process.wait()


def main(arguments: list[str]) -> int:
    """Set up, then run the tests or JupyterLab."""
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info[:2] < OLDEST:
        sys.exit(f"The course needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    try:
        set_up()
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run this again to finish the install.")
    except OSError as error:
        sys.exit(f"Could not set up the course in {ROOT}: {error}")
    if arguments[:1] == ["test"]:
        return run(["-m", "pytest", *arguments[1:]])
    return run(lab_arguments(arguments))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
