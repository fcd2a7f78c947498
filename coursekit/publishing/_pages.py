"""The pages of the book, with their sections and their thumbnails."""

from __future__ import annotations

import base64
import io
from dataclasses import InitVar, dataclass, field
from urllib.parse import quote

from bs4 import BeautifulSoup, Tag
from PIL import Image

from coursekit.publishing._document import Document

HEADINGS = ("h1", "h2", "h3")


@dataclass(eq=False)
class Page:
    """A page of the book, without the frame that all pages share.

    Attributes
    ----------
    name : str
        The name of the page's file, without the suffix.
    title : str
    body : str
        Its HTML, which is kept as the parsed ``tree``.
    part, summary, thumbnail : str
        For the front page. A part goes on until a page names another.
    keywords : str
        The search puts this page first for these phrases, which are separated by commas.
    """

    name: str
    title: str
    body: InitVar[str]
    part: str = ""
    summary: str = ""
    thumbnail: str = ""
    keywords: str = ""
    tree: BeautifulSoup = field(init=False, repr=False)

    def __post_init__(self, body: str) -> None:
        self.tree = BeautifulSoup(body, "html.parser")
        taken: set[str] = set()
        for heading in self.tree.find_all(HEADINGS, id=True):
            while heading["id"] in taken:  # links go to the first of that name, as in JupyterLab
                heading["id"] = f"{heading['id']}-"
            taken.add(str(heading["id"]))

    @property
    def file(self) -> str:
        """The name of its file."""
        return f"{self.name}.html"

    @property
    def address(self) -> str:
        """Where it is, from the front page."""
        return quote(self.file)

    @property
    def sections(self) -> list[Tag]:
        """The headings for the page's own contents."""
        return self.tree.find_all("h2", id=True) or self.tree.find_all("h3", id=True)


def page_of(document: Document) -> Page:
    """Return a notebook's page. The "book" in its metadata may describe the page."""
    about = document.notebook.metadata.get("book")
    about = about if isinstance(about, dict) else {}
    body = "\n".join(map(document.html, document.cells))
    part, summary, keywords = (str(about.get(key, "")) for key in ("part", "summary", "keywords"))
    name, thumbnail = document.path.stem, _thumbnail(document)
    return Page(name, document.title, body, part, summary, thumbnail, keywords)


def _thumbnail(document: Document) -> str:
    """Return the picture of the cell that is tagged "cover", or else the first, made small."""
    cells = sorted(document.cells, key=lambda cell: "cover" not in cell.metadata.get("tags", []))
    for output in (output for cell in cells for output in cell.get("outputs", [])):
        try:
            picture = Image.open(io.BytesIO(base64.b64decode(output["data"]["image/png"])))
            picture.thumbnail((600, 300))
        except (KeyError, OSError, ValueError):
            continue
        picture.save(file := io.BytesIO(), "png")
        return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    return ""
