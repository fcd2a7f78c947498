"""Step a two-step recurrence, and explain what its state is."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A generator computes $x_n = (<<a1>>\,x_{n-1} + <<a2>>\,x_{n-2}) \bmod <<m>>$. It starts from
$x_0 = <<x0>>$ and $x_1 = <<x1>>$.
"""

TASKS = [
    Task("Compute $x_2$ to $x_6$.", [Part(2, "The values are **<<values>>**.")]),
    Task(
        "A colleague sees that $x_0$ appears again among these values, and concludes that the "
        "generator has completed a cycle. Explain the mistake.",
        [
            Part(
                2,
                "The state is the pair of the last two values. A cycle is complete only when the "
                "pair (<<x0>>, <<x1>>) appears again, and that has not happened.",
            )
        ],
    ),
    Task(
        "What is the longest period that any recurrence of this form can have with the modulus "
        "<<m>>? Explain.",
        [
            Part(
                2,
                "There are $m^2$ pairs. The pair (0, 0) leads only to itself, so the longest "
                "period is $m^2 - 1$ = **<<longest>>**.",
            )
        ],
    ),
    Task(
        "Run the generator backwards: find the value $x_{-1}$ that must have come before $x_0$. "
        "Give it as an integer from 0 to <<last>>.",
        [
            Part(
                2,
                r"Solve $<<x1>> \equiv <<a1>> \times <<x0>> + <<a2>>\,x_{-1} \pmod{<<m>>}$, for "
                "example by trying values. The solution is **<<before>>**.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A two-step generator", chapters=[3], minutes=8, text=TEXT, tasks=TASKS, kind="explain"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a sequence in which the first value appears again, and no other value repeats."""
    m = int(rng.choice([11, 13, 17]))
    while True:
        a1, a2 = rng.integers(2, 7, size=2).tolist()
        x = rng.integers(1, m, size=2).tolist()
        for _ in range(5):
            x.append((a1 * x[-1] + a2 * x[-2]) % m)
        if len(set(x)) == 6 and x[0] in x[3:6]:
            break
    return {
        "a1": a1,
        "a2": a2,
        "m": m,
        "x0": x[0],
        "x1": x[1],
        "values": x[2:],
        "longest": m**2 - 1,
        "last": m - 1,
        "before": (x[1] - a1 * x[0]) * pow(a2, -1, m) % m,
    }
