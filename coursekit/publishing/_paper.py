"""The whole book as one document for printing, with page numbers in its contents."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

from coursekit.publishing._pages import HEADINGS, Page
from coursekit.publishing._templates import fill

# A line of a table has room for this many characters. Each column also needs some padding.
_LINE, _PADDING = 80, 2


@dataclass
class Chapter:
    """A chapter on paper. ``sections`` has the id and the text of each of its main headings."""

    id: str
    title: str
    part: str
    body: str
    sections: list[tuple[str, str]]


def paper_book(title: str, pages: Sequence[Page]) -> Callable[[dict[str, int]], str]:
    """Return a function that takes the page number of each heading's id, and returns the HTML."""
    chapters = [for_paper(page, pages) for page in pages]
    return lambda numbers: fill("paper", title=title, chapters=chapters, numbers=numbers)


def for_paper(page: Page, book: Sequence[Page]) -> Chapter:
    """Return a page as a part of one long document, with its folded answers at its end."""
    tree = copy.copy(page.tree)
    names = {other.file: f"page-{index}" for index, other in enumerate(book)}
    name = names[page.file]
    for element in tree.find_all(id=True):
        element["id"] = f"{name}/{element['id']}"
    for link in tree.find_all("a", href=True):
        parts = urlsplit(str(link["href"]))
        if parts.scheme or parts.netloc:
            continue
        if target := names.get(unquote(parts.path) or page.file):
            link["href"] = f"#{target}/{parts.fragment}" if parts.fragment else f"#{target}"
        else:
            link.unwrap()
    for fold in tree.select("details.code"):  # The author collapsed it, so it is not worth paper.
        fold.decompose()
    for table in tree.find_all("table"):
        _shrink_to_fit(table)
    _move_answers_to_the_end(tree)
    sections = list(_mark_sections(tree, name))
    return Chapter(name, page.title, page.part, str(tree), sections)


def _shrink_to_fit(table: Tag) -> None:
    """Give a wide table smaller type, because the paper would cut off its last columns."""
    widths: dict[int, int] = {}
    for row in table.find_all("tr"):
        for column, cell in enumerate(row.find_all(["td", "th"])):
            longest_word = max(map(len, cell.get_text().split()), default=0)
            widths[column] = max(widths.get(column, 0), longest_word + _PADDING)
    if (width := sum(widths.values())) > _LINE:
        table["style"] = f"font-size: {0.9 * _LINE / width:.2f}em"


def _move_answers_to_the_end(tree: BeautifulSoup) -> None:
    folds = [(fold, fold.find_previous(HEADINGS)) for fold in tree.find_all("details")]
    titles = {fold.summary.get_text() for fold, _ in folds if fold.summary}
    if folds:
        tree.append(
            tree.new_tag("h2", string="Hints" if titles == {"Hint"} else "Hints and answers")
        )
    for fold, heading in folds:
        if fold.summary and heading:
            fold.summary.insert(0, f"{heading.get_text()}: ")
        fold["open"] = ""
        tree.append(fold.extract())


def _mark_sections(tree: BeautifulSoup, name: str) -> Iterator[tuple[str, str]]:
    """Give each main heading a plain id, which the PDF keeps unchanged. Yield it with the text."""
    for index, heading in enumerate(tree.find_all("h2")):
        mark = tree.new_tag("span", id=f"{name}-{index}")
        heading.insert(0, mark)
        yield str(mark["id"]), heading.get_text()
