"""Tabulate the head of a Poisson distribution, and handle a miss."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
We draw from the Poisson distribution with the mean $\lambda = <<mean>>$, by inversion. Let $p_k$ be
the probability of the outcome $k$. To save time, we store the CDF values $F(0)$ to $F(3)$ in a
table. If a uniform is beyond the table, the draw is called a miss, and the search continues by
computing further probabilities.
"""

TASKS = [
    Task(
        "Compute $p_0$, and then compute $p_1$, $p_2$ and $p_3$ with the Poisson recurrence. "
        "Give the table of $F$, to four decimals.",
        [
            Part(1, r"Start from $p_0 = e^{-\lambda}$, and use $p_k = p_{k-1}\,\lambda/k$."),
            Part(2, "The probabilities are <<probabilities>>."),
            Part(1, "Their running sums are the table: **<<cdf>>**."),
        ],
    ),
    Task(
        "What fraction of the draws are misses?",
        [Part(1, "The fraction is $1 - F(3)$ = **<<misses>>**.")],
    ),
    Task(
        "Which draws come from the uniforms <<u1>> and <<u2>>?",
        [
            Part(
                1,
                "The first entry that is greater than <<u1>> is $F(<<draw>>)$, so that draw is "
                "**<<draw>>**.",
            ),
            Part(
                2,
                "The uniform <<u2>> is a miss. The recurrence gives $p_4 = <<p4>>$ and "
                "$F(4) = <<f4>>$, so that draw is **4**.",
            ),
        ],
    ),
    Task(
        r"Why does this way of building the table fail on a computer if $\lambda = <<large>>$? "
        "Give a remedy.",
        [
            Part(
                1,
                r"The first probability, $e^{-\lambda}$, underflows to 0, and so all the others "
                "are 0 too.",
            ),
            Part(
                1,
                "Start the recurrence at the peak of the distribution with the weight 1, and "
                "divide by the total weight at the end. Also accept logarithms, or a sum of "
                "draws with smaller means.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("A Poisson table", chapters=[10], minutes=10, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw one uniform that is inside the table, and one that needs one more step."""
    mean, draw = int(rng.integers(12, 26)) / 10, int(rng.integers(1, 4))
    p = [math.exp(-mean)]
    for k in range(1, 5):
        p.append(p[-1] * mean / k)
    cdf = np.cumsum(p)
    return {
        "mean": mean,
        "u1": round((cdf[draw - 1] + cdf[draw]) / 2, 2),
        "u2": round((cdf[3] + cdf[4]) / 2, 2),
        "large": 100 * int(rng.integers(9, 20)),
        "probabilities": np.round(p[:4], 4),
        "cdf": np.round(cdf[:4], 4),
        "misses": round(1 - cdf[3], 4),
        "draw": draw,
        "p4": round(p[4], 4),
        "f4": round(cdf[4], 4),
    }
