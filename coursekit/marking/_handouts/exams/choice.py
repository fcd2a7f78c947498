"""Choosing an exam's questions, to fit its chapters and its time."""

from __future__ import annotations

import difflib
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np

from coursekit import _checks
from coursekit.marking._authoring.exam_questions import QuestionFile, course_order, load_question
from coursekit.marking._records.exams import Options

_TRIES = 2000  # We make this many random selections, and keep the best one.
_FULL = 0.9  # The questions must fill at least this fraction of the time.


def choose(
    paths: Mapping[str, Path], options: Options, used: Collection[str], rng: np.random.Generator
) -> list[QuestionFile]:
    """Return the questions of an exam, in the order in which they are printed.

    Parameters
    ----------
    paths : dict
        The file of each available question, by name.
    used : collection of str
        The names of the questions in the term's other exams. They are avoided if possible.
    """
    chosen = [load_question(path_of(name, paths)) for name in options.pick or []]
    _check_picked(chosen, options)
    if options.chapters and options.minutes:
        others = [load_question(p) for name, p in paths.items() if name not in (options.pick or [])]
        suitable = [x for x in others if set(x.question.chapters) <= set(options.chapters)]
        selections = (_fill(chosen, suitable, options.minutes, used, rng) for _ in range(_TRIES))
        chosen = max(selections, key=lambda selection: _merit(selection, options, used))
        _require_enough(chosen, options.minutes)
        chosen.sort(key=course_order)
    if repeated := [file.name for file in chosen if file.name in used]:
        _checks.warn(
            f"another exam of this term also has these questions: {', '.join(repeated)}. Their "
            "numbers are drawn afresh."
        )
    return chosen


def path_of(name: str, paths: Mapping[str, Path]) -> Path:
    """Return the file of the question with this name."""
    if name not in paths:
        similar = difflib.get_close_matches(name, paths, n=1)
        guess = f"Did you mean {similar[0]}? " if similar else ""
        raise ValueError(
            f"there is no question {name!r}. {guess}`coursekit exam --list` shows the questions"
        )
    return paths[name]


def _minutes(files: Sequence[QuestionFile]) -> int:
    return sum(file.question.minutes for file in files)


def _check_picked(picked: Sequence[QuestionFile], options: Options) -> None:
    if options.minutes and _minutes(picked) > options.minutes:
        raise ValueError(
            f"the questions in --pick need {_minutes(picked)} minutes, but the exam has only "
            f"{options.minutes}. Leave out a question, or allow more time"
        )
    if options.minutes and not options.chapters and _minutes(picked) < _FULL * options.minutes:
        _checks.warn(
            f"the questions need only {_minutes(picked)} of the {options.minutes} minutes."
        )
    for file in picked if options.chapters else []:
        if outside := set(file.question.chapters) - set(options.chapters or []):
            _checks.warn(f"{file.name} needs chapter {min(outside):02}, which is not in --chapters")


def _fill(
    picked: Sequence[QuestionFile],
    suitable: Sequence[QuestionFile],
    minutes: int,
    used: Collection[str],
    rng: np.random.Generator,
) -> list[QuestionFile]:
    """Add random questions to the picked ones, until no more fit in the time.

    Every chapter normally gets one question before any chapter gets a second question.
    """
    counts = Counter(max(file.question.chapters) for file in picked)
    shuffled = [suitable[index] for index in rng.permutation(len(suitable))]
    priority = {}
    for file in sorted(shuffled, key=lambda each: each.name in used):
        chapter = max(file.question.chapters)
        priority[file.name] = (file.name in used, counts[chapter])
        counts[chapter] += 1
    # One selection in ten ignores the priorities, because they can leave too much time unused.
    if rng.random() > 0.1:
        shuffled.sort(key=lambda each: priority[each.name])
    chosen, left = list(picked), minutes - _minutes(picked)
    for file in shuffled:
        if file.question.minutes <= left:
            chosen.append(file)
            left -= file.question.minutes
    return chosen


def _merit(chosen: list[QuestionFile], options: Options, used: Collection[str]) -> tuple[int, ...]:
    """Return a score that is larger for a better selection. Its first entries matter most."""
    total, wanted = _minutes(chosen), options.chapters or []
    reasoning = sum(file.question.kind != "calculate" for file in chosen)
    covered = {chapter for file in chosen for chapter in file.question.chapters}
    # A gap is a run of consecutive chapters that have no question.
    gaps = "".join(" " if chapter in covered else "x" for chapter in wanted).split()
    topics = {max(file.question.chapters) for file in chosen}
    return (
        total >= _FULL * (options.minutes or 0),
        -sum(file.name in used for file in chosen),
        len(chosen) <= 3 * reasoning <= 2 * len(chosen),
        # A gap of one chapter is allowed. Otherwise only the shortest questions would be chosen.
        -max([1, *map(len, gaps)]),
        total,
        len(topics) - len(chosen),
    )


def _require_enough(chosen: Sequence[QuestionFile], minutes: int) -> None:
    if _minutes(chosen) < _FULL * minutes:
        raise ValueError(
            f"the questions on those chapters fill only {_minutes(chosen)} of the {minutes} "
            "minutes. Add chapters, change --minutes, or add questions of your own with "
            "--questions. `coursekit exam --list` shows each question's chapters and minutes"
        )
