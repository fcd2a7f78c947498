"""Rank three fitted families by AIC, and say what AIC cannot show."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
We fit three families to <<n>> measured service times, by maximum likelihood. The measurements have
the mean <<mean>> ms and the standard deviation <<s>> ms.

<<table>>

Akaike's information criterion is $\text{AIC} = 2k - 2\ln(\text{likelihood})$, where $k$ is the
number of parameters.
"""

TASKS = [
    Task(
        "Compute the AIC of each family. Which family do you prefer, and is the evidence for it "
        "strong?",
        [
            Part(2, "In the order of the table, the values are **<<criteria>>**."),
            Part(
                2,
                "The **<<best>>** family has the smallest AIC. The next family is <<lead>> "
                "higher, and a difference above 10 is strong evidence.",
            ),
        ],
    ),
    Task(
        "Use only the mean and the standard deviation to argue against the exponential family.",
        [
            Part(
                2,
                "An exponential distribution has a standard deviation equal to its mean. Here "
                "the ratio is **<<ratio>>**, so the measurements are much more variable.",
            )
        ],
    ),
    Task(
        "Does the smallest AIC show that this family fits the data well? Name a check that shows "
        "where a fit is wrong.",
        [
            Part(
                2,
                "No. AIC only ranks the families, and all three may fit badly. A Q–Q plot, or a "
                "plot of the tail, shows where a fit is wrong.",
            )
        ],
    ),
    Task(
        "A fit ignores the order of the measurements. What should you therefore check before you "
        "fit any distribution?",
        [
            Part(
                1,
                "Check that they are steady over time, and independent. Either of these two "
                "earns the point.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Choosing a distribution", chapters=[21], minutes=9, text=TEXT, tasks=TASKS, kind="explain"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw log-likelihoods that fit the mean, and in which one family clearly wins."""
    n, mean = int(rng.choice([300, 400, 500])), int(rng.choice([8, 10, 12, 16, 20]))
    ratio, names = float(rng.choice([1.5, 1.75, 2])), ["exponential", "Weibull", "lognormal"]
    gains = rng.permutation([0, int(rng.integers(7, 16))]) + int(rng.integers(30, 50))
    logarithms = round(-n * (math.log(mean) + 1)) + np.array([0, *gains])
    criteria = 2 * np.array([1, 2, 2]) - 2 * logarithms
    return {
        "n": n,
        "mean": mean,
        "s": ratio * mean,
        "table": [["Family", *names], ["Parameters", 1, 2, 2], ["ln(likelihood)", *logarithms]],
        "criteria": criteria,
        "best": names[criteria.argmin()],
        "lead": abs(criteria[1] - criteria[2]),
        "ratio": ratio,
    }
