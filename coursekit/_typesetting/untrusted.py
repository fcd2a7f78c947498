"""A student's Markdown as HTML. The result cannot run code, load a file or cover the page."""

from __future__ import annotations

import html
import re

from bs4 import BeautifulSoup
from nbconvert.filters.markdown_mistune import MarkdownWithMath

from coursekit._typesetting.markdown import FormulaRenderer
from coursekit._typesetting.mathematics import Mathematics

_LONGEST = 20_000  # characters of a cell that is typeset. A longer one is shown as it was typed.
_LONGEST_FORMULA = 3000
_DEFINES_A_MACRO = re.compile(r"\\((re)?newcommand|providecommand|newenvironment|def)")
_TEXT_TAGS = re.compile(
    "p|br|hr|em|strong|del|code|pre|blockquote|ul|ol|li|h[1-6]|table|thead|tbody|tr|th|td"
)
_MATHML_TAGS = re.compile(
    "math|m(i|n|o|text|space|row|frac|sqrt|root|style|sub|sup|subsup|under|over|underover|"
    "table|tr|td|enclose|phantom)"
)
_ATTRIBUTES = {"display", "displaystyle", "mathvariant", "stretchy", "fence", "form", "accent"}
_ATTRIBUTES |= {"columnalign", "movablelimits", "notation", "start"}
_LENGTHS = {"lspace", "rspace", "width", "linethickness", "minsize", "maxsize"}
_SMALL_LENGTH = re.compile(r"[0-3](\.\d+)?(em)?")


def typeset(source: str) -> str:
    r"""Return the HTML for some Markdown with formulas.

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
        if not (_TEXT_TAGS.fullmatch(tag.name) or _MATHML_TAGS.fullmatch(tag.name)):
            tag.unwrap()
        tag.attrs = {
            name: value
            for name, value in tag.attrs.items()
            if name in _ATTRIBUTES or (name in _LENGTHS and _SMALL_LENGTH.fullmatch(str(value)))
        }
    return str(page)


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
        """Return MathML, or else the TeX itself."""
        # A few macros that call each other can expand to gigabytes.
        if len(tex) <= _LONGEST_FORMULA and not _DEFINES_A_MACRO.search(tex):
            try:
                return self._mathematics.mathml(tex, display)
            except ValueError:
                pass
        return f"<code>{html.escape(tex)}</code>"
