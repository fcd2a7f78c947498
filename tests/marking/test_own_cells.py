"""A right answer at its own cell earns its marks, and a zero that we may have caused is flagged."""

import os
import subprocess
import sys
import threading
import venv
from pathlib import Path

import pytest

from coursekit.marking._sandbox import launch
from tests.support.classes import Dice, code, needs_sandbox, prose, rows_of

MEAN, ROLL = Dice.MEAN, Dice.ROLL
CHECK_MEAN, CHECK_ROLL = "check_form(mean, like=0.0)", "check_form(roll, like=0)"


class Student:
    """One student of the example assignment. In a cell, MEAN, N and TOTAL stand for numbers."""

    def __init__(self, folder):
        self.course = Dice(folder, 1)
        self.notebook = self.course.solved(101, answer="")
        cells = self.notebook["cells"]
        roll = cells[ROLL]["source"]
        self.numbers = {
            "MEAN": cells[MEAN]["source"].split()[2],
            "TOTAL": roll.split("rng.random() * ")[1].split(")")[0],
            "FACES": roll.split("min(")[1].split(",")[0],
        }

    def marked(self, mean=None, roll=None, before=(), after=(), **options):
        """Replace the two answers' cells, add cells around them, and return the student's mark."""
        cells = self.notebook["cells"]
        for place, source in [(MEAN, mean), (ROLL, roll)]:
            if source is not None:
                cells[place]["source"] = self.filled(source)
        cells[ROLL + 1 : ROLL + 1] = [code(self.filled(source)) for source in after]
        cells[MEAN - 1 : MEAN - 1] = [code(self.filled(source)) for source in before]
        self.course.hand_in("work.ipynb", self.notebook)
        return self.course.mark(**options)["101"]

    def filled(self, source):
        for name, number in self.numbers.items():
            source = source.replace(name, number)
        return source


@pytest.fixture
def student(tmp_path):
    return Student(tmp_path)


def roll_using(expression, setup=""):
    return f"{setup}\ndef roll(rng):\n    return {expression}\n{CHECK_ROLL}"


WITH_GLOBALS = roll_using("min(n, 1 + int(rng.random() * t))", "n, t = FACES, TOTAL")
POOL = """\
from multiprocessing import Pool
def draw(_):
    return np.random.default_rng().random()
with Pool(2, maxtasksperchild=1) as pool:
    mean = MEAN * len(set(pool.map(draw, range(4), chunksize=1))) / 4"""
THREAD = """\
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(4) as pool:
    mean = pool.submit(float, MEAN).result()"""
RIGHT = {
    "variables are reused": {
        "roll": WITH_GLOBALS,
        "after": ["n, t = 2, 3", "mean = 'something else'", "min = int = None"],
    },
    "the answers' names are reused or deleted": {"after": ["del mean", "roll = roll(np.random)"]},
    "a list is changed in place": {
        "roll": roll_using("min(v[0], 1 + int(rng.random() * v[1]))", "v = [FACES, TOTAL]"),
        "after": ["v.reverse()"],
    },
    "a default argument, a class and an array are changed in place": {
        "roll": "v = {'n': FACES}\nclass Die:\n    total = np.array([TOTAL])\n    first = 1\n"
        "def roll(rng, v=v):\n"
        f"    return min(v['n'], Die.first + int(rng.random() * Die.total[0]))\n{CHECK_ROLL}",
        "after": ["v['n'] = 2", "Die.total *= 0", "Die.first = 0"],
    },
    "a closure and a cache are changed": {
        "roll": "import functools\nt = TOTAL\ntotal = functools.cache(lambda: t)\n"
        "def make(n):\n    def resize():\n        nonlocal n\n        n = 2\n"
        "    return lambda rng: min(n, 1 + int(rng.random() * total())), resize\n"
        f"roll, resize = make(FACES)\n{CHECK_ROLL}",
        "after": ["resize()", "t = 1\ntotal()"],
    },
    "a table of pandas is changed in place": {
        "roll": roll_using(
            "min(FACES, 1 + int(rng.random() * table.array[0]))",
            "import pandas as pd\ntable = pd.Series([TOTAL])",
        ),
        "after": ["table[0] = 1.0"],
    },
    "a helper is defined later, and then again": {
        "roll": roll_using("face(rng.random())"),
        "after": ["def face(u):\n    return min(FACES, 1 + int(u * TOTAL))", "face = abs"],
    },
    "the own cell goes on after its check": {"mean": f"mean = MEAN\n{CHECK_MEAN}\nmean = 0"},
    "the answer is below its blank": {
        "before": ["mean = 1"],
        "mean": f"mean = ...\n{CHECK_MEAN}",
        "after": ["mean = MEAN", "mean = 2"],
    },
    "a draft was checked earlier": {"before": [f"mean = 1\n{CHECK_MEAN}"]},
    "a crash comes between": {
        "roll": WITH_GLOBALS,
        "after": ["n = 2", "import os\nos._exit(0)", "t = 3"],
    },
    "a timed cell has a needless import": {
        "mean": f"%%time\nimport no_such_package\nmean = MEAN\n{CHECK_MEAN}"
    },
    "it uses pandas": {"mean": "import pandas as pd\nmean = pd.Series([MEAN]).mean()"},
    "it starts a thread": {"mean": THREAD},
    "it writes and imports a module": {
        "before": ["%%writefile mine.py\nvalue = MEAN"],
        "mean": "from mine import value as mean",
    },
}


