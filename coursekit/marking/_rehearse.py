"""A student's rehearsal: running their own notebook as the marker will, without any marks."""

from __future__ import annotations

import ast
import os
import re
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from coursekit._files import load
from coursekit._judging.answers import Wrong
from coursekit.marking._authoring.forms import conformed, leaves
from coursekit.marking._authoring.questions import Part, Question
from coursekit.marking._grading.answers import NOT_ANSWERED, read_answer
from coursekit.marking._grading.own_cells import AnsweredNotebook
from coursekit.marking._handouts.cells import LABEL, PROMPT, STAMP
from coursekit.marking._handouts.notebooks import Cell, digest_of, read_cells, read_contents
from coursekit.marking._sandbox import limits
from coursekit.marking._sandbox.launch import Sandbox
from coursekit.marking._sandbox.process import TooBusy
from coursekit.marking._sandbox.session import Step, Unmarkable
from coursekit.marking._submissions.written_answers import written_answer

_CHECK = re.compile(r"^check_form\((?:.*\)$|\n(?:[ \t].*\n)*\))", re.MULTILINE)


@dataclass(frozen=True, repr=False)
class Rehearsal:
    """What a rehearsal found. Print it to read the report.

    Attributes
    ----------
    file : str
        The notebook's name.
    ready : tuple of str
        The names of the answers that have the right form.
    problems : tuple of str
        A description of each thing that could cost points.
    """

    file: str
    ready: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()

    def __repr__(self) -> str:
        lines = [f"Rehearsal of {self.file}, as it was last saved."]
        if self.ready:
            lines.append(f"These answers have the right form: {', '.join(self.ready)}.")
        lines.append(
            "Look at these before you submit:" if self.problems else "No problem was found."
        )
        lines += [f"- {problem}" for problem in self.problems]
        lines.append("A rehearsal gives no marks, and does not say whether an answer is right.")
        return "\n".join(lines)


def rehearse(notebook: str | Path) -> Rehearsal:
    """Run your saved notebook as the marker will, and report what could cost you points.

    The notebook runs in a new Python process and an empty folder, with the marker's packages and
    limits. There is no sandbox, so rehearse only your own code. The notebook is not changed.

    Parameters
    ----------
    notebook : str or Path
        The file of your handout.

    Examples
    --------
    >>> rehearse("no_such_file.ipynb")
    Traceback (most recent call last):
    FileNotFoundError: there is no file no_such_file.ipynb in ...
    """
    path = Path(notebook).expanduser()
    if limits.RUNNING in os.environ:  # the notebook is being marked or rehearsed already
        return Rehearsal(path.name)
    if path.is_dir():
        raise ValueError(f"{path} is a folder: give the name of your notebook")
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {path.name} in {path.resolve().parent}")
    try:
        content = load(path)
        cells = read_cells(content)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    contents = read_contents(content)
    questions = _questions(contents.checks, cells)
    if not questions and not any(STAMP.search(cell.source) for cell in cells):
        raise ValueError(f"{path} is not the handout of an assignment")
    ready, problems = _run(cells, _handouts_code(cells, contents.given), questions)
    return Rehearsal(path.name, tuple(ready), (*problems, *_unwritten_answers(cells)))


def _questions(checks: Sequence[str], cells: Sequence[Cell]) -> list[Question]:
    """Rebuild the questions from the handout's calls of check_form. They have no real checkers."""
    # An older handout has those calls only in its cells.
    checks = checks or [call for cell in cells for call in _CHECK.findall(cell.source)]
    found: dict[str, Question] = {}
    for check in checks:
        try:
            question = _question(check)
        except (SyntaxError, ValueError):  # the student has written a call of their own
            continue
        found.setdefault(question.name, question)
    return list(found.values())


def _question(check: str) -> Question:
    match ast.parse(check, mode="eval").body:
        case ast.Call(args=[ast.Name(id=name)], keywords=keywords):
            given = {keyword.arg: keyword.value for keyword in keywords}
        case _:
            raise ValueError("it is not a call as the handout has it")
    return Question(
        name,
        [Part(1, "Any answer of the right form", lambda *_: None)],
        name=name,
        like=ast.literal_eval(given.get("like", "0.0")),
        example=ast.unparse(given["example"])[1:-1] if "example" in given else None,
        without=tuple(ast.literal_eval(given.get("without", "[]"))),
    )


