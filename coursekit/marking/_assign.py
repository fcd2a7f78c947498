"""Giving out an assignment: a variant and a handout for each student or pair."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Collection
from pathlib import Path

from coursekit import _checks
from coursekit._files import load
from coursekit.marking._authoring.loading import ASSIGNMENTS, Assignment, load_assignment
from coursekit.marking._handouts.cells import handout_cells
from coursekit.marking._handouts.notebooks import Cell, as_notebook, read_cells
from coursekit.marking._records import moodle
from coursekit.marking._records.class_list import MOST_IN_A_PAIR, read_class
from coursekit.marking._records.gradebooks import as_gradebook
from coursekit.marking._records.people import Directory, Student, bare_id, words
from coursekit.marking._records.sheets import read_sheet
from coursekit.marking._records.term import Handout, Register, Term, write_file, write_json


def assign(
    assignment: str | Path, class_list: str | Path, term: str | Path, *, pairs: str | None = None
) -> list[Path]:
    """Write a handout for each student or pair in ``term/handouts``, and return the new ones.

    Run again, it adds those who have no handout yet, and changes nobody's variant.

    Parameters
    ----------
    assignment : str or Path
        One of `ASSIGNMENTS`, or the master notebook of your own.
    class_list : str or Path
        A CSV or xlsx file of ids and names, or a sheet from Moodle or Canvas.
    term : str or Path
        A folder, which is made if need be. It holds the secret, so keep it from the students.
    pairs : str, optional
        The column that says who works together, if it is not headed "pair".

    Examples
    --------
    >>> assign("poetry", "class.csv", "term")
    Traceback (most recent call last):
    ValueError: there is no assignment 'poetry'. Name one of generators, variates, ...
    """
    loaded, class_list = load_assignment(assignment), Path(class_list).expanduser()
    listed, master = read_class(class_list, pairs), _master(loaded)
    _require_small_pairs(listed)
    folder = Term.create(Path(term).expanduser())
    _require_own_folder(loaded.name, folder)
    source = loaded.name if assignment in ASSIGNMENTS else str(loaded.master)
    register = folder.registers().get(loaded.name, Register(loaded.name, source))
    _require_same_assignment(register, source, loaded)
    register.source = source
    if as_gradebook(sheet := read_sheet(class_list)):
        register.gradebook = sheet
    for handout in _enrol(listed, register, folder):
        variant = loaded.variant(folder.rng("variant", handout.stamp))
        notebook = as_notebook(handout_cells(loaded, master, handout, variant))
        write_json(folder.record(loaded.name, f"variants/{handout.stamp}.json"), variant)
        write_file(folder.record(loaded.name, f"variants/{handout.stamp}.ipynb"), notebook)
    folder.save(register)
    return _give_out(register, folder)


def _master(assignment: Assignment) -> list[Cell]:
    try:
        return read_cells(load(assignment.master))
    except ValueError as error:
        raise ValueError(f"{assignment.master}: {error}") from None


def _require_own_folder(name: str, term: Term) -> None:
    """Refuse a name that would share a folder with another, on a case-insensitive disk."""
    if not term.ignores_case:
        return
    for taken in ("handouts", "feedback", *term.registers()):
        if taken != name and taken.casefold() == name.casefold():
            raise ValueError(
                f"on this disk, {name} and {taken} would be the same folder: give the "
                "assignment's files another name"
            )


def _require_same_assignment(register: Register, source: str, assignment: Assignment) -> None:
    """Let a private assignment move, but do not let another of its name take its place."""
    if source == register.source:
        return
    is_gone = register.source not in ASSIGNMENTS and not Path(register.source).exists()
    if is_gone and source not in ASSIGNMENTS:
        _checks.warn(f"{register.name} is taken to have moved from {register.source}")
    elif is_gone or load_assignment(register.source).fingerprint != assignment.fingerprint:
        raise ValueError(
            f"the term has another assignment called {register.name}, from {register.source}: give "
            "this one's files a name of their own"
        )


def _require_small_pairs(listed: dict[Student, str]) -> None:
    for pair, count in Counter(bare_id(pair) for pair in listed.values() if pair).items():
        if count > MOST_IN_A_PAIR:
            raise ValueError(
                f"{count} students are in the pair {pair!r}, and at most {MOST_IN_A_PAIR} can "
                "share a handout: is that column one of classes?"
            )


def _enrol(listed: dict[Student, str], register: Register, term: Term) -> list[Handout]:
    """Put each new student in the register, and return the handouts that have to be made."""
    holders, first_new = register.by_student, len(register.handouts)
    known = _already_known(listed, holders)
    of_pair: dict[str, Handout] = {}
    for student, pair in listed.items():
        old = known[student]
        if pair and old and of_pair.setdefault(bare_id(pair), holders[old]) is not holders[old]:
            _checks.warn(f"{student} keeps the handout that they have, apart from their pair")
    of_pair = {handout.pair: handout for handout in register.handouts if handout.pair} | of_pair
    for student, pair in listed.items():
        if known[student]:
            continue
        if handout := of_pair.get(bare_id(pair)):
            handout.students.append(student)
            if handout in register.handouts[:first_new]:
                _checks.warn(f"{student} joins a pair, and shares {handout.stem}.ipynb")
            continue
        stamp = term.sign("stamp", register.name, bare_id(student.id))[:12]
        register.handouts.append(Handout(stamp, "", [student], bare_id(pair)))
        if pair:
            of_pair[bare_id(pair)] = register.handouts[-1]
    _name_files(register)
    return register.handouts[first_new:]


def _already_known(
    listed: Collection[Student], holders: Collection[Student]
) -> dict[Student, Student | None]:
    """Find each listed student in the register, by id. Refuse a list whose ids have changed."""
    directory, known = Directory(holders), dict[Student, Student | None]()
    for student in listed:
        known[student] = old = next(iter(directory.numbered([student.id])), None)
        if old and not directory.find(student.name, [student.id]) & {old}:
            raise ValueError(f"the list gives {student} the id of {old}, who has a handout")
    absent = set(holders) - set(known.values())
    for student in listed:
        if not known[student] and (namesakes := directory.named(student.name) & absent):
            raise ValueError(
                f"{student} may be {min(namesakes, key=str)}, who has a handout. If so, give the "
                "same id as before; if they are two people, list them both"
            )
    return known


def _name_files(register: Register) -> None:
    taken = {handout.stem for handout in register.handouts}
    for handout in register.handouts:
        if not handout.stem:
            parts = [part for s in handout.students for part in words(f"{s.id} {s.name}")]
            stem = f"{register.name}_{'_'.join(dict.fromkeys(parts))[:50]}"
            handout.stem = f"{stem}_{handout.stamp}" if stem in taken else stem
            taken.add(handout.stem)


def _give_out(register: Register, term: Term) -> list[Path]:
    """Copy out each handout that is not there. One that is there may have been worked in."""
    written, originals = [], {}
    for handout in register.handouts:
        path = term.folder / "handouts" / f"{handout.stem}.ipynb"
        originals[handout.stamp] = term.record(register.name, f"variants/{handout.stamp}.ipynb")
        if not os.path.lexists(path):
            write_file(path, originals[handout.stamp].read_bytes())
            written.append(path)
    moodle.pack(register, originals, term.folder / register.name / "moodle_handouts.zip")
    return written
