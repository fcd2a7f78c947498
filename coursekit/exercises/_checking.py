"""`check`, `hint`, `solution` and `progress`."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coursekit import _checks
from coursekit._display import Table
from coursekit._judging.answers import NotAttempted, Wrong
from coursekit.exercises._chapters import all_exercises
from coursekit.exercises._frame.exercise import Exercise
from coursekit.exercises._frame.judging import judge
from coursekit.exercises._frame.verdict import Note, Verdict

_latest: dict[str, Verdict] = {}  # each notebook has its own kernel, and so its own copy


def _find(exercise: str) -> Exercise:
    if not isinstance(exercise, str):
        raise TypeError(
            f'exercise must be an id in quotes, as "02.1"; got {_checks.shown(exercise)}'
        )
    known = all_exercises()
    same_chapter = [name for name in known if name[:2] == exercise[:2]]
    _checks.one_of("exercise", exercise, same_chapter or known)
    return known[exercise]


def check(exercise: str, answer: object) -> Verdict:
    """Check an answer, and say what is likely to be wrong with it.

    Parameters
    ----------
    exercise : str
        The id, such as "02.1".
    answer : object
        A value or a function, as the exercise asks. A slow function is judged on fewer calls,
        and the verdict says so. One call may take ten seconds of processor time.

    Examples
    --------
    >>> check("02.1", ...).status
    'not attempted'
    >>> check("02.1", [1, 2, 3])
    Exercise 02.1: not yet right. The answer should have 4 values; got 3.
    """
    task = _find(exercise)
    verdict = _latest[exercise] = _judged(exercise, task, answer)
    return verdict


def _judged(exercise: str, task: Exercise, answer: object) -> Verdict:
    try:
        return Verdict(exercise, "passed", judge(task, answer))
    except NotAttempted:
        offer = f'For help, run hint("{exercise}") or solution("{exercise}").'
        return Verdict(exercise, "not attempted", f"Replace each ... with your answer. {offer}")
    except Wrong as wrong:
        return Verdict(exercise, "not yet right", str(wrong), _picture(wrong.draw))


def _picture(draw: Callable[[Axes], None] | None) -> bytes | None:
    if draw is None:
        return None
    figure, file = Figure(figsize=(6.5, 2.8), layout="constrained"), io.BytesIO()
    draw(figure.subplots())
    figure.savefig(file, format="png", dpi=100)
    return file.getvalue()


def hint(exercise: str, number: int = 1) -> Note:
    """Return a hint. Later ones give more away.

    Examples
    --------
    >>> hint("02.1")
    **Hint 1 of 2.** ...
    """
    hints = _find(exercise).hints
    number = _checks.integer("number", number, low=1, high=len(hints))
    more = f'\n\nFor the next, run `hint("{exercise}", {number + 1})`.' * (number < len(hints))
    return Note(f"**Hint {number} of {len(hints)}.** {hints[number - 1]}{more}")


def solution(exercise: str) -> Note:
    """Return a worked solution. Other answers can be right too.

    Examples
    --------
    >>> solution("02.1")
    **Solution 02.1.** ...
    """
    task = _find(exercise)
    code = textwrap.dedent(task.code).strip()
    return Note(f"**Solution {exercise}.** {task.explanation}\n\n```python\n{code}\n```")


def progress() -> Table:
    """Return how each exercise of the open notebook stood when it was last checked.

    It knows only what has been run since the kernel started, so run all the cells first.

    Examples
    --------
    >>> verdict = check("02.1", [1, 2, 3])
    >>> ("02.1", "not yet right") in progress().rows
    True
    """
    chapters = {exercise[:2] for exercise in _latest}
    rows = [
        (name, _latest[name].status if name in _latest else "not run")
        for name in sorted(all_exercises())
        if name[:2] in chapters
    ]
    passed = sum(status == "passed" for _, status in rows)
    summary = f"{passed} of {len(rows)} passed" if rows else "none checked yet: run all the cells"
    return Table(("exercise", summary), tuple(rows))
