"""What an exercise is made of."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Rule:
    """Something that the statement demands, beyond the right result.

    Attributes
    ----------
    words : str
        The statement's own words, which are quoted to an answer that breaks the rule.
    repeatable : bool
        Whether the answer may have no source of chance but its arguments.
    without : tuple of str
        Names of library modules, functions and methods that it may not use.
    using : tuple of str
        Those that it must use.
    """

    words: str
    repeatable: bool = False
    without: tuple[str, ...] = ()
    using: tuple[str, ...] = ()


@dataclass(frozen=True)
class Exercise:
    """One exercise. Its statement is in the notebook.

    Attributes
    ----------
    name : str
        The variable or function that the notebook asks for.
    judge : callable
        Takes the answer. Returns a closing remark if it is right, and raises `Wrong` if not.
    hints : tuple of str
        Markdown, from a nudge to nearly the method.
    explanation, code : str
        The solution: Markdown, and Python that defines ``name``.
    if_endless : str
        The likely cause, should a call of the answer never return.
    rules : tuple of Rule
    """

    name: str
    judge: Callable[[Any], str]  # some take a value, and others a function
    hints: tuple[str, ...]
    explanation: str
    code: str
    if_endless: str = "Is there a loop whose condition never changes?"
    rules: tuple[Rule, ...] = ()