@pytest.mark.parametrize("kind", RIGHT)
def test_right_work_earns_its_marks(kind, student):
    row = student.marked(**RIGHT[kind])
    assert (row.questions[:2], row.status, row.flags) == ((2, 4), "marked", "")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a pool fails in Jupyter too")
@pytest.mark.skipif(sys.version_info >= (3, 14), reason="there a pool fails in Jupyter too")
def test_a_pool_of_processes_works_and_its_workers_draw_different_numbers(student):
    assert student.marked(mean=POOL).questions[:2] == (2, 4)


def test_an_answer_that_was_turned_into_markdown_is_run(student):
    cells = student.notebook["cells"]
    cells[ROLL] = prose(cells[ROLL]["source"])
    assert student.marked().questions[:2] == (2, 4)


def test_a_later_version_is_no_second_guess_but_the_lecturer_is_told(student):
    row = student.marked(
        mean=f"mean = 1.0\n{CHECK_MEAN}",
        roll=WITH_GLOBALS.replace("TOTAL", "2"),
        after=[f"mean = MEAN\n{CHECK_MEAN}", "t = TOTAL"],
    )
    assert (row.questions[:2], row.status) == ((0, 0), "marked")
    assert "`mean` earns 0 points at its own cell" in row.flags
    assert "version that would earn 4" in row.flags
    assert "later" not in student.course.feedback(101)


DOUBTFUL = {
    "the package no_such_package is not available": {
        "mean": "import no_such_package\nmean = no_such_package.mean()"
    },
    "files other than the notebook are not available": {
        "mean": "mean = float(open('my.txt').read())"
    },
    "nobody can type an input": {"mean": "mean = float(input())"},
    "the package numpy may have another version": {"roll": roll_using("np.no_such_function()")},
}


@pytest.mark.parametrize("cause", DOUBTFUL)
def test_a_zero_that_we_may_have_caused_is_provisional_until_the_lecturer_decides(cause, student):
    row, course = student.marked(**DOUBTFUL[cause]), student.course
    assert (row.status, row.mark < 6, cause in row.flags) == ("provisional", True, True)
    assert "failed on the marking computer" in course.feedback(101)
    assert [cause in entry["answer"] for entry in rows_of(course.written)] == [True]
    course.enter({"101": {"mark": "0"}})
    settled = course.mark(None)["101"]
    assert (settled.status, settled.mark, settled.flags) == ("marked", row.mark, "")


def test_a_students_own_mistake_is_not_provisional(student):
    row = student.marked(
        before=["import no_such_package"], mean="mean = 1 / 0", roll=roll_using("[][0]")
    )
    assert (row.mark, row.status, row.flags) == (0, "marked", "")


def test_an_answer_that_only_the_saved_notebook_shows_is_flagged(student):
    shown = {"output_type": "stream", "text": "The form is right."}
    student.notebook["cells"][MEAN]["outputs"] = [shown]
    row = student.marked(before=["MEAN"], mean=f"mean = _\n{CHECK_MEAN}")
    assert (row.questions[0], "the saved notebook shows an answer" in row.flags) == (0, True)


def test_a_statement_that_worked_for_the_student_is_in_doubt(student):
    """For example, a newer Python accepts more syntax."""
    student.notebook["cells"][MEAN]["execution_count"] = 3
    row = student.marked(mean="mean = MEAN ?? 0")
    assert (row.status, "worked on the student's computer" in row.flags) == ("provisional", True)


@needs_sandbox
def test_the_read_only_disk_is_named(student):
    row = student.marked(mean="np.save('/mean.npy', MEAN)\nmean = np.load('/mean.npy')")
    assert (row.status, "the disk is read-only" in row.flags) == ("provisional", True)


def test_again_runs_the_notebook_after_the_package_is_installed(student, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    row = student.marked(mean="from extra import same\nmean = same(MEAN)", sandbox=False)
    (tmp_path / "extra.py").write_text("same = float")
    assert student.course.mark(None, sandbox=False)["101"] == row
    again = student.course.mark(None, sandbox=False, again=True)["101"]
    assert (row.mark, again.mark, again.status, again.flags) == (4, 6, "marked", "")
    assert rows_of(student.course.written) == []


def test_without_a_sandbox_the_lecturers_own_threads_do_not_count(student):
    limit = "import resource\nassert resource.getrlimit(resource.RLIMIT_NPROC)[0] != 256\n"
    done = threading.Event()
    for _ in range(300):
        threading.Thread(target=done.wait, daemon=True).start()
    try:
        row = student.marked(mean=(limit if os.name == "posix" else "") + THREAD, sandbox=False)
    finally:
        done.set()
    assert row.questions[:2] == (2, 4)
    assert "Statements that failed" not in student.course.feedback(101)


@needs_sandbox
def test_the_sandbox_works_for_an_environment_made_by_a_linked_python(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    (link := tmp_path / "bin/python3").symlink_to(Path(sys.executable).resolve())
    venv.create(tmp_path / "env", symlinks=True)
    (python := tmp_path / "env/bin/python").unlink()
    python.symlink_to(link)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "env"))
    command = [*launch.bubblewrap([]).wrapper, python, "-c", "import sys; print(sys.prefix)"]
    assert subprocess.check_output(command, text=True).strip() == str(tmp_path / "env")


def test_ubuntus_refusal_comes_with_its_remedy(monkeypatch):
    said = subprocess.CompletedProcess([], 1, "", "bwrap: setting up uid map: Permission denied")
    monkeypatch.setattr("shutil.which", lambda _: "bwrap")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: said)
    with pytest.raises(OSError, match=r"uid map.* AppArmor"):
        launch.bubblewrap([])
