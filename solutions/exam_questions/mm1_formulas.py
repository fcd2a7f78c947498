"""Use the formulas of M/M/1, and judge a simulation of an overloaded queue."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A ticket office is an M/M/1 queue. Customers arrive at the rate of <<arrival>> per hour, and the
mean service time is <<service>> minutes. Parts (a) to (c) are about the steady state.
"""

TASKS = [
    Task(
        "Compute the load, and the mean number of customers in the system.",
        [
            Part(1, "The service rate is <<rate>> per hour, so the load is **<<load>>**."),
            Part(1, r"The mean number is $\rho/(1 - \rho)$ = **<<population>>**."),
        ],
    ),
    Task(
        "Compute the mean sojourn time and the mean wait before service, both in minutes.",
        [
            Part(
                2,
                r"The mean sojourn time is $1/(\mu - \lambda)$ hours, which is **<<sojourn>> "
                "minutes**.",
            ),
            Part(1, "Subtracting the mean service time gives a mean wait of **<<wait>> minutes**."),
        ],
    ),
    Task(
        "What fraction of the arriving customers find at least <<many>> customers already in the "
        "system?",
        [
            Part(
                2,
                "Poisson arrivals see the time averages, so the fraction is "
                r"$P(N \ge <<many>>) = \rho^{<<many>>}$ = **<<crowded>>**.",
            )
        ],
    ),
    Task(
        "The arrival rate rises to <<higher>> per hour. A colleague simulates 100 hours, and "
        "reports the mean wait of that run as the new steady-state value. What is wrong?",
        [
            Part(
                2,
                "The load is now <<overload>>, which is above 1, so there is no steady state. "
                "The queue keeps growing, and a longer run would give a larger mean.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("A ticket office", chapters=[14], minutes=9, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a load from 0.6 to 0.9."""
    rate = int(rng.choice([10, 12, 15, 20, 24, 30]))
    arrival = int(rng.integers(math.ceil(0.6 * rate), math.floor(0.9 * rate) + 1))
    many, higher, load = int(rng.integers(3, 7)), rate + int(rng.integers(1, 4)), arrival / rate
    sojourn = 60 / (rate - arrival)
    return {
        "arrival": arrival,
        "service": 60 / rate,
        "many": many,
        "higher": higher,
        "rate": rate,
        "load": load,
        "population": load / (1 - load),
        "sojourn": sojourn,
        "wait": sojourn - 60 / rate,
        "crowded": load**many,
        "overload": higher / rate,
    }
