"""A student's day and an instructor's day on Windows, as far as Wine can show them.

The course runs in the Windows build of Python. The browser is Linux's Chromium, on loopback.
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import nbformat
import pytest

from tests.support.classes import Dice, code, rows_of, write_rows
from tests.support.driving import (
    changes,
    drag_slider,
    free_port,
    open_notebook,
    page_of,
    run_all,
    server_options,
    serving,
    try_chapter,
    wait_for_kernel,
    warnings_in,
)
from tests.support.installing import ROOT, copy_project, run
from tests.support.wine import MISSING_PROGRAMS, Windows

pytestmark = [
    pytest.mark.wine,
    pytest.mark.xdist_group("wine"),
    pytest.mark.timeout(1800),
    pytest.mark.skipif(bool(MISSING_PROGRAMS), reason=f"not installed: {MISSING_PROGRAMS}"),
]

ENDLESS_ANSWER = """\
from coursekit.exercises import check

def tail_and_period(step, start):
    while True:
        start = step(start)

check("02.2", tail_and_period)"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Windows, and a copy of the project in which start.py has installed the course."""
    folder = tmp_path_factory.mktemp("windows")
    system, project = Windows(folder), copy_project(folder / "Mes études" / "cours d'été")
    try:
        system.install()
        printed = system.run(system.python, "start.py", "--version", cwd=project)
        assert "not the tested ones" not in printed
        yield system, project
    finally:
        system.switch_off()
        shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture
def windows(installed):
    system, _ = installed
    yield system
    system.switch_off()  # or a server would outlive its test


@pytest.fixture
def project(installed):
    return installed[1]


@pytest.fixture
def program(project):
    return project / ".venv" / "Scripts" / "coursekit.exe"


@pytest.fixture
def coursekit(windows, program, tmp_path):
    """A function that runs the command in a temporary folder, and allows no warning."""

    def run_quietly(*arguments):
        printed = windows.run(program, *arguments, cwd=tmp_path)
        # A chapter that is exported by itself rightly gets a note for each link to another one.
        assert [line for line in warnings_in(printed) if "is now plain text" not in line] == []
        return printed

    return run_quietly


def test_start_py_opens_a_live_chapter_and_stops_an_endless_answer(
    windows, project, browser, tmp_path
):
    exercise = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(ENDLESS_ANSWER)])
    exercise.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(exercise, project / "notebooks" / "endless.ipynb")
    port = free_port()
    command = windows.command(windows.python, "start.py", *server_options(port))
    with (
        serving(command, port, project, tmp_path, windows.variables) as server,
        page_of(browser, server) as page,
    ):
        open_notebook(page, server, "04_lattices_and_randu.ipynb")
        try_chapter(page)
        open_notebook(page, server, "endless.ipynb")
        run_all(page)
        page.get_by_text("was still running after 10 seconds").wait_for()
        assert warnings_in(server.log.read_text("cp1252", "replace")) == []
    (project / "notebooks" / "endless.ipynb").unlink()


def test_lab_opens_a_students_own_folder(windows, program, browser, tmp_path):
    port = free_port()
    command = windows.command(program, "lab", "cours de Zoë", "--no-browser", f"--port={port}")
    with (
        serving(command, port, tmp_path, tmp_path, windows.variables) as server,
        page_of(browser, server) as page,
    ):
        page.goto(f"{server.url}/?token={server.token}")
        wait_for_kernel(page)
        try_chapter(page)
        assert warnings_in(server.log.read_text("cp1252", "replace")) == []
    assert (tmp_path / "cours de Zoë" / "00_start_here.ipynb").is_file()


def test_the_doctor_finds_nothing_wrong(coursekit):
    printed = coursekit("doctor")
    assert "ok " in printed
    assert "PROBLEM" not in printed


def test_a_lecture_is_presented_live(windows, program, browser):
    command = windows.command(program, "present", 3, "--no-browser")
    with subprocess.Popen(command, env=windows.variables, stdout=subprocess.PIPE) as process:
        try:
            address = re.search(r"http\S+", process.stdout.readline().decode())[0]
            server = SimpleNamespace(url=address.partition("/?")[0])
            with page_of(browser, server) as page:
                page.goto(address)
                page.locator("body.is-live").wait_for(state="attached")
                page.evaluate("show([...slides].findIndex((s) => s.querySelector('.noUi-base')))")
                explorer = page.locator(".slide.current .coursekit-explorer")
                track = explorer.locator(".noUi-base").first
                changes(page, explorer, lambda: drag_slider(page, track), "a drag")
        finally:
            windows.switch_off()
        assert warnings_in(process.stdout.read().decode("cp1252")) == []


def test_a_chapter_is_exported(coursekit, tmp_path):
    (tmp_path / "chapters").mkdir()  # the whole book would double the time of this file
    shutil.copy(ROOT / "notebooks" / "05_chi_square_pitfalls.ipynb", tmp_path / "chapters")
    coursekit("export", "le livre d'été", "--slides", "--notebooks=chapters")
    for name in ("05_chi_square_pitfalls.html", "05_chi_square_pitfalls.slides.html"):
        page = (tmp_path / "le livre d'été" / name).read_text(encoding="utf-8")
        assert "χ²" in page
        assert "<mfrac>" in page


@contextlib.contextmanager
def every_core_busy():
    loop = [sys.executable, "-c", "while True: pass"]
    loops = [subprocess.Popen(loop) for _ in range(os.cpu_count())]
    try:
        yield
    finally:
        for process in loops:
            process.kill()
            process.wait()


def test_right_submissions_get_full_marks_on_a_busy_machine(coursekit, tmp_path):
    write_rows(tmp_path / "class.csv", [("id", "name"), (1001, 'CON "Студент" <1>?')])
    coursekit("assign", "project", "class.csv", "trimestre d'été")
    run(sys.executable, ROOT / "tools/solve.py", "trimestre d'été", "project", "in", cwd=tmp_path)
    with every_core_busy():
        coursekit("mark", "trimestre d'été", "in", "--no-sandbox")
    [row] = rows_of(tmp_path / "trimestre d'été" / "marks.csv")
    assert (row["automatic"], row["flags"]) == ("65", "this is a trial, made by tools/solve.py")


def test_a_student_rehearses(coursekit, tmp_path):
    course = Dice(tmp_path, 1)
    notebook = course.solved(101)
    notebook["cells"].append(code("import pandas, matplotlib.pyplot as plt\nplt.title('été')"))
    course.hand_in("mon travail d'été.ipynb", notebook)
    assert "No problem was found" in coursekit("rehearse", "inbox/mon travail d'été.ipynb")
