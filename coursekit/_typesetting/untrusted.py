"""A student's Markdown as HTML. The result cannot run code, load a file or cover the page."""

from __future__ import annotations

import functools
import html
import re

from bs4 import BeautifulSoup
from nbconvert.filters.markdown_mistune import MarkdownWithMath

from coursekit._typesetting.engine import DEFINITION, Formula
from coursekit._typesetting.markdown import FormulaRenderer
from coursekit._typesetting.mathematics import Mathematics, placeholder

_LONGEST = 20_000  # characters of a cell that is typeset. A longer one is shown as it was typed.
_LONGEST_FORMULA = 3000
_TEXT_TAGS = re.compile(
    "p|br|hr|em|strong|del|code|pre|blockquote|ul|ol|li|h[1-6]|table|thead|tbody|tr|th|td|span"
)
_ATTRIBUTES = {"ol": {"start"}, "span": {"class", "data-display", "data-drawing"}}
_FORMULA_TAGS = re.compile("svg|defs|g|path|use|rect|line|polygon|text|none|m[a-z]+")
_UNSAFE_ATTRIBUTES = re.compile("on.*|.*href|src|style")
_SIZE = re.compile(r'([\d.e+]+)ex[";]')
_LARGEST = 500  # A drawing may be this wide or high, in units of the height of the letter x.


def typeset(source: str) -> str:
    r"""Return the HTML for some Markdown. Pass the finished page to `with_drawings`.

    Examples
    --------
    >>> typeset("**Yes**, <script> and [a link](https://example.org)")
    '<p><strong>Yes</strong>, &lt;script&gt; and a link (https://example.org)</p>\n'
    """
    as_typed = f"<pre>{html.escape(source)}</pre>"
    if len(source) > _LONGEST:
        return as_typed
    try:
        markup = MarkdownWithMath(_Renderer(Mathematics(source))).render(source)
        return _only_allowed(BeautifulSoup(markup, "html.parser"))
    except Exception:  # one strange answer must not stop the marking of a class
        return as_typed


def _only_allowed(page: BeautifulSoup) -> str:
    """Remove every tag and attribute that plain text and formulas do not need."""
    for tag in page.find_all(True):
        if not _TEXT_TAGS.fullmatch(tag.name):
            tag.unwrap()
        # Every span was made by `placeholder`. The student's own tags have already been escaped.
        allowed = _ATTRIBUTES.get(tag.name, set())
        tag.attrs = {name: value for name, value in tag.attrs.items() if name in allowed}
    return str(page)


@functools.lru_cache(maxsize=4096)
def _is_harmless(formula: Formula) -> bool:
    """Tell whether a formula has a sensible size, and has no link, script or style of its own."""
    if any(float(size) > _LARGEST for size in _SIZE.findall(formula.svg.partition(">")[0])):
        return False
    _, *inner_tags = BeautifulSoup(formula.svg + formula.mathml, "html.parser").find_all(True)
    return all(
        _FORMULA_TAGS.fullmatch(tag.name)
        and (tag.name == "use" or not any(map(_UNSAFE_ATTRIBUTES.fullmatch, tag.attrs)))
        for tag in inner_tags
    )


class _Renderer(FormulaRenderer):
    def __init__(self, mathematics: Mathematics) -> None:
        super().__init__(escape=True, exclude_anchor_links=True)
        self._mathematics = mathematics

    def inline_html(self, text: str) -> str:
        return "<br>" if re.fullmatch(r"<br ?/?>", text) else html.escape(text)

    def block_html(self, text: str) -> str:
        return f"<pre>{html.escape(text)}</pre>"

    def link(self, text: str, url: str, title: str | None = None) -> str:
        address = html.escape(html.unescape(url))
        return text if text == address else f"{text} ({address})"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        # The page shows a cell's attached pictures after its text.
        if url.startswith("attachment:"):
            return ""
        return f"<em>[The picture {html.escape(url[:80])} is not in the notebook.]</em>"

    def block_code(self, code: str, info: str | None = None) -> str:
        return f"<pre>{html.escape(code)}</pre>"

    def formula(self, tex: str, display: str) -> str:
        """Return the typeset formula, or else the TeX itself."""
        as_typed = f"<code>{html.escape(tex)}</code>"
        # A few macros that call each other can take a very long time to expand.
        if len(tex) > _LONGEST_FORMULA or DEFINITION.search(tex):
            return as_typed
        try:
            formula = self._mathematics.formula(tex, display)
        except ValueError:
            return as_typed
        return placeholder(formula, display) if _is_harmless(formula) else as_typed
