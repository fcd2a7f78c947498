"""The term's folder, which is a stored format. docs/marking.md lists what is in it."""

from __future__ import annotations

import hashlib
import hmac
import itertools
import json
import secrets
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

import numpy as np

from coursekit import _checks
from coursekit._files import rename
from coursekit.marking._records.register import Handout, Register, read_register
from coursekit.marking._records.sheets import as_sheet
from coursekit.marking._records.storage import Stored, damaged, read_json, write_file, write_json

FORMAT = 2
LATEST, BEST = "latest", "best"  # the two rules for which of a student's submissions counts


class Term:
    """An existing term's folder. To change anything in it, get it from `opening.open_term`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        if not has_secret(folder):
            raise ValueError(f"{folder} is not a term's folder: `coursekit assign` makes one")
        stored = read_json(folder / "term.json")
        try:
            self.format: int = stored["format"]
            if self.format > FORMAT:
                raise OSError(f"{folder} was made by a newer version of the course: upgrade")
            self._secret = bytes.fromhex(stored["secret"])
            self.counts: str = stored.get("counts", BEST)
        except (KeyError, TypeError, ValueError):
            raise damaged(folder / "term.json") from None
        if self.counts not in (LATEST, BEST):
            raise ValueError(f'"counts" in {folder / "term.json"} must be "{LATEST}" or "{BEST}"')

    @classmethod
    def create(cls, folder: Path) -> Term:
        """Return the term in this folder. If the folder has no term yet, make a secret for one."""
        if not has_secret(folder):
            if (folder / "handouts").exists() or any(folder.glob("*/records/register.json")):
                raise ValueError(
                    f"{folder} has handouts but no term.json: restore it from a backup"
                )
            # The empty file passes its permissions to the real one, so the secret is never public.
            (folder / "term.json").touch(0o600)
            stored = {"format": FORMAT, "secret": secrets.token_hex(32), "counts": LATEST}
            write_json(folder / "term.json", stored)
        return cls(folder)

    @property
    def ignores_case(self) -> bool:
        """Whether its disk treats capital and small letters alike, as on Windows and macOS."""
        return (self.folder / "TERM.JSON").exists()

    def sign(self, *purpose: str) -> str:
        """Return digits that nobody can compute without the secret."""
        return hmac.new(self._secret, json.dumps(purpose).encode(), hashlib.sha256).hexdigest()

    def rng(self, *purpose: str) -> np.random.Generator:
        """Return a generator that is always the same for the same purpose."""
        return np.random.default_rng(int(self.sign(*purpose), 16))

    def record(self, assignment: str, name: str) -> Path:
        """Return the path of one of an assignment's records."""
        return self.folder / assignment / "records" / name

    def registers(self) -> dict[str, Register]:
        """Return the register of each assignment that has been given out, by name."""
        found = {}
        for path in sorted(self.folder.glob("*/records/register.json")):
            register = read_register(path)
            proper = self.record(register.name, "register.json")
            if not proper.exists():
                raise ValueError(
                    f"the folder {path.parents[1]} contains the records of {register.name}, but "
                    f"its name does not match. Rename it to {register.name}, or move it out of the "
                    "term's folder"
                )
            if proper.samefile(path):
                found[register.name] = register
            else:
                _checks.warn(
                    f"{path.parents[1]} is a copy of the folder {register.name}, and is ignored. "
                    "Keep backups outside the term's folder."
                )
        return found

    def save(self, register: Register) -> None:
        """Store a register."""
        write_json(self.record(register.name, "register.json"), asdict(register))

    def variant(self, assignment: str, handout: Handout) -> Stored:
        """Return a handout's variant. It is stored, so that no upgrade can change it."""
        return read_json(self.record(assignment, f"variants/{handout.stamps[0]}.json"))

    def result_path(self, assignment: str, stamp: str, digest: str) -> Path:
        """Return where the result of a notebook is stored, for the variant with this stamp."""
        return self.record(assignment, f"results/{stamp}-{digest}.json")

    def write_report(self, path: Path, rows: Iterable[Iterable[object]]) -> None:
        """Write a sheet that we generate. If the lecturer has edited the old one, keep it too."""
        advice = " To change a mark, use written.csv or adjustments.csv."
        self.write_generated(path, as_sheet(rows), advice)

    def write_generated(self, path: Path, content: bytes, advice: str = "") -> None:
        """Write a file. If it would replace one that we did not write, rename that one first."""
        if path.exists() and not self._has_written(path):
            aside = unused_name(path, ".edited")
            rename(path, aside)
            _checks.warn(f"your edited {path.name} is now {aside}.{advice}")
        checksums = {*self._checksums(), hashlib.sha256(content).hexdigest()}
        write_json(self.folder / ".sheets.json", sorted(checksums))
        write_file(path, content)

    def remove_generated(self, path: Path) -> bool:
        """Remove a file, unless the lecturer has edited it. Return whether it was removed."""
        if is_ours := path.exists() and self._has_written(path):
            path.unlink()
        return is_ours

    def _has_written(self, path: Path) -> bool:
        return hashlib.sha256(path.read_bytes()).hexdigest() in self._checksums()

    def _checksums(self) -> list[str]:
        record = self.folder / ".sheets.json"
        return read_json(record) if record.exists() else []


def has_secret(folder: Path) -> bool:
    """Tell whether a folder has a term.json. A full disk can leave an empty one behind."""
    path = folder / "term.json"
    return path.is_file() and path.stat().st_size > 0


def unused_name(path: Path, tag: str) -> Path:
    """Return a path beside this one that does not exist yet, such as ``marks.edited2.csv``."""
    names = (path.with_stem(f"{path.stem}{tag}{n or ''}") for n in itertools.count())
    return next(name for name in names if not name.exists())
