"""The templates of the pages, which are in the folder ``pages`` with their styles and scripts."""

from __future__ import annotations

from pathlib import Path

from coursekit._typesetting.mathematics import with_drawings
from coursekit._typesetting.templates import environment

FOLDER = Path(__file__).with_name("pages")

_ENVIRONMENT = environment(FOLDER)


def _css_string(text: str) -> str:
    """Return the text in quotes for a style sheet, with every special character escaped."""
    letters = (x if x.isalnum() and x.isascii() else f"\\{ord(x):06x}" for x in text)
    return f'"{"".join(letters)}"'


_ENVIRONMENT.filters["css_string"] = _css_string


def fill(template: str, /, **values: object) -> str:
    """Return a page."""
    page = _ENVIRONMENT.get_template(f"{template}.html.j2").render(values)
    return with_drawings(page)
