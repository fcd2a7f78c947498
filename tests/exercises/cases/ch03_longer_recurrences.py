"""Right and wrong answers for chapter 03."""

from coursekit import generators


def by_memory(step, start):
    seen = {}
    while start not in seen:
        seen[start] = len(seen)
        start = step(start)
    return len(seen) - seen[start]


def race(step, start):
    tortoise, hare, moves = step(start), step(step(start)), 1
    while tortoise != hare:
        tortoise, hare, moves = step(tortoise), step(step(hare)), moves + 1
    return moves


def doubling(n, m):
    f, g = 0, 1
    for digit in f"{n:b}":
        f, g = f * (2 * g - f) % m, (f * f + g * g) % m
        if digit == "1":
            f, g = g, (f + g) % m
    return f


RIGHT = {
    "03.1": [by_memory],
    "03.2": [6.0],
    "03.3": [[37 + 101, 11, 54]],
    "03.4": [(1, 11), (1, -2)],
    "03.5": [doubling],
}


WRONG = {
    "03.1": [
        (lambda step, start: generators.find_cycle(step, start).period, "a library's"),
        (race, "only a multiple"),
    ],
    "03.2": [(3, "not the state"), (4, "not the state"), (8, "close"), (20, "Write out")],
    "03.3": [
        ((2, 4, 50), "c cancels"),
        ((11, 37, 54), "wrong way round"),
        ((37, 0, 43), "a is right"),
        ((37, 11, 862), "next output"),
    ],
    "03.4": [((3, 0), "one-step"), ((1, 2), "has the root 2"), ((1, 1), "no root")],
    "03.5": [
        (lambda n, m: doubling(n + 1, m), "one step ahead"),
        (lambda n, m: float(doubling(n, m)), "Floats round"),
        (lambda n, m: doubling(2 * int(n / 2) + n % 2, m), "use // instead"),
    ],
}
