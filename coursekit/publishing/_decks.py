"""A notebook as slides, from the slide type of each cell."""

from __future__ import annotations

from dataclasses import dataclass, field

from nbformat import NotebookNode

from coursekit.publishing._document import Document, draws, is_collapsed
from coursekit.publishing._templates import fill


@dataclass
class Piece:
    """A cell on a slide. ``kinds`` are its slide type and its tags."""

    index: int
    kinds: list[str]
    html: str


@dataclass
class Slide:
    """What the room sees, and what the speaker sees."""

    pieces: list[Piece] = field(default_factory=list)
    notes: list[Piece] = field(default_factory=list)


def slide_type(cell: NotebookNode) -> str:
    """Return what JupyterLab calls the cell's Slide Type."""
    return str(cell.metadata.get("slideshow", {}).get("slide_type") or "-")


def shows_code(cell: NotebookNode) -> bool:
    """Tell whether a slide has the cell's code: not if it draws, or its input is collapsed."""
    return not (draws(cell) or is_collapsed(cell))


def slides_of(document: Document) -> list[Slide]:
    """Cut a notebook into slides."""
    slides: list[Slide] = []
    # Where no slide is marked, each heading begins one, or all would be crammed onto the first.
    marked = any(slide_type(cell) in ("slide", "subslide") for cell in document.cells)
    for index, cell in enumerate(document.cells):
        kind = slide_type(cell)
        if kind == "skip" or (kind == "notes" and not document.solutions):
            continue
        is_heading = cell.cell_type == "markdown" and cell.source.startswith("#")
        if not slides or (kind in ("slide", "subslide") if marked else is_heading):
            slides.append(Slide())
        html = document.html(cell, code=shows_code(cell))
        piece = Piece(index, [kind, *cell.metadata.get("tags", [])], html)
        (slides[-1].notes if kind == "notes" else slides[-1].pieces).append(piece)
    return slides or [Slide()]


def deck(document: Document, home: str | None = None) -> str:
    """Return the page of a deck. ``home`` is the address of the contents, if there are any."""
    return fill("deck", title=document.title, slides=slides_of(document), home=home)
