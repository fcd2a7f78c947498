"""Compare two servers with the Pollaczek–Khinchine formula."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
Jobs arrive as a Poisson process with the rate $\lambda = <<rate>>$ per minute, and are served in
order of arrival. We must buy one of two printers. Printer A always takes <<constant>> minutes for a
job. Printer B usually takes <<short>> minutes, but with probability 0.1 it jams, and then takes
<<long>> minutes in total.

In the M/G/1 queue, the mean wait before service is $\lambda E[S^2] \big/ \big(2(1 - \rho)\big)$,
where $S$ is the service time and $\rho$ is the load.
"""

TASKS = [
    Task(
        "Compute the load with each printer.",
        [
            Part(1, "With A, the load is <<rate>> × <<constant>> = **<<load_a>>**."),
            Part(
                1,
                "With B, the mean service time is <<mean_b>> minutes, and the load is "
                "**<<load_b>>**.",
            ),
        ],
    ),
    Task(
        "Compute the mean wait with each printer.",
        [
            Part(
                2, "For A, $E[S^2] = <<constant>>^2$, and the mean wait is **<<wait_a>> minutes**."
            ),
            Part(
                2,
                "For B, "
                r"$E[S^2] = 0.9 \times <<short>>^2 + 0.1 \times <<long>>^2 = <<second_b>>$, and "
                "the mean wait is **<<wait_b>> minutes**.",
            ),
        ],
    ),
    Task(
        "Explain in words why the printer with the lower load can have the longer mean wait.",
        [
            Part(
                2,
                "Its service time is much more variable. During one jam, many jobs arrive, and "
                "all of them wait for a long time.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Two printers", chapters=[15], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a printer B that is a little faster on average than printer A."""
    constant, rate = [(4, 0.15), (4, 0.175), (5, 0.12), (5, 0.14), (6, 0.1), (6, 0.12)][
        rng.integers(6)
    ]
    short = constant - 2
    long = short + int(rng.integers(15, 20))
    mean_b, second_b = 0.9 * short + 0.1 * long, 0.9 * short**2 + 0.1 * long**2
    load_a, load_b = rate * constant, rate * mean_b
    return {
        "rate": rate,
        "constant": constant,
        "short": short,
        "long": long,
        "load_a": load_a,
        "mean_b": mean_b,
        "load_b": load_b,
        "wait_a": rate * constant**2 / (2 * (1 - load_a)),
        "second_b": second_b,
        "wait_b": rate * second_b / (2 * (1 - load_b)),
    }
