"""The outputs that an explorer leaves in a notebook, so that it can be reopened without a kernel.

Jupyter shows only the richest form of each output. If a widget and a picture shared one output,
then JupyterLab would choose the widget even when its kernel had gone, and would show an error in
place of the picture. So an explorer makes three outputs, in this order:

1. the widget;
2. the picture;
3. a note, which has the caption and says how to get the controls back.

A CSS rule in the note hides the first output unless that output holds a working explorer. A working
explorer has CSS rules that hide the other two: see ``explore/_frame/browser/explorer.css``.

The book draws most explorers afresh. It cannot do that for the student's own results, so an
explorer of such results also stores itself as a web page. That page is in the picture's metadata.
"""

from __future__ import annotations

import base64
import html
import re
import zlib
from collections.abc import Sequence

from coursekit._types import Keywords

WIDGET = "application/vnd.jupyter.widget-view+json"
DESCRIPTION = "<explorer: run this cell to use its controls>"

UNDESCRIBED = "An explorer"  # A stored page has this description until the book replaces it.

_PAGE = "coursekit_page"
_LONGEST_PAGE = 50_000_000  # This is in bytes. The page of the longest animation has about 5 MB.
_NOTE_START = '<div class="coursekit-saved'
_HIDE_DEAD_WIDGET = (
    ".jp-OutputArea-child:has(> .lm-Panel):has(+ * + * .coursekit-saved)"
    ":not(:has(.coursekit-explorer)) { display: none; }"
)
_ADVICE = "This is a saved picture. To use its controls, choose <b>Run ▸ Run All Cells</b>."


def three_outputs(forms: Keywords, caption: str) -> list[Keywords]:
    """Return the data of each of an explorer's outputs.

    Parameters
    ----------
    forms : dict
        The explorer's forms, with MIME types as the keys. If there is no widget among them, then
        only the picture and the note are returned.
    caption : str
        Plain text.

    Examples
    --------
    >>> forms = {WIDGET: {}, "image/png": "…", "text/plain": DESCRIPTION}
    >>> [list(data) for data in three_outputs(forms, "76 hits")][1:]
    [['image/png', 'text/plain'], ['text/html', 'text/plain']]
    """
    widget = [{WIDGET: forms[WIDGET]}] if WIDGET in forms else []
    picture = {kind: form for kind, form in forms.items() if kind != WIDGET}
    # The two "ignore" classes keep MathJax from reading a dollar sign as mathematics.
    note = (
        f'{_NOTE_START} tex2jax_ignore mathjax_ignore"><style>{_HIDE_DEAD_WIDGET}</style>'
        f'<p class="coursekit-saved-caption">{html.escape(caption)}</p>'
        f"<p><i>{_ADVICE}</i></p></div>"
    )
    return [*widget, picture, {"text/html": note, "text/plain": caption}]


def page_metadata(page: str) -> dict[str, str]:
    """Return the metadata that stores a web page with an explorer's picture."""
    return {_PAGE: base64.b64encode(zlib.compress(page.encode())).decode()}


def stored_page(output: Keywords, description: str) -> str | None:
    """Return the web page that is stored with an output, if any. Raise ValueError if it is damaged.

    Examples
    --------
    >>> stored_page({"metadata": page_metadata('<img alt="An explorer">')}, "A clinic")
    '<img alt="A clinic">'
    """
    if (packed := output.get("metadata", {}).get(_PAGE)) is None:
        return None
    unpacker = zlib.decompressobj()
    try:
        page = unpacker.decompress(base64.b64decode(packed), _LONGEST_PAGE).decode()
    except (TypeError, ValueError, zlib.error):
        page = ""
    if not (page and unpacker.eof):
        raise ValueError("its stored page is damaged")
    return page.replace(f'alt="{UNDESCRIBED}"', f'alt="{html.escape(description)}"', 1)


def joined(outputs: Sequence[Keywords]) -> list[Keywords]:
    """Return a cell's outputs, with each explorer as one output that has all its forms.

    The caption goes in that output's metadata, under the key "caption".
    """
    result: list[Keywords] = []
    for output in outputs:
        if _is_note(output) and result and is_picture(result[-1]):
            picture = result.pop()
            forms = dict(picture["data"])
            metadata = {**picture.get("metadata", {}), "caption": output["data"]["text/plain"]}
            if result and list(result[-1].get("data", {})) == [WIDGET]:
                forms |= result.pop()["data"]
            result.append(_output(forms) | {"metadata": metadata})
        else:
            result.append(output)
    return result


def upgraded(outputs: Sequence[Keywords]) -> list[Keywords]:
    """Return a cell's outputs, with three outputs for each explorer that was saved as only one.

    Earlier releases saved each explorer as one output, without its caption. They also saved the
    widget of a finished progress bar, which is left out here.
    """
    result: list[Keywords] = []
    for index, output in enumerate(outputs):
        has_note = index + 1 < len(outputs) and _is_note(outputs[index + 1])
        if is_picture(output) and not has_note and "text/html" not in output["data"]:
            result += map(_output, three_outputs(output["data"], caption=""))
        elif not _is_progress_bar(output):
            result.append(output)
    return result


def is_picture(output: Keywords) -> bool:
    """Tell whether an output holds the picture of an explorer."""
    return str(output.get("data", {}).get("text/plain")).startswith("<explorer")


def _is_note(output: Keywords) -> bool:
    forms = output.get("data", {})
    return "text/plain" in forms and str(forms.get("text/html")).startswith(_NOTE_START)


def _is_progress_bar(output: Keywords) -> bool:
    forms = output.get("data", {})
    return (
        WIDGET in forms and re.search(r"(run/s|s/run)]$", forms.get("text/plain", "")) is not None
    )


def _output(forms: Keywords) -> dict[str, object]:
    return {"output_type": "display_data", "data": forms, "metadata": {}}
