"""The index that the book's search box reads. The search itself is in ``pages/search_box.js``."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from urllib.parse import quote

from bs4.element import NavigableString, PageElement, Tag

from coursekit.publishing._pages import HEADINGS, Page

_NOT_SEARCHED = ("figure", "details", "script", "style")


def search_index(pages: Sequence[Page]) -> str:
    """Return a script with the words of each section. A page on disk may not fetch plain data."""
    rows = [row for page in pages for row in _sections(page) if row[-1]]
    keywords = {page.title: page.keywords for page in pages if page.keywords}
    return f"const KEYWORDS = {json.dumps(keywords)};\nconst SECTIONS = {json.dumps(rows)};"


def _sections(page: Page) -> Iterator[tuple[str, str, str, str]]:
    """Yield each section's address, the title of its page, its heading and its text."""
    address, heading, words = page.address, page.title, [""]
    for element in page.tree.children:
        if isinstance(element, Tag) and element.name in HEADINGS and element.get("id"):
            yield address, page.title, heading, " ".join(" ".join(words).split())
            address, heading = f"{page.address}#{quote(str(element['id']))}", element.get_text()
            words = []
        else:
            words.append(_text(element))
    yield address, page.title, heading, " ".join(" ".join(words).split())


def _text(element: PageElement) -> str:
    if not isinstance(element, Tag):
        return str(element) if type(element) is NavigableString else ""  # It may be a comment.
    # The letters of a displayed formula would mean nothing in a line of text.
    if element.name in _NOT_SEARCHED or element.get("data-display") == "block":
        return ""
    text = "".join(map(_text, element.children))
    return f"{text} " if element.name in ("dt", "dd", "td", "th", "p") else text
