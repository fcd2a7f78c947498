"""Making sure that every link in the book leads somewhere, and that no link replaces a deck."""

from __future__ import annotations

import posixpath
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

from coursekit import _checks
from coursekit.publishing import _folder
from coursekit.publishing._pages import Page


class Links:
    """The places that the book's links can lead to.

    Parameters
    ----------
    pages : sequence of Page
        All the pages of the book.
    other_files : collection of str
        The names of the other files that the export writes.
    left_out : collection of str
        The names of the pages that the user chose to leave out. Links to them get no warning.
    folder : Path
        The folder of the book, which may also have the user's own files.
    """

    def __init__(
        self,
        pages: Sequence[Page],
        other_files: Collection[str],
        left_out: Collection[str],
        folder: Path,
    ) -> None:
        self._ids = {page.file: {x["id"] for x in page.tree.find_all(id=True)} for page in pages}
        self._files, self._left_out, self._folder = {*other_files, *self._ids}, left_out, folder

    def repair(self, page: Page, chapters: Sequence[Page]) -> None:
        """Turn each link to a missing page into plain text, and warn of every broken link."""
        self._repair_the_signpost(page, chapters)
        faults = [self._repair(link, page) for link in page.tree.find_all("a", href=True)]
        for fault in dict.fromkeys(filter(None, faults)):
            _checks.warn(f"{page.name}.ipynb: {fault}")

    def _repair(self, link: Tag, page: Page) -> str | None:
        address = str(link["href"])
        if (name := _file_of(link, page)) is None:
            return None
        if self._is_a_missing_page(name):
            link.unwrap()
            fault = f"the link to {name} is now plain text, because the book has no such page"
            return None if name in self._left_out else fault
        fragment = unquote(urlsplit(address).fragment)
        if fragment and name in self._ids and fragment not in self._ids[name]:
            link["href"] = address.partition("#")[0] or page.address
            return f"the link to {address} goes to the top of its page, which has no such heading"
        if name not in self._files and not (self._folder / name).exists():
            return f"the link to {address} leads nowhere until you copy that file into the book"
        return None

    def _is_a_missing_page(self, name: str) -> bool:
        if name in self._files or not name.endswith(".html"):
            return False
        # A page from an earlier export counts as missing, because this export will remove it.
        return not _folder.is_foreign(self._folder / name)

    def _repair_the_signpost(self, page: Page, chapters: Sequence[Page]) -> None:
        """Point "Previous" and "Next" at this book's chapters, if they name missing chapters."""
        label = page.tree.find("strong", string=("Previous:", "Next:"))
        if label is None or label.parent is None or page not in chapters:
            return
        signpost, place = label.parent, chapters.index(page)
        names = (_file_of(link, page) for link in signpost.find_all("a", href=True))
        if signpost.name != "p" or not any(
            name and self._is_a_missing_page(name) for name in names
        ):
            return
        signpost.clear()
        for word, index in (("Previous:", place - 1), ("Next:", place + 1)):
            if 0 <= index < len(chapters):
                other, new_tag = chapters[index], page.tree.new_tag
                link = new_tag("a", href=other.address, string=other.title)
                separator = " · " if signpost.contents else ""
                signpost.extend([separator, new_tag("strong", string=word), " ", link])


def _file_of(link: Tag, page: Page) -> str | None:
    """Return the name of the file that a link leads to, or None if it leads to the web."""
    parts = urlsplit(str(link["href"]))
    if parts.scheme or parts.netloc:
        return None
    return posixpath.normpath(unquote(parts.path) or page.file)


def for_a_slide(html: str, report: Callable[[str], None]) -> str:
    """Return a part of a slide, with no link that would take the deck off the screen.

    A link to the web opens in a new tab. A link to a notebook or to another file becomes plain
    text. A link to a heading of the same notebook stays, and the deck goes to that slide.

    Examples
    --------
    >>> for_a_slide('The <a href="glossary.html#Seed">seed</a>', print)
    'The seed'
    """
    if "<a " not in html:
        return html
    tree = BeautifulSoup(html, "html.parser")
    for link in tree.find_all("a", href=True):
        parts = urlsplit(str(link["href"]))
        if parts.scheme or parts.netloc:
            link.attrs |= {"target": "_blank", "rel": "noopener"}
        elif parts.path or not parts.fragment:
            if parts.path and not parts.path.endswith(".html"):
                report(f"the link to {unquote(parts.path)} is plain text on the slides")
            link.unwrap()
    return str(tree)
