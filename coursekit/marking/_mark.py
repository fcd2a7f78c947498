"""Marking a class: receive the files, judge them, and write the marks."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path

from coursekit import _checks
from coursekit.marking._authoring.loading import ASSIGNMENTS, CHECKERS, Assignment, load_assignment
from coursekit.marking._grading.totals import Mark, raise_flags
from coursekit.marking._grading.whole_class import Examiner
from coursekit.marking._records.gradebooks import as_gradebook
from coursekit.marking._records.sheets import read_sheet
from coursekit.marking._records.term import Register, Term
from coursekit.marking._records.written_marks import Entries
from coursekit.marking._reports import mark_sheets as _reports
from coursekit.marking._reports import pages as _pages
from coursekit.marking._sandbox.launch import Sandbox, bubblewrap
from coursekit.marking._submissions.archives import files_in
from coursekit.marking._submissions.receiving import assignment_of, receive


def mark(
    term: str | Path,
    hand_ins: str | Path | None = None,
    *,
    assignment: str | None = None,
    gradebook: str | Path | None = None,
    column: str | None = None,
    seconds: float | None = None,
    jobs: int | None = None,
    sandbox: bool = True,
) -> list[Mark]:
    """Mark a class, and write ``marks.csv``, the feedback and the instructor's pages.

    What has been marked is kept. So it resumes after an interruption, takes late work by itself,
    and without ``hand_ins`` only adds up again, with the marks in ``written.csv``.

    Parameters
    ----------
    term : str or Path
        The folder that `assign` made.
    hand_ins : str or Path, optional
        A folder, a zip archive or one notebook. It is never changed.
    assignment : str, optional
        Needed only if the hand-ins do not show which it is.
    gradebook : str or Path, optional
        A sheet from Moodle or Canvas, of which a copy is filled in. By default it is the class
        list, if that was one.
    column : str, optional
        The assignment's column in a sheet from Canvas, if its title does not tell.
    seconds : float, optional
        The limit for each statement and each trial; 30 at first. It is remembered, as are
        ``gradebook`` and ``column``.
    jobs : int, optional
        How many hand-ins to run at once. By default, one on each core.
    sandbox : bool
        If False, students' code runs with all your own rights.

    Examples
    --------
    >>> mark("no-such-term", "submissions.zip")
    Traceback (most recent call last):
    ValueError: no-such-term is not a term's folder: `coursekit assign` makes one
    """
    folder = Term(Path(term).expanduser())
    source = None if hand_ins is None else Path(hand_ins).expanduser()
    jobs = jobs if jobs is None else _checks.integer("jobs", jobs, low=1, high=1000)
    registers = _chosen(folder, source, assignment)
    if len(registers) > 1 and (gradebook, column, seconds) != (None, None, None):
        raise ValueError("say which assignment that option is for, with --assignment")
    marks = []
    for register in registers:
        _remember(register, gradebook, column, seconds)
        examiner = Examiner(folder, register, _assignment(register))
        hidden = [folder.folder, CHECKERS, examiner.assignment.judges, *filter(None, [source])]
        confined = functools.cache(functools.partial(bubblewrap, hidden) if sandbox else Sandbox)
        marks += _mark_one(examiner, source, confined, jobs)
    return marks


def _chosen(term: Term, source: Path | None, name: str | None) -> list[Register]:
    """Return the assignment that the hand-ins are for, or without any, all that have had some."""
    if not (registers := term.registers()):
        raise ValueError(f"{term.folder} has no assignment yet: run `coursekit assign`")
    if name is not None:
        _checks.one_of("assignment", name, list(registers))
        return [registers[name]]
    if source is not None and len(registers) > 1:
        return [registers[assignment_of(files_in(source, term.folder), registers)]]
    due = [r for r in registers.values() if source or any(h.hand_ins for h in r.handouts)]
    if not due:
        raise ValueError("nothing has been handed in yet: name a folder or an archive of hand-ins")
    return due


def _remember(
    register: Register, gradebook: str | Path | None, column: str | None, seconds: float | None
) -> None:
    if seconds is not None:
        register.seconds = _checks.between("seconds", seconds, 1, 3600)
    if gradebook is not None:
        register.gradebook = read_sheet(Path(gradebook).expanduser())
    register.column = column or register.column
    if gradebook or column:
        if not (book := as_gradebook(register.gradebook)):
            raise ValueError(
                f"{gradebook or 'the class list'} is neither Moodle's grading worksheet, with "
                "marks in points, nor Canvas's export, with its row of Points Possible"
            )
        book.column_for(register.name, register.column)


def _assignment(register: Register) -> Assignment:
    if register.source in ASSIGNMENTS:
        return load_assignment(register.source)
    master = Path(register.source)
    if not master.exists():
        raise ValueError(
            f"the assignment is no longer at {master}: run `coursekit assign` again with "
            "its new path, which changes no variant"
        )
    return load_assignment(master)


def _mark_one(
    examiner: Examiner, source: Path | None, sandbox: Callable[[], Sandbox], jobs: int | None
) -> list[Mark]:
    term, register, questions = examiner.term, examiner.register, examiner.assignment.questions
    sheet = term.folder / register.name / "written.csv"
    if source is not None:
        sandbox()  # if there is none, say so before anything is done
        receive(files_in(source, term.folder), register, term)
    term.save(register)
    examiner.run(sandbox, jobs)
    if term.record(register.name, "marks.json").exists() and not sheet.exists():
        _checks.warn(f"{sheet} is gone, with any marks that you had entered, and is started afresh")
    entries = Entries(sheet, register, questions)
    scripts = [examiner.script(handout) for handout in register.handouts]
    for script in scripts:
        script.score(questions, examiner.variant(script.handout), examiner.written(script), entries)
    entries.save([handout.stamp for handout in register.handouts])
    raise_flags(scripts, register)
    marks = [row for script in scripts for row in script.marks(register.name)]
    _pages.write_pages(examiner, scripts)
    _reports.write_marks(term, register.name, marks)
    _reports.fill_gradebook(term, register, scripts)
    for stray in register.strays:
        _checks.warn(f"{stray.path} is not marked: {stray.fault or 'it shows no owner'}")
    return marks
