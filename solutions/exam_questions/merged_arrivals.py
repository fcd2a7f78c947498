"""Merge and split Poisson processes, and use memorylessness."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A help desk receives calls at the rate of <<calls>> per hour, and emails at the rate of <<emails>>
per hour. The two streams are independent Poisson processes. A request is either a call or an email.
"""

TASKS = [
    Task(
        "What is the probability that no request arrives during the next <<minutes>> minutes?",
        [
            Part(
                1,
                "The requests form a Poisson process with the rate <<rate>> per hour, so we "
                "expect <<expected>> requests in this time.",
            ),
            Part(1, "The probability is $e^{-<<expected>>}$ = **<<none>>**."),
        ],
    ),
    Task(
        "What is the probability that the next request is a call?",
        [Part(1, "It is <<calls>>/<<rate>> = **<<first>>**.")],
    ),
    Task(
        "No call has arrived for <<quiet>> minutes. What is the mean time from now until the "
        "next call, in minutes? Explain.",
        [
            Part(
                2,
                "The exponential distribution is memoryless, so the time that has passed does "
                "not matter. The mean is 60/<<calls>> = **<<wait>> minutes**.",
            )
        ],
    ),
    Task(
        "Each call is urgent with probability <<urgent>>, independently of the others. What is "
        "the probability of exactly two urgent calls in an hour?",
        [
            Part(
                1, "The urgent calls form a Poisson process with the rate <<urgent_rate>> per hour."
            ),
            Part(
                2,
                r"The probability is $e^{-<<urgent_rate>>} \times <<urgent_rate>>^2/2$ = "
                "**<<two>>**.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("Calls and emails", chapters=[13], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw rates whose sum gives a short decimal number of requests per minute."""
    calls, rate = int(rng.choice([4, 5, 6, 8, 10, 12])), int(rng.choice([15, 18, 21, 27, 30]))
    minutes, urgent = int(rng.integers(2, 7)), float(rng.choice([0.15, 0.2, 0.3, 0.4]))
    expected, urgent_rate = rate * minutes / 60, calls * urgent
    return {
        "calls": calls,
        "emails": rate - calls,
        "minutes": minutes,
        "quiet": int(rng.choice([2, 3, 4])),
        "urgent": urgent,
        "rate": rate,
        "expected": expected,
        "none": math.exp(-expected),
        "first": calls / rate,
        "wait": 60 / calls,
        "urgent_rate": urgent_rate,
        "two": math.exp(-urgent_rate) * urgent_rate**2 / 2,
    }
