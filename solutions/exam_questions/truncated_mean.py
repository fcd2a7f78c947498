"""Find a truncated mean with the wrong divisor, and check stability first."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A queue with one server starts with many customers. The list `run` contains the number of customers
present at ten equally spaced times. This program should delete the transient, and print the mean of
the remaining observations.

```python
run = [<<run>>]
cut = <<cut>>
total = 0
for observation in run[cut:]:
    total += observation
print(total / len(run))
```
"""

TASKS = [
    Task(
        "Which number does the program print? Find the mistake, and compute the correct "
        "truncated mean.",
        [
            Part(
                1,
                "The kept observations have the sum <<total>>, so the program prints "
                "**<<printed>>**.",
            ),
            Part(
                2,
                "It must divide by the number of kept observations, `len(run) - cut`. The "
                "correct mean is **<<correct>>**.",
            ),
        ],
    ),
    Task(
        "The arrival rate is <<arrival>> per hour, and the mean service time is <<service>> "
        "minutes. Does the queue have a steady state? Why must you check this before you choose "
        "a cut?",
        [
            Part(1, "Yes. Its load is **<<load>>**, which is below 1."),
            Part(
                1,
                "Without a steady state, no cut gives a meaningful mean, although the program "
                "still prints one.",
            ),
        ],
    ),
    Task(
        r"The length of the transient is roughly proportional to $1/(1 - \rho)^2$, where $\rho$ "
        "is the load. By which factor should the cut grow if the load rises to <<higher>>?",
        [Part(2, r"The factor is $\big((1 - <<load>>)/(1 - <<higher>>)\big)^2$ = **<<factor>>**.")],
    ),
]

QUESTION = ExamQuestion(
    "Deleting the start of a run", chapters=[17], minutes=7, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a run that falls for a few observations, and then stays low."""
    cut = int(rng.choice([3, 4]))
    start = [7 * (cut - i) + 3 + int(rng.integers(4)) for i in range(cut)]
    kept = rng.integers(1, 7, size=10 - cut).tolist()
    arrival, service = [(7, 6), (8, 6), (9, 5), (12, 4), (14, 3), (15, 3)][rng.integers(6)]
    load, higher = arrival * service / 60, float(rng.choice([0.9, 0.95]))
    return {
        "run": start + kept,
        "cut": cut,
        "arrival": arrival,
        "service": service,
        "higher": higher,
        "total": sum(kept),
        "printed": sum(kept) / 10,
        "correct": sum(kept) / len(kept),
        "load": load,
        "factor": ((1 - load) / (1 - higher)) ** 2,
    }
