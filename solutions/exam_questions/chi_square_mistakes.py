"""Find two mistakes in a program for the χ² test."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A die has four faces, which should be equally likely. This program should test that hypothesis at
the 5% level. The call `chi2.ppf(0.95, df)` returns the 95% quantile of the χ² distribution with
`df` degrees of freedom.

```python
counts = np.array([<<counts>>])
observed = counts / counts.sum()
expected = np.array([0.25, 0.25, 0.25, 0.25])
d = np.sum((observed - expected) ** 2 / expected)
if d > chi2.ppf(0.95, df=4):
    print("rejected")
else:
    print("not rejected")
```
"""

TASKS = [
    Task(
        "The program has two mistakes. Describe each mistake, and say how to correct it.",
        [
            Part(
                2,
                "It uses fractions, but the statistic needs counts. Use `observed = counts`, and "
                "multiply `expected` by `counts.sum()`.",
            ),
            Part(2, "Four faces give 4 − 1 = 3 degrees of freedom, so use `df=3`."),
        ],
    ),
    Task(
        "Do the test correctly, and give its result.",
        [
            Part(
                2,
                "Each expected count is <<expected>>, and the squared differences are "
                "<<squares>>. So D = **<<statistic>>**.",
            ),
            Part(1, "The critical value is 7.815, so the hypothesis is **rejected**."),
        ],
    ),
    Task(
        "Which value of `d` does the faulty program compute? Would more data help it to detect "
        "an unfair die?",
        [
            Part(
                1,
                "Its value is $D$ divided by the number of rolls, <<n>>, which is **<<faulty>>**.",
            ),
            Part(1, "No. The fractions converge, so `d` does not grow with the number of rolls."),
        ],
    ),
]

QUESTION = ExamQuestion(
    "A test of a four-sided die",
    chapters=[5],
    minutes=9,
    text=TEXT,
    tasks=TASKS,
    kind="debug",
    tables=["chi-square"],
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw counts that the correct test rejects, but only with the right degrees of freedom."""
    expected = int(rng.choice([25, 30, 40, 50]))
    while True:
        counts = rng.multinomial(4 * expected, [0.25] * 4)
        squares = (counts - expected) ** 2
        statistic = squares.sum() / expected
        if 8.1 < statistic < 9.3 and squares.all():
            break
    return {
        "counts": counts,
        "expected": expected,
        "squares": squares,
        "statistic": statistic,
        "n": 4 * expected,
        "faulty": statistic / (4 * expected),
    }
