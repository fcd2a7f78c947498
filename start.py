"""Set up the course in .venv, then open it or test it.

    python start.py [arguments for JupyterLab]     e.g. --no-browser --port 8899
    python start.py test [arguments for pytest]    e.g. -k lattice
    python start.py test --all                     with the sweeps, browsers and installs

It needs Python 3.11 or later and, the first time, the network.
"""

# Keep to the standard library, and to syntax that lets Python 3.6 reach the version check.
import contextlib
import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

OLDEST, NEWEST_TESTED = (3, 11), (3, 13)
if sys.version_info[:2] < OLDEST:
    sys.exit("The course needs Python 3.11 or later; this is " + platform.python_version() + ".")

# Python 2 stops at the next line and prints it, comment and all.
ROOT: Path = Path(__file__).resolve().parent  # The course needs Python 3.11 or later: try python3
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STATE = VENV / "course-state"  # UNFINISHED during an install, then the fingerprint of what is in
UNFINISHED, WITH_TESTS = "unfinished", " and the test tools"
FILE_MANAGER = "coursekit._delivery.contents.UpgradingFileManager"  # for older notebooks
FIRST_CHAPTER = "notebooks/00_start_here.ipynb"
# coursekit/_delivery/lab.py explains these. They need pyzmq's encryption, which its wheels have.
JUPYTER_SETTINGS = ROOT / "coursekit/_delivery/jupyter_settings"
VENV_PARTS = {"bin", "etc", "include", "lib", "lib64", "scripts", "share", ".gitignore"}

# What pip prints when the machine is at fault, and what to do about it. The first match counts.
MACHINE_FAULTS = {
    r"No space left|quota exceeded|not enough space": (
        "the disk is full. Free 1 GB, here and in the temporary folder"
    ),
    r"Long Path support": "the path is too long for Windows. Move this folder nearer to C:\\",
    r"ERROR.*(Permission denied|Access is denied|used by another process)": (
        "a file could not be written. Close JupyterLab, and check that this folder is yours"
    ),
    r"(total=0|ERROR|Could not fetch).*CERTIFICATE_VERIFY_FAILED": (
        "the package index's certificate is not trusted. Behind a proxy, set PIP_CERT to its own"
    ),
    r"(total=0|ERROR|exceptions\.).*(Connection(Error|Pool|Reset)|Timeout|timed out|ProxyError)": (
        "the package index cannot be reached. Check the network"
    ),
}
MISFIT = re.compile(r"No matching distribution found for ([^\s;]+)|ResolutionImpossible")


def fingerprint() -> str:
    """Summarise what an install depends on. The folder counts: a venv cannot be moved."""
    digest = hashlib.sha256(os.fsencode(ROOT))
    for name in ("pyproject.toml", "constraints.txt"):
        digest.update((ROOT / name).read_bytes())
    return digest.hexdigest()


def _activated() -> dict[str, str]:
    """Return the variables of a shell in which .venv has been activated."""
    settings = [os.environ.get("JUPYTER_CONFIG_PATH"), str(JUPYTER_SETTINGS)]
    return os.environ | {
        "VIRTUAL_ENV": str(VENV),
        "PATH": os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)]),
        "JUPYTER_PREFER_ENV_PATH": "1",  # this environment's kernel, before any other
        "JUPYTER_CONFIG_PATH": os.pathsep.join(filter(None, settings)),
    }


def _complaint(command: list[str]) -> str:
    """Run a command quietly. Return what it printed if it failed, and otherwise nothing."""
    try:
        variables = _activated() | {"PYTHONIOENCODING": "utf-8"}
        done = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True)
    except OSError as error:
        return str(error)
    said = (done.stdout + done.stderr).decode(errors="replace").strip()
    return (said or f"exit status {done.returncode}") if done.returncode else ""


def succeeds(*arguments: str) -> bool:
    """Tell whether the environment's Python runs these arguments without an error."""
    return not _complaint([str(PYTHON), *arguments])


def _kernel_fault() -> str:
    """Start the kernel that the notebooks will get, and say why the course fails there, if so."""
    return _complaint([str(PYTHON), "-m", "coursekit._delivery.kernel"])


@contextlib.contextmanager
def one_at_a_time() -> Iterator[None]:
    """Keep a second start.py from taking a running install for an interrupted one."""
    # The system drops the lock when the process ends, however it ends.
    with open(ROOT / ".venv.lock", "wb") as file:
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
    complaint = _complaint([python, "-m", "venv", str(VENV)])
    if complaint:
        sys.exit(f"Could not make .venv. Python says:\n{complaint}")


