"""The term's folder, which is a stored format. docs/marking.md lists what is in it."""

from __future__ import annotations

import hashlib
import hmac
import json
import os
import secrets
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from coursekit._files import make_folder, write_whole
from coursekit.marking._records.people import Student
from coursekit.marking._sandbox.limits import SECONDS

FORMAT = 1
Stored: TypeAlias = Any  # whatever a JSON file holds


@dataclass
class HandIn:
    """A file that was handed in. A notebook is kept in the records, under its digest."""

    path: str
    digest: str = ""
    fault: str = ""  # why it cannot be marked
    stamps: list[str] = field(default_factory=list)  # of the handouts that it has parts of
    remark: str = ""  # for the instructor


@dataclass
class Handout:
    """One variant, who has it, and what they have handed in."""

    stamp: str  # it is written all over the notebook, which is known by it under any name
    stem: str  # the name of its files
    students: list[Student]
    pair: str = ""  # its label in the class list
    hand_ins: list[HandIn] = field(default_factory=list)  # the latest last

    @property
    def notebooks(self) -> list[HandIn]:
        """Those of the hand-ins that can be marked."""
        return [hand_in for hand_in in self.hand_ins if hand_in.digest]

    @property
    def owners(self) -> str:
        """Their names and ids."""
        return " and ".join(map(str, self.students))


@dataclass
class Register:
    """What the term knows of one assignment."""

    name: str
    source: str  # its name if it is the course's, and otherwise its master's path
    handouts: list[Handout] = field(default_factory=list)
    strays: list[HandIn] = field(default_factory=list)  # files that are nobody's
    seconds: float = SECONDS
    gradebook: list[list[str]] = field(default_factory=list)
    column: str | None = None

    @property
    def by_student(self) -> dict[Student, Handout]:
        """Each student's handout."""
        return {student: handout for handout in self.handouts for student in handout.students}


class Term:
    """An existing folder, with its secret."""

    def __init__(self, folder: Path) -> None:
        self.folder, path = folder, folder / "term.json"
        if not path.is_file():
            raise ValueError(f"{folder} is not a term's folder: `coursekit assign` makes one")
        stored = read_json(path)
        try:
            if stored["format"] > FORMAT:
                raise OSError(f"{folder} was made by a newer version of the course: upgrade")
            self._secret = bytes.fromhex(stored["secret"])
        except (KeyError, TypeError, ValueError):
            raise ValueError(f"{path} is damaged: restore it from a backup") from None

    @classmethod
    def create(cls, folder: Path) -> Term:
        """Return the term in this folder, and give it a secret if it is new."""
        if not (folder / "term.json").exists():
            if (folder / "handouts").exists() or any(folder.glob("*/records/register.json")):
                raise ValueError(
                    f"{folder} has handouts but no term.json: restore it from a backup"
                )
            make_folder(folder)
            stored = json.dumps({"format": FORMAT, "secret": secrets.token_hex(32)})
            private = os.open(folder / "term.json", os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
            with open(private, "w", encoding="ascii") as file:
                file.write(stored + "\n")
        return cls(folder)

    @property
    def ignores_case(self) -> bool:
        """Whether its disk treats capital and small letters alike, as on Windows and macOS."""
        return (self.folder / "TERM.JSON").exists()

    def sign(self, *purpose: str) -> str:
        """Return digits that only the holder of the secret can work out."""
        return hmac.new(self._secret, json.dumps(purpose).encode(), hashlib.sha256).hexdigest()

    def rng(self, *purpose: str) -> np.random.Generator:
        """Return a generator that is always the same for the same purpose."""
        return np.random.default_rng(int(self.sign(*purpose), 16))

    def record(self, assignment: str, name: str) -> Path:
        """Return the path of one of an assignment's records."""
        return self.folder / assignment / "records" / name

    def registers(self) -> dict[str, Register]:
        """Return those of all the assignments that have been given out."""
        found = map(_register, sorted(self.folder.glob("*/records/register.json")))
        return {register.name: register for register in found}

    def save(self, register: Register) -> None:
        """Store a register."""
        write_json(self.record(register.name, "register.json"), asdict(register))


def _register(path: Path) -> Register:
    stored = read_json(path)
    try:
        stored["handouts"] = [_handout(**each) for each in stored["handouts"]]
        return Register(**stored | {"strays": _hand_ins(stored["strays"])})
    except (KeyError, TypeError):
        raise ValueError(f"{path} is damaged: restore it from a backup") from None


def _handout(students: Stored, hand_ins: Stored, **rest: str) -> Handout:
    people = [Student(**each) for each in students]
    return Handout(students=people, hand_ins=_hand_ins(hand_ins), **rest)


def _hand_ins(stored: Iterable[Stored]) -> list[HandIn]:
    return [HandIn(**each) for each in stored]


def read_json(path: Path) -> Stored:
    """Return what a record holds."""
    try:
        return json.loads(path.read_bytes())
    except ValueError:
        raise ValueError(f"{path} is damaged: restore it from a backup") from None


def write_json(path: Path, value: object) -> None:
    """Store a record."""
    write_file(path, json.dumps(value, indent=1).encode())


def write_file(path: Path, content: bytes) -> None:
    """Write a file whole, unless it has this content already, and make its folder if need be."""
    make_folder(path.parent)
    if not (path.is_file() and path.read_bytes() == content):
        write_whole(path, content)
