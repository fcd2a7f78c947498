"""Judge the smallest p-value among many tests."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
An engineer applies a χ² test to each of <<tests>> independent samples from one generator. The
smallest of the p-values is <<smallest>>. The engineer writes: “This p-value is below 5%, so the
generator is faulty.”
"""

TASKS = [
    Task(
        "Suppose that the generator is perfect. How many of the p-values do you expect to be "
        "below 5%?",
        [
            Part(
                1,
                "The p-values are then uniform, so we expect <<tests>> × 0.05 = **<<expected>>** "
                "of them.",
            )
        ],
    ),
    Task(
        "For a perfect generator, what is the probability that the smallest p-value is "
        "<<smallest>> or less? What do you conclude?",
        [
            Part(
                2, "The probability is $1 - (1 - <<smallest>>)^{<<tests>>}$ = **<<probability>>**."
            ),
            Part(1, "Such a result is common, so it is no evidence against the generator."),
        ],
    ),
    Task(
        "Describe a better way to use all <<tests>> p-values. Say what you would expect to see "
        "for a good generator.",
        [
            Part(
                2,
                "Plot their histogram, or test whether they are uniform. For a good generator, "
                "the histogram is flat. Also accept a comparison of the smallest p-value with "
                "0.05/<<tests>>.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "One failure among many tests", chapters=[5], minutes=6, text=TEXT, tasks=TASKS, kind="explain"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a smallest p-value that a perfect generator would often give."""
    tests, smallest = int(rng.choice([30, 50, 60, 70, 80])), int(rng.integers(8, 20)) / 1000
    return {
        "tests": tests,
        "smallest": smallest,
        "expected": tests * 0.05,
        "probability": 1 - (1 - smallest) ** tests,
    }
