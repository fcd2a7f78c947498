"""From verdicts and the instructor's entries to marks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from coursekit.marking._authoring.questions import Question, Variant
from coursekit.marking._grading.answers import Outcome
from coursekit.marking._grading.one_notebook import Verdict
from coursekit.marking._handouts.cells import filled
from coursekit.marking._records.term import HandIn, Handout, Register
from coursekit.marking._records.written_marks import Entries, Entry
from coursekit.marking._submissions.written_answers import WrittenAnswer

MARKED, PROVISIONAL, UNMARKED, ABSENT = "marked", "provisional", "could not be marked", "no hand-in"


@dataclass(frozen=True)
class Mark:
    """One student's row of ``marks.csv``.

    Attributes
    ----------
    assignment, id, name : str
    status : {"marked", "provisional", "could not be marked", "no hand-in"}
        A provisional mark lacks written answers that the instructor has still to read.
    mark : float or None
        None, and never zero, if there is no hand-in or it could not be marked.
    out_of : float
    automatic, written : float or None
        The two kinds of points in the mark.
    flags : str
        What the instructor should look at.
    questions : tuple
        The points for each question, or None where there are none yet.
    """

    assignment: str
    id: str
    name: str
    status: str
    mark: float | None
    out_of: float
    automatic: float | None
    written: float | None
    flags: str
    questions: tuple[float | None, ...]


@dataclass(frozen=True)
class Scored:
    """One question of one hand-in."""

    number: int
    question: Question
    texts: Sequence[str]  # of its parts, with the student's own numbers
    outcomes: Sequence[Outcome]
    answer: WrittenAnswer | None
    entry: Entry

    @property
    def points(self) -> float | None:
        """What the instructor has entered, or else what the program has found."""
        if self.entry.mark is not None:
            return self.entry.mark
        if self.answer and self.answer.untouched:
            return 0.0
        earned = [outcome.points for outcome in self.outcomes if outcome.points is not None]
        return sum(earned) if len(earned) == len(self.question.parts) else None

    @property
    def awaits_reading(self) -> bool:
        """Whether the instructor has still to read it."""
        return self.question.written and (self.points is None or self.entry.to_check)


@dataclass
class Script:
    """All that is known of one handout's work."""

    handout: Handout
    counted: HandIn | None  # the hand-in that gives the mark
    verdict: Verdict
    scored: list[Scored] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    def score(
        self,
        questions: Sequence[Question],
        variant: Variant,
        answers: Mapping[int, WrittenAnswer],
        entries: Entries,
    ) -> None:
        """Bring together each question's outcomes, written answer and entry."""
        outcomes = dict(enumerate(self.verdict.outcomes, 1))
        for n, question in enumerate(questions, 1):
            answer = answers.get(n)
            if answer and (not answer.untouched or entries.get(self.handout.stamp, n) != Entry()):
                entries.offer(self.handout, n, answer)
            texts = [filled(part.text, variant) for part in question.parts]
            entry = entries.get(self.handout.stamp, n)
            self.scored.append(Scored(n, question, texts, outcomes.get(n, []), answer, entry))

    @property
    def status(self) -> str:
        """How far the marking has got."""
        if not self.handout.hand_ins and all(each.points is None for each in self.scored):
            return ABSENT
        if any(each.points is None and not each.answer for each in self.scored):
            return UNMARKED
        return PROVISIONAL if any(each.awaits_reading for each in self.scored) else MARKED

    @property
    def total(self) -> float | None:
        """The mark so far."""
        is_known = self.status in (MARKED, PROVISIONAL)
        return sum((each.points or 0.0) for each in self.scored) if is_known else None

    @property
    def fault(self) -> str:
        """Why it could not be marked, in words that the student may be shown."""
        if self.counted:
            return self.verdict.fault or "the marking of a question went wrong on our side"
        return "; ".join(
            f"{each.path}: {each.fault}" for each in self.handout.hand_ins if each.fault
        )

    def marks(self, assignment: str) -> Iterator[Mark]:
        """Yield a row for each student who shares the handout."""
        known = [each for each in self.scored if each.points is not None and self.total is not None]
        written = [each.points or 0.0 for each in known if each.question.written]
        for student in self.handout.students:
            yield Mark(
                assignment,
                student.id,
                student.name,
                self.status,
                mark=self.total,
                out_of=float(sum(each.question.points for each in self.scored)),
                automatic=None if self.total is None else self.total - sum(written),
                written=sum(written) if written else None,
                flags="; ".join(self.flags),
                questions=tuple(each.points for each in self.scored),
            )


def raise_flags(scripts: Sequence[Script], register: Register) -> None:
    """Say of each script what the instructor should look at."""
    by_stamp = {script.handout.stamp: script for script in scripts}
    for script in scripts:
        script.flags += _own_flags(script, register.seconds)
        for hand_in in script.handout.hand_ins:
            for other in (by_stamp[x] for x in hand_in.stamps if x != script.handout.stamp):
                script.flags.append(f"{hand_in.path} holds the variant of {other.handout.owners}")
                other.flags.append(f"their variant is in the hand-in of {script.handout.owners}")


def _own_flags(script: Script, seconds: float) -> Iterator[str]:
    handout, counted = script.handout, script.counted
    sound = handout.notebooks
    # Each of a pair may well hand in the same file.
    if counted and (len({each.digest for each in sound}) > 1 or sound[len(handout.students) :]):
        paths = ", ".join(each.path for each in sound)
        yield f"{len(sound)} hand-ins ({paths}), of which {counted.path} counts"
    if not handout.hand_ins and script.status == UNMARKED:
        yield "there is no hand-in, and written.csv has marks for only some of the questions"
    yield from (f"{each.path}: {each.fault}" for each in handout.hand_ins if each.fault)
    yield from (each.remark for each in handout.hand_ins if each.remark)
    if counted and script.verdict.fault:
        yield f"{counted.path}: {script.verdict.fault}"
    for each in script.scored:
        failed = [outcome.advice for outcome in each.outcomes if outcome.points is None]
        if failed and each.points is None:
            yield f"question {each.number} could not be marked: {failed[0]}"
        if each.entry.to_check:
            yield f"answer {each.number} has changed since you marked it"
    yield from _flags_about_the_machine(script, seconds)


def _flags_about_the_machine(script: Script, seconds: float) -> Iterator[str]:
    """Yield a flag wherever the marker's machine, and not the student, may have cost points."""
    verdict = script.verdict
    if verdict.too_busy:
        yield "run `coursekit mark` again when the machine is less busy"
    if verdict.near_limit:
        yield (
            f"some code took over half of the limit of {seconds:g} seconds, or reached it (if "
            "this machine is slow, mark again with a larger --seconds)"
        )
    if verdict.crash and any(each.points == 0 for parts in verdict.outcomes for each in parts):
        yield (
            f"some code {verdict.crash} (if this machine was short of memory, mark again with a "
            "larger --seconds, which runs the code again)"
        )
