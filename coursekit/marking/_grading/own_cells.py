"""Taking each answer as it is at its own cell, whatever later cells do to its variables."""

from __future__ import annotations

import re
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from coursekit._judging.answers import Wrong
from coursekit.marking._authoring.forms import conformed, leaves
from coursekit.marking._authoring.questions import Question
from coursekit.marking._handouts.cells import given_code
from coursekit.marking._handouts.notebooks import Cell
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._sandbox.session import Reply, Session

_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)


class AnsweredNotebook:
    """A submission that is run once, and then gives one version of each answer.

    We choose the version without checking it, so a student gains nothing by giving several.

    Parameters
    ----------
    cells, handout : sequence of Cell
        The submission, and the handout from which it was made.
    """

    def __init__(
        self,
        cells: Sequence[Cell],
        handout: Sequence[Cell],
        questions: Sequence[Question],
        sandbox: Sandbox,
        seconds: float,
        cancel: threading.Event,
    ) -> None:
        self._questions = {each.name: each for each in questions if not each.written}
        self._own_ids = {name: _id_of_check(name, handout) for name in self._questions}
        self._given = given_code(handout)
        as_code = [self._as_code(cell, cells) for cell in cells]
        self.cells = cells_to_run(as_code, self._given)
        self.session = Session([cell.source for cell in self.cells], sandbox, seconds, cancel)
        # Each answer's name has the index of a step. We start reading the answer after that step.
        self._starts: dict[str, int] = {}
        self._taken_at: dict[str, int] = {}
        self._values: dict[str, Reply] = {}
        self._complete: set[str] = set()
        self._changed: list[str] = []
        self._failed_calls: dict[str, list[Reply]] = {}

    def _as_code(self, cell: Cell, cells: Sequence[Cell]) -> Cell:
        """Turn an answer's cell back into code, if it has been made a Markdown cell by mistake."""
        for name, own_id in () if cell.is_code else self._own_ids.items():
            is_own = _has_check(name, cell) or (cell.id == own_id and _defines(name, cell))
            if is_own and not any(other.is_code and _defines(name, other) for other in cells):
                return replace(cell, is_code=True, source=_FENCE.sub("", cell.source))
        return cell

    def run(self) -> None:
        """Run the notebook, and take the answers on the way."""
        self.session.load()
        self._starts = {name: self._own_step(name) for name in self._questions}
        self.session.run(len(self._given), self._take_answers)
        self._changed = cast(list[str], self.session.tell("finish").get("value", []))

    def _own_step(self, name: str) -> int:
        """Return the step at which the student sees this answer: usually its check_form."""
        steps = self.session.steps
        in_own_cell = {
            i for i, step in enumerate(steps) if self.cells[step.cell].id == self._own_ids[name]
        }
        checks = [i for i, step in enumerate(steps) if step.checks == name]
        definitions = [i for i, step in enumerate(steps) if name in step.assigned]
        if not checks:
            return max(in_own_cell.intersection(definitions) or definitions, default=0)
        check = min(in_own_cell.intersection(checks) or checks)
        blanks = [i for i in range(check) if steps[i].blank_of == name]
        if blanks and not any(blanks[-1] < i < check for i in definitions):
            # The blank is still there, so the student may have answered in a later cell.
            return next((i for i in definitions if i > check), check)
        return check

    def _take_answers(self, last: int, repeated: list[int]) -> None:
        due = [question for name, question in self._questions.items() if self._starts[name] <= last]
        for question in due:
            name = question.name
            redone = (self.session.steps[i] for i in repeated if i <= self._starts[name])
            if any(name in step.assigned for step in redone):
                self._start_again(name)
            if question.example is None:
                self._take_value(question, last)
            else:
                self._taken_at.setdefault(name, last)
        if functions := [question.name for question in due if question.example is not None]:
            self.session.tell("keep", functions)

    def _start_again(self, name: str) -> None:
        """Forget an answer whose cell had to wait for a later cell, and has now been run again."""
        self._values.pop(name, None)
        self._taken_at.pop(name, None)
        self._complete.discard(name)
        self.session.tell("forget", name)

    def _take_value(self, question: Question, step: int) -> None:
        name = question.name
        if name in self._complete or not self.session.ask("has", name).get("value"):
            return
        reply = self.session.ask("value", name)
        entries = _entries(reply, question)
        if name not in self._values or _completes(entries, _entries(self._values[name], question)):
            self._values[name], self._taken_at[name] = reply, step
            if reply["stopped"] or (entries and None not in entries):
                self._complete.add(name)

    def ask(self, method: str, name: str, *arguments: object) -> Reply:
        """Carry out a request about an answer, as that answer was at its own cell."""
        if self._questions[name].example is None:
            return {"value": name in self._values} if method == "has" else self._values[name]
        reply = self.session.ask(method, name, *arguments)
        if "error" in reply:
            self._failed_calls.setdefault(name, []).append(reply)
        return reply

    def move_to_the_end(self, name: str) -> bool:
        """Take an answer again as the last cell left it. Tell whether it may be different."""
        if self._questions[name].example is not None:
            self.session.tell("forget", name)
            return name in self._changed
        if name not in self._values or self._values[name]["stopped"]:
            return False
        earlier, self._values[name] = self._values[name], self.session.ask("value", name)
        return earlier != self._values[name]

    def outside_cause(self, name: str) -> str:
        """Describe an outside cause that may have spoiled this answer, or return "" if none did."""
        for reply in self._failed_calls.get(name, []):
            if reply.get("cause"):
                return f"{reply['cause']} (`{name}` {reply['error']})"
        # An answer that is missing or fails may need any statement, even one further down.
        is_sound = name in self._complete or (
            self._questions[name].example is not None
            and name not in self._failed_calls
            and self.ask("has", name).get("value")
        )
        end = len(self.session.steps)
        if is_sound:
            end = min(end, self.taken_at(name) + 1)
        # We cannot know which failure matters, so name the first and the last.
        causes = list(filter(None, map(self._cause_of_step, range(end))))
        return ", or because ".join(dict.fromkeys(causes[:1] + causes[-1:]))

    def _cause_of_step(self, index: int) -> str:
        step = self.session.steps[index]
        cell = self.cells[step.cell]
        cause = step.reply.get("cause")
        # A NameError is not an outside cause. It results from another failure or a deleted cell.
        if not cause and cell.run is not None and not cell.failed and not step.reply.get("missing"):
            cause = "a statement that worked on the student's computer failed here"
        if not (step.failure and cause) or self.session.ask("is_needless_import", index).get(
            "value"
        ):
            return ""
        return f"{cause} ({step.failure})"

    def taken_at(self, name: str) -> int:
        """Return the index of the step after which an answer was taken."""
        return self._taken_at.get(name, len(self.session.steps))

    def saved_output(self, name: str) -> str:
        """Return what an answer's own cell showed when the student saved the notebook."""
        steps = self.session.steps
        return self.cells[steps[self._starts[name]].cell].printed if steps else ""


