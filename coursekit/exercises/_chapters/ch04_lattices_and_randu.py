"""Exercises of chapter 04: lattices and RANDU."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import generators, lattice, plots
from coursekit._checks import shown
from coursekit.exercises._frame import (
    Exercise,
    Rule,
    Version,
    Wrong,
    as_integer,
    as_integers,
    as_parts,
    call_on_each,
    generator,
    require_cases,
    scaled,
    too_few,
)
from coursekit.generators import LCG, HasRandom


def _require_normal(h: list[int], a: int, m: int) -> None:
    """Refuse a vector that is not the normal of a family of lines or planes."""

    def remainder(vector: list[int]) -> int:
        return sum(x * a**i for i, x in enumerate(vector)) % m

    if not any(h):
        raise Wrong("The zero vector satisfies the congruence, but a normal must be non-zero.")
    if remainder(h):
        advice = ""
        if not remainder(h[::-1]):
            advice = "Your entries give a normal in reverse order. h0 multiplies the oldest value."
        elif not remainder([h[0], -h[1], *h[2:]]):
            advice = "Check the signs: with the opposite sign for h1, you would have a normal."
        terms = " + ".join(["h0", "h1·a", "h2·a²"][: len(h)])
        raise Wrong(f"{terms} has the remainder {remainder(h)} modulo {m}, not 0. {advice}")


def _shortest_normal(answer: object) -> str:
    h = as_integers(answer, 2)
    _require_normal(h, a=11, m=31)
    length = h[0] ** 2 + h[1] ** 2
    if length > lattice.spectral_test(11, 31, 2).nu_squared:
        points = lattice.tuples(LCG(11, 0, 31, seed=1).random(31), 2)
        raise Wrong(
            f"That is a normal, with h0² + h1² = {shown(length)}, but there is a shorter "
            "normal, whose lines are further apart. Try h1 = 1, 2, 3, … in turn.",
            (lambda ax: plots.lines(points, h, ax=ax)) if length < 10**6 else None,
        )
    return "Its length is √13, so the lines are 0.28 apart. The gaps are wider than for a = 12."


def _relation(answer: object) -> str:
    normal, count = as_parts(answer, 2)
    h, count = as_integers(normal, 3, "The normal"), as_integer(count, "The count")
    generator = LCG(2**16 + 5, 0, 2**31, seed=1)
    family = lattice.planes(generator, 3)
    _require_normal(h, generator.a, generator.m)
    if sum(x * x for x in h) > sum(x * x for x in family.normal):
        raise Wrong("That relation is true, but another has smaller coefficients. Expand (a − 5)².")
    if count == family.count:
        return "There are only 35 planes. Every multiplier close to 2¹⁶ has the same problem."
    if 0 < count - family.count <= 2:
        raise Wrong(
            "The normal is right, but the count is slightly too large. Each value is strictly "
            "between 0 and 1, so the sum never reaches either end of its range."
        )
    raise Wrong(
        "The normal is right, but the count is not. Find the lower and upper limits of "
        "h0·u + h1·u′ + h2·u″, and count the integers that lie strictly between them."
    )


def _nu_squared(function: Callable[..., object]) -> str:
    def exact(a: int, m: int) -> int:
        return lattice.spectral_test(a, m, 2).nu_squared

    def up_to_the_root(a: int, m: int) -> int:
        return min(min(a * h1 % m, -a * h1 % m) ** 2 + h1**2 for h1 in range(1, math.isqrt(m) + 1))

    cases = [(a, m) for m in (2, 3, 7, 10, 31) for a in range(m)]
    cases += [(20, 47), (65, 251), (137, 256), (33, 1021), (2066, 8191), (25_173, 65_536)]
    # Here and in (20, 47), the shortest normal has h1 > √m, so a search that stops early fails.
    cases += [(1525, 10_007)]
    mistakes: dict[str, Version] = {
        "Leave out the vector (0, 0).": lambda a, m: 0,
        "Your search never tries a negative h0.": lambda a, m: min(
            (-a * h1 % m) ** 2 + h1**2 for h1 in range(1, m)
        ),
        "Your search stops too early. The shortest normal can have h1 above √m.": up_to_the_root,
    }
    require_cases(function, cases, exact, mistakes)
    return "The faulty version was dangerous, because it made some bad multipliers look good."


def _multiplier(answer: object) -> str:
    a, m, dims = as_integer(answer), 8191, range(2, 7)
    if not 1 < a < m:
        raise Wrong(f"Give a multiplier from 2 to {m - 1}.")
    if not generators.is_primitive_root(a, m):
        raise Wrong(
            f"The period is only {generators.multiplicative_order(a, m)}. The spectral test does "
            "not check the period, so check it with generators.is_primitive_root."
        )
    tests = [lattice.spectral_test(a, m, dim) for dim in dims]
    worst = min(tests, key=lambda test: test.merit)
    if worst.merit < 0.65:
        raise Wrong(
            f"The period is right, but the merit in dimension {worst.dim} is only "
            f"{math.floor(1e4 * worst.merit) / 1e4}.",  # rounded down, or it might read 0.65
            lambda ax: plots.merit_by_dimension({f"a = {a}": tests}, ax=ax),
        )
    return f"The period is {m - 1}, and the worst merit is {worst.merit:.3f}."


def _event(function: Callable[..., object]) -> str:
    def happenings(rng: HasRandom, count: int) -> list[object]:
        results = call_on_each(function, zip(*rng.random(3 * count).reshape(-1, 3).T, strict=True))
        for result in results:
            if not isinstance(result, (int, float, np.generic)) or result not in (True, False):
                raise Wrong(f"Return True or False; got {shown(result)}.")
        return results

    fair = happenings(generator(), scaled(150_000))
    flawed = happenings(generators.named("randu", 12345), scaled(100_000))
    share, seen = fair.count(True) / len(fair), flawed.count(True) / len(flawed)
    if seen == 1 and share <= 0.5:  # the opposite event would be a right answer
        raise Wrong(
            f"Your event happens every time with RANDU, and {share:.1%} of the time with a good "
            "generator. Is your test the wrong way round?"
        )
    if seen:
        triples = generators.named("randu", 12345).random((len(flawed), 3))
        x, y, z = triples[flawed.index(True)]
        raise Wrong(
            f"RANDU makes your event happen {100 * seen:.3g}% of the time. One example is "
            f"x = {x:.4f}, y = {y:.4f}, z = {z:.4f}, where 9x − 6y + z = {9 * x - 6 * y + z:.0f}. "
            "Your function must return False whenever this sum is an integer."
        )
    if too_few(fair.count(True), len(fair), 0.5):
        raise Wrong(
            f"With a good generator, your event happens only {share:.1%} of the time. Widen it, "
            "so that it covers at least half of the space between RANDU's planes."
        )
    return (
        f"Your event happened {share:.0%} of the time with a good generator, and never with RANDU."
    )


EXERCISES = {
    "04.1": Exercise(
        "shortest_normal",
        _shortest_normal,
        hints=(
            "For each $h_1$, find the multiple of 31 that is nearest to $11 h_1$. The best $h_0$ "
            "is that multiple minus $11 h_1$.",
            "$h_1 = 1$ gives $(-11, 1)$, whose squared length is 122. Try $h_1 = 2, 3, \\dots$, "
            "and stop when $h_1^2$ is larger than the smallest squared length so far.",
        ),
        explanation="$h_1 = 1, 2, 3$ give $h_0 = -11, 9, -2$, with squared lengths 122, 85 and 13. "
        "For $h_1 \\ge 4$, the term $h_1^2$ is already larger than 13, so we can stop.",
        code="shortest_normal = (-2, 3)",
    ),
    "04.2": Exercise(
        "normal_and_count",
        _relation,
        hints=(
            "$(a - 5)^2 = 2^{32}$, which is 0 modulo $2^{31}$. Expand the square.",
            "$25u - 10u' + u''$ is an integer. What are its lower and upper limits?",
        ),
        explanation="$a^2 - 10a + 25 \\equiv 0$, so $25u_n - 10u_{n+1} + u_{n+2}$ is an "
        "integer. This sum lies strictly between $-10$ and $26$, so it is one of the 35 integers "
        "$-9, \\dots, 25$.",
        code="normal_and_count = ((25, -10, 1), 35)",
    ),
    "04.3": Exercise(
        "nu_squared",
        _nu_squared,
        hints=(
            "For $a = 3$ and $m = 31$, the shortest normal is $(-3, 1)$. Does the faulty function "
            "ever try this vector?",
            "`h0` and `h0 - m` both satisfy the congruence. Keep the one nearer to zero.",
        ),
        explanation="Python's `%` gives a result from 0 to $m - 1$, so the faulty function "
        "used $h_0 = 28$ instead of $h_0 = -3$. It is enough to try positive values of $h_1$, "
        "because $h$ and $-h$ give the same lines.",
        code='''
        def nu_squared(a, m):
            """Return the squared length of the shortest normal for multiplier `a`, modulus `m`."""
            best = m * m  # (m, 0) is always a normal
            for h1 in range(1, m):
                h0 = (-a * h1) % m
                # h0 and h0 - m both give a normal. Use the one nearer to zero.
                best = min(best, min(h0, m - h0) ** 2 + h1**2)
            return best
        ''',
        rules=(Rule("without calling `lattice`", without=("lattice",)),),
    ),
    "04.4": Exercise(
        "multiplier",
        _multiplier,
        hints=(
            "`lattice.merit_table(8191, dim)` returns an array with the merit of every multiplier.",
            "Take the minimum of the arrays for dimensions 2 to 6. Then keep the multipliers "
            "that pass "
            "`generators.is_primitive_root`.",
        ),
        explanation="No formula gives a good multiplier, so we search. Published multipliers were "
        "found in the same way, with much longer searches.",
        code="""
        import numpy as np
        from coursekit import generators, lattice

        # worst[a] is the smallest merit of the multiplier a in dimensions 2 to 6.
        worst = np.min([lattice.merit_table(8191, dim) for dim in range(2, 7)], axis=0)
        # np.flatnonzero gives the positions at which the condition is true.
        good = np.flatnonzero(worst >= 0.65)
        # next takes the first of these multipliers that has the longest period.
        multiplier = next(a for a in good if generators.is_primitive_root(a, 8191))
        """,
    ),
    "04.5": Exercise(
        "event",
        _event,
        hints=(
            "Choose an event that happens only in the empty space between RANDU's planes.",
            "For RANDU the fractional part of $9x - 6y + z$ is 0. For independent values, this "
            "fractional part is uniform between 0 and 1.",
        ),
        explanation="For independent values the fractional part of $9x - 6y + z$ is uniform, so "
        "this event has probability 0.8. For RANDU, the fractional part is always 0.",
        code='''
        def event(x, y, z):
            """Return True if the point (`x`, `y`, `z`) is far from all of RANDU's planes."""
            # "% 1" gives the fractional part, which is 0 on the planes.
            return 0.1 < (9 * x - 6 * y + z) % 1 < 0.9
        ''',
        rules=(Rule("a function of three successive uniforms", repeatable=True),),
    ),
}
