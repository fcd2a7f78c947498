"""Marking a class: receive the files, run them, add up the points, and write the reports."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path

from coursekit import _checks
from coursekit.marking._authoring import model_answers
from coursekit.marking._authoring.loading import ASSIGNMENTS, CHECKERS, Assignment, load_assignment
from coursekit.marking._grading.flags import raise_flags
from coursekit.marking._grading.scores import score_work
from coursekit.marking._grading.totals import Mark, standings
from coursekit.marking._grading.whole_class import Grader
from coursekit.marking._records.adjustments import FILE, Adjustments, keep_copy, read_adjustments
from coursekit.marking._records.exams import read_exam
from coursekit.marking._records.gradebooks import as_gradebook
from coursekit.marking._records.opening import open_term
from coursekit.marking._records.register import Register, Submission
from coursekit.marking._records.sheets import read_sheet
from coursekit.marking._records.term import Term
from coursekit.marking._records.written_marks import WrittenMarks
from coursekit.marking._reports import delivery, mark_sheets, pages
from coursekit.marking._reports.gradebook_upload import write_gradebook
from coursekit.marking._sandbox.launch import Sandbox, bubblewrap
from coursekit.marking._submissions.archives import files_in
from coursekit.marking._submissions.receiving import assignment_of, receive
from coursekit.marking._submissions.refusals import Refusals
from coursekit.marking._submissions.trials import drop_trials, stamps_with_trials

# At most this many files without an owner get a warning of their own.
_MOST_STRAYS = 10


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
    again: bool = False,
    split: bool = False,
) -> list[Mark]:
    """Mark a class. Write ``marks.csv``, ``final.csv``, the feedback and the lecturer's pages.

    Results are stored. So the marking resumes after an interruption, and late work can be given by
    itself. Without ``hand_ins``, it adds up the marks again, with what you have entered in
    ``written.csv`` and ``adjustments.csv``. For an exam, always leave out ``hand_ins``.

    Parameters
    ----------
    term : str or Path
        The folder that `assign` made.
    hand_ins : str or Path, optional
        The submissions: a folder, a zip archive or one notebook. They are never changed.
    assignment : str, optional
        The assignment's name. It is needed only if the submissions do not show it.
    gradebook : str or Path, optional
        A fresh sheet from Moodle or Canvas, from which ``gradebook.csv`` is made.
    column : str, optional
        The assignment's column in a sheet from Canvas, if its title is not the assignment's name.
    seconds : float, optional
        The time limit for each statement, and for each test of a function. It is 30 at first. The
        term remembers it, and also ``gradebook``, ``column`` and ``split``.
    jobs : int, optional
        How many submissions to run at once. By default, one runs on each core.
    sandbox : bool
        If False, students' code runs with all your own rights.
    again : bool
        Whether to run the submissions afresh, in place of using their stored results.
    split : bool
        Whether to give each written question its own sheet, so that several people can mark at
        once.

    Returns
    -------
    list of Mark
        A row for each student, in each assignment that this call was about.

    Examples
    --------
    >>> mark("no-such-term", "submissions.zip")
    Traceback (most recent call last):
    ValueError: no-such-term is not a term's folder: `coursekit assign` makes one
    """
    source = None if hand_ins is None else Path(hand_ins).expanduser()
    jobs = jobs if jobs is None else _checks.integer("jobs", jobs, low=1, high=1000)
    check = functools.partial(_Marking, source=source, name=assignment)
    with open_term(Path(term).expanduser(), check=check) as folder:
        marking = _Marking(folder, source, assignment)
        if len(marking.chosen) > 1 and (gradebook, column, seconds) != (None, None, None):
            raise ValueError("say which assignment that option is for, with --assignment")
        for register in marking.chosen:
            register.split_sheets |= split
            if seconds is not None:
                register.seconds = _checks.between("seconds", seconds, 1, 3600)
            _remember_gradebook(register, marking.registers, gradebook, column)
        marking.run(sandbox, jobs, again)
        return marking.report(has_fresh_gradebook=gradebook is not None)


class _Marking:
    """One call of `mark`. Creating it checks all the lecturer's sheets, and changes nothing."""

    def __init__(self, term: Term, source: Path | None, name: str | None) -> None:
        self._term = term
        self._source = source
        self._graders: dict[str, Grader] = {}
        self.registers = term.registers()
        if not self.registers:
            raise ValueError(f"{term.folder} has no assignment yet: run `coursekit assign`")
        self._rows = read_adjustments(term.folder, self.registers)
        self._begun = [each.name for each in self.registers.values() if self._has_begun(each)]
        self.chosen = self._choose(name)
        self._assignments = {register.name: _load(register, term) for register in self.chosen}
        # An adjustment may change any assignment, so the others are added up again too.
        for register in self.registers.values():
            if register.name not in self._assignments and register.name in self._begun:
                try:
                    self._assignments[register.name] = _load(register, term)
                except ValueError as error:
                    _checks.warn(f"the marks of {register.name} are not updated, because {error}")
        questions = {name: loaded.questions for name, loaded in self._assignments.items()}
        self._adjustments = Adjustments(self._rows, self.registers, questions)
        # The same warnings are issued later, when the sheets are used.
        with _checks.collected_warnings():
            for name in questions:
                WrittenMarks(term, self.registers[name], questions[name])

    def _choose(self, name: str | None) -> list[Register]:
        """Return the submissions' assignment. With no submissions, return all that have work."""
        if name is not None:
            _checks.one_of("assignment", name, list(self.registers))
        named = {key: each for key, each in self.registers.items() if name in (None, key)}
        if self._source is not None:
            return [self._register_of(self._source, named)]
        if begun := [each for each in named.values() if name or each.name in self._begun]:
            return begun
        if exams := [self._term.folder / x.name for x in named.values() if x.is_exam]:
            raise ValueError(
                f"there is nothing to mark yet. Enter marks in {exams[0] / 'written.csv'} and save "
                "it as CSV, or name a folder or an archive of submissions"
            )
        raise ValueError("nothing has been submitted yet: name a folder or an archive")

    def _register_of(self, source: Path, named: Mapping[str, Register]) -> Register:
        """Return the assignment that the submissions are for. An exam takes no submissions."""
        possible = {name: each for name, each in named.items() if not each.is_exam}
        if not possible:
            raise ValueError(
                f"{next(iter(named))} is an exam, so it has no files to mark. Enter its marks in "
                "its written.csv, and give this command only the term's folder"
            )
        if len(possible) == 1:
            return next(iter(possible.values()))
        return possible[assignment_of(files_in(source, self._term.folder), possible)]

    def _has_begun(self, register: Register) -> bool:
        return (
            any(handout.submissions for handout in register.handouts)
            or self._term.record(register.name, "marks.json").exists()
            or any((row.assignment, row.action) == (register.name, "mark") for row in self._rows)
            or (register.is_exam and self._has_entries(register))
        )

    def _has_entries(self, exam: Register) -> bool:
        """Tell whether the lecturer has typed anything in an exam's sheets."""
        # The same warnings are issued later, when the sheets are used.
        with _checks.collected_warnings():
            sheet = WrittenMarks(self._term, exam, _load(exam, self._term).questions)
        if not sheet.has_entries:  # The marks may have been saved under another name.
            sheet.warn_of_unread_sheets()
        return sheet.has_entries

    def _grader(self, register: Register) -> Grader:
        refusals = Refusals(register, self._adjustments)
        if stamps_with_trials(register):
            register.trial_rows = [
                row.text for row in self._rows if row.assignment == register.name
            ]
        self._term.save(register)
        return Grader(self._term, register, self._assignments[register.name], refusals)

    def run(self, sandbox: bool, jobs: int | None, again: bool) -> None:
        """Receive any new files, and run the submissions that need a result."""
        hidden = [self._term.folder, CHECKERS, *filter(None, [self._source])]
        for loaded in self._assignments.values():
            hidden += [loaded.checkers, *model_answers.places(loaded, self._term.folder)]
        confined = functools.cache(functools.partial(bubblewrap, hidden) if sandbox else Sandbox)
        if self._source is not None:
            confined()  # if there is no sandbox, say so before anything is changed
            [register] = self.chosen
            tried = stamps_with_trials(register)
            receive(files_in(self._source, self._term.folder), register, self.registers, self._term)
            drop_trials(register, tried, self._assignments[register.name].questions, self._term)
        self._graders = {name: self._grader(self.registers[name]) for name in self._assignments}
        for register in self.chosen:
            self._graders[register.name].run(confined, jobs, again)
            self._graders[register.name].check_stored_results()

    def report(self, has_fresh_gradebook: bool) -> list[Mark]:
        """Add up the marks, write the reports, and return the chosen assignments' marks."""
        chosen, marks = [register.name for register in self.chosen], []
        for name, grader in sorted(self._graders.items()):
            if name in chosen:
                marks += _report(grader, self._adjustments, has_fresh_gradebook)
            elif grader.is_complete():
                _report(grader, self._adjustments, has_fresh_gradebook=False)
            else:
                _checks.warn(f"the marks of {name} are not updated: run `coursekit mark` for it")
        keep_copy(self._term.folder, self._rows)
        mark_sheets.write_term_sheets(self._term, self.registers, self._adjustments)
        return marks


