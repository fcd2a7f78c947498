"""Find the period of a multiplicative generator, and compare it with the best."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A multiplicative generator computes $x_{n+1} = <<a>>\,x_n \bmod <<m>>$. The modulus is prime, and
the seed is $x_0 = <<seed>>$.
"""

TASKS = [
    Task(
        r"Compute $x_1, x_2, \dots$ until the seed appears again. What is the period?",
        [Part(3, "The states after the seed are **<<states>>**, so the period is **6**.")],
    ),
    Task(
        "What is the longest period that any multiplier can give with this modulus, and why is "
        "that period not <<m>>?",
        [
            Part(1, "The longest period is **<<longest>>**."),
            Part(
                1,
                "The state 0 always leads to 0, so it cannot be on a cycle with the other states.",
            ),
        ],
    ),
    Task(
        "With the multiplier <<a>>, can another seed give a longer period? Explain.",
        [
            Part(
                2,
                r"No. The states satisfy $x_n \equiv a^n x_0$, and part (a) shows that "
                r"$a^6 \equiv 1 \pmod m$. So every seed returns after six steps.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A multiplicative generator", chapters=[2], minutes=7, text=TEXT, tasks=TASKS
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a multiplier of order 6."""
    m = int(rng.choice([19, 31, 37, 43]))
    a = int(rng.choice([a for a in range(2, m - 1) if pow(a, 3, m) == m - 1]))
    seed = int(rng.integers(2, 13))
    return {
        "a": a,
        "m": m,
        "seed": seed,
        "states": [seed * a**n % m for n in range(1, 7)],
        "longest": m - 1,
    }
