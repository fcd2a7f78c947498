"""The formulas of a notebook, typeset by MathJax as they are in JupyterLab.

A formula is first written as a short placeholder that contains only its letters. Its drawing and
its MathML are much longer, and would slow down every step that parses the HTML. So `with_drawings`
adds them at the end, when the page is complete.
"""

from __future__ import annotations

import functools
import hashlib
import re
from pathlib import Path

from coursekit._typesetting.engine import DEFINITION, Converter, Formula

_LABEL = re.compile(r"\\label\{([^}]*)\}")
_TAG = re.compile(r"\\tag\{([^}]*)\}")
_REFERENCE = re.compile(r"\\(eq)?ref\{([^}]*)\}")
_ROW_END = re.compile(r"(\\\\|\\end\{(?:align|equation|gather)\*?\}|\$\$)")
_NUMBERS_EACH_ROW = re.compile(r"\\begin\{(align|alignat|flalign|gather|eqnarray)\*?\}")
_FORMULA_END = re.compile(r"(\\end\{(equation|multline)\*?\})?\s*\Z")
_PLACEHOLDER = re.compile(r'(<span class="formula" data-display="\w+" data-drawing="(\w+)">)[^<]*')
_OUTLINE = re.compile(r'<path id="(MJX-[\w-]+)"[^>]*></path>')
_USED_GLYPH = re.compile(r'href="#(MJX-[\w-]+)"')

_drawings: dict[str, str] = {}  # Each placeholder has the key of its drawing.
_outlines: dict[str, str] = {}  # The drawings refer to these outlines of glyphs by their ids.


class Mathematics:
    r"""The formulas of one notebook, which share their macros and their equation numbers.

    An equation gets a number if it has a ``\label`` or a ``\tag``.

    Parameters
    ----------
    text : str
        All the notebook's Markdown. A formula may refer to one that comes later.

    Examples
    --------
    >>> Mathematics(r"$$x = 1 \label{one}$$").resolve(r"By \eqref{one}")
    'By (1)'
    """

    def __init__(self, text: str) -> None:
        self._own_converter: Converter | None = None
        self._numbers: dict[str, str] = {}
        for row in _ROW_END.split(text):
            for label in _LABEL.findall(row):
                tag = _TAG.search(row)
                self._numbers[label] = tag[1] if tag else str(len(self._numbers) + 1)

    def resolve(self, text: str) -> str:
        """Replace each reference to an equation by its number."""

        def number(found: re.Match[str]) -> str:
            if found[2] not in self._numbers:
                raise ValueError(f"no equation has the label {found[2]}")
            return f"({self._numbers[found[2]]})" if found[1] else self._numbers[found[2]]

        return _REFERENCE.sub(number, text)

    def formula(self, tex: str, display: str) -> Formula:
        """Typeset one formula, or raise a ValueError. ``display`` is "inline" or "block"."""
        tex = self._numbered(self.resolve(tex))
        # Notebooks share one converter and its results, until they define a macro of their own.
        if self._own_converter is None and DEFINITION.search(tex):
            self._own_converter = Converter()
        convert = self._own_converter.convert if self._own_converter else _without_macros
        return convert(tex, display == "block")

    def _numbered(self, tex: str) -> str:
        """Replace each label by a tag that has its number."""
        rows = _ROW_END.split(tex) if _NUMBERS_EACH_ROW.search(tex) else [tex]
        return "".join(map(self._numbered_row, rows))

    def _numbered_row(self, row: str) -> str:
        numbers = [self._numbers[name] for name in _LABEL.findall(row) if name in self._numbers]
        row = _LABEL.sub("", row)
        if not numbers or _TAG.search(row):
            return row
        return _FORMULA_END.sub(lambda end: rf"\tag{{{numbers[0]}}}{end[0]}", row, count=1)


def placeholder(formula: Formula, display: str) -> str:
    """Return the HTML that stands for a formula until `with_drawings` is called."""
    key = hashlib.sha256((formula.svg + formula.mathml).encode(errors="replace")).hexdigest()[:16]
    if key not in _drawings:
        _outlines.update((found[1], found[0]) for found in _OUTLINE.finditer(formula.svg))
        drawing = _OUTLINE.sub("", formula.svg).replace("<defs></defs>", "")
        _drawings[key] = drawing.replace(' role="img"', ' aria-hidden="true"', 1) + formula.mathml
    attributes = f'class="formula" data-display="{display}" data-drawing="{key}"'
    return f"<span {attributes}>{formula.letters}</span>"


def with_drawings(html: str) -> str:
    """Replace each placeholder in some HTML by the drawing of its formula.

    Examples
    --------
    >>> text = placeholder(Mathematics("").formula("x", "inline"), "inline")
    >>> "<svg" in text, "<svg" in with_drawings(text)
    (False, True)
    """
    html, count = _PLACEHOLDER.subn(_drawn, html)
    if not count:
        return html
    glyphs = "".join(_outlines.get(name, "") for name in sorted(set(_USED_GLYPH.findall(html))))
    definitions = f'<svg style="display: none"><defs>{glyphs}</defs></svg>'
    before, end_of_main, after = html.rpartition("</main>")
    return f"{before}{end_of_main}{definitions}{after}" if end_of_main else html + definitions


def _drawn(found: re.Match[str]) -> str:
    return found[1] + _drawings[found[2]] if found[2] in _drawings else found[0]


def styles() -> str:
    """Return the CSS that a page with formulas needs."""
    return Path(__file__).with_name("formulas.css").read_text(encoding="utf-8")


@functools.lru_cache(maxsize=10_000)
def _without_macros(tex: str, is_displayed: bool) -> Formula:
    return _shared_converter().convert(tex, is_displayed)


@functools.cache
def _shared_converter() -> Converter:
    return Converter()
