"""An explorer as HTML that needs no kernel, for a page of the book."""

from __future__ import annotations

import base64
import html
import io
import json
from collections.abc import Sequence

from PIL import Image

from coursekit.explore._frame.canvas import browser_file

START = "At the start"

View = dict[str, object]  # a label, a caption, and either a picture or a canvas's content


def picture_address(png: bytes) -> str:
    """Return an address that holds the picture. 256 colours make it a quarter of the size."""
    file = io.BytesIO()
    Image.open(io.BytesIO(png)).quantize(256, Image.Quantize.MAXCOVERAGE).save(file, "png")
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def figure(
    views: Sequence[View], first: int, png: bytes, description: str, script: str | None
) -> str:
    """Return a figure with a button for each view.

    Parameters
    ----------
    views : sequence of dict
    first : int
        The index of the view that is shown first, and that is printed.
    png : bytes
        A still picture of that view.
    description : str
        What the view with index 0 shows, for a reader who cannot see it.
    script : str or None
        The name of the script that draws the views, if they are on a canvas.
    """
    buttons = "".join(
        f'<button aria-pressed="{str(i == first).lower()}">{html.escape(str(x["label"]))}</button>'
        for i, x in enumerate(views)
    )
    choice = f'<div class="views">{buttons}</div>' if len(views) > 1 else ""
    described = [
        {"alt": _describe(view) if i else description} | view for i, view in enumerate(views)
    ]
    # The first picture is already in the page, so the script does not get a second copy.
    picture = described[first].pop("picture", None) or picture_address(png)
    data = json.dumps(described).replace("<", r"\u003c")
    files = ["standalone.js", *(["shared.js", script] if script else [])]
    code = "\n".join(map(browser_file, files))
    render = "render" if script else "null"
    start = f"mount(document.currentScript.parentElement, {data}, {first}, {render})"
    return (
        f'<figure class="standalone">{choice}'
        f'<img alt="{html.escape(str(described[first]["alt"]))}" src="{picture}">'
        f'<figcaption aria-live="polite">{html.escape(str(views[first]["caption"]))}</figcaption>'
        f"<script>(() => {{\n{code}\n{start};\n}})()</script></figure>"
    )


def _describe(view: View) -> str:
    return f"The explorer with the setting “{view['label']}”. {view['caption']}"
