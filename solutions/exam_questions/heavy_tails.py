"""Decide for which Pareto tails the usual interval can be trusted."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A server handles three kinds of job. The running time $X$ of each kind, in seconds, has a Pareto
distribution, with $P(X > x) = x^{-\alpha}$ for $x \ge 1$. The values of $\alpha$ are in this table.

<<table>>

For each kind, an engineer measures a million independent running times. The engineer then reports
$\bar x \pm 1.96\,s/\sqrt{n}$ as a 95% confidence interval for the mean.
"""

TASKS = [
    Task(
        "How many of the million jobs of kind A do you expect to run for longer than <<x>> "
        "seconds?",
        [
            Part(
                2,
                r"The expected number is $10^6 \times <<x>>^{-<<first>>}$, or about "
                "**<<count>>**.",
            )
        ],
    ),
    Task(
        "For which kind can the interval be trusted? For each of the two other kinds, say what "
        "is wrong.",
        [
            Part(
                1,
                r"The interval can be trusted for **kind <<good>>**. Its $\alpha$ is above 2, so "
                "its variance is finite, and the central limit theorem applies.",
            ),
            Part(
                2,
                r"**Kind <<middle>>** has $1 < \alpha \le 2$. Its mean is finite but its variance "
                "is infinite, so the central limit theorem does not apply.",
            ),
            Part(
                1,
                r"**Kind <<bad>>** has $\alpha \le 1$. Its mean is infinite, so no finite "
                "interval can contain the mean.",
            ),
        ],
    ),
    Task(
        "The engineer replies: “All three of my samples have a finite variance $s^2$, so all "
        "three distributions must have a finite variance.” What is wrong with this argument?",
        [
            Part(
                2,
                "The variance of a finite sample is always finite, whatever the distribution is. "
                "So a finite $s^2$ says nothing about whether the true variance is finite.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Three kinds of job", chapters=[1], minutes=8, text=TEXT, tasks=TASKS, kind="explain"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw one tail index of each kind, in a random order."""
    indices = [int(rng.integers(6, 10)), int(rng.integers(12, 19)), int(rng.integers(32, 39))]
    bad, middle, good = rng.permutation(["A", "B", "C"]).tolist()
    alpha = {bad: indices[0] / 10, middle: indices[1] / 10, good: indices[2] / 10}
    x = int(rng.choice([5, 8, 10, 12]))
    return {
        "table": [["Kind", *"ABC"], ["α", *(alpha[kind] for kind in "ABC")]],
        "x": x,
        "first": alpha["A"],
        "count": round(10**6 * x ** -alpha["A"]),
        "good": good,
        "middle": middle,
        "bad": bad,
    }
