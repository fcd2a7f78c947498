"""Compute the transitions of a Metropolis–Hastings chain on three states."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
We want to sample the states A, B and C, with probabilities that are proportional to these weights.

<<table>>

In each step of a Metropolis–Hastings chain, one of the two other states is proposed, each with
probability 1/2.
"""

TASKS = [
    Task(
        "Give the stationary distribution of the chain.",
        [
            Part(
                1,
                "Divide each weight by the total. The probabilities of A, B and C are "
                "**<<stationary>>**.",
            )
        ],
    ),
    Task(
        "Give the rule for the probability of a move. Then compute all nine transition "
        "probabilities, as a table with a row for each present state.",
        [
            Part(
                2,
                r"A move from $i$ to $j$ has the probability $\frac12 \min(1, w_j/w_i)$. The rest "
                "of each row is the probability of staying.",
            ),
            Part(3, "Each row earns one point. <<transitions>>"),
        ],
    ),
    Task(
        "Check detailed balance between A and B.",
        [Part(2, r"The flows $\pi_A P_{AB}$ and $\pi_B P_{BA}$ are both **<<flow>>**.")],
    ),
    Task(
        "A colleague records the state only after an accepted move. Which state then appears too "
        "rarely in the record, and why?",
        [
            Part(
                2,
                "**State <<heaviest>>**, which has the largest weight. Moves from it are "
                "rejected most often, and each rejection must count as another visit to it.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A Metropolis–Hastings chain", chapters=[20], minutes=10, text=TEXT, tasks=TASKS
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw three different weights, whose ratios are short decimals."""
    options = [[1, 2, 5], [1, 4, 5], [2, 4, 10], [3, 5, 10], [2, 5, 8], [1, 5, 10], [3, 4, 8]]
    weights = rng.permutation(options[rng.integers(len(options))])
    moves = np.minimum(1, weights[np.newaxis, :] / weights[:, np.newaxis]) / 2
    np.fill_diagonal(moves, 0)
    np.fill_diagonal(moves, 1 - moves.sum(axis=1))
    stationary = weights / weights.sum()
    rows = [[f"From {state}", *row] for state, row in zip("ABC", moves, strict=True)]
    return {
        "table": [["State", *"ABC"], ["Weight", *weights]],
        "stationary": stationary,
        "transitions": [["", "To A", "To B", "To C"], *rows],
        "flow": stationary[0] * moves[0, 1],
        "heaviest": "ABC"[weights.argmax()],
    }
