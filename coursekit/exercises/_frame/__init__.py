"""What every exercise is made of, and the tools that its judge is written with."""

from coursekit.exercises._frame.answers import (
    as_integer,
    as_integers,
    as_limits,
    as_number,
    as_numbers,
    as_parts,
    call,
)
from coursekit.exercises._frame.dice import require_faces, require_fair, rolls_are_independent
from coursekit.exercises._frame.exercise import Exercise, Wrong
from coursekit.exercises._frame.int32 import Int32
from coursekit.exercises._frame.pvalues import catches, pvalue_of, require_fair_test
from coursekit.exercises._frame.sampling import (
    Mistakes,
    Uniforms,
    draws,
    fits_law,
    require_law,
    transformed,
)

__all__ = [
    "Exercise",
    "Int32",
    "Mistakes",
    "Uniforms",
    "Wrong",
    "as_integer",
    "as_integers",
    "as_limits",
    "as_number",
    "as_numbers",
    "as_parts",
    "call",
    "catches",
    "draws",
    "fits_law",
    "pvalue_of",
    "require_faces",
    "require_fair",
    "require_fair_test",
    "require_law",
    "rolls_are_independent",
    "transformed",
]
