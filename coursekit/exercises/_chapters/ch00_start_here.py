"""Exercises of chapter 00: start here."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np

from coursekit import plots
from coursekit._checks import shown
from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Rule,
    Wrong,
    all_numbers,
    as_integers,
    as_number,
    call,
    call_on_each,
    generator,
    plausible,
    require_fair_die,
    rolls_are_independent,
    scaled,
)


def _darts_needed(answer: object) -> str:
    darts = as_number(answer)
    if 0.99e6 <= darts <= 1.11e6:
        return "Each further digit needs 100 times as many darts."
    if math.isclose(darts, 1e5, rel_tol=0.1):
        raise Wrong("With 10 times as many darts, the error is divided by √10 ≈ 3, not by 10.")
    if math.isclose(darts, 100, rel_tol=0.1):
        raise Wrong("That is how many times more darts you need. Give the number of darts.")
    size = f"about {1.6 / math.sqrt(darts):.3g}" if darts >= 1 else "undefined"
    raise Wrong(f"With {darts:,.0f} darts the standard error is {size}; the aim is 0.0016.")


_MEETING_SLIPS = {
    23 / 32: "Either friend can arrive first. Did you forget the absolute value?",
    9 / 16: "That is the probability that the friends miss each other.",
    1.0: "In your model the friends always meet. Are the arrival times and the 15 minutes in the "
    "same unit? Does each friend get a separate random time?",
    0.2775: "Fifteen minutes is 0.25 of an hour, not 0.15.",
    0.75: "The friends meet if they arrive at most 15 minutes apart, not 30.",
    0.45: "The arrival times are continuous, so do not round them to whole minutes.",
    1 / 4: "15/60 is the probability that one friend arrives in a fixed quarter of an hour. "
    "Compare the two friends' arrival times with each other.",
}


def _meeting(function: Callable[..., object]) -> str:
    trials, exact = 10_000, 7 / 16

    def estimates(trials: int, count: int) -> Floats:
        cases = ((trials, generator(number)) for number in range(count))
        return all_numbers(call_on_each(function, cases), "The estimate")

    runs = estimates(trials, scaled(60))
    if runs.min() < 0 or runs.max() > 1:
        raise Wrong(f"{max(runs, key=abs):g} is not a fraction from 0 to 1. Divide by trials.")
    met, days = round(trials * runs.sum()), trials * len(runs)
    if not plausible(met, days, exact):
        advice = [text for value, text in _MEETING_SLIPS.items() if plausible(met, days, value)]
        raise Wrong(
            f"Over {days:,} trials you get {met / days:.4f}. That is too far from the true "
            "value to be sampling error. "
            f"{' '.join(advice)}",
            lambda ax: plots.estimates({"your runs": runs}, exact, ax=ax),
        )
    if runs.min() == runs.max():
        raise Wrong("Every seed gives the same number. Simulate, with the rng that you are given.")
    if not np.isin(estimates(1, 5), [0, 1]).all():
        raise Wrong(
            "With trials = 1, the result must be 0 or 1. Simulate as many days as trials says."
        )
    return (
        "The exact answer is 1 − (3/4)² = 7/16. In the square of possible arrival times, the "
        "friends miss each other in two triangles, whose short sides have length 3/4."
    )


def _dice(function: Callable[..., object]) -> str:
    def rolls(seed: int, count: int = 200) -> list[int]:
        return as_integers(call(function, count, seed), count, "The list of rolls")

    first, second = rolls(1), rolls(2)
    if len(set(first)) == 1:
        raise Wrong(
            "All the rolls are equal. Each new generator with the same seed gives the same value."
        )
    if first == second:
        raise Wrong("Seeds 1 and 2 give the same rolls. Is the argument seed used at all?")
    # A new seed for each roll, such as seed + i or seed * i, makes the two runs share rolls.
    if second[:100] in (first[1:101], first[0::2], first[1::2]):
        raise Wrong(
            "Seed 2 reuses the rolls of seed 1, so the two runs are not separate experiments. "
            "Make one generator, once, and keep drawing from it."
        )
    many = rolls(int(generator().integers(10**6)), scaled(600_000, least=2000))
    require_fair_die(many)
    if not rolls_are_independent(many, lag=1):
        raise Wrong("Each face is equally common, but each roll depends on the one before.")
    return "Make the generator once, at the start of an experiment, and never inside its loop."


_KINDS = {
    "bridge": ("monte carlo", "No state changes over time. Each trial is one random bridge."),
    "stadium": ("transient", "The queue changes over time, from a given starting state."),
    "router": (
        "stationary",
        "The state changes over time, and the question is about the long run.",
    ),
    "savings": ("transient", "Each year depends on the last, and the start and end are given."),
}


def _kinds(answer: object) -> str:
    if not isinstance(answer, Mapping) or set(answer) != set(_KINDS):
        raise Wrong(f"Give a dictionary with the keys {', '.join(_KINDS)}.")
    for study, (kind, reason) in _KINDS.items():
        given = " ".join(str(answer[study]).lower().replace("-", " ").replace("_", " ").split())
        if given not in ("monte carlo", "transient", "stationary"):
            raise Wrong(
                'Each value should be "monte carlo", "transient" or "stationary"; '
                f"got {shown(answer[study])}."
            )
        if given != kind:
            raise Wrong(f"Look again at the {study}. {reason}")
    return (
        "The kind of study decides the method. A stationary study can use one long run, without "
        "its first part. The other two kinds need many independent runs."
    )


EXERCISES = {
    "00.1": Exercise(
        "darts_needed",
        _darts_needed,
        hints=(
            "The error is proportional to $1/\\sqrt{n}$. By what factor must $\\sqrt{n}$ grow?",
            "$\\sqrt{n}$ must be 10 times as large as $\\sqrt{10{,}000}$.",
        ),
        explanation="To divide the error by 10, we must multiply $\\sqrt{n}$ by 10. So we must "
        "multiply $n$ by 100.",
        code="darts_needed = 100 * 10_000",
    ),
    "00.2": Exercise(
        "meeting_probability",
        _meeting,
        hints=(
            "This is like the darts. Let $x$ and $y$ be the two friends' arrival times.",
            "`60 * rng.random(trials)` gives one friend's arrival times. The friends meet when "
            "`abs(x - y) <= 15`.",
        ),
        explanation="Draw both arrival times for every trial. Return the fraction of trials in "
        "which the two times are at most 15 minutes apart. The mean of an array of True and False "
        "values is the fraction of them that are True.",
        code='''
        def meeting_probability(trials, rng):
            """Return the fraction of `trials` days with a meeting, using the generator `rng`."""
            first = 60 * rng.random(trials)
            second = 60 * rng.random(trials)
            return (abs(first - second) <= 15).mean()
        ''',
        rules=(Rule("with uniforms from `rng`", repeatable=True),),
    ),
    "00.3": Exercise(
        "roll_dice",
        _dice,
        hints=(
            "Make two generators from the same seed. What is the first number from each?",
            "One of the lines inside the loop should come before the loop.",
        ),
        explanation="The faulty function made a new generator for each roll, so each roll used "
        "the first output of the same sequence. Make the generator once, before the loop. Using "
        "`seed + i` for roll `i` only hides the fault. The list for seed 2 would then be the list "
        "for seed 1, shifted by one place.",
        code='''
        import numpy as np

        def roll_dice(count, seed):
            """Return a list of `count` fair rolls of a die, from the given `seed`."""
            rng = np.random.default_rng(seed)  # only once
            return [1 + int(6 * rng.random()) for _ in range(count)]
        ''',
        rules=(Rule("The same seed must always give the same list", repeatable=True),),
    ),
    "00.4": Exercise(
        "kinds",
        _kinds,
        hints=(
            "First ask whether the model has a state that changes over time.",
            "If it has such a state, ask whether the answer depends on the starting state.",
        ),
        explanation="The bridge has no state that changes over time. The stadium and the savings "
        "both begin in a known state, and the answer depends on that state. The router has run for "
        "so long that its starting state has no effect.",
        code="""
        kinds = {
            "bridge": "monte carlo",
            "stadium": "transient",
            "router": "stationary",
            "savings": "transient",
        }
        """,
    ),
}
