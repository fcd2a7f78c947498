"""The time to mark a class, against running the same notebooks once each with nbclient."""

import re
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from coursekit import marking

sys.path.insert(0, str(Path(__file__).parents[1] / "tools"))

from solve import solve

ENDLESS = nbformat.v4.new_code_cell("while True:\n    pass")
# A mistake in the first question of queues, after which most answers need follow-through marks.
NO_SETUP = ("arrival + setup if", "arrival if")


def as_a_student_would(path: Path, change: str) -> None:
    """Give each function of a solved notebook its own cell, and make one change if asked."""
    notebook = nbformat.read(path, 4)
    [place] = (i for i, cell in enumerate(notebook.cells) if cell.id == "trial")
    source = notebook.cells[place].source
    if change == "a mistake":
        assert NO_SETUP[0] in source
        source = source.replace(*NO_SETUP)
    notebook.cells[place : place + 1] = map(nbformat.v4.new_code_cell, source.split("\n\n\n"))
    for cell in notebook.cells:  # so that answers are typeset, and model answers are computed
        cell.source = re.sub(r"\*Write here.*", "The error is $s / n^{1/2}$. " * 20, cell.source)
    if change == "an endless loop":
        notebook.cells.insert(1, ENDLESS)
    nbformat.write(notebook, path)


def time_class(assignment: str, size: int, change: str, count: int) -> tuple[float, float]:
    """Return the seconds to mark a class, and the seconds for nbclient to run one notebook.

    The first ``count`` students have the ``change``, and the others have the reference solution.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "class.csv").write_text("".join(f"{i},Student {i}\n" for i in range(size)))
        marking.assign(assignment, folder / "class.csv", folder / "term")
        solve(folder / "term", assignment, folder / "solved")
        paths = sorted((folder / "solved").iterdir())
        for number, path in enumerate(paths):
            as_a_student_would(path, change if number < count else "")
        start = time.perf_counter()
        marks = marking.mark(folder / "term", folder / "solved")
        middle = time.perf_counter()
        points = [row.automatic or 0 for row in marks]
        assert points.count(max(points)) >= size - count, "every reference should earn all"
        NotebookClient(nbformat.read(paths[-1], 4)).execute()
        return middle - start, time.perf_counter() - middle


if __name__ == "__main__":
    classes = [(name, 30, "no change", 0) for name in marking.ASSIGNMENTS]
    classes += [("queues", 30, "a mistake", 10), ("variates", 30, "an endless loop", 3)]
    for assignment, size, change, count in [*classes, ("variates", 300, "no change", 0)]:
        ours, one = time_class(assignment, size, change, count)
        label = f"{assignment}, {size} students" + (f", {change} in {count}" if count else "")
        print(f"{label}: {ours:.0f} s, {ours / size / one:.2f} of nbclient's time", flush=True)
