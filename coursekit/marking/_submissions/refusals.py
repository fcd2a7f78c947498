"""The submissions that "refuse" rows in adjustments.csv remove from the marking."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from coursekit import _checks
from coursekit.marking._records.adjustments import Adjustment, Adjustments, by_attempt
from coursekit.marking._records.register import Handout, Register, Submission


class Refusals:
    """Ties each "refuse" row to one submission, and stores the tie in the register.

    A row refuses the student's latest submission at the time when the row is first read. It must
    not move on to a submission that arrives later.
    """

    def __init__(self, register: Register, adjustments: Adjustments) -> None:
        self._earlier, register.refused = register.refused, {}
        self._register = register
        self._rows: dict[str, Adjustment] = {}
        wanted: list[tuple[str, Adjustment, Handout]] = []
        for student, handouts in register.attempts.items():
            attempts = by_attempt(adjustments.of(register.name, student))
            for handout, rows in zip(handouts, attempts, strict=False):
                labels = _labels(f"{student.id} {handout.attempt}", rows)
                wanted += [(label, row, handout) for label, row in labels.items()]
        register.refused = {x: self._earlier[x] for x, _, _ in wanted if x in self._earlier}
        for label, row, handout in wanted:
            self._rows[label] = row
            if label not in register.refused:
                self._tie(label, row, handout)
        dismissals = [
            row
            for row in adjustments.rows
            if (row.action, row.assignment, row.id) == ("refuse", register.name, "")
        ]
        self.strays = [
            stray for stray in register.strays if not any(_names(row, stray) for row in dismissals)
        ]
        for row in dismissals:
            _warn_if_owned(row, register)

    def _tie(self, label: str, row: Adjustment, handout: Handout) -> None:
        candidates = [each for each in self.accepted(handout) if _names(row, each)]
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
            if stamp in handout.stamps and label in self._rows
        }
        return [(each, rows[each.key]) for each in handout.submissions if each.key in rows]

    def accepted(self, handout: Handout) -> list[Submission]:
        """Return a handout's other submissions, with the latest last."""
        refused = {key for stamp, key in self._register.refused.values() if stamp in handout.stamps}
        return [each for each in handout.submissions if each.key not in refused]


def _labels(owner: str, rows: Sequence[Adjustment]) -> dict[str, Adjustment]:
    """Name each "refuse" row in a way that survives sorting the sheet or editing a reason."""
    counts, labelled = Counter[str](), {}
    for row in rows:
        if row.action == "refuse":
            counts[row.value] += 1
            labelled[f"{owner} {counts[row.value]} {row.value}"] = row
    return labelled


def _names(row: Adjustment, submission: Submission) -> bool:
    """Tell whether a row's value is empty, or is the end of this submission's path."""
    return not row.value or f"/{submission.path}".endswith("/" + row.value.replace("\\", "/"))


def _warn_if_owned(row: Adjustment, register: Register) -> None:
    owners = [h.owners for h in register.handouts for each in h.submissions if _names(row, each)]
    if owners and not any(_names(row, stray) for stray in register.strays):
        _checks.warn(f"{row.where} refuses nothing: that file is from {owners[0]}, so add an id")
