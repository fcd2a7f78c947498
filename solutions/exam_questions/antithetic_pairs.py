"""Estimate an integral with plain sampling and with antithetic pairs."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
We estimate $I = \int_0^1 f(u)\,du$, where $f(u) = <<a>>u^2 + <<b>>$. The generator gives the
uniforms <<uniforms>>.
"""

TASKS = [
    Task(
        "Compute the plain Monte Carlo estimate from these four uniforms, and its standard error.",
        [
            Part(2, "The values of $f$ are <<values>>. Their mean is **<<plain>>**."),
            Part(
                2,
                "Their standard deviation, with the divisor $n - 1$, is <<deviation>>. So the "
                "standard error is **<<error>>**.",
            ),
        ],
    ),
    Task(
        "Compute the antithetic estimate from the first two uniforms. Like part (a), this "
        "estimate uses four evaluations of $f$.",
        [
            Part(
                2,
                "The averages of $f(u)$ and $f(1 - u)$ are <<pairs>>. Their mean is "
                "**<<antithetic>>**. For comparison, the exact integral is <<exact>>.",
            )
        ],
    ),
    Task(
        "Explain why antithetic pairs reduce the variance for this $f$.",
        [
            Part(
                2,
                "Because $f$ is increasing, $f(u)$ is high when $f(1 - u)$ is low. The two "
                "values are negatively correlated, so their errors partly cancel.",
            )
        ],
    ),
    Task(
        "Do antithetic pairs also help for $g(u) = u(1 - u)$? Explain.",
        [Part(2, "No. Here $g(1 - u) = g(u)$, so the second evaluation adds no information.")],
    ),
]

QUESTION = ExamQuestion("A Monte Carlo integral", chapters=[12], minutes=10, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw four uniforms with one decimal. The first two are not an antithetic pair."""
    a, b = 10 * int(rng.integers(1, 7)), int(rng.integers(1, 10))
    while True:
        u = rng.choice([1, 2, 3, 4, 6, 7, 8, 9], size=4, replace=False) / 10
        if not math.isclose(u[0] + u[1], 1):
            break
    values = a * u**2 + b
    pairs = (values[:2] + a * (1 - u[:2]) ** 2 + b) / 2
    return {
        "a": a,
        "b": b,
        "uniforms": u,
        "values": values,
        "plain": values.mean(),
        "deviation": values.std(ddof=1),
        "error": values.std(ddof=1) / 2,
        "pairs": pairs,
        "antithetic": pairs.mean(),
        "exact": a / 3 + b,
    }