def _pip_install(*arguments: str) -> str:
    """Run pip in full view. Return what it printed if it failed, and otherwise nothing."""
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-user"]
    process = subprocess.Popen(
        [*command, "--only-binary", ":all:", *arguments],
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "PIP_QUIET": "0"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    lines = []
    for line in process.stdout or ():
        # Until now pip has only downloaded, so a failure has left a working .venv as it was.
        if line.startswith("Installing collected packages"):
            STATE.write_text(UNFINISHED)
        if not line.startswith("Requirement already satisfied"):
            print(line, end="", flush=True)
        lines.append(line)
    status = process.wait()
    return "".join(lines) + f"(pip's exit status was {status})" if status else ""


def _machine_fault(output: str) -> str:
    return next((cause for sign, cause in MACHINE_FAULTS.items() if re.search(sign, output)), "")


def _cause(output: str) -> str:
    """Say in one sentence why pip failed."""
    if _machine_fault(output):
        return _machine_fault(output)
    misfit = MISFIT.search(output)
    if not misfit:
        return "pip's own message is above"
    here = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    newest = ".".join(map(str, NEWEST_TESTED))
    return (
        f"the package index has no build of {misfit[1] or 'the packages named above'} for {here}. "
        f"Delete .venv and use another Python; a 64-bit {newest} is the surest"
    )


def install(test_tools: bool = True) -> None:
    """Install the project: at the tested versions if they fit this machine, or else the newest."""
    what = "the course" + WITH_TESTS if test_tools else "the course"
    print(f"Installing {what} into .venv. This takes a few minutes, once.", flush=True)
    project = ["--editable", ".[test]" if test_tools else "."]
    failure = _pip_install(*project, "--constraint", "constraints.txt")
    if MISFIT.search(failure) and not _machine_fault(failure):
        print("The tested versions do not fit this machine. Trying others.", flush=True)
        failure = _pip_install(*project)
        if not failure:
            print("Note: installed the newest versions that fit, and not the tested ones.")
    if failure:
        sys.exit(f"The install failed: {_cause(failure)}. Then run this again.")


def state() -> str:
    """Return what the last install recorded, if anything."""
    return STATE.read_text() if STATE.is_file() else ""


def set_up(test_tools: bool = True) -> None:
    """Bring .venv up to date, unless it is already, and prove that the course runs in it."""
    wanted = fingerprint() + WITH_TESTS if test_tools else fingerprint()
    if state().startswith(wanted) and not _kernel_fault():
        return
    with one_at_a_time():
        # After an interruption pip can take a half-written package for a whole one.
        if state() == UNFINISHED or not succeeds("-m", "pip", "--version"):
            create_environment()
        install(test_tools)
        STATE.write_text(wanted)
    fault = _kernel_fault()
    if fault:
        sys.exit(f"{fault}\nThe course does not run in .venv. To start afresh, delete that folder.")


def lab_arguments(extra: list[str]) -> list[str]:
    """Return what to pass to Python to open JupyterLab. It keeps its token."""
    given = " ".join(extra)
    arguments = ["-m", "jupyterlab"]
    # JupyterLab refuses an option given twice, so each default gives way to the user's own.
    if "--ip" not in given and "App.ip" not in given:
        arguments.append("--ip=127.0.0.1")
    if "default_url" not in given:
        arguments.append(f"--LabApp.default_url=/lab/tree/{FIRST_CHAPTER}")
    if "contents_manager_class" not in given:
        arguments.append(f"--ServerApp.contents_manager_class={FILE_MANAGER}")
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in given:
        arguments.append("--allow-root")
    return arguments + extra


def run(arguments: list[str]) -> int:
    """Hand over to the environment's Python, as if the environment had been activated."""
    os.chdir(ROOT)
    sys.stdout.flush()
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execve(PYTHON, command, _activated())  # Ctrl-C then goes straight to JupyterLab
    process = subprocess.Popen(command, env=_activated())
    while True:
        with contextlib.suppress(KeyboardInterrupt):  # the child gets it too, and decides
            return process.wait()


def main(arguments: list[str]) -> int:
    """Set up, then run the tests or JupyterLab."""
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if isinstance(sys.stdout, io.TextIOWrapper):  # a folder's name may not fit the output's code
        sys.stdout.reconfigure(errors="backslashreplace")
    testing = arguments[:1] == ["test"]
    try:
        set_up(test_tools=testing)
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run this again to finish the install.")
    except OSError as error:
        sys.exit(f"Could not set up the course in {ROOT}: {error}")
    return run(["-m", "pytest", *arguments[1:]] if testing else lab_arguments(arguments))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
