"""Exercises of chapter 02: congruential generators."""

from __future__ import annotations

from collections.abc import Callable

from coursekit import generators, plots
from coursekit.exercises._frame import (
    GENERATORS,
    Case,
    Exercise,
    Int32,
    Rule,
    Step,
    Version,
    Wrong,
    as_integer,
    as_integers,
    call,
    call_on_each,
    generator,
    require_cases,
    require_equal_counts,
    require_fair_die,
    rolls_are_independent,
    scaled,
)
from coursekit.generators import LCG


def _by_hand(answer: object) -> str:
    given = as_integers(answer, 4)
    states = [7, *LCG(5, 3, 16, seed=7).raw(4).tolist()]
    if given == states[1:]:
        return "If you continue, the generator visits all 16 states before it returns to 7."
    if given == states[:4]:
        raise Wrong("You started with the seed. The first output is x1.")
    n = next(n for n in range(4) if given[n] != states[n + 1])
    if given[n] >= 16:
        raise Wrong(f"x{n + 1} = {given[n]} is not below 16. Take the remainder at every step.")
    raise Wrong(f"x{n + 1} is not {given[n]}. It is (5 × {states[n]} + 3) mod 16.")


_ORBITS: list[Case] = [
    (Step("x ← x // 2", lambda x: x // 2), 0),
    (Step("x ← (7x + 7) mod 10", lambda x: (7 * x + 7) % 10), 7),
    (Step("x ← (2x + 1) mod 24", lambda x: (2 * x + 1) % 24), 0),
    (Step("x ← x // 2", lambda x: x // 2), 100),
    (Step("middle_square", generators.middle_square), 1315),
    (Step("x ← (x² + 1) mod 1,000,003", lambda x: (x * x + 1) % 1_000_003), 2),
    (Step("x ← (x + 1) mod 10,007", lambda x: (x + 1) % 10_007), 0),
]


def _tail_and_period(function: Callable[..., object]) -> str:
    def giving(arrange: Callable[[int, int], list[int]]) -> Version:
        def version(step: Step, start: int) -> list[int]:
            cycle = generators.find_cycle(step, start)
            return arrange(cycle.tail, cycle.period)

        return version

    mistakes = {
        "Return the tail first, then the period.": giving(lambda tail, period: [period, tail]),
        "The period counts only the states on the cycle, not those before it.": giving(
            lambda tail, period: [tail, tail + period]
        ),
        "The tail is the step at which the cycle begins, where the start is step 0.": giving(
            lambda tail, period: [tail + 1, period]
        ),
    }
    require_cases(function, _ORBITS, giving(lambda tail, period: [tail, period]), mistakes)
    return "Chapter 03 shows how to find a cycle without storing all the states."


def _full_period(answer: object) -> str:
    a, c = as_integers(answer, 2)
    if not (1 < a < 360 and 0 <= c < 360):
        raise Wrong("Give (a, c), with a from 2 to 359 and c from 0 to 359.")
    verdict = generators.hull_dobell(a, c, 360)
    if not verdict:
        generator, faults = LCG(a, c, 360, seed=1), "; and ".join(verdict.faults)
        raise Wrong(
            f"From seed 1 the period is {generator.period()}, because {faults}.",
            lambda ax: plots.sequence(generator.raw(120), ax=ax),
        )
    return "The multipliers that work are 61, 121, 181, 241 and 301."


def _schrage(function: Callable[..., object]) -> str:
    def difference(a: int, x: int, m: int) -> int:
        return a * (x % (m // a)) - m % a * (x // (m // a))

    m = 2**31 - 1
    cases = [(3, x, 31) for x in range(31)]
    for a in (16807, 48271):
        states = [
            1,
            m // a - 1,
            m // a,
            m // a + 1,
            m - 1,
            *LCG(a, 0, m, seed=1).raw(2000).tolist(),
        ]
        cases += [(a, x, m) for x in states]
    mistakes: dict[str, Version] = {
        "A negative difference, such as −5, is congruent to m − 5, and not to 5.": lambda *case: (
            abs(difference(*case))
        ),
        "A negative difference is not a state. Which state is congruent to it?": difference,
    }
    require_cases(function, cases, lambda a, x, m: a * x % m, mistakes)
    for a, x, m in cases[:: len(cases) // scaled(len(cases))]:
        made: set[int] = set()
        if as_integer(call(function, *(Int32(n, made) for n in (a, x, m)))) not in made:
            raise Wrong(
                "The result is right, but you did not compute it with the 32-bit integers that "
                "you were given. Converting them, with int for example, only hides an overflow."
            )
    return "A single check value can be right by accident, so compare many outputs."


def _die(function: Callable[..., object]) -> str:
    seed = int(generator().integers(2**32))
    outputs = LCG(69069, 1, 2**32, seed=seed).raw(scaled(500_000)).tolist()
    rolls = as_integers(call_on_each(function, zip(outputs)), len(outputs))
    require_fair_die(rolls, "Give each face an equal fraction of the values of x.")
    for x in (0, 2**32 - 1):
        if not 1 <= (roll := as_integer(call(function, x), "Each roll")) <= 6:
            raise Wrong(f"The generator will one day give x = {x}, and your die then shows {roll}.")
    for lag in (2**k for k in range(9)):
        if not rolls_are_independent(rolls, lag):
            raise Wrong(
                f"Each face is equally common, but roll n + {lag} depends on roll n. The low "
                "bits of x have this fault, so use the high bits.",
                lambda ax: plots.sequence(rolls[:60], title="your first rolls", ax=ax),
            )
    require_equal_counts(function, 2**32, outputs, rolls)
    return (
        "The output x alternates between odd and even. So the game's rolls alternated too, and "
        "two successive rolls were never equal."
    )


EXERCISES = {
    "02.1": Exercise(
        "outputs",
        _by_hand,
        hints=(
            "$x_1$ is the remainder of $5 \\times 7 + 3$ when divided by 16.",
            "$38 = 2 \\times 16 + 6$, so $x_1 = 6$. Now apply the same rule to 6.",
        ),
        explanation="$38 \\bmod 16 = 6$, then $33 \\bmod 16 = 1$, then $8$, then "
        "$43 \\bmod 16 = 11$.",
        code="outputs = [6, 1, 8, 11]",
    ),
    "02.2": Exercise(
        "tail_and_period",
        _tail_and_period,
        hints=(
            "Keep a dictionary that maps each state to the step at which you first saw it.",
            "Stop at the first state that is already in the dictionary. The step that you stored "
            "for this state is the length of the tail.",
        ),
        explanation="The cycle begins at the first state that we see twice. The step of the first "
        "visit to this state is the length of the tail. The number of steps between the two visits "
        "is the period.",
        code='''
        def tail_and_period(step, start):
            """Return (tail, period) for the orbit of the transition `step` from `start`."""
            first_seen = {}  # for each state, the step at which we first saw it
            x, n = start, 0
            while x not in first_seen:
                first_seen[x] = n
                x, n = step(x), n + 1
            return first_seen[x], n - first_seen[x]
        ''',
        if_endless="Are you waiting for the first state to return? If the orbit has a tail, it "
        "never returns.",
        rules=(Rule("Write your own", without=("find_cycle",)),),
    ),
    "02.3": Exercise(
        "a_and_c",
        _full_period,
        hints=(
            "$360 = 2^3 \\times 3^2 \\times 5$. What must divide $a - 1$?",
            "$a - 1$ must be a multiple of 3, 4 and 5. $c$ must not be a multiple of 2, 3 or 5.",
        ),
        explanation="The primes 2, 3 and 5 divide 360, so they must divide $a - 1$. The number 4 "
        "also divides 360, so it must divide $a - 1$ too. So $a - 1$ is a multiple of 60. We can "
        "choose any $c$ that is not a multiple of 2, 3 or 5.",
        code="a_and_c = (61, 7)",
    ),
    "02.4": Exercise(
        "schrage",
        _schrage,
        hints=(
            "Try `x = 127773`, which is $q$. What is `difference`, before `abs` changes it?",
            "Modulo $m$, the number $-5$ is congruent to $m - 5$, and not to 5.",
        ),
        explanation="The difference is congruent to $ax$, and it lies between $-m$ and $m$. If it "
        "is negative, we must add $m$. The faulty version changes its sign, which gives $m - y$ "
        "when the right state is $y$. This happens in about one step out of 90. Because "
        "$a(m - y) \\equiv -ay$, each later output is also $m$ minus the right output, "
        "until the next negative difference makes them right again. So any single check value "
        "had a probability of about 1/2 of being right.",
        code='''
        def schrage(a, x, m):
            """Return the product of the multiplier `a` and the state `x`, modulo `m`."""
            q, r = m // a, m % a  # the quotient and the remainder
            difference = a * (x % q) - r * (x // q)
            return difference + m if difference < 0 else difference
        ''',
    ),
    "02.5": Exercise(
        "die",
        _die,
        hints=(
            "`x % 6` is odd if and only if `x` is odd. The lowest bit of `x` alternates.",
            "Divide the range from 0 to $2^{32}$ into six equal parts. Which part contains `x`?",
        ),
        explanation="Because $a$ and $c$ are both odd, $x$ alternates between odd and even. So "
        "`x % 6` also alternates, and two successive rolls are never equal. The number "
        "$6x / 2^{32}$ is uniform from 0 to 6. Its integer part depends on the highest bits of "
        "$x$, which have the longest periods.",
        code='''
        def die(x):
            """Return a roll from 1 to 6, made from the high bits of the output `x`."""
            return 1 + 6 * x // 2**32
        ''',
        rules=(
            Rule(
                "turns one output `x` of this generator into a roll",
                repeatable=True,
                without=GENERATORS,
            ),
        ),
    ),
}