def cells_to_run(cells: Sequence[Cell], given: Sequence[str]) -> list[Cell]:
    """Return the handout's own imports and data, and then the student's code without any copies.

    A pasted copy of a cell has the same execution count as the original, whereas the same code
    that was run twice on purpose has two counts. If the counts have been cleared, a copy is
    recognised only if it comes next.
    """
    own: list[Cell] = []
    for cell in (cell for cell in cells if cell.is_code):
        earlier = own[-1:] if cell.run is None else own
        is_copy = any((cell.source, cell.run) == (other.source, other.run) for other in earlier)
        has_just_run = not own and cell.source in given
        if not (is_copy or has_just_run):
            own.append(cell)
    return [Cell(True, source) for source in given] + own


def _has_check(name: str, cell: Cell) -> bool:
    return bool(re.search(rf"^check_form\(\s*{name}\b", cell.source, re.MULTILINE))


def _defines(name: str, cell: Cell) -> bool:
    return bool(re.search(rf"^(def {name}\(|{name} *=)", cell.source, re.MULTILINE))


def _id_of_check(name: str, handout: Sequence[Cell]) -> str | None:
    return next((cell.id for cell in handout if cell.id and _has_check(name, cell)), None)


def _entries(reply: Reply, question: Question) -> list[object]:
    """Return a value's entries, with None for a blank. A value of the wrong form has no entries."""
    try:
        answer = conformed(reply.get("value"), question.like)
    except Wrong:
        return []
    return [] if answer == [] else leaves(answer)


def _completes(later: list[object], earlier: list[object]) -> bool:
    """Tell whether a later value has the right form, and keeps what was already filled in."""
    filled = [(i, entry) for i, entry in enumerate(earlier) if entry is not None]
    return bool(later) and all(later[i : i + 1] == [entry] for i, entry in filled)
