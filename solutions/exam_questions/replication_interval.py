"""Build Student's interval from five replications, and use it for a decision."""

import math

import numpy as np
from scipy import stats

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
We make five independent runs of a queue, and delete a long enough warm-up from each run. The mean
waits of the runs, in seconds, are <<results>>. Assume that these means are approximately normal.
"""

TASKS = [
    Task(
        "Compute a <<level>>% confidence interval for the true mean wait.",
        [
            Part(1, "The mean is <<mean>>."),
            Part(
                2,
                "The squared deviations have the sum <<squares>>. So $s = <<s>>$, and the "
                "standard error is <<error>>.",
            ),
            Part(1, "With 4 degrees of freedom, the quantile is $t = <<t>>$."),
            Part(2, "The interval is <<mean>> ± <<half>>, which is **(<<low>>, <<high>>)**."),
        ],
    ),
    Task(
        "A contract requires a true mean wait below <<limit>> seconds. What does your interval "
        "say about the contract? What should we do next?",
        [
            Part(
                2,
                "The interval contains <<limit>>, so we cannot tell whether the contract is met. "
                "We should make more runs, or longer runs.",
            )
        ],
    ),
    Task(
        "A colleague uses the normal quantile in place of Student's quantile. What happens to "
        "the coverage of the interval, and why?",
        [
            Part(
                2,
                "The coverage falls below <<level>>%. The normal quantile is smaller, because it "
                "ignores the error in estimating the standard deviation from only five values.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "An interval from replications",
    chapters=[18],
    minutes=10,
    text=TEXT,
    tasks=TASKS,
    tables=["student"],
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw five integers whose mean is an integer, and a limit that is inside the interval."""
    while True:
        deviations = rng.choice(range(-7, 8), size=5, replace=False)
        if deviations.sum() == 0 and deviations @ deviations > 40:
            break
    mean, level, squares = (
        int(rng.integers(25, 70)),
        int(rng.choice([90, 95])),
        deviations @ deviations,
    )
    t, error = round(stats.t.ppf(0.5 + level / 200, 4), 3), math.sqrt(squares / 4 / 5)
    return {
        "results": mean + deviations,
        "level": level,
        "limit": mean + 2,
        "mean": mean,
        "squares": squares,
        "s": math.sqrt(squares / 4),
        "error": error,
        "t": t,
        "half": t * error,
        "low": mean - t * error,
        "high": mean + t * error,
    }
