"""Step an LCG, find its period, and repair it with the Hull–Dobell conditions."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A linear congruential generator (LCG) computes $x_{n+1} = (<<a>>\,x_n + <<c>>) \bmod <<m>>$. Its
seed is $x_0 = <<seed>>$.
"""

TASKS = [
    Task(
        r"Compute $x_1, x_2, \dots$ until the seed appears again. What is the period?",
        [Part(3, "The states after the seed are **<<states>>**."), Part(1, "The period is **8**.")],
    ),
    Task(
        "Give the uniforms $u_1$ and $u_2$ that the generator returns.",
        [Part(1, "$u_n = x_n/m$, so the uniforms are **<<uniforms>>**.")],
    ),
    Task(
        "Which of the Hull–Dobell conditions for a full period does this generator break?",
        [
            Part(
                2,
                "If 4 divides $m$, then 4 must divide $a - 1$. Here $a - 1 = <<a_less_1>>$ is "
                "not a multiple of 4. The other conditions hold, because $c$ is odd and $a - 1$ "
                "is even.",
            )
        ],
    ),
    Task(
        "Keep the increment and the modulus. Find the smallest multiplier above <<a>> that gives "
        "a full period.",
        [
            Part(
                1,
                "The multiplier must leave the remainder 1 when it is divided by 4, so it is "
                "**<<repaired>>**.",
            )
        ],
    ),
    Task(
        "The multiplier 1 also gives a full period. Why is the generator with this multiplier "
        "useless?",
        [
            Part(
                1,
                "It only adds a constant at each step, so successive outputs are strongly "
                "dependent. A full period does not make a generator good.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("The period of an LCG", chapters=[2], minutes=9, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a generator whose period is 8, so that every version needs the same number of steps."""
    m, a = [(16, 3), (16, 11), (32, 7)][rng.integers(3)]
    c, seed = int(rng.choice(range(3, 15, 2))), int(rng.integers(1, m))
    states = [(a * seed + c) % m]
    while states[-1] != seed:
        states.append((a * states[-1] + c) % m)
    return {
        "a": a,
        "c": c,
        "m": m,
        "seed": seed,
        "states": states,
        "uniforms": [x / m for x in states[:2]],
        "a_less_1": a - 1,
        "repaired": a + 2,
    }
