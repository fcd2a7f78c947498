"""Find a random walk that draws again when it would leave its range."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A Markov chain should visit the seats 1 to <<n>> equally often, in the long run. This function makes
one step of the chain.

```python
def step(seat, rng):
    while True:
        proposal = seat + (1 if rng.random() < 0.5 else -1)
        if 1 <= proposal <= <<n>>:
            return proposal
```
"""

TASKS = [
    Task(
        "Give the transition probabilities from seat 1 to seat 2, and from seat 2 to seat 1.",
        [
            Part(
                2,
                "They are **1** and **1/2**, because at seat 1 the function draws again until it "
                "proposes seat 2.",
            )
        ],
    ),
    Task(
        "Use detailed balance to find the stationary probability of an end seat, and that of any "
        "other seat.",
        [
            Part(
                2,
                r"Detailed balance gives $\pi_1 \times 1 = \pi_2 \times \frac12$, and all the "
                "inner seats have equal probabilities.",
            ),
            Part(
                1,
                "So an end seat has **1/<<total>>** = <<end>>, and an inner seat has "
                "**2/<<total>>** = <<inner>>.",
            ),
        ],
    ),
    Task(
        "The chain starts at seat <<start>>. At which seats can it be after exactly <<steps>> "
        "steps? Explain.",
        [
            Part(
                2,
                "Only at the **<<parity>> seats**. Each step goes from an odd seat to an even "
                "seat, or the reverse.",
            )
        ],
    ),
    Task(
        "Correct the function, and say why your chain has the uniform distribution.",
        [
            Part(
                2,
                "If the proposal is outside the row, return `seat`. The transition probabilities "
                "are then symmetric, and a symmetric chain has the uniform stationary "
                "distribution. Also accept joining the two ends into a ring.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A walk along a row of seats", chapters=[20], minutes=9, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw the length of the row, and a question about the chain's period."""
    n, steps = int(rng.integers(6, 14)), int(rng.integers(100, 1000))
    start = int(rng.integers(2, 6))
    total = 2 * n - 2
    return {
        "n": n,
        "start": start,
        "steps": steps,
        "total": total,
        "end": 1 / total,
        "inner": 2 / total,
        "parity": "odd" if (start + steps) % 2 else "even",
    }
