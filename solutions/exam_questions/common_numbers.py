"""Find why two runs with the same seed lose their synchronisation."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
We compare two waiting rooms, and want to give both of them the same customers. Each run starts with
the same seed, so it gets the same uniforms $u_1, u_2, u_3, \dots$. Each call of `exponential` uses
one uniform. The object `room` uses no random numbers.

```python
rng = np.random.default_rng(seed)
clock = 0
for customer in range(1, 1001):
    clock += exponential(rng, mean=5)
    if room.has_space(clock):
        service = exponential(rng, mean=4)
        room.admit(clock, service)
```

The large room admits all of the first ten customers. Among these ten, the small room refuses only
customer <<refused>>.
"""

TASKS = [
    Task(
        "In each run, which uniform gives the interarrival time of customer <<later>>?",
        [
            Part(
                2,
                "An admitted customer uses two uniforms, and a refused customer uses one. The "
                "large room uses **uniform <<large>>**, and the small room uses **uniform "
                "<<small>>**.",
            )
        ],
    ),
    Task(
        "Why is this a problem for the comparison? Correct the program, so that each customer "
        "has the same arrival time and the same service time in both runs.",
        [
            Part(
                2,
                "After the first refusal, the same uniform has a different purpose in the two "
                "runs. Their results are then much less correlated, so the difference has a "
                "larger variance.",
            ),
            Part(
                1,
                "Draw the service time before the `if`, so that every customer uses two "
                "uniforms. A separate stream for services is not enough if only admitted "
                "customers draw from it.",
            ),
        ],
    ),
    Task(
        "After the correction, the result of one run has the standard deviation <<s>> for each "
        "room. The two results have the correlation <<r>>. Compute the standard deviation of "
        "their difference. If the two rooms had independent seeds, by what factor would the "
        "number of runs have to grow, for the same precision?",
        [
            Part(
                3,
                r"The variance is $2 \times <<s>>^2 \times (1 - <<r>>)$, so the standard "
                "deviation is **<<deviation>>**.",
            ),
            Part(
                1,
                r"With independent runs, the variance is $2 \times <<s>>^2$. So they need "
                "$1/(1 - <<r>>)$ = **<<gain>> times** as many runs.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion(
    "Common random numbers", chapters=[19], minutes=9, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw the refused customer, a later customer, and a correlation."""
    refused = int(rng.integers(2, 6))
    later, s = refused + int(rng.integers(2, 5)), int(rng.integers(3, 10))
    r = float(rng.choice([0.75, 0.8, 0.875, 0.9, 0.95, 0.96]))
    return {
        "refused": refused,
        "later": later,
        "s": s,
        "r": r,
        "large": 2 * later - 1,
        "small": 2 * later - 2,
        "deviation": s * math.sqrt(2 * (1 - r)),
        "gain": 1 / (1 - r),
    }
