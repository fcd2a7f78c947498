"""Making classes, hand-ins and marks, for the tests of marking."""

import csv
import json
import os
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

from coursekit import _checks, marking
from coursekit.marking._authoring.loading import load_assignment
from coursekit.marking._grading.answers import check_answers
from coursekit.marking._handouts.cells import given_code, handout_cells
from coursekit.marking._handouts.notebooks import read_cells
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Handout
from coursekit.marking._sandbox.inside import Notebook
from coursekit.marking._sandbox.launch import bubblewrap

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


class Dice:
    """A class that has been given the example assignment. Student 101 is "Student 101x"."""

    MEAN, ROLL, ANSWER = 4, 6, 8  # the cells to fill in

    def __init__(self, folder, count=0, class_list=None):
        self.folder, self.term, self.inbox = folder, folder / "term", folder / "inbox"
        self.inbox.mkdir(parents=True)
        # A fixed secret, so that the variants and the judges' seeds are the same in every run.
        self.term.mkdir()
        (self.term / "term.json").write_text(json.dumps({"format": 1, "secret": "5eed" * 16}))
        rows = [("id", "name"), *((101 + i, f"Student {101 + i}x") for i in range(count))]
        marking.assign(DICE, class_list or write_rows(folder / "class.csv", rows), self.term)

    def handout(self, student):
        [path] = self.term.glob(f"handouts/dice_*{student}_*")
        return json.loads(path.read_bytes())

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
        [path] = self.term.glob(f"feedback/dice_*{student}_*")
        return path.read_text(encoding="utf-8")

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
