"""The rule for a chapter's times, against a sum that is done by hand."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools import reading_time


def words(count):
    return " ".join(["word"] * count)


@pytest.fixture
def chapter():
    ten_lines = "x = 1\n\n" * 10
    cells = [
        new_markdown_cell(words(239) + " $a + b + c$\n\n$$x = y + z$$"),  # 2 + 0.5
        new_markdown_cell("## Main\n\n" + words(119)),  # 1
        new_code_cell(ten_lines),  # 0.5 + 1
        new_code_cell(ten_lines, metadata={"jupyter": {"source_hidden": True}}),  # 0.5
        new_code_cell("explore.darts()"),  # 3
        new_code_cell('x = ...\n\ncheck("00.1", x)'),  # 5
        new_markdown_cell("## Proof (can wait)\n\n" + words(117)),  # 1
        new_code_cell('def f():\n    return ...\n\n\ncheck("00.2", f)'),  # 10
        new_markdown_cell("## Problems"),
        new_markdown_cell(words(10_000)),
    ]
    return new_notebook(cells=cells)


def test_each_section_gets_its_minutes(chapter):
    found = {section.heading: section.minutes for section in reading_time.sections(chapter)}
    assert found == {"The opening": 2.5, "Main": 11, "Proof (can wait)": 11}


def test_a_first_reading_leaves_out_what_can_wait(chapter):
    assert reading_time.reading_times(chapter) == (15, 25)  # 13.5 and 24.5, rounded
