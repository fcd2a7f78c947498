"""Judging the answers of one hand-in. This is done outside the sandbox."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field

from coursekit.marking._authoring.questions import Question, Variant
from coursekit.marking._grading.answers import Outcome, check_answers
from coursekit.marking._handouts.cells import given_code
from coursekit.marking._handouts.notebooks import Cell
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._sandbox.process import TooBusy
from coursekit.marking._sandbox.session import Session, Unmarkable

_MOST_FAILURES = 10  # that are reported, of the notebook's statements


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
            outcomes = check_answers(self.questions, session.ask, variant, seed)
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
