"""Tell verification from validation, with numbers for both."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A real server receives <<arrival>> requests per second, and its mean service time is <<service>> ms.
An engineer models it as an M/M/1 queue, and writes a simulator of that model. The table gives 95%
confidence intervals for the mean response time, which includes the wait and the service.

<<table>>
"""

TASKS = [
    Task(
        "Compute the exact mean response time of the M/M/1 model, in milliseconds.",
        [
            Part(
                2,
                "The service rate is <<rate>> per second. The mean response time is "
                r"$1/(\mu - \lambda)$ = **<<exact>> ms**.",
            )
        ],
    ),
    Task(
        "Does the simulator pass verification? Does the model pass validation? For each "
        "question, say what you compare.",
        [
            Part(
                2,
                "Verification compares the program with theory. The simulated interval contains "
                "the exact value, so the simulator **passes**.",
            ),
            Part(
                2,
                "Validation compares the model with measurements. The measured interval is far "
                "above the model's value, so the model **fails**.",
            ),
        ],
    ),
    Task(
        "The model has the right arrival rate and the right mean service time. Name one other "
        "assumption of the model that could be false, and a way to check that assumption in a "
        "log of the real server.",
        [
            Part(
                2,
                "The service times may not be exponential. Check this with a Q–Q plot, or "
                "compare their standard deviation with their mean. Also accept arrivals in "
                "bursts, a varying rate or correlated service times, with a suitable check.",
            )
        ],
    ),
    Task(
        "If a model fails validation, can a much longer simulation repair it? Explain.",
        [Part(1, "No. It would only estimate the wrong model's mean more precisely.")],
    ),
]

QUESTION = ExamQuestion(
    "Can we trust the model?", chapters=[14, 21], minutes=9, text=TEXT, tasks=TASKS, kind="explain"
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a correct simulator of a model that is far too optimistic."""
    rate, spare = int(rng.choice([80, 100, 125, 200])), int(rng.choice([20, 25, 40]))
    exact = 1000 // spare
    simulated, measured = exact + int(rng.choice([-1, 1])), exact * int(rng.integers(18, 28)) // 10
    table = [
        ["Source", "From (ms)", "To (ms)"],
        ["The simulator", simulated - 2, simulated + 2],
        ["The real server", measured - 6, measured + 6],
    ]
    return {
        "arrival": rate - spare,
        "service": 1000 / rate,
        "table": table,
        "rate": rate,
        "exact": exact,
    }
