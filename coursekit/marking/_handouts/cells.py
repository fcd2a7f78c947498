"""Turning a master notebook into one student's handout."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from coursekit.marking._authoring.loading import Assignment
from coursekit.marking._authoring.questions import Question, Variant
from coursekit.marking._handouts.notebooks import Cell
from coursekit.marking._records.register import Handout
from coursekit.marking._records.term import BEST, LATEST
from coursekit.marking._sandbox.limits import MEMORY, PACKAGES, SECONDS

STAMP = re.compile(r"handout ([0-9a-f]{12})(?:, question (\d+))?")
LABEL = re.compile(r"\s*[#*]*\s*Answer (\d+)(?:[.:*]+|(?=\n|$))")
PROMPT = "*Write here. Add cells below this one for code, tables and figures.*"

_HEADING = re.compile(r"#+ Question (\d+)[ \t]*(?=\n|$)")
PLACEHOLDER = re.compile(r"<<(\w+)>>")
_IN_CODE = re.compile(r"""(["'])<<(\w+)>>\1""")
# A cell of data that has more characters than this is collapsed in the handout.
_FOLDED = 2000

_RULES = """\
For `{owners}`. Your numbers are different from those of other students, so their answers will \
not be right for you.

There are {total:g} points: {automatic:g} are marked by a program, and {written:g} by your \
instructor. A table under each question shows what earns its points.

- Submit only this notebook. The marking program runs it from top to bottom, with no network and \
no other file. You may add cells anywhere.
- You can import Python's standard library, and these packages: {packages}. Other packages may be \
missing when your notebook is marked.
- Replace each `...`, and keep the names of the variables and functions. `check_form` tells you \
whether an answer can be marked. It does not tell you whether the answer is right.
- Each answer is marked as it is at its own `check_form`. Later cells may reuse any variable. To \
correct an answer, edit its own cell: a new version further down does not count.
- Each Python statement, and each test of one of your functions, may use {seconds:g} seconds of \
processor time and {memory:g} GB of memory. If a statement fails, you lose only the answers that \
depend on it.
- Give every generator a seed, so that the marking program gets the same numbers as you did.
- If you submit more than once, {counts}.

Before you submit, choose Kernel ▸ Restart Kernel and Run All Cells, and save the notebook. Then \
rehearse the marking: run these two lines in a new cell, with your notebook's name if you have \
renamed it.

```python
from coursekit.marking import rehearse
rehearse("{file}")
```

The rehearsal runs your saved notebook as the marking program will. It reports missing answers, \
unavailable packages and slow cells, and gives no marks. In a terminal, the same command is \
`coursekit rehearse {file}`."""
_COUNTS = {
    LATEST: "your latest submission counts",
    BEST: "the submission with the most points from the program counts",
}


def filled(text: str, variant: Mapping[str, object], *, is_code: bool = False) -> str:
    """Put in the variant's values: for ``<<name>>`` in text, and for ``"<<name>>"`` in code."""

    def value(found: re.Match[str]) -> str:
        if (name := found.groups()[-1]) not in variant:
            raise ValueError(f"<<{name}>> is not in the variant, which has {list(variant)}")
        return _literal(variant[name]) if is_code else str(variant[name])

    return (_IN_CODE if is_code else PLACEHOLDER).sub(value, text)


def _literal(value: object) -> str:
    if isinstance(value, str) and "\n" in value and not re.search(r'[\\"\r\0]', value):
        return f'"""\\\n{value}"""'
    return repr(value)


def handout_cells(
    assignment: Assignment,
    master: Sequence[Cell],
    handout: Handout,
    variant: Variant,
    counts: str = LATEST,
) -> list[Cell]:
    """Return the cells of a handout, or raise `ValueError` if the master does not fit."""
    questions = dict(enumerate(assignment.questions, 1))
    asked = [int(found[1]) for cell in master if (found := _heading(cell))]
    if asked != list(questions):
        raise ValueError(
            f"{assignment.master} needs a cell that begins with the line '### Question N' for each "
            f"N from 1 to {len(questions)}, in order; it has {asked}"
        )
    first, *rest = _with_questions(master, questions, handout.stamp)
    cells = [_personal(cell, variant, handout.stamp) for cell in (first, *rest)]
    # The rules are added last, so that nothing in a student's name is taken for a placeholder.
    rules = Cell(
        False, _rules(assignment, handout, counts) + f"\n\n<!-- handout {handout.stamp} -->"
    )
    return [cells[0], rules, *cells[1:]]


def _heading(cell: Cell) -> re.Match[str] | None:
    return None if cell.is_code else _HEADING.match(cell.source)


def _with_questions(
    master: Sequence[Cell], questions: Mapping[int, Question], stamp: str
) -> Iterator[Cell]:
    """Add the table of points to each question, and then its check_form or its answer cell."""
    cells = iter(master)
    for cell in cells:
        if not (heading := _heading(cell)):
            yield cell
            continue
        number, question = int(heading[1]), questions[int(heading[1])]
        title = f"{heading[0].rstrip()} · {question.title} ({question.points:g} points)"
        statement = f"{title}{cell.source[heading.end() :]}\n\n{_what_is_marked(question)}"
        yield Cell(False, f"{statement}\n\n<!-- handout {stamp}, question {number} -->")
        if question.written:
            yield Cell(False, f"**Answer {number}.** {PROMPT}")
            continue
        blank = next(cells, Cell(False, ""))
        if not (blank.is_code and re.search(rf"\b{question.name}\b", blank.source)):
            raise ValueError(f"question {number} must be followed by code with {question.name}")
        gap = "\n\n\n" if question.example is not None else "\n\n"
        yield Cell(True, f"{blank.source.rstrip()}{gap}{check_of(question)}")


def _what_is_marked(question: Question) -> str:
    header = "Your instructor looks for" if question.written else "Marked by the program"
    rows = (f"| {part.points:g} | {part.text.replace('|', '&#124;')} |" for part in question.parts)
    return "\n".join([f"| Points | {header} |", "|--:|:--|", *rows])


def check_of(question: Question) -> str:
    """Return the call of `check_form` that follows a question's blank."""
    arguments = [question.name, f"like={question.like!r}"]
    if question.example is not None:
        arguments.append(f"example=[{question.example}]")
    if question.without:
        arguments.append(f"without={list(question.without)!r}")
    if len(listed := ", ".join(arguments)) > 70:
        listed = "".join(f"\n    {argument}," for argument in arguments) + "\n"
    return f"check_form({listed})".replace("'", '"')


def _personal(cell: Cell, variant: Variant, stamp: str) -> Cell:
    source = filled(cell.source, variant, is_code=cell.is_code)
    if not cell.is_code:
        comment = f"\n\n<!-- handout {stamp} -->" if _needs_stamp(source) else ""
        return Cell(False, source + comment)
    if source != cell.source:
        source += f"\n# From handout {stamp}"
    return Cell(True, source, folded=len(source) > _FOLDED)


def _needs_stamp(text: str) -> bool:
    return not (STAMP.search(text) or LABEL.match(text))


def _rules(assignment: Assignment, handout: Handout, counts: str) -> str:
    written = sum(question.points for question in assignment.questions if question.written)
    return _RULES.format(
        # The names are shown as code, so that they are not read as Markdown or TeX.
        owners=handout.owners.replace("`", "'"),
        total=assignment.points,
        automatic=assignment.points - written,
        written=written,
        seconds=SECONDS,
        memory=MEMORY / 1e9,
        packages=", ".join(PACKAGES),
        counts=_COUNTS[counts],
        file=f"{handout.stem}.ipynb",
    )


def given_code(handout: Sequence[Cell]) -> list[str]:
    """Return the cells that the student does not fill in: the imports and the data."""
    return [cell.source for cell in handout if cell.is_code and "check_form(" not in cell.source]
