"""Trace the future event list of a queue with two servers."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = """
A station has two identical servers and one FIFO waiting line. It is empty at time 0, and the
calendar (the future event list) then contains only the first arrival. Each arrival schedules the
next arrival. A departure is scheduled when the customer's service starts.

<<table>>

Write A3 for the arrival of customer 3, and D3 for that customer's departure.
"""

TASKS = [
    Task(
        "Trace the first seven events in a table. For each event, give the clock, the event, the "
        "number of customers present after the event, and the calendar after the event, with its "
        "times.",
        [Part(7, "Each row earns one point. <<trace>>")],
    ),
    Task(
        "Compute the time average of the number of customers present, from time 0 to the seventh "
        "event.",
        [
            Part(
                3,
                "Multiply the length of each interval by the number present during it. The sum "
                "is <<area>>.",
            ),
            Part(1, "The time average is <<area>>/<<end>> = **<<average>>**."),
        ],
    ),
    Task(
        "Suppose that the arrivals went on for ever. What is the largest number of events that "
        "this calendar could contain at one time? Explain.",
        [
            Part(
                2,
                "**Three**: the next arrival, and one departure for each server. A waiting "
                "customer has no event.",
            )
        ],
    ),
]

QUESTION = ExamQuestion("Tracing a simulation", chapters=[15], minutes=13, text=TEXT, tasks=TASKS)


def trace(arrivals: list[int], services: list[int]) -> list[tuple[int, str, int, str]]:
    """Return the clock, the event, the number present and the calendar, for every event."""
    calendar, rows = [(arrivals[0], "A", 1)], []
    present = started = 0
    while calendar:
        clock, kind, customer = calendar.pop(0)
        present += 1 if kind == "A" else -1
        if kind == "A" and customer < len(arrivals):
            calendar.append((arrivals[customer], "A", customer + 1))
        if present <= 2 if kind == "A" else present >= 2:  # A service starts.
            calendar.append((clock + services[started], "D", started + 1))
            started += 1
        calendar.sort()
        entries = ", ".join(f"{letter}{number} at {time}" for time, letter, number in calendar)
        rows.append((clock, f"{kind}{customer}", present, entries))
    return rows


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a run without ties. Its first seven events are four arrivals and three departures."""
    while True:
        arrivals = np.cumsum(rng.integers(1, 7, size=5)).tolist()
        services = rng.integers(3, 13, size=5).tolist()
        rows = trace(arrivals, services)
        clocks, present = [row[0] for row in rows], [row[2] for row in rows]
        if len(set(clocks)) == 10 and present[2] == 3 and present[6] == 1:
            break
    area = np.diff(clocks[:7]) @ present[:6]
    return {
        "table": [
            ["Customer", *range(1, 6)],
            ["Arrival time", *arrivals],
            ["Service time", *services],
        ],
        "trace": [["Clock", "Event", "Present", "Calendar"], *rows[:7]],
        "area": area,
        "end": clocks[6],
        "average": area / clocks[6],
    }
