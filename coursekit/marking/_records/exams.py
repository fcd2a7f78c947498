"""The record of a written exam. It has the finished pages, so no upgrade can change a paper.

These classes are stored as JSON, field by field. A new field therefore needs a default value.
"""

from __future__ import annotations

import string
from dataclasses import asdict, dataclass, field

from coursekit.marking._authoring.loading import Assignment
from coursekit.marking._authoring.questions import Part, Question
from coursekit.marking._records.storage import damaged, read_json, write_json
from coursekit.marking._records.term import Term

MOST_VERSIONS = 12
RESIT_VERSIONS = "RS"  # These versions are for a first and a second resit.
_FILE = "exam.json"


@dataclass(frozen=True)
class Options:
    """What the lecturer has asked for. An option that was not given is None."""

    chapters: list[int] | None = None
    minutes: int | None = None
    pick: list[str] | None = None
    versions: int | None = None
    notice: str | None = None

    @property
    def letters(self) -> str:
        """The letters of the ordinary versions. The versions for resits are not included."""
        return string.ascii_uppercase[: self.versions or 4]


@dataclass(frozen=True)
class ChosenQuestion:
    """One of the exam's questions."""

    name: str
    title: str
    chapters: list[int]
    minutes: int
    points: float
    path: str
    fingerprint: str  # This is a digest of the file, as it was when the papers were made.
    draws: list[int]  # For each version, this is the index of the variant that the version uses.


@dataclass(frozen=True)
class Exam:
    """An exam's questions, and the HTML of its papers and answer keys.

    Both ``papers`` and ``keys`` are indexed by the version's letter.
    """

    name: str
    seed: str
    options: Options
    places: list[str]  # These are the folders and files that --questions named.
    questions: list[ChosenQuestion]
    edition: str  # This code is on every page. It changes whenever any paper changes.
    papers: dict[str, str] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)

    @property
    def minutes(self) -> int:
        """The time that the students are allowed."""
        return self.options.minutes or self.minutes_needed

    @property
    def minutes_needed(self) -> int:
        """The sum of the questions' minutes."""
        return sum(each.minutes for each in self.questions)

    @property
    def points(self) -> float:
        """The greatest possible mark."""
        return sum(each.points for each in self.questions)

    def as_assignment(self, term: Term) -> Assignment:
        """Return the exam as the marker sees it: an assignment with only written questions."""
        path = term.record(self.name, _FILE)
        questions = [Question(x.title, [Part(x.points, "See the key.")]) for x in self.questions]
        return Assignment(self.name, path, path, questions, self.edition, lambda _rng: {})


def save_exam(term: Term, exam: Exam) -> None:
    """Store an exam."""
    write_json(term.record(exam.name, _FILE), asdict(exam))


def read_exam(term: Term, name: str) -> Exam:
    """Return the term's exam with this name."""
    path = term.record(name, _FILE)
    if not path.exists():
        raise ValueError(f"{path} is missing: restore it from a backup")
    stored = read_json(path)
    try:
        questions = [ChosenQuestion(**each) for each in stored["questions"]]
        return Exam(**stored | {"options": Options(**stored["options"]), "questions": questions})
    except (KeyError, TypeError):
        raise damaged(path) from None
