"""Printing pages to PDF, through a browser that is already installed."""

from __future__ import annotations

import copy
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

from coursekit._files import make_folder
from coursekit.publishing._pages import Page

SECONDS = 600  # for one file
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge")
_ON_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_OPTIONS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--use-mock-keychain"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--no-pdf-header-footer", "--generate-pdf-document-outline"),
)


def find_browser() -> str:
    """Return the path of Chrome, Chromium or Edge, or of whatever CHROMIUM names."""
    roots = filter(None, map(os.getenv, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    usual = [
        *_NAMES,
        *(f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS),
        *(str(Path(root, name)) for root in roots for name in _ON_WINDOWS),
    ]
    for name in [os.environ["CHROMIUM"]] if os.getenv("CHROMIUM") else usual:
        if found := shutil.which(name):
            return found
    raise FileNotFoundError(
        "a PDF needs Chrome, Chromium or Edge: install one, or set CHROMIUM to the path of yours"
    )


def printed(page: str, browser: str, folder: Path, query: str = "") -> bytes:
    """Return a page as a PDF. It is drafted in ``folder``: a confined browser cannot see /tmp."""
    make_folder(folder)
    with tempfile.TemporaryDirectory(dir=folder.resolve(), ignore_cleanup_errors=True) as draft:
        source, target = Path(draft, "page.html"), Path(draft, "page.pdf")
        source.write_text(page, encoding="utf-8")
        command = [browser, *_OPTIONS, f"--user-data-dir={draft}", f"--print-to-pdf={target}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")  # as root, in a container, it will not start otherwise
        try:
            run = subprocess.run(
                [*command, source.as_uri() + query], capture_output=True, timeout=SECONDS
            )
        except subprocess.TimeoutExpired:
            raise OSError(f"{browser} had written no PDF after {SECONDS} s") from None
        if not target.is_file():
            raise OSError(f"{browser} wrote no PDF: {run.stderr.decode(errors='replace')[-300:]}")
        return target.read_bytes()


def for_paper(page: Page, book: Sequence[Page]) -> str:
    """Return a page as a part of one long document, with its folded answers at its end."""
    tree, names = copy.copy(page.tree), {f"{other.name}.html": other.name for other in book}
    for element in tree.find_all(id=True):
        element["id"] = f"{page.name}/{element['id']}"
    for link in tree.find_all("a", href=True):
        parts = urlsplit(str(link["href"]))
        if name := names.get(unquote(parts.path) or f"{page.name}.html"):
            link["href"] = f"#{name}/{parts.fragment}" if not parts.scheme else link["href"]
        elif not parts.scheme:
            link.unwrap()
    for fold in tree.select("details.code"):  # the author collapsed it, so it is not worth paper
        fold.decompose()
    _move_answers_to_the_end(tree)
    return str(tree)


def _move_answers_to_the_end(tree: BeautifulSoup) -> None:
    folds = [(fold, fold.find_previous(["h1", "h2", "h3"])) for fold in tree.find_all("details")]
    if folds:
        tree.append(tree.new_tag("h2", string="Hints and answers"))
    for fold, heading in folds:
        if fold.summary and heading:
            fold.summary.insert(0, f"{heading.get_text()}: ")
        fold["open"] = ""
        tree.append(fold.extract())
