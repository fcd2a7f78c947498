"""What every exercise is made of, and the tools that its judge is written with."""

from coursekit._judging.answers import (
    Wrong,
    all_numbers,
    as_integer,
    as_integers,
    as_limits,
    as_number,
    as_numbers,
    as_parts,
    as_shares,
    as_unordered,
    explained,
)
from coursekit._judging.counts import (
    STANDARD_ERRORS,
    equally_common,
    plausible,
    too_few,
    too_many,
)
from coursekit._judging.distributions import follows
from coursekit.exercises._frame.calls import call, call_on_each, generator, scaled, spelled
from coursekit.exercises._frame.cases import Case, Step, Version, require_cases
from coursekit.exercises._frame.dice import (
    require_equal_counts,
    require_fair_die,
    rolls_are_independent,
)
from coursekit.exercises._frame.exercise import Exercise, Rule
from coursekit.exercises._frame.int32 import Int32
from coursekit.exercises._frame.inverses import require_inverse, transformed
from coursekit.exercises._frame.pvalues import are_flat, as_pvalue, catches, not_flat, pvalues_of
from coursekit.exercises._frame.rules import GENERATORS, ONLY_RNG, ONLY_UNIFORMS
from coursekit.exercises._frame.sampling import ExerciseRng, Mistakes, draws, require_draws

__all__ = [
    "GENERATORS",
    "ONLY_RNG",
    "ONLY_UNIFORMS",
    "STANDARD_ERRORS",
    "Case",
    "Exercise",
    "ExerciseRng",
    "Int32",
    "Mistakes",
    "Rule",
    "Step",
    "Version",
    "Wrong",
    "all_numbers",
    "are_flat",
    "as_integer",
    "as_integers",
    "as_limits",
    "as_number",
    "as_numbers",
    "as_parts",
    "as_pvalue",
    "as_shares",
    "as_unordered",
    "call",
    "call_on_each",
    "catches",
    "draws",
    "equally_common",
    "explained",
    "follows",
    "generator",
    "not_flat",
    "plausible",
    "pvalues_of",
    "require_cases",
    "require_draws",
    "require_equal_counts",
    "require_fair_die",
    "require_inverse",
    "rolls_are_independent",
    "scaled",
    "spelled",
    "too_few",
    "too_many",
    "transformed",
]
