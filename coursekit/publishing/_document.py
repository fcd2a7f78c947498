"""A notebook's cells as HTML. The book, the decks and the live lectures are all made of these."""

from __future__ import annotations

import hashlib
import html
import re
from collections.abc import Mapping
from pathlib import Path

import nbformat
import pygments
from nbconvert.filters.ansi import strip_ansi
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from coursekit import _checks
from coursekit._files import load
from coursekit._saved_explorers import WIDGET, is_picture, joined, stored_page
from coursekit._types import Keywords
from coursekit._typesetting.markdown import PICTURE_TYPES, Markdown, picture_address
from coursekit._typesetting.mathematics import Mathematics
from coursekit.publishing._answers import LEFT_OUT, unless_an_answer, without_answers
from coursekit.publishing._refresh import parse

MAY_DRAW = re.compile(r"\b(plot|subplots|hist|scatter|(plt|plots|explore)\.\w+)\(")

_SHOWN = (*PICTURE_TYPES, "text/html", "text/markdown", "text/latex")
_CHECK = re.compile(r"""^check\(\s*["'](\d\d\.\d+)["']""", re.MULTILINE)
_FORMULA = re.compile(r"\$(.+?)\$")
# If a cell ends with a call to matplotlib, Python prints the result of that call above the figure.
_MATPLOTLIB_OBJECT = re.compile(r"<matplotlib\.|<Axes|<\w+Container object|^Text\(")
_STILL_EXPLORER = re.compile(r"<!--explorer (\w+)-->.*?<!--end of explorer-->", re.DOTALL)


class Document:
    """A notebook that is read for publishing. Whatever cannot be shown gives a warning.

    Parameters
    ----------
    path : Path
    solutions : bool
        Fold each exercise's solution under it, and keep the answers that the notebook contains.
    """

    def __init__(self, path: Path, solutions: bool = True) -> None:
        try:
            self.notebook = parse(load(path))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from error
        self.path, self.solutions = path, solutions
        self.cells: list[NotebookNode] = [
            cell if solutions else unless_an_answer(cell) for cell in self.notebook.cells
        ]
        for cell in self.cells:
            if cell.cell_type == "code":
                cell.outputs = outputs_to_show(cell)
        text = "\n\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")
        heading = re.search(r"^# (.+)", re.sub(r"```.*?```", "", text, flags=re.S), re.MULTILINE)
        self.title = _FORMULA.sub(_letters, heading[1].strip()) if heading else path.stem
        self._markdown = Markdown(path.parent, Mathematics(text), self.report)
        self._reported: set[str] = set()
        self._explorers: dict[str, str] = {}  # This maps a cell's `_key` to its explorer's HTML.

    def report(self, fault: str) -> None:
        """Warn of a fault, once."""
        if fault not in self._reported:
            self._reported.add(fault)
            _checks.warn(f"{self.path.name}: {fault}")

    def html(self, cell: NotebookNode, *, code: bool = True, result: str | None = None) -> str:
        """Return a cell, perhaps without its code, or with ``result`` in place of its outputs."""
        if cell.cell_type == "raw":
            return _text(cell.source)
        if cell.cell_type == "markdown":
            return self._without_answers(self._markdown.html(cell.source, cell.get("attachments")))
        shown = _highlighted(cell.source) if code and cell.source.strip() else ""
        if shown and is_collapsed(cell):
            shown = f'<details class="code"><summary>Show the code</summary>{shown}</details>'
        if folded := self._help_with(cell):
            # An exercise's outputs are left out, because they would only say "not attempted".
            return (LEFT_OUT if self._is_a_forbidden_answer(cell) else shown) + folded
        outputs = (self._stored_explorer(cell, x) or self.output(cell, x) for x in cell.outputs)
        result = result or "".join(outputs)
        if shows_explorer(cell):
            result = f"<!--explorer {_key(cell)}-->{result}<!--end of explorer-->"
        return shown + result

    def set_explorer(self, cell: NotebookNode, explorer: str) -> None:
        """Keep the HTML of a cell's explorer, for `with_explorers`."""
        self._explorers[_key(cell)] = explorer

    def with_explorers(self, page: str) -> str:
        """Return a page in which the explorers that were drawn afresh replace their pictures."""
        return _STILL_EXPLORER.sub(lambda still: self._explorers.get(still[1], still[0]), page)

    def output(self, cell: NotebookNode, output: NotebookNode) -> str:
        """Return one output of a cell, in its richest form that needs no kernel."""
        if output.output_type == "stream":
            return _text(output.text)
        if output.output_type == "error":
            return _text(f"{output.ename}: {output.evalue}", "output fault")
        forms = output.data
        if address := picture_address(forms):
            return self._figure(cell, address, output.get("metadata", {}).get("caption", ""))
        if "text/html" in forms:
            table = self._without_answers(forms["text/html"])
            return f'<div class="table" tabindex="0">{table}</div>'
        if tex_or_markdown := forms.get("text/markdown") or forms.get("text/latex"):
            return self._without_answers(self._markdown.html(tex_or_markdown))
        if others := sorted(set(forms) - {"text/plain", *_SHOWN}):
            self.report(f"an output of type {others[0]} is shown only as text")
        return _text(forms.get("text/plain", f"An output of type {', '.join(forms)}"))

    def description(self, cell: NotebookNode) -> str:
        """Return what the cell's picture shows, in words."""
        if "alt" not in cell.metadata:
            self.report('some figures have no description: add "alt" to their cells\' metadata')
        return str(cell.metadata.get("alt", "A figure with no description"))

    def _without_answers(self, text: str) -> str:
        return text if self.solutions else without_answers(text)

    def _is_a_forbidden_answer(self, cell: NotebookNode) -> bool:
        """Tell whether an exercise has been filled in, in an edition without solutions."""
        verdicts = " ".join(x.get("data", {}).get("text/plain", "") for x in cell.outputs)
        if self.solutions or ("..." in cell.source and ": passed" not in verdicts):
            return False
        self.report("the code of an exercise is left out, because its blanks have been filled in")
        return True

    def _stored_explorer(self, cell: NotebookNode, output: NotebookNode) -> str | None:
        """Return the web page that an explorer has stored in its output, if there is one."""
        try:
            return stored_page(output, self.description(cell)) if is_picture(output) else None
        except ValueError as error:
            self.report(f"an explorer stays a still picture, because {error}")
            return None

    def _figure(self, cell: NotebookNode, address: str, caption: str) -> str:
        image = f'<img alt="{html.escape(self.description(cell))}" src="{html.escape(address)}">'
        if not shows_explorer(cell):
            return f"<figure>{image}</figure>"
        advice = '<span class="advice">An explorer. Its controls work in the notebook.</span>'
        text = f"{html.escape(caption)} {advice}".strip()
        return f"<figure>{image}<figcaption>{text}</figcaption></figure>"

    def _help_with(self, cell: NotebookNode) -> str:
        if not (found := _CHECK.search(cell.source)):
            return ""
        from coursekit import exercises  # slow to load, and a lecture does not need it

        try:
            folds = {"Hint": exercises.hint(found[1]).text.partition("\n\n")[0]}
        except ValueError:
            self.report(f"the course has no exercise {found[1]}, so it gets no hint")
            return ""
        if self.solutions:
            folds["Solution"] = exercises.solution(found[1]).text
        return "".join(
            f"<details><summary>{label}</summary>{self._markdown.html(text)}</details>"
            for label, text in folds.items()
        )


