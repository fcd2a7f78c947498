"""Setting a written exam: a named paper for each student, the keys, and a sheet for the marks."""

from __future__ import annotations

import functools
import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from coursekit import _checks
from coursekit.marking._assign import update_class
from coursekit.marking._authoring import exam_questions
from coursekit.marking._authoring.loading import ASSIGNMENTS, can_name_a_folder
from coursekit.marking._handouts.exams import seating
from coursekit.marking._handouts.exams.choice import choose, path_of
from coursekit.marking._handouts.exams.pages import with_pages
from coursekit.marking._handouts.exams.printing import print_exam
from coursekit.marking._records.adjustments import create_sheet
from coursekit.marking._records.class_list import ClassList, read_class
from coursekit.marking._records.exams import MOST_VERSIONS, Exam, Options, read_exam, save_exam
from coursekit.marking._records.opening import open_term
from coursekit.marking._records.register import Register
from coursekit.marking._records.term import Term, has_secret
from coursekit.marking._records.written_marks import WrittenMarks

_LONGEST_NOTICE = 600  # characters


@dataclass(frozen=True)
class ExamReport:
    """What `exam` has done. Print it to see the questions and the new files.

    Attributes
    ----------
    questions : tuple of str
        The names of the exam's questions, in order.
    minutes : int
        The time that the students are allowed.
    points : float
        The greatest possible mark.
    new_papers : int
        The number of papers that were not there before this call.
    files : tuple of Path
        The files of papers and keys that this call wrote.
    sheets : tuple of Path
        The sheets in which to enter the marks.
    """

    questions: tuple[str, ...]
    minutes: int
    points: float
    new_papers: int
    files: tuple[Path, ...]
    sheets: tuple[Path, ...]

    def __str__(self) -> str:
        lines = [f"The exam has {self.minutes} minutes and {self.points:g} points."]
        lines += [f"{number:3}  {name}" for number, name in enumerate(self.questions, 1)]
        lines.append(f"{self.new_papers} new {'paper' if self.new_papers == 1 else 'papers'}")
        lines += [f"Wrote {path}" for path in self.files]
        lines.append(f"After the exam, enter the marks in {', '.join(map(str, self.sheets))}")
        return "\n".join(lines)


def exam(
    name: str,
    class_list: str | Path,
    term: str | Path,
    *,
    chapters: Iterable[int] | None = None,
    minutes: int | None = None,
    pick: Iterable[str] | None = None,
    questions: str | Path | Iterable[str | Path] | None = None,
    versions: int | None = None,
    notice: str | None = None,
    reissue: bool = False,
) -> ExamReport:
    """Write an exam's ``papers.pdf``, ``keys.pdf`` and ``written.csv`` in ``term/name``.

    Without Chrome, Chromium or Edge, the papers and keys are HTML files. Run it again to add late
    students or resits. That changes no paper, and needs none of the options.

    Parameters
    ----------
    name : str
        The exam's name, which is its title and the name of its folder.
    class_list : str or Path
        A list as for `assign`. Neighbours on it get different versions. Pairs are ignored.
    term : str or Path
        The term's folder, which is created if necessary.
    chapters : iterable of int, optional
        Choose questions that need only these chapters, until they fill ``minutes``.
    minutes : int, optional
        The time allowed. With ``pick`` alone, the default is the sum of the questions' minutes.
    pick : iterable of str, optional
        The names of questions that the exam must have. Without ``chapters``, it has no others.
    questions : path or iterable of paths, optional
        Folders of question files, or single files. The default is the bank of your checkout.
    versions : int, optional
        The number of versions, from 1 to 12. The default is 4.
    notice : str, optional
        Plain text for the front page, such as the date and what students may bring.
    reissue : bool
        Whether to make the exam again, from the present question files and these options.
        Once marks have been entered, only the keys may change.

    Returns
    -------
    ExamReport

    Examples
    --------
    >>> exam("midterm", "class.csv", "term", chapters=range(12), minutes=0)
    Traceback (most recent call last):
    ValueError: minutes must be ...
    """
    options = _checked_options(chapters, minutes, pick, versions, notice)
    request = _Request(_checked_name(name), options, exam_questions.as_places(questions), reissue)
    listed = read_class(Path(class_list).expanduser())
    listed.pairs = dict.fromkeys(listed.pairs, "")
    folder = Path(term).expanduser()
    # For a new term, the exam is made first. So a faulty question leaves no folder behind.
    first = None if has_secret(folder) else request.new_exam(secrets.token_hex(32), [])
    with open_term(folder, create=True, check=request.exam_in) as opened:
        return _set_exam(request.exam_in(opened, first), listed, opened, reissue)


