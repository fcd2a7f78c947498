"""Exercises of chapter 15: event-driven simulation."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable

import numpy as np

from coursekit import plots, queues
from coursekit._checks import shown
from coursekit.exercises._frame import Exercise, Wrong, as_integer, as_numbers, call


def _calendar(answer: object) -> str:
    given = sorted(as_numbers(answer, 2))
    if given == [15, 16]:
        return "The departure at 14 found customer 3 waiting, and scheduled theirs for 14 + 2."
    if 17 in given or 13 in given:
        raise Wrong("A departure is scheduled when the service starts, and counts from that date.")
    if 12 in given or 14 in given or 11 in given:
        raise Wrong("The events at 11 and 12 have been carried out, and so has the one after them.")
    raise Wrong("Each arrival schedules the next one, at its own date plus the next gap.")


def _heap_by_hand(answer: object) -> str:
    given, entries = as_numbers(answer, 6).tolist(), [3, 7, 5, 9, 8, 6]
    heapq.heappush(entries, 4)
    heapq.heappop(entries)
    if given == entries:
        return "It is not sorted, and need not be. Only the root is ever asked for."
    if sorted(given) != sorted(entries):
        raise Wrong("The 4 has come in, and the 3 has gone out. The other five are still there.")
    if any(given[(i - 1) // 2] > given[i] for i in range(1, 6)):
        raise Wrong("An entry is earlier than its parent. Sink by swapping with the earlier child.")
    raise Wrong(
        "That is a heap, but not the one that these moves give. After the push it is 3 7 4 9 8 6 5."
    )


def _push(function: Callable[..., object]) -> str:
    rng = np.random.default_rng(1)
    for dates in ([5, 3], [1, 2, 3, 0], [4, 4, 2, 9, 1], rng.permutation(200).tolist()):
        ours: list[int] = []
        for date in dates:
            before = list(ours)
            given = as_numbers(call(function, list(ours), date), len(ours) + 1, "The heap").tolist()
            heapq.heappush(ours, date)
            if given != ours:
                raise Wrong(
                    f"Pushing {date} onto {shown(before)} should give {shown(ours)}. "
                    f"{_push_advice(given, ours)}",
                    (lambda ax, x=given: plots.heap(x, ax=ax)) if len(given) < 16 else None,  # type: ignore[misc]
                )
    return "The faulty version built a perfect heap with the latest event on top."


def _push_advice(given: list[float], right: list[int]) -> str:
    if given == sorted(right):
        return (
            "Swap the new entry only with its parent, which is at (i - 1) // 2. No sorting is "
            "needed."
        )
    if given[0] == max(right):
        return "Your root is the latest entry. Swap while the child is earlier than its parent."
    return "The parent of index i is (i - 1) // 2, and the entry may have to rise several times."


def _impatient(function: Callable[..., object]) -> str:
    rng = np.random.default_rng(1)
    cases = [
        ([0.0, 1.0, 2.0], [5.0, 1.0, 1.0], 3.5),
        ([0.0, 1.0], [2.0, 9.0], 3.0),
        ([1.0], [9.0], 2.0),
    ]
    cases.append(
        (rng.exponential(size=300).cumsum().tolist(), rng.exponential(1.2, 300).tolist(), 2.5)
    )
    for arrivals, services, patience in cases:
        free_at, gone = 0.0, 0
        for arrival, service in zip(arrivals, services, strict=True):
            if free_at - arrival > patience:
                gone += 1
            else:
                free_at = max(free_at, arrival) + service
        given = as_integer(call(function, list(arrivals), list(services), patience), "The result")
        if given != gone:
            advice = "Is the deadline cancelled once the service starts?"
            if given < gone:
                advice = "Does each customer who has to wait get a deadline?"
            raise Wrong(
                f"With arrivals {shown(arrivals)}, services {shown(services)} and a patience of "
                f"{patience:g}, the number who give up is {gone}, and you say {given}. {advice} "
                "Those who give up must also leave the line."
            )
    return "A timeout that is usually cancelled is one of the commonest events in real models."


def _staffing(answer: object) -> str:
    servers = as_integer(answer)
    if not 20 < servers <= 1000:
        raise Wrong("The calls bring 20 hours of work each hour, so it takes more than 20 agents.")
    wait = 3600 * queues.theory.mmc(300, 15, servers).mean_wait
    if wait >= 20:
        raise Wrong(f"With {servers} agents the mean wait is {wait:.0f} seconds.")
    if servers > 21 and 3600 * queues.theory.mmc(300, 15, servers - 1).mean_wait < 20:
        raise Wrong(f"{servers} agents are enough, but so are {servers - 1}.")
    return (
        f"They are busy {math.floor(2000 / servers)}% of the time. One agent could never do that."
    )


EXERCISES = {
    "15.1": Exercise(
        "calendar_dates",
        _calendar,
        hints=(
            "The three events are at 11, 12 and 14. Write out the calendar after each.",
            "At 11 customer 3 arrives, waits, and schedules an arrival. At 12 customer 2 starts.",
        ),
        explanation="At 11, customer 3 arrives and schedules an arrival for 15. At 12, customer 1 "
        "leaves, and customer 2 starts, to leave at 14. At 14, customer 3 starts, to leave at 16.",
        code="calendar_dates = [15, 16]",
    ),
    "15.2": Exercise(
        "heap_afterwards",
        _heap_by_hand,
        hints=(
            "The 4 goes in at index 6, whose parent is index 2.",
            "After the push the array is 3 7 4 9 8 6 5. Now move the 5 to the root, and let it "
            "sink.",
        ),
        explanation="The 4 rises above the 5, and stops under the 3. Then the 3 goes, and the 5 "
        "takes the root. It changes places with the 4, and stops, being earlier than the 6.",
        code="heap_afterwards = [4, 7, 5, 9, 8, 6]",
    ),
    "15.3": Exercise(
        "push",
        _push,
        hints=(
            "Push 5 and then 3 with the faulty function. Which is at the root?",
            "There are two faults: the direction of the test, and the parent of an index that "
            "counts from 0.",
        ),
        explanation="Swap while the child is *earlier* than its parent. And `i // 2` is the parent "
        "only if the indices start at 1.",
        code="""
        def push(heap, date):
            heap.append(date)
            i = len(heap) - 1
            while i > 0 and heap[i] < heap[(i - 1) // 2]:
                heap[i], heap[(i - 1) // 2] = heap[(i - 1) // 2], heap[i]
                i = (i - 1) // 2
            return heap
        """,
    ),
    "15.4": Exercise(
        "number_who_give_up",
        _impatient,
        hints=(
            "There are three kinds of event: an arrival, a departure, and a deadline.",
            "Keep the line as a dictionary from each customer to their deadline event. Starting a "
            "service cancels it, and the deadline removes the customer.",
        ),
        explanation="Every arrival joins the line with a deadline. Whichever of the two comes "
        "first, the service or the deadline, undoes the other.",
        code="""
        from coursekit import events

        def number_who_give_up(arrivals, services, patience):
            sim, line, serving, gone = events.Simulator(), {}, [], []

            def arrive(n):
                line[n] = sim.schedule(patience, give_up, n)
                serve()

            def serve():
                if line and not serving:
                    serving.append(next(iter(line)))
                    sim.cancel(line.pop(serving[0]))
                    sim.schedule(services[serving[0]], leave)

            def leave():
                serving.clear()
                serve()

            def give_up(n):
                del line[n]
                gone.append(n)

            for n, date in enumerate(arrivals):
                sim.schedule_at(date, arrive, n)
            sim.run()
            return len(gone)
        """,
    ),
    "15.5": Exercise(
        "agents_needed",
        _staffing,
        hints=(
            "Each agent serves 15 calls an hour. Keep the units the same throughout.",
            "Try `queues.theory.mmc(300, 15, servers).mean_wait` from 21 upwards. It is in hours.",
        ),
        explanation="With 23 agents the mean wait is 33 seconds, and with 24 it is 18.",
        code="agents_needed = 24",
    ),
}
