"""Finding out whose a submitted file is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from coursekit.marking._records.people import Student, words
from coursekit.marking._records.register import Handout, Register

_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_")
_CANVAS = re.compile(r"([^_]+)_(?:LATE_|late_)?(\d+)_\d+_")
_GROUP_WORD = re.compile("group|groupe|gruppe|grupo|team|equipe|pair|binome")
_LONGEST_NAME = 8  # words


class Owners:
    """Finds a file's owner. A name in the file's path outranks a stamp in its content.

    Attributes
    ----------
    saw_groups : bool
        Whether any of the files was in a folder that Moodle made for a group.
    """

    def __init__(self, register: Register) -> None:
        self._handouts = register.handouts
        self._attempts = register.attempts
        self._directory = register.directory()
        self._holders = register.by_stamp
        self._by_stem = {handout.stem: handout for handout in register.handouts}
        self.saw_groups = False

    def of(self, path: str, stamps: Sequence[str]) -> tuple[Handout | None, str]:
        """Return the handout that a file belongs to, and a remark if that is uncertain.

        Parameters
        ----------
        stamps : sequence of str
            The stamps of this assignment that are in the file, with the commonest first.
        """
        named, is_unlisted = self._named_by(path)
        for stamp in stamps:
            if len(own := [handout for handout in named if stamp in handout.stamps]) == 1:
                return own[0], ""
        if stamps and self._is_partners_resit(stamps[0], named):
            return self._by_stamp(path, stamps[0], is_misfiled=not self.saw_groups)
        if handout := _of_one_student(named):
            return handout, ""
        if stamps:
            return self._by_stamp(path, stamps[0], is_misfiled=bool(named) or is_unlisted)
        guessed = self._handouts_of(self._directory.numbered(re.split(r"[/_ .-]", path)))
        if (handout := _of_one_student(guessed)) and not (named or _MOODLE.match(path)):
            return handout, f"{path} is taken to be theirs only because its name contains their id"
        return None, ""

    def _is_partners_resit(self, stamp: str, named: Sequence[Handout]) -> bool:
        """Tell whether a stamp is from the resit of a student whose pair is named in the path."""
        resit = self._holders[stamp][0]
        return resit.attempt > 1 and any(resit.students[0] in each.students for each in named)

    def _by_stamp(self, path: str, stamp: str, is_misfiled: bool) -> tuple[Handout | None, str]:
        holders = self._holders[stamp]
        if len(holders) != 1:
            return (
                None,
                "it is from a pair that has split, and its name does not show who sent it",
            )
        # A group can have any name in Moodle, so a pair's folder need not match its label.
        is_group = len(holders[0].students) > 1 and bool(_MOODLE.search(path))
        if is_group and not self._named_by(path)[0]:
            self.saw_groups = True
        elif is_misfiled:
            return holders[0], f"{path} is filed under someone else"
        return holders[0], ""

    def _named_by(self, path: str) -> tuple[list[Handout], bool]:
        """Return whom a path names, and whether it names a person who may not be in the class."""
        for part in path.split("/"):  # the outermost part that names anyone decides
            if label := _MOODLE.match(part):
                return self._in_moodle(label[1], label[2])
            if found := self._named_in(re.sub(r"\.(ipynb|zip)$", "", part, flags=re.IGNORECASE)):
                return found, False
        return [], False

    def _in_moodle(self, label: str, number: str) -> tuple[list[Handout], bool]:
        """Read Moodle's label: a name, a group, both with a dash between them, or "Participant"."""
        if label == "Participant":
            return self._handouts_of(self._directory.named(f"{label} {number}")), False
        pieces = label.split("-")
        for first in range(len(pieces)):
            if found := self._directory.find("-".join(pieces[first:]), [number]):
                return self._handouts_of(found), True
        parts = words(label)
        has_group_word = bool(parts and _GROUP_WORD.fullmatch(parts[0]))
        labels = [parts, parts[1:]] if has_group_word else [parts]
        pairs = [each for each in self._handouts if each.pair and words(each.pair) in labels]
        self.saw_groups |= has_group_word or bool(pairs)
        return pairs, not has_group_word

    def _named_in(self, stem: str) -> list[Handout]:
        if stem in self._by_stem:
            return self._handouts_of(self._by_stem[stem].students)
        canvas = _CANVAS.match(stem)
        if canvas and (found := self._directory.find(canvas[1], [canvas[2]])):
            return self._handouts_of(found)
        parts = words(stem)[:50]
        runs = (parts[i : i + n] for n in range(1, _LONGEST_NAME) for i in range(len(parts)))
        named = {student for run in runs for student in self._directory.named("".join(run))}
        # An id counts only if it is the whole name: "lab 2" is not the work of student 2.
        numbered = self._directory.numbered(parts if named else [stem])
        return self._handouts_of(named & numbered or named or numbered)

    def _handouts_of(self, students: Iterable[Student]) -> list[Handout]:
        found = {each.stamp: each for student in students for each in self._attempts[student]}
        return list(found.values())


def _of_one_student(handouts: Sequence[Handout]) -> Handout | None:
    """Return the latest of these handouts, if they are all attempts of the same student."""
    if handouts and set.intersection(*(set(handout.students) for handout in handouts)):
        return max(handouts, key=lambda handout: handout.attempt)
    return None
