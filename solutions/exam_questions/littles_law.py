"""Apply Little's law to a plot of the number of customers."""

import numpy as np
from matplotlib.axes import Axes

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
The figure shows the number of customers $N(t)$ in a system with one server, from time 0 to time 20.
Each step up is one arrival, and each step down is one departure. All the steps are at integer
times.
"""

TASKS = [
    Task(
        r"Compute the time average $\bar N$ of the number of customers, over the 20 minutes.",
        [
            Part(
                3,
                "The area under $N(t)$ is <<area>> customer-minutes. So the time average is "
                "<<area>>/20 = **<<population>>**.",
            )
        ],
    ),
    Task(
        "Find the arrival rate over the 20 minutes. Use Little's law to compute the mean sojourn "
        "time.",
        [
            Part(1, "There are <<count>> arrivals, so the rate is **<<rate>> per minute**."),
            Part(2, r"The mean sojourn time is $\bar N/\lambda$ = **<<sojourn>> minutes**."),
        ],
    ),
    Task(
        "Compute the utilisation of the server, and the mean wait before service.",
        [
            Part(
                1,
                "The server is busy for <<busy>> minutes, so its utilisation is "
                "**<<utilisation>>**.",
            ),
            Part(
                2,
                "The mean service time is <<busy>>/<<count>>. Subtracting it from the mean "
                "sojourn time gives **<<wait>> minutes**.",
            ),
        ],
    ),
    Task(
        "Why does Little's law hold exactly for this run?",
        [
            Part(
                1,
                "The system starts and ends empty. So the area under $N(t)$ is exactly the sum "
                "of all the sojourn times.",
            )
        ],
    ),
]

QUESTION = ExamQuestion(
    "Little's law from a plot", chapters=[14], minutes=10, text=TEXT, tasks=TASKS
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw two busy periods, in which the number of customers reaches 3."""
    count = int(rng.choice([5, 6]))
    while True:
        levels = np.cumsum(rng.permutation([1, -1] * count))
        if levels.min() == 0 and levels.max() == 3 and np.sum(levels == 0) == 2:
            break
    times = np.sort(rng.choice(range(1, 20), size=2 * count, replace=False))
    area, busy = np.diff(times) @ levels[:-1], np.diff(times) @ (levels[:-1] > 0)
    return {
        "times": times,
        "levels": levels,
        "area": area,
        "population": area / 20,
        "count": count,
        "rate": count / 20,
        "sojourn": area / count,
        "busy": busy,
        "utilisation": busy / 20,
        "wait": (area - busy) / count,
    }


def figure(ax: Axes, variant: dict[str, object]) -> None:
    """Plot the number of customers against time."""
    times, levels = np.asarray(variant["times"]), np.asarray(variant["levels"])
    ax.step([0, *times, 20], [0, *levels, 0], "k", where="post", linewidth=2)
    ax.set(xlim=(0, 20), ylim=(-0.15, 3.5), xticks=range(21), yticks=range(4))
    ax.set(xlabel="time t (minutes)", ylabel="N(t)")
    ax.grid()
