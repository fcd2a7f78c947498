"""Writing an exam's papers and keys as PDF files, or as HTML files if there is no browser."""

from __future__ import annotations

import hashlib
import html
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from coursekit import _checks
from coursekit._files import rename
from coursekit._typesetting.pdf import Printer, find_browser, with_letterheads
from coursekit.marking._handouts.exams.pages import fill
from coursekit.marking._records.exams import Exam
from coursekit.marking._records.register import Handout
from coursekit.marking._records.storage import read_json, write_json
from coursekit.marking._records.term import Term, unused_name

_OWNER = '<div class="owner"></div>'  # Every page of a stored paper has this place for the name.
_SUFFIXES = (".pdf", ".html")


@dataclass(frozen=True)
class _Printed:
    """The stored record of what was printed last."""

    edition: str
    stamps: list[str]  # These codes identify the papers that have been written to a file.
    digests: dict[str, str]  # This has the digest of the papers, and that of the keys.


@dataclass(frozen=True)
class _Document:
    """A file to print. It contains either students' papers, or some versions' answer keys."""

    stem: str
    exam: Exam
    handouts: Sequence[Handout] = ()
    letters: Sequence[str] = ()

    @property
    def digest(self) -> str:
        """A code that changes when the file needs to be printed again."""
        owners = [(handout.owners, handout.version) for handout in self.handouts]
        content = [self.exam.edition, owners, [self.exam.keys[x] for x in self.letters]]
        return hashlib.sha256(repr(content).encode(errors="replace")).hexdigest()

    def as_html(self) -> str:
        """Return the whole document as one web page."""
        if not self.handouts:
            return fill("keys", exam=self.exam, letters=self.letters, is_numbered=True)
        papers = [self.exam.papers[x.version].replace(_OWNER, _owner(x)) for x in self.handouts]
        return fill("papers", exam=self.exam, papers=papers)

    def as_pdf(self, printer: Printer) -> bytes:
        """Return the document as a PDF file."""
        if not self.handouts:
            printer.start("keys", self.as_html())
            return printer.finished()["keys"]
        # A browser would take minutes to print a whole class. So it prints each version once, and
        # one page with each student's name. We then put that name on the pages of their version.
        for letter in sorted({handout.version for handout in self.handouts}):
            papers = [self.exam.papers[letter]]
            printer.start(letter, fill("papers", exam=self.exam, papers=papers, is_numbered=True))
        printer.start("names", fill("names", exam=self.exam, owners=map(_owner, self.handouts)))
        printed = printer.finished()
        copies = [(handout.owners, printed[handout.version]) for handout in self.handouts]
        return with_letterheads(copies, printed["names"])


def _owner(handout: Handout) -> str:
    [student] = handout.students
    name = "" if student.name == student.id else html.escape(student.name)
    return f'<div class="owner"><bdi>{html.escape(student.id)}</bdi> <bdi>{name}</bdi></div>'


def print_exam(term: Term, exam: Exam, handouts: Sequence[Handout]) -> tuple[list[Path], int]:
    """Write the files that are missing or out of date. Return them, and the number of new papers.

    The papers are compared with those that were last printed, so an interrupted command can resume.
    """
    folder, record = term.folder / exam.name, term.record(exam.name, "printed.json")
    printed = _Printed(**read_json(record)) if record.exists() else _Printed("", [], {})
    letters = sorted({*exam.options.letters, *(handout.version for handout in handouts)})
    documents = [
        _Document("papers", exam, handouts),
        _Document("keys", exam, letters=letters),
    ]
    browser = _browser()
    due = [x for x in documents if not _is_current(x, folder, printed.digests, bool(browser))]
    is_new_edition = printed.edition != exam.edition
    added = [handout for handout in handouts if handout.stamp not in printed.stamps]
    if added and not is_new_edition:
        due.append(_Document(_late_stem(folder), exam, added))
    suffix, contents = _contents(due, browser, folder)
    if is_new_edition and printed.edition:
        _set_aside(folder, printed.edition)
        _checks.warn(
            f"the papers have changed, from edition {printed.edition} to edition {exam.edition}. "
            "Destroy any printed copies. The earlier files' names now begin with old_."
        )
    for document, content in zip(due, contents, strict=True):
        for other in (each for each in _SUFFIXES if each != suffix):
            if term.remove_generated(outdated := folder / f"{document.stem}{other}"):
                _checks.warn(f"{outdated} is removed, because {document.stem}{suffix} replaces it.")
        term.write_generated(folder / f"{document.stem}{suffix}", content)
    stamps = [handout.stamp for handout in handouts]
    digests = {document.stem: document.digest for document in documents}
    write_json(record, asdict(_Printed(exam.edition, stamps, digests)))
    files = [folder / f"{document.stem}{suffix}" for document in due]
    return files, len(handouts if is_new_edition else added)


def _browser() -> str | None:
    try:
        return find_browser()
    except FileNotFoundError:
        return None


def _is_current(document: _Document, folder: Path, digests: dict[str, str], as_pdf: bool) -> bool:
    suffixes = [".pdf"] if as_pdf else _SUFFIXES
    exists = any((folder / f"{document.stem}{suffix}").is_file() for suffix in suffixes)
    return exists and digests.get(document.stem) == document.digest


def _late_stem(folder: Path) -> str:
    number = 1
    while any(folder.glob(f"late_papers_{number}.*")):
        number += 1
    return f"late_papers_{number}"


def _contents(
    documents: Sequence[_Document], browser: str | None, folder: Path
) -> tuple[str, list[bytes]]:
    """Return the suffix of the files, and the content of each file."""
    reason = "Chrome, Chromium or Edge was not found"
    if browser and documents:
        try:
            with Printer(browser, folder) as printer:
                return ".pdf", [document.as_pdf(printer) for document in documents]
        except OSError as error:
            reason = f"the browser failed ({error})"
    if documents:
        _checks.warn(
            f"the files are HTML and not PDF, because {reason}. Open them in any browser, and "
            "print them without the browser's own headers and footers."
        )
    return ".html", [document.as_html().encode(errors="replace") for document in documents]


def _set_aside(folder: Path, edition: str) -> None:
    """Rename the files of an earlier edition. We keep them, in case students have sat it."""
    for pattern in ("papers", "keys", "late_papers_*"):
        for path in [each for suffix in _SUFFIXES for each in folder.glob(pattern + suffix)]:
            rename(path, unused_name(path.with_stem(f"old_{edition}_{path.stem}"), ""))
