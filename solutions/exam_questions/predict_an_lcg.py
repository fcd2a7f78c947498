"""Recover an LCG's multiplier and increment from three outputs."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A game uses an LCG, $x_{n+1} = (a\,x_n + c) \bmod <<m>>$, whose multiplier $a$ and increment $c$ are
secret. You see three successive states: $x_0 = <<x0>>$, $x_1 = <<x1>>$ and $x_2 = <<x2>>$.
"""

TASKS = [
    Task(
        "Let $d_0 = x_1 - x_0$ and $d_1 = x_2 - x_1$. Show that "
        r"$d_1 \equiv a\,d_0 \pmod{<<m>>}$.",
        [
            Part(
                1,
                r"Subtract $x_1 \equiv a x_0 + c$ from $x_2 \equiv a x_1 + c$. The increment "
                "cancels.",
            )
        ],
    ),
    Task(
        "Find $a$ and $c$. Give each as an integer from 0 to <<last>>. Hint: to divide $d_1$ by "
        "$d_0$ modulo <<m>>, add <<m>> to $d_1$ until the sum is a multiple of $d_0$.",
        [
            Part(
                2,
                r"Here $d_0 = <<d0>>$ and $d_1 \equiv <<d1>>$. Adding multiples of <<m>> to $d_1$ "
                "leads to <<multiple>>. Also accept the modular inverse of $d_0$, which is "
                "<<inverse>>.",
            ),
            Part(1, "$a = <<multiple>>/<<d0>>$ = **<<a>>**."),
            Part(2, r"$c = (x_1 - a\,x_0) \bmod <<m>>$ = **<<c>>**."),
        ],
    ),
    Task(
        "Predict $x_3$.",
        [Part(1, r"$x_3 = (<<a>> \times <<x2>> + <<c>>) \bmod <<m>>$ = **<<x3>>**.")],
    ),
    Task(
        "The game's owner changes to a publicly known prime modulus near $2^{61}$, so that the "
        "period is very long. Does this stop the prediction? Explain.",
        [
            Part(
                2,
                "No. The same calculation works for any prime modulus, and a computer does it at "
                "once. A long period does not make a generator unpredictable.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Predicting a generator", chapters=[3], minutes=9, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a small first difference, whose inverse is found in at most four trials."""
    m, d0 = int(rng.choice([29, 31, 37, 41, 43, 47])), int(rng.choice([3, 4, 5]))
    while True:
        a, x0 = int(rng.integers(11, 24)), int(rng.integers(3, 20))
        x1 = x0 + d0
        c = (x1 - a * x0) % m
        x2 = (a * x1 + c) % m
        # If d0 divided d1, a student could find the multiplier without any modular arithmetic.
        if c and (x2 - x1) % m % d0 and (x2 - x1) % d0:
            break
    return {
        "m": m,
        "x0": x0,
        "x1": x1,
        "x2": x2,
        "last": m - 1,
        "d0": d0,
        "d1": (x2 - x1) % m,
        "inverse": pow(d0, -1, m),
        "multiple": a * d0,
        "a": a,
        "c": c,
        "x3": (a * x2 + c) % m,
    }
