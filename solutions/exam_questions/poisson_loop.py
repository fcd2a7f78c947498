"""Find an off-by-one error in the Poisson sampler's recurrence."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
This function should turn a uniform `u` into a Poisson draw with the mean <<mean>>, by inversion.
For some values of `u`, it never returns.

```python
def poisson(u):
    k = 0
    p = np.exp(-<<mean>>)
    total = p
    while u >= total:
        k += 1
        p = p * <<mean>> / (k + 1)
        total += p
    return k
```
"""

TASKS = [
    Task(
        "Trace the call `poisson(<<u>>)`. Give each value that `total` takes, and the result.",
        [
            Part(
                3,
                "The values of `total` are **<<totals>>**. The last one is above `u`, so the "
                "function returns **2**.",
            )
        ],
    ),
    Task(
        "Find the mistake, and correct it. What does the corrected function return for the same "
        "`u`?",
        [
            Part(
                2,
                r"The recurrence is $p_k = p_{k-1}\,\lambda/k$, and `k` has already been "
                "increased. So the line must be `p = p * <<mean>> / k`. Also accept moving "
                "`k += 1` below that line.",
            ),
            Part(
                1,
                "The second value of `total` is then <<corrected>>, so the function returns **1**.",
            ),
        ],
    ),
    Task(
        "Explain why the faulty function sometimes never returns.",
        [
            Part(
                2,
                "Every `p` after the first one is too small, so `total` converges to a number "
                "below 1. The loop never ends if `u` is above that number, which is <<limit>>. "
                "The student need not compute it.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A Poisson sampler that hangs", chapters=[10], minutes=8, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a uniform for which the faulty function returns 2, and the correct one returns 1."""
    mean = int(rng.integers(11, 20)) / 10
    totals = math.exp(-mean) * np.cumsum([1, mean / 2, mean**2 / 6])
    return {
        "mean": mean,
        "u": round((totals[1] + totals[2]) / 2, 2),
        "totals": totals,
        "corrected": math.exp(-mean) * (1 + mean),
        "limit": (1 - math.exp(-mean)) / mean,
    }
