"""Each student's mark for an assignment: the work's points, changed by any adjustments."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from coursekit.marking._grading.scores import ABSENT, MARKED, Work
from coursekit.marking._records.adjustments import Adjustment, Adjustments, by_attempt
from coursekit.marking._records.people import Student
from coursekit.marking._records.register import Handout, Register
from coursekit.marking._submissions.refusals import Refusals

EXCUSED, WITHDRAWN = "excused", "withdrawn"


@dataclass(frozen=True)
class Mark:
    """One student's row of ``marks.csv``.

    Attributes
    ----------
    assignment, id, name : str
    status : {"marked", "provisional", "could not be marked", "no hand-in", "excused", "withdrawn"}
        A mark is provisional while a written answer is unread, or while the marker's computer may
        have cost it points.
    mark : float or None
        The mark after any adjustments. It is None, and never zero, if there is no submission or
        the submission could not be marked.
    out_of : float
    automatic, written : float or None
        The two kinds of points, before any penalty or individual mark.
    flags : str
        What the lecturer should look at.
    questions : tuple
        The points for each question. They are None if there are none yet, or the question is void.
    adjustments : str
        What ``adjustments.csv`` has changed for this student, and why.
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
    adjustments: str = ""


@dataclass
class Standing:
    """One student's status, mark and adjustments in one assignment."""

    student: Student
    # The work of the attempt that counts: the first attempt, or a resit.
    work: Work
    status: str
    total: float | None
    # Notes that both students of a pair may read.
    shared_notes: list[str] = field(default_factory=list)
    personal_notes: list[str] = field(default_factory=list)
    personal_flags: list[str] = field(default_factory=list)

    @property
    def notes(self) -> list[str]:
        """A sentence for each adjustment, with its reason."""
        return self.shared_notes + self.personal_notes

    @property
    def flags(self) -> list[str]:
        """What the lecturer should look at."""
        return list(dict.fromkeys(self.work.flags + self.personal_flags))

    def as_mark(self, assignment: str) -> Mark:
        """Return the student's row of marks.csv."""
        work = self.work
        known = [x for x in work.scores if x.points is not None and work.total is not None]
        written = [score.points or 0.0 for score in known if score.question.written]
        return Mark(
            assignment,
            self.student.id,
            self.student.name,
            self.status,
            mark=self.total,
            out_of=work.out_of,
            automatic=None if work.total is None else work.total - sum(written),
            written=sum(written) if written else None,
            flags="; ".join(self.flags),
            questions=tuple(score.points for score in work.scores),
            adjustments=" ".join(self.notes),
        )


def standings(
    register: Register, works: Sequence[Work], adjustments: Adjustments, refusals: Refusals
) -> list[Standing]:
    """Return the standing of each student who has a handout."""
    by_stamp = {work.handout.stamp: work for work in works}
    voided = adjustments.voided(register.name)
    found = []
    for student, handouts in register.attempts.items():
        rows = adjustments.of(register.name, student)
        standing = _standing(student, [by_stamp[each.stamp] for each in handouts], rows)
        standing.shared_notes += _void_notes(voided)
        standing.personal_flags += _marks_set_before_a_void(rows, voided, adjustments)
        for handout in handouts:
            _describe_refusals(standing, handout, refusals, rows)
        if not any(each.is_trial for handout in handouts for each in handout.submissions):
            standing.personal_flags += [
                f"{row.where} was written during the trial, and still applies. Delete the row, or "
                "change its reason to confirm it"
                for row in rows
                if row.text in register.trial_rows and row.action in ("mark", "penalty", "excuse")
            ]
        found.append(standing)
    if register.is_exam:
        _flag_absences(found)
    return found


def _flag_absences(students: Sequence[Standing]) -> None:
    """Flag each student whose paper has no marks, unless the lecturer has entered "absent"."""
    has_begun = any(standing.total is not None for standing in students)
    for standing in students:
        says_absent = standing.work.is_marked_absent
        if says_absent and standing.work.status != ABSENT:
            standing.personal_flags.append("their rows have both marks and the word absent")
        elif has_begun and standing.status == ABSENT and not says_absent:
            standing.personal_flags.append(
                "their paper has no marks. If they did not sit the exam, enter absent as a mark"
            )


