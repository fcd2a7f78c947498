"""Find a sampler that applies the CDF in place of its inverse."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
The lifetime of a part, in years, is exponential with the rate $\lambda = <<rate>>$. Its CDF is
$F(x) = 1 - e^{-\lambda x}$. This function should draw a lifetime by inversion.

```python
def lifetime(rng):
    u = rng.random()
    return 1 - np.exp(-<<rate>> * u)
```
"""

TASKS = [
    Task(
        "What is the mistake? Derive the correct formula, and write the corrected last line.",
        [
            Part(
                1,
                "The function applies the CDF to the uniform, but inversion needs the inverse of "
                "the CDF.",
            ),
            Part(
                2,
                "Solving $F(x) = u$ gives `return -np.log(1 - u) / <<rate>>`. Also accept `u` in "
                "place of `1 - u`.",
            ),
        ],
    ),
    Task(
        "Which lifetime does the corrected function return for $u = <<u>>$?",
        [
            Part(
                1,
                "It returns **<<draw>> years**. With `u` in place of `1 - u`, it returns "
                "<<mirrored>>.",
            )
        ],
    ),
    Task(
        "The values of the faulty function never exceed a certain bound. Find the smallest such "
        "bound. What fraction of real lifetimes are longer than this bound?",
        [
            Part(
                2,
                "The value increases with $u$, and $u < 1$. So the bound is $1 - e^{-<<rate>>}$ "
                "= **<<bound>>**.",
            ),
            Part(2, r"The fraction is $e^{-<<rate>> \times <<bound>>}$ = **<<fraction>>**."),
        ],
    ),
]

QUESTION = ExamQuestion(
    "A sampler of lifetimes", chapters=[7], minutes=8, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a rate and a uniform."""
    rate, u = (
        float(rng.choice([0.4, 0.5, 0.6, 0.8, 1.2, 1.5, 2.5])),
        int(rng.integers(21, 90)) / 100,
    )
    bound = 1 - math.exp(-rate)
    return {
        "rate": rate,
        "u": u,
        "draw": -math.log(1 - u) / rate,
        "mirrored": -math.log(u) / rate,
        "bound": bound,
        "fraction": math.exp(-rate * bound),
    }
