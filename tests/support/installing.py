"""Making new environments, away from the one that runs the tests."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PINNED = ["--constraint", ROOT / "constraints.txt"]
UV = [sys.executable, "-m", "uv"]


def clean_variables():
    """Return the environment variables as a student has them, without this test run's own."""
    ours = ("PYTHONPATH", "VIRTUAL_ENV", "JUPYTER_CONFIG_PATH", "PYTEST_", "TQDM_DISABLE")
    # With this one, a new environment would compile SciPy afresh in every process.
    ours += ("PYTHONDONTWRITEBYTECODE",)
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}


def run(*command, cwd):
    done = subprocess.run(
        command, cwd=cwd, env=clean_variables(), capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def tools_of(environment):
    return environment / ("Scripts" if os.name == "nt" else "bin")


def copy_project(folder):
    """Copy the files as they are now, so that a test sees work that is not yet committed."""
    for name in ("coursekit", "notebooks"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for pattern in ("*.py", "*.toml", "*.txt", "*.yml", "README.md", ".gitignore"):
        for file in ROOT.glob(pattern):
            shutil.copy(file, folder)
    return folder


def pip_environment(folder, *requirements):
    """Do as docs/setup.md says, and return the folder of the new environment's commands."""
    run(sys.executable, "-m", "venv", "env", cwd=folder)
    tools = tools_of(folder / "env")
    run(
        tools / "python", "-m", "pip", "install", "--no-compile", *PINNED, *requirements, cwd=folder
    )
    return tools


def uv_environment(folder, *requirements):
    """Make the same environment as `pip_environment`, in a fraction of the time."""
    run(*UV, "venv", "env", f"--python={sys.executable}", cwd=folder)
    run(*UV, "pip", "install", "--python=env", *PINNED, *requirements, cwd=folder)
    return tools_of(folder / "env")
