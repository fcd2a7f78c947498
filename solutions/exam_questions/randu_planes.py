"""Count the planes of a generator that has the same flaw as RANDU."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
Like RANDU, the generator $x_{n+1} = a\,x_n \bmod m$ has a multiplier that is close to a power of
two. Its multiplier is $a = 2^{<<k>>} + <<d>>$, and its modulus is $m = 2^{<<bits>>}$. The seed is
odd, so every output $u_n = x_n/m$ is strictly between 0 and 1.
"""

TASKS = [
    Task(
        "Start from $(a - <<d>>)^2$, and find small integers $p$ and $q$ such that "
        r"$x_{n+2} - p\,x_{n+1} + q\,x_n \equiv 0 \pmod m$.",
        [
            Part(
                3,
                "$(a - <<d>>)^2 = 2^{<<double>>}$ is a multiple of $m$. Expanding the square "
                r"gives $a^2 - <<p>>a + <<q>> \equiv 0$.",
            ),
            Part(
                1,
                r"Multiply by $x_n$, and use $a\,x_n \equiv x_{n+1}$. So **p = <<p>> and q = "
                "<<q>>**.",
            ),
        ],
    ),
    Task(
        "The triples $(u_n, u_{n+1}, u_{n+2})$ therefore lie on parallel planes. How many of "
        "these planes pass through the inside of the unit cube?",
        [
            Part(
                3,
                "The sum $<<q>>u_n - <<p>>u_{n+1} + u_{n+2}$ is an integer, and lies strictly "
                "between $-<<p>>$ and <<top>>.",
            ),
            Part(1, "Each such integer gives one plane, so there are **<<planes>> planes**."),
        ],
    ),
    Task(
        "What is the distance between two neighbouring planes?",
        [
            Part(
                2,
                "The normal vector is $h = (<<q>>, -<<p>>, 1)$, and the distance is "
                r"$1/|h| = 1/\sqrt{<<norm>>}$ = **<<gap>>**.",
            )
        ],
    ),
    Task(
        "A simulation with this generator estimates the volume of a tiny ball in the cube. Can "
        "more runs remove the error that the planes cause? Explain, and say how you would detect "
        "this error.",
        [
            Part(
                1,
                "No. Every run uses points on the same planes. A ball that lies between two "
                "planes is never hit.",
            ),
            Part(
                1,
                "Repeat the simulation with a different kind of generator, and compare the "
                "results. Also accept a comparison with the exact volume, or a test of triples.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("A relative of RANDU", chapters=[4], minutes=12, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a multiplier of the form 2**k + d. We leave out d = 3, which chapter 04 solves."""
    k, d = int(rng.integers(14, 21)), int(rng.choice([5, 7, 9, 11, 13, 15]))
    p, q = 2 * d, d**2
    norm = q**2 + p**2 + 1
    return {
        "k": k,
        "d": d,
        "bits": 2 * k - 1,
        "double": 2 * k,
        "p": p,
        "q": q,
        "top": q + 1,
        "planes": q + p,
        "norm": norm,
        "gap": 1 / math.sqrt(norm),
    }