def _checked_name(name: str) -> str:
    if name.casefold() in ASSIGNMENTS:
        raise ValueError(f"{name} is the name of an assignment: give the exam another name")
    if not can_name_a_folder(name.casefold()) or name != name.strip() or len(name) > 60:
        raise ValueError(
            f"{name!r} cannot be an exam's name. Use at most 60 letters, digits, spaces and "
            "hyphens, as in midterm. The names handouts and feedback are taken"
        )
    return name


def _checked_options(
    chapters: Iterable[int] | None,
    minutes: int | None,
    pick: Iterable[str] | None,
    versions: int | None,
    notice: str | None,
) -> Options:
    numbers = names = None
    if chapters is not None:
        numbers = sorted({_checks.integer("each chapter", number, low=0) for number in chapters})
    if pick is not None:
        names = [name.removesuffix(".py") for name in ([pick] if isinstance(pick, str) else pick)]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"the question {twice[0]} is picked twice")
    if minutes is not None:
        minutes = _checks.integer("minutes", minutes, low=1, high=exam_questions.MOST_MINUTES)
    if versions is not None:
        versions = _checks.integer("versions", versions, low=1, high=MOST_VERSIONS)
    if notice and len(notice) > _LONGEST_NOTICE:
        raise ValueError(f"the notice is too long: shorten it to {_LONGEST_NOTICE} characters")
    return Options(numbers, minutes, names, versions, notice)


@dataclass(frozen=True)
class _Request:
    """One call of `exam`. Its methods work out the exam, and write nothing."""

    name: str
    options: Options
    places: Sequence[Path]
    reissue: bool

    def exam_in(self, term: Term, first: Exam | None = None) -> Exam:
        """Return the exam as it should now be. ``first`` is used if the term does not have it."""
        registers = term.registers()
        self._require_own_name(registers)
        others = [x.name for x in registers.values() if x.is_exam and x.name != self.name]
        used = [each.name for other in others for each in read_exam(term, other).questions]
        if self.name not in registers:
            return first or self.new_exam(term.sign("exam", self.name), used)
        stored = read_exam(term, self.name)
        given = {key: value for key, value in asdict(self.options).items() if value is not None}
        had = asdict(stored.options) | {"minutes": stored.minutes}
        changes = {key: value for key, value in given.items() if value != had[key]}
        if self.reissue:
            return self._made_again(stored, replace(stored.options, **changes), used)
        if changes:
            raise ValueError(
                f"{self.name} was made with a different --{min(changes)}. To add students, leave "
                "that option out. To replace its papers, add --reissue"
            )
        _warn_of_edited_questions(stored)
        return stored

    def _require_own_name(self, registers: Mapping[str, Register]) -> None:
        for other in registers.values():
            is_same = other.name == self.name and other.is_exam
            if other.name.casefold() == self.name.casefold() and not is_same:
                raise ValueError(
                    f"the term already has an {'exam' if other.is_exam else 'assignment'} called "
                    f"{other.name}. A new exam needs a name that differs by more than capitals"
                )

    def new_exam(self, seed: str, used: Sequence[str]) -> Exam:
        """Choose questions, and make their versions. ``used`` names those of other exams."""
        options = replace(self.options, versions=len(self.options.letters))
        places = [str(place.resolve()) for place in self.places]
        return self._with_new_questions(Exam(self.name, seed, options, places, [], ""), used)

    def _with_new_questions(self, draft: Exam, used: Sequence[str]) -> Exam:
        options = draft.options
        if not (options.minutes if options.chapters else options.pick):
            raise ValueError(
                "say which questions the exam should have: give --chapters and --minutes, or give "
                "a list of names with --pick"
            )
        rng = np.random.default_rng(int(draft.seed, 16))
        return with_pages(draft, choose(self._paths(draft), options, used, rng))

    def _paths(self, draft: Exam) -> dict[str, Path]:
        return exam_questions.find_questions(self.places or list(map(Path, draft.places)))

    def _made_again(self, stored: Exam, options: Options, used: Sequence[str]) -> Exam:
        places = [str(place.resolve()) for place in self.places] or stored.places
        draft, old = replace(stored, options=options, places=places), stored.options
        if (options.chapters, options.pick) != (old.chapters, old.pick):
            # The new choice replaces the old choice, and is not added to it.
            new = self.options
            minutes = new.minutes or (old.minutes if new.chapters else None)
            options = replace(options, chapters=new.chapters, pick=new.pick, minutes=minutes)
        # A new time without --chapters keeps the questions, if they still fit.
        keeps_questions = (options.chapters, options.pick) == (old.chapters, old.pick) and (
            options.minutes == old.minutes
            or (not self.options.chapters and draft.minutes >= stored.minutes_needed)
        )
        if not keeps_questions:
            return self._with_new_questions(replace(draft, options=options), used)
        paths = map(functools.partial(path_of, paths=self._paths(draft)), _names(stored))
        return with_pages(draft, list(map(exam_questions.load_question, paths)))


