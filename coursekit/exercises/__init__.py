"""Checks, hints and solutions for the exercises of the course.

>>> from coursekit.exercises import check
>>> check("02.1", [6, 1, 8, 11])
Exercise 02.1: passed. ...
"""

from coursekit.exercises._checking import check, hint, progress, solution
from coursekit.exercises._frame.verdict import Note, Verdict

__all__ = ["Note", "Verdict", "check", "hint", "progress", "solution"]
