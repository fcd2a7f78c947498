"""Compute the waits in a queue with Lindley's recursion."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
Six customers come to one server, and are served in order of arrival. Customer 1 finds the server
free. All the times are in minutes.

<<table>>
"""

TASKS = [
    Task(
        "Write Lindley's recursion for the wait before service. Say what each symbol means.",
        [
            Part(
                2,
                r"$W_{n+1} = \max(0,\ W_n + S_n - T_n)$. Here $W_n$ is the wait of customer $n$, "
                "$S_n$ is that customer's service time, and $T_n$ is the time until the next "
                "arrival.",
            )
        ],
    ),
    Task(
        "Compute the waits of all six customers, and their mean.",
        [Part(3, "The waits are **<<waits>>**."), Part(1, "Their mean is **<<mean>> minutes**.")],
    ),
    Task(
        "For how long is the server idle, between the first arrival and the last arrival?",
        [
            Part(
                1,
                "The server is idle when $W_n + S_n - T_n$ is negative. This happens once, for "
                "**<<idle>> minutes**.",
            )
        ],
    ),
    Task(
        "Even if all the service times and interarrival times are independent, the waits are not "
        "independent. Explain why.",
        [
            Part(
                1,
                "Each wait is computed from the wait before it, so a long wait is usually "
                "followed by another long wait.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Waits by a recursion", chapters=[13], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a run in which exactly one of the later customers finds the server idle."""
    while True:
        services, gaps = rng.integers(2, 10, size=5), rng.integers(1, 10, size=5)
        waits, idle = [0], 0
        for service, gap in zip(services, gaps, strict=True):
            idle += max(0, gap - waits[-1] - service)
            waits.append(max(0, waits[-1] + service - gap))
        if idle > 1 and waits.count(0) == 2 and waits[1] and waits[-1]:
            break
    table = [
        ["Customer", *range(1, 7)],
        ["Service time", *services, rng.integers(2, 10)],
        ["Time until the next arrival", *gaps, "–"],
    ]
    return {"table": table, "waits": waits, "mean": sum(waits) / 6, "idle": idle}
