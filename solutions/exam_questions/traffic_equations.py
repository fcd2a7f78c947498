"""Solve the traffic equations of a network, and find its bottleneck."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A workshop has a test station and a repair station. Parts arrive at the test station as a Poisson
process, with the rate <<outside>> per hour. After each test, a part goes to the repair station with
probability <<p>>, and otherwise it leaves. After each repair, the part returns to the test station.
Each station has one server with exponential service times. The service rates are <<test_rate>>
tests per hour and <<repair_rate>> repairs per hour.
"""

TASKS = [
    Task(
        "Write the traffic equations, and find the total arrival rate at each station.",
        [
            Part(1, r"The equations are $r_T = <<outside>> + r_R$ and $r_R = <<p>>\,r_T$."),
            Part(
                2,
                "The rates are **<<tests>>** per hour at the test station, and **<<repairs>>** "
                "per hour at the repair station.",
            ),
        ],
    ),
    Task(
        "Compute the load of each station. Which station is the bottleneck?",
        [
            Part(
                2,
                "The loads are **<<loads>>**, so the bottleneck is the **<<bottleneck>> station**.",
            )
        ],
    ),
    Task(
        "Compute the mean number of parts in the whole workshop (both stations together), and "
        "the mean time that a part spends there.",
        [
            Part(
                2,
                r"By Jackson's formula, each station has $\rho/(1 - \rho)$ parts on average. The "
                "two means are <<means>>. Their sum is **<<total>>**.",
            ),
            Part(
                2,
                "By Little's law with the outside rate, the mean time is <<total>>/<<outside>> = "
                "**<<time>> hours**.",
            ),
        ],
    ),
    Task(
        "Below which outside arrival rate is the workshop stable?",
        [
            Part(
                1,
                "The loads are proportional to the outside rate. The bottleneck's load reaches 1 "
                "at the rate **<<limit>> per hour**.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "A workshop with repairs", chapters=[14, 16], minutes=10, text=TEXT, tasks=TASKS
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw integer rates, for which the two loads clearly differ."""
    tests, p = [(10, 0.2), (10, 0.4), (12, 0.25), (15, 0.2), (15, 0.4), (16, 0.25), (20, 0.3)][
        rng.integers(7)
    ]
    repairs = round(p * tests)
    while True:
        rates = np.array([tests + rng.integers(2, 11), repairs + rng.integers(1, 5)])
        loads = np.array([tests, repairs]) / rates
        if abs(loads[0] - loads[1]) > 0.08:
            break
    means, outside = loads / (1 - loads), tests - repairs
    return {
        "outside": outside,
        "p": p,
        "test_rate": rates[0],
        "repair_rate": rates[1],
        "tests": tests,
        "repairs": repairs,
        "loads": loads,
        "bottleneck": "test" if loads[0] > loads[1] else "repair",
        "means": means,
        "total": means.sum(),
        "time": means.sum() / outside,
        "limit": outside / loads.max(),
    }
