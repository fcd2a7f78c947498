"""What an exam question is made of, and reading questions from their files."""

from __future__ import annotations

import hashlib
import os
import re
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._files import load
from coursekit._judging import time_limit
from coursekit.marking._authoring.loading import SOLUTIONS, run_file
from coursekit.marking._authoring.questions import Part, Variant

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BANK = SOLUTIONS / "exam_questions"
KINDS = ("calculate", "explain", "debug")
TABLES = ("normal", "chi-square", "student")
MOST_MINUTES = 600
_MOST_TASKS = 26  # Each task is labelled with a letter.
# In an ordinary string, Python turns the start of \frac or \theta into one of these characters.
_LOST_BACKSLASH = re.compile(r"([\a\b\f\v\r]|\S *\t)[a-z]+")

Draw: TypeAlias = "Callable[[Axes, Variant], None]"


@dataclass(frozen=True)
class Task:
    """One lettered task of an exam question. The paper has a box for its answer.

    Attributes
    ----------
    text : str
        What the student must do, in Markdown.
    steps : sequence of Part
        The worked answer, which only the key shows. Each step has its points and its text.

    Examples
    --------
    >>> Task("Find the mean.", [Part(1, "The sum is <<total>>."), Part(2, "Divide by 5.")]).points
    3
    """

    text: str
    steps: Sequence[Part]

    def __post_init__(self) -> None:
        _require_text("a task's text", self.text)
        _require_list("steps", self.steps, Part)
        for step in self.steps:
            _require_text("a step's text", step.text)

    @property
    def points(self) -> float:
        """The total points of its steps."""
        return sum(step.points for step in self.steps)


@dataclass(frozen=True)
class ExamQuestion:
    """A question for a written exam. In its texts, ``<<name>>`` stands for a version's value.

    Attributes
    ----------
    title : str
    chapters : sequence of int
        All the chapters that a student needs for it.
    minutes : int
        The time that a student should need.
    text : str
        The statement, in Markdown. The figure, if there is one, and the tasks come after it.
    tasks : sequence of Task
    kind : {"calculate", "explain", "debug"}
        What it mainly asks. If possible, a third of an exam's questions are of the last two kinds.
    tables : sequence of {"normal", "chi-square", "student"}
        The statistical tables that the paper must have.

    Examples
    --------
    >>> task = Task("Compute the next state.", [Part(2, "The state is <<next>>.")])
    >>> ExamQuestion("One step", [2], 3, "An LCG has the state <<x>>.", [task]).points
    2
    """

    title: str
    chapters: Sequence[int]
    minutes: int
    text: str
    tasks: Sequence[Task]
    kind: str = "calculate"
    tables: Sequence[str] = ()

    def __post_init__(self) -> None:
        _require_text("title", self.title)
        _require_text("text", self.text)
        if not (_checks.is_sequence(self.chapters) and len(self.chapters)):
            raise TypeError(f"chapters must be a list of int, got {_checks.shown(self.chapters)}")
        chapters = tuple(_checks.integer("each chapter", x, low=0) for x in self.chapters)
        object.__setattr__(self, "chapters", chapters)  # A frozen dataclass refuses assignment.
        _require_list("tasks", self.tasks, Task)
        _checks.integer("the number of tasks", len(self.tasks), high=_MOST_TASKS)
        _checks.integer("minutes", self.minutes, low=1, high=MOST_MINUTES)
        _checks.one_of("kind", self.kind, KINDS)
        if self.tables:
            _require_list("tables", self.tables, str)
        for table in self.tables:
            _checks.one_of("each of the tables", table, TABLES)

    @property
    def points(self) -> float:
        """The total points of its tasks."""
        return sum(task.points for task in self.tasks)


def _require_text(name: str, value: object) -> None:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, got {_checks.shown(value)}")
    if found := _LOST_BACKSLASH.search(value):
        raise ValueError(
            f"Python has read a backslash in {name} as a control character, at {found[0]!r}. "
            'Write LaTeX in a raw string, as in r"$\\theta$"'
        )


def _require_list(name: str, value: object, kind: type) -> None:
    if not (isinstance(value, list | tuple) and value and all(isinstance(x, kind) for x in value)):
        raise TypeError(f"{name} must be a list of {kind.__name__}, got {_checks.shown(value)}")


