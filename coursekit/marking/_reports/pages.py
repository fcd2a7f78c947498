"""The students' feedback, and the instructor's pages. All that a student wrote is shown as text."""

from __future__ import annotations

import functools
import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from coursekit.marking._authoring.questions import Question
from coursekit.marking._grading.totals import ABSENT, Scored, Script
from coursekit.marking._grading.whole_class import Examiner
from coursekit.marking._handouts.cells import given_code
from coursekit.marking._records import moodle
from coursekit.marking._records.term import write_file

if TYPE_CHECKING:
    import jinja2


@dataclass(frozen=True)
class _PartResult:
    text: str
    points: float
    share: float | None  # of the judged hand-ins, those that earned it
    advice: tuple[str, int] | None  # the commonest, and how many were given it


@dataclass(frozen=True)
class _QuestionResult:
    number: int
    question: Question
    marked: int
    unread: int
    mean: float | None
    parts: list[_PartResult]


def write_pages(examiner: Examiner, scripts: Sequence[Script]) -> None:
    """Write them all."""
    term, register, questions = (
        examiner.term.folder,
        examiner.register,
        examiner.assignment.questions,
    )
    folder, feedback = term / register.name, {}
    for script in (script for script in scripts if script.status != ABSENT):
        page = f"{script.handout.stem}.html"
        feedback[script.handout.stamp] = term / "feedback" / page
        _write(term / "feedback" / page, "feedback", name=register.name, script=script)
        if script.counted:
            given = given_code(examiner.original(script.handout))
            cells = [cell for cell in examiner.cells(script.counted) if cell.source not in given]
            _write(folder / "notebooks" / page, "notebook", script=script, cells=cells)
    results = [
        _result(number, question, [script.scored[number - 1] for script in scripts])
        for number, question in enumerate(questions, 1)
    ]
    for page in ("results", "written"):
        _write(folder / f"{page}.html", page, register=register, scripts=scripts, results=results)
    moodle.pack(register, feedback, folder / "moodle_feedback.zip")


def _result(number: int, question: Question, scored: Sequence[Scored]) -> _QuestionResult:
    points = [each.points for each in scored if each.points is not None]
    parts = []
    for i, part in enumerate(question.parts):
        outcomes = [each.outcomes[i] for each in scored if each.outcomes]
        judged = [outcome for outcome in outcomes if outcome.points is not None]
        refused = Counter(outcome.advice for outcome in judged if not outcome.points)
        share = 1 - refused.total() / len(judged) if judged else None
        text = re.sub(r"<<(\w+)>>", r"[\1]", part.text)
        parts.append(
            _PartResult(text, part.points, share, next(iter(refused.most_common(1)), None))
        )
    unread = sum(bool(each.answer) and each.awaits_reading for each in scored)
    mean = statistics.mean(points) if points else None
    return _QuestionResult(number, question, len(points), unread, mean, parts)


def _write(path: Path, template: str, **values: object) -> None:
    page = _templates().get_template(f"{template}.html.j2").render(values)
    write_file(path, page.encode(errors="replace"))


@functools.cache
def _templates() -> jinja2.Environment:
    import jinja2  # slow to load, and a student's notebook does not need it

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.filters["points"] = lambda x: "–" if x is None else f"{round(x, 2):g}"
    return templates
