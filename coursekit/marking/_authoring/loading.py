"""Finding an assignment, the course's or a private one, and checking that its two files agree."""

from __future__ import annotations

import hashlib
import json
import os
import re
import sys
import types
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from coursekit._delivery.copies import course_folder
from coursekit._files import load
from coursekit.marking._authoring.forms import plain
from coursekit.marking._authoring.questions import Question, Variant

ASSIGNMENTS = ("generators", "variates", "queues", "project")
CHECKERS = Path(__file__).parents[1] / "_assignments"
SOLUTIONS = CHECKERS.parents[2] / "solutions"  # Only a checkout has this folder.


@dataclass(frozen=True)
class Assignment:
    """A master notebook, and the Python file that makes its variants and checks its answers."""

    name: str
    master: Path
    checkers: Path
    questions: Sequence[Question]
    fingerprint: str  # a digest of the Python file
    _variant: Callable[[np.random.Generator], Variant]

    @property
    def points(self) -> float:
        """The total points of its questions."""
        return sum(question.points for question in self.questions)

    def variant(self, rng: np.random.Generator) -> Variant:
        """Return a variant, exactly as it will be when it is read back from the term's folder."""
        try:
            return dict(json.loads(json.dumps(plain(self._variant(rng)))))
        except Exception as error:
            # The author's code may raise any exception.
            raise ValueError(f"variant() in {self.checkers} failed: {error!r}") from error


def load_assignment(source: str | Path) -> Assignment:
    """Return the course's assignment with this name, or else the assignment at this path."""
    if source in ASSIGNMENTS:
        master, checkers = (
            course_folder() / f"assignments/{source}.ipynb",
            CHECKERS / f"{source}.py",
        )
    else:
        master = _master_at(Path(os.path.expanduser(source)).resolve())
        checkers = master.with_suffix(".py")
    if not (master.is_file() and checkers.is_file()):
        raise ValueError(
            f"there is no assignment {str(source)!r}. Name one of {', '.join(ASSIGNMENTS)}; or "
            f"give the path of your own notebook, which needs a file {checkers.name} beside it"
        )
    if not can_name_a_folder(master.stem):
        raise ValueError(f"{master.stem!r} cannot name an assignment's folder: rename its files")
    code = load(checkers)
    fingerprint = hashlib.sha256(code).hexdigest()
    module = run_file(code, checkers, f"_assignment_{fingerprint[:12]}")
    questions, variant = getattr(module, "QUESTIONS", None), getattr(module, "variant", None)
    if not (isinstance(questions, list | tuple) and questions and callable(variant)) or not all(
        isinstance(question, Question) for question in questions
    ):
        raise ValueError(f"{checkers} must define variant(rng), and QUESTIONS, a list of Question")
    return Assignment(master.stem, master, checkers, questions, fingerprint, variant)


def can_name_a_folder(name: str) -> bool:
    """Tell whether an assignment or an exam with this name can have its folder in a term."""
    return bool(re.fullmatch(r"\w[\w -]*", name)) and name not in ("handouts", "feedback")


def _master_at(path: Path) -> Path:
    """Return the master notebook, given its path, its Python file's path or its folder."""
    if not path.is_dir():
        return path.with_suffix(".ipynb") if path.name else path
    pairs = [found for found in path.glob("*.ipynb") if found.with_suffix(".py").is_file()]
    return pairs[0] if len(pairs) == 1 else path / f"{path.name}.ipynb"


def run_file(code: bytes, path: Path, name: str) -> types.ModuleType:
    """Run an author's Python file. Importing it would leave a compiled copy beside it."""
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(path)
    try:
        exec(compile(code, path, "exec"), vars(module))
    except Exception as error:
        raise ValueError(f"{path} cannot be run: {error!r}") from error
    return module
