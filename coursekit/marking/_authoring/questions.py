"""What an assignment is made of, and how a checker refuses an answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from coursekit import _checks
from coursekit._judging.answers import Wrong

Judge: TypeAlias = Callable[..., None]
# An answer's type depends on its question's `like`, so it is known only at run time.
Answer: TypeAlias = Any
Variant: TypeAlias = dict[str, object]
# Each assignment has its own type of variant, so the types of the arguments are left open.
FollowThrough: TypeAlias = Callable[..., Mapping[str, object] | None]


def require(condition: object, advice: str) -> None:
    """If the condition is false, give no points for this part, and show the student this advice.

    A number that was left blank is NaN, which fails every comparison. So write the condition
    for a right answer, and do not negate one for a wrong answer.

    Examples
    --------
    >>> require(abs(3.2 - 3.14) < 0.01, "It is too far from π.")
    Traceback (most recent call last):
    coursekit._judging.answers.Wrong: It is too far from π.
    """
    if not condition:
        raise Wrong(advice)


class Function(Protocol):
    """A student's function, as a checker sees it. Only the function runs in the sandbox."""

    def __call__(self, *arguments: object) -> Answer:
        """Call the function once. If it fails or its result has the wrong form, raise `Wrong`."""

    def each(self, cases: Iterable[Sequence[object]]) -> list[Answer]:
        """Call the function on each tuple of arguments. All the calls share one time limit."""


@dataclass(frozen=True)
class Part:
    """A part of a question. Its points are earned in full or not at all.

    Attributes
    ----------
    points : float
    text : str
        What earns them, as the handout and the feedback say it.
    judge : callable, optional
        The checker. ``judge(answer, variant, rng)`` returns if the points are earned, and raises
        `Wrong` if not. The parts of a written question have no checker: they are its rubric.
    """

    points: float
    text: str
    judge: Judge | None = None

    def __post_init__(self) -> None:
        _checks.positive("points", self.points)
        if self.judge is not None:
            _checks.function("judge", self.judge)


@dataclass(frozen=True)
class Question:
    """One question. Its text is in the master notebook.

    Attributes
    ----------
    title : str
    parts : sequence of Part
    name : str
        The variable or function that it asks for. A written question has none.
    like : float, int, str, tuple, list or dict
        The form of the answer, or of the function's result, as `check_form` takes it.
    example : str, optional
        If the answer is a function: Python for the arguments of one call, such as ``"1, 10"``.
    without : tuple of str
        Names of library modules and functions that the function may not use.
    follow_through : callable, optional
        For a question that uses earlier answers, so that one mistake costs only one question.
        If the answer loses points, ``follow_through(variant, mistakes, rng)`` is called.
        ``mistakes`` maps the name of each earlier question that was answered wrongly to the
        student's answer. The function returns the variant in which those answers would be right,
        or None. The parts that were lost are then checked again, with that variant.
    """

    title: str
    parts: Sequence[Part]
    name: str = ""
    like: object = 0.0
    example: str | None = None
    without: tuple[str, ...] = ()
    follow_through: FollowThrough | None = None

    def __post_init__(self) -> None:
        if not self.parts or any((part.judge is None) != self.written for part in self.parts):
            raise ValueError(
                f"the question {self.title!r} needs either a name and a checker for each of its "
                "parts, or else no name and no checkers, if it is a written one"
            )
        if self.name and not self.name.isidentifier():
            raise ValueError(f"name must be that of a variable or a function, got {self.name!r}")
        if self.follow_through is not None:
            _checks.function("follow_through", self.follow_through)

    @property
    def written(self) -> bool:
        """Whether the instructor marks it."""
        return not self.name

    @property
    def points(self) -> float:
        """The total points of its parts."""
        return sum(part.points for part in self.parts)