def _describe_refusals(
    standing: Standing, handout: Handout, refusals: Refusals, own_rows: Sequence[Adjustment]
) -> None:
    for submission, row in refusals.of(handout):
        text = f"The submission {handout.label(submission)} is refused, and does not count"
        if row in own_rows:
            standing.personal_notes.append(_note(text, row))
        else:  # a partner is told which file does not count, but not the other student's reason
            standing.personal_notes.append(f"{text}.")
            standing.personal_flags.append(
                f"{row.where} names their partner, but refuses a submission that is also theirs. "
                "To change only one student's mark, use the action mark"
            )


def _void_notes(voided: Mapping[int, Adjustment]) -> list[str]:
    return [_note(f"Question {n} is dropped for everyone", row) for n, row in voided.items()]


def _marks_set_before_a_void(
    rows: Sequence[Adjustment], voided: Mapping[int, Adjustment], adjustments: Adjustments
) -> list[str]:
    """Return a flag for each individual mark that was set when the maximum was still higher."""
    last_void = max(map(adjustments.rows.index, voided.values()), default=-1)
    return [
        f"the maximum has fallen since you entered the mark on {row.where}, because a later row "
        "drops a question. Check that mark, and move its row to the end of the sheet"
        for row in rows
        if row.action == "mark" and adjustments.rows.index(row) < last_void
    ]


def _standing(student: Student, works: Sequence[Work], rows: Sequence[Adjustment]) -> Standing:
    """Choose the attempt that counts, and apply the student's rows to it."""
    attempts = by_attempt(rows)
    # The mark for an attempt stands until there is something to mark in a later attempt.
    begun = [
        number
        for number, (work, own_rows) in enumerate(zip(works, attempts, strict=False))
        if work.status != ABSENT or any(row.action == "mark" for row in own_rows)
    ]
    number = max(begun, default=0)
    work = works[number]
    standing = Standing(student, work, work.status, work.total)
    _describe_resits(standing, number, works, attempts)
    # An individual mark replaces the points first, and then any penalties reduce that mark.
    for action in ("mark", "penalty"):
        for row in attempts[number]:
            if row.action == action:
                _change_total(standing, row)
    for action, status, text in [
        ("excuse", EXCUSED, "You are excused: this assignment is left out of your final grade"),
        ("withdraw", WITHDRAWN, "You have withdrawn from the course"),
    ]:
        for row in rows:
            if row.action == action:
                standing.status = status
                standing.personal_notes.append(_note(text, row))
    return standing


def _describe_resits(
    standing: Standing, counted: int, works: Sequence[Work], attempts: list[list[Adjustment]]
) -> None:
    for number, (resit, *others) in enumerate(attempts[1:], 1):
        if number == counted:
            text = "This mark is for your resit, which replaces your earlier attempt"
            standing.personal_notes.append(_note(text, resit))
        elif number > counted:
            is_exam = bool(standing.work.handout.version)
            what = "exam" if is_exam else "assignment, with a new handout"
            text = f"You may resit this {what}"
            standing.personal_notes.append(_note(text, resit))
            if number >= len(works):
                command = "exam" if is_exam else "assign"
                standing.personal_flags.append(f"run `coursekit {command}` to give out their resit")
            elif is_exam and not works[number].is_marked_absent:
                standing.personal_flags.append(
                    "their resit has no marks yet. If they did not sit it, enter absent as a mark"
                )
            standing.personal_flags += [
                f"the penalty on {row.where} is below a resit, so it applies only to the resit"
                for row in others
                if row.action == "penalty"
            ]
    standing.personal_flags += [
        f"the {row.action} on {row.where} is above a resit, so it does not apply to the resit"
        for rows in attempts[:counted]
        for row in rows
        if row.action in ("mark", "penalty")
    ]
    if any(work.status != ABSENT for work in works[len(attempts) :]):
        standing.personal_flags.append(
            "their resit does not count, because adjustments.csv no longer allows it"
        )


def _change_total(standing: Standing, row: Adjustment) -> None:
    before = standing.total
    if row.action == "mark":
        standing.total, standing.status = row.number, MARKED
        text = f"Your mark is set to {row.number:g}"
    else:
        unit = " point" if row.number == 1 else " points"
        size = f"{row.number:g}{'%' if row.is_percentage else unit}"
        text = f"There is a penalty of {size}"
        if before is not None:
            lost = before * row.number / 100 if row.is_percentage else row.number
            standing.total = round(max(0.0, before - lost), 10)
            text += f", which changes your mark from {round(before, 2):g}"
            text += f" to {round(standing.total, 2):g}"
    standing.personal_notes.append(_note(text, row))


def _note(text: str, row: Adjustment) -> str:
    return f"{text}. Reason: {row.reason.rstrip('.')}." if row.reason else f"{text}."
