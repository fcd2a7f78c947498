"""Working out an exam from the lecturer's options, and from the exam that the term already has."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from coursekit import _checks
from coursekit.marking._authoring import exam_questions
from coursekit.marking._authoring.loading import ASSIGNMENTS, can_name_a_folder
from coursekit.marking._handouts.exams.choice import choose, path_of
from coursekit.marking._handouts.exams.pages import with_pages
from coursekit.marking._records.exams import MOST_VERSIONS, Exam, Options, read_exam
from coursekit.marking._records.register import Register
from coursekit.marking._records.term import Term

_LONGEST_NOTICE = 600  # characters


def checked_name(name: str) -> str:
    """Return the name, or raise an error if an exam cannot have it."""
    if name.casefold() in ASSIGNMENTS:
        raise ValueError(f"{name} is the name of an assignment: give the exam another name")
    if not can_name_a_folder(name.casefold()) or name != name.strip() or len(name) > 60:
        raise ValueError(
            f"{name!r} cannot be an exam's name. Use at most 60 letters, digits, spaces and "
            "hyphens, as in midterm. The names handouts and feedback are taken"
        )
    return name


def checked_options(
    chapters: Iterable[int] | None,
    minutes: int | None,
    pick: Iterable[str] | None,
    versions: int | None,
    notice: str | None,
) -> Options:
    """Check the arguments of `exam`, and return them as `Options`."""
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
class Request:
    """The arguments of one call of `exam`. The methods build the exam, and write no file."""

    name: str
    options: Options
    places: Sequence[Path]
    reissue: bool

    def exam_in(self, term: Term, first: Exam | None = None) -> Exam:
        """Return the term's exam, or a new or changed exam if the options ask for one.

        If the term does not contain this exam yet, and ``first`` is given, return ``first``.
        """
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
                    f"{other.name}. Choose another name. Names that differ only in their capital "
                    "letters count as the same name"
                )

    def new_exam(self, seed: str, used: Sequence[str]) -> Exam:
        """Choose the questions, and make their versions.

        ``used`` contains the names of the questions in the term's other exams.
        """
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
            # A new --chapters or --pick replaces both of the stored options.
            new = self.options
            minutes = new.minutes or (old.minutes if new.chapters else None)
            options = replace(options, chapters=new.chapters, pick=new.pick, minutes=minutes)
        # If only the time changes, we keep the questions, provided that they fit in the new time.
        keeps_questions = (options.chapters, options.pick) == (old.chapters, old.pick) and (
            options.minutes == old.minutes
            or (not self.options.chapters and draft.minutes >= stored.minutes_needed)
        )
        if not keeps_questions:
            return self._with_new_questions(replace(draft, options=options), used)
        paths = self._paths(draft)
        files = [exam_questions.load_question(path_of(x.name, paths)) for x in stored.questions]
        return with_pages(draft, files)


def _warn_of_edited_questions(stored: Exam) -> None:
    for question in stored.questions:
        path = Path(question.path)
        if path.is_file() and exam_questions.fingerprint_of(path) != question.fingerprint:
            _checks.warn(
                f"{path} has changed since {stored.name} was made. The papers and the keys still "
                "have the old question. To use the new one, add --reissue."
            )
