"""Cutting a notebook into slides, by the slide types of its cells or else by its headings."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode

from coursekit._typesetting.engine import DEFINITION
from coursekit.publishing._document import MAY_DRAW, Document, draws, is_collapsed
from coursekit.publishing._links import for_a_slide
from coursekit.publishing._templates import fill

_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_NEW_SLIDE = ("slide", "subslide")
# A slide has room for this many lines of this many characters, in type of about 26 pixels.
_LINES, _CHARACTERS = 18, 80
_LINES_OF_A_PICTURE = 9
# This matches a blank or continued line, a comment, a magic, an import, an assignment or an option.
_SETUP_LINE = re.compile(
    r"$|[\s)#%]|import |from |[\w.]+(\[.*\])? *="
    r"|[\w.]+\.(setup|projector|seed|use|set_\w+|update)\("
)


@dataclass
class Piece:
    """A cell, or a part of a cell, on a slide. ``kinds`` are its slide type and its tags."""

    index: int
    kinds: list[str]
    html: str


@dataclass
class Slide:
    """One slide, with the content that the audience sees, and the speaker's notes.

    If the slide has no heading of its own, ``continues`` is the HTML of the last heading before it.
    """

    pieces: list[Piece] = field(default_factory=list)
    notes: list[Piece] = field(default_factory=list)
    continues: str = ""


def slide_type(cell: NotebookNode) -> str:
    """Return what JupyterLab calls the cell's Slide Type."""
    return str(cell.metadata.get("slideshow", {}).get("slide_type") or "-")


def shows_code(cell: NotebookNode) -> bool:
    """Tell whether a slide has the cell's code: not if it draws, or its input is collapsed."""
    return not (draws(cell) or is_collapsed(cell))


def deck(document: Document, home: str | None = None) -> str:
    """Return the page of a deck. ``home`` is the URL of the book's front page, or None."""
    page = fill("deck", title=document.title, slides=slides_of(document), home=home)
    return document.with_explorers(page)


def slides_of(document: Document) -> list[Slide]:
    """Cut a notebook into slides."""
    is_marked = any(slide_type(cell) in _NEW_SLIDE for cell in document.cells)
    slides = _by_slide_types(document) if is_marked else _by_headings(document)
    title = ""
    for slide in slides:
        shown = BeautifulSoup("".join(piece.html for piece in slide.pieces), "html.parser")
        if headings := shown.find_all(_HEADINGS):
            title = headings[-1].decode_contents()
        else:
            slide.continues = title
    return slides or [Slide()]


def _pieces(document: Document) -> Iterator[Piece]:
    for index, cell in enumerate(document.cells):
        kind = slide_type(cell)
        if kind != "skip" and (kind != "notes" or document.solutions):
            html = for_a_slide(document.html(cell, code=shows_code(cell)), document.report)
            yield Piece(index, [kind, *cell.metadata.get("tags", [])], html)
        elif cell.cell_type == "markdown" and DEFINITION.search(cell.source):
            document.html(cell)  # The cell is not shown, but later formulas may need its macros.


def _by_slide_types(document: Document) -> list[Slide]:
    slides: list[Slide] = []
    for piece in _pieces(document):
        if not slides or piece.kinds[0] in _NEW_SLIDE:
            slides.append(Slide())
        (slides[-1].notes if piece.kinds[0] == "notes" else slides[-1].pieces).append(piece)
    return slides


def _by_headings(document: Document) -> list[Slide]:
    """Begin a slide at each heading, and also wherever the slide would be too full to read."""
    slides, lines, has_body = [Slide()], 0.0, False
    for piece in _pieces(document):
        cell = document.cells[piece.index]
        if piece.kinds[0] == "notes":
            slides[-1].notes.append(piece)
        elif len(slides) > 1 or not _is_setup(cell):
            for block in _blocks(piece.html, cell.cell_type == "markdown"):
                is_heading, height = block.name in _HEADINGS, _height(block)
                if slides[-1].pieces and (is_heading or (has_body and lines + height > _LINES)):
                    slides.append(Slide())
                    lines = 0
                _add(slides[-1], piece, str(block))
                lines, has_body = lines + height, not is_heading
    return slides


def _add(slide: Slide, piece: Piece, html: str) -> None:
    """Put a part of a cell on a slide. Parts of the same cell are joined into a single `Piece`."""
    if slide.pieces and slide.pieces[-1].index == piece.index:
        slide.pieces[-1].html += html
    else:
        slide.pieces.append(Piece(piece.index, piece.kinds, html))


def _is_setup(cell: NotebookNode) -> bool:
    """Tell whether a cell only imports and sets options. The title slide should not show it."""
    if cell.cell_type != "code" or cell.outputs or "import " not in cell.source:
        return False
    return not MAY_DRAW.search(cell.source) and all(map(_SETUP_LINE.match, cell.source.split("\n")))


def _blocks(html: str, is_text: bool) -> list[Tag]:
    """Return the parts between which a slide may end. A code cell is always one part."""
    tree = BeautifulSoup(html, "html.parser")
    if not is_text:
        return [tree] if html else []
    loose_text = [text for text in tree.find_all(string=True, recursive=False) if text.strip()]
    for text in loose_text:
        text.wrap(tree.new_tag("div"))
    return [part for block in tree.find_all(True, recursive=False) for part in _split(block, tree)]


def _split(block: Tag, tree: BeautifulSoup) -> list[Tag]:
    """Cut a list that is too long for a slide into shorter lists. Leave any other block whole."""
    room = _LINES - 2  # The heading takes two lines.
    if block.name not in ("ul", "ol") or _height(block) <= room:
        return [block]
    start = str(block.get("start", ""))
    first_number = int(start) if start.isdecimal() else 1
    parts: list[Tag] = []
    for number, item in enumerate(block("li", recursive=False), first_number):
        if not parts or _height(parts[-1]) + _height(item) > room:
            parts.append(tree.new_tag(block.name, start=str(number)))
        parts[-1].append(item)
    return parts


def _height(block: Tag) -> float:
    """Estimate how many lines a part of a slide needs."""
    if block.name in _HEADINGS:
        return 2
    parts = [block, *block.find_all(True)]
    names = [part.name for part in parts]
    code = [line for part in parts if part.name == "pre" for line in part.get_text().splitlines()]
    prose = [
        part.get_text() for part in parts if part.name in ("p", "li") and not part.find(["p", "li"])
    ]
    return (
        sum(math.ceil(len(text) / _CHARACTERS) + 0.5 for text in prose)
        + 0.8 * len(code)
        + 1.3 * names.count("tr")
        + 3 * sum(part.get("data-display") == "block" for part in parts)
        + (_LINES_OF_A_PICTURE if "img" in names else 0)
    )
