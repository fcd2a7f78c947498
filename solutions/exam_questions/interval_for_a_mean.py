"""Build a normal confidence interval, and say what its level means."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
We measure the sizes of <<n>> files, in kilobytes. The sizes are i.i.d., and have a finite variance.
Their sum is <<total>>, and the sum of their squared deviations from the sample mean is
$\sum (x_i - \bar x)^2 = <<squares>>$.
"""

TASKS = [
    Task(
        r"Compute the sample mean $\bar x$, the sample standard deviation $s$, and the standard "
        "error of the mean.",
        [
            Part(1, "Mean = <<total>>/<<n>> = **<<mean>>**."),
            Part(1, r"$s = \sqrt{<<squares>>/(<<n>> - 1)}$ = **<<s>>**."),
            Part(1, r"Standard error = $s/\sqrt{n}$ = **<<error>>**."),
        ],
    ),
    Task(
        "Give a 95% confidence interval for the true mean size.",
        [Part(2, "The interval is <<mean>> ± 1.96 × <<error>>, which is **(<<low>>, <<high>>)**.")],
    ),
    Task(
        "About how many files are needed in total, for a 95% interval whose half-width is "
        "<<wanted>> kilobytes?",
        [
            Part(
                2,
                r"Solve $1.96\,s/\sqrt{n} = <<wanted>>$, which gives "
                r"$n = (1.96 \times <<s>>/<<wanted>>)^2$, or about **<<needed>> files**.",
            )
        ],
    ),
    Task(
        "A colleague says: “95% of all files have a size in the interval of part (b).” Is this "
        "right? Say what the number 95% means.",
        [
            Part(
                1, "No. The interval is for the mean size, and not for the sizes of single files."
            ),
            Part(
                1,
                "If we repeated the sampling many times, about 95% of the intervals would "
                "contain the true mean.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("The mean size of a file", chapters=[1], minutes=9, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a sample whose mean and standard deviation are integers."""
    n, mean, s = (
        int(rng.choice([100, 144, 225, 400])),
        int(rng.integers(40, 90)),
        int(rng.choice([12, 15, 18, 24, 30])),
    )
    error, wanted = s / math.sqrt(n), float(rng.choice([0.2, 0.25, 0.4, 0.5]))
    return {
        "n": n,
        "total": n * mean,
        "squares": (n - 1) * s**2,
        "wanted": wanted,
        "mean": mean,
        "s": s,
        "error": error,
        "low": mean - 1.96 * error,
        "high": mean + 1.96 * error,
        "needed": math.ceil((1.96 * s / wanted) ** 2),
    }
