"""Serve three jobs under FIFO and under pre-emptive LIFO."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
Three jobs come to one server, which is idle at first. All the times are in seconds.

<<table>>

Under pre-emptive LIFO, an arriving job interrupts the job in service. The server always works on
the newest job that is present, and an interrupted job later resumes from where it stopped.
"""

TASKS = [
    Task(
        "Give the three departure times under FIFO, and the mean sojourn time.",
        [
            Part(2, "Jobs 1, 2 and 3 leave at **<<fifo>>**."),
            Part(1, "The mean of (departure − arrival) is **<<fifo_mean>> seconds**."),
        ],
    ),
    Task(
        "Give the three departure times under pre-emptive LIFO, and the mean sojourn time.",
        [
            Part(
                3,
                "Job 2 interrupts job 1, and job 3 interrupts job 2. Jobs 1, 2 and 3 leave at "
                "**<<lifo>>**.",
            ),
            Part(1, "The mean sojourn time is **<<lifo_mean>> seconds**."),
        ],
    ),
    Task(
        "Would the last departure be earlier under processor sharing? Explain without tracing "
        "the jobs.",
        [
            Part(
                2,
                "No, it is at time <<end>> again. The server works at full speed whenever a job "
                "is present, so the discipline cannot change when the total work is finished.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Two disciplines", chapters=[16], minutes=9, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a long job and two shorter ones, each of which interrupts the job before it."""
    arrivals = np.cumsum(rng.integers(1, 4, size=3))
    services = np.array([rng.integers(10, 17), rng.integers(4, 7), rng.integers(1, 4)])
    fifo = arrivals[0] + np.cumsum(services)
    # Under pre-emptive LIFO, a job stays for its own service and for that of every later job.
    lifo = arrivals + np.cumsum(services[::-1])[::-1]
    return {
        "table": [["Job", 1, 2, 3], ["Arrival time", *arrivals], ["Service time", *services]],
        "fifo": fifo,
        "fifo_mean": np.mean(fifo - arrivals),
        "lifo": lifo,
        "lifo_mean": np.mean(lifo - arrivals),
        "end": fifo[-1],
    }
