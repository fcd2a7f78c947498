"""The course as a book of linked pages, with decks of slides. None of it needs the network."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from coursekit import _checks
from coursekit._typesetting.pdf import Printer, find_browser
from coursekit.publishing import _explorers, _folder
from coursekit.publishing._course import DEMOS, Course, read_course
from coursekit.publishing._decks import deck
from coursekit.publishing._document import Document
from coursekit.publishing._folder import LECTURES
from coursekit.publishing._links import Links
from coursekit.publishing._pages import Page, page_of
from coursekit.publishing._paper import paper_book
from coursekit.publishing._reference import modules_used, reference
from coursekit.publishing._search import search_index
from coursekit.publishing._templates import fill

_TITLE = "Random numbers and stochastic simulation"


def export(
    source: str | Path,
    folder: str | Path,
    *,
    solutions: bool = True,
    slides: bool = False,
    pdf: bool = False,
    chapters: Iterable[int] | None = None,
) -> int:
    """Write the book, from the notebooks' stored outputs, and return how many pages it has.

    Whatever is left out or cannot be shown, and each file that is removed, gives a warning.

    Parameters
    ----------
    source : str or Path
        The folder of the chapters, which are named like 07_inversion.ipynb. The files
        glossary.ipynb and specimen_exam.ipynb get a page too, and each numbered notebook in the
        folder ``lectures`` gets a deck.
    folder : str or Path
        Where the pages go. Only files that this function made are ever replaced or removed.
    solutions : bool
        Fold each exercise's solution under it, and keep the other folds and the speaker's notes.
    slides : bool
        Also write a deck for each chapter.
    pdf : bool
        Also write book.pdf, and a handout for each lecture. This needs Chrome, Chromium or Edge.
    chapters : iterable of int, optional
        Export only the chapters that have these numbers, and the lectures that need no
        others. Links to the other chapters become plain text.

    Examples
    --------
    One chapter gives a page, a deck, and the contents.

    >>> import nbformat, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     nbformat.write(nbformat.v4.new_notebook(), f"{folder}/01_mine.ipynb")
    ...     export(folder, f"{folder}/site", slides=True)
    3
    """
    source, folder = Path(source), Path(folder)
    browser = find_browser() if pdf else None
    _folder.require_free(folder, ["index.html"])  # the usual clash, before the slow work
    numbers = None if chapters is None else [_checks.integer("each chapter", n) for n in chapters]
    course = read_course(source, solutions, numbers)
    # If an earlier export wrote decks for the chapters in this folder, we write them again.
    slides = slides or any(folder.glob("*.slides.html"))
    # Other processes draw the explorers and print the book, while this one writes the pages.
    with Printer(browser, folder) as printer:
        with _explorers.redrawing(course.chapters, course.lectures, source / DEMOS):
            site = _Site(course, slides, pdf)
            site.repair_links(folder)
            if pdf:
                printer.start_book(
                    "book.pdf", paper_book(_TITLE, [*site.chapters, *site.appendices])
                )
        texts = site.files()
        for lecture in course.lectures if pdf else []:
            # With this query, a deck puts four slides on each sheet.
            printer.start(_lecture_file(lecture, "pdf"), texts[_lecture_file(lecture)], "?handout")
        files = printer.finished() | {name: text.encode() for name, text in texts.items()}
    _folder.update(folder, files)
    return sum(name.endswith(".html") for name in files)


class _Site:
    """The pages of the book. ``slides`` and ``pdf`` say what else its front page offers."""

    def __init__(self, course: Course, slides: bool, pdf: bool) -> None:
        self._course, self._slides, self._pdf = course, slides, pdf
        self.chapters = list(map(page_of, course.chapters))
        self.appendices = list(map(page_of, course.appendices))
        self.modules = [
            Page(module.__name__, module.__name__, reference(module), summary=_first_line(module))
            for module in modules_used(course.chapters)
        ]
        self._pages = [*self.chapters, *self.appendices, *self.modules]
        # Each deck has a file name, a notebook, and the address of the front page.
        self._decks = [(_lecture_file(x), x, "../index.html") for x in course.lectures]
        if slides:
            self._decks += [
                (f"{x.path.stem}.slides.html", x, "index.html") for x in course.chapters
            ]

    def repair_links(self, folder: Path) -> None:
        """Leave no link to a page that is not in the book."""
        others = ["index.html", *(name for name, _, _ in self._decks)]
        if self._pdf:
            others += ["book.pdf", *(_lecture_file(x, "pdf") for x in self._course.lectures)]
        links = Links(self._pages, others, self._course.left_out, folder)
        for page in [*self.chapters, *self.appendices]:
            links.repair(page, self.chapters)

    def files(self) -> dict[str, str]:
        """Return the name and the text of every file but the PDFs."""
        lists = {"chapters": self.chapters, "appendices": self.appendices, "modules": self.modules}
        in_book = partial(fill, book=_TITLE, **lists)
        files = {page.file: in_book("chapter", title=page.title, page=page) for page in self._pages}
        for page, chapter in zip(self.chapters, self._course.chapters, strict=True):
            files[page.file] = chapter.with_explorers(files[page.file])
        offers = {"slides": self._slides, "pdf": self._pdf, "lectures": self._course.lectures}
        showpiece = _showpiece(self._course)
        files["index.html"] = in_book("front", title=_TITLE, showpiece=showpiece, **offers)
        files["search.js"] = search_index(self._pages)
        return files | {name: deck(document, home) for name, document, home in self._decks}


def _lecture_file(lecture: Document, suffix: str = "html") -> str:
    return f"{LECTURES}/{lecture.path.stem}.{suffix}"


def _first_line(thing: object) -> str:
    return (thing.__doc__ or "").partition("\n")[0]


def _showpiece(course: Course) -> str:
    """Return the output of the first cell that is tagged "front-page"."""
    for chapter in course.chapters:
        for cell in chapter.cells:
            if "front-page" in cell.metadata.get("tags", []):
                return chapter.with_explorers(chapter.html(cell, code=False))
    return ""
