"""The course installs outside the checkout, into a clean environment, and runs there."""

import re
import shutil
import sys
import zipfile
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from tests.support.driving import PATIENCE, presenting
from tests.support.installing import ROOT, copy_project, pip_environment, run

pytestmark = [pytest.mark.install, pytest.mark.timeout(900)]


def as_git_url(folder):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    repository = copy_project(folder / "repository")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        run(*git, *step, cwd=repository)
    return f"git+{repository.as_uri()}"


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if "__pycache__" not in name]
        # RECORD lists the other files, and WHEEL names the version of the tool that built it.
        return {n: archive.read(n) for n in names if not n.endswith(("/RECORD", "/WHEEL"))}


def test_pip_builds_the_same_wheel_from_git(room, wheel):
    building = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir=built"]
    run(*building, as_git_url(room), cwd=room)
    built, ours = contents(next(room.glob("built/*.whl"))), contents(wheel)
    assert built.keys() == ours.keys()
    assert [name for name in ours if built[name] != ours[name]] == []


def test_the_wheel_has_the_assignments_and_not_their_solutions(wheel):
    files = contents(wheel)
    for path in ROOT.glob("solutions/*.py"):
        name = path.stem.removesuffix("_answers")
        assert f"coursekit/notebooks/assignments/{name}.ipynb" in files
        assert b"".join(path.read_bytes().splitlines()[:1]) not in b"".join(files.values())
    assert not [name for name, content in files.items() if b"A reference solution of" in content]


def test_the_wheel_has_the_specimen_exam_and_not_the_bank(wheel):
    files = contents(wheel)
    assert "coursekit/notebooks/specimen_exam.ipynb" in files
    everything = b"".join(files.values())
    for path in ROOT.glob("solutions/exam_questions/*.py"):
        assert path.read_bytes().splitlines()[0] not in everything


def test_install_copy_run_a_chapter_and_present(room, wheel):
    tools = pip_environment(room, wheel)
    course = room / "mon cours d'été"
    run(tools / "coursekit", "lab", course, "--copy-only", cwd=room)
    names = [
        sorted(p.name for p in place.glob("*.ipynb")) for place in (course, ROOT / "notebooks")
    ]
    assert names[0] == names[1]
    chapter = "21_a_complete_study.ipynb"  # it needs the packaged log
    run(tools / "coursekit", "refresh", chapter, cwd=course)
    (one := room / "one").mkdir()
    shutil.copy(course / chapter, one)
    run(tools / "coursekit", "export", ".", "--slides", "--notebooks=.", cwd=one)
    stem = chapter.removesuffix(".ipynb")
    pages = {"index.html", f"{stem}.html", f"{stem}.slides.html"}
    assert pages <= {path.name for path in one.iterdir()}
    (room / "class.csv").write_text("1001,Student One\n")
    run(tools / "coursekit", "assign", "generators", "class.csv", "term", cwd=room)
    unconfined = [] if shutil.which("bwrap") else ["--no-sandbox"]
    run(tools / "coursekit", "mark", "term", "term/handouts", *unconfined, cwd=room)
    assert "1001,Student One,marked,0," in (room / "term/marks.csv").read_text(encoding="utf-8")
    # This lecture needs its packaged notebook, the deck's template and the cube's JavaScript.
    with presenting(3, [tools / "coursekit", "present", "--no-browser"]) as server:
        opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        with opener.open(server.address, timeout=PATIENCE) as response:
            deck = response.read().decode()
    assert "RANDU" in deck
    assert not re.search(r'class="(output )?fault"', deck)
    assert deck.count('class="slide"') >= 20
