"""Drawing the numbers for each version of a question, and putting them into its texts."""

from __future__ import annotations

import base64
import inspect
import io
import math
import re
import sys
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from coursekit import _checks
from coursekit.marking._authoring.exam_questions import (
    Draw,
    ExamQuestion,
    QuestionFile,
    Task,
    authors_code,
)
from coursekit.marking._authoring.forms import plain
from coursekit.marking._authoring.questions import Part, Variant
from coursekit.marking._handouts.cells import PLACEHOLDER, filled

FAILS = "fails for one of its versions"
_NEAR_PLACEHOLDER = re.compile(r"<< ?[A-Za-z_][^<>\s]* ?>>")
_CANDIDATES = 60  # We draw this many variants of a question, and use the most different ones.


@dataclass(frozen=True)
class Version:
    """One version of a question."""

    file: QuestionFile
    question: ExamQuestion  # Its texts have this version's numbers.
    # Each figure is stored as a data URL, or as an empty string if the question has no figure.
    figure: str
    key_figure: str

    @property
    def as_printed(self) -> str:
        """A string that contains everything that a student's paper shows of this question."""
        question = self.question
        tasks = [(task.text, float(task.points)) for task in question.tasks]
        return repr([question.title, question.minutes, question.text, tasks, self.figure])


def variant_of(file: QuestionFile, seed: str, draw: int) -> Variant:
    """Return the variant with the index ``draw``. The result depends only on the arguments."""
    rng = np.random.default_rng([int(seed, 16), zlib.crc32(file.name.encode()), draw])
    variant = plain(file.variant(rng))
    if not isinstance(variant, dict):
        raise TypeError(f"variant() must return a dictionary, got {_checks.shown(variant)}")
    return variant


def choose_draws(file: QuestionFile, seed: str, count: int) -> list[int]:
    """Choose ``count`` variants that share as few values as possible. Return their indices."""
    values = []
    for draw in range(_CANDIDATES):
        with authors_code(file.path, FAILS):
            variant = variant_of(file, seed, draw)
            with_numbers(file.question, variant)
        values.append({f"{name} = {value!r}" for name, value in variant.items()})

    def overlap(draw: int) -> tuple[int, int]:
        shared = [len(values[draw] & values[other]) for other in chosen]
        return max(shared), sum(shared)

    chosen = [0]
    while len(chosen) < count:
        chosen.append(min((draw for draw in range(_CANDIDATES) if draw not in chosen), key=overlap))
    return chosen


def make_version(file: QuestionFile, seed: str, draw: int) -> Version:
    """Return one version of a question, with its figure."""
    with authors_code(file.path, FAILS):
        variant = variant_of(file, seed, draw)
        if repr(variant) != repr(variant_of(file, seed, draw)):
            raise ValueError("variant() must take all its random numbers from its argument rng")
        figure = _picture(variant, file.figure)
        in_key = _picture(variant, file.figure, file.key_figure) if file.key_figure else figure
        return Version(file, with_numbers(file.question, variant), figure, in_key)


def with_numbers(question: ExamQuestion, variant: Mapping[str, object]) -> ExamQuestion:
    """Return the question with each ``<<name>>`` replaced by the variant's value."""

    def fill(text: str) -> str:
        if found := _NEAR_PLACEHOLDER.search(PLACEHOLDER.sub("", text)):
            raise ValueError(
                f"{found[0]} cannot be filled in. Put only a name between << and >>, with no "
                "spaces, and do any calculation or rounding in variant()"
            )
        named = set(PLACEHOLDER.findall(text))
        values = {name: shown(name, x) if name in named else x for name, x in variant.items()}
        return filled(inspect.cleandoc(text), values)

    return with_texts(question, fill)


def with_texts(question: ExamQuestion, convert: Callable[[str], str]) -> ExamQuestion:
    """Return the question after applying ``convert`` to its statement, its tasks and its steps."""
    text = convert(question.text)  # The statement comes first, because it may define macros.
    tasks = [
        Task(convert(task.text), [Part(step.points, convert(step.text)) for step in task.steps])
        for task in question.tasks
    ]
    return replace(question, text=text, tasks=tasks)


def shown(name: str, value: object) -> str:
    """Return the Markdown for the value with this name. A list of lists becomes a table.

    Examples
    --------
    >>> shown("values", [3, 0.1 + 0.2, 2 / 3, 0.03125, 123456.789, 0.000012])
    '3, 0.3, 0.6667, 0.03125, 123457, 0.000012'
    >>> shown("values", [3.5, 5.0])
    '3.5, 5.0'
    """
    if isinstance(value, list):
        if value and all(isinstance(row, list) for row in value):
            return _table([[shown(name, cell) for cell in row] for row in value])
        return ", ".join(_with_equal_decimals([shown(name, entry) for entry in value]))
    if isinstance(value, float) and math.isfinite(value):
        return _decimal(value)
    if isinstance(value, int | str):
        return str(value)
    raise ValueError(f"<<{name}>> has the value {value!r}, which cannot be printed")


def _with_equal_decimals(texts: list[str]) -> list[str]:
    """Give all the short numbers of a list the same number of decimals.

    A student who is used to decimal commas could misread a list such as "3.5, 5".
    """
    if not all(re.fullmatch(r"-?\d{1,9}(\.\d\d?)?", text) for text in texts):
        return texts
    decimals = max((len(text.partition(".")[2]) for text in texts), default=0)
    return [f"{float(text):.{decimals}f}" for text in texts] if decimals else texts


def _decimal(value: float) -> str:
    """Format a number. If it has over 6 significant digits, round it to 4 of them."""
    value = round(value, 14) + 0.0  # This removes tiny rounding errors, and the sign of a zero.
    is_short = math.isclose(value, float(f"{value:.6g}"), rel_tol=1e-11)
    digits = max(6 if is_short else 4, len(f"{abs(value):.0f}"))
    return np.format_float_positional(value, digits, unique=False, fractional=False, trim="-")


def _table(rows: Sequence[Sequence[str]]) -> str:
    width = max(map(len, rows))
    lines = []
    for row in rows:
        cells = [f"−{cell[1:]}" if cell.startswith("-") else cell for cell in row]
        lines.append("| " + " | ".join(cells + [""] * (width - len(row))) + " |")
    return "\n".join(["\n", lines[0], "|" + "---|" * width, *lines[1:], "\n"])


def _picture(variant: Variant, *layers: Draw | None) -> str:
    if not any(layers):
        return ""
    import matplotlib.style  # This is slow to load.
    from matplotlib.figure import Figure

    # With a fixed salt and no date, the same figure always gives the same file.
    with matplotlib.style.context(["default", {"font.size": 9, "svg.hashsalt": "exam"}]):
        figure, svg = Figure(figsize=(6.6, 2.1), layout="constrained"), io.BytesIO()
        ax = figure.add_subplot()
        open_before = _pyplot_figures()
        for draw in filter(None, layers):
            draw(ax, variant)
        if _pyplot_figures() > open_before:
            raise ValueError("draw on the argument ax, as in ax.plot(...), and not with plt")
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"


def _pyplot_figures() -> int:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return len(pyplot.get_fignums()) if pyplot else 0
