"""Judge an interval that treats one run as independent values, and use batch means."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
A colleague simulates a busy queue, deletes the warm-up, and records the waits of <<n>> successive
customers. Their mean is <<mean>> minutes, and their standard deviation is <<s>> minutes. The
colleague reports the 95% interval $\bar x \pm 1.96\,s/\sqrt{n}$, which is
$<<mean>> \pm <<reported>>$.

We cut the same run into four equal batches of successive customers. The batch means are
<<batches>>.
"""

TASKS = [
    Task(
        "Why is the colleague's interval wrong? Is it too wide or too narrow?",
        [
            Part(
                2,
                "The formula needs independent values, but successive waits are positively "
                "correlated. So the interval is far too narrow.",
            )
        ],
    ),
    Task(
        "Compute a 95% interval from the batch means.",
        [
            Part(
                2,
                "The batch means have the standard deviation <<batch_s>>, so the standard error "
                "is <<error>>.",
            ),
            Part(
                2,
                "With 3 degrees of freedom, $t = 3.182$. The interval is **<<mean>> ± <<half>>**.",
            ),
        ],
    ),
    Task(
        "Suppose that the standard error from part (b) is right. How many independent waits "
        "would give the same standard error as this whole run?",
        [
            Part(
                2, r"Solve $<<s>>/\sqrt{n} = <<error>>$, which gives about **<<effective>> waits**."
            )
        ],
    ),
    Task(
        "Why would it be a mistake to use <<many>> batches of ten customers each?",
        [
            Part(
                2,
                "Such short batches have correlated means, so the interval would again be too "
                "narrow.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "An interval from one long run",
    chapters=[18],
    minutes=10,
    text=TEXT,
    tasks=TASKS,
    kind="explain",
    tables=["student"],
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw batch means, in tenths, that vary much more than independent waits would allow."""
    while True:
        tenths = rng.choice(range(-18, 19), size=4, replace=False)
        if tenths.sum() == 0 and tenths.std(ddof=1) > 9:
            break
    n, mean = int(rng.choice([6400, 10000, 14400])), int(rng.integers(8, 15))
    s, batch_s = mean + int(rng.integers(1, 3)), tenths.std(ddof=1) / 10
    return {
        "n": n,
        "mean": mean,
        "s": s,
        "reported": round(1.96 * s / math.sqrt(n), 2),
        "batches": mean + tenths / 10,
        "many": n // 10,
        "batch_s": batch_s,
        "error": batch_s / 2,
        "half": 3.182 * batch_s / 2,
        "effective": round((2 * s / batch_s) ** 2),
    }
