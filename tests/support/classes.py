"""Making classes, submissions and marks, for the tests of marking."""

import csv
import json
import os
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

from coursekit import _checks, marking
from coursekit.marking._authoring.loading import load_assignment
from coursekit.marking._grading.answers import Outcome, check_answers
from coursekit.marking._grading.one_notebook import Marker
from coursekit.marking._grading.results import Result
from coursekit.marking._handouts.cells import given_code, handout_cells
from coursekit.marking._handouts.notebooks import read_cells
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Handout
from coursekit.marking._sandbox.inside import Notebook
from coursekit.marking._sandbox.launch import Sandbox, bubblewrap

ROOT = Path(__file__).parents[2]
DICE = ROOT / "docs" / "example" / "dice.ipynb"


def _why_no_sandbox():
    try:
        bubblewrap([])
    except OSError as error:
        return str(error).partition(". Without")[0]
    return ""


NO_SANDBOX = _why_no_sandbox()
needs_sandbox = pytest.mark.skipif(bool(NO_SANDBOX), reason=NO_SANDBOX)


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows, encoding="utf-8", **options):
    with open(path, "w", encoding=encoding, newline="") as file:
        csv.writer(file, **options).writerows(rows)
    return path


def code(source, run=None):
    return {"cell_type": "code", "source": source, "execution_count": run, "outputs": []}


def prose(source):
    return {"cell_type": "markdown", "source": source}


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def copy_of_dice(folder, old="", new=""):
    """Copy the example assignment, with one change to its checkers. Return its notebook."""
    own = shutil.copytree(DICE.parent, folder / "own")
    checkers = (own / "dice.py").read_text(encoding="utf-8")
    assert old in checkers
    (own / "dice.py").write_text(checkers.replace(old, new), encoding="utf-8")
    return own / "dice.ipynb"


