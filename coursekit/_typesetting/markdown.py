"""Markdown as HTML that needs no other file: its formulas and its pictures are inside it."""

from __future__ import annotations

import abc
import base64
import html
import mimetypes
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from coursekit._files import load
from coursekit._typesetting.mathematics import Mathematics, placeholder

Bundle = Mapping[str, str]  # one thing in several forms, by their media types
PICTURE_TYPES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp")

# This matches a formula and the punctuation after it, which we must keep on one line.
_BEFORE_A_STOP = re.compile(r'<span class="formula" data-display="inline"[^<]*</span>[,.;:?)]')


def picture_address(bundle: Bundle) -> str | None:
    """Return the bundle's picture, if it has one, as an address that holds the picture itself."""
    for kind in PICTURE_TYPES:
        if content := bundle.get(kind):
            is_text = content.lstrip().startswith("<")  # as an SVG may be; the rest are in base 64
            encoded = base64.b64encode(content.encode()).decode() if is_text else content
            return f"data:{kind};base64,{''.join(encoded.split())}"
    return None


def anchor_of(heading: str) -> str:
    """Return the same id as JupyterLab gives, so that a link to a heading works in both."""
    return heading.strip().replace(" ", "-")


@dataclass
class Markdown:
    """The Markdown of one notebook.

    Attributes
    ----------
    folder : Path
        Where the notebook's pictures are looked for.
    mathematics : Mathematics
    report : callable
        Is told of each thing that cannot be shown.
    """

    folder: Path
    mathematics: Mathematics
    report: Callable[[str], None]

    def html(self, source: str, attachments: Mapping[str, Bundle] | None = None) -> str:
        """Render the text of a cell. A link to a notebook becomes a link to its page."""
        # Parsing it again also closes any tag that was left open, and would swallow the page.
        page = BeautifulSoup(MarkdownWithMath(_Renderer(self)).render(source), "html.parser")
        for tag in page.find_all(True):
            if tag.name in ("script", "style"):  # JupyterLab would not apply them either
                tag.replace_with(str(tag))
            elif tag.name == "img":
                self._embed(tag, attachments or {})
            elif tag.name == "a" and not urlsplit(target := str(tag.get("href", ""))).scheme:
                tag["href"] = re.sub(r"\.ipynb(?=$|#)", ".html", target)
            elif re.fullmatch("h[1-6]", tag.name) and not tag.get("id"):
                tag["id"] = anchor_of(tag.get_text())
            tag.attrs = {name: x for name, x in tag.attrs.items() if not name.startswith("on")}
        return _BEFORE_A_STOP.sub(r'<span class="unbroken">\g<0></span>', str(page))

    def formula(self, tex: str, display: str) -> str:
        """Return the typeset formula, or else the TeX itself."""
        try:
            return placeholder(self.mathematics.formula(tex, display), display)
        except ValueError as error:
            self.report(f"the formula {tex.strip()} is left as TeX ({error})")
            return f'<code class="fault">{html.escape(tex)}</code>'

    def _embed(self, image: Tag, attachments: Mapping[str, Bundle]) -> None:
        address = str(image.get("src", ""))
        image.attrs.setdefault("alt", "")
        if address.startswith(("http:", "https:", "//")):
            self.report(f"the picture {address} needs the network")
        elif not address.startswith("data:"):
            if embedded := picture_address(self._find(unquote(address), attachments)):
                image["src"] = embedded
            else:
                self.report(f"the picture {address} is missing, or is of an unknown kind")
                image.name, image.attrs = "code", {"class": "fault"}
                image.can_be_empty_element, image.string = False, f"missing picture: {address}"

    def _find(self, name: str, attachments: Mapping[str, Bundle]) -> Bundle:
        if name.startswith("attachment:"):
            return attachments.get(name.removeprefix("attachment:"), {})
        try:
            content = base64.b64encode(load(self.folder / name)).decode()
        except (OSError, ValueError):
            return {}
        return {mimetypes.guess_type(name)[0] or "": content}


class FormulaRenderer(IPythonRenderer, abc.ABC):
    """A renderer that passes every formula to one method, however the formula is delimited."""

    @abc.abstractmethod
    def formula(self, tex: str, display: str) -> str:
        """Return the HTML for a formula. ``display`` is "inline" or "block"."""

    def inline_math(self, body: str) -> str:
        """Render a formula that is inside a line of text."""
        return self.formula(body, "inline")

    def block_math(self, body: str) -> str:
        """Render a formula that has a line of its own."""
        return self.formula(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        """Render a LaTeX environment, such as ``align``."""
        return self.formula(rf"\begin{{{name}}}{body}\end{{{name}}}", "block")


class _Renderer(FormulaRenderer):
    def __init__(self, markdown: Markdown) -> None:
        super().__init__(escape=False, exclude_anchor_links=True)
        self._markdown = markdown

    def text(self, text: str) -> str:
        try:
            return super().text(self._markdown.mathematics.resolve(text))
        except ValueError as error:
            self._markdown.report(str(error))
            return super().text(text)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        description = html.escape(BeautifulSoup(f"<p>{text}", "html.parser").get_text())
        return f'<img alt="{description}" src="{html.escape(html.unescape(url))}">'

    def block_mermaidjs(self, code: str) -> str:
        self._markdown.report("a Mermaid diagram is shown as its source")
        return f"<pre>{html.escape(code)}</pre>"

    def formula(self, tex: str, display: str) -> str:
        return self._markdown.formula(tex, display)
