"""The Jinja settings that the book, the marker's pages and the exam papers share."""

from __future__ import annotations

from pathlib import Path

import jinja2

from coursekit._typesetting.mathematics import styles


def environment(folder: Path) -> jinja2.Environment:
    """Return a Jinja environment for this folder. It escapes each value not marked as safe."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.globals["formula_styles"] = styles()
    return templates
