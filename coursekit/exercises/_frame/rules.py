"""Holding an answer to the rules of its statement.

These rules guide a student who has missed the point. They are no defence against one who hides a
call on purpose.
"""

from __future__ import annotations

from coursekit._judging.answers import Wrong
from coursekit._judging.names import library_names
from coursekit.exercises._frame.exercise import Rule

GENERATORS = ("default_rng", "RandomState", "Random", "SystemRandom")

# With ONLY_RNG an answer may seed generators of its own from rng, to have a stream for each source.
ONLY_RNG = Rule("all your randomness from `rng`", repeatable=True)
ONLY_UNIFORMS = Rule("only `rng.random()`", repeatable=True, without=GENERATORS)


def broken(rule: Rule, evidence: str) -> Wrong:
    """Return the refusal of an answer that does not keep to a rule."""
    return Wrong(f"The exercise says “{rule.words.replace('`', '')}”, but {evidence}")


def require_names(answer: object, rule: Rule) -> None:
    """Refuse a function that uses what the rule forbids, or not what it demands."""
    names = library_names(answer)
    for name in rule.without:
        if name in names:
            raise broken(rule, f"your answer uses a library's {name}. Write that part yourself.")
    for name in rule.using:
        if name not in names:
            raise broken(rule, f"your answer does not use {name}.")


def seeds_a_generator(answer: object) -> bool:
    """Tell whether a function makes or seeds a generator of its own."""
    return not {*GENERATORS, "seed"}.isdisjoint(library_names(answer))
