"""Do a χ² test of uniformity, and judge a fit that is too good."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
We draw <<n>> values from a generator, and count them in five equal bins of [0, 1).

<<table>>
"""

TASKS = [
    Task(
        "Compute the χ² statistic $D$, for the hypothesis that the values are uniform.",
        [
            Part(1, "Each expected count is <<expected>>."),
            Part(
                2,
                "The squared differences are <<squares>>. Their sum divided by <<expected>> is D "
                "= **<<statistic>>**.",
            ),
        ],
    ),
    Task(
        "Is the hypothesis rejected at the 5% level? Give the degrees of freedom and the "
        "critical value.",
        [
            Part(
                2,
                "There are 5 − 1 = **4** degrees of freedom, and the critical value is **9.488**.",
            ),
            Part(1, "So the hypothesis is **<<decision>>**."),
        ],
    ),
    Task(
        "A second generator gives $D = <<tiny>>$ in the same test. Compare this value with both "
        "tails of the χ² distribution. What do you conclude?",
        [
            Part(
                2,
                "This value is below 0.297, which is the 1% quantile. Independent uniform values "
                "rarely fit so well, so we should suspect this generator too.",
            )
        ],
    ),
    Task(
        "We sort the <<n>> values of the first generator, and repeat the test. What happens to "
        "$D$, and what does this show about the test?",
        [
            Part(
                1,
                "The counts are the same, so $D$ does not change. This test cannot detect "
                "dependence between successive values.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A χ² test of uniformity",
    chapters=[5],
    minutes=9,
    text=TEXT,
    tasks=TASKS,
    tables=["chi-square"],
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw counts whose statistic is clearly on one side of the critical value."""
    expected, is_rejected = int(rng.choice([20, 25, 40, 50])), rng.random() < 0.5
    low, high = (10.5, 15) if is_rejected else (4, 8.5)
    while True:
        counts = rng.multinomial(5 * expected, [0.2] * 5)
        squares = (counts - expected) ** 2
        if low < squares.sum() / expected < high and squares.all():
            break
    return {
        "n": 5 * expected,
        "table": [["Bin", 1, 2, 3, 4, 5], ["Count", *counts]],
        "tiny": int(rng.choice([2, 4])) / expected,
        "expected": expected,
        "squares": squares,
        "statistic": squares.sum() / expected,
        "decision": "rejected" if is_rejected else "not rejected",
    }