def _names(made: Exam) -> tuple[str, ...]:
    return tuple(question.name for question in made.questions)


def _warn_of_edited_questions(stored: Exam) -> None:
    for question in stored.questions:
        path = Path(question.path)
        if path.is_file() and exam_questions.fingerprint_of(path) != question.fingerprint:
            _checks.warn(
                f"{path} has changed since {stored.name} was made. The papers and the keys still "
                "have the old question. To use the new one, add --reissue."
            )


def _set_exam(made: Exam, listed: ClassList, term: Term, reissue: bool) -> ExamReport:
    """Give every listed student a paper. All the checks come before anything is stored."""
    registers = term.registers()
    stored = read_exam(term, made.name) if made.name in registers else made
    new = Register(made.name, source="", place=len(registers), is_exam=True, edition=made.edition)
    register = registers.setdefault(made.name, new)
    sheet = WrittenMarks(term, register, stored.as_assignment(term).questions)
    questions = made.as_assignment(term).questions
    seating.correct_names(register, listed, reissue)
    students, adjusted = update_class(listed, register, registers, questions, term)
    students = [each for each in students if not adjusted.has_withdrawn(made.name, each)]
    if made.edition != register.edition:
        _require_no_marks(sheet, made.name)
        sheet.change_questions(questions)
        seating.start_seating_afresh(register, students)
        register.edition = made.edition
    seating.give_versions(register, students, made.options.letters)
    if len(made.options.letters) > 1 and not sheet.has_entries:
        seating.warn_of_equal_neighbours(register, students)
    papers = [x for x in register.handouts if not adjusted.has_withdrawn(made.name, x.students[0])]
    if not papers:
        raise ValueError("every student on the list has withdrawn, so there is no paper to print")
    for handout in register.handouts:
        sheet.offer_paper(handout)
    save_exam(term, made)
    term.save(register)
    sheet.save()
    create_sheet(term.folder)
    files, added = print_exam(term, made, papers)
    sheets = dict.fromkeys(sheet.sheet_for(number) for number in range(1, len(questions) + 1))
    return ExamReport(_names(made), made.minutes, made.points, added, tuple(files), tuple(sheets))


def _require_no_marks(sheet: WrittenMarks, name: str) -> None:
    if sheet.has_entries:
        raise ValueError(
            f"marks have been entered for {name}, so its papers cannot change. With --reissue, you "
            "may now correct only the steps of the keys, and each task must keep its points. To "
            "drop a question, use the action void in adjustments.csv. If the exam has not been sat "
            "yet, empty the marks and the comments in written.csv, and try again"
        )
