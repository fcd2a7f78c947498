"""What makes a lecture one for a room, and not for a reader."""

import ast
import re
import statistics
from pathlib import Path

import nbformat
import pytest

LECTURES = sorted((Path(__file__).parents[1] / "notebooks" / "lectures").glob("*.ipynb"))
each_lecture = pytest.mark.parametrize("path", LECTURES, ids=lambda path: path.stem)


def slides(path):
    """Return the cells that the room sees, and the text of the notes, for each slide."""
    found = []
    for cell in nbformat.read(path, 4).cells:
        kind = cell.metadata.slideshow.slide_type
        if kind == "slide":
            found.append(([], []))
        if kind != "skip":
            found[-1][kind == "notes"].append(cell)
    return [(cells, " ".join(note.source for note in notes)) for cells, notes in found]


def words(cells):
    """Count a formula as one word."""
    text = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return len(re.findall(r"\S*\w\S*", re.sub(r"\$\$.*?\$\$|\$.*?\$", "x", text, flags=re.DOTALL)))


def pictures(cells):
    return [
        cell
        for cell in cells
        for output in cell.get("outputs", [])
        if "image/png" in output.get("data", {})
    ]


def explorer_of(cells):
    return next((cell for cell in cells if cell.source.startswith("explore.")), None)


def test_there_are_twelve():
    assert [int(path.name[:2]) for path in LECTURES] == list(range(1, 13))


@each_lecture
def test_each_slide_has_a_title_and_few_words(path):
    (opening, _), *rest = slides(path)
    assert opening[0].source.startswith(f"# Lecture {int(path.name[:2])} · ")
    assert 22 <= len(rest) <= 27
    for cells, _ in rest:
        title = cells[0].source.partition("\n")[0]
        assert title.startswith("## ")
        assert len(title.split()) >= 4, title
        assert words(cells) <= 60, title
        assert len(pictures(cells)) <= 1, title
    assert statistics.median(words(cells) for cells, _ in rest) <= 35


@each_lecture
def test_a_third_of_the_slides_have_a_picture_and_each_is_described(path):
    drawn = [cell for cells, _ in slides(path) for cell in pictures(cells)]
    assert 3 * len(drawn) >= len(slides(path))
    assert all(len(cell.metadata["alt"].split()) >= 12 for cell in drawn)


@each_lecture
def test_the_notes_keep_time(path):
    minutes = [int(re.match(r"\*\*Minute (\d+)\.\*\* ", notes)[1]) for _, notes in slides(path)]
    assert minutes == sorted(set(minutes))
    assert minutes[0] == 0
    assert 80 <= minutes[-1] <= 88


@each_lecture
def test_each_explorer_follows_a_vote(path):
    deck = slides(path)
    shown = [index for index, (cells, _) in enumerate(deck) if explorer_of(cells)]
    assert len(shown) >= 3
    for index in shown:
        (question, *_), advice = deck[index - 1]
        assert question.metadata.get("tags") == ["vote"]
        assert "\n1. " in question.source
        assert "\n2. " in question.source
        assert "**Answer:**" in advice
        assert "**Usual wrong guess:**" in advice
        assert "**Press**" in deck[index][1]
        assert explorer_of(deck[index][0]).metadata["state"]  # The export checks that it exists.
        assert len(ast.parse(explorer_of(deck[index][0]).source).body) == 1
