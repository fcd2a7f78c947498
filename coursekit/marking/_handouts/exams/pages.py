"""Making an exam: the versions of its questions, and the HTML of its papers and keys."""

from __future__ import annotations

import functools
import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from coursekit import _checks
from coursekit.marking._authoring.exam_questions import TABLES, QuestionFile
from coursekit.marking._handouts.exams.tables import table
from coursekit.marking._handouts.exams.versions import (
    FAILS,
    Version,
    choose_draws,
    make_version,
    with_texts,
)
from coursekit.marking._records.exams import RESIT_VERSIONS, ChosenQuestion, Exam

if TYPE_CHECKING:
    import jinja2

# In "a<b and c>d", Markdown sees the tag b, whose attributes "and" and "c" have no values.
_FALSE_TAG = re.compile(r'<(?!img)(\w+) [^>]*=""')


def with_pages(draft: Exam, files: Sequence[QuestionFile]) -> Exam:
    """Return a copy of the draft that has these questions, and their papers and keys.

    A question that is already in the draft keeps its random values.
    """
    from coursekit._typesetting.mathematics import with_drawings  # This is slow to load.

    letters = draft.options.letters + RESIT_VERSIONS
    earlier = {x.name: x.draws for x in draft.questions if len(x.draws) == len(letters)}
    chosen, versions = [], {letter: list[Version]() for letter in letters}
    for file in files:
        draws = earlier.get(file.name) or choose_draws(file, draft.seed, len(letters))
        chosen.append(_record_of(file, draws))
        for letter, draw in zip(letters, draws, strict=True):
            versions[letter].append(make_version(file, draft.seed, draw))
        _warn_if_alike(file, [versions[letter][-1] for letter in draft.options.letters])
    exam = replace(draft, questions=chosen, papers={}, keys={})
    exam = replace(exam, edition=_edition(exam, versions))
    needed = {name for file in files for name in file.question.tables}
    tables = {name: table(name) for name in TABLES if name in needed}
    for letter in letters:
        questions = list(map(_typeset, versions[letter]))
        values = {"exam": exam, "letter": letter, "questions": questions}
        exam.papers[letter] = with_drawings(fill("paper", tables=tables, **values))
        exam.keys[letter] = with_drawings(fill("key", **values))
    return exam


def _record_of(file: QuestionFile, draws: list[int]) -> ChosenQuestion:
    question = file.question
    return ChosenQuestion(
        name=file.name,
        title=question.title,
        chapters=list(question.chapters),
        minutes=question.minutes,
        points=question.points,
        path=str(file.path),
        fingerprint=file.fingerprint,
        draws=draws,
    )


def _warn_if_alike(file: QuestionFile, versions: Sequence[Version]) -> None:
    if (count := len({version.as_printed for version in versions})) < len(versions):
        _checks.warn(
            f"the question {file.name} is the same in some versions: the {len(versions)} versions "
            f"contain only {count} variant(s) of it. A student could copy from a neighbour."
        )


def _edition(exam: Exam, versions: Mapping[str, Sequence[Version]]) -> str:
    shown = [version.as_printed for paper in versions.values() for version in paper]
    content = repr([exam.minutes, exam.options.notice or "", shown])
    return hashlib.sha256(content.encode(errors="replace")).hexdigest()[:6]


def _typeset(version: Version) -> Version:
    """Return the version with HTML in place of its Markdown."""
    # These are slow to load, and a student's notebook does not need them.
    from coursekit._typesetting.markdown import Markdown
    from coursekit._typesetting.mathematics import Mathematics

    def refuse(fault: str) -> NoReturn:
        fault = fault.replace("is left as TeX", "cannot be typeset")
        raise ValueError(f"{version.file.path} {FAILS}: {fault}")

    question = version.question
    markdown = Markdown(version.file.path.parent, Mathematics(question.text), refuse)

    def html(source: str) -> str:
        if found := _FALSE_TAG.search(result := markdown.html(source)):
            refuse(f"the text at <{found[1]} is read as HTML. Put each inequality between $ signs")
        return result

    return replace(version, question=with_texts(question, html))


def fill(template: str, /, **values: object) -> str:
    """Return the HTML that one of the exam's templates makes from these values."""
    return _templates().get_template(f"{template}.html.j2").render(values)


@functools.cache
def _templates() -> jinja2.Environment:
    from coursekit._typesetting.templates import environment  # This is slow to load.

    templates = environment(Path(__file__).with_name("templates"))
    templates.filters["number"] = lambda x: f"{round(x, 2):g}"
    templates.filters["points"] = lambda x: f"{round(x, 2):g} point{'' if x == 1 else 's'}"
    return templates
