"""How results and tables appear, as plain text and in Jupyter."""

from __future__ import annotations

import dataclasses
import html
from collections.abc import Iterable, Sequence

import numpy as np


def as_text(value: object) -> str:
    """Write a value for reading: floats to six digits, so that it is the same on any machine."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def html_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Return an HTML table in which every cell is escaped."""

    def line(tag: str, cells: Sequence[object]) -> str:
        return "".join(f"<{tag}>{html.escape(as_text(cell))}</{tag}>" for cell in cells)

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    # The two classes keep MathJax from reading a dollar sign in a cell as mathematics.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead><tr>{line('th', header)}</tr></thead><tbody>{body}</tbody></table>"
    )


class Result:
    """Base of the result dataclasses: a one-line ``repr``, and a table in Jupyter."""

    def _summary(self) -> dict[str, object]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {field.name: getattr(self, field.name) for field in fields if field.repr}

    def __repr__(self) -> str:
        items = ", ".join(f"{name}={as_text(value)}" for name, value in self._summary().items())
        return f"{type(self).__name__}({items})"

    def _repr_html_(self) -> str:
        return html_table([type(self).__name__, ""], self._summary().items())


@dataclasses.dataclass(frozen=True, repr=False)
class Table:
    """Rows under a header, aligned as text and shown as a table in Jupyter."""

    header: tuple[object, ...]
    rows: tuple[tuple[object, ...], ...]

    def __repr__(self) -> str:
        lines = [[as_text(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)

    def _repr_html_(self) -> str:
        return html_table(self.header, self.rows)
