"""Find a time average that is updated after the state has changed."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
This program should compute the time average of the number of customers in a system, from time 0 to
the last event. Each event has a time, and a change of +1 for an arrival or −1 for a departure.

```python
events = [<<events>>]
clock = 0
present = 0
area = 0
for time, change in events:
    present += change
    area += present * (time - clock)
    clock = time
print(area / clock)
```
"""

TASKS = [
    Task(
        "Compute the correct time average by hand.",
        [
            Part(
                2,
                "Multiply the length of each interval by the number present during it. The terms "
                "are <<right_terms>>.",
            ),
            Part(1, "The time average is **<<right>>**."),
        ],
    ),
    Task(
        "Which number does the program print?",
        [Part(2, "Its terms are <<wrong_terms>>, so it prints **<<wrong>>**.")],
    ),
    Task(
        "Explain the mistake, and correct it.",
        [
            Part(
                2,
                "The program changes the state first. So it multiplies each interval by the "
                "number present after the interval, and not during it.",
            ),
            Part(1, "Swap the first two lines of the loop."),
        ],
    ),
]

QUESTION = ExamQuestion(
    "A time average", chapters=[15], minutes=8, text=TEXT, tasks=TASKS, kind="debug"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw three arrivals and three departures, for which the two results clearly differ."""
    changes = np.array([[1, 1, -1, 1, -1, -1], [1, 1, 1, -1, -1, -1]][rng.integers(2)])
    after = np.cumsum(changes)
    while True:
        lengths = rng.integers(1, 7, size=6)
        right, wrong, end = lengths * (after - changes), lengths * after, lengths.sum()
        if abs(right.sum() - wrong.sum()) >= 4:
            break
    events = [
        f"({time}, {change:+})" for time, change in zip(np.cumsum(lengths), changes, strict=True)
    ]
    return {
        "events": events,
        "right_terms": right,
        "right": right.sum() / end,
        "wrong_terms": wrong,
        "wrong": wrong.sum() / end,
    }
