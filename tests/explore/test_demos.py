"""The notebook of demos has every explorer, and each of its cells works alone."""

import inspect
import re
from pathlib import Path

import nbformat
import pytest

from coursekit import classroom, explore

NOTEBOOK = nbformat.read(Path(__file__).parents[2] / "notebooks" / "demos.ipynb", 4)
DEMOS = {
    found[1]: cell.source
    for cell in NOTEBOOK.cells
    if (found := re.search(r"^explore\.(\w+)", cell.source, re.MULTILINE))
}


@pytest.fixture
def projector():
    yield classroom.projector
    classroom.projector(False)


def test_no_explorer_is_left_out():
    makers = {name for name in explore.__all__ if inspect.isfunction(getattr(explore, name))}
    assert set(DEMOS) == makers - {"cloud"}


@pytest.mark.sweep
@pytest.mark.parametrize("name", DEMOS)
def test_a_demo_stands_alone_and_no_button_clips_a_label_on_a_projector(name, projector):
    projector()
    names = {}
    exec(re.sub(r"^explore\.", "shown = explore.", DEMOS[name], flags=re.MULTILINE), names)
    explorer = names["shown"]
    assert explorer._buttons.children, "it has no ready-made settings"
    for button in explorer._buttons.children[1:]:
        button.click()
        assert explorer.error is None, (button.description, explorer.message)
        if figure := getattr(explorer._screen, "_figure", None):
            left, bottom, right, top = figure.get_tightbbox().extents
            width, height = figure.get_size_inches()
            assert min(left, bottom, width - right, height - top) > -0.02, button.description


def test_the_projector_resizes_an_open_explorer_and_back(projector):
    classroom.setup()
    explorer = explore.darts()
    small = explorer.png()
    projector()
    assert explorer._screen.widget.layout.width == "1109px"
    projector(False)
    assert explorer.png() == small
