"""The time to mark a class, against running the same notebooks once each with nbclient."""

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


def class_of(size: int, assignment: str, folder: Path, loops: int) -> tuple[float, float]:
    """Return the seconds to mark them, and those for nbclient to run the last of the notebooks."""
    (folder / "class.csv").write_text("".join(f"{i},Student {i}\n" for i in range(size)))
    marking.assign(assignment, folder / "class.csv", folder / "term")
    solve(folder / "term", assignment, folder / "solved")
    paths = sorted((folder / "solved").iterdir())
    for path in paths[:loops]:
        notebook = nbformat.read(path, 4)
        notebook.cells.insert(1, ENDLESS)
        nbformat.write(notebook, path)
    start = time.perf_counter()
    marks = marking.mark(folder / "term", folder / "solved")
    middle = time.perf_counter()
    assert len({row.automatic for row in marks}) == 1, "every reference should earn all"
    NotebookClient(nbformat.read(paths[-1], 4)).execute()
    return middle - start, time.perf_counter() - middle


if __name__ == "__main__":
    # Each submission is the reference solution, and some have an endless loop as well.
    classes = [(name, 30, 0) for name in marking.ASSIGNMENTS]
    for assignment, size, loops in [*classes, ("variates", 30, 3), ("variates", 300, 0)]:
        with tempfile.TemporaryDirectory() as folder:
            ours, one = class_of(size, assignment, Path(folder), loops)
        ratio = ours / size / one
        print(
            f"{assignment}, {size} students, {loops} loops: {ours:.0f} s, {ratio:.2f} of nbclient's"
        )
