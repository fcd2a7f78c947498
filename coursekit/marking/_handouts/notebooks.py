"""Notebooks as lists of cells. A submission is read even if it breaks the notebook format."""

from __future__ import annotations

import contextlib
import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field

_BASE_64 = re.compile(r"[A-Za-z0-9+/=]+")
# We keep this many characters of a cell's output.
_MOST_PRINTED = 3000


@dataclass(frozen=True)
class Cell:
    """A cell: its text, and what it showed when it was saved."""

    is_code: bool
    source: str
    run: int | None = None  # its execution count
    printed: str = ""
    # Each picture is a data: URL, which contains the image itself.
    pictures: tuple[str, ...] = ()
    folded: bool = False
    # Jupyter preserves a cell's id, but gives a copy of the cell a new id.
    id: str = field(default="", compare=False)
    failed: bool = field(default=False, compare=False)  # whether it showed an error


def read_cells(content: bytes) -> list[Cell]:
    """Return the cells of a notebook, or raise `ValueError`."""
    try:
        text = content.decode(json.detect_encoding(content), errors="replace")
        stored = json.loads(text, strict=False)["cells"]
        if not isinstance(stored, list):
            raise TypeError("no list of cells")
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is damaged or cut short, and is not a notebook ({error})") from None
    except (KeyError, TypeError):
        raise ValueError("it has no cells, and is not a notebook") from None
    return [_cell(each) for each in _dictionaries(stored)]


def _cell(stored: dict[str, object]) -> Cell:
    outputs, attached = _dictionaries(stored.get("outputs")), stored.get("attachments")
    bundles = _dictionaries([output.get("data") for output in outputs])
    bundles += _dictionaries(list(attached.values()) if isinstance(attached, dict) else [])
    texts = [_joined(output.get("text")) for output in outputs]
    texts += [_joined(bundle.get("text/plain")) for bundle in bundles if not _picture(bundle)]
    return Cell(
        is_code=stored.get("cell_type") == "code",
        source=_joined(stored.get("source")).replace("\r\n", "\n"),
        run=count if isinstance(count := stored.get("execution_count"), int) else None,
        printed="\n".join(filter(None, texts))[:_MOST_PRINTED],
        pictures=tuple(filter(None, map(_picture, bundles))),
        id=_joined(stored.get("id")),
        failed=any(output.get("output_type") == "error" for output in outputs),
    )


def _dictionaries(stored: object) -> list[dict[str, object]]:
    return [each for each in stored if isinstance(each, dict)] if isinstance(stored, list) else []


def _joined(stored: object) -> str:
    lines = stored if isinstance(stored, list) else [stored]
    return "".join(line for line in lines if isinstance(line, str))


def _picture(bundle: dict[str, object]) -> str:
    for kind in ("image/png", "image/jpeg"):
        if _BASE_64.fullmatch(encoded := "".join(_joined(bundle.get(kind)).split())):
            return f"data:{kind};base64,{encoded}"
    return ""


@dataclass(frozen=True)
class Contents:
    """What a handout's metadata tells `rehearse`. It survives even if the student deletes cells."""

    checks: Sequence[str] = ()  # the calls of check_form
    given: Sequence[str] = ()  # the digests of the cells of imports and data


def digest_of(source: str) -> str:
    """Return a short code that changes whenever a cell's text changes."""
    return hashlib.sha256(source.encode(errors="replace")).hexdigest()[:12]


def read_contents(content: bytes) -> Contents:
    """Return a handout's `Contents`. They are empty for handouts from earlier releases."""
    with contextlib.suppress(ValueError, KeyError, TypeError):
        stored = json.loads(content)["metadata"]["coursekit"]
        return Contents(list(map(_joined, stored["checks"])), list(map(_joined, stored["given"])))
    return Contents()


def as_notebook(cells: Iterable[Cell], contents: Contents | None = None) -> bytes:
    """Return a notebook that has not been run."""
    stored = [
        {
            "cell_type": "code" if cell.is_code else "markdown",
            "id": cell.id or f"cell-{number}",
            "metadata": {"jupyter": {"source_hidden": True}} if cell.folded else {},
            "source": cell.source.splitlines(keepends=True),
            **({"execution_count": None, "outputs": []} if cell.is_code else {}),
        }
        for number, cell in enumerate(cells, 1)
    ]
    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    metadata: dict[str, object] = {"kernelspec": kernel, "language_info": {"name": "python"}}
    if contents:
        metadata["coursekit"] = asdict(contents)
    notebook = {"cells": stored, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
