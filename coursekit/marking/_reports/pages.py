"""The students' feedback, and the lecturer's pages. A student's text cannot run code in them."""

from __future__ import annotations

import functools
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from coursekit import _checks
from coursekit.marking._authoring import model_answers
from coursekit.marking._authoring.questions import Question
from coursekit.marking._grading.scores import ABSENT, Score, Work
from coursekit.marking._grading.totals import WITHDRAWN, Standing
from coursekit.marking._grading.whole_class import Grader
from coursekit.marking._handouts.cells import PLACEHOLDER, given_code
from coursekit.marking._handouts.enrolment import stem_for
from coursekit.marking._records.people import Student
from coursekit.marking._records.storage import read_json, write_file, write_json

if TYPE_CHECKING:
    import jinja2


@dataclass(frozen=True)
class _PartSummary:
    text: str
    points: float
    # The fraction of the checked submissions that earned this part.
    fraction: float | None
    advice: tuple[str, int] | None  # the commonest advice, and how many students were given it


@dataclass(frozen=True)
class _QuestionSummary:
    number: int
    question: Question
    is_void: bool
    marked: int
    unread: int
    mean: float | None
    parts: list[_PartSummary]


def write_feedback(grader: Grader, standings: Sequence[Standing]) -> dict[Student, Path]:
    """Write the feedback pages, and remove outdated ones. Return the path for each student."""
    register, folder = grader.register, grader.term.folder / "feedback"
    # A pair shares a page, unless one of them has an adjustment that the other need not see.
    apart = {each.work.handout.stamp for each in standings if each.personal_notes}
    readers: dict[Path, list[Standing]] = {}
    for standing in standings:
        if standing.status != WITHDRAWN and (standing.status != ABSENT or standing.personal_notes):
            handout = standing.work.handout
            is_alone = handout.stamp in apart and len(handout.students) > 1
            stem = _personal_stem(grader, standing.student) if is_alone else handout.stem
            readers.setdefault(folder / f"{stem}.html", []).append(standing)
    for path, group in readers.items():
        names = " and ".join(str(standing.student) for standing in group)
        _write(path, "feedback", name=register.name, names=names, standing=group[0])
    _remove_old_pages(grader, folder, {path.name for path in readers})
    return {standing.student: path for path, group in readers.items() for standing in group}


def _personal_stem(grader: Grader, student: Student) -> str:
    """Return a name for one student's page that no other student's page can have."""
    name, students = grader.register.name, list(grader.register.attempts)
    stem = stem_for(name, [student])
    is_shared = any(stem_for(name, [other]) == stem for other in students if other != student)
    is_shared |= any(h.stem == stem and h.students != [student] for h in grader.register.handouts)
    return f"{stem}_{students.index(student)}" if is_shared else stem


def _remove_old_pages(grader: Grader, folder: Path, current: set[str]) -> None:
    """Delete our earlier pages, so that nobody is sent a mark that no longer counts."""
    record = grader.term.record(grader.register.name, "pages.json")
    ours = read_json(record) if record.exists() else []
    for name in set(ours) - current:
        (folder / name).unlink(missing_ok=True)
    write_json(record, sorted(current))


def write_lecturers_pages(
    grader: Grader, works: Sequence[Work], standings: Sequence[Standing], pages: dict[Student, Path]
) -> None:
    """Write results.html, written.html, and a page for each notebook that counts."""
    register = grader.register
    folder = grader.term.folder / register.name
    for work in works:
        path = folder / "notebooks" / f"{work.handout.stem}.html"
        if work.counted:
            cells, original = grader.cells(work.handout, work.counted)
            given = given_code(original)
            _write(path, "notebook", work=work, cells=[x for x in cells if x.source not in given])
        else:
            path.unlink(missing_ok=True)
    summaries = [
        _summary(number, question, [work.scores[number - 1] for work in works])
        for number, question in enumerate(grader.assignment.questions, 1)
    ]
    shared = {"register": register, "summaries": summaries}
    strays = grader.refusals.strays
    _write(
        folder / "results.html",
        "results",
        standings=standings,
        pages=pages,
        strays=strays,
        **shared,
    )
    if not register.is_exam:
        models = _model_answers(grader, works)
        _write(folder / "written.html", "written", works=works, models=models, **shared)


def _model_answers(grader: Grader, works: Sequence[Work]) -> dict[str, dict[str, str]]:
    """Return the model answers for each handout with a written answer, by stamp and question."""
    term, name, found = grader.term, grader.register.name, {}
    answered = [w for w in works if any(x.answer and not x.answer.untouched for x in w.scores)]
    try:
        source = model_answers.load_model_answers(grader.assignment, term.folder)
        if source is None:
            return {}
        for handout in (work.handout for work in answered):
            # Some true values take a while to compute, so they are stored.
            path = term.record(name, f"models/{handout.stamps[0]}-{source.fingerprint}.json")
            if not path.exists():
                write_json(path, source.of(term.variant(name, handout)))
            found[handout.stamp] = read_json(path)
    except ValueError as error:
        # The marks are written even if a model answer cannot be computed.
        _checks.warn(f"model answers are missing from written.html, because {error}")
    return found


def _summary(number: int, question: Question, scores: Sequence[Score]) -> _QuestionSummary:
    points = [score.points for score in scores if score.points is not None]
    parts = []
    for i, part in enumerate(question.parts):
        outcomes = [score.outcomes[i] for score in scores if score.outcomes]
        checked = [outcome for outcome in outcomes if outcome.points is not None]
        refused = Counter(outcome.advice for outcome in checked if not outcome.points)
        fraction = 1 - refused.total() / len(checked) if checked else None
        text = PLACEHOLDER.sub(r"[\1]", part.text)
        commonest = next(iter(refused.most_common(1)), None)
        parts.append(_PartSummary(text, part.points, fraction, commonest))
    unread = sum(bool(score.answer) and score.awaits_reading for score in scores)
    mean = statistics.mean(points) if points else None
    is_void = any(score.is_void for score in scores)
    return _QuestionSummary(number, question, is_void, len(points), unread, mean, parts)


def _write(path: Path, template: str, **values: object) -> None:
    from coursekit._typesetting.mathematics import with_drawings  # This is slow to load.

    page = with_drawings(_templates().get_template(f"{template}.html.j2").render(values))
    write_file(path, page.encode(errors="replace"))


@functools.cache
def _templates() -> jinja2.Environment:
    # These are slow to load, and a student's notebook does not need them.
    from coursekit._typesetting.templates import environment
    from coursekit._typesetting.untrusted import typeset

    templates = environment(Path(__file__).with_name("templates"))
    templates.filters["points"] = lambda x: "–" if x is None else f"{round(x, 2):g}"
    # The same answer appears on three pages.
    templates.filters["typeset"] = functools.lru_cache(maxsize=4096)(typeset)
    return templates
