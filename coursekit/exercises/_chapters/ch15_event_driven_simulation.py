"""Exercises of chapter 15: event-driven simulation."""

from __future__ import annotations

import heapq
import itertools
import math
import operator
from collections.abc import Callable

from coursekit import queues
from coursekit.exercises._frame import (
    Case,
    Exercise,
    Rule,
    Version,
    Wrong,
    as_integer,
    as_numbers,
    as_unordered,
    generator,
    require_cases,
)


def _calendar(answer: object) -> str:
    given = as_unordered(answer, 2).tolist()
    if given == [15, 16]:
        return "At time 14, customer 3 starts service, so their departure is scheduled for 14 + 2."
    if given in ([12, 15], [14, 15]):
        raise Wrong(
            f"The departure at time {given[0]:g} is one of the three events, so it has been "
            "carried out and is no longer in the calendar."
        )
    if given == [16, 19]:
        raise Wrong("Stop after three events. The arrival at time 15 would be the fourth.")
    if 15 not in given:
        raise Wrong(
            "Check the next arrival. When customer 3 arrives, the next arrival is scheduled one "
            "interarrival time later."
        )
    raise Wrong(
        "The arrival at time 15 is right. A departure is scheduled when the customer's service "
        "starts, for one service time later."
    )


def _heap_by_hand(answer: object) -> str:
    given, entries = as_numbers(answer, 6).tolist(), [3, 7, 5, 9, 8, 6]
    heapq.heappush(entries, 4)
    heapq.heappop(entries)
    if given == entries:
        return "The array is not sorted. That does not matter, because we only ever take the root."
    if sorted(given) != sorted(entries):
        raise Wrong("The heap should now contain 4 in place of 3, and the same other five entries.")
    for i in range(1, 6):
        if (parent := given[(i - 1) // 2]) > given[i]:
            raise Wrong(
                f"In your array, {given[i]:g} is earlier than its parent, {parent:g}. An entry "
                "sinks by swapping with its earlier child."
            )
    raise Wrong(
        "That is a heap, but not the one that these two operations give. After the insertion, "
        "the array is 3, 7, 4, 9, 8, 6, 5."
    )


def _pushed(
    rises: Callable[[int, int], bool] = operator.lt,
    parent: Callable[[int], int] = lambda i: (i - 1) // 2,
) -> Callable[[list[int], int], list[int]]:
    """Return a version of the insertion, with its test and its formula for the parent."""

    def push(heap: list[int], time: int) -> list[int]:
        heap, i = [*heap, time], len(heap)
        while i and rises(heap[i], heap[parent(i)]):
            heap[i], heap[parent(i)], i = heap[parent(i)], heap[i], parent(i)
        return heap

    return push


def _push(function: Callable[..., object]) -> str:
    cases: list[Case] = []
    for times in ([5, 3], [1, 2, 3, 0], [4, 4, 2, 9, 1], generator().permutation(200).tolist()):
        heaps = itertools.accumulate(times, _pushed(), initial=list[int]())
        cases += zip(heaps, times, strict=False)
    cases.append((list(range(1, 5000)), 0))
    direction = (
        "Swap while the entry is earlier than its parent. With your test, the latest entry rises "
        "to the root."
    )
    parent = "When indices start at 0, the parent of index i is (i - 1) // 2."
    mistakes: dict[str, Version] = {
        direction: _pushed(operator.gt),
        parent: _pushed(parent=lambda i: i // 2),
        f"{direction} {parent}": _pushed(operator.gt, lambda i: i // 2),
        "No sorting is needed. Swap the new entry only with its parent.": lambda heap, time: sorted(
            [*heap, time]
        ),
    }
    require_cases(function, cases, _pushed(), mistakes)
    return "The faulty version moved late events towards the root, and used the wrong parent."


def _impatient(function: Callable[..., object]) -> str:
    def version(leaves_service: bool = False, served_anyway: bool = False) -> Callable[..., int]:
        def gone(arrivals: list[float], services: list[float], patience: float) -> int:
            free_at, count = 0.0, 0
            for arrival, service in zip(arrivals, services, strict=True):
                start = max(free_at, arrival)
                gives_up = start - arrival > patience
                count += start + service * leaves_service - arrival > patience
                if served_anyway or not gives_up:
                    free_at = start + service
            return count

        return gone

    cases = [
        ([1.0], [9.0], 2.0),
        ([0.0, 1.0], [2.0, 9.0], 3.0),
        ([0.0, 1.0, 2.0], [5.0, 1.0, 1.0], 3.5),
    ]
    rng = generator()
    for size in (5, 10, 30, 1000):
        arrivals, services = rng.exponential(size=size).cumsum(), rng.exponential(1.5, size)
        cases.append((arrivals.tolist(), services.tolist(), 2.5))
    mistakes: dict[str, Version] = {
        "You also count customers whose service has started. A customer's deadline must be "
        "cancelled when their service starts.": version(leaves_service=True),
        "A customer who abandons must be removed from the line, and must not be served.": version(
            served_anyway=True
        ),
        "Your function counts nobody. Each waiting customer must get a deadline event, and you "
        "must call run before you return the count.": lambda *_: 0,
        "That is the number who are served. Return the number who abandon.": (
            lambda arrivals, *rest: len(arrivals) - version()(arrivals, *rest)
        ),
    }
    require_cases(function, cases, version(), mistakes)
    return "Real models often have events like this deadline, which are usually cancelled."


def _staffing(answer: object) -> str:
    servers = as_integer(answer)
    if servers <= 20:
        raise Wrong("The calls bring 20 hours of work each hour, so you need more than 20 agents.")
    if servers > 1000:
        raise Wrong(f"{servers} agents are far more than enough. Find the smallest number.")
    wait = 3600 * queues.theory.mmc(300, 15, servers).mean_wait
    if wait >= 20:
        raise Wrong(
            f"With {servers} agents the mean wait is {wait:.0f} seconds, which is too long."
        )
    if servers > 21 and 3600 * queues.theory.mmc(300, 15, servers - 1).mean_wait < 20:
        raise Wrong(f"{servers} agents are enough, but so are {servers - 1}.")
    return (
        f"The agents' utilisation is {math.floor(2000 / servers)}%. With a single agent at the "
        "same utilisation, the mean wait would be 20 minutes."
    )


EXERCISES = {
    "15.1": Exercise(
        "calendar_dates",
        _calendar,
        hints=(
            "The three events are at times 11, 12 and 14. Write out the calendar after each event.",
            "At time 11, customer 3 arrives and joins the line, and the next arrival is scheduled. "
            "At time 12, the service of customer 2 starts.",
        ),
        explanation="At time 11, customer 3 arrives, and the next arrival is scheduled for time "
        "15. At time 12, customer 1 leaves, and customer 2 starts a service that ends at time 14. "
        "At time 14, customer 2 leaves, and customer 3 starts a service that ends at time 16.",
        code="calendar_dates = [15, 16]",
    ),
    "15.2": Exercise(
        "heap_afterwards",
        _heap_by_hand,
        hints=(
            "The new entry 4 starts at index 6, and its parent is at index 2.",
            "After the insertion, the array is 3, 7, 4, 9, 8, 6, 5. Now remove the 3, move the 5 "
            "to the root, and let the 5 sink.",
        ),
        explanation="In the insertion, the 4 swaps with the 5, and stops below the 3. In the "
        "removal, the 3 is taken out, and the 5 moves to the root. The 5 swaps with the 4, and "
        "then stops, because it is earlier than its new child, the 6.",
        code="heap_afterwards = [4, 7, 5, 9, 8, 6]",
    ),
    "15.3": Exercise(
        "push",
        _push,
        hints=(
            "Use the faulty function to insert 5 and then 3 into an empty heap. Which entry is at "
            "the root?",
            "There are two faults. One is the direction of the comparison. The other is the "
            "formula for the parent, because Python's indices start at 0.",
        ),
        explanation="The new entry must rise while it is *earlier* than its parent. The parent of "
        "index `i` is `(i - 1) // 2`. The formula `i // 2` is right only if indices start at 1.",
        code='''
        def push(heap, time):
            """Insert `time` into the list `heap`, and return the list."""
            heap.append(time)  # put the new entry at the end
            i = len(heap) - 1
            # While the entry is earlier than its parent, swap the two.
            while i > 0 and heap[i] < heap[(i - 1) // 2]:
                heap[i], heap[(i - 1) // 2] = heap[(i - 1) // 2], heap[i]
                i = (i - 1) // 2
            return heap
        ''',
        rules=(
            Rule("without calling `heapq`", without=("heapq", "heappush", "heapify", "ArrayHeap")),
        ),
    ),
    "15.4": Exercise(
        "number_who_give_up",
        _impatient,
        hints=(
            "There are three kinds of event: an arrival, a departure, and a deadline at which a "
            "waiting customer abandons the line.",
            "Keep the line as a dictionary that maps each waiting customer to their deadline "
            "event. When a service starts, cancel that customer's deadline. When a deadline is "
            "reached, remove the customer from the line.",
        ),
        explanation="Every arriving customer joins the line, and gets a deadline event. If the "
        "service starts first, it cancels the deadline. If the deadline comes first, it removes "
        "the customer from the line.",
        code='''
        from coursekit import events

        def number_who_give_up(arrivals, services, patience):
            """Return the number of customers who abandon the line.

            `arrivals` are the arrival times, `services` are the service times, and `patience`
            is the longest time that a customer will wait.
            """
            sim = events.Simulator()
            line = {}  # the deadline event of each waiting customer, in order of arrival
            serving = []  # the customer in service, if there is one
            gone = []  # the customers who have abandoned the line

            def arrive(n):
                """Put customer `n` in the line, with a deadline."""
                line[n] = sim.schedule(patience, give_up, n)
                serve()

            def serve():
                """Start a service, if someone is waiting and the server is free."""
                if line and not serving:
                    serving.append(min(line))  # the lowest number arrived first
                    sim.cancel(line.pop(serving[0]))  # cancel their deadline
                    sim.schedule(services[serving[0]], leave)

            def leave():
                """End the current service."""
                serving.clear()
                serve()

            def give_up(n):
                """Remove customer `n`, whose deadline has come, from the line."""
                del line[n]
                gone.append(n)

            for n, time in enumerate(arrivals):
                sim.schedule_at(time, arrive, n)
            sim.run()
            return len(gone)
        ''',
        rules=(Rule("Using `events.Simulator`", using=("Simulator",)),),
    ),
    "15.5": Exercise(
        "agents_needed",
        _staffing,
        hints=(
            "Each agent can serve 15 calls an hour. Use the same unit of time for both rates.",
            "Try `queues.theory.mmc(300, 15, servers).mean_wait` for 21 servers, 22 servers, and "
            "so on. The result is in hours.",
        ),
        explanation="With 23 agents the mean wait is 33 seconds, and with 24 agents it is 18 "
        "seconds.",
        code="agents_needed = 24",
    ),
}
