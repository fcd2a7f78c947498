"""The result of running one submission. It is stored, and changes only if the lecturer asks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from coursekit.marking._authoring.questions import Question
from coursekit.marking._grading.answers import Outcome
from coursekit.marking._records.storage import damaged, read_json

NOT_THE_HANDOUT = "it is not the handout, and has none of the answers"


@dataclass(frozen=True)
class Caution:
    """A reason why a question may deserve more points than the program gave it."""

    # The question's number, or 0 if the caution is about the whole notebook.
    question: int
    text: str
    provisional: bool  # whether the mark is provisional until the lecturer has decided


@dataclass(frozen=True)
class Result:
    """What the program found in one submission."""

    outcomes: list[list[Outcome]] = field(default_factory=list)  # by question, and then by part
    # A description of each statement that failed.
    failures: list[str] = field(default_factory=list)
    # Why the submission could not be marked at all.
    fault: str = ""
    # Whether some code came near the time limit, so that the points may depend on the machine.
    near_limit: bool = False
    crash: str = ""  # why its process ended, if it did
    too_busy: bool = False  # the machine was at fault, so the next `coursekit mark` tries again
    cautions: list[Caution] = field(default_factory=list)
    checker: str = ""  # the fingerprint of the assignment's Python file
    seconds: float = 0.0  # the time limit that it had

    @property
    def met_a_limit(self) -> bool:
        """Whether the submission might have earned more points on another machine."""
        ran_too_long = "seconds" in self.fault
        return self.near_limit or bool(self.crash) or ran_too_long

    @property
    def checker_failed(self) -> bool:
        """Whether a checker raised an unexpected error."""
        return any(outcome.points is None for parts in self.outcomes for outcome in parts)

    @property
    def points(self) -> float:
        """The total points that the submission has earned."""
        return sum(outcome.points or 0 for parts in self.outcomes for outcome in parts)

    def fits(self, questions: Sequence[Question]) -> bool:
        """Tell whether the result has the same questions, parts and points as the assignment."""
        if not self.outcomes:
            return True
        wanted = [() if question.written else question.parts for question in questions]
        return list(map(len, wanted)) == list(map(len, self.outcomes)) and all(
            outcome.points in (None, 0, part.points)
            for parts, outcomes in zip(wanted, self.outcomes, strict=True)
            for part, outcome in zip(parts, outcomes, strict=True)
        )


def read_result(path: Path) -> Result | None:
    """Return a stored result, or None if there is none."""
    if not path.exists():
        return None
    stored = read_json(path)
    try:
        outcomes = [[Outcome(**each) for each in parts] for parts in stored["outcomes"]]
        cautions = [Caution(**each) for each in stored["cautions"]]
        return Result(**stored | {"outcomes": outcomes, "cautions": cautions})
    except (KeyError, TypeError):
        raise damaged(path) from None
