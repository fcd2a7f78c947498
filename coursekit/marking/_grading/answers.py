"""Checking a notebook's answers. The checkers run outside the sandbox, and see only plain data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from coursekit import _checks
from coursekit._judging.answers import Wrong
from coursekit.marking._authoring.forms import (
    conformed,
    conformed_each,
    leaves,
    require_function,
    require_without,
)
from coursekit.marking._authoring.questions import Answer, Part, Question, Variant
from coursekit.marking._sandbox.process import TooBusy
from coursekit.marking._sandbox.session import Reply, Unmarkable

NOT_ANSWERED = "Not answered."

# Sends a request to the student's notebook, such as ("value", "mean"). See `inside.Notebook`.
Ask = Callable[..., Reply]


@dataclass(frozen=True)
class Outcome:
    """The result of checking one part of a question."""

    points: float | None  # None if the checker itself failed
    advice: str = ""
    followed: bool = False  # whether the points are follow-through marks
    doubt: str = ""  # why the marking, and not the student, may have lost the points


def check_answers(
    questions: Sequence[Question], ask: Ask, variant: Variant, seed: int
) -> list[list[Outcome]]:
    """Return the outcome of each part of each question. A written question has no outcomes."""
    # All the variables are read first, because calling a function could change them.
    answers = [None if question.written else read_answer(question, ask) for question in questions]
    outcomes: list[list[Outcome]] = []
    mistakes: dict[str, Answer] = {}
    for number, (question, answer) in enumerate(zip(questions, answers, strict=True)):
        if question.written:
            outcomes.append([])
            continue
        found = check_question(question, answer, variant, [seed, number])
        is_mistake = not isinstance(answer, Wrong) and any(each.points == 0 for each in found)
        if is_mistake and mistakes:
            found = _follow_through(question, answer, variant, [seed, number], mistakes, found)
        if is_mistake:
            mistakes[question.name] = answer
        outcomes.append(found)
    return outcomes


def check_question(
    question: Question, answer: Answer | Wrong, variant: Variant, seed: Sequence[int]
) -> list[Outcome]:
    """Return the outcome of each part of one question, without follow-through marks."""
    return [_check_part(part, answer, variant, seed) for part in question.parts]


def read_answer(question: Question, ask: Ask) -> Answer | Wrong:
    """Return the student's answer in the question's form, or the reason why there is none."""
    try:
        if not ask("has", question.name).get("value"):
            raise Wrong(NOT_ANSWERED)
        if question.example is None:
            answer = conformed(_value(ask("value", question.name), "Reading it"), question.like)
            if all(leaf is None for leaf in leaves(answer)):
                raise Wrong(NOT_ANSWERED)
            return answer
        used = _value(ask("uses", question.name), "Reading it")
        require_function(isinstance(used, list))
        require_without(conformed(used, [""]), [name.casefold() for name in question.without])
    except Wrong as wrong:
        return wrong
    return _Function(partial(ask, "call", question.name), question)


def _value(reply: Reply, what: str) -> object:
    if "error" in reply:
        raise Wrong(f"{what} {str(reply['error'])[:250]}".rstrip(".") + ".")
    return reply.get("value")


@dataclass(frozen=True)
class _Function:
    """Stands for a student's function. Each call is carried out in the sandbox."""

    ask: Ask
    question: Question

    def __call__(self, *arguments: object) -> Answer:
        return self.each([arguments])[0]

    def each(self, cases: Iterable[Sequence[object]]) -> list[Answer]:
        cases = list(cases)
        results = _value(self.ask(cases), f"Your {self.question.name}")
        if not isinstance(results, list) or len(results) != len(cases):
            raise Wrong(f"Your {self.question.name} interfered with the marking.")
        return conformed_each(results, self.question.like, "The result")


def _check_part(
    part: Part, answer: Answer, variant: Mapping[str, object], seed: Sequence[int]
) -> Outcome:
    assert part.judge
    try:
        if isinstance(answer, Wrong):
            raise answer
        # An absurd answer may overflow, and a checker may try awkward samples on purpose.
        with np.errstate(all="ignore"), _checks.collected_warnings():
            part.judge(answer, variant, np.random.default_rng(seed))
    except Wrong as wrong:
        return Outcome(0.0, str(wrong))
    except (Unmarkable, TooBusy, OSError):
        raise
    except Exception as error:  # a bug in the checker must not become a student's zero
        return Outcome(None, f"its checker failed, with {error!r}"[:300])
    return Outcome(float(part.points))


def _follow_through(
    question: Question,
    answer: Answer,
    variant: Variant,
    seed: Sequence[int],
    mistakes: Mapping[str, Answer],
    outcomes: list[Outcome],
) -> list[Outcome]:
    """Check the lost parts again, as if the student's earlier mistakes had been right."""
    if question.follow_through is None:
        return outcomes
    try:
        with np.errstate(all="ignore"), _checks.collected_warnings():
            theirs = question.follow_through(variant, dict(mistakes), np.random.default_rng(seed))
    except Wrong:  # an earlier answer fails when it is called, so nothing can follow from it
        return outcomes
    except (Unmarkable, TooBusy, OSError):
        raise
    except Exception as error:
        doubt = f"the follow-through check failed, with {error!r}"[:300]
        return [replace(each, doubt=doubt) if each.points == 0 else each for each in outcomes]
    if theirs is None:
        return outcomes
    return [
        _better(first, _check_part(part, answer, theirs, seed)) if first.points == 0 else first
        for part, first in zip(question.parts, outcomes, strict=True)
    ]


def _better(first: Outcome, followed: Outcome) -> Outcome:
    if followed.points is None:
        return replace(first, doubt=f"in the follow-through check, {followed.advice}")
    # If the part is still wrong, we use the second check's advice, which is about the new mistake.
    return replace(followed, followed=bool(followed.points))