class Dice:
    """A class that has been given the example assignment. Student 101 is "Student 101x"."""

    MEAN, ROLL, ANSWER = 4, 6, 8  # the cells to fill in

    def __init__(self, folder, count=0, class_list=None, master=DICE, counts="latest"):
        self.folder, self.term, self.inbox = folder, folder / "term", folder / "inbox"
        self.inbox.mkdir(parents=True)
        # A fixed secret, so that the variants and the checkers' seeds are the same in every run.
        self.term.mkdir()
        stored = {"format": 2, "secret": "5eed" * 16, "counts": counts}
        (self.term / "term.json").write_text(json.dumps(stored))
        rows = [("id", "name"), *((101 + i, f"Student {101 + i}x") for i in range(count))]
        self.master, self.class_list = master, class_list or write_rows(folder / "class.csv", rows)
        self.assign()

    def assign(self, rows=None, **options):
        """Return the new handouts. The warnings are left in `notes`."""
        if rows:
            write_rows(self.class_list, rows)
        with _checks.collected_warnings() as self.notes:
            return marking.assign(self.master, self.class_list, self.term, **options)

    def _file_for(self, student, sheet):
        rows = rows_of(self.term / "dice" / sheet)
        [path] = (row["file"] for row in rows if row["id"] == str(student))
        return Path(path)

    def handout(self, student):
        """Return the notebook that the mail merge would send to a student now."""
        return json.loads(self._file_for(student, "handouts.csv").read_bytes())

    def solved(self, student, answer="A chi-square test."):
        notebook = self.handout(student)
        cells = notebook["cells"]
        numbers = re.search(r"has (\d+) faces.* is ([\d.]+) times", "".join(cells[0]["source"]))
        n, w = int(numbers[1]), float(numbers[2])
        for place, right in [
            (self.MEAN, repr((n * (n - 1) / 2 + n * w) / (n - 1 + w))),
            (self.ROLL, f"min({n}, 1 + int(rng.random() * {n - 1 + w}))"),
        ]:
            cells[place]["source"] = "".join(cells[place]["source"]).replace("...", right)
        if answer:
            cells[self.ANSWER]["source"] = f"**Answer 3.** {answer}"
        return notebook

    def earning(self, student, mean=True, roll=True, answer="A chi-square test."):
        """Return a notebook in which the mean earns 2 points or none, and the roll 4 or none."""
        notebook = self.solved(student, answer)
        for place, is_right, wrong in [
            (self.MEAN, mean, "mean = -1.0\n\ncheck_form(mean, like=0.0)"),
            (self.ROLL, roll, "def roll(rng):\n    return 0\n\n\ncheck_form(roll, like=0)"),
        ]:
            if not is_right:
                notebook["cells"][place]["source"] = wrong
        return notebook

    def submit(self, student, notebook, name="work.ipynb"):
        """Make this the only file in the inbox, as for late work."""
        shutil.rmtree(self.inbox)
        return self.hand_in(f"{student}/{name}", notebook)

    def hand_in(self, name, notebook):
        (path := self.inbox / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(notebook if isinstance(notebook, bytes) else json.dumps(notebook).encode())
        return path

    def mark(self, source="inbox", **options):
        """Return the marks by id. The warnings are left in `notes`."""
        source = source and self.folder / source
        with _checks.collected_warnings() as self.notes:
            marks = marking.mark(self.term, source, **{"sandbox": not NO_SANDBOX} | options)
        return {row.id: row for row in marks}

    def feedback(self, student):
        return self._file_for(student, "feedback.csv").read_text(encoding="utf-8")

    def adjust(self, text):
        self.append(self.term / "adjustments.csv", f"{text}\n")

    def append(self, path, text):
        with path.open("a", encoding="utf-8") as file:
            file.write(text)

    def final(self):
        return {row["id"]: row for row in rows_of(self.term / "final.csv")}

    def files(self):
        """Return the content of every file in the term."""
        return {path: path.read_bytes() for path in self.term.rglob("*") if path.is_file()}

    def enter(self, changes, **options):
        """Edit written.csv, as a spreadsheet would. `changes` has new cells for each id."""
        rows = [row | changes.get(row["id"], {}) for row in rows_of(self.written)]
        titles = list(dict.fromkeys(title for row in rows for title in row))
        cells = [[row.get(title, "") for title in titles] for row in rows]
        write_rows(self.written, [titles, *cells], **options)

    @property
    def written(self):
        return self.term / "dice" / "written.csv"


VARIANTS = int(os.environ.get("COURSEKIT_VARIANTS", 6))


class Trial:
    """One variant of an assignment, whose answers are run in this process, for speed."""

    def __init__(self, name, number):
        self.assignment, self.number = load_assignment(name), number
        self.variant = self.assignment.variant(np.random.default_rng([20, number]))
        handout = Handout("0123456789ab", "trial", [Student("1", "Student 1")])
        master = read_cells(self.assignment.master.read_bytes())
        self.cells = handout_cells(self.assignment, master, handout, self.variant)

    def run(self, *sources):
        """Return a function that answers requests, as the sandbox would."""
        notebook = Notebook({"__name__": "__main__"})
        notebook.load([*given_code(self.cells), *sources])
        with _checks.collected_warnings():
            self.errors = [
                reply
                for index in range(len(notebook.statements()))
                if "error" in (reply := json.loads(notebook.reply("run", index)))
            ]
        return lambda *request: json.loads(notebook.reply(*request))

    def points(self, ask, only=None):
        """Return the points of each part, by question. `only` is a name, or several names."""
        wanted = [only] if isinstance(only, str) else only
        questions = [q for q in self.assignment.questions if q.name]
        questions = [q for q in questions if wanted is None or q.name in wanted]
        self.outcomes = check_answers(questions, ask, self.variant, self.number)
        found = zip(questions, self.outcomes, strict=True)
        return {q.name: [outcome.points for outcome in outcomes] for q, outcomes in found}

    @property
    def full(self):
        return {
            q.name: [part.points for part in q.parts] for q in self.assignment.questions if q.name
        }


def skip_running(monkeypatch):
    """Replace the running of a `Dice.earning` notebook, which takes a second, by reading it.

    Return a list that gets an entry for each notebook that would have been run.
    """
    ran = []

    def result(_marker, cells, *_):
        ran.append(cells)
        text = "".join(cell.source for cell in cells if cell.is_code)
        mean = not re.search(r"mean = (-1|\.\.\.)", text)
        roll = not re.search(r"return (0|\.\.\.)", text)
        return Result([[Outcome(2.0 * mean)], [Outcome(1.0 * roll), Outcome(3.0 * roll)], []])

    monkeypatch.setattr(Marker, "result", result)
    monkeypatch.setattr("coursekit.marking._mark.bubblewrap", lambda _hidden: Sandbox())
    return ran
