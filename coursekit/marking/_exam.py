"""Setting a written exam: a named paper for each student, the keys, and a sheet for the marks."""

from __future__ import annotations

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from coursekit.marking._assign import update_class
from coursekit.marking._authoring import exam_questions
from coursekit.marking._handouts.exams import seating
from coursekit.marking._handouts.exams.printing import print_exam
from coursekit.marking._handouts.exams.request import Request, checked_name, checked_options
from coursekit.marking._records.adjustments import create_sheet
from coursekit.marking._records.class_list import ClassList, read_class
from coursekit.marking._records.exams import Exam, read_exam, save_exam
from coursekit.marking._records.opening import open_term
from coursekit.marking._records.register import Register
from coursekit.marking._records.term import Term, has_secret
from coursekit.marking._records.written_marks import WrittenMarks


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
        The names of questions that the exam must have.
        If ``chapters`` is not given, the exam has only these questions.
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
    options = checked_options(chapters, minutes, pick, versions, notice)
    request = Request(checked_name(name), options, exam_questions.as_places(questions), reissue)
    listed = read_class(Path(class_list).expanduser())
    listed.pairs = dict.fromkeys(listed.pairs, "")
    folder = Path(term).expanduser()
    # For a new term, the exam is made first. So a faulty question leaves no folder behind.
    first = None if has_secret(folder) else request.new_exam(secrets.token_hex(32), [])
    with open_term(folder, create=True, check=request.exam_in) as opened:
        return _set_exam(request.exam_in(opened, first), listed, opened, reissue)


def _set_exam(made: Exam, listed: ClassList, term: Term, reissue: bool) -> ExamReport:
    """Give every listed student a paper. All the checks come before anything is stored."""
    registers = term.registers()
    stored = read_exam(term, made.name) if made.name in registers else made
    new = Register(made.name, source="", place=len(registers), edition=made.edition)
    register = registers.setdefault(made.name, new)
    questions = made.as_assignment(term).questions
    seating.correct_names(register, listed, reissue)
    students, adjusted = update_class(listed, register, registers, questions, term)
    students = [each for each in students if not adjusted.has_withdrawn(made.name, each)]
    sheet = WrittenMarks(term, register, stored.as_assignment(term).questions)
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
    names = tuple(question.name for question in made.questions)
    return ExamReport(names, made.minutes, made.points, added, tuple(files), tuple(sheets))


def _require_no_marks(sheet: WrittenMarks, name: str) -> None:
    if sheet.has_entries:
        raise ValueError(
            f"marks have been entered for {name}, so its papers cannot change. With --reissue, you "
            "may now correct only the steps of the keys, and each task must keep its points. To "
            "drop a question, use the action void in adjustments.csv. If the exam has not been sat "
            "yet, empty the marks and the comments in written.csv, and try again"
        )
