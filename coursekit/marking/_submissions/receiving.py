"""Telling whose each file is, and keeping a copy of it in the term's records."""

from __future__ import annotations

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from coursekit.marking._handouts.cells import STAMP
from coursekit.marking._handouts.notebooks import read_cells
from coursekit.marking._records.people import Directory, Student, words
from coursekit.marking._records.term import HandIn, Handout, Register, Term, write_file
from coursekit.marking._submissions.archives import NOT_A_NOTEBOOK, File

MOST_HAND_INS = 5  # that are marked, for one handout
_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_")
_CANVAS = re.compile(r"([^_]+)_(?:LATE_|late_)?(\d+)_\d+_")
_LONGEST_NAME = 8  # words


def stamps_in(file: File) -> list[str]:
    """Return the stamps in a file, even a damaged one, with the commonest first."""
    text = file.content.replace(b"\0", b"").decode("ascii", errors="ignore")
    counts = Counter(stamp for stamp, _ in STAMP.findall(text))
    return [stamp for stamp, _ in counts.most_common(100)]


def assignment_of(files: Iterable[File], registers: Mapping[str, Register]) -> str:
    """Return the assignment that most of these files are for."""
    names = {h.stamp: name for name, register in registers.items() for h in register.handouts}
    votes = Counter(names[stamp] for f in files for stamp in stamps_in(f)[:1] if stamp in names)
    ranked = votes.most_common(2)
    if not ranked or (ranked[1:] and ranked[0][1] == ranked[1][1]):
        raise ValueError(
            f"the hand-ins do not show which of {', '.join(registers)} they are for: say it with "
            "--assignment"
        )
    return ranked[0][0]


def receive(files: Iterable[File], register: Register, term: Term) -> None:
    """Enter the files in the register. Those who have none among them keep what they had."""
    owners, found = _Owners(register), defaultdict[str, list[HandIn]](list)
    known = {h.stamp: name for name, each in term.registers().items() for h in each.handouts}
    for file in files:
        stamps = stamps_in(file)
        hand_in = _kept(file, stamps, register.name, known, term)
        owner, remark = owners.of(file.path, hand_in.stamps)
        found[owner.stamp if owner else ""].append(replace(hand_in, remark=remark))
    if not found:
        raise ValueError("there are no files to mark there")
    register.strays = found[""]
    for handout in register.handouts:
        if new := found[handout.stamp]:
            _take(handout, new)


def _kept(
    file: File, stamps: list[str], assignment: str, known: Mapping[str, str], term: Term
) -> HandIn:
    ours = [stamp for stamp in stamps if known.get(stamp) == assignment]
    if file.fault:
        return HandIn(file.path, fault=file.fault)
    if stamps and not ours:
        other = known.get(stamps[0], "another term")
        return HandIn(file.path, fault=f"it is a handout of {other}, and not of {assignment}")
    try:
        read_cells(file.content)
    except ValueError as error:
        return HandIn(file.path, fault=str(error), stamps=ours)
    digest = hashlib.sha256(file.content).hexdigest()[:24]
    write_file(term.record(assignment, f"hand-ins/{digest}.ipynb"), file.content)
    return HandIn(file.path, digest, stamps=ours)


def _take(handout: Handout, new: list[HandIn]) -> None:
    """Add these to the notebooks from before. Files that cannot be marked replace their like."""
    earlier = handout.notebooks
    # One that is given again keeps its place, under the name that it has now.
    again = {each.digest for each in earlier} & {each.digest for each in new}
    order = [each.digest for each in earlier + new]
    sound = [each for each in earlier if each.digest not in again] + [x for x in new if x.digest]
    sound.sort(key=lambda each: (handout.stamp in each.stamps, order.index(each.digest)))
    unread = [each for each in new if not each.digest and each.fault != NOT_A_NOTEBOOK]
    excess = f"only {MOST_HAND_INS} notebooks are marked"
    unread += [replace(each, digest="", fault=excess) for each in sound[:-MOST_HAND_INS]]
    if not any(each.digest for each in new):
        unread = unread or new
    handout.hand_ins = sound[-MOST_HAND_INS:] + unread[: 2 * MOST_HAND_INS]


class _Owners:
    """Tells whose a file is. Where it was put counts for more than what it holds."""

    def __init__(self, register: Register) -> None:
        self._holders = register.by_student
        self._directory = Directory(self._holders)
        self._by_stamp = {handout.stamp: handout for handout in register.handouts}
        self._by_stem = {handout.stem: handout for handout in register.handouts}

    def of(self, path: str, stamps: list[str]) -> tuple[Handout | None, str]:
        """Return the owner, and a remark if there is room for doubt."""
        claimed, unlisted = self._claimed(path)
        if own := [stamp for stamp in stamps if stamp in claimed]:
            return self._by_stamp[own[0]], ""
        if len(claimed) == 1:
            return self._by_stamp[claimed.pop()], ""
        if stamps:
            doubt = f"{path} is filed under someone else" if claimed or unlisted else ""
            return self._by_stamp[stamps[0]], doubt
        guessed = self._stamps_of(self._directory.numbered(re.split(r"[/_ .-]", path)))
        if len(guessed) == 1 and not (claimed or _MOODLE.match(path)):
            return self._by_stamp[guessed.pop()], f"{path} is known only by an id in its name"
        return None, ""

    def _claimed(self, path: str) -> tuple[set[str], bool]:
        """Return whom the outermost telling part of a path names, and if it is an unlisted one."""
        for part in path.split("/"):
            if gradebook := _MOODLE.match(part):
                return self._in_moodle(gradebook[1], gradebook[2])
            if found := self._named_in(re.sub(r"\.(ipynb|zip)$", "", part, flags=re.IGNORECASE)):
                return found, False
        return set(), False

    def _in_moodle(self, label: str, number: str) -> tuple[set[str], bool]:
        """Read a label that is a name, perhaps after a group's and a dash, or that hides it."""
        if label == "Participant":
            return self._stamps_of(self._directory.named(f"{label} {number}")), False
        pieces = label.split("-")
        names = ("-".join(pieces[first:]) for first in range(len(pieces)))
        found = next(filter(None, (self._directory.find(name, [number]) for name in names)), set())
        return self._stamps_of(found), True

    def _named_in(self, stem: str) -> set[str]:
        if stem in self._by_stem:
            return {self._by_stem[stem].stamp}
        canvas = _CANVAS.match(stem)
        if canvas and (found := self._directory.find(canvas[1], [canvas[2]])):
            return self._stamps_of(found)
        parts = words(stem)[:50]
        runs = (parts[i : i + n] for n in range(1, _LONGEST_NAME) for i in range(len(parts)))
        named = {student for run in runs for student in self._directory.named("".join(run))}
        # An id counts only if it is the whole name: "lab 2" is not the work of student 2.
        numbered = self._directory.numbered(parts if named else [stem])
        return self._stamps_of(named & numbered or named or numbered)

    def _stamps_of(self, students: Iterable[Student]) -> set[str]:
        return {self._holders[student].stamp for student in students}
