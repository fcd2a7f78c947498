"""Upgrading a term's folder from format 1, without changing any mark.

Format 1 stored each result under a name that depended on the checker's code, so a new version of
the course marked everything again. Format 2 stores a result under the names of the variant and
the submission alone. The upgrade copies each result to its new name.
"""

from __future__ import annotations

import hashlib
from pathlib import Path

from coursekit import _checks
from coursekit.marking._records.register import Handout, Register, Submission
from coursekit.marking._records.storage import Stored, read_json, write_json
from coursekit.marking._records.term import BEST, FORMAT, LATEST, Term

# The SHA-256 digests of the course's checkers, in the release that wrote format 1.
_RELEASED_CHECKERS = {
    "generators": "f70f56a8a6e846c847453fb92a1dd38c1a968e183472c6719701f1de5edcf901",
    "project": "07dc8890e4d1dfc65ca3b1b0c4c3176ac298d435570c7863bdde3579771aba06",
    "queues": "7801379481b568ee816dd18f1ec3707b84022cd48f35eaf2cc77a6c76dbb99e7",
    "variates": "0f0c66310710d3fe536807a86f84791e89b2966883e86db226341efc6f4dd16b",
}
_RELEASED_VERSION = "0.1.0"
_NOT_KNOWN = "its result could not be recovered from the earlier version of the course"


def upgrade(term: Term) -> None:
    """Bring a term up to the current format. If this is interrupted, it can simply be repeated."""
    with _checks.collected_warnings():  # the command warns when it reads the registers itself
        registers = term.registers()
    for register in registers.values():
        path = term.record(register.name, "marks.json")
        marks = {row["id"]: row for row in read_json(path)} if path.exists() else {}
        for handout in register.handouts:
            _copy_results(term, register, handout, marks.get(handout.students[0].id))
        if (term.folder / register.name / "gradebook.csv").exists():
            register.exported = {
                id_: [row["mark"] / row["out_of"]]
                for id_, row in marks.items()
                if row["mark"] is not None
            }
        pages = [f"{handout.stem}.html" for handout in register.handouts]
        write_json(term.record(register.name, "pages.json"), pages)
        term.save(register)
    # A term that has begun keeps the rule that its students were given.
    changes = {"format": FORMAT, "counts": BEST if registers else LATEST}
    write_json(term.folder / "term.json", read_json(term.folder / "term.json") | changes)


def _copy_results(term: Term, register: Register, handout: Handout, row: Stored) -> None:
    checker = _checker(register)
    paths = {
        each.digest: _old_path(term, register, handout, each, checker) for each in handout.notebooks
    }
    found = {digest: read_json(path) for digest, path in paths.items() if path.exists()}
    if paths and not found and row:
        checker = "unknown"
        found = _recognised(term, register, handout, row)
    for digest, result in found.items():
        result |= {"checker": checker, "seconds": register.seconds, "cautions": _cautions(result)}
        write_json(term.result_path(register.name, handout.stamp, digest), result)


def _checker(register: Register) -> str:
    """Return the digest of the checker that probably marked this assignment."""
    if register.source in _RELEASED_CHECKERS:
        return _RELEASED_CHECKERS[register.source]
    path = Path(register.source).with_suffix(".py")
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def _old_path(
    term: Term, register: Register, handout: Handout, submission: Submission, checker: str
) -> Path:
    grounds = f"{submission.digest} {checker} {register.seconds:g} {_RELEASED_VERSION}"
    digest = hashlib.sha256(grounds.encode()).hexdigest()[:16]
    return term.record(register.name, f"verdicts/{handout.stamp}-{digest}.json")


def _recognised(term: Term, register: Register, handout: Handout, row: Stored) -> dict[str, Stored]:
    """Find the result that counted by its points, when the checker has been edited or moved.

    Parameters
    ----------
    row : dict
        The student's stored row of marks.csv.
    """
    paths = term.record(register.name, "verdicts").glob(f"{handout.stamp}-*.json")
    newest_first = [read_json(path) for path in sorted(paths, key=_modified, reverse=True)]
    if not newest_first:
        return {}
    found = {each.digest: {"outcomes": [], "fault": _NOT_KNOWN} for each in handout.notebooks}
    # Several submissions may have had the same file name. The latest of them is the best guess.
    named = [each for each in handout.notebooks if f"of which {each.path} counts" in row["flags"]]
    counted = (named or handout.notebooks)[-1]
    found[counted.digest] = max(newest_first, key=lambda result: _agreement(result, row))
    return found


def _modified(path: Path) -> float:
    return path.stat().st_mtime


def _agreement(result: Stored, row: Stored) -> int:
    """Count the questions for which a result has the same points as a row of marks.csv."""
    points = [sum(part["points"] or 0 for part in parts) for parts in result["outcomes"]]
    return sum(ours == theirs for ours, theirs in zip(points, row["questions"], strict=False))


def _cautions(result: Stored) -> list[Stored]:
    """Return a flag for each sign that the marker's machine cost points. No status changes."""
    lost = [part["advice"] for parts in result["outcomes"] for part in parts if part["points"] == 0]
    causes = [text for text in [*result.get("failures", []), *lost] if "ModuleNotFound" in text][:1]
    if result.get("crash"):
        causes.append(f"some code {result['crash']}")
    advice = "If the cause was on this machine, fix it and mark with --again"
    texts = [f"{cause.rstrip('.')}. {advice}" for cause in causes if lost]
    return [{"question": 0, "text": text, "provisional": False} for text in texts]
