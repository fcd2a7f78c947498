"""The time to export the book and its lectures, against nbconvert's time for the same notebooks.

nbconvert does less. It draws no explorer, typesets no formula, and makes no search or reference.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def seconds(*arguments: str | Path) -> float:
    """Return the time that ``python -m`` takes with these arguments, in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "-m", *map(str, arguments)]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


if __name__ == "__main__":
    notebooks = [*NOTEBOOKS.glob("[0-9]*.ipynb"), *NOTEBOOKS.glob("lectures/*.ipynb")]
    unit = seconds("nbconvert", "--to=html", "--output-dir=.", *notebooks)
    print(f"nbconvert: {unit:.0f} s")
    for options in ([], ["--pdf"]):
        ours = seconds("coursekit", "export", "site", *options)
        print(
            f"{' '.join(['export', *options])}: {ours:.0f} s, which is {ours / unit:.1f} times that"
        )
