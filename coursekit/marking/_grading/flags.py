"""The flags: what the lecturer should look at before releasing a mark."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from coursekit.marking._grading.scores import UNMARKED, Work
from coursekit.marking._grading.whole_class import Grader
from coursekit.marking._records.register import Register, Submission
from coursekit.marking._submissions.receiving import submitted_cells

_AGAIN = "fix the cause and mark with --again"
_DECIDE = "Enter a mark in written.csv, or remove the cause if you can and mark with --again"
_REFERENCE = "`tools/solve.py` fills in one student"  # in the first line of each reference solution


def raise_flags(works: Sequence[Work], grader: Grader) -> None:
    """Fill in the flags of each handout's work."""
    for work in works:
        work.flags += [*_about_files(work, grader), *_about_questions(work), *_about_limits(work)]
    _flag_copies(works, grader.register)
    _flag_possible_owners(works, grader.refusals.strays)
    _flag_reference_solutions(works, grader)


def _about_files(work: Work, grader: Grader) -> Iterator[str]:
    counted = work.counted
    notebooks = [each for each in work.accepted if each.digest]
    if counted and counted.is_trial:
        yield "this is a trial, made by tools/solve.py"
    if counted and len({each.digest for each in notebooks}) > 1:
        label = work.handout.label
        paths = ", ".join(map(label, notebooks))
        yield f"{len(notebooks)} submissions ({paths}), of which {label(counted)} counts"
    if not work.accepted and work.status == UNMARKED:
        yield "there is no submission, and written.csv has marks for only some of the questions"
    yield from (f"{each.path}: {each.fault}" for each in work.accepted if each.fault)
    yield from (each.remark for each in work.accepted if each.remark)
    for submission, result in grader.results(work.handout):
        if submission is counted and result.fault:
            yield f"{submission.path}: {result.fault}"
        elif submission is not counted and (result.met_a_limit or result.cautions):
            yield f"{submission.path} might have scored more on another machine"


def _about_questions(work: Work) -> Iterator[str]:
    # One missing package can spoil every question, so questions with the same cause go together.
    doubts: dict[str, list[str]] = {}
    for score in work.valid_scores:
        failed = [outcome.advice for outcome in score.outcomes if outcome.points is None]
        if failed and score.points is None:
            yield f"question {score.number} could not be marked: {failed[0]}"
        if score.entry.check:
            yield f"answer {score.number} {score.entry.check}"
        for caution in score.cautions:
            if caution.provisional:
                doubts.setdefault(caution.text, []).append(str(score.number))
            else:
                yield f"question {score.number}: {caution.text}"
    for cause, numbers in doubts.items():
        which = f"question{'s' if len(numbers) > 1 else ''} {', '.join(numbers)}"
        yield f"{which} may have lost points because {cause}. {_DECIDE}"
    yield from (caution.text for caution in work.result.cautions if not caution.question)


def _about_limits(work: Work) -> Iterator[str]:
    result = work.result
    if result.too_busy:
        yield "run `coursekit mark` again when the machine is less busy"
    elif result.fault.startswith("the handout's own"):
        yield _AGAIN
    has_settled_loss = any(score.entry.mark is not None for score in work.scores if score.outcomes)
    if result.near_limit and not has_settled_loss:
        yield (
            f"some code took over half of the limit of {result.seconds:g} seconds, or reached it "
            "(if this machine is slow, mark again with a larger --seconds)"
        )


def _flag_copies(works: Sequence[Work], register: Register) -> None:
    """Flag both sides when a submission has parts of someone else's handout."""
    holders = register.by_stamp
    work_of = {work.handout.stamp: work for work in works}
    for work in works:
        own = work.handout
        for submission in work.accepted:
            foreign = [stamp for stamp in submission.stamps if stamp not in own.stamps]
            for other in (work_of[x.stamp] for stamp in foreign for x in holders.get(stamp, [])):
                # In a resit, a student may paste cells from their own first attempt.
                is_theirs = set(other.handout.students) & set(own.students)
                if is_theirs and other.handout.attempt < own.attempt:
                    continue
                work.flags.append(f"{submission.path} holds the variant of {other.handout.owners}")
                other.flags.append(f"their variant is in the submission of {own.owners}")


def _flag_possible_owners(works: Sequence[Work], strays: Sequence[Submission]) -> None:
    """Flag the students who may have sent a notebook that has no owner."""
    notebooks = [stray for stray in strays if stray.digest]
    unstamped = [stray for stray in notebooks if not stray.stamps]
    for work in works:
        theirs = [stray for stray in notebooks if set(stray.stamps) & set(work.handout.stamps)]
        if not work.handout.submissions:
            theirs += unstamped
        if theirs:
            work.flags.append(f"{theirs[0].path} is not marked, and may be this student's work")


def _flag_reference_solutions(works: Sequence[Work], grader: Grader) -> None:
    """Flag a submission that contains the reference solution, if there is also real work."""
    term, name = grader.term, grader.register.name
    real = [(w, w.counted) for w in works if w.counted and not w.counted.is_trial]
    copies = [
        (work, counted)
        for work, counted in real
        if any(_REFERENCE in cell.source for cell in submitted_cells(term, name, counted))
    ]
    notebooks = {each.digest for work, _ in real for each in work.handout.notebooks}
    if len({counted.digest for _, counted in copies}) < len(notebooks):
        for work, counted in copies:
            work.flags.append(
                f"{counted.path} contains the course's reference solution. If you made it to try "
                "the marking, add a refuse row for it to adjustments.csv"
            )
