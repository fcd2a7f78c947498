"""The time to export the book and its lectures, against nbconvert's time for the same notebooks.

nbconvert does less. It draws no explorer, typesets no formula, and makes no search or reference.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from timing import seconds

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def command_seconds(*arguments: str | Path) -> float:
    """Return the time that ``python -m`` takes with these arguments, in an empty folder."""
    command = [sys.executable, "-m", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, command, cwd=folder, check=True, capture_output=True)
        return seconds(run, calls=1)


if __name__ == "__main__":
    notebooks = [*NOTEBOOKS.glob("[0-9]*.ipynb"), *NOTEBOOKS.glob("lectures/*.ipynb")]
    unit = command_seconds("nbconvert", "--to=html", "--output-dir=.", *notebooks)
    print(f"nbconvert: {unit:.0f} s")
    for options in ([], ["--pdf"]):
        ours = command_seconds("coursekit", "export", "site", *options)
        name = " ".join(["export", *options])
        print(f"{name}: {ours:.0f} s, which is {ours / unit:.1f} times that")
