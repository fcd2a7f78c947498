"""Exercises of chapter 14: the M/M/1 queue and Little's law."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from coursekit import queues, variates
from coursekit._types import Floats, Integers
from coursekit.exercises._frame import (
    ONLY_RNG,
    Exercise,
    Mistakes,
    Version,
    Wrong,
    as_number,
    as_numbers,
    generator,
    require_cases,
    require_draws,
)


def _departures(answer: object) -> str:
    given = as_numbers(answer, 5)
    trace = queues.replay(arrivals=[2, 3, 4, 12, 13], services=[4, 1, 3, 2, 5])
    if np.allclose(given, trace.departures):
        return "Customers 2 and 3 each wait for 3 minutes, and customer 5 waits for 1 minute."
    mistakes = [
        (
            trace.arrivals + trace.services,
            "Nobody waits in your answer. There is only one server, so a service cannot start "
            "until the previous customer has left.",
        ),
        (
            trace.arrivals + trace.waits,
            "Those are the times at which each service starts. Add the service times.",
        ),
        (trace.sojourns, "Those are the times spent in the system. Give the departure times."),
        (
            2 + trace.services.cumsum(),
            "Customer 4 cannot start before arriving, so the server is idle until then.",
        ),
    ]
    for values, advice in mistakes:
        if np.allclose(given, values):
            raise Wrong(advice)
    n = int(np.argmin(np.isclose(given, trace.departures)))
    raise Wrong(
        f"Customer {n + 1} does not leave at {given[n]:g}. A service starts at the later of two "
        "times: the customer's arrival, and the previous customer's departure."
    )


def _time_average(function: Callable[..., object]) -> str:
    def area(times: Floats, counts: Integers) -> float:
        return float(counts[:-1] @ np.diff(times))

    runs = [
        queues.replay([0, 3], [1, 9], horizon=5),
        queues.replay([1, 2, 4], [4, 2, 1], horizon=10),
        queues.mm1(14, 15, horizon=12, rng=1),
    ]
    mistakes: dict[str, Version] = {
        "Your average counts each value once, however long it lasts. Weight it by its duration.": (
            lambda _, counts: counts.mean()
        ),
        "That is the area under N(t). Divide it by the length of the run.": area,
        "N(t) equals counts[i] after times[i], not before it.": lambda times, counts: (
            area(times, np.roll(counts, -1)) / times[-1]
        ),
        "You leave out the first interval, from times[0] to times[1].": lambda times, counts: (
            area(times[1:], counts[1:]) / times[-1]
        ),
    }
    starts_busy = np.array([0.0, 2, 3, 8]), np.array([3, 2, 1, 1])
    paths = [starts_busy, *(run.path() for run in runs)]
    require_cases(function, paths, lambda times, counts: area(times, counts) / times[-1], mistakes)
    return "The faulty version gave a long idle period the same weight as a very short interval."


def _service_rate(answer: object) -> str:
    rate = as_number(answer)
    if not rate > 14:
        raise Wrong(
            "Give μ in customers an hour. It must exceed 14, or the queue has no steady state."
        )
    if rate >= 1e6:
        raise Wrong(f"At μ = {rate:g} the mean wait is almost 0, so μ is far larger than needed.")
    exact = queues.theory.mm1(14, rate)
    minutes = 60 * exact.mean_wait
    if math.isclose(minutes, 5, rel_tol=0.015):
        return "To keep the wait this short, the counter must be idle for 36% of the time."
    if math.isclose(60 * exact.mean_sojourn, 5, rel_tol=0.015):
        raise Wrong(
            "That rate makes the mean sojourn 5 minutes. The wait does not include the service."
        )
    if math.isclose(minutes, 300, rel_tol=0.05):
        raise Wrong(
            f"The mean wait would be {minutes / 60:.1f} hours. Five minutes is 1/12 of an hour."
        )
    pace = "too slow" if minutes > 5 else "faster than needed"
    raise Wrong(
        f"At μ = {rate:g} the mean wait is {minutes:.2f} minutes, so the counter is {pace}."
    )


def _web_server(answer: object) -> str:
    given, exact = as_numbers(answer, 3), np.array([30, 24, 30 - 24]) / 200 * 1000
    if np.allclose(given, exact, rtol=0.005):
        return "You did not need to know any distribution, or the number of servers."
    if np.allclose(given, exact / 1000, rtol=0.005):
        raise Wrong("Those values are in seconds. Give them in milliseconds.")
    if np.allclose(np.sort(given), np.sort(exact), rtol=0.005):
        raise Wrong("Give the values in this order: sojourn, wait, service time.")
    advice = [
        "Check the first value. Mean sojourn = (mean number present) / (arrival rate).",
        "Check the second value. For the wait, apply Little's law to the waiting line alone.",
        "Check the third value. Service time = sojourn − wait.",
    ]
    raise Wrong(advice[int(np.argmin(np.isclose(given, exact, rtol=0.005)))])


def _busy_period_masses(load: float) -> Floats:
    """Return P(n customers are served), for n from 1 to 3,000. The rest is below 1e-16."""
    # N takes n - 1 steps up and n down, reaching 0 only at the end: a Catalan number of ways.
    n = np.arange(1, 3000)
    ratios = (4 * n - 2) / (n + 1) * load / (1 + load) ** 2
    return np.cumprod([1 / (1 + load), *ratios])


def _busy_period(function: Callable[..., object]) -> str:
    for arrival_rate, service_rate, count in [(8, 15, 20_000), (1.6, 2, 120_000)]:
        n, masses = np.arange(1, 3001), _busy_period_masses(arrival_rate / service_rate)
        mistakes: Mistakes = {
            "Return the number of customers served, not the length of the busy period.": lambda x: (
                x % 1
            ).any(),
            "Also count the customer who starts the busy period.": variates.Discrete(n - 1, masses),
            "You count one customer too many.": variates.Discrete(n + 1, masses),
            "You count both the arrivals and the departures.": variates.Discrete(2 * n - 1, masses),
        }
        arguments = arrival_rate, service_rate, generator()
        require_draws(function, arguments, variates.Discrete(n, masses), mistakes, count=count)
    return (
        "The mean is 1/(1 − ρ) customers, because a fraction 1 − ρ of all customers find the "
        "system empty and start a busy period."
    )


EXERCISES = {
    "14.1": Exercise(
        "departures_by_hand",
        _departures,
        hints=(
            "Take the customers in order. Customer 1 finds the server free at minute 2, and needs "
            "4 minutes.",
            "Customer 2 arrives at minute 3, but cannot start until minute 6. Is the server still "
            "busy when customer 4 arrives?",
        ),
        explanation="The services start at minutes 2, 6, 7, 12 and 14. The server is idle from "
        "minute 10 to minute 12.",
        code="departures_by_hand = [6, 7, 10, 14, 19]",
    ),
    "14.2": Exercise(
        "time_average",
        _time_average,
        hints=(
            "Imagine a queue that is empty for an hour, and then has one customer for a second. "
            "What should its time average be, and what does the faulty function give?",
            "`np.diff(times)` gives the length of each interval. The last count has no interval, "
            "because the run ends there.",
        ),
        explanation="A time average is an area divided by a duration, so each value of $N$ must "
        "be weighted by how long it lasted. The faulty version gave the same weight to every "
        "event. Events are more frequent when the server is busy, so its result was too high.",
        code='''
        import numpy as np

        def time_average(times, counts):
            """Return the time average of the path that is given by `times` and `counts`."""
            # Add up value × duration over the intervals, and divide by the length of the run.
            return (counts[:-1] * np.diff(times)).sum() / (times[-1] - times[0])
        ''',
    ),
    "14.3": Exercise(
        "milliseconds",
        _web_server,
        hints=(
            "Little's law holds for a whole system, and also for any part of the system.",
            "Apply Little's law once to all 30 requests, and once to the 24 that are waiting.",
        ),
        explanation="The mean sojourn is $30/200$ of a second, and the mean wait is $24/200$ of a "
        "second. The mean service time is their difference. You can also find it by applying "
        "Little's law to the 6 requests that are in service.",
        code="milliseconds = (150, 120, 30)",
    ),
    "14.4": Exercise(
        "service_rate_needed",
        _service_rate,
        hints=(
            "The mean wait is $\\dfrac{1}{\\mu - \\lambda} - \\dfrac{1}{\\mu}$, in hours.",
            "With $\\lambda = 14$, the mean wait is $\\dfrac{14}{\\mu(\\mu - 14)}$. Set it equal "
            "to $1/12$ of an hour, and solve the quadratic equation.",
        ),
        explanation="The equation $14 / (\\mu(\\mu - 14)) = 1/12$ gives "
        "$\\mu^2 - 14\\mu - 168 = 0$. Its positive root is "
        "$\\mu = 7 + \\sqrt{217} \\approx 21.7$ customers an hour.",
        code="service_rate_needed = 7 + 217**0.5",
    ),
    "14.5": Exercise(
        "busy_period",
        _busy_period,
        hints=(
            "Let the first customer arrive at time 0. Keep two times: the time of the next "
            "arrival, and the time at which the server will finish all the work so far.",
            "While the next arrival comes before the server finishes, count one more customer. "
            "Then add a service time to the finishing time, and an interarrival time to the "
            "arrival time.",
        ),
        explanation="The busy period continues for as long as each new customer arrives before "
        "the server has finished all the earlier work.",
        code='''
        import math

        def busy_period(arrival_rate, service_rate, rng):
            """Return the number of customers who are served in one busy period.

            `arrival_rate` is λ, `service_rate` is μ and `rng` is the generator.
            """

            def exponential(rate):
                """Return one exponential time with the given `rate`."""
                return -math.log(1 - rng.random()) / rate

            # The first customer arrives at time 0. The server is next free at free_at.
            served, free_at, arrival = 1, exponential(service_rate), exponential(arrival_rate)
            while arrival < free_at:  # the next customer finds the server busy
                served += 1
                free_at += exponential(service_rate)
                arrival += exponential(arrival_rate)
            return served
        ''',
        if_endless="Check that you add each interarrival time to the previous arrival time. Also, "
        "NumPy's exponential takes the mean, which is 1 / rate. If you pass it the rates, the load "
        "is above 1, and a busy period may never end.",
        rules=(ONLY_RNG,),
    ),
}
