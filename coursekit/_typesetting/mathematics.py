"""TeX as MathML, which browsers draw with no script."""

from __future__ import annotations

import html
import re
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"  # braces, up to four deep
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\*?\s*"
    rf"\{{?(\\[a-zA-Z]+)\}}?\s*(?:\[\d\]|(?:#\d)*)\s*{_GROUP}"
)
_LABEL = re.compile(r"\\label\{([^}]*)\}")
_TAG = re.compile(r"\\tag\{([^}]*)\}")
_REFERENCE = re.compile(r"\\(eq)?ref\{([^}]*)\}")
_ROW_END = re.compile(r"(\\\\|\\end\{(?:align|equation|gather)\*?\}|\$\$)")

# What the converter would get wrong, and another way to write it that it gets right.
_RESPELT = {
    r"\\(begin|end)\{(?:align|aligned|flalign)\*?\}": r"\\\1{align*}",
    r"\\(begin|end)\{(?:gather|gathered|multline)\*?\}": r"\\\1{matrix}",
    r"\\begin\{eqnarray\*?\}": r"\\begin{array}{rcl}",
    r"\\end\{eqnarray\*?\}": r"\\end{array}",
    r"\\(?:begin|end)\{(?:equation|displaymath)\*?\}|\\(?:nonumber|notag)\b": "",
    r"\\(?:renew|provide)command\*?": r"\\newcommand",
    r"\\DeclareMathOperator\*": r"\\DeclareMathOperator",
    r"\\(math(?:bb|bf|cal|frak))\s+(\w)": r"\\\1{\2}",
    _TAG.pattern: r"\\qquad\\text{(\1)}",
}


class Mathematics:
    r"""The formulas of one notebook, which share their macros and their equation numbers.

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
        self._macros: dict[str, str] = {}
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

    def mathml(self, tex: str, display: str) -> str:
        """Return one formula, or raise a ValueError that says what cannot be read."""
        self._macros |= {found[1]: found[0] for found in _DEFINITION.finditer(tex)}
        rows = _ROW_END.split(self.resolve(_DEFINITION.sub("", tex)))
        tex = "".join([*self._macros.values(), "{}", *map(self._numbered, rows)])
        for pattern, spelling in _RESPELT.items():
            tex = re.sub(pattern, spelling, tex)
        if _unclosed(tex):  # the converter would close them in silence
            raise ValueError("its braces do not match")
        try:
            formula = convert_to_element(tex, display=display)
        except Exception as error:  # it has a class for each kind of fault
            raise ValueError("its TeX is not well formed") from error
        for element in formula.iter():
            _mend(element)
        return ElementTree.tostring(formula, encoding="unicode", short_empty_elements=False)

    def _numbered(self, row: str) -> str:
        labels = [] if _TAG.search(row) else _LABEL.findall(row)
        tags = (rf"\tag{{{self._numbers[x]}}}" for x in labels if x in self._numbers)
        return _LABEL.sub("", row) + "".join(tags)


def _unclosed(tex: str) -> bool:
    plain = re.sub(r"\\.", "", tex)
    return plain.count("{") != plain.count("}")


def _mend(element: ElementTree.Element) -> None:
    # The converter passes on what it does not know as if it were a variable.
    if element.tag == "mi" and re.fullmatch(r"\\[a-zA-Z]+|&", element.text or ""):
        raise ValueError(f"{element.text} is not understood there")
    element.text = html.unescape(element.text or "")
    if element.text in ("±", "∓"):  # or they would get no space around them
        element.tag = "mo"
    # TeX keeps a plain bracket at its own size, where MathML would stretch it to the tallest term.
    if element.tag == "mo" and not element.attrib and element.text in tuple("()[]|/"):
        element.set("stretchy", "false")
    if element.tag == "mo" and element.text in ("/", "|"):  # TeX sets these tight
        element.attrib.update(lspace="0", rspace="0")
    # A name such as ln is set off from its neighbours, or "n ln x" would read as one word.
    if element.tag in ("mi", "mo") and re.fullmatch("[A-Za-z]{2,}", element.text):
        element.tag = "mo"
        element.attrib.update(lspace="0.17em", rspace="0.17em")
