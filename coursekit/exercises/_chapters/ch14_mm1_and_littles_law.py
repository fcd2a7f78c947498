"""Exercises of chapter 14: the M/M/1 queue and Little's law."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from coursekit import plots, queues
from coursekit._types import Floats
from coursekit.exercises._frame import Exercise, Wrong, as_number, as_numbers, call, fits_law


def _departures(answer: object) -> str:
    given = as_numbers(answer, 5)
    trace = queues.replay(arrivals=[2, 3, 4, 12, 13], services=[4, 1, 3, 2, 5])
    if np.allclose(given, trace.departures):
        return "Customers 2, 3 and 5 wait, for 3, 3 and 1 minutes."
    mistakes = [
        (trace.arrivals + trace.services, "Nobody waits in your answer, but there is one server."),
        (trace.arrivals + trace.waits, "Those are the dates at which service starts."),
        (trace.sojourns, "Those are the times spent in the system. Give the dates of leaving."),
        (2 + trace.services.cumsum(), "Customer 4 cannot start before arriving: the server idles."),
    ]
    for values, advice in mistakes:
        if np.allclose(given, values):
            raise Wrong(advice)
    n = int(np.argmin(np.isclose(given, trace.departures)))
    raise Wrong(
        f"Customer {n + 1} does not leave at {given[n]:g}. Service starts at the later of two "
        "dates: their arrival, and the previous departure."
    )


def _time_average(function: Callable[..., object]) -> str:
    runs = [
        queues.replay([1, 2, 4], [4, 2, 1], horizon=10),
        queues.replay([0, 3], [1, 9], horizon=5),
        queues.mm1(14, 15, horizon=12, rng=1),
    ]
    for trace in runs:
        times, counts = trace.path()
        given = as_number(call(function, times.copy(), counts.copy()), "The result")
        if math.isclose(given, trace.mean_in_system, rel_tol=1e-6):
            continue
        area_from_the_right = (counts[1:] * np.diff(times)).sum()
        mistakes = {
            counts.mean(): "Each step counts once, however long it lasts. Weight it by its length.",
            trace.mean_in_system * trace.horizon: "That is the area. Divide it by the total time.",
            area_from_the_right / trace.horizon: "counts[i] holds after times[i], not before it.",
        }
        advice = [text for value, text in mistakes.items() if math.isclose(given, value)]
        raise Wrong(
            f"For the run below you give {given:.4g}; the time average is "
            f"{trace.mean_in_system:.4g}. {' '.join(advice)}".strip(),
            lambda ax, run=trace: plots.population(run, ax=ax),  # type: ignore[misc]
        )
    return (
        "Averaging over events gives the long empty spells no more weight than the briefest step."
    )


def _service_rate(answer: object) -> str:
    rate = as_number(answer)
    if not 14 < rate < 1e6:
        raise Wrong("Give μ in customers an hour. It must exceed 14, or the queue never settles.")
    exact = queues.theory.mm1(14, rate)
    minutes = 60 * exact.mean_wait
    if math.isclose(minutes, 5, rel_tol=0.015):
        return "The clerk will be idle for 36% of the time. That is the price of a short wait."
    if math.isclose(60 * exact.mean_sojourn, 5, rel_tol=0.015):
        raise Wrong("That makes the sojourn 5 minutes. The wait leaves out the service itself.")
    if minutes > 200:
        raise Wrong(f"The wait would be {minutes / 60:.1f} hours. Five minutes is 1/12 of an hour.")
    pace = "too slow" if minutes > 5 else "faster than needed"
    raise Wrong(f"At μ = {rate:g} the mean wait is {minutes:.2f} minutes: the clerk is {pace}.")


def _web_server(answer: object) -> str:
    given, exact = as_numbers(answer, 3), np.array([30, 24, 30 - 24]) / 200 * 1000
    if np.allclose(given, exact, rtol=0.005):
        return "No law of arrivals or services was needed, nor the number of workers."
    if np.allclose(given, exact / 1000, rtol=0.005):
        raise Wrong("Those are seconds. Give milliseconds.")
    if np.allclose(np.sort(given), np.sort(exact), rtol=0.005):
        raise Wrong("The order is sojourn, wait, service.")
    advice = [
        "The sojourn is the mean number present divided by the arrival rate.",
        "For the wait, apply the law to the waiting line alone.",
        "The service is what is left of the sojourn after the wait.",
    ]
    raise Wrong(advice[int(np.argmin(np.isclose(given, exact, rtol=0.005)))])


_LARGEST_CELL = 6  # busy periods of this many customers or more are counted together


def _busy_period_law(load: float) -> Floats:
    """Return P(n customers are served) for n = 1, 2, …, the last cell taking all the rest."""
    # N takes n - 1 steps up and n down, reaching 0 only at the end: a Catalan number of ways.
    head = [
        math.comb(2 * n - 2, n - 1) / n * load ** (n - 1) / (1 + load) ** (2 * n - 1)
        for n in range(1, _LARGEST_CELL)
    ]
    return np.array([*head, 1 - sum(head)])


def _busy_period(function: Callable[..., object]) -> str:
    for arrival_rate, service_rate in [(8, 15), (1.5, 2)]:
        rng = np.random.default_rng(1)
        results = [call(function, arrival_rate, service_rate, rng) for _ in range(4000)]
        served = np.array([as_number(result, "The result") for result in results])
        _judge_busy_periods(served, arrival_rate / service_rate)
    return "The mean is 1/(1 − ρ): a fraction 1 − ρ of customers find the desk empty and start one."


def _judge_busy_periods(served: Floats, load: float) -> None:
    if (served % 1).any():
        raise Wrong("Return the number of customers served, not the length of the busy period.")
    if served.min() < 1:
        raise Wrong(f"You returned {served.min():g}. Count the customer who opens the period too.")
    if served.min() == served.max():
        raise Wrong(f"Every call gives {served[0]:g}. Draw from rng, and do not seed it again.")
    counts = np.bincount(served.clip(max=_LARGEST_CELL).astype(int), minlength=_LARGEST_CELL + 1)[
        1:
    ]
    law = _busy_period_law(load)

    def draw(ax: Axes) -> None:
        cells = [*map(str, range(1, _LARGEST_CELL)), f"{_LARGEST_CELL} or more"]
        ax.bar(cells, counts / len(served), label="yours", **plots.SIMULATION)
        ax.plot(cells, law, marker="o", label="exact", **plots.THEORY)
        ax.set(xlabel="customers served", ylabel="share of busy periods")
        ax.legend()

    if not fits_law(counts, law):
        advice = "Does the period go on until nobody is left, those who came meanwhile included?"
        if served.mean() > 1.1 / (1 - load):
            advice = "Are you counting one too many, or counting customers both in and out?"
        raise Wrong(
            f"At load {load:.2f} your periods serve {served.mean():.2f} customers on average "
            f"(exact: {1 / (1 - load):.2f}), and their law is not the right one. {advice}",
            draw,
        )


EXERCISES = {
    "14.1": Exercise(
        "departures_by_hand",
        _departures,
        hints=(
            "Take them in order. Customer 1 finds the desk free at 2, and needs 4 minutes.",
            "Customer 2 starts at 6, not at 3. Is the desk still busy when customer 4 comes?",
        ),
        explanation="Service starts at 2, 6, 7, 12 and 14. The server idles from 10 to 12.",
        code="departures_by_hand = [6, 7, 10, 14, 19]",
    ),
    "14.2": Exercise(
        "time_average",
        _time_average,
        hints=(
            "Picture a desk that is empty for an hour, then has one customer for a second.",
            "`np.diff(times)` gives the length of each step. The last count lasts for no time.",
        ),
        explanation="A time average is an area divided by a duration, so each value of $N$ must "
        "be weighted by how long it lasted. The faulty version gave one vote to each event, and "
        "events are more frequent when the desk is busy.",
        code="""
        import numpy as np

        def time_average(times, counts):
            return (counts[:-1] * np.diff(times)).sum() / (times[-1] - times[0])
        """,
    ),
    "14.3": Exercise(
        "milliseconds",
        _web_server,
        hints=(
            "Little's law holds for any box that customers enter and leave.",
            "Draw one box around the whole server, and another around the waiting requests.",
        ),
        explanation="The sojourn is $30/200$ of a second and the wait is $24/200$. The service is "
        "the difference; or apply the law a third time, to the 6 requests being served.",
        code="milliseconds = (150, 120, 30)",
    ),
    "14.4": Exercise(
        "service_rate_needed",
        _service_rate,
        hints=(
            "The mean wait is $\\dfrac{1}{\\mu - \\lambda} - \\dfrac{1}{\\mu}$, in hours.",
            "That is $\\dfrac{14}{\\mu(\\mu - 14)}$. Set it to $1/12$ and solve the quadratic.",
        ),
        explanation="$14 / (\\mu(\\mu - 14)) = 1/12$ gives $\\mu^2 - 14\\mu - 168 = 0$, so "
        "$\\mu = 7 + \\sqrt{217} \\approx 21.7$ an hour.",
        code="service_rate_needed = 7 + 217**0.5",
    ),
    "14.5": Exercise(
        "busy_period",
        _busy_period,
        hints=(
            "Let the first customer arrive at 0. Keep two dates: the next arrival, and the moment "
            "at which the server will have finished all the work so far.",
            "While the next arrival comes before that moment, count one more customer and push "
            "both dates on.",
        ),
        explanation="The period goes on for as long as the next customer arrives before the "
        "server runs out of work.",
        code="""
        import math

        def busy_period(arrival_rate, service_rate, rng):
            def exponential(rate):
                return -math.log(1 - rng.random()) / rate

            served, free_at, arrival = 1, exponential(service_rate), exponential(arrival_rate)
            while arrival < free_at:
                served += 1
                free_at += exponential(service_rate)
                arrival += exponential(arrival_rate)
            return served
        """,
        if_endless="Is each gap added to the last arrival date? And NumPy's exponential takes the "
        "mean, 1 / rate: given the rates, the load is above 1 and a period may never end.",
    ),
}
