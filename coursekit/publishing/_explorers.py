"""Drawing the package's explorers afresh, with their presets, for pages that have no kernel.

No notebook is run. A cell is only read, and must end in a call such as ``explore.cube(points=99)``,
perhaps with ``.add_presets({...})``, whose arguments are all written out. Any other explorer stays
the picture that its notebook stores.

A cell's metadata may have a "state", which is the label of one of the explorer's buttons. The
page then opens with that button pressed.
"""

from __future__ import annotations

import ast
import contextlib
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import joblib
from nbformat import NotebookNode
from tqdm.auto import tqdm

from coursekit._drawing import projector
from coursekit._types import Keywords
from coursekit.publishing._document import Document, shows_explorer


@dataclass(frozen=True)
class Call:
    """How to make an explorer."""

    name: str
    positional: list[object]
    keywords: Keywords
    presets: Mapping[str, Keywords] = field(default_factory=dict)


def read_call(source: str) -> Call | None:
    """Return the call that ends a cell, or None if there is more to it than written values.

    Examples
    --------
    >>> read_call("explore.darts(seed=2).add_presets({'few': {'darts': 10}})")
    Call(name='darts', positional=[], keywords={'seed': 2}, presets={'few': {'darts': 10}})
    >>> read_call("explore.darts(seed=mine)") is None
    True
    """
    try:
        last = ast.parse(source).body[-1]
        return _call(last.value) if isinstance(last, ast.Expr) else None
    except (SyntaxError, IndexError, TypeError, ValueError):
        return None


def _call(node: ast.expr) -> Call:
    match node:
        case ast.Call(ast.Attribute(ast.Name("explore"), name), positional, keywords):
            named = {str(keyword.arg): ast.literal_eval(keyword.value) for keyword in keywords}
            return Call(name, list(map(ast.literal_eval, positional)), named)
        case ast.Call(ast.Attribute(explorer, "add_presets"), [presets], []):
            call = _call(explorer)
            return replace(call, presets={**call.presets, **ast.literal_eval(presets)})
    raise ValueError("not one of the package's explorers")


def _calls(document: Document) -> Iterator[tuple[int, Call]]:
    for index, cell in enumerate(document.cells):
        if shows_explorer(cell) and (call := read_call(cell.source)):
            yield index, call


@dataclass(frozen=True)
class _Task:
    """An explorer to draw. If ``is_large`` is True, it is drawn at the size for a projector."""

    call: Call
    description: str
    state: str | None
    is_large: bool


@contextlib.contextmanager
def redrawing(
    chapters: Sequence[Document], lectures: Sequence[Document], demos: Path
) -> Iterator[None]:
    """Draw the explorers in other processes while the block runs, and give them to the documents.

    An explorer without presets of its own borrows those that it has in ``demos``, if that exists.
    """
    lent = [call for _, call in _calls(Document(demos))] if demos.is_file() else []
    jobs = [
        (document, cell, task)
        for document in [*chapters, *lectures]
        for cell, task in _tasks(document, lent, is_large=document in lectures)
    ]
    if not jobs:
        yield
        return
    # We use at least two workers. With one, joblib would draw in this process, and that would
    # change the style of the caller's figures.
    count = min(max(joblib.cpu_count(), 2), 8)
    workers = joblib.Parallel(count, return_as="generator", pre_dispatch="all", batch_size=1)
    with warnings.catch_warnings():
        # joblib replaces a worker whose old explorers have filled its memory, and nothing is lost.
        warnings.filterwarnings("ignore", "A worker stopped")
        warnings.filterwarnings("ignore", r"\d+ tasks")  # joblib says this after Ctrl-C.
        with contextlib.closing(workers(joblib.delayed(_html)(x) for *_, x in jobs)) as results:
            yield
            drawn = list(tqdm(results, "explorers", len(jobs), leave=False, disable=None))
    for (document, cell, task), result in zip(jobs, drawn, strict=True):
        if isinstance(result, str):
            document.set_explorer(cell, result)
        else:
            document.report(f"explore.{task.call.name} stays a still picture, because {result}")


def _tasks(
    document: Document, lent: list[Call], is_large: bool
) -> Iterator[tuple[NotebookNode, _Task]]:
    calls = dict(_calls(document))
    for index, cell in enumerate(document.cells):
        state = str(cell.metadata["state"]) if "state" in cell.metadata else None
        if call := calls.get(index):
            call = replace(call, presets=call.presets or _borrowed(call, lent))
            yield cell, _Task(call, document.description(cell), state, is_large)
        elif state is not None:
            document.report(
                f'the state "{state}" is not shown. Its cell must end in one call such as '
                "explore.darts(darts=100), and the notebook must be saved with that cell's output"
            )


def _borrowed(call: Call, lent: list[Call]) -> Mapping[str, Keywords]:
    """Return the presets that mean the same here as there, since they set all that differs."""
    return {
        label: settings
        for other in lent
        if (other.name, other.positional) == (call.name, call.positional)
        for label, settings in other.presets.items()
        if {**call.keywords, **settings} == {**other.keywords, **settings}
    }


def _html(task: _Task) -> str | Exception:
    from coursekit import classroom, explore  # matplotlib is slow to load

    projector.listeners.clear()  # Otherwise this worker's earlier explorers would be drawn again.
    classroom.projector(task.is_large)
    call = task.call
    try:
        explorer = getattr(explore, call.name)(*call.positional, **call.keywords)
        return str(explorer.add_presets(call.presets).to_html(task.description, state=task.state))
    except (AttributeError, TypeError, ValueError) as error:
        return error
