"""Exercises of chapter 16: disciplines and networks."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from coursekit import queues, variates
from coursekit._checks import shown
from coursekit._types import Floats
from coursekit.exercises._frame import (
    ONLY_RNG,
    Exercise,
    Wrong,
    as_number,
    as_numbers,
    call,
    generator,
    require_draws,
)
from coursekit.variates import Sampler


def _round_robin(answer: object) -> str:
    given, customers = as_numbers(answer, 3), ([0, 1, 3], [5, 3, 1])
    right = queues.replay(*customers, discipline="round-robin", quantum=2)
    is_right = np.isclose(given, right.departures, atol=0.02)
    if is_right.all():
        return (
            "The turns are A, B, A, C, B, A. The server would finish at minute 9 under any "
            "discipline."
        )
    sharing = queues.replay(*customers, discipline="processor-sharing")
    mistakes: dict[str, ArrayLike] = {
        "That is the answer for FIFO. Under round robin, a turn lasts at most 2 minutes.": (
            queues.replay(*customers).departures
        ),
        "That is the answer for processor sharing. Under round robin, the customers take turns.": (
            sharing.departures
        ),
        "A goes to the back of the line at minute 2, before C has arrived. So A's second turn "
        "comes before C's turn.": [9, 8, 5],
        "Those are the right times. Give them in the order A, B, C.": np.sort(right.departures),
        "Those are the sojourns. Give the departure times.": right.sojourns,
    }
    for advice, values in mistakes.items():
        if np.allclose(given, values, atol=0.02):
            raise Wrong(advice)
    n = int(np.argmin(is_right))
    raise Wrong(
        f"Customer {'ABC'[n]} does not leave at minute {given[n]:g}. Write out the line after "
        "each turn."
    )


def _best_rank(function: Callable[..., object]) -> str:
    def rank(job: queues.Job) -> float:
        result = call(function, job)
        return as_number(result[0] if isinstance(result, tuple) and result else result, "The rank")

    def mean_sojourn(rule: Callable[[queues.Job], float]) -> float:
        samplers = variates.Exponential(0.85), variates.Exponential(1)
        discipline = queues.Discipline(rule, preemptive=True)
        return queues.simulate(*samplers, discipline=discipline, customers=2000, rng=1).mean_sojourn

    found, best = mean_sojourn(rank), mean_sojourn(lambda job: job.remaining)
    if found <= best * (1 + 1e-9):
        return "That is SRPT, shortest remaining processing time. No discipline does better."
    advice = "Which job could be finished soonest?"
    if math.isclose(found, mean_sojourn(lambda job: job.service)):
        advice = (
            "You are close. But should a short job interrupt a long job that is almost finished?"
        )
    elif math.isclose(found, mean_sojourn(lambda job: -job.remaining)):
        advice = "Check the sign of your rank: the job with the lowest rank is served first."
    raise Wrong(f"Your mean sojourn is {found:.3f}, but {best:.3f} is possible. {advice}")


@functools.cache
def _completed(back: float, horizon: float) -> Sampler:
    """Return the exact distribution of the number of services completed by the horizon.

    Events come at the total rate of 2.5, so their number is Poisson. A fifth of them are arrivals,
    and the others end a service if there is one to end.
    """
    steps = np.arange(int(2.5 * horizon + 12 * math.sqrt(horizon) + 20))
    chances, masses = np.zeros((len(steps) // 2, len(steps) + 1)), np.zeros(len(steps) + 1)
    chances[0, 0] = 1  # by the number present, and the number completed
    for weight in variates.Poisson(2.5 * horizon).pmf(steps):
        masses += weight * chances.sum(axis=0)
        before, chances = chances, np.zeros_like(chances)
        chances[1:] += 0.2 * before[:-1]
        chances[0] += 0.8 * before[0]
        chances[1:, 1:] += 0.8 * back * before[1:, :-1]
        chances[:-1, 1:] += 0.8 * (1 - back) * before[1:, :-1]
    return variates.Discrete(np.arange(len(masses)), masses)


def _is_swamped(completed: Floats) -> bool:
    return bool(170 < completed.mean() < 200)  # a server that is never idle does 200 by time 100


def _with_returns(function: Callable[..., object]) -> str:
    # When nine in ten come back the server is never idle, and so its own rate shows.
    for back, horizon, count in [
        (0.0, 100.0, 4000),
        (0.6, 100.0, 2200),
        (0.9, 100.0, 600),
        (0.25, 2.0, 4000),
    ]:
        exact = _completed(back, horizon)
        mistakes: dict[str, Sampler | Callable[[Floats], bool]] = {}
        if back > 0:
            advice = "Count every service, and let a returning customer join the line again."
            mistakes[advice] = _completed(0.0, horizon)
        if back == 0.6:  # the only setting in which extra arrivals alone explain a full server
            advice = (
                "Your server is almost never idle. Check whether a customer who returns also "
                "schedules an arrival from outside."
            )
            mistakes[advice] = _is_swamped
        require_draws(function, (back, horizon, generator()), exact, mistakes, count=count)
    return (
        "Arriving from outside and joining the line are different actions, so they need separate "
        "functions."
    )


def _traffic(answer: object) -> str:
    repair, test, sojourn = as_numbers(answer, 3)
    if not math.isclose(repair, 4, abs_tol=0.01):
        advice = "A machine may come back more than once." if 3.7 < repair < 3.8 else ""
        raise Wrong(
            "Check the first value. The rate at the bench is 3 + (rate at the test station) / 4. "
            f"{advice}".strip()
        )
    if not math.isclose(test, 4, abs_tol=0.01):
        raise Wrong(
            "The rate at the bench is right. Every machine that leaves the bench goes to the test "
            "station."
        )
    if math.isclose(sojourn, 1.25, abs_tol=0.01):
        raise Wrong(
            "Your third value is the mean time for one pass through both stations. Apply Little's "
            "law to the whole shop, with λ = 3."
        )
    if math.isclose(sojourn, 5, abs_tol=0.01):
        raise Wrong(
            "Your third value is the mean number of machines in the shop. Use Little's law to "
            "turn it into a time."
        )
    if not math.isclose(sojourn, 5 / 3, abs_tol=0.01):
        raise Wrong(
            "The two rates are right, but the mean stay is not. Each station contains ρ/(1 − ρ) "
            "machines on average. Add these up, and apply Little's law to the whole shop."
        )
    return "On average the shop contains five machines, and four of them are at the bench."


def _shorter_line(function: Callable[..., object]) -> str:
    for left, right in [(0, 3), *itertools.product(range(6), repeat=2), (9, 10), (10, 9)]:
        present = {"door": 0, "left": left, "right": right}
        given = call(function, queues.Customer(0, 0.0), present)
        chosen = (
            [to for to, share in given.items() if share] if isinstance(given, dict) else [given]
        )
        if not chosen or not all(isinstance(to, str) and to in ("left", "right") for to in chosen):
            raise Wrong(f'Return "left" or "right". Your function returned {shown(given)}.')
        if any(present[to] > min(left, right) for to in chosen):
            raise Wrong(
                f"With {left} at the left till and {right} at the right till, your function "
                "chooses the longer line."
            )
    return "Now use your function in the next cell, to see how much it shortens the sojourn."


EXERCISES = {
    "16.1": Exercise(
        "round_robin_departures",
        _round_robin,
        hints=(
            "Write out the line after each turn. At minute 2, B is first and A is second.",
            "C arrives at minute 3, during B's turn, and joins the line behind A. At minute 4, B "
            "goes behind C.",
        ),
        explanation="The turns are: A from 0 to 2, B from 2 to 4, A from 4 to 6, C from 6 to 7, B "
        "from 7 to 8, and A from 8 to 9. A turn ends early if the customer's service is complete.",
        code="round_robin_departures = [9, 8, 7]",
    ),
    "16.2": Exercise(
        "best_rank",
        _best_rank,
        hints=(
            "By Little's law, the mean sojourn is low if few customers are present at each moment.",
            "Serve the job that can leave soonest. Remember that a job may be partly served.",
        ),
        explanation="Always serve the job with the least remaining work. This makes the first "
        "departure as early as possible, and also the second, the third, and so on. The discipline "
        "is called SRPT.",
        code='''
        def best_rank(job):
            """Return the rank of `job`, which is the service time that it still needs."""
            return job.remaining
        ''',
    ),
    "16.3": Exercise(
        "rates_and_sojourn",
        _traffic,
        hints=(
            "Every machine that leaves the bench is tested, so both stations have the same rate "
            "$r$. The traffic equation is $r = 3 + r/4$.",
            "The loads are $4/5$ and $4/8$. Machines enter the whole shop at a rate of 3 a day.",
        ),
        explanation="The arrival rate is 4 at both stations. On average, the bench has 4 machines "
        "and the test station has 1. By Little's law, a machine stays for $5/3$ days on average.",
        code="rates_and_sojourn = (4, 4, 5 / 3)",
    ),
    "16.4": Exercise(
        "shorter_line",
        _shorter_line,
        hints=(
            '`present["left"]` is the number of customers at the left till.',
            "Compare the numbers at the two tills, and return the name of a till as a string.",
        ),
        explanation="A routing function gets the number of customers at each station, and returns "
        "the name of the next station.",
        code='''
        def shorter_line(customer, present):
            """Return the till for `customer`, given the numbers `present` at the stations."""
            return "left" if present["left"] <= present["right"] else "right"
        ''',
    ),
    "16.5": Exercise(
        "services_completed",
        _with_returns,
        hints=(
            "In the faulty model, how many arrival events does the future event list contain "
            "after a few customers have returned?",
            "Split `arrive` into two functions. One schedules the next arrival from outside, and "
            "the other puts a customer in the line.",
        ),
        explanation="Each returning customer called `arrive`, which also schedules the next "
        "arrival. So each return started another endless stream of arrivals from outside.",
        code='''
        from coursekit import events

        def services_completed(back, horizon, rng):
            """Return the number of services that are completed by `horizon`.

            `back` is the probability of rejoining the line, and `rng` is the generator.
            """
            sim, state = events.Simulator(), {"present": 0, "done": 0}

            def come_from_outside():
                """Carry out an arrival from outside, and schedule the next one."""
                sim.schedule(rng.exponential(2), come_from_outside)
                join()

            def join():
                """Add a customer, and start a service if the server was idle."""
                state["present"] += 1
                if state["present"] == 1:
                    sim.schedule(rng.exponential(0.5), finish)

            def finish():
                """End a service, and start the next service if anyone is waiting."""
                state["present"] -= 1
                state["done"] += 1
                if state["present"]:
                    sim.schedule(rng.exponential(0.5), finish)
                if rng.random() < back:
                    join()  # a returning customer schedules no arrival

            sim.schedule(rng.exponential(2), come_from_outside)
            sim.run(until=horizon)
            return state["done"]
        ''',
        if_endless="Check whether a customer who returns also schedules an arrival from outside.",
        rules=(ONLY_RNG,),
    ),
}
