"""Build an alias table by Walker's construction, and draw from it."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
We want an alias table for this distribution.

<<table>>

Scale the columns so that their mean height is 1. At each step, fill the shortest unfinished column
with a piece from the tallest column. The last unfinished column gets the threshold 1, and is its
own alias.
"""

TASKS = [
    Task(
        "Give the starting heights of the five columns.",
        [Part(1, "Multiply each probability by 5. The heights are **<<heights>>**.")],
    ),
    Task(
        "Build the table. Show each step, and give the threshold and the alias of every column.",
        [
            Part(4, "Each step earns one point. <<steps>>"),
            Part(2, "The finished table is: <<result>>"),
        ],
    ),
    Task(
        "A draw chooses column <<column>> and the uniform height <<u>>. Which outcome does it "
        "return?",
        [
            Part(
                1,
                "The height is <<side>> the column's threshold, so the draw returns **outcome "
                "<<drawn>>**.",
            )
        ],
    ),
    Task(
        "Check your table by reading back the probability of outcome <<tallest>>.",
        [
            Part(
                2,
                "This outcome owns pieces with the heights <<pieces>>. Their sum divided by 5 is "
                "**<<probability>>**, as required.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Building an alias table", chapters=[9], minutes=10, text=TEXT, tasks=TASKS)


def construction(tenths: list[int]) -> list[list[int]]:
    """Return each step's short column, its height, the tall column, and that column's new height.

    The list is empty if a step would have a tie, or would finish two columns at once.
    """
    unfinished, steps = dict(enumerate(tenths)), []
    while len(unfinished) > 1:
        if len(set(unfinished.values())) < len(unfinished) or 10 in unfinished.values():
            return []
        short, *_, tall = sorted(unfinished, key=lambda column: unfinished[column])
        height = unfinished.pop(short)
        unfinished[tall] -= 10 - height
        steps.append([short, height, tall, unfinished[tall]])
    return steps


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw five heights, in tenths, of which exactly three are short."""
    while True:
        tenths = (1 + rng.multinomial(45, rng.dirichlet([3] * 5))).tolist()
        if sum(height < 10 for height in tenths) == 3 and (steps := construction(tenths)):
            break
    thresholds, aliases = [1.0] * 5, list(range(5))
    for short, height, tall, _ in steps:
        thresholds[short], aliases[short] = height / 10, tall
    column, u, tallest = (
        steps[rng.integers(4)][0],
        int(rng.choice(range(15, 95, 10))) / 100,
        steps[0][2],
    )
    given = [1 - thresholds[i] for i in range(5) if aliases[i] == tallest != i]
    header = ["Short column", "Its height", "Tall column", "Its new height"]
    return {
        "table": [["Outcome", *range(5)], ["Probability", *(x / 50 for x in tenths)]],
        "column": column,
        "u": u,
        "tallest": tallest,
        "heights": [x / 10 for x in tenths],
        "steps": [header, *([a, b / 10, c, d / 10] for a, b, c, d in steps)],
        "result": [["Column", *range(5)], ["Threshold", *thresholds], ["Alias", *aliases]],
        "side": "below" if u < thresholds[column] else "above",
        "drawn": column if u < thresholds[column] else aliases[column],
        "pieces": [thresholds[tallest], *given],
        "probability": tenths[tallest] / 50,
    }
