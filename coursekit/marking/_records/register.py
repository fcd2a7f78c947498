"""The register of one assignment: who has which handout, and what they have submitted.

These classes are stored as JSON, field by field. A new field therefore needs a default value.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from coursekit.marking._records.people import Directory, Student
from coursekit.marking._records.storage import Stored, damaged, read_json
from coursekit.marking._sandbox.limits import SECONDS


@dataclass
class Submission:
    """A file that was submitted. The term keeps a copy of each notebook."""

    path: str
    # The name of the term's copy of the file. It is "" if the file cannot be marked.
    digest: str = ""
    fault: str = ""  # why the file cannot be marked
    # The stamps of all the handouts whose cells appear in the file.
    stamps: list[str] = field(default_factory=list)
    remark: str = ""  # why its owner is uncertain
    # A digest of the file's content, if the file could be read.
    checksum: str = ""
    is_trial: bool = False  # whether tools/solve.py made it

    @property
    def key(self) -> str:
        """A text that identifies the file, even if it is submitted again under another name."""
        return self.digest or self.checksum or self.path


@dataclass
class Handout:
    """One variant, the students who have it, and their submissions."""

    stamp: str  # a code in the notebook's cells, which identifies it even if the file is renamed
    stem: str  # the name of its files, without the extension
    students: list[Student]
    pair: str = ""  # the pair's label in the class list
    # The latest submission is last.
    submissions: list[Submission] = field(default_factory=list)
    # If this handout comes from a pair that split, these are the stamps of the pair's handout.
    earlier: list[str] = field(default_factory=list)
    attempt: int = 1  # 2 for a resit, 3 for a second resit, and so on
    corrections: int = 0  # the number of corrected versions that have been given out
    file: str = ""  # the name of the file to send, if it is not stem + ".ipynb"
    version: str = ""  # in an exam, the letter of the paper's version

    @property
    def stamps(self) -> list[str]:
        """The stamps that may appear in these students' own work. The first is the variant's."""
        return [*self.earlier, self.stamp]

    @property
    def notebooks(self) -> list[Submission]:
        """The submissions that can be marked."""
        return [submission for submission in self.submissions if submission.digest]

    def label(self, submission: Submission) -> str:
        """Return a submission's path, with its number if another notebook has the same path."""
        if (
            sum(each.path == submission.path for each in self.notebooks) < 2
            or not submission.digest
        ):
            return submission.path
        return f"{submission.path} (number {self.notebooks.index(submission) + 1})"

    @property
    def owners(self) -> str:
        """The students' names and ids."""
        return " and ".join(map(str, self.students))


@dataclass
class Register:
    """What the term knows about one assignment."""

    name: str
    # The name of one of the course's assignments, or else the path of the master notebook.
    source: str
    handouts: list[Handout] = field(default_factory=list)
    strays: list[Submission] = field(default_factory=list)  # files with no known owner
    seconds: float = SECONDS
    gradebook: list[list[str]] = field(default_factory=list)  # the last sheet from Moodle or Canvas
    column: str | None = None
    # The assignment's position in the order in which the assignments were given out.
    place: int = 0
    emails: dict[str, str] = field(default_factory=dict)  # by id
    gradebook_is_class_list: bool = False
    in_groups: bool = False  # whether Moodle collected one submission from each group
    split_sheets: bool = False  # whether each written question has its own sheet
    # For each "refuse" row in adjustments.csv: the handout's stamp and the submission's key.
    refused: dict[str, list[str]] = field(default_factory=dict)
    # For each "refuse" row whose value is *: the keys of the strays that it dismisses.
    dismissed: list[list[str]] = field(default_factory=list)
    # The rows that adjustments.csv had when the trial submissions were marked.
    trial_rows: list[str] = field(default_factory=list)
    # For each id: every mark that we have put in a gradebook, as a fraction of the maximum.
    exported: dict[str, list[float]] = field(default_factory=dict)
    edition: str = ""  # in an exam, the code that is printed on its papers

    @property
    def is_exam(self) -> bool:
        """Whether this is an exam. An exam has no source and no submissions, but only papers."""
        return bool(self.edition)

    @property
    def attempts(self) -> dict[Student, list[Handout]]:
        """Each student's handouts: the first one, and then any resits."""
        found: dict[Student, list[Handout]] = {}
        for handout in sorted(self.handouts, key=lambda each: each.attempt):
            for student in handout.students:
                found.setdefault(student, []).append(handout)
        return found

    @property
    def by_stamp(self) -> dict[str, list[Handout]]:
        """The handouts that have each stamp. There are several if a pair has split."""
        found: dict[str, list[Handout]] = {}
        for handout in self.handouts:
            for stamp in handout.stamps:
                found.setdefault(stamp, []).append(handout)
        return found

    def directory(self) -> Directory:
        """Return a directory of the students who have a handout."""
        return Directory(self.attempts, self.emails)


def read_register(path: Path) -> Register:
    """Return the register that is stored in this file."""
    stored = read_json(path)
    try:
        handouts = [_handout(dict(each)) for each in stored["handouts"]]
        strays = [Submission(**each) for each in stored["strays"]]
        return Register(**stored | {"handouts": handouts, "strays": strays})
    except (KeyError, TypeError, ValueError):
        raise damaged(path) from None


def _handout(stored: Stored) -> Handout:
    if "hand_ins" in stored:  # the field's name in format 1
        stored["submissions"] = stored.pop("hand_ins")
    stored["students"] = [Student(**each) for each in stored["students"]]
    stored["submissions"] = [Submission(**each) for each in stored["submissions"]]
    return Handout(**stored)
