"""Exercises of chapter 03: longer recurrences."""

from __future__ import annotations

import math
from collections.abc import Callable

from coursekit import generators, plots
from coursekit._checks import shown
from coursekit.exercises._frame import (
    Case,
    Exercise,
    Rule,
    Step,
    Version,
    Wrong,
    as_integer,
    as_integers,
    call,
    require_cases,
)
from coursekit.generators import LCG, MRG

_ORBITS: list[Case] = [
    (Step("x ← x // 2", lambda x: x // 2), 0),
    (Step("x ← (7x + 7) mod 10", lambda x: (7 * x + 7) % 10), 7),
    (Step("x ← x // 2", lambda x: x // 2), 100),
    (Step("middle_square", generators.middle_square), 1315),
    (Step("(x, y) ← (y, (x + y) mod 5)", lambda pair: (pair[1], sum(pair) % 5)), (1, 1)),
    (Step("x ← max(x − 1, 0)", lambda x: max(x - 1, 0)), 5000),
    (Step("x ← (x + 1) mod 10,007", lambda x: (x + 1) % 10_007), 0),
]


def _floyd_period(function: Callable[..., object]) -> str:
    def period(step: Step, start: object) -> int:
        return generators.find_cycle(step, start).period

    def moves_to_meet(step: Step, start: object) -> int:
        cycle = generators.find_cycle(step, start)
        return cycle.period * max(1, math.ceil(cycle.tail / cycle.period))

    mistakes: dict[str, Version] = {
        "Your result is only a multiple of the period. After the tortoise and the hare meet, count "
        "the steps from the meeting point back to the same state.": moves_to_meet,
        "You count one step too few.": lambda *orbit: period(*orbit) - 1,
        "You count one step too many.": lambda *orbit: period(*orbit) + 1,
    }
    require_cases(function, _ORBITS, period, mistakes)
    return "The faulty version is right whenever the tail is no longer than the period."


def _crack(answer: object) -> str:
    a, c, following = as_integers(answer, 3)
    secret, seen = LCG(37, 11, 101, seed=20), [20, 44, 23]
    if (c % 101, a % 101) == (secret.a, secret.c):
        raise Wrong("The multiplier and the increment are the wrong way round. Give a first.")
    if a % 101 != secret.a:
        raise Wrong(
            "The multiplier is not right. If you subtract the equations for two successive steps, "
            "c cancels: (x2 − x1) ≡ a (x1 − x0). "
            "To divide modulo 101, multiply by pow(x1 - x0, -1, 101)."
        )
    if c % 101 != secret.c:
        raise Wrong(f"a is right. Now c ≡ {seen[1]} − a × {seen[0]} mod 101.")
    if following != secret.jump(2).raw():
        raise Wrong(f"a and c are right. The next output is (a × {seen[2]} + c) mod 101.")
    return "If m is known, three outputs usually reveal all the others, so an LCG is not secure."


def _fibonacci_period(answer: object) -> str:
    given, period = as_integer(answer), MRG([1, 1], 4, seed=[1, 1]).period()
    if given == period:
        return "The period is longer than m = 4, but it uses only 6 of the 15 non-zero pairs."
    if given in (1, 3, 4):
        raise Wrong("The value 1 has repeated, but not the state. The state is the pair 1, 1.")
    if given in (5, 7, 8):
        raise Wrong("That is close. Count the values that come before the second pair 1, 1.")
    raise Wrong("Write out the values modulo 4, and count the steps until the pair 1, 1 repeats.")


def _full_period(answer: object) -> str:
    a1, a2 = (a % 13 for a in as_integers(answer, 2))
    if a2 == 0:
        raise Wrong("With a2 = 0, this is a one-step generator, so its period is at most 12.")
    generator = MRG([a1, a2], 13, seed=[0, 1])
    if generator.period() == 168:
        return "Your generator visits every pair except (0, 0). Only 24 of the 169 choices do this."
    roots = [r for r in range(13) if (r * r - a1 * r - a2) % 13 == 0]
    reason = (
        f"r² = a1·r + a2 has the root {roots[0]} modulo 13, so the period cannot be 168."
        if roots
        else "r² = a1·r + a2 has no root, which is necessary but not enough. Try another pair."
    )
    raise Wrong(
        f"Starting from 0, 1, the period is {generator.period()}. {reason}",
        lambda ax: plots.sequence(generator.raw(100), ax=ax),
    )


def _far_fibonacci(function: Callable[..., object]) -> str:
    def exact(n: int, m: int) -> int:
        return int(MRG([1, 1], m, seed=[0, 1]).jump(n).state[0])

    small = [(n, m) for m in (1000, 7) for n in range(12)]
    mistakes: dict[str, Version] = {
        "You are one step ahead: F(0) = 0 and F(1) = 1.": lambda n, m: exact(n + 1, m),
        "Reduce the result modulo m.": lambda n, _: exact(n, 1000),
    }
    require_cases(function, small, exact, mistakes)
    large = [(90, 10**9), (200, 2**61 - 1), (10**18 + 1, 1001), (10**18, 2**61 - 1)]
    large.append((10**18 - 1, 2**61 - 1))  # int(n / 2) is wrong here, because a float rounds
    for n, m in large:
        result = call(function, n, m)
        if (given := as_integer(result, "The result")) != exact(n, m):
            advice = ""
            if type(result) is not int:
                advice = "Floats round, and NumPy's integers overflow. Use Python's integers."
            elif given == exact(2 * int(n / 2) + n % 2, m):
                advice = "Do you halve n with /? That gives a rounded float, so use // instead."
            raise Wrong(
                f"Small cases work, but for n = {n} and m = {m} you give {shown(given)}, not "
                f"{exact(n, m)}. {advice}"
            )
    return "About 60 squarings are enough to jump 10¹⁸ steps."


EXERCISES = {
    "03.1": Exercise(
        "floyd_period",
        _floyd_period,
        hints=(
            "When they meet, the hare is ahead by a multiple of the period. Must it be ahead by "
            "exactly one period?",
            "The meeting point is on the cycle. Go once around from there, and count the steps.",
        ),
        explanation="The tortoise and the hare cannot meet until the tortoise has left the tail. "
        "By then, the hare may be several periods ahead: here it is $45 = 5 \\times 9$ steps "
        "ahead. So the first loop only finds a state on the cycle, and a second loop must measure "
        "the period.",
        code='''
        def floyd_period(step, start):
            """Return the period of the orbit of `start` under the function `step`."""
            # Find a state on the cycle.
            tortoise, hare = step(start), step(step(start))
            while tortoise != hare:
                tortoise, hare = step(tortoise), step(step(hare))
            # Count the steps needed to go once around the cycle.
            period, hare = 1, step(hare)
            while hare != tortoise:
                period, hare = period + 1, step(hare)
            return period
        ''',
        if_endless="Does your loop wait for the starting state? A state in the tail never repeats.",
        rules=(Rule("without calling `find_cycle`", without=("find_cycle",)),),
    ),
    "03.2": Exercise(
        "fibonacci_period",
        _fibonacci_period,
        hints=(
            "The state is a pair of successive values.",
            "The sequence begins 1, 1, 2, 3, 1. The value 1 has repeated, but what follows it?",
        ),
        explanation="The sequence is 1, 1, 2, 3, 1, 0, and then 1, 1 again.",
        code="fibonacci_period = 6",
    ),
    "03.3": Exercise(
        "a_c_next",
        _crack,
        hints=(
            "$44 \\equiv 20a + c$ and $23 \\equiv 44a + c$. Subtract one from the other.",
            "$24a \\equiv -21 \\pmod{101}$, and `pow(24, -1, 101)` is the inverse of 24.",
        ),
        explanation="Subtracting gives $24a \\equiv -21$. The inverse of 24 is 80, so $a = 37$. "
        "Then $c = 11$, and the next output is $(37 \\times 23 + 11) \\bmod 101 = 54$.",
        code="""
        a = (23 - 44) * pow(44 - 20, -1, 101) % 101
        c = (44 - 20 * a) % 101
        a_c_next = (a, c, (23 * a + c) % 101)
        """,
    ),
    "03.4": Exercise(
        "a1_and_a2",
        _full_period,
        hints=(
            "There are only 169 choices. Write a loop that tries them all.",
            "`generators.MRG([a1, a2], 13, seed=[0, 1]).period()` gives the period. The "
            "coefficient `a2` must not be 0.",
        ),
        explanation="We try each pair until the period is $13^2 - 1 = 168$. Primitive recurrences "
        "for large moduli are also found by a search, but with a quicker test than running the "
        "generator.",
        code="""
        from coursekit import generators

        # next takes the first pair that has the longest period.
        a1_and_a2 = next(
            (a1, a2)
            for a1 in range(13)
            for a2 in range(1, 13)
            if generators.MRG([a1, a2], 13, seed=[0, 1]).period() == 168
        )
        """,
    ),
    "03.5": Exercise(
        "fibonacci",
        _far_fibonacci,
        hints=(
            "The state $(F_n, F_{n+1})$ is $A^n$ times the vector $(0, 1)$, for a matrix $A$.",
            "Adapt the function `jump`, with the matrix `[[0, 1], [1, 1]]` and `dtype=object`.",
        ),
        explanation="Square the matrix repeatedly, to get $A, A^2, A^4, \\dots$. Multiply the "
        "state by each power whose binary digit in $n$ is 1.",
        code='''
        import numpy as np

        def fibonacci(n, m):
            """Return Fibonacci number `n`, modulo `m`."""
            # With dtype=object, the entries are Python's integers, which cannot overflow.
            matrix = np.array([[0, 1], [1, 1]], dtype=object)
            state = np.array([0, 1], dtype=object)
            while n:
                if n % 2:  # the lowest binary digit of n is 1, so use this power
                    state = matrix @ state % m
                # Square the matrix, and move on to the next binary digit.
                matrix, n = matrix @ matrix % m, n // 2
            return state[0]
        ''',
        if_endless="n can be 10¹⁸, so use repeated squaring, and reduce each product modulo m.",
    ),
}
