"""Write trial submissions, as in ``python tools/solve.py term queues solved``.

They hold the reference solution, and let you try the marking before the class submits. Each is
labelled as a trial, and stops counting once real work is marked.
"""

import sys
from pathlib import Path

from coursekit.marking._authoring.questions import Variant
from coursekit.marking._handouts.cells import filled
from coursekit.marking._handouts.issuing import versions
from coursekit.marking._handouts.notebooks import Cell, as_notebook, read_cells
from coursekit.marking._records.term import Term
from coursekit.marking._submissions.trials import TRIAL_LABEL

SOLUTIONS = Path(__file__).parents[1] / "solutions"


def solution(assignment: str, variant: Variant) -> str:
    """Return the code that answers one variant's automatic questions."""
    return filled((SOLUTIONS / f"{assignment}.py").read_text("utf-8"), variant, is_code=True)


def solve(term: Path, assignment: str, folder: Path) -> None:
    """Write a solved copy of each handout, in a folder that must be new."""
    records = Term(term)
    if assignment not in records.registers():
        raise ValueError(f"{term} has no assignment {assignment}")
    if not (SOLUTIONS / f"{assignment}.py").is_file():
        raise ValueError(f"{SOLUTIONS} has no reference solution for {assignment}")
    folder.mkdir(parents=True)
    for handout in records.registers()[assignment].handouts:
        cells = read_cells(versions(records, assignment, handout.stamp)[-1].read_bytes())
        last = max(i for i, cell in enumerate(cells) if "check_form(" in cell.source)
        code = solution(assignment, records.variant(assignment, handout))
        cells.insert(last + 1, Cell(True, f"{TRIAL_LABEL}\n{code}", id="trial"))
        (folder / f"{handout.stem}.ipynb").write_bytes(as_notebook(cells))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    try:
        solve(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]))
    except (OSError, ValueError) as error:
        sys.exit(str(error))
