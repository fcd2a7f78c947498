"""The chapters pass nbval as a lecturer runs it: in a copy, without this project's settings."""

import shutil
import sys

import pytest

from coursekit import cli
from tests.support.installing import ROOT, copy_project, run

NBVAL = ["-m", "pytest", "--nbval-lax", "--nbval-current-env"]
CHAPTERS = sorted(path.name for path in ROOT.glob("notebooks/[0-9]*.ipynb"))
MANY_SHORT_RUNS = "27_choosing_the_best.ipynb"  # one cell calls select_best a thousand times


# The quick run already has every chapter under our own settings, so it adds only the hardest one.
@pytest.mark.parametrize(
    "chapter",
    [
        name if name == MANY_SHORT_RUNS else pytest.param(name, marks=pytest.mark.sweep)
        for name in CHAPTERS
    ],
)
def test_a_chapter_in_a_students_copy(chapter, tmp_path):
    assert cli.main(["lab", str(tmp_path), "--copy-only"]) == 0
    report = run(sys.executable, *NBVAL, chapter, cwd=tmp_path)
    assert " passed" in report
    assert "configfile" not in report


@pytest.mark.install
@pytest.mark.matrix
@pytest.mark.timeout(1200)
@pytest.mark.skipif(not shutil.which("micromamba"), reason="micromamba is not installed")
def test_a_chapter_in_the_conda_environment(room):
    project = copy_project(room / "project")
    prefix = ["--prefix", room / "env"]
    run("micromamba", "create", "--yes", *prefix, "--file", "environment.yml", cwd=project)
    in_conda = ["micromamba", "run", *prefix, "python"]
    run(*in_conda, "-m", "coursekit", "lab", "course", "--copy-only", cwd=room)
    assert " passed" in run(*in_conda, *NBVAL, MANY_SHORT_RUNS, cwd=room / "course")
