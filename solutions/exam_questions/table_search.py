"""Draw from a table by inversion, and count the comparisons."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A packet has one of five types, with these probabilities.

<<table>>

To draw a type, a program compares a uniform $u$ with the running sums of the probabilities, from
left to right. It stops at the first running sum that is greater than $u$. The last type needs no
comparison of its own, so a draw makes at most four comparisons.
"""

TASKS = [
    Task(
        "Which types come from the uniforms <<uniforms>>?",
        [Part(1, "The running sums are <<sums>>."), Part(2, "The types are **<<types>>**.")],
    ),
    Task(
        "Compute the mean number of comparisons in a draw.",
        [
            Part(
                2,
                "The five types need 1, 2, 3, 4 and 4 comparisons. Weighting these by the "
                "probabilities gives **<<cost>>**.",
            )
        ],
    ),
    Task(
        "Which order of the types makes the mean number of comparisons smallest? Compute that "
        "mean.",
        [
            Part(
                1,
                "Put the most likely types first: **<<order>>**. The last two types may be "
                "swapped.",
            ),
            Part(2, "The mean is then **<<best>>**."),
        ],
    ),
]

QUESTION = ExamQuestion("Searching a table", chapters=[7], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw five different probabilities, with the largest one near the end."""
    while True:
        percent = 5 * (1 + rng.multinomial(15, [0.05, 0.1, 0.15, 0.3, 0.4]))
        rng.shuffle(percent)
        if len(set(percent)) == 5 and percent.argmax() >= 3:
            break
    sums, order = np.cumsum(percent), np.argsort(-percent)
    uniforms = rng.choice(range(2, 100, 5), size=3, replace=False)
    comparisons, names = np.array([1, 2, 3, 4, 4]), np.array([*"ABCDE"])
    return {
        "table": [["Type", *names], ["Probability", *(percent / 100)]],
        "uniforms": uniforms / 100,
        "sums": sums / 100,
        "types": names[np.searchsorted(sums, uniforms)],
        "cost": comparisons @ percent / 100,
        "order": names[order],
        "best": comparisons @ percent[order] / 100,
    }
