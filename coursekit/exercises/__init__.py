"""Checks, hints and solutions for the exercises of the course.

>>> from coursekit.exercises import check
>>> check("00.1", 20_000)
Exercise 00.1: not yet right. With 20,000 darts the standard error is about 0.0113; ...
"""

from coursekit.exercises._checking import check, hint, progress, solution
from coursekit.exercises._frame.verdict import Note, Verdict

__all__ = ["Note", "Verdict", "check", "hint", "progress", "solution"]
