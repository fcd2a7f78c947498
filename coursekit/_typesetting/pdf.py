"""Printing pages to PDF, through a browser that is already installed."""

from __future__ import annotations

import io
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Self

from coursekit._files import make_folder

if TYPE_CHECKING:
    from pypdf import PageObject, PdfWriter
    from pypdf.generic import PdfObject

SECONDS = 600  # for one file
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge")
_ON_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_OPTIONS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--use-mock-keychain"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    "--no-pdf-header-footer",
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


class Printer:
    """Prints PDFs in the background, two at a time.

    Parameters
    ----------
    browser : str or None
        The path of the browser. It may be None if nothing will be printed.
    folder : Path
        Drafts are written here, because a confined browser cannot see the temporary folder.
    """

    def __init__(self, browser: str | None, folder: Path) -> None:
        self._browser, self._folder = str(browser), folder
        self._threads = ThreadPoolExecutor(max_workers=2)
        self._jobs: dict[str, Future[bytes]] = {}
        self._is_ending = False  # Ctrl-C or an error sets this, and any running browser is killed.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._is_ending = True
        self._threads.shutdown(cancel_futures=True)

    def start_book(self, name: str, write: Callable[[dict[str, int]], str]) -> None:
        """Start to print the book. ``write`` makes its HTML from each heading's page number."""
        self._jobs[name] = self._threads.submit(self._book, write)

    def start(self, name: str, page: str, query: str = "") -> None:
        """Start to print a page of HTML. ``query`` is added to the page's address."""
        self._jobs[name] = self._threads.submit(self._print, page, query=query)

    def finished(self) -> dict[str, bytes]:
        """Wait for every PDF, and return its name and its content."""
        return {name: job.result() for name, job in self._jobs.items()}

    def _book(self, write: Callable[[dict[str, int]], str]) -> bytes:
        # A browser cannot put page numbers in the contents, so we read them from a draft.
        draft = self._print(write({}), "--disable-pdf-tagging")
        return self._print(write(_page_numbers(draft)), "--generate-pdf-document-outline")

    def _print(self, page: str, *options: str, query: str = "") -> bytes:
        make_folder(self._folder)
        folder = self._folder.resolve()
        with tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as draft:
            source, target = Path(draft, "page.html"), Path(draft, "page.pdf")
            source.write_text(page, encoding="utf-8")
            places = f"--user-data-dir={draft}", f"--print-to-pdf={target}"
            printed = self._run(*options, *places, source.as_uri() + query)
            if not target.is_file():
                raise OSError(f"{self._browser} wrote no PDF: {printed[-300:]}")
            return target.read_bytes()

    def _run(self, *arguments: str) -> str:
        """Run the browser, and return its messages."""
        # The browser will not start as root, as in a container, unless its sandbox is off.
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = [self._browser, *_OPTIONS, *as_root, *arguments]
        deadline = time.monotonic() + SECONDS
        with tempfile.TemporaryFile() as messages:
            process = subprocess.Popen(command, stdout=messages, stderr=messages)
            while process.poll() is None:
                if self._is_ending or time.monotonic() > deadline:
                    process.kill()
                    process.wait()
                    raise OSError(f"{self._browser} did not finish a PDF within {SECONDS} s")
                time.sleep(0.05)
            messages.seek(0)
            return messages.read().decode(errors="replace")


def _page_numbers(pdf: bytes) -> dict[str, int]:
    """Return a dictionary from the id of each link target in a PDF to its page number."""
    from pypdf import PdfReader  # This is slow to load.

    reader = PdfReader(io.BytesIO(pdf))
    return {
        name.removeprefix("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def with_letterheads(copies: Sequence[tuple[str, bytes]], letterheads: bytes) -> bytes:
    """Join PDFs into one file, and draw a different letterhead on all the pages of each.

    Parameters
    ----------
    copies : sequence
        The bookmark and the content of each PDF. Equal PDFs are stored only once. Each copy gets
        an even number of pages, so that two copies never share a double-sided sheet.
    letterheads : bytes
        A PDF that has one page for each copy.
    """
    from pypdf import PdfReader, PdfWriter
    from pypdf.generic import ContentStream, DictionaryObject, NameObject

    writer, heads = PdfWriter(), PdfReader(io.BytesIO(letterheads)).pages
    readers = {pdf: PdfReader(io.BytesIO(pdf)) for pdf in dict.fromkeys(pdf for _, pdf in copies)}
    bodies = {pdf: [_as_form(page, writer) for page in x.pages] for pdf, x in readers.items()}
    for (bookmark, pdf), head in zip(copies, heads, strict=True):
        head_form, first = _as_form(head, writer), len(writer.pages)
        layers = [[body, head_form] for body in bodies[pdf]]
        for forms in layers + [[head_form]] * (len(layers) % 2):
            page = writer.add_blank_page(head.mediabox.width, head.mediabox.height)
            named = DictionaryObject({NameObject(f"/F{i}"): form for i, form in enumerate(forms)})
            page[NameObject("/Resources")] = DictionaryObject({NameObject("/XObject"): named})
            drawing = ContentStream(None, writer)
            drawing.set_data("".join(f"{name} Do\n" for name in named).encode())
            page.replace_contents(drawing)
        writer.add_outline_item(title=bookmark, page_number=first)
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


def _as_form(page: PageObject, writer: PdfWriter) -> PdfObject:
    """Store a page in the writer as a "form", which is a drawing that many pages can show."""
    from pypdf.generic import NameObject, StreamObject

    form = page["/Contents"].clone(writer)
    assert isinstance(form, StreamObject), "expected one content stream on each page of the PDF"
    form[NameObject("/Subtype")] = NameObject("/Form")
    form[NameObject("/BBox")] = page.mediabox
    form[NameObject("/Resources")] = page["/Resources"].clone(writer)
    assert form.indirect_reference is not None
    return form.indirect_reference
