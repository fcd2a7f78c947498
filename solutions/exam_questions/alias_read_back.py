"""Read back an alias table, and find its one wrong entry."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A colleague has built an alias table for the outcomes 0 to 3. A draw chooses a column uniformly, and
then a uniform height. If the height is below the column's threshold, the draw returns the column's
own number. Otherwise it returns the column's alias.

<<table>>

The wanted probabilities of the outcomes 0 to 3 are <<wanted>>.
"""

TASKS = [
    Task(
        "Compute the probability that this table gives to each outcome.",
        [
            Part(
                1,
                "For each outcome, add its own threshold and the pieces (1 − threshold) of the "
                "columns whose alias it is. Then divide by 4.",
            ),
            Part(2, "The probabilities are **<<actual>>**."),
        ],
    ),
    Task(
        "The thresholds are right, but one alias is wrong. Find it, and correct it.",
        [
            Part(
                2,
                "Outcome <<wrong>> has <<moved>> too much probability, and outcome <<right>> has "
                "the same amount too little. This is the upper piece of **column <<column>>**.",
            ),
            Part(1, "The alias of that column must be **<<right>>**."),
        ],
    ),
    Task(
        "The colleague had checked the table with a histogram of 100 draws. Why is your "
        "calculation a better check?",
        [
            Part(
                2,
                "The calculation has no sampling error. In a histogram of 100 draws, the "
                "sampling error can hide a wrong entry.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Checking an alias table", chapters=[9], minutes=8, text=TEXT, tasks=TASKS, kind="explain"
)


def read_back(thresholds: list[float], aliases: list[int]) -> list[float]:
    """Return the probabilities that a table of four columns gives."""
    heights = list(thresholds)
    for threshold, alias in zip(thresholds, aliases, strict=True):
        heights[alias] += 1 - threshold
    return [height / 4 for height in heights]


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a table with different thresholds, so that only one alias can explain the error."""
    column, second, wrong, right = rng.permutation(4).tolist()
    thresholds, aliases = [1.0] * 4, [right] * 4
    thresholds[column] = float(rng.choice([0.6, 0.8]))
    thresholds[second], thresholds[wrong] = rng.choice([0.2, 0.3, 0.4, 0.5], 2, replace=False)
    aliases[second] = wrong
    wanted = read_back(thresholds, aliases)
    aliases[column] = wrong
    return {
        "table": [["Column", *range(4)], ["Threshold", *thresholds], ["Alias", *aliases]],
        "wanted": wanted,
        "actual": read_back(thresholds, aliases),
        "wrong": wrong,
        "right": right,
        "column": column,
        "moved": (1 - thresholds[column]) / 4,
    }
