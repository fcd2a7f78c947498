"""The time to set an exam for a class, against letting the browser print every paper itself."""

import os
import tempfile
import time
import warnings
from pathlib import Path

from coursekit import marking
from coursekit._typesetting.pdf import Printer, find_browser


def set_exam(folder: Path, size: int, chapters: range, minutes: int) -> float:
    """Return the seconds that `marking.exam` takes."""
    (folder / "class.csv").write_text("".join(f"{i},Student {i}\n" for i in range(size)))
    start = time.perf_counter()
    marking.exam("exam", folder / "class.csv", folder / "term", chapters=chapters, minutes=minutes)
    return time.perf_counter() - start


def print_directly(folder: Path) -> float:
    """Return the seconds that the browser takes to print the same papers from one HTML file."""
    browser = find_browser()
    (folder / "term/exam/papers.pdf").unlink()
    os.environ["CHROMIUM"] = "no-browser"
    with warnings.catch_warnings(action="ignore"):
        [page] = marking.exam("exam", folder / "class.csv", folder / "term").files
    os.environ["CHROMIUM"] = browser
    start = time.perf_counter()
    with Printer(browser, folder) as printer:
        printer.start("papers", page.read_text(encoding="utf-8"))
        printer.finished()
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        ours = set_exam(Path(name), 120, range(12), 90)
        ratio = ours / print_directly(Path(name))
        print(f"120 students, 90 minutes: {ours:.0f} s, {ratio:.2f} of the browser's time")
    with tempfile.TemporaryDirectory() as name:
        print(f"120 students, 180 minutes: {set_exam(Path(name), 120, range(22), 180):.0f} s")
