"""Model answers to the written questions, for the person who marks them.

They are in a file ``NAME_answers.py`` that defines ``answers(variant)``. The course's own files are
in ``solutions/``, which is not part of the wheel that students install.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from coursekit._files import load
from coursekit.marking._authoring.loading import CHECKERS, SOLUTIONS, Assignment, run_file
from coursekit.marking._authoring.questions import Variant


@dataclass(frozen=True)
class ModelAnswers:
    """One assignment's file of model answers."""

    path: Path
    fingerprint: str  # a digest of the file
    _answers: Callable[[Variant], Mapping[int, str]]

    def of(self, variant: Variant) -> dict[int, str]:
        """Return the Markdown for each written question of a variant, by the question's number."""
        try:
            return {int(number): str(text) for number, text in self._answers(variant).items()}
        except Exception as error:
            # The author's code may raise any exception.
            raise ValueError(f"answers() in {self.path} failed: {error!r}") from error


def places(assignment: Assignment, term: Path) -> list[Path]:
    """Return where an assignment's model answers are looked for, in order."""
    name = f"{assignment.name}_answers.py"
    is_the_courses = assignment.checkers.parent == CHECKERS
    beside = SOLUTIONS if is_the_courses else assignment.master.parent
    return [term / assignment.name / name, beside / name]


def load_model_answers(assignment: Assignment, term: Path) -> ModelAnswers | None:
    """Return an assignment's model answers, or None if it has none."""
    path = next((each for each in places(assignment, term) if each.is_file()), None)
    if path is None:
        return None
    code = load(path)
    fingerprint = hashlib.sha256(code).hexdigest()[:12]
    answers = getattr(run_file(code, path, f"_answers_{fingerprint}"), "answers", None)
    if not callable(answers):
        raise ValueError(f"{path} must define answers(variant)")
    return ModelAnswers(path, fingerprint, answers)
