"""Compare two systems with a paired interval."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
We simulate two designs of a checkout, X and Y, on five independent days. On each day, both designs
get the same customers. The table gives the mean waits, in seconds.

<<table>>
"""

TASKS = [
    Task(
        "Compute a 95% confidence interval for (mean wait of X) − (mean wait of Y).",
        [
            Part(
                2,
                "The results are paired, so we use the differences: <<differences>>. Their mean "
                "is $<<mean>>$.",
            ),
            Part(2, "Their standard deviation is <<s>>, so the standard error is <<error>>."),
            Part(
                2,
                "With 4 degrees of freedom, $t = 2.776$. The interval is "
                r"$\mathbf{(<<low>>,\ <<high>>)}$.",
            ),
        ],
    ),
    Task(
        "What do you conclude about the two designs?",
        [
            Part(
                2,
                "The interval does not contain 0. So **design <<better>>** has the shorter true "
                "mean wait, with 95% confidence.",
            )
        ],
    ),
    Task(
        "A colleague uses the unpaired interval for the same data. Without computing it, say how "
        "it differs from your interval, and why.",
        [
            Part(
                2,
                "It is much wider. The waits vary greatly from day to day, but both designs vary "
                "together. This variation cancels only in the paired differences.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Comparing two designs", chapters=[19], minutes=10, text=TEXT, tasks=TASKS, tables=["student"]
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw days that differ much more than the two designs do."""
    while True:
        deviations = rng.integers(-3, 4, size=5)
        if deviations.sum() == 0 and 8 <= deviations @ deviations <= 20:
            break
    mean = int(rng.choice([-6, -5, -4, 4, 5, 6]))
    y = rng.permutation(range(30, 105, 15)) + rng.integers(0, 9, size=5)
    differences, s = mean + deviations, deviations.std(ddof=1)
    error = s / math.sqrt(5)
    return {
        "table": [["Day", *range(1, 6)], ["X", *(y + differences)], ["Y", *y]],
        "differences": differences,
        "mean": mean,
        "s": s,
        "error": error,
        "low": mean - 2.776 * error,
        "high": mean + 2.776 * error,
        "better": "X" if mean < 0 else "Y",
    }
