"""Removing the answers from a notebook, for an edition without solutions."""

from __future__ import annotations

import re

from bs4 import BeautifulSoup, Comment
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

LEFT_OUT = '<p class="left-out">This edition leaves out the answer.</p>'

_TAGS = {"answer", "solution"}
_ASKS_FOR_A_SOLUTION = re.compile(r"""\bsolution\(\s*["']\d\d\.\d+""")


def unless_an_answer(cell: NotebookNode) -> NotebookNode:
    """Return the cell, or a Markdown cell to take its place if the whole cell is an answer."""
    if not _is_an_answer(cell):
        return cell
    slideshow = cell.metadata.get("slideshow", {})
    # A notice replaces a code cell or the start of a slide. Other cells are simply left empty.
    leaves_a_gap = cell.cell_type == "code" or slideshow.get("slide_type") in ("slide", "subslide")
    return new_markdown_cell(LEFT_OUT if leaves_a_gap else "", metadata={"slideshow": slideshow})


def _is_an_answer(cell: NotebookNode) -> bool:
    """Tell whether a cell is tagged as an answer, or asks the package for a solution."""
    if _TAGS & set(cell.metadata.get("tags", [])):
        return True
    return cell.cell_type == "code" and bool(_ASKS_FOR_A_SOLUTION.search(cell.source))


def without_answers(html: str) -> str:
    """Remove the folds, the comments and the elements that have the class "answer".

    Every fold is removed, because its title cannot tell us whether it contains an answer.

    Examples
    --------
    >>> without_answers('<p>Why?<span class="answer"> It is even.</span><!-- 42 --></p>')
    '<p>Why?</p>'
    """
    tree = BeautifulSoup(html, "html.parser")
    for comment in tree.find_all(string=lambda text: isinstance(text, Comment)):
        comment.extract()
    for answer in tree.select(".answer"):
        answer.extract()
    for fold in tree.select("details:not(details details)"):
        fold.replace_with(BeautifulSoup(LEFT_OUT, "html.parser"))
    return str(tree)
