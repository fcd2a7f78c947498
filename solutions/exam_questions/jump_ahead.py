"""Jump ahead by repeated squaring, to give two runs separate streams."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
The generator $x_{n+1} = <<a>>\,x_n \bmod <<m>>$ has the period <<period>>. Each run of a small
simulation uses <<length>> values. The first run has the seed $x_0 = <<seed>>$, so it uses $x_1$ to
$x_{<<length>>}$.
"""

TASKS = [
    Task(
        "Compute $a^2$, $a^4$, $a^8$ and $a^{16}$ modulo <<m>>, where $a$ is the multiplier.",
        [Part(2, "Square each result, and reduce it modulo <<m>>. This gives **<<powers>>**.")],
    ),
    Task(
        "The second run should start exactly where the first run ends. Use part (a) to find its "
        "seed, $x_{<<length>>}$.",
        [
            Part(
                2,
                r"We have $x_{<<length>>} \equiv a^{<<length>>} x_0$, and "
                r"$a^{<<length>>} = a^{16}\,a^{<<rest>>} \equiv <<jump>>$.",
            ),
            Part(1, r"So the seed is $(<<jump>> \times <<seed>>) \bmod <<m>>$ = **<<second>>**."),
        ],
    ),
    Task(
        "A colleague gives the second run the seed $x_1$ instead. How many values do the two "
        "runs then have in common, and why does that matter?",
        [
            Part(
                1,
                "The second run uses $x_2$ onwards, so the runs have **<<shared>> values** in "
                "common.",
            ),
            Part(
                2,
                "The results of the two runs are not independent. They give less information "
                "than two separate runs, and their agreement proves little.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("Seeds for two runs", chapters=[3], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a primitive root, and a jump that is the sum of two powers of two."""
    m = int(rng.choice([59, 61, 67, 71, 79, 83]))
    roots = [a for a in range(10, 30) if len({pow(a, n, m) for n in range(m)}) == m - 1]
    a, rest, seed = int(rng.choice(roots)), int(rng.choice([2, 4, 8])), int(rng.integers(2, 20))
    jump = pow(a, 16 + rest, m)
    return {
        "a": a,
        "m": m,
        "period": m - 1,
        "length": 16 + rest,
        "seed": seed,
        "powers": [pow(a, n, m) for n in (2, 4, 8, 16)],
        "rest": rest,
        "jump": jump,
        "second": jump * seed % m,
        "shared": 15 + rest,
    }
