"""The submissions that "refuse" rows in adjustments.csv remove from the marking."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from coursekit import _checks
from coursekit.marking._records.adjustments import Adjustment, Adjustments, by_attempt
from coursekit.marking._records.register import Handout, Register, Submission


class Refusals:
    """Finds the submission that each "refuse" row means, and stores that in the register.

    A row refuses the student's latest submission at the time when the row is first read. It must
    not move on to a submission that arrives later.

    Attributes
    ----------
    strays : list of Submission
        The files that match no student, except those that adjustments.csv refuses.
    """

    def __init__(self, register: Register, adjustments: Adjustments) -> None:
        self._register = register
        wanted = list(_personal_rows(register, adjustments))
        self._rows = {label: row for label, row, _ in wanted}
        register.refused = {x: tie for x, tie in register.refused.items() if x in self._rows}
        for label, row, handout in wanted:
            if label not in register.refused:
                self._tie(label, row, handout)
        self.strays = _strays_left(register, adjustments)

    def _tie(self, label: str, row: Adjustment, handout: Handout) -> None:
        numbered = {str(number): each for number, each in enumerate(handout.notebooks, 1)}
        candidates = [
            each
            for each in self.accepted(handout)
            if _names(row, each) or numbered.get(row.value) is each
        ]
        if candidates:
            self._register.refused[label] = [handout.stamp, candidates[-1].key]
        else:
            _checks.warn(
                f"{row.where} finds no submission to refuse. Unless you remove the row, it will "
                "refuse the next submission that it matches."
            )

    def of(self, handout: Handout) -> list[tuple[Submission, Adjustment]]:
        """Return a handout's refused submissions, each with the row that refuses it."""
        rows = {
            key: self._rows[label]
            for label, (stamp, key) in self._register.refused.items()
            if stamp in handout.stamps
        }
        return [(each, rows[each.key]) for each in handout.submissions if each.key in rows]

    def accepted(self, handout: Handout) -> list[Submission]:
        """Return the handout's submissions that are not refused, with the latest last."""
        refused = {submission.key for submission, _ in self.of(handout)}
        return [each for each in handout.submissions if each.key not in refused]


def _personal_rows(
    register: Register, adjustments: Adjustments
) -> Iterator[tuple[str, Adjustment, Handout]]:
    """Yield each "refuse" row that names a student, with a label and the student's handout."""
    for student, handouts in register.attempts.items():
        attempts = by_attempt(adjustments.of(register.name, student))
        for handout, rows in zip(handouts, attempts, strict=False):
            counts = Counter[str]()
            for row in (each for each in rows if each.action == "refuse"):
                counts[row.value] += 1
                yield (
                    f"{student.id} {handout.attempt} {counts[row.value]} {row.value}",
                    row,
                    handout,
                )


def _strays_left(register: Register, adjustments: Adjustments) -> list[Submission]:
    """Return the files without an owner that no row dismisses. A row with * dismisses them all."""
    wanted = ("refuse", register.name, "")
    rows = [row for row in adjustments.rows if (row.action, row.assignment, row.id) == wanted]
    # A * applies only to the files that were there when it was first read. So it cannot hide a file
    # that arrives later.
    count = sum(row.value == "*" for row in rows)
    register.dismissed = register.dismissed[:count]
    while len(register.dismissed) < count:
        register.dismissed.append([stray.key for stray in register.strays])
    dismissed = {key for keys in register.dismissed for key in keys}
    for row in rows:
        _warn_if_owned(row, register)
    return [
        stray
        for stray in register.strays
        if stray.key not in dismissed and not any(_names(row, stray) for row in rows)
    ]


def _names(row: Adjustment, submission: Submission) -> bool:
    """Tell whether a row's value is empty, or is the end of this submission's path."""
    return not row.value or f"/{submission.path}".endswith("/" + row.value.replace("\\", "/"))


def _warn_if_owned(row: Adjustment, register: Register) -> None:
    owners = [h.owners for h in register.handouts for each in h.submissions if _names(row, each)]
    if owners and not any(_names(row, stray) for stray in register.strays):
        _checks.warn(f"{row.where} refuses nothing: that file is from {owners[0]}, so add an id")