def _handouts_code(cells: Sequence[Cell], given: Sequence[str]) -> list[Cell]:
    """Return the cells that came with the handout: its imports and data, and the answers' cells."""
    by_digest = {digest_of(cell.source): cell for cell in cells if cell.is_code}
    answers = [x for x in cells if re.fullmatch(r"cell-\d+", x.id) and _CHECK.search(x.source)]
    return [by_digest[digest] for digest in given if digest in by_digest] + answers


def _run(
    cells: Sequence[Cell], handout: Sequence[Cell], questions: Sequence[Question]
) -> tuple[list[str], list[str]]:
    """Return the names of the answers that are ready, and the problems."""
    notebook = AnsweredNotebook(
        cells, handout, questions, Sandbox(), limits.SECONDS, threading.Event()
    )
    try:
        notebook.session.tell("imitate_marker")
        notebook.run()
        found = {question.name: _problem_with(question, notebook) for question in questions}
        changed = [name for name in found if not found[name] and _is_redefined(name, notebook)]
    except (Unmarkable, TooBusy) as reason:
        return [], [f"The notebook could not be run to its end: {reason}."]
    finally:
        notebook.session.close()
    problems = [*_failures(notebook), *_slow_cells(notebook), *filter(None, found.values())]
    problems += [
        f"A later cell gives `{name}` a new value. Only the one at its own cell is marked."
        for name in changed
    ]
    return [name for name, problem in found.items() if not problem], problems


def _problem_with(question: Question, notebook: AnsweredNotebook) -> str:
    """Say what is wrong with the form of an answer, or return "" if nothing is."""
    answer = read_answer(question, notebook.ask)
    if question.example is not None and not isinstance(answer, Wrong):
        reply = notebook.ask("try_example", question.name, question.example)
        if "error" in reply:
            return (
                f"`{question.name}({question.example})` {reply['error']}. {_advice(reply)}".strip()
            )
        try:
            answer = conformed(reply.get("value"), question.like)
        except Wrong as wrong:
            answer = wrong
    if isinstance(answer, Wrong):
        is_missing = str(answer) == NOT_ANSWERED
        return f"`{question.name}` has no answer." if is_missing else f"`{question.name}`: {answer}"
    return f"`{question.name}` still has a blank in it." if None in leaves(answer) else ""


def _is_redefined(name: str, notebook: AnsweredNotebook) -> bool:
    later = notebook.session.steps[notebook.taken_at(name) + 1 :]
    return any(name in step.assigned for step in later)


def _failures(notebook: AnsweredNotebook) -> Iterator[str]:
    # A NameError is usually the result of another problem, so those errors are listed last.
    failed = [step for step in notebook.session.steps if step.failure]
    for step in sorted(failed, key=lambda each: bool(each.reply.get("missing"))):
        yield f"{_place(step, notebook)}: {step.failure.rstrip('.')}. {_advice(step.reply)}".strip()


def _advice(reply: dict[str, object]) -> str:
    cause = str(reply.get("cause") or "")
    if "not available" in cause and "package" in cause:
        return f"When it is marked, {cause}. You can use {', '.join(limits.PACKAGES)}."
    return f"When it is marked, {cause}." if cause and "version" not in cause else ""


def _slow_cells(notebook: AnsweredNotebook) -> Iterator[str]:
    """Describe each statement that would reach the time limit on a computer three times slower."""
    for step in notebook.session.steps:
        if step.seconds > limits.SECONDS / 3 and not step.failure:
            yield (
                f"{_place(step, notebook)}: `{step.line}` is slow. It took {step.seconds:.0f} "
                f"seconds, and the limit is {limits.SECONDS:g} on a computer that may be slower."
            )


def _place(step: Step, notebook: AnsweredNotebook) -> str:
    """Name a statement's cell by the number that JupyterLab shows beside it."""
    count = notebook.cells[step.cell].run
    return "In a cell that you have not run" if count is None else f"In cell [{count}]"


def _unwritten_answers(cells: Sequence[Cell]) -> Iterator[str]:
    labels = {int(label[1]): cell for cell in cells if (label := LABEL.match(cell.source))}
    # We do not have the original handout, so we rebuild it from the question texts and labels.
    handout = [Cell(False, x.source.partition("-->")[0]) for x in cells if STAMP.search(x.source)]
    handout += [Cell(False, f"**Answer {number}.** {PROMPT}") for number in labels]
    for number, cell in sorted(labels.items()):
        if PROMPT in cell.source and not written_answer(number, cells, handout).cells:
            yield f"Nothing is written under Answer {number}."