@dataclass(frozen=True)
class QuestionFile:
    """A question, and the functions in its file that make a version's numbers and figure."""

    path: Path
    fingerprint: str
    question: ExamQuestion
    variant: Callable[[np.random.Generator], Variant]
    figure: Draw | None
    key_figure: Draw | None  # This function draws the answer on the figure in the answer key.

    @property
    def name(self) -> str:
        """The name by which the lecturer picks the question."""
        return self.path.stem


def read_questions(
    questions: str | Path | Iterable[str | Path] | None = None,
) -> dict[str, ExamQuestion]:
    """Return the exam questions by name, in the order of their chapters.

    Parameters
    ----------
    questions : path or iterable of paths, optional
        Folders of question files, or single files. The default is the bank of your checkout.

    Examples
    --------
    >>> read_questions("no-such-folder")
    Traceback (most recent call last):
    ValueError: no-such-folder is not a folder of questions, or a question's file. ...
    """
    files = map(load_question, find_questions(as_places(questions)).values())
    return {file.name: file.question for file in sorted(files, key=course_order)}


def course_order(file: QuestionFile) -> tuple[int, str]:
    """Return a value by which to sort a question: first its last chapter, then its name."""
    return max(file.question.chapters), file.name


def as_places(questions: str | Path | Iterable[str | Path] | None) -> list[Path]:
    """Return the user's folders and files as a list. It is empty if none are given."""
    given = [questions] if isinstance(questions, str | Path) else questions or []
    return [Path(os.path.expanduser(place)) for place in given]


def find_questions(places: Sequence[Path]) -> dict[str, Path]:
    """Return the path of each question in these folders and files. By default, search the bank."""
    if not places and not BANK.is_dir():
        raise ValueError(
            "the exam questions are not installed with the course, so that students cannot read "
            "them. Copy the folder solutions/exam_questions from the repository, and give its "
            "path with --questions"
        )
    found: dict[str, Path] = {}
    for path in (each.resolve() for place in places or [BANK] for each in _files_at(place)):
        if found.setdefault(path.stem, path) != path:
            raise ValueError(f"{found[path.stem]} and {path} have the same name: rename one")
    return found


def _files_at(place: Path) -> list[Path]:
    if place.is_file() and place.suffix == ".py":
        return [place]
    if not place.is_dir():
        raise ValueError(
            f"{place} is not a folder of questions, or a question's file. Give the right path "
            "with --questions. To choose questions by their names, use --pick"
        )
    if not (paths := sorted(place.glob("[!_.]*.py"))):
        raise ValueError(f"{place} has no questions. Each question is a file that ends in .py")
    return paths


def fingerprint_of(path: Path) -> str:
    """Return a digest of a question's file. It does not depend on the file's line endings."""
    return hashlib.sha256(load(path).replace(b"\r\n", b"\n")).hexdigest()[:12]


def load_question(path: Path) -> QuestionFile:
    """Run a question's file, and return what it defines."""
    fingerprint = fingerprint_of(path)
    with authors_code(path, "cannot be run"):
        module = run_file(load(path), path, f"_question_{fingerprint}")
    question = getattr(module, "QUESTION", None)
    if not isinstance(question, ExamQuestion):
        raise ValueError(
            f"{path} must define QUESTION, an ExamQuestion. If the file is not a question, begin "
            "its name with an underscore"
        )
    variant = getattr(module, "variant", _no_numbers)
    figures = getattr(module, "figure", None), getattr(module, "key_figure", None)
    return QuestionFile(path, fingerprint, question, variant, *figures)


def _no_numbers(_rng: np.random.Generator) -> Variant:
    return {}


@contextmanager
def authors_code(path: Path, problem: str) -> Iterator[None]:
    """Turn any failure or endless loop in the block into an error that names the file."""
    try:
        with time_limit.watched(lambda: path):
            yield
    except (time_limit.Endless, time_limit.OutOfTime):
        raise ValueError(
            f"{path} {problem}: its code was stopped after {time_limit.SECONDS:g} seconds. "
            "Look for a loop that never ends"
        ) from None
    except Exception as error:
        # `run_file` has already put the author's exception inside an error of its own.
        cause = error.__cause__ or error
        frames = traceback.extract_tb(cause.__traceback__)
        lines = [f", at line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        where = lines[-1] if lines else ""
        raise ValueError(f"{path} {problem}{where}: {type(cause).__name__}: {cause}") from cause
