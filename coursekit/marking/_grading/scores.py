"""The points for one handout: the program's result, combined with what the lecturer has entered."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from coursekit.marking._authoring.questions import Question
from coursekit.marking._grading.answers import Outcome
from coursekit.marking._grading.results import Caution, Result
from coursekit.marking._grading.whole_class import Grader
from coursekit.marking._handouts.cells import filled
from coursekit.marking._records.register import Handout, Submission
from coursekit.marking._records.written_marks import ON_PAPER, Entry, WrittenMarks
from coursekit.marking._submissions.written_answers import WrittenAnswer

MARKED, PROVISIONAL, UNMARKED, ABSENT = "marked", "provisional", "could not be marked", "no hand-in"


@dataclass(frozen=True)
class Score:
    """One question of one submission."""

    number: int
    question: Question
    # The descriptions of the question's parts, with the student's own numbers filled in.
    texts: Sequence[str]
    outcomes: Sequence[Outcome]
    answer: WrittenAnswer | None
    entry: Entry
    cautions: Sequence[Caution]  # those that the lecturer has not yet settled with a mark
    is_void: bool

    @property
    def points(self) -> float | None:
        """The mark that the lecturer has entered, or else the points that the program gave."""
        if self.is_void:
            return None
        if self.entry.mark is not None:
            return self.entry.mark
        if self.answer and self.answer.untouched:
            return 0.0
        earned = [outcome.points for outcome in self.outcomes if outcome.points is not None]
        return sum(earned) if len(earned) == len(self.question.parts) else None

    @property
    def is_in_doubt(self) -> bool:
        """Whether the marker's computer may have caused this question to lose points."""
        return any(caution.provisional for caution in self.cautions)

    @property
    def awaits_reading(self) -> bool:
        """Whether the lecturer has still to read the answer, or to read it again."""
        is_unread = self.question.written and self.points is None
        return not self.is_void and (is_unread or bool(self.entry.check))


@dataclass
class Work:
    """All that is known about the work on one handout, before any personal adjustments."""

    handout: Handout
    # The submissions that have not been refused.
    accepted: list[Submission]
    # The submission that gives the mark.
    counted: Submission | None
    result: Result
    scores: list[Score] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    @property
    def valid_scores(self) -> list[Score]:
        """The scores of the questions that have not been voided."""
        return [score for score in self.scores if not score.is_void]

    @property
    def out_of(self) -> float:
        """The greatest possible mark."""
        return float(sum(score.question.points for score in self.valid_scores))

    @property
    def is_marked_absent(self) -> bool:
        """Whether the lecturer has entered "absent" for any question of this exam paper."""
        return any(score.entry.is_absent for score in self.scores)

    @property
    def status(self) -> str:
        """How far the marking has got."""
        scores = self.valid_scores
        has_work = self.accepted or any(score.answer for score in self.scores)
        if not has_work and all(score.points is None for score in scores):
            return ABSENT
        if any(score.points is None and not score.answer for score in scores):
            return UNMARKED
        is_open = any(score.awaits_reading or score.is_in_doubt for score in scores)
        return PROVISIONAL if is_open else MARKED

    @property
    def total(self) -> float | None:
        """The mark so far, or None if there is none."""
        is_known = self.status in (MARKED, PROVISIONAL)
        return sum((score.points or 0.0) for score in self.scores) if is_known else None

    @property
    def fault(self) -> str:
        """Why the work could not be marked, in words that the student may be shown."""
        if self.counted:
            return self.result.fault or "the marking of a question went wrong on our side"
        faults = "; ".join(f"{each.path}: {each.fault}" for each in self.accepted if each.fault)
        return faults or "not all its questions have a mark yet"


def score_work(
    grader: Grader, handout: Handout, sheet: WrittenMarks, voided: Collection[int]
) -> Work:
    """Return a handout's scores. Add a row to the sheet for each answer that a person must read."""
    if grader.register.is_exam:
        return _score_paper(grader, handout, sheet, voided)
    counted, result = grader.counted(handout)
    work = Work(handout, grader.refusals.accepted(handout), counted, result)
    answers = grader.written_answers(handout, counted) if counted else {}
    variant = grader.term.variant(grader.register.name, handout)
    outcomes = dict(enumerate(result.outcomes, 1))
    for number, question in enumerate(grader.assignment.questions, 1):
        is_void = number in voided
        cautions = [each for each in result.cautions if each.question == number and not is_void]
        entry = _entry(work, number, answers.get(number), cautions, sheet, is_void)
        is_settled = entry.mark is not None and not entry.check
        score = Score(
            number,
            question,
            texts=[filled(part.text, variant) for part in question.parts],
            outcomes=outcomes.get(number, []),
            answer=answers.get(number),
            entry=entry,
            cautions=[] if is_settled else cautions,
            is_void=is_void,
        )
        work.scores.append(score)
    return work


def _score_paper(
    grader: Grader, handout: Handout, sheet: WrittenMarks, voided: Collection[int]
) -> Work:
    """Return the scores of an exam paper. A student with any mark counts as present."""
    sheet.offer_paper(handout)
    questions = dict(enumerate(grader.assignment.questions, 1))
    entries = {number: sheet.get(handout.stamp, number) for number in questions}
    was_sat = any(entry.mark is not None for entry in entries.values())
    answer = WrittenAnswer(cells=[], untouched=False) if was_sat else None
    scores = [
        Score(number, question, [], [], answer, entries[number], [], is_void=number in voided)
        for number, question in questions.items()
    ]
    return Work(handout, accepted=[], counted=None, result=Result(), scores=scores)


def _entry(
    work: Work,
    number: int,
    answer: WrittenAnswer | None,
    cautions: Sequence[Caution],
    sheet: WrittenMarks,
    is_void: bool,
) -> Entry:
    """Return the lecturer's entry for one question, after updating its row in the sheet."""
    handout = work.handout
    entry = sheet.get(handout.stamp, number)
    is_typed = entry.mark is not None or bool(entry.comment)
    if answer:
        if is_typed or not (answer.untouched or is_void):
            sheet.offer(handout, number, answer.text, answer.digest)
    elif work.counted:
        if is_typed or cautions:
            text = "; ".join(caution.text for caution in cautions)
            sheet.offer(handout, number, text, work.counted.digest[:8])
    elif entry.digest not in ("", ON_PAPER):
        return Entry()  # the row is about a submission that has been refused
    elif is_typed:
        sheet.offer(handout, number, "", ON_PAPER)
    return sheet.get(handout.stamp, number)
