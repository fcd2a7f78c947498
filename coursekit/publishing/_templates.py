"""The templates of the pages, which are in the folder ``pages`` with their styles and scripts."""

from __future__ import annotations

from pathlib import Path

import jinja2

from coursekit._typesetting.mathematics import styles, with_drawings

FOLDER = Path(__file__).with_name("pages")

# Whatever is put into a template is escaped, unless the template marks it as safe.
_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FileSystemLoader(FOLDER),
    autoescape=True,
    trim_blocks=True,
    undefined=jinja2.StrictUndefined,
)


def _css_string(text: str) -> str:
    """Return the text in quotes for a style sheet, with every special character escaped."""
    letters = (x if x.isalnum() and x.isascii() else f"\\{ord(x):06x}" for x in text)
    return f'"{"".join(letters)}"'


_ENVIRONMENT.filters["css_string"] = _css_string
_ENVIRONMENT.globals["formula_styles"] = styles()


def fill(template: str, /, **values: object) -> str:
    """Return a page."""
    page = _ENVIRONMENT.get_template(f"{template}.html.j2").render(values)
    return with_drawings(page)
