"""Finding the notebooks that an export is made from."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from coursekit import _checks
from coursekit.publishing._document import MAY_DRAW, Document
from coursekit.publishing._folder import LECTURES

DEMOS = "demos.ipynb"
_APPENDICES = ("glossary.ipynb", "specimen_exam.ipynb")

_CHAPTERS_OF_A_LECTURE = re.compile(r"^Chapters? (\d\d(?:(?:, | and )\d\d)*)\W*$", re.MULTILINE)


@dataclass
class Course:
    """The notebooks to export.

    Attributes
    ----------
    chapters, lectures : list of Document
    appendices : list of Document
        The glossary and the specimen exam, if the course has them.
    left_out : list of str
        The file names of the pages whose chapters were not chosen.
    """

    chapters: list[Document]
    appendices: list[Document]
    lectures: list[Document]
    left_out: list[str]


def read_course(source: Path, solutions: bool, numbers: Collection[int] | None) -> Course:
    """Read the chapters that have these numbers, or all of them, and their lectures."""
    found = _numbered(source)
    if not found:
        raise ValueError(f"{source} has no chapters, which are named like 07_inversion.ipynb")
    chosen = found if numbers is None else _chosen(found, numbers, source)
    extra = [source / name for name in _APPENDICES if (source / name).exists()]
    groups = chosen, extra, _numbered(source / LECTURES)
    chapters, appendices, lectures = ([Document(x, solutions) for x in paths] for paths in groups)
    if numbers is not None:
        lectures = _lectures_for(set(numbers), lectures)
    for document in [*chapters, *lectures]:
        if any(map(_lacks_its_figure, document.cells)):
            document.report("some cells have not been run, so their figures are missing")
    left_out = [f"{path.stem}.html" for path in found if path not in chosen]
    return Course(chapters, appendices, lectures, left_out)


def _lacks_its_figure(cell: NotebookNode) -> bool:
    was_not_run = cell.cell_type == "code" and cell.execution_count is None and not cell.outputs
    return was_not_run and bool(MAY_DRAW.search(cell.source))


def _numbered(folder: Path) -> list[Path]:
    numbered = []
    for path in sorted(folder.glob("*.ipynb")):
        if re.search(r"\.(new\d*|slides)$", path.stem):
            _checks.warn(f"{path.name} is left out, since a name with .new or .slides means a copy")
        elif re.match(r"\d\d_", path.name):
            numbered.append(path)
        elif path.name not in (*_APPENDICES, DEMOS):
            _checks.warn(f"{path.name} is left out, since it is not named like 07_inversion.ipynb")
    return numbered


def _chosen(found: list[Path], numbers: Collection[int], source: Path) -> list[Path]:
    if not numbers:
        raise ValueError("chapters is empty. Give the number of at least one chapter")
    if missing := sorted(set(numbers) - {int(path.name[:2]) for path in found}):
        raise ValueError(f"{source} has no chapter {', '.join(f'{n:02}' for n in missing)}")
    return [path for path in found if int(path.name[:2]) in numbers]


def _lectures_for(numbers: set[int], lectures: list[Document]) -> list[Document]:
    wanted = [lecture for lecture in lectures if _is_wanted(lecture, numbers)]
    if others := [lecture.path.name[:2] for lecture in lectures if lecture not in wanted]:
        _checks.warn(
            f"these lectures are left out, since they need other chapters: {', '.join(others)}"
        )
    return wanted


def _is_wanted(lecture: Document, numbers: set[int]) -> bool:
    """Tell whether all the chapters that a lecture names on its title slide have been chosen."""
    texts = (cell.source for cell in lecture.cells if cell.cell_type == "markdown")
    line = _CHAPTERS_OF_A_LECTURE.search(next(texts, ""))
    return line is None or numbers.issuperset(map(int, re.findall(r"\d\d", line[1])))
