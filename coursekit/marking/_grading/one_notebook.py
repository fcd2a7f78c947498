"""Running one submission, and checking its answers."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from coursekit._judging.answers import Wrong
from coursekit.marking._authoring.questions import Question, Variant
from coursekit.marking._grading.answers import (
    Outcome,
    check_answers,
    check_question,
    read_answer,
)
from coursekit.marking._grading.own_cells import AnsweredNotebook
from coursekit.marking._grading.results import Caution, Result
from coursekit.marking._handouts.notebooks import Cell
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._sandbox.process import TooBusy
from coursekit.marking._sandbox.session import Unmarkable

# At most this many failed statements are reported to the student.
_MOST_FAILURES = 10


@dataclass(frozen=True)
class Marker:
    """Runs the submissions of one assignment."""

    questions: Sequence[Question]
    sandbox: Sandbox
    seconds: float
    cancel: threading.Event = field(default_factory=threading.Event)

    def result(
        self, cells: Sequence[Cell], handout: Sequence[Cell], variant: Variant, seed: int
    ) -> Result:
        """Return the result for a submission's cells."""
        notebook = AnsweredNotebook(
            cells, handout, self.questions, self.sandbox, self.seconds, self.cancel
        )
        try:
            notebook.run()
            return self._checked(notebook, variant, seed)
        except Unmarkable as reason:
            return Result(fault=str(reason))
        except TooBusy as reason:
            return Result(fault=str(reason), too_busy=True)
        finally:
            notebook.session.close()

    def _checked(self, notebook: AnsweredNotebook, variant: Variant, seed: int) -> Result:
        session = notebook.session
        outcomes = check_answers(self.questions, notebook.ask, variant, seed)
        failures = list(dict.fromkeys(step.failure for step in session.steps if step.failure))
        near_limit = session.overran or session.slowest > self.seconds / 2
        crash = session.crash
        cautions: list[Caution] = []
        for number, (question, parts) in enumerate(zip(self.questions, outcomes, strict=True), 1):
            if any(part.points == 0 for part in parts):
                cautions += _doubts(notebook, number, question, parts)
                # This extra check only raises a flag. If it runs out of time, the mark is still
                # valid.
                with contextlib.suppress(Unmarkable):
                    cautions += _later_version(notebook, number, question, parts, variant, seed)
        return Result(outcomes, failures[:_MOST_FAILURES], "", near_limit, crash, cautions=cautions)


def _doubts(
    notebook: AnsweredNotebook, number: int, question: Question, parts: Sequence[Outcome]
) -> Iterator[Caution]:
    """Yield a caution if the marking, and not the student, may have lost a question's points."""
    doubt = next((part.doubt for part in parts if part.doubt), "")
    if cause := notebook.outside_cause(question.name) or doubt:
        yield Caution(number, cause, provisional=True)
    elif "form is right" in notebook.saved_output(question.name) and _is_unread(notebook, question):
        text = "the saved notebook shows an answer, but running it from the top gives none"
        yield Caution(number, text, provisional=False)


def _is_unread(notebook: AnsweredNotebook, question: Question) -> bool:
    """Tell whether an answer is missing, or has a form that cannot be checked."""
    return isinstance(read_answer(question, notebook.ask), Wrong)


def _later_version(
    notebook: AnsweredNotebook,
    number: int,
    question: Question,
    parts: Sequence[Outcome],
    variant: Variant,
    seed: int,
) -> Iterator[Caution]:
    """Yield a caution if the answer at the end of the notebook is better than the one marked."""
    if not notebook.move_to_the_end(question.name):
        return
    answer = read_answer(question, notebook.ask)
    later = check_question(question, answer, variant, [seed, number - 1])
    ours, theirs = (sum(part.points or 0 for part in each) for each in (parts, later))
    if theirs > ours:
        text = (
            f"`{question.name}` earns {ours:g} points at its own cell, but a later cell changes it "
            f"to a version that would earn {theirs:g} (the version at its own cell counts)"
        )
        yield Caution(number, text, provisional=False)
