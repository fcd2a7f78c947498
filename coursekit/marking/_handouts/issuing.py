"""Writing the handouts. The term keeps every version of a handout that it has given out."""

from __future__ import annotations

import itertools
import os
from collections.abc import Collection, Sequence
from pathlib import Path

from coursekit import _checks
from coursekit._files import load
from coursekit.marking._authoring.loading import Assignment
from coursekit.marking._handouts.cells import check_of, given_code, handout_cells
from coursekit.marking._handouts.notebooks import Cell, Contents, as_notebook, digest_of, read_cells
from coursekit.marking._records.register import Handout, Register
from coursekit.marking._records.storage import write_file, write_json
from coursekit.marking._records.term import Term, unused_name


def versions(term: Term, assignment: str, stamp: str) -> list[Path]:
    """Return the term's copies of the handout with this stamp, from the first to the latest."""
    first = term.record(assignment, f"variants/{stamp}.ipynb")
    paths = (_version(first, number) for number in itertools.count(1))
    return list(itertools.takewhile(Path.exists, paths))


def _version(first: Path, number: int) -> Path:
    return first if number == 1 else first.with_stem(f"{first.stem}-{number}")


def closest_version(
    term: Term, assignment: str, handout: Handout, cells: Sequence[Cell]
) -> list[Cell]:
    """Return the cells of the version of a handout that a submission was made from."""
    paths = [path for stamp in handout.stamps for path in versions(term, assignment, stamp)]
    if not paths:
        raise ValueError(
            f"the term's copy of {handout.stem}.ipynb is missing from "
            f"{term.record(assignment, 'variants')}: restore it from a backup"
        )
    submitted = {cell.source for cell in cells}
    latest_first = [read_cells(path.read_bytes()) for path in reversed(paths)]
    return max(latest_first, key=lambda version: sum(x.source in submitted for x in version))


def read_master(assignment: Assignment) -> list[Cell]:
    """Return the cells of an assignment's master notebook."""
    try:
        return read_cells(load(assignment.master))
    except ValueError as error:
        raise ValueError(f"{assignment.master}: {error}") from None


def prepare(
    assignment: Assignment,
    master: Sequence[Cell],
    register: Register,
    term: Term,
    given_out: Collection[str],
    reissue: bool,
) -> None:
    """Store a variant and a notebook for each new handout, and new versions of outdated ones.

    Parameters
    ----------
    given_out : collection of str
        The stamps of the handouts that the register had before this command.
    reissue : bool
        Whether to store the new versions. If it is False, a warning reports the outdated handouts.
    """
    checks = [check_of(question) for question in assignment.questions if not question.written]
    outdated = 0
    for handout in register.handouts:
        is_new = handout.stamp not in given_out
        first = term.record(register.name, f"variants/{handout.stamp}.ipynb")
        if is_new and not handout.earlier:
            variant = assignment.variant(term.rng("variant", handout.stamp))
            write_json(first.with_suffix(".json"), variant)
        variant = term.variant(register.name, handout)
        cells = handout_cells(assignment, master, handout, variant, term.counts)
        earlier = [] if is_new else versions(term, register.name, handout.stamp)
        if earlier and _statements(cells) == _statements(read_cells(earlier[-1].read_bytes())):
            continue
        outdated += bool(earlier)
        if reissue or not earlier:
            contents = Contents(checks, [digest_of(source) for source in given_code(cells)])
            write_file(_version(first, len(earlier) + 1), as_notebook(cells, contents))
    if outdated:
        _checks.warn(_about_outdated(register.name, outdated, reissue))


def _statements(cells: Sequence[Cell]) -> list[str]:
    """Return a handout's text, without the general rules that are in its second cell."""
    return [cell.source for cell in (cells[0], *cells[2:])]


def _about_outdated(name: str, count: int, reissue: bool) -> str:
    start = f"the wording of {name} has changed since it was given out"
    if reissue:
        return (
            f"{start}, so {count} of its handouts now have the new wording, with the same "
            "variants. Send them again. Work in the old handouts can still be marked."
        )
    return (
        f"{start}, and {count} of its handouts keep the old wording. To write them again with the "
        "same variants, add --reissue."
    )


def give_out(register: Register, term: Term) -> list[Path]:
    """Copy the latest version of each handout to the folder ``handouts``. Return the new files."""
    written = []
    for handout in register.handouts:
        *older, latest = [p.read_bytes() for p in versions(term, register.name, handout.stamp)]
        path = file_of(handout, term)
        there = path.read_bytes() if path.is_file() else None
        if os.path.lexists(path) and there not in older:
            # Someone may have worked in this file, so it is never overwritten.
            if there == latest or len(older) == handout.corrections:
                handout.corrections = len(older)
                continue
            path = unused_name(path.with_stem(handout.stem), "_corrected")
            handout.file = path.name
            _checks.warn(f"{handout.stem}.ipynb has been edited, so its new version is {path}")
        if there != latest:
            write_file(path, latest)
            written.append(path)
        handout.corrections = len(older)
    term.save(register)
    return written


def file_of(handout: Handout, term: Term) -> Path:
    """Return the file that should be sent to a handout's students."""
    return term.folder / "handouts" / (handout.file or f"{handout.stem}.ipynb")
