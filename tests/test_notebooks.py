"""What every stored notebook must satisfy. nbval checks the outputs themselves."""

import copy
import re
from pathlib import Path

import nbformat
import pytest

from coursekit.exercises._chapters import all_exercises
from coursekit.publishing._refresh import clean

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/lectures/*.ipynb")])
CHAPTERS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def prose(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    return "\n".join(cell.source for cell in cells(path, "markdown"))


@each(NOTEBOOKS)
def test_it_was_stored_by_coursekit_refresh(path):
    notebook = nbformat.read(path, 4)
    cleaned = copy.deepcopy(notebook)
    clean(cleaned)
    assert cleaned == notebook
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))


@each(NOTEBOOKS)
def test_outputs_are_clean_and_explorers_open_on_a_picture(path):
    for cell in cells(path, "code"):
        assert "NBVAL" not in cell.source or "time" in cell.source, "only timings may be ignored"
        assert not re.search(r"NBVAL_IGNORE_OUTPUT.", cell.source), (
            "nbval needs it alone on its line"
        )
        for output in cell.outputs:
            assert output.output_type != "error"
            assert output.get("name") != "stderr" or output.text.startswith("Warning: ")
            assert "np.float64(" not in output.get("data", {}).get("text/plain", "")
        if re.search(r"^explore\.", cell.source, re.MULTILINE):
            picture, note = cell.outputs  # and no widget
            assert "image/png" in picture.data
            assert "Run All Cells" in note.data["text/html"]
            assert not note.data["text/plain"].startswith("No picture")


@each(CHAPTERS)
def test_its_exercises_are_the_registered_ones_and_are_blank(path):
    asked = []
    for cell in cells(path, "code"):
        for exercise, name in re.findall(r'^check\("(.+)", (\w+)\)', cell.source, re.MULTILINE):
            asked.append(exercise)
            assert name == all_exercises()[exercise].name
            assert f"Exercise {exercise} ·" in prose(path)
            assert "not attempted" in cell.outputs[-1].data["text/plain"]
    # An exercise keeps its id when its section moves, so the ids need not be in order.
    assert sorted(asked) == sorted(name for name in all_exercises() if name[:2] == path.name[:2])
    assert 3 <= len(asked) <= 5


@each(NOTEBOOKS + PAGES)
def test_links_lead_somewhere(path):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose(path)):
        assert (path.parent / target).exists(), target


@each(CHAPTERS)
def test_a_chapter_can_be_reached(path):
    assert f"(notebooks/{path.name})" in prose(ROOT / "README.md")
    if index := CHAPTERS.index(path):
        assert f"({path.name})" in prose(CHAPTERS[0]), "missing from the map of the course"
        assert f"({path.name})" in cells(CHAPTERS[index - 1], "markdown")[-1].source
        assert f"({CHAPTERS[index - 1].name})" in cells(path, "markdown")[-1].source


@each(CHAPTERS)
def test_every_cell_has_a_slide_type(path):
    assert all("slideshow" in cell.metadata for cell in nbformat.read(path, 4).cells)
