"""Entering submitted files in an assignment's register, and keeping a copy of each notebook."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from coursekit.marking._handouts.cells import STAMP
from coursekit.marking._handouts.issuing import closest_version
from coursekit.marking._handouts.notebooks import Cell, read_cells
from coursekit.marking._records.register import Handout, Register, Submission
from coursekit.marking._records.storage import write_file
from coursekit.marking._records.term import Term
from coursekit.marking._submissions.archives import NOT_A_NOTEBOOK, File
from coursekit.marking._submissions.owners import Owners
from coursekit.marking._submissions.trials import TRIAL_LABEL

# At most this many unmarkable files are reported for one handout.
_MOST_FAULTS = 10


@dataclass(frozen=True)
class _Arrival:
    """A file of the batch that is being received."""

    submission: Submission
    time: float


def stamps_in(file: File) -> list[str]:
    """Return the stamps in a file, even in a damaged one, with the commonest first."""
    text = file.content.replace(b"\0", b"").decode("ascii", errors="ignore")
    counts = Counter(stamp for stamp, _ in STAMP.findall(text))
    return [stamp for stamp, _ in counts.most_common(100)]


def _assignments_by_stamp(registers: Mapping[str, Register]) -> dict[str, str]:
    return {stamp: name for name, register in registers.items() for stamp in register.by_stamp}


def assignment_of(files: Iterable[File], registers: Mapping[str, Register]) -> str:
    """Return the assignment that most of these files are for."""
    names = _assignments_by_stamp(registers)
    votes = Counter(names[stamp] for f in files for stamp in stamps_in(f)[:1] if stamp in names)
    ranked = votes.most_common(2)
    if not ranked or (ranked[1:] and ranked[0][1] == ranked[1][1]):
        raise ValueError(
            f"the submissions do not show which of {', '.join(registers)} they are for: name it "
            "with --assignment"
        )
    return ranked[0][0]


def receive(
    files: Iterable[File], register: Register, registers: Mapping[str, Register], term: Term
) -> None:
    """Add a batch of files to a register. Earlier submissions are kept."""
    owners, known = Owners(register), _assignments_by_stamp(registers)
    arrivals: dict[str, list[_Arrival]] = defaultdict(list)  # by stamp, or "" for no owner
    for file in files:
        submission = _kept(file, register.name, known, term)
        owner, submission.remark = owners.of(file.path, submission.stamps)
        arrivals[owner.stamp if owner else ""].append(_Arrival(submission, file.time))
    if not arrivals:
        raise ValueError("there are no files to mark there")
    register.in_groups |= owners.saw_groups
    batch = _Batch([arrival.submission for each in arrivals.values() for arrival in each])
    for handout in register.handouts:
        # If a faulty file is in this batch again, its old entry is replaced.
        handout.submissions = [x for x in handout.submissions if x.digest or not batch.has(x)]
        if own := arrivals.get(handout.stamp):
            if len(own) > 1:  # ranking a file means reading it and its handout again
                own.sort(key=lambda arrival: _rank(arrival, handout, register.name, term))
            _add(handout, [arrival.submission for arrival in own])
    _update_strays(register, [arrival.submission for arrival in arrivals[""]], batch)


def _kept(file: File, assignment: str, known: Mapping[str, str], term: Term) -> Submission:
    """Return a file's entry for the register. If it is a notebook, store a copy of it."""
    stamps = stamps_in(file)
    ours = [stamp for stamp in stamps if known.get(stamp) == assignment]
    entry = Submission(file.path, fault=file.fault, stamps=ours, checksum=file.checksum)
    if file.fault:
        return entry
    if stamps and not ours:
        other = known.get(stamps[0], "another term")
        return replace(entry, fault=f"it is a handout of {other}, and not of {assignment}")
    try:
        read_cells(file.content)
    except ValueError as error:
        return replace(entry, fault=str(error))
    write_file(term.record(assignment, f"hand-ins/{file.checksum}.ipynb"), file.content)
    return replace(entry, digest=file.checksum, is_trial=TRIAL_LABEL.encode() in file.content)


def submitted_cells(term: Term, assignment: str, submission: Submission) -> list[Cell]:
    """Return the cells of the term's copy of a submission."""
    return read_cells(term.record(assignment, f"hand-ins/{submission.digest}.ipynb").read_bytes())


def _rank(
    arrival: _Arrival, handout: Handout, assignment: str, term: Term
) -> tuple[bool, bool, float, list[str]]:
    """Return a sort key for one student's files. The one most likely to be final sorts last."""
    submission, has_work = arrival.submission, False
    if submission.digest:
        cells = submitted_cells(term, assignment, submission)
        given = {cell.source for cell in closest_version(term, assignment, handout, cells)}
        has_work = any(cell.source.strip() and cell.source not in given for cell in cells)
    is_own = bool(set(submission.stamps) & set(handout.stamps))
    # "work" comes before "work (2)", and that comes before "work (10)".
    parts = re.split(r"(\d+)", submission.path.removesuffix(".ipynb"))
    name = [part.zfill(20) if part.isdigit() else part for part in parts]
    return is_own, has_work, arrival.time, name


def _add(handout: Handout, new: Sequence[Submission]) -> None:
    """Append new submissions. A file that was received before keeps its place in the order."""
    known = {submission.key: submission for submission in handout.submissions}
    if any(each.digest and each.key not in known for each in new):
        handout.submissions = handout.notebooks  # the student has replaced the unreadable files
    for submission in new:
        if submission.key in known and submission.digest:
            known[submission.key].path = submission.path
            known[submission.key].remark = submission.remark
            continue
        # A PDF or a figure that comes with a notebook is ignored. If it comes alone, we report it.
        is_extra = submission.fault == NOT_A_NOTEBOOK and any(each.digest for each in new)
        faults = len(handout.submissions) - len(handout.notebooks)
        is_listed = any(each.key == submission.key for each in handout.submissions)
        if submission.digest or not (is_extra or is_listed or faults >= _MOST_FAULTS):
            handout.submissions.append(submission)
            known[submission.key] = submission


class _Batch:
    """The files of one command. It recognises a file that an earlier command could not mark."""

    def __init__(self, submissions: Sequence[Submission]) -> None:
        self._checksums = {each.checksum for each in submissions}
        # The first folder of a path depends on which folder the lecturer names in the command.
        self._paths = {x for each in submissions for x in (each.path, _inner(each.path))}
        self._folders = {x for each in submissions for x in each.path.split("/")[:-1]}

    def has(self, old: Submission) -> bool:
        """Tell whether the batch has this same file, or files from this unreadable folder."""
        if old.checksum:
            return old.checksum in self._checksums
        # What could not be read is known only by its path.
        if old.path.endswith("/"):
            return old.path.split("/")[-2] in self._folders
        return old.path in self._paths or (
            old.path.count("/") > 1 and _inner(old.path) in self._paths
        )


def _inner(path: str) -> str:
    return path.split("/", 1)[-1]


def _update_strays(register: Register, new: list[Submission], batch: _Batch) -> None:
    """Update the files that have no owner. A file stays listed until it gets an owner."""
    owned = {each.digest for handout in register.handouts for each in handout.notebooks}
    earlier = [each for each in register.strays if not batch.has(each)]
    register.strays = [each for each in earlier + new if each.digest not in owned]