def _load(register: Register, term: Term) -> Assignment:
    if register.is_exam:
        return read_exam(term, register.name).as_assignment(term)
    if register.source not in ASSIGNMENTS and not Path(register.source).exists():
        raise ValueError(
            f"the assignment is no longer at {register.source}: run `coursekit assign` again with "
            "its new path, which changes no variant"
        )
    return load_assignment(register.source)


def _remember_gradebook(
    register: Register,
    registers: Mapping[str, Register],
    path: str | Path | None,
    column: str | None,
) -> None:
    if path is None and column is None:
        return
    sheet = register.gradebook if path is None else read_sheet(Path(path).expanduser())
    if not (book := as_gradebook(sheet)):
        raise ValueError(
            f"{path or 'the class list'} is neither Moodle's grading worksheet, with marks in "
            "points, nor Canvas's export, with its row of Points Possible"
        )
    if other := delivery.worksheet_owner(book, register.name, registers):
        raise ValueError(
            f"{path} is Moodle's worksheet for {other}. Moodle numbers the students afresh for "
            "each assignment, so give each of the two assignments its own worksheet"
        )
    register.gradebook, register.column = sheet, column or register.column
    register.gradebook_is_class_list &= path is None
    book.column_for(register.name, register.column)


def _report(grader: Grader, adjustments: Adjustments, has_fresh_gradebook: bool) -> list[Mark]:
    """Add up one assignment's marks, and write its sheets and pages."""
    term, register = grader.term, grader.register
    # The sheets are read again, because the lecturer may have saved them while notebooks ran.
    sheet = WrittenMarks(term, register, grader.assignment.questions)
    sheet.warn_of_unread_sheets()
    voided = adjustments.voided(register.name)
    works = [score_work(grader, handout, sheet, voided) for handout in register.handouts]
    sheet.save()
    raise_flags(works, grader)
    students = standings(register, works, adjustments, grader.refusals)
    marks = [standing.as_mark(register.name) for standing in students]
    mark_sheets.store_marks(term, register.name, marks)
    feedback = pages.write_feedback(grader, students)
    pages.write_lecturers_pages(grader, works, students, feedback)
    delivery.deliver_feedback(term, register, feedback)
    write_gradebook(term, register, students, has_fresh_gradebook)
    _warn_of_strays(register.name, grader.refusals.strays)
    return marks


def _warn_of_strays(name: str, strays: Sequence[Submission]) -> None:
    for stray in strays[:_MOST_STRAYS]:
        _checks.warn(
            f"{stray.path} is not marked: {stray.fault or stray.remark or 'it shows no owner'}. "
            "Put the file in a folder that is named with the student's id, and mark that folder. "
            f"To ignore the file, add the row `{name},,refuse,{stray.path},` to {FILE}."
        )
    if len(strays) > _MOST_STRAYS:
        _checks.warn(
            f"{len(strays)} files have no owner, and results.html lists them all. To ignore them, "
            f"add the row `{name},,refuse,*,` to {FILE}."
        )
