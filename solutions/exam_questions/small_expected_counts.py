"""Find the mistake in a χ² test with a rare outcome, and pool the cells."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A sampler should return the values 0 to 4 with the probabilities in this table. The table also gives
the counts in <<n>> draws.

<<table>>

A colleague writes: “With five cells, the χ² statistic is <<reported>>. This is above the critical
value, so the sampler is rejected at the 5% level.” The colleague's arithmetic is correct.
"""

TASKS = [
    Task(
        "Compute the five expected counts. Why can the colleague's conclusion not be trusted?",
        [
            Part(1, "The expected counts are **<<expected>>**."),
            Part(
                2,
                "The last expected count is far below 5, so the statistic does not have the χ² "
                "distribution. (For the marker: the one draw in that cell contributes "
                "<<contribution>>, although a correct sampler gives such a draw in about 8% of "
                "samples.)",
            ),
        ],
    ),
    Task(
        "Repair the test, keeping as many cells as possible. Give the new statistic, the "
        "critical value and the result.",
        [
            Part(
                2,
                "Pool the values 3 and 4. The pooled cell has the expected count "
                "<<pooled_expected>> and the observed count <<pooled_count>>.",
            ),
            Part(2, "The four terms are <<terms>>, so D = **<<statistic>>**."),
            Part(
                1,
                "There are now 3 degrees of freedom, and the critical value is **7.815**. The "
                "sampler is **not rejected**.",
            ),
        ],
    ),
    Task(
        "Can a χ² test on <<n>> draws ever prove that a sampler is correct? Explain.",
        [
            Part(
                1,
                "No. A small defect, especially in a rare value, can be detected only with many "
                "more draws.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A colleague's χ² test",
    chapters=[5],
    minutes=9,
    text=TEXT,
    tasks=TASKS,
    kind="explain",
    tables=["chi-square"],
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw counts in which one unsurprising rare draw makes the statistic too large."""
    n, rare = int(rng.choice([80, 90])), 0.001
    common = [[0.4, 0.3, 0.2], [0.5, 0.25, 0.15], [0.45, 0.25, 0.2], [0.2, 0.4, 0.3]][
        rng.integers(4)
    ]
    pooled = n * np.array([*common, 0.1])
    while True:
        observed = rng.multinomial(n, pooled / n)
        terms = (observed - pooled) ** 2 / pooled
        if 0.6 < terms.sum() < 1.2 and terms.min() > 0.001:
            break
    counts = np.array([*observed[:3], observed[3] - 1, 1])
    expected = np.array([*pooled[:3], pooled[3] - n * rare, n * rare])
    unpooled = (counts - expected) ** 2 / expected
    return {
        "n": n,
        "table": [["Value", *range(5)], ["Probability", *(expected / n)], ["Count", *counts]],
        "reported": round(unpooled.sum(), 1),
        "expected": expected,
        "contribution": unpooled[4],
        "pooled_expected": pooled[3],
        "pooled_count": observed[3],
        "terms": terms,
        "statistic": terms.sum(),
    }
