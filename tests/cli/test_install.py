"""The course installs outside the checkout, into a clean environment, and runs there."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = [pytest.mark.install, pytest.mark.timeout(900)]


def run(*command, cwd):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def as_wheel(folder):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def as_git_url(folder):
    """Commit the files as they are now, so that the test sees work that is not yet committed."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    repository = folder / "repository"
    for name in ("coursekit", "notebooks"):
        shutil.copytree(ROOT / name, repository / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, repository)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        run(*git, *step, cwd=repository)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("source", [as_wheel, as_git_url])
def test_install_copy_and_run_a_chapter(tmp_path, source):
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    tools = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    pinned = ["--no-compile", "--constraint", ROOT / "constraints.txt"]
    run(tools / "python", "-m", "pip", "install", *pinned, source(tmp_path), cwd=tmp_path)
    course = tmp_path / "mon cours d'été"
    run(tools / "coursekit", "lab", course, "--copy-only", cwd=tmp_path)
    names = [
        sorted(p.name for p in place.glob("*.ipynb")) for place in (course, ROOT / "notebooks")
    ]
    assert names[0] == names[1]
    # The last chapter needs the packaged log, and the first the packaged JavaScript.
    chapter = names[0][21 if source is as_wheel else 0]
    run(tools / "coursekit", "refresh", chapter, cwd=course)
    (one := tmp_path / "one").mkdir()
    shutil.copy(course / chapter, one)
    assert "3 pages" in run(
        tools / "coursekit", "export", ".", "--slides", "--notebooks=.", cwd=one
    )
    shutil.rmtree(tmp_path / "env")  # it is large
