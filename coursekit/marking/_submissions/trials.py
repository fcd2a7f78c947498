"""Trial submissions, with which a lecturer tries the marking before the class has submitted."""

from __future__ import annotations

from collections.abc import Sequence

from coursekit import _checks
from coursekit.marking._authoring.questions import Question
from coursekit.marking._records.register import Register
from coursekit.marking._records.term import Term
from coursekit.marking._records.written_marks import WrittenMarks

# tools/solve.py writes this line in each notebook that it makes.
TRIAL_LABEL = "# This notebook is a trial of the marking. It is not the work of a student."


def stamps_with_trials(register: Register) -> list[str]:
    """Return the stamps of the handouts that have a trial submission."""
    return [each.stamp for each in register.handouts if any(x.is_trial for x in each.submissions)]


def drop_trials(
    register: Register, tried: Sequence[str], questions: Sequence[Question], term: Term
) -> None:
    """Once there is real work, remove the trial submissions and the marks entered for them.

    Parameters
    ----------
    tried : sequence of str
        The stamps of the handouts that had a trial submission before this command.
    """
    notebooks = [each for handout in register.handouts for each in handout.submissions]
    has_real_work = any(not each.is_trial and (each.digest or each.stamps) for each in notebooks)
    if not (has_real_work and stamps_with_trials(register)):
        return
    if tried:
        sheet = WrittenMarks(term, register, questions)
        sheet.discard(tried)
        sheet.save()
    for handout in register.handouts:
        handout.submissions = [each for each in handout.submissions if not each.is_trial]
    _checks.warn(
        f"{register.name} has real submissions, so the trial notebooks from tools/solve.py do "
        "not count"
    )