def outputs_to_show(cell: NotebookNode) -> list[NotebookNode]:
    """Return a cell's outputs. Each explorer becomes one output. Needless outputs are dropped."""
    outputs = [output for output in joined(cell.outputs) if output.get("data") != {}]
    if draws(cell):
        outputs = [output for output in outputs if not _is_a_matplotlib_object(output)]
    return [nbformat.from_dict(output) for output in outputs]


def draws(cell: NotebookNode) -> bool:
    """Tell whether a cell's outputs have a picture or a widget."""
    forms: list[Mapping[str, object]] = [out.get("data", {}) for out in cell.get("outputs", [])]
    return any(kind in form for form in forms for kind in (*PICTURE_TYPES, WIDGET))


def is_collapsed(cell: NotebookNode) -> bool:
    """Tell whether JupyterLab shows the cell with its input collapsed."""
    return bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def shows_explorer(cell: NotebookNode) -> bool:
    """Tell whether a cell's only output is an explorer."""
    outputs = cell.get("outputs", [])
    return len(outputs) == 1 and is_picture(outputs[0])


def _is_a_matplotlib_object(output: Keywords) -> bool:
    forms = output.get("data", {})
    return list(forms) == ["text/plain"] and bool(_MATPLOTLIB_OBJECT.search(forms["text/plain"]))


def _letters(formula: re.Match[str]) -> str:
    """Return a formula as plain text, for a title."""
    try:
        return html.unescape(Mathematics("").formula(formula[1], "inline").letters)
    except ValueError:
        return formula[1]


def _key(cell: NotebookNode) -> str:
    """Return a key that two cells share only if they give the same explorer."""
    parts = cell.source, cell.metadata.get("state"), cell.metadata.get("alt")
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


def _text(text: str, kind: str = "output") -> str:
    return f'<pre class="{kind}">{html.escape(strip_ansi(text))}</pre>'  # type: ignore[no-untyped-call]


def _highlighted(code: str) -> str:
    return str(pygments.highlight(code, PythonLexer(), HtmlFormatter()))
