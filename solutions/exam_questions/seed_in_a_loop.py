"""Find a generator that is created again for every trial."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A machine has two parts, which fail independently. During one day, the first part fails with
probability <<p>>, and the second part fails with probability <<q>>. This program should estimate
the probability that at least one part fails during a day.

```python
days_with_failure = 0
for day in range(<<days>>):
    rng = np.random.default_rng(SEED)
    first_fails = rng.random() < <<p>>
    second_fails = rng.random() < <<q>>
    if first_fails or second_fails:
        days_with_failure += 1
print(days_with_failure / <<days>>)
```

`SEED` is a fixed integer. With this seed, the generator's first four uniforms are <<uniforms>>.
"""

TASKS = [
    Task(
        "Compute the exact probability that the program should estimate.",
        [Part(2, "P(no failure) = (1 − <<p>>)(1 − <<q>>), so the probability is **<<exact>>**.")],
    ),
    Task(
        "Which number does the program print? Explain why.",
        [
            Part(
                2,
                "The generator is created again on each day, so every day uses the same two "
                "uniforms, <<first>> and <<second>>.",
            ),
            Part(
                1,
                "With these uniforms, every day has <<outcome>>. The program prints "
                "**<<printed>>**.",
            ),
        ],
    ),
    Task(
        "Correct the program. Would a larger number of days also solve the problem?",
        [
            Part(1, "Move the line that creates `rng` to before the loop."),
            Part(1, "No. More days would only repeat the same day more often."),
        ],
    ),
]

QUESTION = ExamQuestion(
    "A simulation of two parts", chapters=[0], minutes=7, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw uniforms whose last digit is 3, so that none of them equals a probability."""
    p, q = (rng.choice(range(2, 10), size=2, replace=False) / 20).tolist()
    uniforms = (rng.choice(range(3, 100, 10), size=4, replace=False) / 100).tolist()
    fails = uniforms[0] < p or uniforms[1] < q
    return {
        "p": p,
        "q": q,
        "days": rng.choice([1000, 2000, 5000, 10000]),
        "uniforms": uniforms,
        "exact": 1 - (1 - p) * (1 - q),
        "first": uniforms[0],
        "second": uniforms[1],
        "outcome": "a failure" if fails else "no failure",
        "printed": int(fails),
    }
