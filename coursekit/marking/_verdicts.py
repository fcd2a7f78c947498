"""Judging the answers of one hand-in. This is done outside the sandbox."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from coursekit import _checks
from coursekit.marking._forms import conformed, conformed_each, require_function, require_without
from coursekit.marking._handouts import given_code
from coursekit.marking._notebooks import Cell
from coursekit.marking._questions import Answer, Part, Question, Variant, Wrong
from coursekit.marking._running.process import TooBusy
from coursekit.marking._running.sandbox import Sandbox
from coursekit.marking._running.session import Reply, Session, Unmarkable

NOT_ANSWERED = "Not answered."
_MOST_FAILURES = 10  # that are reported, of the notebook's statements

Ask = Callable[..., Reply]


@dataclass(frozen=True)
class Outcome:
    """The points that a part has earned, or None if it could not be judged; and why not."""

    points: float | None
    advice: str = ""


@dataclass(frozen=True)
class Verdict:
    """What the program makes of a hand-in."""

    outcomes: list[list[Outcome]] = field(default_factory=list)  # by question; none if written
    failures: list[str] = field(default_factory=list)  # of the notebook's statements
    fault: str = ""  # why none of it could be marked
    near_limit: bool = False  # so that a faster or a slower machine might mark it otherwise
    crash: str = ""  # why its process ended. Low memory on this machine is one possible cause.
    too_busy: bool = False  # the machine was at fault, so the next `coursekit mark` tries again

    @property
    def met_a_limit(self) -> bool:
        """Whether another machine might have given it more points."""
        return self.near_limit or bool(self.crash)

    @property
    def points(self) -> float:
        """All that it has earned."""
        return sum(outcome.points or 0 for outcomes in self.outcomes for outcome in outcomes)


@dataclass(frozen=True)
class Marker:
    """Runs hand-ins, and judges them."""

    questions: Sequence[Question]
    sandbox: Sandbox
    seconds: float
    cancel: threading.Event = field(default_factory=threading.Event)

    def verdict(
        self, cells: Sequence[Cell], handout: Sequence[Cell], variant: Variant, seed: int
    ) -> Verdict:
        """Return the verdict on a hand-in's cells."""
        session = Session(code_to_run(cells, handout), self.sandbox, self.seconds, self.cancel)
        try:
            failures = [
                text[:300] for text in session.run(len(given_code(handout)))[:_MOST_FAILURES]
            ]
            outcomes = judged(self.questions, session.ask, variant, seed)
        except Unmarkable as reason:
            return Verdict(fault=str(reason))
        except TooBusy as reason:
            return Verdict(fault=str(reason), too_busy=True)
        finally:
            session.close()
        near_limit = session.overran or session.slowest > self.seconds / 2
        return Verdict(outcomes, failures, near_limit=near_limit, crash=session.crash)


def code_to_run(cells: Sequence[Cell], handout: Sequence[Cell]) -> list[str]:
    """Return the handout's own imports and data, and then the student's code, less any copies.

    A pasted copy of a cell has the same execution count, where the same code run twice on purpose
    has two. If the counts have been cleared, only a copy that comes next can be known for one.
    """
    given, own = given_code(handout), list[Cell]()
    for cell in (cell for cell in cells if cell.is_code and cell.source not in given):
        earlier = own[-1:] if cell.run is None else own
        if not any((cell.source, cell.run) == (other.source, other.run) for other in earlier):
            own.append(cell)
    return given + [cell.source for cell in own]


def judged(
    questions: Sequence[Question], ask: Ask, variant: Variant, seed: int
) -> list[list[Outcome]]:
    """Return the outcome of each part. Variables are read first, before a call can change them."""
    answers = [None if question.written else _answer(question, ask) for question in questions]
    return [
        [
            _outcome(part, answer, variant, np.random.default_rng([seed, number]))
            for part in question.parts
            if not question.written
        ]
        for number, (question, answer) in enumerate(zip(questions, answers, strict=True))
    ]


def _answer(question: Question, ask: Ask) -> Answer | Wrong:
    try:
        if not ask("has", question.name).get("value"):
            raise Wrong(NOT_ANSWERED)
        if question.example is None:
            return conformed(_value(ask("value", question.name), "Reading it"), question.like)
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


def _outcome(part: Part, answer: Answer, variant: Variant, rng: np.random.Generator) -> Outcome:
    assert part.judge
    try:
        if isinstance(answer, Wrong):
            raise answer
        # An absurd answer may overflow, and a judge may try awkward samples on purpose.
        with np.errstate(all="ignore"), _checks.collected_warnings():
            part.judge(answer, variant, rng)
    except Wrong as wrong:
        return Outcome(0.0, str(wrong))
    except (Unmarkable, TooBusy, OSError):
        raise
    except Exception as error:  # a fault of the judge's must not become a student's zero
        return Outcome(None, f"its judge failed, with {error!r}"[:300])
    return Outcome(float(part.points))
