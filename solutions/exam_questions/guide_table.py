"""Build a guide table, and count the comparisons that it saves."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A distribution on the outcomes 0 to 7 has this CDF.

<<table>>

Inversion returns the first $k$ with $F(k) > u$. Each test of $F(k) > u$ counts as one comparison. A
guide table cuts [0, 1) into five equal cells. For each cell, it stores the smallest outcome that a
uniform in that cell can give.
"""

TASKS = [
    Task(
        "Build the guide table.",
        [
            Part(
                3,
                "Apply inversion to the left ends of the cells, which are 0, 0.2, 0.4, 0.6 and "
                "0.8. The guide is **<<guide>>**.",
            )
        ],
    ),
    Task(
        "Which outcome does $u = <<u>>$ give? How many comparisons are needed with the guide, "
        "and how many are needed by a search that starts at 0?",
        [
            Part(1, "The outcome is **<<outcome>>**."),
            Part(
                2,
                "The guided search starts at <<start>>, and makes **<<guided>>** comparisons. "
                "The plain search makes **<<plain>>** comparisons.",
            ),
        ],
    ),
    Task(
        "A model changes the parameters of this distribution before every draw. Does a guide "
        "table still save time? Explain.",
        [
            Part(
                2,
                "No. The CDF and the guide would have to be built again for each draw, and that "
                "costs more than one plain search.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("A guide table", chapters=[10], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a CDF in percent, and a uniform whose guided search makes 2 or 3 comparisons."""
    while True:
        cdf = np.append(np.sort(rng.choice(range(3, 98, 2), size=7, replace=False)), 100)
        u = int(rng.choice([x for x in range(42, 100, 2) if x % 20]))
        guide = np.searchsorted(cdf, range(0, 100, 20))
        outcome, start = np.searchsorted(cdf, u), guide[u // 20]
        if outcome - start in (1, 2) and start > 1 and outcome < 7:
            break
    return {
        "table": [["k", *range(8)], ["F(k)", *(cdf / 100)]],
        "u": u / 100,
        "guide": guide,
        "outcome": outcome,
        "start": start,
        "guided": outcome - start + 1,
        "plain": outcome + 1,
    }
